//! The three families of encodings, which differ in how they write blanks and line ends.
//!
//! The family must be known before an input can be cut into lines and words, so it is told from the
//! first block alone.

use super::binary::is_stray_control;
use super::ranking::{self, Reading};
use crate::encoding::{Bom, Encoding, Shift, sniff, utf8};

/// How many bytes the families are compared on. They may be read in every candidate, so they are
/// few.
const OPENING_LENGTH: usize = 1024;

/// Padding is dropped in pieces of this size, which keeps UTF-16 and UTF-32 aligned.
const LARGEST_UNIT_SIZE: usize = 4;

/// Bytes with `@` and `%` and no blank look like EBCDIC, whose blank and line feed those are. But
/// so may a short line of ASCII, such as an address, so the test needs more bytes than this.
const LONGEST_ASCII_WITHOUT_BLANKS: usize = 64;

pub(super) const EBCDIC_BLANK: u8 = 0x40;
const EBCDIC_LINE_FEED: u8 = 0x25;
pub(super) const EBCDIC_NEL: u8 = 0x15;

pub(super) const ESCAPE: u8 = 0x1B;

pub(super) enum Family {
    /// UTF-8 and the legacy encodings that extend ASCII.
    Ascii,
    Ebcdic,
    /// UTF-16 or UTF-32, in one byte order.
    Wide(Encoding),
}

/// The part of `head` that the families are compared on. Padding says little, so it is thinned out.
pub(super) fn opening(head: &[u8]) -> Vec<u8> {
    let is_padding = |unit: &[u8]| {
        unit.iter()
            .all(|&byte| matches!(byte, 0 | b' ' | EBCDIC_BLANK))
    };
    let mut units: Vec<&[u8]> = head.chunks(LARGEST_UNIT_SIZE).collect();
    units.dedup_by(|unit, before| unit == before && is_padding(unit));
    let bytes = units.into_iter().flatten().copied();
    bytes.take(OPENING_LENGTH).collect()
}

/// Whether `opening` is so plainly ASCII or UTF-8 that no ranking is needed.
fn is_plainly_ascii_family(opening: &[u8]) -> bool {
    // Greek capitals in EBCDIC are all ASCII bytes, but its blanks and line ends give them away.
    let has_ebcdic_layout = opening.len() > LONGEST_ASCII_WITHOUT_BLANKS
        && opening.contains(&EBCDIC_BLANK)
        && opening.contains(&EBCDIC_LINE_FEED)
        && !opening.iter().any(u8::is_ascii_whitespace);
    // UTF-16 and UTF-32 can be valid UTF-8 too, but then they have zeros or other control codes.
    let has_stray_controls = opening.iter().copied().any(is_stray_control);
    let is_utf8 = sniff::whole_utf8(opening).is_some();
    is_utf8 && !has_ebcdic_layout && !has_stray_controls
}

impl Family {
    /// The family of the input that begins with `head`.
    pub(super) fn of(head: &[u8]) -> Self {
        if Bom::of(head).is_some() {
            let (encoding, _) = Encoding::of_input(None, head);
            return Self::of_encoding(encoding);
        }
        let opening = opening(head);
        if is_plainly_ascii_family(&opening) {
            return Self::Ascii;
        }
        let is_possible = |reading: &Reading| match Self::of_encoding(reading.encoding.clone()) {
            Self::Ascii => true,
            // Every letter, digit and sign of EBCDIC comes after its blank.
            Self::Ebcdic => opening.iter().any(|&byte| byte > EBCDIC_BLANK),
            // Any bytes at all can be read as rare ideographs.
            Self::Wide(_) => reading.is_plausible(opening.len()),
        };
        let every_candidate = |_: &_| true;
        let readings = ranking::rank(&opening, every_candidate);
        match readings.into_iter().find(is_possible) {
            Some(best) => Self::of_encoding(best.encoding),
            None => Self::Ascii,
        }
    }

    fn of_encoding(encoding: Encoding) -> Self {
        match encoding.unit_size() {
            1 if encoding.is_ebcdic() => Self::Ebcdic,
            1 => Self::Ascii,
            _ => Self::Wide(encoding),
        }
    }

    pub(super) fn is_ebcdic(&self) -> bool {
        matches!(self, Self::Ebcdic)
    }

    pub(super) fn blank(&self) -> u8 {
        if self.is_ebcdic() { EBCDIC_BLANK } else { b' ' }
    }

    /// The byte of a line feed, once UTF-16 and UTF-32 are decoded. CR is the same in every family.
    pub(super) fn line_feed(&self) -> u8 {
        if self.is_ebcdic() {
            EBCDIC_LINE_FEED
        } else {
            b'\n'
        }
    }

    /// The bytes that end a line. ASCII has only two, so one of them is given twice.
    pub(super) fn line_end_bytes(&self) -> [u8; 3] {
        if self.is_ebcdic() {
            [EBCDIC_LINE_FEED, EBCDIC_NEL, b'\r']
        } else {
            [b'\n', b'\n', b'\r']
        }
    }

    /// Whether `byte` is a blank, a control code or a sign that is never part of a longer
    /// character. In ASCII that stops short of the digits, which GB18030 uses in its four-byte
    /// codes.
    pub(super) fn is_word_break(&self, byte: u8) -> bool {
        if self.is_ebcdic() {
            byte <= EBCDIC_BLANK
        } else {
            byte < b'0'
        }
    }

    /// Where to cut a full `block` so that no character is split. The cut is in its second half, so
    /// that every block makes progress.
    pub(super) fn safe_length(&self, block: &[u8]) -> usize {
        let half = block.len() / 2;
        debug_assert!(
            half.is_multiple_of(LARGEST_UNIT_SIZE),
            "UTF-16 must stay aligned"
        );
        let second_half = &block[half..];
        match self {
            Self::Wide(encoding) => half + encoding.safe_length(Shift::default(), second_half),
            Self::Ascii | Self::Ebcdic => half + self.last_safe_cut(second_half),
        }
    }

    /// The place after the last line of `bytes`, or else after their last word, or else before
    /// their last character of UTF-8.
    fn last_safe_cut(&self, bytes: &[u8]) -> usize {
        let [first, second, third] = self.line_end_bytes();
        if let Some(line_end) = memchr::memrchr3(first, second, third, bytes) {
            return line_end + 1;
        }
        // ISO 2022's escape sequences begin with `ESC $`, and the detector must see them whole.
        let ends_word = |&byte: &u8| self.is_word_break(byte) && byte != ESCAPE && byte != b'$';
        if let Some(word_break) = bytes.iter().rposition(ends_word) {
            return word_break + 1;
        }
        let last_start = bytes.iter().rposition(|&byte| !utf8::is_continuation(byte));
        last_start.unwrap_or(bytes.len())
    }
}
