//! The kernel that finds a few bytes in a row, each from its own set.

use fearless_simd::prelude::*;

use super::Kernel;
use super::vector::{ByteSet, Vector, load};

pub(crate) struct Window {
    /// Each distinct set, with a bit for each place in the window that it stands at.
    sets: Vec<(ByteSet, u32)>,
    length: usize,
}

impl Window {
    pub(crate) const LONGEST: usize = 12;

    /// `places` has from one to [`Self::LONGEST`] sets.
    pub(crate) fn new(places: &[ByteSet]) -> Self {
        let mut sets: Vec<(ByteSet, u32)> = Vec::new();
        for (place, set) in places.iter().enumerate() {
            match sets.iter_mut().find(|known| known.0 == *set) {
                Some(known) => known.1 |= 1 << place,
                None => sets.push((*set, 1 << place)),
            }
        }
        Self {
            sets,
            length: places.len(),
        }
    }

    pub(crate) fn find(&self, kernel: Kernel, bytes: &[u8]) -> Option<usize> {
        let clear = vectorized!(kernel, simd => self.skip(simd, bytes), 0);
        let fits = |window: &[u8]| {
            self.sets.iter().all(|(set, places)| {
                window
                    .iter()
                    .enumerate()
                    .all(|(place, &byte)| places >> place & 1 == 0 || set.has(byte))
            })
        };
        bytes[clear..]
            .windows(self.length)
            .position(fits)
            .map(|at| clear + at)
    }

    /// A length of `bytes` in which no window starts. Each set is tested once for 64 bytes, and its
    /// bits are shifted to the window's start from each of its places.
    #[inline(always)]
    fn skip<S: Simd>(&self, simd: S, bytes: &[u8]) -> usize {
        let mut clear = 0;
        while let Some(block) = bytes.get(clear..clear + 64) {
            let mut starts = u64::MAX;
            for &(set, mut places) in &self.sets {
                let mut members = 0;
                for at in (0..64).step_by(Vector::<S>::LEN) {
                    members |= set.test(simd, load(simd, block, at)).to_bitmask() << at;
                }
                while places != 0 {
                    starts &= members >> places.trailing_zeros();
                    places &= places - 1;
                }
            }
            if starts != 0 {
                return clear + starts.trailing_zeros() as usize;
            }
            clear += 64 - (self.length - 1);
        }
        clear
    }
}
