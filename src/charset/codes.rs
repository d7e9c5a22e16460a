//! A profile's code table: which characters it has, and the *code* that M code sees for each.
//!
//! Text is held as *units*, which are code points or stand-ins for bad bytes. The table is not
//! stored, but follows from an encoding and a [`Numbering`].

use std::sync::{Arc, OnceLock};

use super::ranges::Ranges;
use super::row_and_cell;
use crate::encoding::{Encoded, Encoding, code_of, text};

const SURROGATES: (u32, u32) = (0xD800, 0xDFFF);

/// The least codes that do not fit one byte, and two.
const ONE_BYTE_LIMIT: u32 = 0x100;
const TWO_BYTE_LIMIT: u32 = 0x1_0000;

/// How a character's code is found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Numbering {
    /// The code is the code point.
    Unicode,
    /// As `Unicode`, but a character past U+FFFF is two codes, which are its surrogates.
    Utf16,
    /// The code is the character's one or two bytes in the encoding, as a big-endian number.
    Bytes,
    /// As `Bytes`, but a double-byte character has the 7-bit bytes of its row and cell.
    RowAndCell,
}

/// The code table of a character set.
#[derive(Clone)]
pub(crate) struct CodeTable {
    pub(crate) encoding: Encoding,
    pub(crate) numbering: Numbering,
    /// Every character that has a code. This is listed on first use, and never for Unicode.
    members: Arc<OnceLock<Vec<CodedCharacter>>>,
}

/// A character that has a code.
///
/// An encoding may write several characters as one code, as Shift_JIS does `\` and `¥`. Those are
/// *synonyms*, and each belongs to whatever classes the code's own character does.
struct CodedCharacter {
    unit: u32,
    /// The character that the code decodes to. It differs from `unit` only for a synonym.
    decoded: u32,
}

impl Default for CodeTable {
    fn default() -> Self {
        Self::new(Encoding::utf8(), None)
    }
}

impl CodeTable {
    /// Without a `numbering`, the table has the one that is natural for the encoding.
    pub(crate) fn new(encoding: Encoding, numbering: Option<Numbering>) -> Self {
        let natural = if encoding.unit_size() == 2 {
            Numbering::Utf16
        } else if encoding.is_unicode() {
            Numbering::Unicode
        } else {
            Numbering::Bytes
        };
        Self {
            encoding,
            numbering: numbering.unwrap_or(natural),
            members: Arc::default(),
        }
    }

    /// Whether the set has all of Unicode, numbered by code point or as in UTF-16.
    pub(crate) fn is_unicode(&self) -> bool {
        matches!(self.numbering, Numbering::Unicode | Numbering::Utf16)
    }

    /// Whether every code fits a byte. In such a *narrow* set, a byte that has no character is a
    /// code all the same, and stands in text as a bad byte.
    pub(crate) fn is_narrow(&self) -> bool {
        !self.is_unicode() && self.encoding.byte_characters().is_some()
    }

    /// Whether the set is narrow and has nothing beyond ASCII.
    pub(crate) fn is_ascii(&self) -> bool {
        self.is_narrow() && self.byte_characters().all(|character| character.is_ascii())
    }

    /// Returns the characters of a single-byte encoding, and none for any other encoding.
    fn byte_characters(&self) -> impl Iterator<Item = char> {
        let table: &[Option<char>] = match self.encoding.byte_characters() {
            Some(table) => table,
            None => &[],
        };
        table.iter().flatten().copied()
    }

    /// Whether the encoding is Shift_JIS or a variant, which is told by its ideographic space.
    fn is_shift_jis(&self) -> bool {
        self.encoding
            .encode_character('\u{3000}')
            .is_some_and(|space| *space == [0x81, 0x40])
    }

    /// Whether `unit` is a character of this set. A bad byte never is, even if it has a code.
    pub(crate) fn has(&self, unit: u32) -> bool {
        char::from_u32(unit).is_some() && self.code(unit).is_some()
    }

    /// Returns the code of `unit`, if it has one. Under [`Numbering::Utf16`], a result past FFFF
    /// stands for two surrogates.
    pub(crate) fn code(&self, unit: u32) -> Option<u32> {
        let Some(character) = char::from_u32(unit) else {
            return self.code_of_bad_byte(text::as_bad_byte(unit)?);
        };
        if self.is_unicode() {
            return Some(unit);
        }
        match *self.encoding.encode_character(character)? {
            [byte] => Some(byte.into()),
            [lead, trail] => self.code_of_two_bytes([lead, trail]),
            _ => None,
        }
    }

    fn code_of_bad_byte(&self, byte: u8) -> Option<u32> {
        if self.is_narrow() && self.encoding.decode_character(&[byte]).is_none() {
            Some(byte.into())
        } else {
            None
        }
    }

    fn code_of_two_bytes(&self, bytes: [u8; 2]) -> Option<u32> {
        if self.numbering == Numbering::RowAndCell {
            if self.is_shift_jis() {
                return Some(code_of(&row_and_cell::from_shift_jis(bytes)));
            }
            if let Some(place) = row_and_cell::from_euc(bytes) {
                return Some(code_of(&place));
            }
        }
        // A single-byte encoding may write a character as a letter and an accent. That is two
        // codes.
        if self.is_narrow() {
            return None;
        }
        Some(code_of(&bytes))
    }

    /// Returns the character that has `code`, if any has.
    pub(crate) fn character(&self, code: u32) -> Option<char> {
        if self.is_unicode() {
            return char::from_u32(code);
        }
        let two_bytes = u16::try_from(code).ok()?.to_be_bytes();
        if self.numbering == Numbering::Bytes || code < ONE_BYTE_LIMIT {
            return self.decode(code);
        }

        let encoded = if self.is_shift_jis() {
            row_and_cell::to_shift_jis(two_bytes)
        } else {
            row_and_cell::to_euc(two_bytes)
        };
        // A character outside the grid has its own bytes for its code.
        let character = self.decode(code_of(&encoded.unwrap_or(two_bytes)))?;

        // The bytes of a character inside the grid decode too, but they are not its code.
        if self.code(character.into()) != Some(code) {
            return None;
        }
        Some(character)
    }

    /// Decodes the one or two bytes that are held in `bytes` as a big-endian number.
    fn decode(&self, bytes: u32) -> Option<char> {
        self.encoding.decode_character(&Encoded::from_code(bytes))
    }

    /// Returns what stands in text for `code`: its character, or a bad byte if a narrow set has
    /// none.
    pub(crate) fn unit(&self, code: u32) -> Option<u32> {
        if let Some(character) = self.character(code) {
            return Some(character.into());
        }
        if !self.is_narrow() {
            return None;
        }
        u8::try_from(code).ok().map(text::bad_byte)
    }

    /// Returns one more than the highest code that there can be.
    pub(crate) fn limit(&self) -> u32 {
        if self.numbering == Numbering::Unicode {
            u32::from(char::MAX) + 1
        } else if self.is_narrow() {
            ONE_BYTE_LIMIT
        } else {
            TWO_BYTE_LIMIT
        }
    }

    fn members(&self) -> &[CodedCharacter] {
        self.members.get_or_init(|| {
            // An encoding cannot list what it encodes, so the whole Basic Multilingual Plane is
            // tried. Beyond that, only the characters in a single-byte table are.
            let basic_plane = 0..=0xFFFF;
            let beyond = self
                .byte_characters()
                .map(u32::from)
                .filter(|unit| unit > basic_plane.end());
            let candidates = basic_plane.clone().chain(beyond);
            candidates.filter_map(|unit| self.member(unit)).collect()
        })
    }

    fn member(&self, unit: u32) -> Option<CodedCharacter> {
        let code = self.code(unit)?;
        let decoded = self.character(code)?.into();
        Some(CodedCharacter { unit, decoded })
    }

    /// Returns the characters of this set whose codes decode to something in `listed`.
    pub(crate) fn restrict(&self, listed: &Ranges) -> Ranges {
        if self.is_unicode() {
            return listed.without(&Ranges::from_iter([SURROGATES]));
        }
        self.members()
            .iter()
            .filter(|member| listed.has(member.decoded))
            .map(|member| member.unit)
            .collect()
    }

    /// Adds to `units` every character that has the same code as one of them.
    pub(crate) fn with_synonyms(&self, units: Ranges) -> Ranges {
        if self.is_unicode() {
            return units;
        }
        let decoded: Ranges = units
            .units()
            .filter_map(|unit| self.unit(self.code(unit)?))
            .collect();
        units.union(&self.restrict(&decoded))
    }

    /// Whether ordering by code, with what the set lacks last, is the same as ordering by code
    /// point. That holds for Unicode, and for a set such as ASCII or Latin-1 that is the start of
    /// it.
    pub(crate) fn follows_unicode(&self) -> bool {
        if self.is_unicode() {
            return self.numbering == Numbering::Unicode;
        }
        let Some(table) = self.encoding.byte_characters() else {
            return false;
        };
        let as_in_unicode = (0..=u8::MAX)
            .take_while(|&byte| table[usize::from(byte)] == Some(byte.into()))
            .count();
        table[as_in_unicode..].iter().all(Option::is_none)
    }
}
