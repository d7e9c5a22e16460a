//! A character set profile as data, with its inheritance resolved. `profile` loads one from a file,
//! and the commands and M code both work from it.
//!
//! - A *unit* is a code point, or the stand-in for a bad byte (see [`crate::encoding::text`]). Text
//!   is held as units whatever the profile is.
//! - A *code* is the number that M code sees for a character, in `$ASCII` and `$CHAR`. The code of
//!   `€` is 8364 in Unicode, and 128 in windows-1252.
//! - A *patcode* is a pattern code, such as the `N` of `3N`. It names a class of characters.
//! - An *algoref* names a function in M code, to which a profile may leave one of its rules.

mod algoref;
mod codes;
mod collation;
mod compose;
mod escape;
mod ranges;
mod row_and_cell;
mod rule;
mod set;

use std::collections::BTreeMap;

pub(crate) use algoref::Algoref;
pub(crate) use codes::{CodeTable, Numbering};
pub(crate) use collation::{Collation, Element, Level, LevelKind, Weight, WeightTable};
pub(crate) use ranges::Ranges;
pub(crate) use rule::{Conversions, Replacements, Rule};
pub(crate) use set::TypedSet;

use crate::encoding::same_name;

/// The patcodes that the standard gives every character set, each with its members in ASCII. `A`
/// needs none of its own, as it always includes `U` and `L`.
const ASCII_PATCODES: [(&str, &str); 6] = [
    ("A", ""),
    ("C", "[:cntrl:]"),
    ("L", "a-z"),
    ("N", "0-9"),
    ("P", " [:punct:]"),
    ("U", "A-Z"),
];

/// The rules of one character set. M code sees them under its name in `^$CHARACTER`.
#[derive(Clone, Default)]
pub(crate) struct Charset {
    pub(crate) name: String,
    pub(crate) aliases: Vec<String>,
    pub(crate) codes: CodeTable,
    /// What `$CHAR` gives for a code that has no character.
    pub(crate) substitute: Option<char>,
    /// The characters beyond ASCII that a name in M code may hold.
    pub(crate) ident: Rule<Ranges>,
    /// The class of each patcode, by its name in capitals. A list may hold characters that the set
    /// lacks, which [`Self::class`] leaves out.
    pub(crate) patcodes: BTreeMap<String, Rule<Ranges>>,
    /// The capitals that differ from Unicode's.
    pub(crate) upper: Rule<Replacements>,
    /// The small letters that differ from Unicode's.
    pub(crate) lower: Rule<Replacements>,
    pub(crate) collation: Collation,
    /// The conversions from other character sets to this one.
    pub(crate) input: Conversions,
    /// The conversions from this character set to others.
    pub(crate) output: Conversions,
}

impl Charset {
    /// Makes a set that has only what the standard gives every one: ASCII's patcodes, and the
    /// collation of the character set M.
    pub(crate) fn with_ascii_classes(name: &str, codes: CodeTable) -> Self {
        let mut patcodes = BTreeMap::new();
        for (patcode, members) in ASCII_PATCODES {
            let members = TypedSet::parse(members).expect("the table has only valid sets");
            patcodes.insert(patcode.to_owned(), Rule::Listed(members.to_ranges()));
        }
        Self {
            name: name.to_owned(),
            codes,
            patcodes,
            collation: Collation::with_algorithm(None),
            ..Self::default()
        }
    }

    /// Returns every M function that the profile names.
    pub(crate) fn algorefs(&self) -> impl Iterator<Item = &Algoref> {
        let classes = self.patcodes.values().chain([&self.ident]);
        let conversions = self.input.iter().chain(&self.output).map(|(_, rule)| rule);
        let replacements = conversions.chain([&self.upper, &self.lower]);
        classes
            .filter_map(Rule::routine)
            .chain(replacements.filter_map(Rule::routine))
            .chain(&self.collation.algorithm)
    }

    /// Returns the set as its collation algorithm's own code has it: with the parent's collation,
    /// or with that of the set M if the algorithm came from no profile.
    pub(crate) fn inside_algorithm(&self) -> Self {
        let collation = match &self.collation.replaced {
            Some(replaced) => Collation::clone(replaced),
            None => Collation::with_algorithm(None),
        };
        Self {
            collation,
            ..self.clone()
        }
    }

    /// Whether `name` is the set's name or one of its aliases.
    pub(crate) fn is_called(&self, name: &str) -> bool {
        same_name(&self.name, name) || self.aliases.iter().any(|alias| same_name(alias, name))
    }

    /// Returns the units that the patcode with this `name` matches, or `None` if it is not defined.
    ///
    /// If the class is left to M code, `tabulate` must return the characters for which that is
    /// true.
    pub(crate) fn class<E>(
        &self,
        name: &str,
        tabulate: &mut dyn FnMut(&Algoref) -> Result<Ranges, E>,
    ) -> Result<Option<Ranges>, E> {
        if name == "E" {
            return Ok(Some(Ranges::everything()));
        }
        let mut class = match self.patcodes.get(name) {
            Some(Rule::Listed(listed)) => self.codes.restrict(listed),
            Some(Rule::Routine(algoref)) => tabulate(algoref)?,
            None => return Ok(None),
        };
        // Whatever else is alphabetic, the capitals and the small letters are.
        if name == "A" {
            for case in ["U", "L"] {
                if let Some(letters) = self.class(case, tabulate)? {
                    class = class.union(&letters);
                }
            }
        }
        Ok(Some(class))
    }

    /// Returns the capital of `unit` if that is one character which this set has, and else `unit`.
    pub(crate) fn to_upper(&self, unit: u32) -> u32 {
        self.other_case(unit, &self.upper, char::to_uppercase)
            .unwrap_or(unit)
    }

    /// Does as [`Self::to_upper`], for the small letter.
    pub(crate) fn to_lower(&self, unit: u32) -> u32 {
        self.other_case(unit, &self.lower, char::to_lowercase)
            .unwrap_or(unit)
    }

    /// Changes case by the profile's `rule` if that lists `unit`, and otherwise as Unicode does. A
    /// rule in M code is not run.
    fn other_case<I: Iterator<Item = char>>(
        &self,
        unit: u32,
        rule: &Rule<Replacements>,
        by_unicode: fn(char) -> I,
    ) -> Option<u32> {
        let character = char::from_u32(unit)?;
        if !self.codes.has(unit) {
            return None;
        }
        let other = if let Rule::Listed(replacements) = rule
            && let Some(text) = replacements.get(&character)
        {
            only_character(text.chars())?
        } else {
            only_character(by_unicode(character))?
        };
        if !self.codes.has(other.into()) {
            return None;
        }
        Some(other.into())
    }
}

/// Returns `None` unless there is exactly one.
fn only_character(mut characters: impl Iterator<Item = char>) -> Option<char> {
    let first = characters.next()?;
    match characters.next() {
        Some(_) => None,
        None => Some(first),
    }
}
