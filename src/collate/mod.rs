//! Turns text into keys whose bytes order as the text collates. Files and M code share it.
//!
//! The empty string has the empty key. Where numbers come first, a number's key begins with
//! [`NUMBER`], and any other key that would not follow those gets [`STRING`] in front.

mod levels;
mod locale;
#[cfg(test)]
mod tests;
mod weights;

use std::sync::Arc;

pub(crate) use weights::elements;

use crate::charset::Charset;
use crate::diagnostic::{Concern, Result};
use crate::encoding::Buffer;
use crate::number::Numeral;
use levels::Levels;
use locale::Locale;

const NUMBER: u8 = 2;
const STRING: u8 = 3;

pub(crate) struct Collator {
    numbers_first: bool,
    order: Order,
    accidental_ties: AccidentalTies,
}

/// Which texts may have equal keys though they differ, and though nobody asked for that.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum AccidentalTies {
    /// None. Where a profile weighs two texts alike, it means them to be equal.
    Never,
    /// An encoding may have one code for two characters, as Shift_JIS has for `\` and `¥`.
    BeyondAscii,
    /// CLDR passes over control codes, and in Japanese over the difference between the two kana.
    Anywhere,
}

enum Order {
    /// UTF-8 is in the order of its code points as it is.
    Bytes,
    Levels(Box<Levels>),
    Locale(Box<Locale>),
}

impl Collator {
    /// The order of the profile's levels. Its algorithm, if it has one, is for the caller to run.
    pub(crate) fn new(charset: &Arc<Charset>) -> Self {
        let collation = &charset.collation;
        let is_bytewise = collation.is_by_code() && charset.codes.follows_unicode();
        let order = if is_bytewise {
            Order::Bytes
        } else {
            Order::Levels(Box::new(Levels::new(Arc::clone(charset))))
        };
        let shares_codes = collation.is_by_code()
            && collation.algorithm.is_none()
            && !is_bytewise
            && !charset.codes.is_unicode();
        let accidental_ties = if shares_codes {
            AccidentalTies::BeyondAscii
        } else {
            AccidentalTies::Never
        };
        Self {
            numbers_first: collation.numbers_first,
            order,
            accidental_ties,
        }
    }

    /// CLDR's order for a language tag.
    pub(crate) fn for_locale(tag: &str) -> Result<Self> {
        let locale = Locale::new(tag)?;
        let accidental_ties = if locale.has_own_strength {
            AccidentalTies::Never
        } else {
            AccidentalTies::Anywhere
        };
        Ok(Self {
            numbers_first: false,
            order: Order::Locale(Box::new(locale)),
            accidental_ties,
        })
    }

    /// About whatever was asked of this order, and is not honoured.
    pub(crate) fn concerns(&self) -> &[Concern] {
        match &self.order {
            Order::Locale(locale) => &locale.concerns,
            Order::Bytes | Order::Levels(_) => &[],
        }
    }

    /// How many levels a key has, or 0 if it is only the text.
    pub(crate) fn level_count(&self) -> usize {
        match &self.order {
            Order::Bytes => 0,
            Order::Levels(levels) => levels.count(),
            Order::Locale(_) => 3,
        }
    }

    pub(crate) fn accidental_ties(&self) -> AccidentalTies {
        self.accidental_ties
    }

    pub(crate) fn puts_numbers_first(&self) -> bool {
        self.numbers_first
    }

    pub(crate) fn with_numbers_first(self, also: bool) -> Self {
        Self {
            numbers_first: self.numbers_first || also,
            ..self
        }
    }

    /// Whether strings are in the order of their bytes, so that bad bytes can be left as they are.
    pub(crate) fn is_bytewise(&self) -> bool {
        matches!(self.order, Order::Bytes)
    }

    /// Whether `text` is sure to be its own key, which then need not be made.
    #[inline]
    pub(crate) fn is_own_key(&self, text: &[u8]) -> bool {
        self.is_bytewise()
            && !(self.numbers_first && matches!(text, [0..=STRING | b'-' | b'.' | b'0'..=b'9', ..]))
    }

    /// `units` is scratch space.
    #[inline]
    pub(crate) fn push_key(&self, text: &[u8], key: &mut Buffer, units: &mut Vec<u32>) {
        if text.is_empty() {
            return;
        }
        if let Some(number) = self.number(text) {
            key.push_byte(NUMBER);
            return number.push_key(key);
        }
        let start = key.len();
        match &self.order {
            Order::Bytes => key.push(text),
            Order::Levels(levels) => levels.push_key(text, key, units),
            Order::Locale(locale) => locale.push_key(text, key),
        }
        if self.numbers_first || !self.is_bytewise() {
            mark_string(key, start);
        }
    }

    #[inline]
    fn number<'t>(&self, text: &'t [u8]) -> Option<Numeral<'t>> {
        self.numbers_first.then(|| Numeral::canonic(text))?
    }

    /// Whether `text` is ordered as a string, and so by a profile's algorithm if it has one.
    pub(crate) fn is_string(&self, text: &[u8]) -> bool {
        !text.is_empty() && self.number(text).is_none()
    }

    /// The key of `text` for people to read, a line for each level.
    pub(crate) fn describe(&self, text: &[u8]) -> Vec<String> {
        match &self.order {
            _ if text.is_empty() => vec!["empty, which comes first".to_owned()],
            _ if self.number(text).is_some() => {
                vec!["a canonic number, which comes before any string".to_owned()]
            }
            Order::Bytes => {
                let codes: Vec<String> = crate::encoding::text::units(text)
                    .map(weights::show_unit)
                    .collect();
                vec![format!("level 1: {}", codes.join(" "))]
            }
            Order::Levels(levels) => levels.describe(text),
            Order::Locale(locale) => locale.describe(text),
        }
    }
}

/// Has the key that began at `start` follow the empty string's and every number's.
#[inline]
pub(crate) fn mark_string(key: &mut Buffer, start: usize) {
    if key.get(start).is_none_or(|&first| first <= STRING) {
        key.push_byte(STRING);
        key[start..].rotate_right(1);
    }
}

/// Ends the key that began at `start`, so that another may follow it without changing the order,
/// and inverts it if it `is_reversed`. The end is a zero, so zeros and ones within it become 1 1 and 1 2.
#[inline]
pub(crate) fn seal(key: &mut Buffer, start: usize, is_reversed: bool) {
    if key[start..]
        .iter()
        .fold(false, |any, &byte| any | (byte < 2))
    {
        let plain = key[start..].to_vec();
        key.truncate(start);
        plain.into_iter().for_each(|byte| {
            if byte < 2 {
                key.push(&[1, byte + 1])
            } else {
                key.push_byte(byte)
            }
        });
    }
    key.push_byte(0);
    if is_reversed {
        key[start..].iter_mut().for_each(|byte| *byte = !*byte);
    }
}
