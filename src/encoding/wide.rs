//! UTF-16, UCS-2 and UTF-32.

use super::{Encoded, Step, code_of};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Ucs2,
    Utf16,
    Utf32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Wide {
    pub(super) form: Form,
    pub(super) big_endian: bool,
    /// Whether the name leaves the byte order to a BOM, which output then always has.
    pub(super) marked: bool,
}

impl Wide {
    pub(super) fn named(name: &str) -> Option<Self> {
        let form = match name.trim_end_matches("LE").trim_end_matches("BE") {
            "UCS-2" | "UNICODE" => Form::Ucs2,
            "UTF-16" => Form::Utf16,
            "UTF-32" | "UCS-4" => Form::Utf32,
            _ => return None,
        };
        let big_endian = name.ends_with("BE") || name == "UCS-4";
        Some(Self {
            form,
            big_endian,
            marked: matches!(name, "UTF-16" | "UTF-32" | "UNICODE"),
        })
    }

    pub(super) fn unit_size(self) -> usize {
        if self.form == Form::Utf32 { 4 } else { 2 }
    }

    #[inline]
    fn unit(self, bytes: &[u8], index: usize) -> Option<u32> {
        let (unit, unused_bits) = match self.form {
            Form::Utf32 => (code_of(bytes.get(4 * index..4 * index + 4)?), 0),
            _ => (code_of(bytes.get(2 * index..2 * index + 2)?), 16),
        };
        Some(if self.big_endian {
            unit
        } else {
            unit.swap_bytes() >> unused_bits
        })
    }

    #[inline]
    pub(super) fn step(self, bytes: &[u8]) -> Step {
        let size = self.unit_size();
        let (value, length) = match (self.unit(bytes, 0), self.form) {
            (None, _) => return Step::Incomplete,
            (Some(high @ 0xD800..=0xDBFF), Form::Utf16) => match self.unit(bytes, 1) {
                None => return Step::Incomplete,
                Some(low @ 0xDC00..=0xDFFF) => (0x10000 + ((high & 0x3FF) << 10 | low & 0x3FF), 4),
                Some(_) => (high, size),
            },
            (Some(unit), _) => (unit, size),
        };
        char::from_u32(value).map_or(Step::Invalid(length), |character| {
            Step::Character(character, length)
        })
    }

    #[inline]
    pub(super) fn encode(self, character: char) -> Option<Encoded> {
        let value = u32::from(character);
        if self.form == Form::Utf32 {
            let bytes = if self.big_endian {
                value.to_be_bytes()
            } else {
                value.to_le_bytes()
            };
            return Some(Encoded { bytes, length: 4 });
        }
        let mut units = [0; 2];
        let length = 2 * character.encode_utf16(&mut units).len() as u8;
        let [[a, b], [c, d]] = units.map(if self.big_endian {
            u16::to_be_bytes
        } else {
            u16::to_le_bytes
        });
        (length == 2 || self.form == Form::Utf16).then_some(Encoded {
            bytes: [a, b, c, d],
            length,
        })
    }
}
