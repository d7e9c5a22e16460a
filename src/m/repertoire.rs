//! How the strings of one character set are held.
//!
//! A string is held as text, and its characters' codes are looked up only when code asks for them,
//! so that digits are digits even in EBCDIC. There are three exceptions. ASCII's strings are plain
//! bytes. UTF-8's keep bad bytes as they are, as GT.M's do. UTF-16's have surrogates for
//! characters.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::Arc;

use super::fault::{ErrorCode, MResult};
use super::string::Str;
use super::value::Value;
use crate::charset::{Charset, Numbering};
use crate::encoding::{text, utf8};
use crate::show::character_name;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum StringForm {
    Bytes,
    Utf8,
    Utf16,
    Table,
}

#[derive(Clone)]
pub(super) struct Repertoire {
    pub(super) charset: Arc<Charset>,
    pub(super) form: StringForm,
    /// Whether the bytes of strings are in the order of their codes.
    pub(super) is_in_code_order: bool,
    /// Whether each ASCII character is held as itself.
    keeps_ascii: bool,
}

pub(super) fn push_unit(string: &mut Vec<u8>, unit: u32) {
    let (bytes, length) = text::encode(unit);
    string.extend_from_slice(&bytes[..length]);
}

/// The text of UTF-16 `units`. A surrogate with no partner stays as it is.
pub(super) fn join_surrogates(units: impl Iterator<Item = u16>) -> Vec<u8> {
    let mut text = Vec::new();
    for joined in char::decode_utf16(units) {
        push_unit(
            &mut text,
            joined.map_or_else(|lone| lone.unpaired_surrogate().into(), u32::from),
        );
    }
    text
}

impl Repertoire {
    pub(super) fn new(charset: Arc<Charset>) -> Self {
        let codes = &charset.codes;
        let form = match codes.numbering {
            Numbering::Unicode => StringForm::Utf8,
            Numbering::Utf16 => StringForm::Utf16,
            _ if codes.is_ascii() && codes.follows_unicode() => StringForm::Bytes,
            _ => StringForm::Table,
        };
        let keeps_ascii = form != StringForm::Table
            || (0..0x80)
                .all(|unit| codes.code(unit).and_then(|code| codes.unit(code)) == Some(unit));
        Self {
            form,
            is_in_code_order: form != StringForm::Table || codes.follows_unicode(),
            keeps_ascii,
            charset,
        }
    }

    /// Whether the code of a character of one byte is that byte.
    #[inline(always)]
    pub(super) fn has_bytes_as_codes(&self) -> bool {
        self.form != StringForm::Table
    }

    /// Each character of `string`, as its bytes.
    #[inline]
    pub(super) fn characters<'s>(
        &self,
        mut string: &'s [u8],
    ) -> impl Iterator<Item = &'s [u8]> + use<'s> {
        let is_bytewise = self.form == StringForm::Bytes;
        std::iter::from_fn(move || {
            let length = if is_bytewise || string.first()?.is_ascii() {
                1
            } else {
                text::first(string).1
            };
            string.split_off(..length)
        })
    }

    #[inline(never)]
    pub(super) fn count(&self, string: &[u8]) -> usize {
        match self.form {
            StringForm::Bytes => string.len(),
            StringForm::Utf8 if str::from_utf8(string).is_err() => text::units(string).count(),
            _ => utf8::count_characters(string),
        }
    }

    /// The bytes that the first `count` characters take.
    #[inline(never)]
    pub(super) fn length_of(&self, string: &[u8], count: usize) -> usize {
        if self.form == StringForm::Bytes {
            count.min(string.len())
        } else {
            text::length_of(string, count)
        }
    }

    /// The code of one character. One that the set lacks, which only a hook's input can hold, gives
    /// its code point.
    pub(super) fn code(&self, character: &[u8]) -> u32 {
        match (self.form, text::first(character).0) {
            (StringForm::Table, unit) => self.charset.codes.code(unit).unwrap_or(unit),
            _ if character.len() == 1 => character[0].into(),
            (_, unit) => unit,
        }
    }

    #[inline(never)]
    pub(super) fn code_at(&self, string: &[u8], index: usize) -> Option<u32> {
        let start = if self.form == StringForm::Table && string.get(..index)?.is_ascii() {
            index
        } else {
            self.length_of(string, index)
        };
        self.codes(&string[start..]).next()
    }

    pub(super) fn codes<'s>(&'s self, string: &'s [u8]) -> impl Iterator<Item = u32> + 's {
        self.characters(string)
            .map(|character| self.code(character))
    }

    /// Appends the character of `code`. False if there is none.
    #[inline]
    pub(super) fn push_code(&self, code: u32, string: &mut Vec<u8>) -> bool {
        let unit = match self.form {
            StringForm::Bytes => return u8::try_from(code).map(|byte| string.push(byte)).is_ok(),
            StringForm::Utf8 => char::from_u32(code).map(u32::from),
            StringForm::Utf16 => Some(code).filter(|&code| code <= 0xFFFF),
            StringForm::Table => self.charset.codes.unit(code),
        };
        unit.map(|unit| push_unit(string, unit)).is_some()
    }

    /// As `$CHAR`.
    #[inline]
    pub(super) fn push_code_or_substitute(&self, code: i64, string: &mut Vec<u8>) {
        match u32::try_from(code) {
            Ok(ascii @ ..0x80) if self.has_bytes_as_codes() => string.push(ascii as u8),
            Ok(code) if !self.push_code(code, string) => self
                .charset
                .substitute
                .into_iter()
                .for_each(|substitute| push_unit(string, substitute.into())),
            _ => {}
        }
    }

    /// The string with a character for each byte, whose code that is.
    pub(super) fn of_bytes(&self, bytes: &[u8]) -> Value {
        let mut string = Vec::new();
        for &byte in bytes {
            self.push_code(byte.into(), &mut string);
        }
        Value::text(string)
    }

    /// `string` in capitals or small letters, by `charset`'s tables and then by Unicode's.
    pub(super) fn in_case(&self, charset: &Charset, string: &[u8], is_upper: bool) -> Vec<u8> {
        let (table, mut cased) = (
            if is_upper {
                &charset.upper
            } else {
                &charset.lower
            }
            .listed(),
            Vec::new(),
        );
        for own in self.characters(string) {
            let other = char::from_u32(text::first(own).0)
                .filter(|&character| charset.codes.has(character.into()))
                .map(|character| {
                    let unicode = || {
                        if is_upper {
                            character.to_uppercase().collect()
                        } else {
                            character.to_lowercase().collect()
                        }
                    };
                    table
                        .and_then(|table| table.get(&character).cloned())
                        .unwrap_or_else(unicode)
                });
            let other: Option<String> = other.filter(|other| {
                other
                    .chars()
                    .all(|character| charset.codes.has(character.into()))
            });
            cased.extend_from_slice(other.as_ref().map_or(own, String::as_bytes));
        }
        cased
    }

    /// As the `]` operator orders them.
    #[inline]
    pub(super) fn compare(&self, one: &[u8], other: &[u8]) -> Ordering {
        if self.is_in_code_order {
            one.cmp(other)
        } else {
            self.codes(one).cmp(self.codes(other))
        }
    }

    /// Bytes that order as [`Self::compare`] does.
    pub(super) fn ordered<'s>(&self, string: &'s [u8]) -> Cow<'s, [u8]> {
        if self.is_in_code_order {
            return string.into();
        }
        let mut bytes = Vec::with_capacity(string.len());
        self.codes(string)
            .for_each(|code| push_unit(&mut bytes, code));
        bytes.into()
    }

    /// The string for `text`. A character that the set lacks stays as it is.
    #[inline]
    pub(super) fn import<'t>(&self, text: &'t [u8]) -> Cow<'t, [u8]> {
        if self.keeps_ascii && text.is_ascii()
            || matches!(self.form, StringForm::Bytes | StringForm::Utf8)
                && str::from_utf8(text).is_ok()
        {
            return text.into();
        }
        let (codes, mut string) = (&self.charset.codes, Vec::with_capacity(text.len()));
        for unit in text::units(text) {
            match (self.form, text::as_bad_byte(unit), char::from_u32(unit)) {
                (StringForm::Bytes | StringForm::Utf8, Some(byte), _) => string.push(byte),
                (StringForm::Utf16, _, Some(character)) => character
                    .encode_utf16(&mut [0; 2])
                    .iter()
                    .for_each(|&half| push_unit(&mut string, half.into())),
                (StringForm::Table, ..) => push_unit(
                    &mut string,
                    codes
                        .code(unit)
                        .and_then(|code| codes.unit(code))
                        .unwrap_or(unit),
                ),
                _ => push_unit(&mut string, unit),
            }
        }
        string.into()
    }

    /// As [`Self::import`], but a character that the set lacks is an error.
    pub(super) fn import_strictly(&self, text: &[u8]) -> MResult<Str> {
        let is_lacking =
            |&unit: &u32| self.form == StringForm::Table && self.charset.codes.code(unit).is_none();
        match text::units(text).find(is_lacking) {
            None => Ok(Str::new(&self.import(text))),
            Some(unit) => {
                let name = char::from_u32(unit).map_or(
                    format!("byte 0x{:02X}, which is not UTF-8,", unit & 0xFF),
                    character_name,
                );
                ErrorCode::CHARACTER.raise(format!(
                    "{name} is not in character set {}",
                    self.charset.name
                ))
            }
        }
    }

    /// The text of `string`, in which a bad byte may be raw or a stand-in.
    #[inline]
    pub(super) fn export<'s>(&self, string: &'s [u8]) -> Cow<'s, [u8]> {
        if self.form != StringForm::Utf16 || str::from_utf8(string).is_ok() {
            return string.into();
        }
        join_surrogates(text::units(string).map(|unit| unit as u16)).into()
    }

    /// Text with a unit for each character of `string`, for patterns and collations.
    #[inline]
    pub(super) fn units<'s>(&self, string: &'s Str) -> Cow<'s, [u8]> {
        if self.form != StringForm::Bytes || string.is_ascii() {
            return Cow::Borrowed(string);
        }
        let mut text = Vec::with_capacity(3 * string.len());
        string.iter().for_each(|&byte| {
            push_unit(
                &mut text,
                if byte.is_ascii() {
                    byte.into()
                } else {
                    text::bad_byte(byte)
                },
            )
        });
        text.into()
    }

    /// The string of `other` that has the same codes, as far as it has them.
    pub(super) fn recode(&self, string: &[u8], other: &Self) -> Str {
        let mut recoded = Vec::with_capacity(string.len());
        for character in self.characters(string) {
            if !other.push_code(self.code(character), &mut recoded) {
                recoded.extend_from_slice(character);
            }
        }
        Str::new(&recoded)
    }
}
