//! The operations that kernels are made of.

use fearless_simd::{prelude::*, u8x16};

pub(super) type Vector<S> = <S as Simd>::u8s;
pub(super) type Mask<S> = <S as Simd>::mask8s;

/// Marks a lane that holds no output. It is no byte of valid UTF-8.
pub(super) const EMPTY: u8 = 0xFF;

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, bytes: &[u8], at: usize) -> Vector<S> {
    Vector::<S>::from_slice(simd, &bytes[at..at + Vector::<S>::LEN])
}

#[inline(always)]
pub(super) fn store<S: Simd>(vector: Vector<S>, room: &mut [u8], at: usize) {
    vector.store_slice(&mut room[at..at + Vector::<S>::LEN]);
}

#[inline(always)]
pub(super) fn splat<S: Simd>(simd: S, byte: u8) -> Vector<S> {
    Vector::<S>::splat(simd, byte)
}

#[inline(always)]
pub(super) fn count<S: Simd>(mask: Mask<S>) -> usize {
    mask.to_bitmask().count_ones() as usize
}

#[inline(always)]
pub(super) fn is_high<S: Simd>(vector: Vector<S>) -> Mask<S> {
    vector.cast_signed().simd_lt(0)
}

/// The lanes of UTF-8 where a character begins.
#[inline(always)]
pub(super) fn is_start<S: Simd>(vector: Vector<S>) -> Mask<S> {
    vector.cast_signed().simd_gt(-0x41)
}

/// Stores the lanes that are `kept`, and returns where the output now ends.
#[inline(always)]
pub(super) fn store_kept<S: Simd>(
    vector: Vector<S>,
    kept: Mask<S>,
    room: &mut [u8],
    at: usize,
) -> usize {
    store::<S>(vector.compress(kept), room, at);
    at + count::<S>(kept)
}

/// Stores UTF-8 given as each character's first and second byte, the second perhaps [`EMPTY`].
#[inline(always)]
pub(super) fn store_pairs<S: Simd>(
    first: Vector<S>,
    second: Vector<S>,
    room: &mut [u8],
    at: usize,
) -> usize {
    let (low, high) = first.interleave(second);
    let at = store_kept::<S>(low, low.simd_ne(EMPTY), room, at);
    store_kept::<S>(high, high.simd_ne(EMPTY), room, at)
}

/// As [`store_pairs`], with a third byte.
#[inline(always)]
pub(super) fn store_triples<S: Simd>(
    simd: S,
    bytes: [Vector<S>; 3],
    room: &mut [u8],
    at: usize,
) -> usize {
    let (odd, even) = (
        bytes[0].interleave(bytes[2]),
        bytes[1].interleave(splat(simd, EMPTY)),
    );
    let at = store_pairs::<S>(odd.0, even.0, room, at);
    store_pairs::<S>(odd.1, even.1, room, at)
}

#[inline(always)]
pub(super) fn in_every_block<S: Simd>(simd: S, row: &[u8; 16]) -> Vector<S> {
    Vector::<S>::block_splat(u8x16::from_slice(simd, row))
}

/// A function from byte to byte.
#[derive(Clone)]
#[repr(C, align(64))]
pub(crate) struct ByteTable {
    values: [u8; 256],
    /// For CPUs that shuffle 16 bytes at a time: each high nibble whose bytes change, with the
    /// bits that flip in them.
    rows: Vec<(u8, [u8; 16])>,
}

impl ByteTable {
    pub(super) fn new(mut value: impl FnMut(u8) -> u8) -> Self {
        let values: [u8; 256] = std::array::from_fn(|byte| value(byte as u8));
        let flips = |high: u8| {
            std::array::from_fn(|low| {
                values[usize::from(high << 4) | low] ^ (high << 4 | low as u8)
            })
        };
        Self {
            values,
            rows: (0..16)
                .map(|high| (high, flips(high)))
                .filter(|(_, row)| *row != [0; 16])
                .collect(),
        }
    }

    pub(super) fn is_identity(&self) -> bool {
        self.rows.is_empty()
    }

    #[inline(always)]
    pub(super) fn get(&self, byte: u8) -> u8 {
        self.values[usize::from(byte)]
    }

    /// The table in registers. Done before a loop, as the compiler cannot tell that stores leave it alone.
    #[inline(always)]
    pub(super) fn loaded<S: Simd>(&self, simd: S) -> LoadedTable<'_, S> {
        let values = &self.values;
        let quarters = [
            load(simd, values, 0),
            load(simd, values, 64),
            load(simd, values, 128),
            load(simd, values, 192),
        ];
        LoadedTable {
            simd,
            quarters,
            rows: &self.rows,
        }
    }
}

pub(super) struct LoadedTable<'t, S: Simd> {
    simd: S,
    quarters: [Vector<S>; 4],
    rows: &'t [(u8, [u8; 16])],
}

impl<S: Simd> LoadedTable<'_, S> {
    #[inline(always)]
    pub(super) fn look_up(&self, bytes: Vector<S>) -> Vector<S> {
        if Vector::<S>::LEN == 64 {
            let ([a, b, c, d], index) = (self.quarters, bytes & 0x7F);
            return is_high::<S>(bytes).select(
                c.concat_swizzle_dyn(d, index),
                a.concat_swizzle_dyn(b, index),
            );
        }
        let (high, low, mut result) = (bytes >> 4, bytes & 0x0F, bytes);
        for (nibble, flips) in self.rows {
            let flips = in_every_block(self.simd, flips).swizzle_dyn_within_blocks(low);
            result ^= flips & high.simd_eq(*nibble).to_vector().cast_unsigned();
        }
        result
    }
}

/// A set of bytes: for each low nibble, a bit for each high nibble.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct ByteSet([[u8; 16]; 2]);

impl ByteSet {
    pub(crate) fn new(mut has: impl FnMut(u8) -> bool) -> Self {
        let mut halves = [[0; 16]; 2];
        for byte in (0..=u8::MAX).filter(|&byte| has(byte)) {
            halves[usize::from(byte >> 7)][usize::from(byte & 0x0F)] |= 1 << (byte >> 4 & 7);
        }
        Self(halves)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0 == [[0; 16]; 2]
    }

    #[inline(always)]
    pub(crate) fn has(&self, byte: u8) -> bool {
        self.0[usize::from(byte >> 7)][usize::from(byte & 0x0F)] >> (byte >> 4 & 7) & 1 != 0
    }

    #[inline(always)]
    pub(super) fn test<S: Simd>(self, simd: S, bytes: Vector<S>) -> Mask<S> {
        const BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];
        let low = bytes & 0x0F;
        let below = in_every_block(simd, &self.0[0]).swizzle_dyn_within_blocks(low);
        let above = in_every_block(simd, &self.0[1]).swizzle_dyn_within_blocks(low);
        let bit = in_every_block(simd, &BITS).swizzle_dyn_within_blocks(bytes >> 4);
        (is_high::<S>(bytes).select(above, below) & bit).simd_eq(bit)
    }
}
