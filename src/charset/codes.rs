//! The code table: which characters a set has, and the number that M code sees for each.

use std::sync::{Arc, OnceLock};

use super::Ranges;
use crate::encoding::{Encoded, Encoding, code_of, text};

const SURROGATES: (u32, u32) = (0xD800, 0xDFFF);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Numbering {
    /// Code points.
    Unicode,
    /// Code points, but two surrogates for each past U+FFFF.
    Utf16,
    /// A character's one or two bytes in the encoding, as one number.
    Bytes,
    /// As `Bytes`, but a double-byte character has the 7-bit bytes of its row and cell.
    RowAndCell,
}

#[derive(Clone)]
pub(crate) struct Codes {
    pub(crate) encoding: Encoding,
    pub(crate) numbering: Numbering,
    /// Every character that has a code, with the one that its code stands for.
    members: Arc<OnceLock<Vec<(u32, u32)>>>,
}

impl Default for Codes {
    fn default() -> Self {
        Self::new(Encoding::utf8(), None)
    }
}

impl Codes {
    pub(crate) fn new(encoding: Encoding, numbering: Option<Numbering>) -> Self {
        let natural = match encoding.unit_size() {
            2 => Numbering::Utf16,
            _ if encoding.is_unicode() => Numbering::Unicode,
            _ => Numbering::Bytes,
        };
        Self {
            encoding,
            numbering: numbering.unwrap_or(natural),
            members: Arc::default(),
        }
    }

    pub(crate) fn is_unicode(&self) -> bool {
        matches!(self.numbering, Numbering::Unicode | Numbering::Utf16)
    }

    /// Whether every code fits a byte. Such a set also holds its unassigned codes, as bad bytes.
    pub(crate) fn is_narrow(&self) -> bool {
        !self.is_unicode() && self.encoding.byte_characters().is_some()
    }

    /// Shift_JIS folds two rows into each lead byte, where the EUC encodings only set the top bits.
    fn is_shifted(&self) -> bool {
        self.encoding
            .encode_character('\u{3000}')
            .is_some_and(|space| *space == [0x81, 0x40])
    }

    pub(crate) fn has(&self, unit: u32) -> bool {
        char::from_u32(unit).is_some() && self.code(unit).is_some()
    }

    /// For UTF-16, a code past FFFF stands for its two surrogates.
    pub(crate) fn code(&self, unit: u32) -> Option<u32> {
        let Some(character) = char::from_u32(unit) else {
            let is_unassigned =
                |&byte: &u8| self.is_narrow() && self.encoding.decode_character(&[byte]).is_none();
            return text::as_bad_byte(unit).filter(is_unassigned).map(u32::from);
        };
        if self.is_unicode() {
            return Some(unit);
        }
        match *self.encoding.encode_character(character)? {
            [lead, trail] if self.numbering == Numbering::RowAndCell && self.is_shifted() => {
                let pair = u32::from(lead) - if lead < 0xE0 { 0x81 } else { 0xC1 };
                let place = u32::from(trail) - if trail < 0x7F { 0x40 } else { 0x41 };
                Some((0x21 + 2 * pair + place / 94) << 8 | (0x21 + place % 94))
            }
            [lead @ 0xA1..=0xFE, trail @ 0xA1..=0xFE]
                if self.numbering == Numbering::RowAndCell =>
            {
                Some(code_of(&[lead, trail]) & 0x7F7F)
            }
            ref bytes => {
                (bytes.len() == 1 || bytes.len() == 2 && !self.is_narrow()).then(|| code_of(bytes))
            }
        }
    }

    /// The character of `code`, if it has one.
    pub(crate) fn character(&self, code: u32) -> Option<char> {
        let bytes = match (self.numbering, code.to_be_bytes()) {
            (Numbering::Unicode | Numbering::Utf16, _) => return char::from_u32(code),
            (Numbering::RowAndCell, [0, 0, row @ 0x21..=0x98, cell @ 0x21..=0x7E])
                if self.is_shifted() =>
            {
                let (pair, place) = ((row - 0x21) / 2, (row - 0x21) % 2 * 94 + (cell - 0x21));
                code_of(&[
                    pair + if pair < 0x1F { 0x81 } else { 0xC1 },
                    place + if place < 0x3F { 0x40 } else { 0x41 },
                ])
            }
            (Numbering::RowAndCell, [0, 0, 0x21..=0x7E, 0x21..=0x7E]) => code | 0x8080,
            (_, [0, 0, ..]) => code,
            _ => return None,
        };
        let character = self.encoding.decode_character(&Encoded::from_code(bytes))?;
        (self.numbering == Numbering::Bytes
            || code < 0x100
            || self.code(character.into()) == Some(code))
        .then_some(character)
    }

    /// What stands in text for `code`: its character, or a bad byte if a narrow set has none there.
    pub(crate) fn unit(&self, code: u32) -> Option<u32> {
        self.character(code).map(u32::from).or_else(|| {
            u8::try_from(code)
                .ok()
                .filter(|_| self.is_narrow())
                .map(text::bad_byte)
        })
    }

    /// One more than the highest code there can be.
    pub(crate) fn limit(&self) -> u32 {
        match self.numbering {
            Numbering::Unicode => u32::from(char::MAX) + 1,
            _ if self.is_narrow() => 0x100,
            _ => 0x1_0000,
        }
    }

    /// An encoding may write several characters as one code, as Shift_JIS does `\` and `¥`. Each of
    /// them is a member, and belongs wherever the code's own character does.
    fn members(&self) -> &[(u32, u32)] {
        let member = |unit: u32| Some((unit, self.character(self.code(unit)?)?.into()));
        let beyond = self
            .encoding
            .byte_characters()
            .into_iter()
            .flatten()
            .flatten()
            .map(|&own| u32::from(own));
        self.members.get_or_init(|| {
            (0..0x1_0000)
                .chain(beyond.filter(|&unit| unit > 0xFFFF))
                .filter_map(member)
                .collect()
        })
    }

    /// The characters of `listed` that this set has.
    pub(crate) fn restrict(&self, listed: &Ranges) -> Ranges {
        if self.is_unicode() {
            return listed.without(&[SURROGATES].into_iter().collect());
        }
        self.members()
            .iter()
            .filter(|(_, own)| listed.has(*own))
            .map(|&(unit, _)| unit)
            .collect()
    }

    /// `units`, with every character that has the same code as one of them.
    pub(crate) fn with_synonyms(&self, units: Ranges) -> Ranges {
        if self.is_unicode() {
            return units;
        }
        let own: Ranges = units
            .units()
            .filter_map(|unit| self.unit(self.code(unit)?))
            .collect();
        units.union(&self.restrict(&own))
    }

    /// Whether ordering by code, with what the set lacks last, is ordering by code point.
    pub(crate) fn follows_unicode(&self) -> bool {
        match self
            .encoding
            .byte_characters()
            .filter(|_| !self.is_unicode())
        {
            Some(characters) => characters
                .iter()
                .flatten()
                .enumerate()
                .all(|(index, &own)| own as usize == index && characters[index].is_some()),
            None => self.numbering == Numbering::Unicode,
        }
    }

    pub(crate) fn is_ascii(&self) -> bool {
        self.is_narrow()
            && self
                .encoding
                .byte_characters()
                .into_iter()
                .flatten()
                .flatten()
                .all(char::is_ascii)
    }
}
