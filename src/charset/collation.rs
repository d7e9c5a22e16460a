//! A profile's collation, as data. The `collate` module makes sort keys from it.
//!
//! A collation has one or more *levels*, such as letters, then accents, then case. Texts are
//! compared by all their *weights* at the first level, then by those at the second, and so on.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::algoref::Algoref;

/// A place in one level's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Weight {
    pub(crate) value: u32,
    /// This is zero for `value` itself. From one up it counts places between `value` and the next
    /// value, so that a profile can put `ch` after `c` without renumbering `d`.
    pub(crate) step: u8,
}

impl Weight {
    /// A character that the profile lacks weighs this plus its code point. Every code is below
    /// this, and a profile's own weights must be too.
    pub(crate) const LACKING: u32 = 0x20_0000;

    pub(crate) fn new(value: u32) -> Self {
        Self { value, step: 0 }
    }
}

impl std::fmt::Display for Weight {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.value.checked_sub(Self::LACKING) {
            Some(unit) => write!(formatter, "U+{unit:04X}")?,
            None => write!(formatter, "{}", self.value)?,
        }
        if self.step > 0 {
            write!(formatter, "+{}", self.step)?;
        }
        Ok(())
    }
}

/// A collation element. It has a weight for each level, or `None` for a level that ignores it.
pub(crate) type Element = Vec<Option<Weight>>;

/// What a level weighs a character by, unless the profile gives its weights.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LevelKind {
    /// Its code.
    Code,
    /// The code of its capital.
    Caseless,
    /// The code of its small letter without accents.
    Letter,
    /// Zero for the letter, then each accent's code point.
    Accent,
    /// One for a capital, and otherwise zero.
    Case,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Level {
    pub(crate) kind: LevelKind,
    /// Whether the weights are compared from the end of the text, as French does with accents.
    pub(crate) is_backward: bool,
}

/// The weights that a profile spells out, by the text that has them.
///
/// A text of several characters is a *contraction*, such as `ch`. A text with several elements is
/// an *expansion*, such as `ß` for `ss`. A text with no elements is ignored.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct WeightTable {
    by_text: HashMap<String, Vec<Element>>,
    /// The lengths in bytes that contractions have. With these, finding a contraction takes a few
    /// lookups however large the table is.
    contraction_lengths: BTreeSet<usize>,
}

fn is_contraction(text: &str) -> bool {
    text.chars().nth(1).is_some()
}

impl WeightTable {
    pub(crate) fn len(&self) -> usize {
        self.by_text.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.by_text.is_empty()
    }

    pub(crate) fn get(&self, text: &str) -> Option<&Vec<Element>> {
        self.by_text.get(text)
    }

    pub(crate) fn insert(&mut self, text: String, elements: Vec<Element>) {
        if is_contraction(&text) {
            self.contraction_lengths.insert(text.len());
        }
        self.by_text.insert(text, elements);
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&String, &Vec<Element>)> {
        self.by_text.iter()
    }

    pub(crate) fn contractions(&self) -> impl Iterator<Item = &str> {
        self.by_text
            .keys()
            .map(String::as_str)
            .filter(|text| is_contraction(text))
    }

    /// Returns the longest contraction that `text` begins with: its length in bytes, and its
    /// elements.
    pub(crate) fn longest_contraction(&self, text: &[u8]) -> Option<(usize, &Vec<Element>)> {
        for &length in self.contraction_lengths.range(..=text.len()).rev() {
            // One character may have as many bytes as a contraction, and is in the same table.
            if let Ok(start) = str::from_utf8(&text[..length])
                && is_contraction(start)
                && let Some(elements) = self.get(start)
            {
                return Some((length, elements));
            }
        }
        None
    }
}

/// How a profile orders text.
#[derive(Clone, PartialEq)]
pub(crate) struct Collation {
    /// Whether numbers that are written as M writes them come before all other text, by value.
    pub(crate) numbers_first: bool,
    /// The M function that gives a string's key, in place of the levels.
    pub(crate) algorithm: Option<Algoref>,
    /// The collation that the algorithm took the place of, and that its own code goes by.
    pub(crate) replaced: Option<Arc<Collation>>,
    pub(crate) levels: Vec<Level>,
    pub(crate) weights: WeightTable,
}

impl Collation {
    /// This bounds the memory of a collator, which has a table for each level.
    pub(crate) const MOST_LEVELS: usize = 32;

    /// A collator numbers contractions as the high surrogates, of which there are this many.
    pub(crate) const MOST_CONTRACTIONS: usize = 1024;

    /// Returns the collation by `algorithm`. Without one, the standard asks for that of the
    /// character set M: numbers first, and then strings by their codes.
    pub(crate) fn with_algorithm(algorithm: Option<Algoref>) -> Self {
        Self {
            numbers_first: algorithm.is_none(),
            algorithm,
            ..Self::default()
        }
    }

    /// Returns the collation by `algorithm`, in place of this one.
    pub(crate) fn replaced_by(&self, algorithm: Option<Algoref>) -> Self {
        let mut collation = Self::with_algorithm(algorithm);
        if collation.algorithm == self.algorithm {
            // An algorithm that is named again must not come to go by itself.
            collation.replaced = self.replaced.clone();
        } else if collation.algorithm.is_some() {
            collation.replaced = Some(Arc::new(self.clone()));
        }
        collation
    }

    /// Whether the levels order strings by their codes alone.
    pub(crate) fn is_by_code(&self) -> bool {
        self.levels == Self::default().levels && self.weights.is_empty()
    }
}

impl Default for Collation {
    fn default() -> Self {
        let levels = vec![Level {
            kind: LevelKind::Code,
            is_backward: false,
        }];
        Self {
            numbers_first: false,
            algorithm: None,
            replaced: None,
            levels,
            weights: WeightTable::default(),
        }
    }
}
