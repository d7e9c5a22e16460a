//! Tells binary data from text by its control codes.

use super::decode::decode_lossily;
use crate::encoding::{Encoding, sniff};

/// Text may have this many stray control codes, however short it is.
const FREE_CONTROLS: usize = 2;

/// Beyond those, text has at most one stray control code in so many characters, not counting
/// separators.
const CHARACTERS_PER_CONTROL: usize = 25;

/// Whether `byte` is a control code that text seldom holds: any but a tab, a line end, a form feed,
/// Ctrl-Z and an escape.
pub(super) fn is_stray_control(byte: u8) -> bool {
    byte < b' ' && !matches!(byte, b'\t' | b'\n' | 0x0C | b'\r' | 0x1A | 0x1B)
}

/// Whether `code` is one that data files pad or separate their fields with, or overstrike with:
/// NUL, SOH, backspace and ASCII's four separators.
fn is_separator(code: u8) -> bool {
    matches!(code, 0x00 | 0x01 | 0x08 | 0x1C..=0x1F)
}

/// Whether `head` has too many control codes for text in `encoding`.
pub(super) fn is_binary(encoding: &Encoding, head: &[u8]) -> bool {
    has_too_many_controls(&decode_start(encoding, head))
}

/// A stricter test than [`is_binary`], for a file that is about to be replaced. Text may have NULs
/// as padding, or other control codes as separators, but hardly both.
pub(crate) fn may_be_binary(encoding: &Encoding, head: &[u8]) -> bool {
    let text = decode_start(encoding, head);
    let other_controls = stray_controls(&text).filter(|&code| code != 0).count();
    has_too_many_controls(&text) || text.contains('\0') && other_controls >= 2
}

fn decode_start(encoding: &Encoding, head: &[u8]) -> String {
    decode_lossily(encoding, &head[..head.len().min(sniff::SAMPLE)])
}

fn stray_controls(text: &str) -> impl Iterator<Item = u8> {
    text.bytes().filter(|&byte| is_stray_control(byte))
}

/// Separators may be up to half of a text. Other control codes are damage, and must be rare.
fn has_too_many_controls(text: &str) -> bool {
    let controls = stray_controls(text).count();
    if controls <= FREE_CONTROLS {
        return false;
    }
    let non_separators = stray_controls(text).filter(|&code| !is_separator(code));
    let length = text.chars().count();
    2 * controls > length || CHARACTERS_PER_CONTROL * non_separators.count() > length
}
