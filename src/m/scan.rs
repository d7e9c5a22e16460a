//! Work on the bytes of strings, most of which are too short for a library's loops to pay for their
//! start.
//!
//! With the memchr crate in place of [`Occurrences`] and [`position`], M code that takes records
//! apart by `$PIECE` ran a tenth longer, on an AMD EPYC with AVX2.
//!
//! Only the vectors that every CPU of the target has are used, so nothing is chosen while running.

use std::ops::RangeInclusive;

use fearless_simd::{Level, dispatch, prelude::*, u8x16};

const BLOCK: usize = 16;
const WORD: usize = 8;

/// A bit for each byte of `block` that is `byte`.
#[inline(always)]
fn equal_in(block: &[u8; BLOCK], byte: u8) -> u32 {
    dispatch!(Level::baseline(), simd => {
        u8x16::from_slice(simd, block).simd_eq(u8x16::splat(simd, byte)).to_bitmask() as u32
    })
}

/// Fewer than 16 bytes as a number, the first lowest. Reads that overlap need no loop.
#[inline(always)]
pub(super) fn gather(bytes: &[u8]) -> u128 {
    let length = bytes.len();
    if length < 4 {
        let [first, .., last] = *bytes else {
            return bytes.first().map_or(0, |&only| only.into());
        };
        (u32::from(first) | u32::from(bytes[1]) << 8 | u32::from(last) << (8 * (length - 1))).into()
    } else if let Some((front, back)) = bytes.first_chunk().zip(bytes.last_chunk()) {
        let rest = u64::from_le_bytes(*back) >> 8 >> ((8 * (BLOCK - 1 - length)) % 64);
        u128::from(u64::from_le_bytes(*front)) | u128::from(rest) << 64
    } else {
        let half =
            |half: Option<&[u8; 4]>| half.map_or(0, |half| u64::from(u32::from_le_bytes(*half)));
        (half(bytes.first_chunk()) | half(bytes.last_chunk()) << (8 * (length - 4))).into()
    }
}

/// Where one byte stands in a string, from left to right.
pub(super) struct Occurrences<'s> {
    string: &'s [u8],
    byte: u8,
    /// Where the current block starts, and a bit for each of its occurrences that is still to come.
    block: usize,
    pending: u32,
}

impl<'s> Occurrences<'s> {
    #[inline(always)]
    pub(super) fn new(string: &'s [u8], byte: u8) -> Self {
        let pending = match string.first_chunk() {
            Some(block) => equal_in(block, byte),
            None => equal_in(&gather(string).to_le_bytes(), byte) & !(u32::MAX << string.len()),
        };
        Self {
            string,
            byte,
            block: 0,
            pending,
        }
    }
}

impl Iterator for Occurrences<'_> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.pending == 0 {
            self.block += BLOCK;
            let rest = self.string.get(self.block..)?;
            self.pending = match rest.first_chunk() {
                Some(block) => equal_in(block, self.byte),
                None => equal_in(self.string.last_chunk()?, self.byte) >> (BLOCK - rest.len()),
            };
        }
        let at = self.block + self.pending.trailing_zeros() as usize;
        self.pending &= self.pending - 1;
        Some(at)
    }
}

#[inline(always)]
pub(super) fn position(string: &[u8], wanted: &[u8]) -> Option<usize> {
    match *wanted {
        [byte] if string.len() <= 8 * BLOCK => Occurrences::new(string, byte).next(),
        _ => position_of_any(string, wanted),
    }
}

#[inline(never)]
fn position_of_any(string: &[u8], wanted: &[u8]) -> Option<usize> {
    match *wanted {
        [byte] => memchr::memchr(byte, string),
        [first, ..] if string.len() <= 8 * BLOCK => {
            Occurrences::new(string, first).find(|&at| string[at..].starts_with(wanted))
        }
        _ => memchr::memmem::find(string, wanted),
    }
}

#[inline(always)]
pub(super) fn is_ascii_block(block: u128) -> bool {
    (block as u64 | (block >> 64) as u64) & u64::from_le_bytes([0x80; WORD]) == 0
}

#[inline(always)]
pub(super) fn is_ascii(mut string: &[u8]) -> bool {
    let Some(last) = string.last_chunk::<BLOCK>() else {
        return is_ascii_block(gather(string));
    };
    let is_clear = |block: &[u8; BLOCK]| dispatch!(Level::baseline(), simd => u8x16::from_slice(simd, block).simd_gt(0x7F).to_bitmask() == 0);
    while let Some((block, rest)) = string.split_first_chunk() {
        if !is_clear(block) {
            return false;
        }
        string = rest;
    }
    is_clear(last)
}

/// A word from each end at a time. The last two words may overlap.
#[inline(always)]
pub(super) fn reverse(mut string: &mut [u8]) {
    while let Some((&front, &back)) = string
        .first_chunk::<WORD>()
        .zip(string.last_chunk::<WORD>())
    {
        let end = string.len() - WORD;
        string[..WORD].copy_from_slice(&u64::from_le_bytes(back).to_be_bytes());
        string[end..].copy_from_slice(&u64::from_le_bytes(front).to_be_bytes());
        let Some(middle) = string.get_mut(WORD..end) else {
            return;
        };
        string = middle;
    }
    if let Some((&front, &back)) = string.first_chunk::<4>().zip(string.last_chunk::<4>()) {
        let end = string.len() - 4;
        string[..4].copy_from_slice(&u32::from_le_bytes(back).to_be_bytes());
        string[end..].copy_from_slice(&u32::from_le_bytes(front).to_be_bytes());
    } else if let [first, .., last] = string {
        std::mem::swap(first, last);
    }
}

/// Moves one run of byte values by one distance. Each field is repeated to fill a vector.
pub(super) struct Shift {
    first: [u8; BLOCK],
    width: [u8; BLOCK],
    distance: [u8; BLOCK],
}

impl Shift {
    pub(super) fn new(run: RangeInclusive<u8>, distance: u8) -> Self {
        Self {
            first: [*run.start(); BLOCK],
            width: [run.end() - run.start(); BLOCK],
            distance: [distance; BLOCK],
        }
    }

    /// To `text` from `start` on.
    #[inline(always)]
    pub(super) fn apply(&self, text: &mut Vec<u8>, start: usize) {
        let end = text.len();
        text.extend_from_slice(&[0; BLOCK]);
        dispatch!(Level::baseline(), simd => {
            let load = |bytes: &[u8; BLOCK]| u8x16::from_slice(simd, bytes);
            let (first, width, distance) = (load(&self.first), load(&self.width), load(&self.distance));
            for block in text[start..].as_chunks_mut::<BLOCK>().0 {
                let bytes = load(block);
                (bytes + (bytes - first).simd_le(width).select(distance, u8x16::splat(simd, 0))).store_slice(block);
            }
        });
        text.truncate(end);
    }
}

/// Appends up to 16 spaces, then `length` bytes as [`gather`] gives them.
#[inline(always)]
fn push_indented(text: &mut Vec<u8>, count: usize, bytes: u128, length: usize) {
    let start = text.len() + count;
    text.extend_from_slice(&[b' '; 2 * BLOCK]);
    text[start..][..BLOCK].copy_from_slice(&bytes.to_le_bytes());
    text.truncate(start + length);
}

/// Puts `count` spaces into `text` before `start`.
#[inline(always)]
pub(super) fn indent(text: &mut Vec<u8>, start: usize, count: usize) {
    let end = text.len();
    if end - start < BLOCK && count <= BLOCK {
        let moved = gather(&text[start..]);
        text.truncate(start);
        push_indented(text, count, moved, end - start);
    } else {
        text.resize(end + count, b' ');
        text.copy_within(start..end, start + count);
        text[start..start + count].fill(b' ');
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn bytes(most: usize) -> impl Strategy<Value = Vec<u8>> {
        let byte = || prop_oneof![60 => b'a'..=b'd', 1 => any::<u8>()];
        prop_oneof![
            prop::collection::vec(byte(), 0..=most.min(20)),
            prop::collection::vec(byte(), 0..=most)
        ]
    }

    proptest! {
        #![proptest_config(crate::encoding::testing::seeded(2000))]

        #[test]
        fn searches_agree_with_plain_loops(string in bytes(150), wanted in bytes(3), byte in b'a'..=b'e') {
            let starts = 0..=string.len();
            prop_assert!(Occurrences::new(&string, byte).eq(starts.clone().filter(|&at| string.get(at) == Some(&byte))));
            prop_assert_eq!(position(&string, &wanted), starts.into_iter().find(|&at| string[at..].starts_with(&wanted)));
            let short = &string[..string.len() % BLOCK];
            prop_assert_eq!(gather(short), short.iter().rfold(0, |after, &byte| after << 8 | u128::from(byte)));
            prop_assert_eq!(is_ascii(&string), string.is_ascii());
        }

        #[test]
        fn changes_agree_with_plain_loops(before in bytes(3), string in bytes(70), count in 0..20usize, distance: u8) {
            let changed = |change: &dyn Fn(&mut Vec<u8>)| {
                let mut text = [&before[..], &string].concat();
                change(&mut text);
                text.strip_prefix(&before[..]).map(<[u8]>::to_vec)
            };
            let (start, range) = (before.len(), b'b'..=b'b' + 8 * count as u8);
            let shifted = string.iter().map(|byte| byte.wrapping_add(if range.contains(byte) { distance } else { 0 }));
            prop_assert_eq!(changed(&|text| Shift::new(range.clone(), distance).apply(text, start)), Some(shifted.collect()));
            prop_assert_eq!(changed(&|text| reverse(&mut text[start..])), Some(string.iter().rev().copied().collect()));
            prop_assert_eq!(changed(&|text| indent(text, start, count)), Some([vec![b' '; count], string.clone()].concat()));
        }
    }
}
