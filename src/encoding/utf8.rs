//! Reading UTF-8 that is held as bytes.

use super::Step;

/// The top bits of a continuation byte, `10xxxxxx`.
pub(super) const CONTINUATION_TAG: u8 = 0x80;

/// How many bits of the code point a continuation byte carries, and where they are.
pub(super) const PAYLOAD_BITS: u32 = 6;
pub(super) const PAYLOAD_MASK: u8 = 0x3F;

// The lowest byte with each kind of lead's top bits: `110xxxxx`, `1110xxxx` and `11110xxx`.
pub(super) const FIRST_LEAD_OF_TWO: u8 = 0xC0;
pub(super) const FIRST_LEAD_OF_THREE: u8 = 0xE0;
pub(super) const FIRST_LEAD_OF_FOUR: u8 = 0xF0;

pub(crate) fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// The start of `bytes`, which must not be empty. An invalid sequence is as long as Unicode's
/// "maximal subpart".
#[inline]
pub(crate) fn step(bytes: &[u8]) -> Step {
    let (length, second) = match bytes[0] {
        ascii @ 0..=0x7F => return Step::Character(ascii.into(), 1),
        0xC2..=0xDF => (2, 0x80..=0xBF),
        0xE0 => (3, 0xA0..=0xBF),
        0xED => (3, 0x80..=0x9F),
        0xE1..=0xEF => (3, 0x80..=0xBF),
        0xF0 => (4, 0x90..=0xBF),
        0xF1..=0xF3 => (4, 0x80..=0xBF),
        0xF4 => (4, 0x80..=0x8F),
        _ => return Step::Invalid(1),
    };
    let mut value = u32::from(bytes[0]) & (0x7F >> length);
    for index in 1..length {
        let Some(&byte) = bytes.get(index) else {
            return Step::Incomplete;
        };
        if !is_continuation(byte) || (index == 1 && !second.contains(&byte)) {
            return Step::Invalid(index);
        }
        value = value << 6 | u32::from(byte & 0x3F);
    }
    char::from_u32(value).map_or(Step::Invalid(length), |character| {
        Step::Character(character, length)
    })
}

/// The first character of valid, non-empty `text`, and its length.
#[inline]
pub(crate) fn first(text: &[u8]) -> (char, usize) {
    match step(text) {
        Step::Character(character, length) => (character, length),
        _ => (char::REPLACEMENT_CHARACTER, 1),
    }
}

pub(crate) fn count_characters(text: &[u8]) -> usize {
    // Summing into a byte lets the compiler use a vector lane for each.
    let count = |block: &[u8]| {
        block
            .iter()
            .map(|&byte| u8::from(!is_continuation(byte)))
            .sum::<u8>()
    };
    text.chunks(128)
        .map(|block| usize::from(count(block)))
        .sum()
}

/// The first place in valid `text`, at or after `at`, where a character starts or the text ends.
pub(crate) fn boundary_from(text: &[u8], at: usize) -> usize {
    at + text[at..]
        .iter()
        .take_while(|&&byte| is_continuation(byte))
        .count()
}
