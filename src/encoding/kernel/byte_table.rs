//! A function from byte to byte that can be applied to every lane of a vector at once.
//!
//! A shuffle instruction is a table lookup, but in a table no larger than a register or two. The
//! table is therefore kept in two forms:
//!
//! - Vectors of 64 lanes hold all 256 values in four registers. One shuffle looks in the lower
//!   128 values, another in the upper 128, and each byte's top bit picks between the answers.
//! - Narrower vectors shuffle 16 bytes at a time, so the table is cut into 16 *rows*, one for
//!   each high nibble. A row holds the bits to flip, not the values. Rows that change nothing are
//!   then all zero and can be left out: a table that keeps ASCII costs eight shuffles at most.

use fearless_simd::prelude::*;

use super::vector::{MAX_WIDTH, Vector, is_high, load, repeat_row};

/// What a table does to the 16 bytes that share a high nibble.
#[derive(Clone)]
struct FlipRow {
    high_nibble: u8,
    /// For each low nibble, the byte XOR its value in the table.
    flips: [u8; 16],
}

/// A function from byte to byte. It is aligned so that each quarter of `values` is a cache line.
#[derive(Clone)]
#[repr(C, align(64))]
pub(super) struct ByteTable {
    values: [u8; 256],
    /// The rows in which some byte changes.
    rows: Vec<FlipRow>,
}

impl ByteTable {
    pub(super) fn new(mut value_of: impl FnMut(u8) -> u8) -> Self {
        let values: [u8; 256] = std::array::from_fn(|byte| value_of(byte as u8));

        let mut rows = Vec::new();
        for high_nibble in 0..16 {
            let flips = std::array::from_fn(|low_nibble| {
                let byte = (high_nibble << 4) | low_nibble as u8;
                byte ^ values[usize::from(byte)]
            });
            if flips != [0; 16] {
                rows.push(FlipRow { high_nibble, flips });
            }
        }
        Self { values, rows }
    }

    pub(super) fn is_identity(&self) -> bool {
        self.rows.is_empty()
    }

    #[inline(always)]
    pub(super) fn get(&self, byte: u8) -> u8 {
        self.values[usize::from(byte)]
    }

    /// Loads the table into registers. Call this before a loop: the compiler cannot tell that the
    /// loop's stores leave the table alone, and would load it again for every block.
    #[inline(always)]
    pub(super) fn loaded<S: Simd>(&self, simd: S) -> LoadedTable<'_, S> {
        let quarters = [
            load(simd, &self.values, 0),
            load(simd, &self.values, 64),
            load(simd, &self.values, 128),
            load(simd, &self.values, 192),
        ];
        LoadedTable {
            simd,
            quarters,
            rows: &self.rows,
        }
    }
}

/// A [`ByteTable`] that is ready for lookups.
pub(super) struct LoadedTable<'t, S: Simd> {
    simd: S,
    /// The widest vectors use these.
    quarters: [Vector<S>; 4],
    /// All narrower vectors use these.
    rows: &'t [FlipRow],
}

impl<S: Simd> LoadedTable<'_, S> {
    /// Replaces the byte in each lane by its value in the table.
    #[inline(always)]
    pub(super) fn look_up(&self, bytes: Vector<S>) -> Vector<S> {
        if Vector::<S>::LEN == MAX_WIDTH {
            let [first, second, third, fourth] = self.quarters;
            let index = bytes & 0x7F;
            return is_high::<S>(bytes).select(
                third.concat_swizzle_dyn(fourth, index),
                first.concat_swizzle_dyn(second, index),
            );
        }

        let high_nibbles = bytes >> 4;
        let low_nibbles = bytes & 0x0F;
        let mut values = bytes;
        for row in self.rows {
            let flips = repeat_row(self.simd, &row.flips).swizzle_dyn_within_blocks(low_nibbles);
            let is_in_row = high_nibbles.simd_eq(row.high_nibble);
            values ^= flips & is_in_row.to_vector().cast_unsigned();
        }
        values
    }
}
