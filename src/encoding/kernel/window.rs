//! The kernel that finds a *window*: a few bytes in a row, each of which is from its own set.
//!
//! Each distinct set is tested once for a span of 64 bytes, which gives a bitmask of its members.
//! For each *place* in the window, that place's bitmask is shifted back to the window's start,
//! and a window starts wherever all of them agree. To find a digit, a hyphen and a digit:
//!
//! ```text
//! bytes          a 1 2 - 3 - b
//! digits         0 1 1 0 1 0 0
//! hyphens >> 1   0 0 1 0 1 0 0
//! digits >> 2    1 0 1 0 0 0 0
//! starts         0 0 1 0 0 0 0
//! ```

use fearless_simd::prelude::*;

use super::byte_set::ByteSet;
use super::level::Kernel;
use super::vector::{Vector, load};

/// The bytes that are searched in one step: one for each bit of a bitmask.
const SPAN: usize = u64::BITS as usize;

/// A set, and every place in the window that must hold one of its members.
struct PlacedSet {
    set: ByteSet,
    /// Bit `n` stands for the window's byte `n`.
    places: u32,
}

/// A few bytes in a row to search for, each given as a set.
pub(crate) struct Window {
    sets: Vec<PlacedSet>,
    length: usize,
}

impl Window {
    /// Spans overlap by the window's length less one, so a longer window would slow the search.
    pub(crate) const LONGEST: usize = 12;

    /// `places` must have from one to [`Self::LONGEST`] sets.
    pub(crate) fn new(places: &[ByteSet]) -> Self {
        debug_assert!((1..=Self::LONGEST).contains(&places.len()));
        let mut sets: Vec<PlacedSet> = Vec::new();
        for (place, &set) in places.iter().enumerate() {
            let bit = 1 << place;
            match sets.iter_mut().find(|known| known.set == set) {
                Some(known) => known.places |= bit,
                None => sets.push(PlacedSet { set, places: bit }),
            }
        }
        Self {
            sets,
            length: places.len(),
        }
    }

    /// Returns the offset where the first window in `bytes` starts.
    pub(crate) fn find(&self, kernel: Kernel, bytes: &[u8]) -> Option<usize> {
        let skipped = vectorized!(kernel, simd => self.skip_spans(simd, bytes), 0);
        let offset = bytes[skipped..]
            .windows(self.length)
            .position(|candidate| self.matches(candidate))?;
        Some(skipped + offset)
    }

    #[inline]
    fn matches(&self, candidate: &[u8]) -> bool {
        for PlacedSet { set, places } in &self.sets {
            for (place, &byte) in candidate.iter().enumerate() {
                let applies = (places >> place) & 1 != 0;
                if applies && !set.has(byte) {
                    return false;
                }
            }
        }
        true
    }

    /// Returns the offset of the first window, or else of the tail that is shorter than a span.
    #[inline(always)]
    fn skip_spans<S: Simd>(&self, simd: S, bytes: &[u8]) -> usize {
        let mut skipped = 0;
        while let Some(span) = bytes.get(skipped..skipped + SPAN) {
            let mut starts = u64::MAX;
            for &PlacedSet { set, mut places } in &self.sets {
                let mut members = 0;
                for at in (0..SPAN).step_by(Vector::<S>::LEN) {
                    members |= set.test(simd, load(simd, span, at)).to_bitmask() << at;
                }
                while places != 0 {
                    starts &= members >> places.trailing_zeros();
                    // This clears the lowest bit that is set.
                    places &= places - 1;
                }
            }
            if starts != 0 {
                return skipped + starts.trailing_zeros() as usize;
            }
            // A window that runs past the span's end was not seen, so the next span overlaps.
            skipped += SPAN - (self.length - 1);
        }
        skipped
    }
}
