//! ISO-2022-JP, where escape sequences shift between three character sets.
//!
//! Chunks are encoded in parallel to a form that needs no state: ASCII as itself, JIS X 0208 as
//! in EUC-JP, and the two signs of JIS-Roman after a marker. A [`ShiftWriter`] then takes the
//! chunks in order and writes the escape sequences.

use super::EastAsian;
use crate::encoding::{Buffer, Encoded, Step};

const ESCAPE: u8 = 0x1B;
const ROMAN_MARKER: u8 = 0x8E;
const ROMAN_SIGNS: [(u8, char); 2] = [(b'\\', '¥'), (b'~', '‾')];

/// The character set in force. Every other encoding stays in the default one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Shift {
    #[default]
    Ascii,
    Roman,
    Kanji,
    /// A set that ISO-2022-JP does not have, none of whose characters can be read.
    Foreign,
}

impl Shift {
    /// The set that the escape sequence at the start of `bytes` selects, and its length.
    fn designated_by(bytes: &[u8]) -> Option<(Self, usize)> {
        match bytes.strip_prefix(&[ESCAPE])? {
            [b'(', b'B', ..] => Some((Self::Ascii, 3)),
            [b'(', b'J', ..] => Some((Self::Roman, 3)),
            [b'$', b'@' | b'B', ..] => Some((Self::Kanji, 3)),
            [b'(' | b'$', b'0'..=b'~', ..] => Some((Self::Foreign, 3)),
            [b'$', b'(', b'0'..=b'~', ..] => Some((Self::Foreign, 4)),
            _ => None,
        }
    }

    pub(in crate::encoding) fn escape_sequence(self) -> &'static [u8] {
        match self {
            Self::Ascii | Self::Foreign => b"\x1B(B",
            Self::Roman => b"\x1B(J",
            Self::Kanji => b"\x1B$B",
        }
    }

    /// The set in force after `bytes`. An escape is never part of a character, so the last one decides.
    pub(in crate::encoding) fn after(self, bytes: &[u8]) -> Self {
        memchr::memrchr_iter(ESCAPE, bytes)
            .find_map(|at| Self::designated_by(&bytes[at..]))
            .map_or(self, |found| found.0)
    }

    pub(in crate::encoding) fn step(&mut self, euc_jp: &EastAsian, bytes: &[u8]) -> Step {
        match *bytes {
            [ESCAPE, b'(' | b'$'] | [ESCAPE, b'$', b'('] => Step::Incomplete,
            [ESCAPE, b'(' | b'$', ..] => {
                Self::designated_by(bytes).map_or(Step::Invalid(2), |(shift, length)| {
                    *self = shift;
                    if shift == Self::Foreign {
                        Step::Invalid(length)
                    } else {
                        Step::Escape(length)
                    }
                })
            }
            [0x80..=0xFF, ..] => Step::Invalid(1),
            [0x21..=0x7E, ..] if *self == Self::Foreign => Step::Invalid(1),
            [0x21..=0x7E] if *self == Self::Kanji => Step::Incomplete,
            [row @ 0x21..=0x7E, cell @ 0x21..=0x7E, ..] if *self == Self::Kanji => {
                euc_jp.step(&[row | 0x80, cell | 0x80])
            }
            [0x21..=0x7E, ..] if *self == Self::Kanji => Step::Invalid(1),
            _ => {
                let sign = ROMAN_SIGNS
                    .iter()
                    .find(|sign| sign.0 == bytes[0] && *self == Self::Roman);
                Step::Character(sign.map_or(bytes[0].into(), |sign| sign.1), 1)
            }
        }
    }

    /// `character` in the form that needs no state.
    pub(in crate::encoding) fn encode(euc_jp: &EastAsian, character: char) -> Option<Encoded> {
        match ROMAN_SIGNS.iter().find(|sign| sign.1 == character) {
            Some(&(byte, _)) => Some(Encoded::new(&[ROMAN_MARKER, byte])),
            None => euc_jp
                .encode(character)
                .filter(|code| matches!(**code, [0..=0x7F] | [0xA1..=0xFE, _])),
        }
    }
}

/// Turns the form that needs no state into ISO-2022-JP.
#[derive(Default)]
pub(crate) struct ShiftWriter {
    shift: Shift,
    output: Buffer,
}

impl ShiftWriter {
    fn select(&mut self, shift: Shift) {
        if std::mem::replace(&mut self.shift, shift) != shift {
            self.output.push(shift.escape_sequence());
        }
    }

    pub(crate) fn convert(&mut self, mut stateless: &[u8]) -> &[u8] {
        self.output.clear();
        while let Some(&first) = stateless.first() {
            let read = match *stateless {
                [ROMAN_MARKER, sign, ..] => {
                    self.select(Shift::Roman);
                    self.output.push(&[sign]);
                    2
                }
                [row @ 0x80..=0xFF, cell, ..] => {
                    self.select(Shift::Kanji);
                    self.output.push(&[row & 0x7F, cell & 0x7F]);
                    2
                }
                _ => {
                    // As in glibc, JIS-Roman lasts for as long as it has the visible characters.
                    if self.shift != Shift::Roman || matches!(first, 0..=b' ' | b'\\' | b'~') {
                        self.select(Shift::Ascii);
                    }
                    let run = if self.shift == Shift::Ascii {
                        encoding_rs::Encoding::ascii_valid_up_to(stateless)
                    } else {
                        1
                    };
                    self.output.push(&stateless[..run]);
                    run.max(1)
                }
            };
            stateless = &stateless[read..];
        }
        &self.output
    }

    /// What returns the output to ASCII, as every ISO-2022-JP text must end.
    pub(crate) fn finish(&mut self) -> &[u8] {
        self.output.clear();
        self.select(Shift::Ascii);
        &self.output
    }
}
