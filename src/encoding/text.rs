//! Text that may hold bad bytes, as sorting, matching and M code need it.
//!
//! It is UTF-8 in which a byte that could not be decoded stands as the surrogate U+DC00 plus the
//! byte. A *unit* is a code point or such a stand-in.

use super::{Buffer, Decoder, utf8::is_continuation};

const FIRST_BAD_BYTE: u32 = 0xDC00;

pub(crate) fn bad_byte(byte: u8) -> u32 {
    FIRST_BAD_BYTE + u32::from(byte)
}

pub(crate) fn as_bad_byte(unit: u32) -> Option<u8> {
    u8::try_from(unit.checked_sub(FIRST_BAD_BYTE)?).ok()
}

/// The first unit of `text`, which must not be empty, and its length. A raw bad byte reads as its stand-in.
#[inline]
pub(crate) fn first(text: &[u8]) -> (u32, usize) {
    let bits = |byte: u8| u32::from(byte & 0x3F);
    match *text {
        [ascii @ 0..=0x7F, ..] => (ascii.into(), 1),
        [a @ 0xC2..=0xDF, b, ..] if is_continuation(b) => (bits(a) << 6 | bits(b), 2),
        [0xE0, 0..=0x9F, ..] | [0xF0, 0..=0x8F, ..] | [0xF4, 0x90..=0xFF, ..] => {
            (bad_byte(text[0]), 1)
        }
        [a @ 0xE0..=0xEF, b, c, ..] if is_continuation(b) && is_continuation(c) => {
            (bits(a & 0x0F) << 12 | bits(b) << 6 | bits(c), 3)
        }
        [a @ 0xF0..=0xF4, b, c, d, ..] if [b, c, d].into_iter().all(is_continuation) => (
            bits(a & 0x07) << 18 | bits(b) << 12 | bits(c) << 6 | bits(d),
            4,
        ),
        _ => (bad_byte(text[0]), 1),
    }
}

#[inline]
pub(crate) fn units(mut text: &[u8]) -> impl Iterator<Item = u32> + Clone {
    std::iter::from_fn(move || {
        let (unit, length) = (!text.is_empty()).then(|| first(text))?;
        text = &text[length..];
        Some(unit)
    })
}

/// The length of the first `count` units, or of all if there are fewer.
pub(crate) fn length_of(text: &[u8], count: usize) -> usize {
    (0..count)
        .try_fold(0, |at, _| {
            (at < text.len()).then(|| at + first(&text[at..]).1)
        })
        .unwrap_or(text.len())
}

/// The bytes of `unit`, in the first so many of the four.
#[inline]
pub(crate) fn encode(unit: u32) -> ([u8; 4], usize) {
    let mut bytes = [
        0xED,
        0x80 | (unit >> 6 & 0x3F) as u8,
        0x80 | (unit & 0x3F) as u8,
        0,
    ];
    let length =
        char::from_u32(unit).map_or(3, |character| character.encode_utf8(&mut bytes).len());
    (bytes, length)
}

#[inline]
pub(crate) fn push(text: &mut Buffer, unit: u32) {
    let (bytes, length) = encode(unit);
    text.room(4)[..4].copy_from_slice(&bytes);
    text.advance(length);
}

/// `text` for people to read, with each bad byte as `\xFF`.
pub(crate) fn show(text: &[u8]) -> String {
    let shown =
        |unit| char::from_u32(unit).map_or_else(|| format!("\\x{:02X}", unit & 0xFF), String::from);
    str::from_utf8(text).map_or_else(|_| units(text).map(shown).collect(), str::to_owned)
}

impl Decoder<'_> {
    /// Appends all of `bytes`, and says whether any were bad.
    pub(crate) fn decode_with_bad_bytes(&mut self, mut bytes: &[u8], text: &mut Buffer) -> bool {
        let mut has_bad_bytes = false;
        loop {
            bytes = &bytes[self.decode(bytes, text)..];
            if bytes.is_empty() {
                return has_bad_bytes;
            }
            let (bad, rest) = bytes.split_at(self.fault_length(bytes));
            bad.iter().for_each(|&byte| push(text, bad_byte(byte)));
            (bytes, has_bad_bytes) = (rest, true);
        }
    }
}
