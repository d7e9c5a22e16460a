//! The kinds of encoding that differ in how they write blanks and line ends.

use super::ranking::{self, Reading};
use crate::encoding::{Bom, Encoding, Shift, utf8};

/// How much of the input the families are compared on.
const OPENING: usize = 1024;

pub(super) enum Family {
    /// UTF-8 and the legacy encodings that extend ASCII.
    Ascii,
    Ebcdic,
    /// UTF-16 or UTF-32.
    Wide(Encoding),
}

/// The part of `head` that the families are compared on. Padding says little, so it is thinned out.
pub(super) fn opening(head: &[u8]) -> Vec<u8> {
    let mut units: Vec<&[u8]> = head.chunks(4).collect();
    units.dedup_by(|unit, before| {
        unit == before && unit.iter().all(|byte| matches!(byte, 0 | b' ' | 0x40))
    });
    units.into_iter().flatten().copied().take(OPENING).collect()
}

/// Whether `byte` is a control code that text seldom holds.
pub(super) fn is_stray_control(byte: u8) -> bool {
    byte < 0x20 && !matches!(byte, b'\t' | b'\n' | 0x0C | b'\r' | 0x1A | 0x1B)
}

impl Family {
    pub(super) fn of(head: &[u8]) -> Self {
        if Bom::of(head).is_some() {
            return Self::of_encoding(Encoding::of_input(None, head).0);
        }
        let opening = opening(head);
        let is_utf8 = str::from_utf8(&opening)
            .err()
            .is_none_or(|error| error.error_len().is_none());
        // Greek capitals in EBCDIC are all ASCII bytes, but its blanks and line ends give them away.
        let has_ebcdic_layout = opening.len() > 64
            && [0x40, 0x25].iter().all(|byte| opening.contains(byte))
            && !opening.iter().any(u8::is_ascii_whitespace);
        if is_utf8 && !has_ebcdic_layout && !opening.iter().copied().any(is_stray_control) {
            return Self::Ascii;
        }
        let is_possible = |reading: &Reading| match Self::of_encoding(reading.encoding.clone()) {
            Self::Ascii => true,
            Self::Ebcdic => opening.iter().any(|&byte| byte > Self::Ebcdic.blank()),
            // Any bytes at all can be read as rare ideographs.
            Self::Wide(_) => reading.makes_sense(opening.len()),
        };
        let best = ranking::rank(&opening, |_| true)
            .into_iter()
            .find(is_possible);
        best.map_or(Self::Ascii, |best| Self::of_encoding(best.encoding))
    }

    fn of_encoding(encoding: Encoding) -> Self {
        match encoding.unit_size() {
            1 if encoding.is_ebcdic() => Self::Ebcdic,
            1 => Self::Ascii,
            _ => Self::Wide(encoding),
        }
    }

    pub(super) fn blank(&self) -> u8 {
        if matches!(self, Self::Ebcdic) {
            0x40
        } else {
            b' '
        }
    }

    /// The bytes that end a line, once UTF-16 and UTF-32 are decoded.
    pub(super) fn line_end_bytes(&self) -> [u8; 3] {
        if matches!(self, Self::Ebcdic) {
            [0x25, 0x15, b'\r']
        } else {
            [b'\n', b'\n', b'\r']
        }
    }

    /// Whether `byte` is a blank or a sign that is never part of a longer character.
    pub(super) fn is_gap(&self, byte: u8) -> bool {
        if matches!(self, Self::Ebcdic) {
            byte <= 0x40
        } else {
            byte < b'0'
        }
    }

    /// Where to end a full `block`: after a line or a word in its second half, if there is one.
    pub(super) fn safe_length(&self, block: &[u8]) -> usize {
        let half = block.len() / 2;
        let (tail, [one, two, three]) = (&block[half..], self.line_end_bytes());
        half + match self {
            Self::Wide(encoding) => encoding.safe_length(Shift::default(), tail),
            _ => memchr::memrchr3(one, two, three, tail)
                .or_else(|| {
                    tail.iter()
                        .rposition(|&byte| self.is_gap(byte) && byte != 0x1B && byte != b'$')
                })
                .map(|at| at + 1)
                .or_else(|| tail.iter().rposition(|&byte| !utf8::is_continuation(byte)))
                .unwrap_or(tail.len()),
        }
    }
}
