//! The low bytes that give a sort key its structure, and the functions that add them.
//!
//! | Byte | Meaning |
//! |---|---|
//! | 00 | Ends a sealed key |
//! | 01 | In a sealed key, begins the escape for 00 or 01 |
//! | 02 | Begins the key of a number |
//! | 03 | Begins a string's key that would otherwise be too low. It also ends a level |
//!
//! Each function works on the last key in a buffer, which runs from `start` to the buffer's end.

use crate::encoding::Buffer;

const KEY_END: u8 = 0;
const ESCAPE: u8 = 1;
pub(super) const NUMBER_MARK: u8 = 2;
pub(super) const STRING_MARK: u8 = 3;

/// This is below the first byte of every weight, so a level comes before any that it is a prefix
/// of.
pub(super) const LEVEL_END: u8 = 3;

/// Makes a string's key follow those of the empty string and of every number.
///
/// The order among strings is kept. The keys that get the mark were below all the others, and still
/// are, because a key that itself begins with the mark's byte gets one too.
#[inline]
pub(crate) fn mark_string(key: &mut Buffer, start: usize) {
    if key.get(start).is_none_or(|&first| first <= STRING_MARK) {
        key.push_byte(STRING_MARK);
        key[start..].rotate_right(1);
    }
}

/// Ends a key, so that another may follow it without changing the order, and reverses its order if
/// it `is_reversed`.
///
/// The end is 00, so within the key 00 becomes `01 01` and 01 becomes `01 02`. No sealed key is
/// then a prefix of another, which is also why inverting every bit reverses the order exactly.
#[inline]
pub(crate) fn seal(key: &mut Buffer, start: usize, is_reversed: bool) {
    // Unlike `any`, a fold has no early exit, so the compiler can test many bytes at once.
    let needs_escapes = key[start..]
        .iter()
        .fold(false, |found, &byte| found | (byte <= ESCAPE));
    if needs_escapes {
        escape(key, start);
    }
    key.push_byte(KEY_END);
    if is_reversed {
        for byte in &mut key[start..] {
            *byte = !*byte;
        }
    }
}

fn escape(key: &mut Buffer, start: usize) {
    let unescaped = key[start..].to_vec();
    key.truncate(start);
    for byte in unescaped {
        if byte <= ESCAPE {
            key.push(&[ESCAPE, byte + 1]);
        } else {
            key.push_byte(byte);
        }
    }
}
