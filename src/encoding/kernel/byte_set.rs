//! A set of bytes that can be tested against every lane of a vector at once.

use fearless_simd::prelude::*;

use super::vector::{Mask, Vector, is_high, repeat_row};

/// A set of bytes, as 256 bits that are laid out for shuffles of 16 entries:
///
/// ```text
/// byte:  h bbb eeee     is a member if bit `bbb` of `halves[h][eeee]` is set
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct ByteSet {
    halves: [[u8; 16]; 2],
}

/// For each high nibble, the bit that stands for it in an entry.
const BIT_OF_HIGH_NIBBLE: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

/// Where one byte's bit is in a [`ByteSet`].
struct BitAddress {
    half: usize,
    entry: usize,
    bit: u8,
}

impl BitAddress {
    #[inline(always)]
    fn of(byte: u8) -> Self {
        Self {
            half: usize::from(byte >> 7),
            entry: usize::from(byte & 0x0F),
            bit: (byte >> 4) & 0b111,
        }
    }
}

impl ByteSet {
    pub(crate) fn new(mut has: impl FnMut(u8) -> bool) -> Self {
        let mut halves = [[0; 16]; 2];
        for byte in 0..=u8::MAX {
            if has(byte) {
                let BitAddress { half, entry, bit } = BitAddress::of(byte);
                halves[half][entry] |= 1 << bit;
            }
        }
        Self { halves }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.halves == [[0; 16]; 2]
    }

    #[inline(always)]
    pub(crate) fn has(&self, byte: u8) -> bool {
        let BitAddress { half, entry, bit } = BitAddress::of(byte);
        (self.halves[half][entry] >> bit) & 1 != 0
    }

    /// Finds the lanes whose bytes are in the set. It takes three shuffles, whatever the set.
    #[inline(always)]
    pub(super) fn test<S: Simd>(self, simd: S, bytes: Vector<S>) -> Mask<S> {
        let low_nibbles = bytes & 0x0F;
        let if_ascii = repeat_row(simd, &self.halves[0]).swizzle_dyn_within_blocks(low_nibbles);
        let if_high = repeat_row(simd, &self.halves[1]).swizzle_dyn_within_blocks(low_nibbles);
        let bit = repeat_row(simd, &BIT_OF_HIGH_NIBBLE).swizzle_dyn_within_blocks(bytes >> 4);
        let entry = is_high::<S>(bytes).select(if_high, if_ascii);
        (entry & bit).simd_eq(bit)
    }
}
