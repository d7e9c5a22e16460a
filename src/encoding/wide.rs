//! The codec for the *wide* encodings, whose code units have two or four bytes: UTF-16, UCS-2 and
//! UTF-32.

use super::code::{Encoded, code_of};
use super::kernel::{Converted, Kernel};
use super::step::Step;

// UTF-16 writes a character past U+FFFF as two surrogates, which carry ten bits each:
//
//     110110hh hhhhhhhh   110111ll llllllll   is   U+10000 + hhhhhhhhhh llllllllll
const HIGH_SURROGATES: std::ops::RangeInclusive<u32> = 0xD800..=0xDBFF;
const LOW_SURROGATES: std::ops::RangeInclusive<u32> = 0xDC00..=0xDFFF;
const SURROGATE_BITS: u32 = 10;
const SURROGATE_MASK: u32 = (1 << SURROGATE_BITS) - 1;
const FIRST_PAIRED: u32 = 0x1_0000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum WideFormat {
    /// This is UTF-16 without surrogates, so it has no character past U+FFFF.
    Ucs2,
    Utf16,
    Utf32,
}

/// A wide encoding in one byte order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Wide {
    format: WideFormat,
    big_endian: bool,
    /// Whether the name leaves the byte order to a BOM, which output then always has.
    needs_bom: bool,
}

impl Wide {
    /// Returns the encoding whose main name is `name`, if it is a wide one.
    pub(super) fn named(name: &str) -> Option<Self> {
        let format = match name.trim_end_matches("LE").trim_end_matches("BE") {
            "UCS-2" | "UNICODE" => WideFormat::Ucs2,
            "UTF-16" => WideFormat::Utf16,
            "UTF-32" | "UCS-4" => WideFormat::Utf32,
            _ => return None,
        };
        Some(Self {
            format,
            // Of the names that give no byte order, glibc takes only this one as big-endian.
            big_endian: name.ends_with("BE") || name == "UCS-4",
            needs_bom: matches!(name, "UTF-16" | "UTF-32" | "UNICODE"),
        })
    }

    pub(super) fn needs_bom(self) -> bool {
        self.needs_bom
    }

    pub(super) fn to_big_endian(self) -> Self {
        Self {
            big_endian: true,
            ..self
        }
    }

    pub(super) fn unit_size(self) -> usize {
        match self.format {
            WideFormat::Ucs2 | WideFormat::Utf16 => 2,
            WideFormat::Utf32 => 4,
        }
    }

    /// Returns the value of the unit that has `index` units before it, if `bytes` hold all of it.
    #[inline]
    pub(super) fn unit(self, bytes: &[u8], index: usize) -> Option<u32> {
        if self.format == WideFormat::Utf32 {
            let unit = code_of(bytes.get(4 * index..4 * index + 4)?);
            Some(if self.big_endian {
                unit
            } else {
                unit.swap_bytes()
            })
        } else {
            let unit = code_of(bytes.get(2 * index..2 * index + 2)?) as u16;
            Some(
                if self.big_endian {
                    unit
                } else {
                    unit.swap_bytes()
                }
                .into(),
            )
        }
    }

    /// Decodes the start of `bytes`. A surrogate that is not in a pair is one invalid unit.
    #[inline]
    pub(super) fn step(self, bytes: &[u8]) -> Step {
        let Some(first) = self.unit(bytes, 0) else {
            return Step::Incomplete;
        };
        if self.format == WideFormat::Utf16 && HIGH_SURROGATES.contains(&first) {
            let Some(second) = self.unit(bytes, 1) else {
                return Step::Incomplete;
            };
            if LOW_SURROGATES.contains(&second) {
                let bits = ((first & SURROGATE_MASK) << SURROGATE_BITS) | (second & SURROGATE_MASK);
                return Step::character_or_invalid(char::from_u32(FIRST_PAIRED + bits), 4);
            }
        }
        Step::character_or_invalid(char::from_u32(first), self.unit_size())
    }

    #[inline]
    pub(super) fn encode(self, character: char) -> Option<Encoded> {
        if self.format == WideFormat::Utf32 {
            let bytes = if self.big_endian {
                u32::from(character).to_be_bytes()
            } else {
                u32::from(character).to_le_bytes()
            };
            return Some(Encoded::from_padded(bytes, 4));
        }

        let mut units = [0; 2];
        let unit_count = character.encode_utf16(&mut units).len();
        if unit_count > 1 && self.format == WideFormat::Ucs2 {
            return None;
        }
        let [first, second] = if self.big_endian {
            units.map(u16::to_be_bytes)
        } else {
            units.map(u16::to_le_bytes)
        };
        let bytes = [first[0], first[1], second[0], second[1]];
        Some(Encoded::from_padded(bytes, 2 * unit_count))
    }

    // The kernels leave every character past U+FFFF to the plain code, so UTF-16's serve UCS-2.

    #[inline]
    pub(super) fn decode_blocks(self, kernel: Kernel, bytes: &[u8], room: &mut [u8]) -> Converted {
        if self.format == WideFormat::Utf32 {
            kernel.utf32_to_utf8(self.big_endian, bytes, room)
        } else {
            kernel.utf16_to_utf8(self.big_endian, bytes, room)
        }
    }

    #[inline]
    pub(super) fn encode_blocks(self, kernel: Kernel, text: &[u8], room: &mut [u8]) -> Converted {
        if self.format == WideFormat::Utf32 {
            kernel.utf8_to_utf32(self.big_endian, text, room)
        } else {
            kernel.utf8_to_utf16(self.big_endian, text, room)
        }
    }
}
