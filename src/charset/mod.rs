//! What a profile says, with its inheritance resolved. Files and M code share these tables.

mod algoref;
mod codes;
mod collation;
mod compose;
mod ranges;
mod set;

use std::collections::{BTreeMap, HashMap};

pub(crate) use algoref::Algoref;
pub(crate) use codes::{Codes, Numbering};
pub(crate) use collation::{Collation, Element, Level, LevelKind, Weight, WeightTable};
pub(crate) use ranges::Ranges;
pub(crate) use set::TypedSet;

use crate::encoding::same_name;

/// What each character becomes. One that is not here stays as it is.
pub(crate) type Replacements = HashMap<char, String>;

/// Something that a profile either spells out or leaves to M code.
#[derive(Clone)]
pub(crate) enum Rule<T> {
    Listed(T),
    Routine(Algoref),
}

impl<T> Rule<T> {
    pub(crate) fn listed(&self) -> Option<&T> {
        if let Self::Listed(listed) = self {
            Some(listed)
        } else {
            None
        }
    }

    pub(crate) fn routine(&self) -> Option<&Algoref> {
        if let Self::Routine(algoref) = self {
            Some(algoref)
        } else {
            None
        }
    }
}

impl<T: Default> Default for Rule<T> {
    fn default() -> Self {
        Self::Listed(T::default())
    }
}

/// Conversions, each under the name of the other character set.
pub(crate) type Conversions = Vec<(String, Rule<Replacements>)>;

/// A node of `^$CHARACTER`.
#[derive(Clone, Default)]
pub(crate) struct Charset {
    pub(crate) name: String,
    pub(crate) aliases: Vec<String>,
    pub(crate) codes: Codes,
    /// What `$CHAR` gives for a code that has no character.
    pub(crate) substitute: Option<char>,
    /// The characters beyond ASCII that a name may hold.
    pub(crate) ident: Rule<Ranges>,
    /// By their names in capitals. A list may name characters that the set lacks.
    pub(crate) patcodes: BTreeMap<String, Rule<Ranges>>,
    /// Where changing case differs from Unicode's.
    pub(crate) upper: Rule<Replacements>,
    pub(crate) lower: Rule<Replacements>,
    pub(crate) collation: Collation,
    pub(crate) input: Conversions,
    pub(crate) output: Conversions,
}

impl Charset {
    /// A set with what the standard gives every one: ASCII's classes, and M's collation.
    pub(crate) fn with_ascii_classes(name: &str, codes: Codes) -> Self {
        let classes = [
            ("A", ""),
            ("C", "[:cntrl:]"),
            ("L", "a-z"),
            ("N", "0-9"),
            ("P", " [:punct:]"),
            ("U", "A-Z"),
        ];
        let rule = |written| {
            Rule::Listed(
                TypedSet::parse(written)
                    .map(|set| set.to_ranges())
                    .unwrap_or_default(),
            )
        };
        let patcodes = classes
            .into_iter()
            .map(|(code, written)| (code.to_owned(), rule(written)))
            .collect();
        Self {
            name: name.to_owned(),
            codes,
            patcodes,
            collation: Collation::by(None),
            ..Self::default()
        }
    }

    /// Every routine that it names.
    pub(crate) fn algorefs(&self) -> impl Iterator<Item = &Algoref> {
        let conversions = self
            .input
            .iter()
            .chain(&self.output)
            .map(|(_, rule)| rule)
            .chain([&self.upper, &self.lower]);
        let classes = self
            .patcodes
            .values()
            .chain([&self.ident])
            .filter_map(Rule::routine);
        classes
            .chain(conversions.filter_map(Rule::routine))
            .chain(&self.collation.algorithm)
    }

    pub(crate) fn is_called(&self, name: &str) -> bool {
        self.aliases
            .iter()
            .chain([&self.name])
            .any(|own| same_name(own, name))
    }

    /// The units that a pattern code matches, or nothing if it is not defined. `tabulate` gives the
    /// characters for which a routine is true.
    pub(crate) fn class<E>(
        &self,
        name: &str,
        tabulate: &mut dyn FnMut(&Algoref) -> Result<Ranges, E>,
    ) -> Result<Option<Ranges>, E> {
        let own = match self.patcodes.get(name) {
            _ if name == "E" => Ranges::everything(),
            Some(Rule::Listed(listed)) => self.codes.restrict(listed),
            Some(Rule::Routine(algoref)) => tabulate(algoref)?,
            None => return Ok(None),
        };
        if name != "A" {
            return Ok(Some(own));
        }
        let [upper, lower] =
            [self.class("U", tabulate)?, self.class("L", tabulate)?].map(Option::unwrap_or_default);
        Ok(Some(own.union(&upper).union(&lower)))
    }

    /// The capital of `unit`, if it is one character that this set has, or else `unit`.
    pub(crate) fn to_upper(&self, unit: u32) -> u32 {
        self.other_case(unit, &self.upper, char::to_uppercase)
    }

    pub(crate) fn to_lower(&self, unit: u32) -> u32 {
        self.other_case(unit, &self.lower, char::to_lowercase)
    }

    fn other_case<I: Iterator<Item = char>>(
        &self,
        unit: u32,
        rule: &Rule<Replacements>,
        unicode: fn(char) -> I,
    ) -> u32 {
        fn only(mut characters: impl Iterator<Item = char>) -> Option<char> {
            characters.next().filter(|_| characters.next().is_none())
        }
        let Some(character) = char::from_u32(unit).filter(|_| self.codes.has(unit)) else {
            return unit;
        };
        let listed = rule.listed().and_then(|table| table.get(&character));
        let other = listed.map_or_else(|| only(unicode(character)), |text| only(text.chars()));
        other
            .map(u32::from)
            .filter(|&other| self.codes.has(other))
            .unwrap_or(unit)
    }
}
