//! Turns text into *sort keys*, whose bytes order as the text collates. `sort`, the ranges of
//! patterns and M code all compare texts by comparing their keys.
//!
//! # Terms
//!
//! - A *unit* is a code point, or the stand-in for a bad byte (see [`crate::encoding::text`]).
//! - A collation has one or more *levels*, such as letters, then accents, then case. Texts are
//!   compared by the whole of one level before the next is looked at.
//! - A *weight* is a place in one level's order. An *element* has a weight, or none, for each
//!   level.
//! - A unit usually has one element. With several it is an *expansion*, as when `ß` sorts as `ss`.
//!   Several characters that are weighed together are a *contraction*, as `ch` is in Czech.
//!
//! # The layout of a key
//!
//! ```text
//! the empty string   no bytes
//! a canonic number   02, then the key of its value          if numbers come first
//! any other text     03 if it is needed, then the string's key
//! ```
//!
//! The `03` is added only to a key that is empty or begins with 03 or less. So most keys cost no
//! extra byte, and every string still follows every number. A string's key is one of three things:
//!
//! | When | The key | Made by |
//! |---|---|---|
//! | The profile orders by code point | The text itself | |
//! | The profile has any other order | Each level's weights, with 03 between the levels | `levels` |
//! | A locale is asked for | ICU's key | `locale` |
//!
//! Where the text is its own key and numbers do not come first, the `03` is never added.
//!
//! `key` has the marker bytes, and [`seal`], which lets keys be joined. `weights` says what each
//! piece of text weighs, `weight_code` how a weight is written, and [`crate::number::Numeral`] how
//! a number is.

mod cache;
mod contractions;
mod key;
mod levels;
mod locale;
#[cfg(test)]
mod tests;
mod weight_code;
mod weights;

use std::sync::Arc;

pub(crate) use key::{mark_string, seal};
pub(crate) use weights::elements;

use crate::charset::Charset;
use crate::diagnostic::{Concern, Result};
use crate::encoding::{Buffer, text};
use crate::number::Numeral;
use key::{NUMBER_MARK, STRING_MARK};
use levels::LevelCollator;
use locale::LocaleCollator;

/// Makes the sort keys of one collation.
pub(crate) struct Collator {
    /// Whether canonic numbers come before all other text, in the order of their values.
    numbers_first: bool,
    string_order: StringOrder,
    accidental_ties: AccidentalTies,
}

/// Which texts may differ and yet have equal keys, though nobody asked for them to be equal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum AccidentalTies {
    /// None may. Where a profile weighs two texts alike, it means them to be equal.
    Never,
    /// An encoding may have one code for two characters, as Shift_JIS has for `\` and `¥`.
    BeyondAscii,
    /// CLDR ignores control codes, and in Japanese the difference between the two kana.
    Anywhere,
}

/// How the texts that are not numbers are ordered.
enum StringOrder {
    /// By code point, which is the order that the bytes of UTF-8 already have.
    Bytes,
    Levels(Box<LevelCollator>),
    Locale(Box<LocaleCollator>),
}

impl Collator {
    /// Makes the collator for a profile's levels. If the profile has an algorithm in M code, that
    /// is for the caller to run.
    pub(crate) fn new(charset: &Arc<Charset>) -> Self {
        let collation = &charset.collation;
        let is_bytewise = collation.is_by_code() && charset.codes.follows_unicode();
        let string_order = if is_bytewise {
            StringOrder::Bytes
        } else {
            StringOrder::Levels(Box::new(LevelCollator::new(Arc::clone(charset))))
        };

        let is_by_legacy_code = collation.is_by_code()
            && collation.algorithm.is_none()
            && !is_bytewise
            && !charset.codes.is_unicode();
        let accidental_ties = if is_by_legacy_code {
            AccidentalTies::BeyondAscii
        } else {
            AccidentalTies::Never
        };

        Self {
            numbers_first: collation.numbers_first,
            string_order,
            accidental_ties,
        }
    }

    /// Makes the collator for CLDR's order of a locale, such as `de-u-co-phonebk` or `sv_SE`.
    pub(crate) fn for_locale(tag: &str) -> Result<Self> {
        let locale = LocaleCollator::new(tag)?;
        let accidental_ties = if locale.has_own_strength {
            AccidentalTies::Never
        } else {
            AccidentalTies::Anywhere
        };
        Ok(Self {
            numbers_first: false,
            string_order: StringOrder::Locale(Box::new(locale)),
            accidental_ties,
        })
    }

    /// Returns a warning for each thing that was asked of this order and is not honoured.
    pub(crate) fn concerns(&self) -> &[Concern] {
        match &self.string_order {
            StringOrder::Locale(locale) => &locale.concerns,
            StringOrder::Bytes | StringOrder::Levels(_) => &[],
        }
    }

    /// Returns how many levels a key has, for estimating its size, or 0 if it is only the text.
    pub(crate) fn level_count(&self) -> usize {
        match &self.string_order {
            StringOrder::Bytes => 0,
            StringOrder::Levels(levels) => levels.level_count(),
            StringOrder::Locale(_) => LocaleCollator::USUAL_LEVEL_COUNT,
        }
    }

    pub(crate) fn accidental_ties(&self) -> AccidentalTies {
        self.accidental_ties
    }

    pub(crate) fn puts_numbers_first(&self) -> bool {
        self.numbers_first
    }

    /// Puts numbers first if that `is_wanted`. If the profile puts them first, they stay there.
    pub(crate) fn with_numbers_first(self, is_wanted: bool) -> Self {
        Self {
            numbers_first: self.numbers_first || is_wanted,
            ..self
        }
    }

    /// Whether strings are in the order of their bytes, so that bad bytes can be left as they are.
    pub(crate) fn is_bytewise(&self) -> bool {
        matches!(self.string_order, StringOrder::Bytes)
    }

    /// Whether `text` is sure to be its own key, which then need not be made.
    #[inline]
    pub(crate) fn is_own_key(&self, text: &[u8]) -> bool {
        if !self.is_bytewise() {
            return false;
        }
        // Only the first byte is tested: could the text be a number, or need the string's mark?
        !self.numbers_first || !matches!(text, [0..=STRING_MARK | b'-' | b'.' | b'0'..=b'9', ..])
    }

    /// Appends the key of `text`. The caller keeps `scratch` only to save allocating it each time.
    #[inline]
    pub(crate) fn push_key(&self, text: &[u8], key: &mut Buffer, scratch: &mut Vec<u32>) {
        if text.is_empty() {
            return;
        }
        if let Some(number) = self.as_number(text) {
            key.push_byte(NUMBER_MARK);
            return number.push_key(key);
        }

        let start = key.len();
        match &self.string_order {
            StringOrder::Bytes => key.push(text),
            StringOrder::Levels(levels) => levels.push_key(text, key, scratch),
            StringOrder::Locale(locale) => locale.push_key(text, key),
        }
        // Even without numbers, a text that is all ignored must follow the empty string.
        if self.numbers_first || !self.is_bytewise() {
            mark_string(key, start);
        }
    }

    /// Returns the value of `text`, if it is ordered as a number.
    #[inline]
    fn as_number<'t>(&self, text: &'t [u8]) -> Option<Numeral<'t>> {
        if self.numbers_first {
            Numeral::canonic(text)
        } else {
            None
        }
    }

    /// Whether `text` is ordered as a string, and so by a profile's algorithm if it has one.
    pub(crate) fn is_string(&self, text: &[u8]) -> bool {
        !text.is_empty() && self.as_number(text).is_none()
    }

    /// Returns the key of `text` for people to read, with a line for each level.
    pub(crate) fn describe(&self, text: &[u8]) -> Vec<String> {
        if text.is_empty() {
            return vec!["empty, which comes first".to_owned()];
        }
        if self.as_number(text).is_some() {
            return vec!["a canonic number, which comes before any string".to_owned()];
        }
        match &self.string_order {
            StringOrder::Bytes => {
                let codes: Vec<String> = text::units(text).map(describe_unit).collect();
                vec![format!("level 1: {}", codes.join(" "))]
            }
            StringOrder::Levels(levels) => levels.describe(text),
            StringOrder::Locale(locale) => locale.describe(text),
        }
    }
}

fn describe_unit(unit: u32) -> String {
    match text::as_bad_byte(unit) {
        Some(byte) => format!("\\x{byte:02X}"),
        None => unit.to_string(),
    }
}
