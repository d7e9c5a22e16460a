//! How the strings of one character set are held.
//!
//! A string is held as text, and its characters' codes are looked up only when code asks for them,
//! so that digits are digits even in EBCDIC. There are three exceptions. ASCII's strings are plain
//! bytes. UTF-8's keep bad bytes as they are, as GT.M's do. UTF-16's have surrogates for
//! characters.
//!
//! A conversion hook's strings also hold the characters of the [`OtherSet`].

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::Arc;

use super::fault::{ErrorCode, MResult};
use super::string::Str;
use super::value::Value;
use crate::charset::{Charset, CodeTable, Numbering};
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
    other: Option<OtherSet>,
}

/// Whether a conversion is from another set to a profile's, or from the profile's to the other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Input,
    Output,
}

/// The set at the other end of a conversion hook. A code that the hook's own set lacks is this
/// one's.
#[derive(Clone)]
pub(super) struct OtherSet {
    pub(super) charset: Arc<Charset>,
    pub(super) direction: Direction,
}

impl OtherSet {
    /// A *stand-in* is this plus a code, which makes a unit in Unicode's last private plane.
    const FIRST_STAND_IN: u32 = 0x10_0000;

    /// The unit for a `code` that the `own` set lacks.
    ///
    /// That is usually this set's character. But if the own set has that too, under another code,
    /// an output hook's result would be read as that other code. So the unit is then a stand-in.
    fn unit(&self, code: u32, own: &CodeTable) -> Option<u32> {
        let character = self.charset.codes.character(code)?.into();
        if self.direction == Direction::Output && own.has(character) && code <= 0xFFFF {
            return Some(Self::FIRST_STAND_IN + code);
        }
        Some(character)
    }

    pub(super) fn code_of_stand_in(&self, unit: u32, own: &CodeTable) -> Option<u32> {
        let code = unit.checked_sub(Self::FIRST_STAND_IN)?;
        let is_stand_in = own.unit(code).is_none() && self.unit(code, own) == Some(unit);
        is_stand_in.then_some(code)
    }

    /// The unit of the `own` set whose code `unit` has in this set, or `unit` if there is none.
    pub(super) fn with_same_code(&self, unit: u32, own: &CodeTable) -> u32 {
        let code = self.charset.codes.code(unit);
        code.and_then(|code| own.unit(code)).unwrap_or(unit)
    }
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
            other: None,
        }
    }

    /// The repertoire of a hook that converts between `charset` and an `other` set.
    pub(super) fn with_other_set(charset: Arc<Charset>, other: OtherSet) -> Self {
        let mut repertoire = Self::new(charset);
        // Plain bytes have no room for more characters.
        if repertoire.form == StringForm::Bytes {
            repertoire.form = StringForm::Table;
        }
        repertoire.other = Some(other);
        repertoire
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

    /// The code of one character. One that the set lacks, which only a hook can hold, gives its
    /// code in the other set, or else its code point.
    pub(super) fn code(&self, character: &[u8]) -> u32 {
        match (self.form, text::first(character).0) {
            (StringForm::Table, unit) => match self.charset.codes.code(unit) {
                Some(code) => code,
                None => self.code_in_other_set(unit).unwrap_or(unit),
            },
            _ if character.len() == 1 => character[0].into(),
            (_, unit @ OtherSet::FIRST_STAND_IN..) => self.code_in_other_set(unit).unwrap_or(unit),
            (_, unit) => unit,
        }
    }

    #[cold]
    fn code_in_other_set(&self, unit: u32) -> Option<u32> {
        let other = self.other.as_ref()?;
        let stand_in_code = other.code_of_stand_in(unit, &self.charset.codes);
        stand_in_code.or_else(|| other.charset.codes.code(unit))
    }

    /// The unit for a `code` that the set lacks. In a conversion hook, a code of neither set is
    /// taken for a code point, so that it is reported as unmappable and not dropped.
    #[cold]
    fn unit_in_other_set(&self, code: u32) -> Option<u32> {
        let unit = self.other.as_ref()?.unit(code, &self.charset.codes);
        if unit.is_some() || self.charset.substitute.is_some() {
            return unit;
        }
        char::from_u32(code).map(u32::from)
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
        let unit = unit.or_else(|| self.unit_in_other_set(code));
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

    /// As [`Self::import`], but a character that the set lacks is an error, unless this is a
    /// conversion hook's repertoire.
    pub(super) fn import_strictly(&self, text: &[u8]) -> MResult<Str> {
        if let Some(other) = &self.other {
            return Ok(self.import_for_conversion(text, other));
        }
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

    /// A character that only the other set has is held as an input hook's argument would hold it.
    fn import_for_conversion(&self, text: &[u8], other: &OtherSet) -> Str {
        let own = &self.charset.codes;
        let mut held = Vec::with_capacity(text.len());
        for mut unit in text::units(text) {
            if other.direction == Direction::Input && own.code(unit).is_none() {
                unit = other.with_same_code(unit, own);
            }
            push_unit(&mut held, unit);
        }
        Str::new(&self.import(&held))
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
