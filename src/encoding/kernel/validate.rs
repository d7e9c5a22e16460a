//! UTF-8 validation, by Keiser and Lemire's method.
//!
//! Nearly every fault in UTF-8 shows in a pair of neighbouring bytes, and indeed in three of the
//! pair's four nibbles. There are eight kinds of bad pair, and each kind is given a bit. Each of
//! the three nibbles is looked up in a table of the kinds that it could belong to, and a bit that
//! all three answers share is a fault. For the surrogate `ED A0`:
//!
//! ```text
//! kind                        7 6 5 4 3 2 1 0
//! first byte, high nibble E   0 0 0 1 1 0 0 1
//! first byte, low nibble D    1 1 1 1 0 0 1 1
//! second byte, high nibble A  1 1 0 1 0 1 1 0
//! all three                   0 0 0 1 0 0 0 0     kind 4, a surrogate
//! ```
//!
//! The simdutf8 crate does the same job, but stops at AVX2 and branches on ASCII. Even with AVX2 it
//! took a quarter longer than this on Western prose, by the samples of `perf record` in a
//! conversion from UTF-8 to UTF-8 on one thread of an AMD EPYC.

use fearless_simd::prelude::*;

use super::level::Kernel;
use super::vector::{MAX_WIDTH, Vector, load, repeat_row, splat};
use crate::encoding::utf8::{FIRST_LEAD_OF_FOUR, FIRST_LEAD_OF_THREE, is_continuation};

/// A set of the values of a nibble, with a bit for each.
type NibbleSet = u16;

const fn nibbles(first: u32, last: u32) -> NibbleSet {
    (NibbleSet::MAX << first) & (NibbleSet::MAX >> (0xF - last))
}

const fn nibble(value: u32) -> NibbleSet {
    1 << value
}

const ANY: NibbleSet = nibbles(0x0, 0xF);

// These are the high nibbles of each class of byte.
const ASCII: NibbleSet = nibbles(0x0, 0x7);
const CONTINUATION: NibbleSet = nibbles(0x8, 0xB);
const LEAD: NibbleSet = nibbles(0xC, 0xF);

/// Each kind of bad pair, as the values of the first byte's high nibble, the first byte's low
/// nibble and the second byte's high nibble. A kind's index here is its bit in [`TABLES`].
const BAD_PAIRS: [[NibbleSet; 3]; 8] = [
    // A lead has no continuation.
    [LEAD, ANY, ASCII | LEAD],
    // A continuation has no lead.
    [ASCII, ANY, CONTINUATION],
    // C0 and C1 begin overlong forms.
    [nibble(0xC), nibbles(0x0, 0x1), CONTINUATION],
    // E0 80-9F begins an overlong form.
    [nibble(0xE), nibble(0x0), nibbles(0x8, 0x9)],
    // ED A0-BF begins a surrogate.
    [nibble(0xE), nibble(0xD), nibbles(0xA, 0xB)],
    // F0 80-8F begins an overlong form, and F5-FF 80-8F is past U+10FFFF.
    [nibble(0xF), nibble(0x0) | nibbles(0x5, 0xF), nibble(0x8)],
    // F4-FF 90-BF is past U+10FFFF.
    [nibble(0xF), nibbles(0x4, 0xF), nibbles(0x9, 0xB)],
    // See `TWO_CONTINUATIONS`, which needs this kind to be the last.
    [CONTINUATION, ANY, CONTINUATION],
];

/// The bit of the one kind of pair that is not always bad. Two continuations in a row must occur
/// exactly where a character's third or fourth byte is due.
const TWO_CONTINUATIONS: u8 = 0x80;

/// For each of a pair's three nibbles, and each value of it, the kinds of bad pair that fit.
const TABLES: [[u8; 16]; 3] = [kinds_by_value(0), kinds_by_value(1), kinds_by_value(2)];

const fn kinds_by_value(which_nibble: usize) -> [u8; 16] {
    let mut table = [0; 16];
    let mut kind = 0;
    while kind < BAD_PAIRS.len() {
        let mut value = 0;
        while value < table.len() {
            if BAD_PAIRS[kind][which_nibble] & (1 << value) != 0 {
                table[value] |= 1 << kind;
            }
            value += 1;
        }
        kind += 1;
    }
    table
}

/// How many bytes before a block the vectors look, to find the lead of a fourth byte.
const LOOK_BACK: usize = 3;

/// How many bytes the plain code checks first, as the start has nothing to look back at.
const HEAD: usize = 8;

/// Where the vectors begin. A character that the head cuts short begins here or later.
const VECTOR_START: usize = HEAD - LOOK_BACK;

/// The plain code checks both ends anyway, so shorter input leaves the vectors too little to do.
const MIN_VECTOR_INPUT: usize = 2 * MAX_WIDTH;

fn plain_length(bytes: &[u8]) -> usize {
    match str::from_utf8(bytes) {
        Ok(text) => text.len(),
        Err(error) => error.valid_up_to(),
    }
}

impl Kernel {
    /// Returns the length of the valid UTF-8 that `bytes` begins with.
    #[inline]
    pub(crate) fn valid_utf8_length(self, bytes: &[u8]) -> usize {
        if bytes.len() < MIN_VECTOR_INPUT || plain_length(&bytes[..HEAD]) < VECTOR_START {
            return plain_length(bytes);
        }
        let checked = vectorized!(self, simd => skip_valid_blocks(simd, bytes, VECTOR_START), 0);

        // The last character that the vectors saw may yet be cut short, so the plain code goes on
        // from its start. With no vectors nothing was checked, and it starts at the beginning.
        let last_start = (0..checked).rev().find(|&at| !is_continuation(bytes[at]));
        let resume_at = last_start.unwrap_or(0);
        resume_at + plain_length(&bytes[resume_at..])
    }
}

/// Checks whole blocks from the offset `read` on, and returns the offset of the first block that
/// has a fault or is not whole.
#[inline(always)]
fn skip_valid_blocks<S: Simd>(simd: S, bytes: &[u8], mut read: usize) -> usize {
    let width = Vector::<S>::LEN;
    let by_first_high = repeat_row(simd, &TABLES[0]);
    let by_first_low = repeat_row(simd, &TABLES[1]);
    let by_second_high = repeat_row(simd, &TABLES[2]);

    while let Some(window) = bytes.get(read - LOOK_BACK..read + width) {
        let one_back = load(simd, window, LOOK_BACK - 1);
        let block = load(simd, window, LOOK_BACK);
        let kinds = by_first_high.swizzle_dyn_within_blocks(one_back >> 4)
            & by_first_low.swizzle_dyn_within_blocks(one_back & 0x0F)
            & by_second_high.swizzle_dyn_within_blocks(block >> 4);

        // Subtracting `lead - 0x80` leaves the top bit set in just the bytes from `lead` up.
        let two_back = load(simd, window, LOOK_BACK - 2);
        let three_back = load(simd, window, LOOK_BACK - 3);
        let is_third = two_back.saturating_sub(splat(simd, FIRST_LEAD_OF_THREE - 0x80));
        let is_fourth = three_back.saturating_sub(splat(simd, FIRST_LEAD_OF_FOUR - 0x80));
        let expected = (is_third | is_fourth) & TWO_CONTINUATIONS;

        if kinds.simd_ne(expected).any_true() {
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
                    let mut bytes = [b'a'; 200];
                    let at = usize::from(pair) % 71;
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
