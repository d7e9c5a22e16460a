//! A profile's collation, as data. The `collate` module runs it.

use std::collections::{BTreeSet, HashMap};

use super::Algoref;

/// A place in one level's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Weight {
    pub(crate) value: u32,
    /// How many places after `value`, and before the next value.
    pub(crate) step: u8,
}

impl Weight {
    /// Every code is below this, and so must a profile's own weights be. A character that the profile
    /// lacks weighs this plus its code point.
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
            write!(formatter, "+{}", self.step)
        } else {
            Ok(())
        }
    }
}

/// A weight for each level, or none where that level ignores it.
pub(crate) type Element = Vec<Option<Weight>>;

/// What a level weighs a character by, unless the profile gives its weights.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LevelKind {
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
    pub(crate) is_backward: bool,
}

/// The weights that a profile gives. Text of several characters is a contraction, several elements
/// are an expansion, and none means that the text is ignored.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct WeightTable {
    by_text: HashMap<String, Vec<Element>>,
    /// In bytes. With these, finding a contraction takes a few lookups however large the table is.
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

    /// The length and the elements of the longest contraction that `text` begins with.
    pub(crate) fn longest_contraction(&self, text: &[u8]) -> Option<(usize, &Vec<Element>)> {
        self.contraction_lengths
            .range(..=text.len())
            .rev()
            .find_map(|&length| {
                let start = str::from_utf8(&text[..length])
                    .ok()
                    .filter(|start| is_contraction(start))?;
                Some((length, self.get(start)?))
            })
    }
}

#[derive(Clone, PartialEq)]
pub(crate) struct Collation {
    pub(crate) numbers_first: bool,
    /// M code that gives the key, in place of the levels.
    pub(crate) algorithm: Option<Algoref>,
    pub(crate) levels: Vec<Level>,
    pub(crate) weights: WeightTable,
}

impl Collation {
    pub(crate) const MOST_LEVELS: usize = 32;
    pub(crate) const MOST_CONTRACTIONS: usize = 1024;

    /// The standard gives an empty algorithm the collation of character set M.
    pub(crate) fn by(algorithm: Option<Algoref>) -> Self {
        Self {
            numbers_first: algorithm.is_none(),
            algorithm,
            ..Self::default()
        }
    }

    /// Whether its levels order strings by their codes alone.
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
            levels,
            weights: WeightTable::default(),
        }
    }
}
