//! Reading UTF-8 that is held as bytes.

use super::step::Step;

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
    byte & !PAYLOAD_MASK == CONTINUATION_TAG
}

/// Decodes the start of `bytes`, which must not be empty.
///
/// An invalid sequence is Unicode's "maximal subpart": as many bytes as could have begun a
/// character, and at least one. So `E2 82 41` is two invalid bytes and then `A`.
#[inline]
pub(crate) fn step(bytes: &[u8]) -> Step {
    // The narrower ranges rule out overlong forms, surrogates and values past U+10FFFF.
    let (length, second_bytes) = match bytes[0] {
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
    let mut code_point = lead_payload(bytes[0], length);
    for index in 1..length {
        let Some(&byte) = bytes.get(index) else {
            return Step::Incomplete;
        };
        if !is_continuation(byte) || (index == 1 && !second_bytes.contains(&byte)) {
            return Step::Invalid(index);
        }
        code_point = append_payload(code_point, byte);
    }
    Step::character_or_invalid(char::from_u32(code_point), length)
}

/// Returns the bits of the code point in the lead of `length` bytes. They follow `length` ones
/// and a zero.
#[inline]
pub(super) fn lead_payload(lead: u8, length: usize) -> u32 {
    u32::from(lead) & (0b0111_1111 >> length)
}

/// Shifts the bits of a continuation byte into the low end of `code_point`.
#[inline]
pub(super) fn append_payload(code_point: u32, continuation: u8) -> u32 {
    (code_point << PAYLOAD_BITS) | u32::from(continuation & PAYLOAD_MASK)
}

/// Returns the first character of `text`, which must be valid and not empty, and its length.
#[inline]
pub(crate) fn first(text: &[u8]) -> (char, usize) {
    let step = step(text);
    debug_assert!(matches!(step, Step::Character(..)), "the text is valid");
    match step {
        Step::Character(character, length) => (character, length),
        _ => (char::REPLACEMENT_CHARACTER, 1),
    }
}

/// Counts the characters of valid `text`.
pub(crate) fn count_characters(text: &[u8]) -> usize {
    /// A block's count must fit in a byte, which lets the compiler sum in the lanes of a vector.
    const BLOCK: usize = 128;

    let mut count = 0;
    for block in text.chunks(BLOCK) {
        let starts = block.iter().map(|&byte| u8::from(!is_continuation(byte)));
        count += usize::from(starts.sum::<u8>());
    }
    count
}

/// Returns the first offset in valid `text`, from `at` on, that is not inside a character.
pub(crate) fn boundary_from(text: &[u8], at: usize) -> usize {
    let continuations = text[at..].iter().take_while(|&&byte| is_continuation(byte));
    at + continuations.count()
}
