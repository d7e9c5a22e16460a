//! Text that may hold bad bytes, as sorting, matching and M code need it.
//!
//! A *bad byte* is one that could not be decoded. It is kept as a *stand-in*: the surrogate U+DC00
//! plus the byte, written in three bytes by the rules of UTF-8. So the bad byte FF is U+DCFF, or
//! `ED B3 BF`. No character is a surrogate, so the two cannot be confused.
//!
//! A *unit* is a code point or a stand-in.

use super::buffer::Buffer;
use super::code::LONGEST_CHARACTER;
use super::decoder::Decoder;
use super::utf8::{
    CONTINUATION_TAG, PAYLOAD_BITS, PAYLOAD_MASK, append_payload, is_continuation, lead_payload,
};

/// The stand-in for the byte 00.
const FIRST_STAND_IN: u32 = 0xDC00;

// Every surrogate has this first byte and this length.
const SURROGATE_LEAD: u8 = 0xED;
const SURROGATE_LENGTH: usize = 3;

/// Returns the stand-in for `byte`.
pub(crate) fn bad_byte(byte: u8) -> u32 {
    FIRST_STAND_IN + u32::from(byte)
}

/// Returns the byte that `unit` stands for, if it is a stand-in.
pub(crate) fn as_bad_byte(unit: u32) -> Option<u8> {
    u8::try_from(unit.checked_sub(FIRST_STAND_IN)?).ok()
}

/// Returns the first unit of `text`, which must not be empty, and its length. A byte that begins
/// neither a character nor a surrogate reads as its own stand-in, so any bytes can be read.
#[inline]
pub(crate) fn first(text: &[u8]) -> (u32, usize) {
    match *text {
        [ascii @ 0..=0x7F, ..] => (ascii.into(), 1),
        [lead @ 0xC2..=0xDF, second, ..] if is_continuation(second) => assemble(lead, [second]),
        // These begin overlong forms, or values past U+10FFFF.
        [0xE0, 0..=0x9F, ..] | [0xF0, 0..=0x8F, ..] | [0xF4, 0x90..=0xFF, ..] => {
            (bad_byte(text[0]), 1)
        }
        [lead @ 0xE0..=0xEF, second, third, ..]
            if is_continuation(second) && is_continuation(third) =>
        {
            assemble(lead, [second, third])
        }
        [lead @ 0xF0..=0xF4, second, third, fourth, ..]
            if is_continuation(second) && is_continuation(third) && is_continuation(fourth) =>
        {
            assemble(lead, [second, third, fourth])
        }
        _ => (bad_byte(text[0]), 1),
    }
}

/// Returns the unit that a lead and its continuation bytes make, and their length.
#[inline(always)]
fn assemble<const N: usize>(lead: u8, continuations: [u8; N]) -> (u32, usize) {
    let length = 1 + N;
    let mut unit = lead_payload(lead, length);
    for byte in continuations {
        unit = append_payload(unit, byte);
    }
    (unit, length)
}

#[inline]
pub(crate) fn units(mut text: &[u8]) -> impl Iterator<Item = u32> + Clone {
    std::iter::from_fn(move || {
        if text.is_empty() {
            return None;
        }
        let (unit, length) = first(text);
        text = &text[length..];
        Some(unit)
    })
}

/// Returns the length in bytes of the first `count` units, or of all if there are fewer.
pub(crate) fn length_of(text: &[u8], count: usize) -> usize {
    let mut end = 0;
    for _ in 0..count {
        if end >= text.len() {
            break;
        }
        let (_, length) = first(&text[end..]);
        end += length;
    }
    end
}

/// Returns an array that begins with the bytes of `unit`, and how many those are.
#[inline]
pub(crate) fn encode(unit: u32) -> ([u8; LONGEST_CHARACTER], usize) {
    let continuation = |bits: u32| CONTINUATION_TAG | (bits as u8 & PAYLOAD_MASK);
    // These are the bytes of a surrogate. A character overwrites them.
    let mut bytes = [
        SURROGATE_LEAD,
        continuation(unit >> PAYLOAD_BITS),
        continuation(unit),
        0,
    ];
    let length = match char::from_u32(unit) {
        Some(character) => character.encode_utf8(&mut bytes).len(),
        None => SURROGATE_LENGTH,
    };
    (bytes, length)
}

#[inline]
pub(crate) fn push(text: &mut Buffer, unit: u32) {
    let (bytes, length) = encode(unit);
    text.room(bytes.len())[..bytes.len()].copy_from_slice(&bytes);
    text.advance(length);
}

/// Returns `text` for people to read, with each bad byte written as in `\xFF`.
pub(crate) fn show(text: &[u8]) -> String {
    if let Ok(valid) = str::from_utf8(text) {
        return valid.to_owned();
    }
    let mut shown = String::new();
    for unit in units(text) {
        match char::from_u32(unit) {
            Some(character) => shown.push(character),
            // A stand-in's low byte is the byte that it stands for.
            None => shown.push_str(&format!("\\x{:02X}", unit as u8)),
        }
    }
    shown
}

impl Decoder<'_> {
    /// Appends all of `bytes`, with a stand-in for each bad one, and returns whether any were bad.
    pub(crate) fn decode_with_bad_bytes(&mut self, mut bytes: &[u8], text: &mut Buffer) -> bool {
        let mut has_bad_bytes = false;
        loop {
            let read = self.decode(bytes, text);
            bytes = &bytes[read..];
            if bytes.is_empty() {
                return has_bad_bytes;
            }
            let (fault, rest) = bytes.split_at(self.fault_length(bytes));
            for &byte in fault {
                push(text, bad_byte(byte));
            }
            has_bad_bytes = true;
            bytes = rest;
        }
    }
}
