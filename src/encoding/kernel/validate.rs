//! UTF-8 validation, by Keiser and Lemire's method: three nibbles of each pair of neighbouring
//! bytes are looked up, and a fault is a bit that all three answers share.
//!
//! simdutf8 stops at AVX2 and branches on ASCII, which made it a fifth of a whole conversion.

use fearless_simd::prelude::*;

use super::Kernel;
use super::vector::{Vector, in_every_block, load, splat};
use crate::encoding::utf8::is_continuation;

/// A kind of bad pair: the first byte's high and low nibbles and the second byte's high nibble,
/// each as a set with a bit for every value.
struct BadPair([u16; 3]);

const ANY: u16 = 0xFFFF;
const ASCII: u16 = 0x00FF;
const CONTINUATION: u16 = 0x0F00;
const LEAD: u16 = 0xF000;

const BAD_PAIRS: [BadPair; 8] = [
    BadPair([LEAD, ANY, ASCII | LEAD]),
    BadPair([ASCII, ANY, CONTINUATION]),
    BadPair([1 << 0xC, 0b11, CONTINUATION]), // C0 and C1: overlong
    BadPair([1 << 0xE, 1 << 0x0, 0x0300]),   // E0 80-9F: overlong
    BadPair([1 << 0xE, 1 << 0xD, 0x0C00]),   // ED A0-BF: a surrogate
    BadPair([1 << 0xF, 0xFFE1, 0x0100]),     // F0 80-8F: overlong; F5-FF 80-8F: too large
    BadPair([1 << 0xF, 0xFFF0, 0x0E00]),     // F4-FF 90-BF: too large
    // In the top bit, as it is right exactly where a third or fourth byte is due.
    BadPair([CONTINUATION, ANY, CONTINUATION]),
];

const fn table(nibble: usize) -> [u8; 16] {
    let (mut row, mut index) = ([0; 16], 0);
    while index < 16 * BAD_PAIRS.len() {
        let (kind, value) = (index / 16, index % 16);
        row[value] |= (BAD_PAIRS[kind].0[nibble] >> value & 1) as u8 * (1 << kind);
        index += 1;
    }
    row
}

const TABLES: [[u8; 16]; 3] = [table(0), table(1), table(2)];

fn plain_length(bytes: &[u8]) -> usize {
    str::from_utf8(bytes).map_or_else(|error| error.valid_up_to(), str::len)
}

impl Kernel {
    /// The length of the valid UTF-8 that `bytes` begins with.
    #[inline]
    pub(crate) fn valid_utf8_length(self, bytes: &[u8]) -> usize {
        /// The vectors look three bytes back, so the plain code checks the first few.
        const HEAD: usize = 8;
        if bytes.len() < 128 || plain_length(&bytes[..HEAD]) < HEAD - 3 {
            return plain_length(bytes);
        }
        let checked = vectorized!(self, simd => check(simd, bytes, HEAD - 3), 0);
        // The last character seen may yet be cut short.
        let start = (0..checked)
            .rev()
            .find(|&at| !is_continuation(bytes[at]))
            .unwrap_or(0);
        start + plain_length(&bytes[start..])
    }
}

/// How far from `read` no pair is bad.
#[inline(always)]
fn check<S: Simd>(simd: S, bytes: &[u8], mut read: usize) -> usize {
    let width = Vector::<S>::LEN;
    let tables = [
        in_every_block(simd, &TABLES[0]),
        in_every_block(simd, &TABLES[1]),
        in_every_block(simd, &TABLES[2]),
    ];
    while let Some(window) = bytes.get(read - 3..read + width) {
        let (first, second) = (load(simd, window, 2), load(simd, window, 3));
        let bad = tables[0].swizzle_dyn_within_blocks(first >> 4)
            & tables[1].swizzle_dyn_within_blocks(first & 0x0F)
            & tables[2].swizzle_dyn_within_blocks(second >> 4);
        let is_third = load(simd, window, 1).saturating_sub(splat(simd, 0xE0 - 0x80));
        let is_fourth = load(simd, window, 0).saturating_sub(splat(simd, 0xF0 - 0x80));
        if bad.simd_ne((is_third | is_fourth) & 0x80).any_true() {
            break;
        }
        read += width;
    }
    read
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_pair_of_bytes_is_judged_as_the_standard_library_judges_it() {
        for (_, kernel) in Kernel::available() {
            for pair in 0..=u16::MAX {
                for continuations in 0..3 {
                    let (mut bytes, at) = ([b'a'; 200], usize::from(pair) % 71);
                    bytes[at..at + 2].copy_from_slice(&pair.to_be_bytes());
                    bytes[at + 2..at + 2 + continuations].fill(0x80);
                    assert_eq!(
                        kernel.valid_utf8_length(&bytes),
                        plain_length(&bytes),
                        "{pair:04X}"
                    );
                }
            }
        }
    }
}
