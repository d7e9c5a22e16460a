//! ISO-2022-JP, in which escape sequences shift between three character sets.
//!
//! What a byte means depends on the last escape sequence, however far back that is. A line end
//! does not reset it. Chunks are nevertheless converted in parallel:
//!
//! - To decode a chunk, one needs only the [`Shift`] at its start. [`Shift::after`] finds that by
//!   searching the chunk before it backwards, without decoding.
//! - Chunks are encoded to a *stateless form*, which has no escape sequences. One [`ShiftWriter`]
//!   then takes the chunks in order, and adds them.
//!
//! ```text
//! text          a    あ                  ¥               the end
//! stateless     61   A4 A2               8E 5C
//! ISO-2022-JP   61   ESC $ B   24 22     ESC ( J   5C    ESC ( B
//! ```

use super::codec::EastAsian;
use crate::encoding::buffer::Buffer;
use crate::encoding::code::Encoded;
use crate::encoding::step::Step;

const ESCAPE: u8 = 0x1B;

// A shift changes the meaning of the bytes in this range only. The space and the control codes
// are the same in every set, so line ends can be found without knowing the shift.
const FIRST_GRAPHIC: u8 = 0x21;
const LAST_GRAPHIC: u8 = 0x7E;

/// EUC-JP and the stateless form write JIS X 0208 with this bit set in both bytes.
const HIGH_BIT: u8 = 0x80;

/// The two bytes in which JIS-Roman differs from ASCII, each with its character in JIS-Roman.
const ROMAN_SIGNS: [(u8, char); 2] = [(b'\\', '¥'), (b'~', '‾')];

/// In the stateless form, this comes before the byte of one of the [`ROMAN_SIGNS`]. It is free
/// because EUC-JP uses it for half-width katakana, which ISO-2022-JP lacks.
const ROMAN_MARKER: u8 = 0x8E;

/// The character set in force. Every other encoding stays in the default one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Shift {
    #[default]
    Ascii,
    /// JIS-Roman, which is ASCII with `¥` and `‾` in place of `\` and `~`.
    Roman,
    /// JIS X 0208, whose characters have two bytes: a row and a cell.
    Kanji,
    /// A set that ISO-2022-JP does not have. Its graphic bytes are all invalid, so that they are
    /// not misread as characters of the set before it.
    Foreign,
}

impl Shift {
    /// Returns the set that an escape sequence at the start of `bytes` selects, and its length.
    fn selected_by(bytes: &[u8]) -> Option<(Self, usize)> {
        match bytes.strip_prefix(&[ESCAPE])? {
            [b'(', b'B', ..] => Some((Self::Ascii, 3)),
            [b'(', b'J', ..] => Some((Self::Roman, 3)),
            // These are the editions of 1978 and 1983, which are read alike.
            [b'$', b'@' | b'B', ..] => Some((Self::Kanji, 3)),
            [b'(' | b'$', b'0'..=b'~', ..] => Some((Self::Foreign, 3)),
            [b'$', b'(', b'0'..=b'~', ..] => Some((Self::Foreign, 4)),
            _ => None,
        }
    }

    /// Returns the bytes that select this set. A foreign set is not remembered, so it gets ASCII's.
    pub(in crate::encoding) fn escape_sequence(self) -> &'static [u8] {
        match self {
            Self::Ascii | Self::Foreign => b"\x1B(B",
            Self::Roman => b"\x1B(J",
            Self::Kanji => b"\x1B$B",
        }
    }

    /// Returns the set in force after `bytes`, at whose start this one was in force.
    pub(in crate::encoding) fn after(self, bytes: &[u8]) -> Self {
        // An escape is never part of a character, so the last whole sequence decides.
        for at in memchr::memrchr_iter(ESCAPE, bytes) {
            if let Some((shift, _)) = Self::selected_by(&bytes[at..]) {
                return shift;
            }
        }
        self
    }

    /// Decodes the start of `bytes`, which must not be empty, and follows an escape sequence.
    pub(in crate::encoding) fn step(&mut self, euc_jp: &EastAsian, bytes: &[u8]) -> Step {
        match *bytes {
            [ESCAPE, b'(' | b'$'] | [ESCAPE, b'$', b'('] => Step::Incomplete,
            [ESCAPE, b'(' | b'$', ..] => self.follow_escape(bytes),
            [HIGH_BIT..=u8::MAX, ..] => Step::Invalid(1),
            [byte @ FIRST_GRAPHIC..=LAST_GRAPHIC, ..] => match self {
                Self::Ascii => Step::Character(byte.into(), 1),
                Self::Roman => Step::Character(roman_character(byte), 1),
                Self::Kanji => kanji_step(euc_jp, bytes),
                Self::Foreign => Step::Invalid(1),
            },
            // This is a space or a control code, or an escape that selects no set.
            _ => Step::Character(bytes[0].into(), 1),
        }
    }

    fn follow_escape(&mut self, bytes: &[u8]) -> Step {
        let Some((shift, length)) = Self::selected_by(bytes) else {
            // The escape and the `(` or `$` are invalid, and the byte after them is read afresh.
            return Step::Invalid(2);
        };
        *self = shift;
        if shift == Self::Foreign {
            Step::Invalid(length)
        } else {
            Step::Escape(length)
        }
    }
}

fn roman_character(byte: u8) -> char {
    for (sign_byte, sign) in ROMAN_SIGNS {
        if byte == sign_byte {
            return sign;
        }
    }
    byte.into()
}

/// Decodes a character of JIS X 0208. The first of `bytes` must be graphic.
fn kanji_step(euc_jp: &EastAsian, bytes: &[u8]) -> Step {
    match *bytes {
        [_] => Step::Incomplete,
        [row, cell @ FIRST_GRAPHIC..=LAST_GRAPHIC, ..] => {
            euc_jp.step(&[row | HIGH_BIT, cell | HIGH_BIT])
        }
        _ => Step::Invalid(1),
    }
}

/// Returns `character` in the stateless form, or `None` if ISO-2022-JP lacks it.
pub(in crate::encoding) fn encode_stateless(
    euc_jp: &EastAsian,
    character: char,
) -> Option<Encoded> {
    for (sign_byte, sign) in ROMAN_SIGNS {
        if character == sign {
            return Some(Encoded::new(&[ROMAN_MARKER, sign_byte]));
        }
    }
    let encoded = euc_jp.encode(character)?;
    match *encoded {
        [0..=0x7F] | [0xA1..=0xFE, _] => Some(encoded),
        // The rest of EUC-JP is half-width katakana, JIS X 0212 and the C1 control codes.
        _ => None,
    }
}

/// Turns the stateless form into ISO-2022-JP. It must be given all of one output's chunks, in
/// order, and each must hold whole characters.
#[derive(Default)]
pub(crate) struct ShiftWriter {
    /// The set in force at the end of all that has been returned.
    shift: Shift,
    output: Buffer,
}

impl ShiftWriter {
    /// Returns the next chunk of output.
    pub(crate) fn convert(&mut self, mut stateless: &[u8]) -> &[u8] {
        self.output.clear();
        while !stateless.is_empty() {
            let read = match *stateless {
                [ROMAN_MARKER, sign_byte, ..] => {
                    self.select(Shift::Roman);
                    self.output.push(&[sign_byte]);
                    2
                }
                [row @ HIGH_BIT..=u8::MAX, cell, ..] => {
                    self.select(Shift::Kanji);
                    self.output.push(&[row & !HIGH_BIT, cell & !HIGH_BIT]);
                    2
                }
                _ => self.push_ascii(stateless),
            };
            stateless = &stateless[read..];
        }
        &self.output
    }

    /// Writes some of the ASCII that `stateless` begins with, and returns how much it read.
    fn push_ascii(&mut self, stateless: &[u8]) -> usize {
        // As in glibc, JIS-Roman lasts for as long as it has the visible characters.
        let needs_ascii = matches!(stateless[0], 0..=b' ' | b'\\' | b'~');
        if self.shift == Shift::Roman && !needs_ascii {
            self.output.push(&stateless[..1]);
            return 1;
        }
        self.select(Shift::Ascii);
        let length = encoding_rs::Encoding::ascii_valid_up_to(stateless);
        self.output.push(&stateless[..length]);
        // Half a character at the end is skipped, so that the caller's loop always ends.
        length.max(1)
    }

    /// Returns the bytes that bring the output back to ASCII, in which ISO-2022-JP must end.
    pub(crate) fn finish(&mut self) -> &[u8] {
        self.output.clear();
        self.select(Shift::Ascii);
        &self.output
    }

    fn select(&mut self, shift: Shift) {
        if self.shift != shift {
            self.shift = shift;
            self.output.push(shift.escape_sequence());
        }
    }
}
