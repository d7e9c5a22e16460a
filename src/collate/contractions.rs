//! Splits text into *tokens*, which are the pieces that have weights.
//!
//! A token is a unit (a code point, or the stand-in for a bad byte) or a *contraction*, which is
//! several characters that a profile weighs together, such as `ch`. Each is one `u32`, so that one
//! table can be indexed by either kind:
//!
//! ```text
//! D800 to DBFF            the contraction with the index 0 to 1023
//! 8000D800 to 8000DBFF    a high surrogate, which only a string in M code can hold
//! anything else           that unit
//! ```

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;

use crate::charset::{Collation, WeightTable};
use crate::encoding::text;

/// These are the high surrogates, which no decoded text holds.
const CONTRACTION_TOKENS: Range<u32> = 0xD800..0xDC00;
const _: () = assert!(
    Collation::MOST_CONTRACTIONS <= (CONTRACTION_TOKENS.end - CONTRACTION_TOKENS.start) as usize
);

/// This is set in the token of a real high surrogate, so that it is not taken for a contraction.
const SURROGATE_FLAG: u32 = 1 << 31;

/// What a token stands for.
pub(super) enum TokenMeaning<'c> {
    Unit(u32),
    Contraction(&'c str),
}

/// A profile's contractions, indexed for finding them in text.
pub(super) struct Contractions {
    /// The longest come first, so the first that fits is the one to take.
    texts: Vec<String>,
    /// The indexes in `texts` of those that begin with each unit, in ascending order.
    by_first_unit: HashMap<u32, Vec<usize>>,
    /// Whether any begins with each byte. This saves most characters a lookup in the map.
    is_first_byte: [bool; 256],
}

impl Contractions {
    pub(super) fn new(weights: &WeightTable) -> Self {
        let mut texts: Vec<String> = weights.contractions().map(str::to_owned).collect();
        debug_assert!(texts.len() <= Collation::MOST_CONTRACTIONS);
        texts.sort_by_key(|text| Reverse(text.len()));

        let mut by_first_unit: HashMap<u32, Vec<usize>> = HashMap::new();
        let mut is_first_byte = [false; 256];
        for (index, contraction) in texts.iter().enumerate() {
            let bytes = contraction.as_bytes();
            let (first_unit, _) = text::first(bytes);
            by_first_unit.entry(first_unit).or_default().push(index);
            is_first_byte[usize::from(bytes[0])] = true;
        }
        Self {
            texts,
            by_first_unit,
            is_first_byte,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.texts.is_empty()
    }

    pub(super) fn any_begins_with(&self, unit: u32) -> bool {
        self.by_first_unit.contains_key(&unit)
    }

    /// Fills `tokens` with those of `text`, taking the longest contraction at each place.
    #[inline]
    pub(super) fn tokenize(&self, text: &[u8], tokens: &mut Vec<u32>) {
        tokens.clear();
        let mut rest = text;
        while let Some(&byte) = rest.first() {
            let (unit, length) = text::first(rest);
            if self.is_first_byte[usize::from(byte)]
                && let Some(index) = self.longest_at_start(rest, unit)
            {
                tokens.push(CONTRACTION_TOKENS.start + index as u32);
                rest = &rest[self.texts[index].len()..];
            } else {
                tokens.push(token_of_unit(unit));
                rest = &rest[length..];
            }
        }
    }

    /// Returns the index of the longest contraction that `text` begins with.
    fn longest_at_start(&self, text: &[u8], first_unit: u32) -> Option<usize> {
        let mut candidates = self.by_first_unit.get(&first_unit)?.iter().copied();
        candidates.find(|&index| text.starts_with(self.texts[index].as_bytes()))
    }

    pub(super) fn meaning(&self, token: u32) -> TokenMeaning<'_> {
        if CONTRACTION_TOKENS.contains(&token) {
            let index = (token - CONTRACTION_TOKENS.start) as usize;
            TokenMeaning::Contraction(&self.texts[index])
        } else {
            TokenMeaning::Unit(token & !SURROGATE_FLAG)
        }
    }
}

#[inline]
fn token_of_unit(unit: u32) -> u32 {
    if CONTRACTION_TOKENS.contains(&unit) {
        unit | SURROGATE_FLAG
    } else {
        unit
    }
}
