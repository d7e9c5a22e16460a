//! Kernels that treat each byte by itself: mapping, deleting, finding and counting.

use fearless_simd::prelude::*;

use super::byte_set::ByteSet;
use super::byte_table::ByteTable;
use super::driver::{Converted, SLACK};
use super::level::Kernel;
use super::vector::{EVEN_LANES, MAX_WIDTH, Vector, load, store, store_kept};
use crate::encoding::buffer::Buffer;

/// The bitmask of lanes 0, 4, 8 and so on.
const EVERY_FOURTH_LANE: u64 = 0x1111_1111_1111_1111;

/// Says what becomes of each byte: it is replaced by one byte, deleted, or *refused*. Input that
/// holds a refused byte must be converted in some other way.
pub(crate) struct ByteMap {
    table: ByteTable,
    deleted: ByteSet,
    refused: ByteSet,
}

impl ByteMap {
    /// `output_of` gives what a byte becomes. The byte is refused if that is `None`, or is longer
    /// than one byte.
    pub(crate) fn new(output_of: impl FnMut(u8) -> Option<Vec<u8>>) -> Self {
        let outputs: Vec<Option<Vec<u8>>> = (0..=u8::MAX).map(output_of).collect();
        let output = |byte: u8| outputs[usize::from(byte)].as_deref();
        Self {
            table: ByteTable::new(|byte| match output(byte) {
                Some(&[replacement]) => replacement,
                // The value is never used, and an unchanged byte costs the table least.
                _ => byte,
            }),
            deleted: ByteSet::new(|byte| matches!(output(byte), Some([]))),
            refused: ByteSet::new(|byte| !matches!(output(byte), Some([] | [_]))),
        }
    }

    pub(crate) fn refuses_any(&self) -> bool {
        !self.refused.is_empty()
    }

    /// Appends what `bytes` become, and returns its length. If any byte is refused, this appends
    /// nothing and returns `None`.
    pub(crate) fn apply(&self, kernel: Kernel, bytes: &[u8], output: &mut Buffer) -> Option<usize> {
        let room = output.room(bytes.len() + SLACK);
        let converted =
            vectorized!(kernel, simd => self.map_blocks(simd, bytes, room), Converted::NOTHING);

        let mut written = converted.written;
        for &byte in &bytes[converted.read..] {
            if self.refused.has(byte) {
                return None;
            }
            // A deleted byte is written too, and then overwritten, which spares a branch.
            room[written] = self.table.get(byte);
            written += usize::from(!self.deleted.has(byte));
        }
        output.advance(written);
        Some(written)
    }

    /// Maps whole blocks, up to the first that holds a refused byte.
    #[inline(always)]
    fn map_blocks<S: Simd>(&self, simd: S, bytes: &[u8], room: &mut [u8]) -> Converted {
        let width = Vector::<S>::LEN;
        let deletes_any = !self.deleted.is_empty();
        let refuses_any = self.refuses_any();
        // These copies can stay in registers throughout the loop.
        let table = self.table.loaded(simd);
        let deleted = self.deleted;
        let refused = self.refused;

        let mut read = 0;
        let mut written = 0;
        while read + width <= bytes.len() {
            let block = load(simd, bytes, read);
            if refuses_any && refused.test(simd, block).any_true() {
                break;
            }
            let mapped = table.look_up(block);
            if deletes_any {
                written = store_kept::<S>(mapped, !deleted.test(simd, block), room, written);
            } else {
                store::<S>(mapped, room, written);
                written += width;
            }
            read += width;
        }
        Converted::new(read, written)
    }
}

impl Kernel {
    /// Returns the offset of the first byte that is in `set`. The memchr crate takes no more than
    /// three bytes.
    #[inline]
    pub(crate) fn find_in_set(self, set: ByteSet, bytes: &[u8]) -> Option<usize> {
        let skipped = if bytes.len() < MAX_WIDTH {
            0
        } else {
            vectorized!(self, simd => skip_blocks(simd, set, bytes), 0)
        };
        let offset = bytes[skipped..].iter().position(|&byte| set.has(byte))?;
        Some(skipped + offset)
    }

    /// Cuts `bytes` into pieces as long as `unit`, which has one, two or four bytes, and counts
    /// the pieces that equal it.
    ///
    /// The memchr crate can count only single bytes, and with AVX2 it took 1.6 times as long as
    /// this to count the lines of prose, by the samples of `perf record` on an AMD EPYC.
    pub(crate) fn count_units(self, unit: &[u8], bytes: &[u8]) -> usize {
        let none = UnitCount { read: 0, found: 0 };
        let in_blocks = match unit.len() {
            1 => vectorized!(self, simd => count_in_blocks::<_, 1>(simd, unit, bytes), none),
            2 => vectorized!(self, simd => count_in_blocks::<_, 2>(simd, unit, bytes), none),
            _ => vectorized!(self, simd => count_in_blocks::<_, 4>(simd, unit, bytes), none),
        };
        let in_tail = bytes[in_blocks.read..]
            .chunks_exact(unit.len())
            .filter(|piece| piece.iter().eq(unit))
            .count();
        in_blocks.found + in_tail
    }
}

/// Returns the offset of the first byte that is in `set`, or else the end of the whole blocks.
#[inline(always)]
fn skip_blocks<S: Simd>(simd: S, set: ByteSet, bytes: &[u8]) -> usize {
    let mut skipped = 0;
    for block in bytes.chunks_exact(Vector::<S>::LEN) {
        let members = set.test(simd, load(simd, block, 0)).to_bitmask();
        if members != 0 {
            return skipped + members.trailing_zeros() as usize;
        }
        skipped += block.len();
    }
    skipped
}

/// How many units were `found` in the first `read` bytes.
struct UnitCount {
    read: usize,
    found: usize,
}

/// Counts `unit`, which is `SIZE` bytes long, in the whole blocks of `bytes`. Bytes are compared
/// one by one, and a unit counts in its first lane if all of its lanes are equal:
///
/// ```text
/// block                 0A 00  41 00  0A 01
/// wanted                0A 00  0A 00  0A 00
/// equal                  1  1   0  1   1  0
/// equal & (equal >> 1)   1  0   0  1   0  0
/// in even lanes          1      0      0
/// ```
#[inline(always)]
fn count_in_blocks<S: Simd, const SIZE: usize>(simd: S, unit: &[u8], bytes: &[u8]) -> UnitCount {
    let wanted = Vector::<S>::from_fn(simd, |lane| unit[lane % SIZE]);
    let blocks = bytes.chunks_exact(Vector::<S>::LEN);
    let read = bytes.len() - blocks.remainder().len();

    let mut found = 0;
    for block in blocks {
        let equal = load(simd, block, 0).simd_eq(wanted).to_bitmask();
        let units = match SIZE {
            1 => equal,
            2 => equal & (equal >> 1) & EVEN_LANES,
            _ => equal & (equal >> 1) & (equal >> 2) & (equal >> 3) & EVERY_FOURTH_LANE,
        };
        found += units.count_ones() as usize;
    }
    UnitCount { read, found }
}
