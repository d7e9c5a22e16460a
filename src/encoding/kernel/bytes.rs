//! Kernels that treat each byte alone: mapping, deleting and counting.

use fearless_simd::prelude::*;

use super::vector::{ByteSet, ByteTable, Vector, load, store, store_kept};
use super::{Buffer, Converted, Kernel, SLACK};

/// What becomes of each byte: another byte, nothing, or a refusal.
pub(crate) struct ByteMap {
    table: ByteTable,
    deleted: ByteSet,
    refused: ByteSet,
}

impl ByteMap {
    /// A byte is refused unless `image` gives it one byte or none.
    pub(crate) fn new(image: impl FnMut(u8) -> Option<Vec<u8>>) -> Self {
        let images: Vec<Option<Vec<u8>>> = (0..=u8::MAX).map(image).collect();
        let of = |byte: u8| images[usize::from(byte)].as_deref();
        Self {
            table: ByteTable::new(|byte| {
                if let Some(&[image]) = of(byte) {
                    image
                } else {
                    byte
                }
            }),
            deleted: ByteSet::new(|byte| matches!(of(byte), Some([]))),
            refused: ByteSet::new(|byte| !matches!(of(byte), Some([] | [_]))),
        }
    }

    pub(crate) fn refuses_any(&self) -> bool {
        !self.refused.is_empty()
    }

    /// Appends the image of `bytes` and returns its length, or appends nothing if a byte is refused.
    pub(crate) fn apply(&self, kernel: Kernel, bytes: &[u8], output: &mut Buffer) -> Option<usize> {
        let room = output.room(bytes.len() + SLACK);
        let Converted {
            read, mut written, ..
        } = vectorized!(kernel, simd => self.blocks(simd, bytes, room), Converted::NOTHING);
        for &byte in &bytes[read..] {
            if self.refused.has(byte) {
                return None;
            }
            room[written] = self.table.get(byte);
            written += usize::from(!self.deleted.has(byte));
        }
        output.advance(written);
        Some(written)
    }

    #[inline(always)]
    fn blocks<S: Simd>(&self, simd: S, bytes: &[u8], room: &mut [u8]) -> Converted {
        let (width, deletes, refuses) = (
            Vector::<S>::LEN,
            !self.deleted.is_empty(),
            self.refuses_any(),
        );
        let (table, deleted, refused) = (self.table.loaded(simd), self.deleted, self.refused);
        let (mut read, mut written) = (0, 0);
        while read + width <= bytes.len() {
            let block = load(simd, bytes, read);
            if refuses && refused.test(simd, block).any_true() {
                break;
            }
            let image = table.look_up(block);
            if deletes {
                written = store_kept::<S>(image, !deleted.test(simd, block), room, written);
            } else {
                store::<S>(image, room, written);
                written += width;
            }
            read += width;
        }
        Converted::new(read, written)
    }
}

impl Kernel {
    /// Where the first byte of `set` is.
    #[inline]
    pub(crate) fn find_in_set(self, set: ByteSet, bytes: &[u8]) -> Option<usize> {
        let clear = if bytes.len() < 64 {
            0
        } else {
            vectorized!(self, simd => skip_blocks(simd, set, bytes), 0)
        };
        bytes[clear..]
            .iter()
            .position(|&byte| set.has(byte))
            .map(|at| clear + at)
    }

    /// How many of the units of `bytes` are `unit`, which is one, two or four bytes long.
    pub(crate) fn count_units(self, unit: &[u8], bytes: &[u8]) -> usize {
        let (read, found) = match unit.len() {
            1 => vectorized!(self, simd => count_blocks::<_, 1>(simd, unit, bytes), (0, 0)),
            2 => vectorized!(self, simd => count_blocks::<_, 2>(simd, unit, bytes), (0, 0)),
            _ => vectorized!(self, simd => count_blocks::<_, 4>(simd, unit, bytes), (0, 0)),
        };
        found
            + bytes[read..]
                .chunks_exact(unit.len())
                .filter(|other| other.iter().eq(unit))
                .count()
    }
}

/// A length of `bytes` that holds nothing of `set`.
#[inline(always)]
fn skip_blocks<S: Simd>(simd: S, set: ByteSet, bytes: &[u8]) -> usize {
    let mut clear = 0;
    for block in bytes.chunks_exact(Vector::<S>::LEN) {
        match set.test(simd, load(simd, block, 0)).to_bitmask() {
            0 => clear += block.len(),
            found => return clear + found.trailing_zeros() as usize,
        }
    }
    clear
}

#[inline(always)]
fn count_blocks<S: Simd, const SIZE: usize>(simd: S, unit: &[u8], bytes: &[u8]) -> (usize, usize) {
    let wanted = Vector::<S>::from_fn(simd, |lane| unit[lane % SIZE]);
    let (blocks, mut found) = (bytes.chunks_exact(Vector::<S>::LEN), 0);
    let read = bytes.len() - blocks.remainder().len();
    for block in blocks {
        let equal = load(simd, block, 0).simd_eq(wanted).to_bitmask();
        let units = match SIZE {
            1 => equal,
            2 => equal & equal >> 1 & 0x5555_5555_5555_5555,
            _ => equal & equal >> 1 & equal >> 2 & equal >> 3 & 0x1111_1111_1111_1111,
        };
        found += units.count_ones() as usize;
    }
    (read, found)
}
