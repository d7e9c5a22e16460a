//! The plain statement of what the edits make of one character.
//!
//! The edits apply in this order: delete, keep, map, case, and a profile's conversion table.
//! `char_map` tabulates them for the kernels.

use super::options::{Case, TranslateOptions};
use crate::charset::{Replacements, TypedSet};
use crate::diagnostic::{Concern, Error, OptionProblem, Result, Setting, Warning};
use crate::encoding::{Buffer, Encoding, NEL};
use crate::stream::Reporter;

/// What the profiles add to the edits.
#[derive(Default)]
pub(super) struct ProfileTables {
    /// The characters whose change of case differs from Unicode's.
    pub(super) case: Replacements,
    pub(super) conversion: Replacements,
}

/// Each character of `old` becomes the one at the same position in `new`, or is deleted if `new`
/// is too short.
struct SetMapping {
    old: TypedSet,
    new: TypedSet,
}

pub(super) struct CharRules {
    delete: Vec<TypedSet>,
    /// If there are any of these, all that is in none of them is deleted, except line ends.
    keep: Vec<TypedSet>,
    nel_ends_lines: bool,
    /// Only the first of these that has a character applies to it.
    mappings: Vec<SetMapping>,
    case: Option<Case>,
    tables: ProfileTables,
    to: Encoding,
}

/// What the rules do to the characters outside ASCII.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NonAsciiEffect {
    KeepsAll,
    DeletesAll,
    /// It may depend on the character.
    Varies,
}

impl CharRules {
    /// Takes the sets from `options`, and fails if one cannot be parsed.
    pub(super) fn new(
        options: &TranslateOptions,
        nel_ends_lines: bool,
        case: Option<Case>,
        tables: ProfileTables,
        to: &Encoding,
    ) -> Result<Self> {
        let delete = parse_sets(Setting::Delete, &options.delete)?;
        let keep = parse_sets(Setting::Keep, &options.keep)?;
        let mut mappings = Vec::new();
        for (old, new) in &options.map {
            mappings.push(SetMapping {
                old: parse_set(Setting::Map, old)?,
                new: parse_set(Setting::Map, new)?,
            });
        }
        Ok(Self {
            delete,
            keep,
            nel_ends_lines,
            mappings,
            case,
            tables,
            to: to.clone(),
        })
    }

    /// Whether no edit was asked for.
    pub(super) fn is_empty(&self) -> bool {
        self.delete.is_empty()
            && self.keep.is_empty()
            && self.mappings.is_empty()
            && self.case.is_none()
            && self.tables.conversion.is_empty()
    }

    /// Appends what `character` becomes, which may be no character or several.
    pub(super) fn apply(&self, character: char, output: &mut Buffer) {
        if self.deletes(character) {
            return;
        }
        let Some(mapped) = self.mapped(character) else {
            return;
        };
        match self.in_new_case(mapped) {
            Some(text) => {
                for character in text.chars() {
                    self.push_converted(character, output);
                }
            }
            None => self.push_converted(mapped, output),
        }
    }

    /// Returns the UTF-8 of what `character` becomes.
    pub(super) fn output_of(&self, character: char) -> Vec<u8> {
        let mut output = Buffer::default();
        self.apply(character, &mut output);
        output.to_vec()
    }

    fn deletes(&self, character: char) -> bool {
        let is_in = |sets: &[TypedSet]| sets.iter().any(|set| set.has(character));
        if is_in(&self.delete) {
            return true;
        }
        let is_line_end =
            matches!(character, '\n' | '\r') || (character == NEL && self.nel_ends_lines);
        !self.keep.is_empty() && !is_line_end && !is_in(&self.keep)
    }

    /// Returns `None` if a mapping deletes `character`.
    fn mapped(&self, character: char) -> Option<char> {
        for SetMapping { old, new } in &self.mappings {
            if let Some(position) = old.position(character) {
                return new.get(position);
            }
        }
        Some(character)
    }

    /// Returns `None` if `character` is to stay in the case that it has.
    fn in_new_case(&self, character: char) -> Option<String> {
        let case = self.case?;
        let text: String = match (self.tables.case.get(&character), case) {
            (Some(listed), _) => listed.clone(),
            (None, Case::Upper) => character.to_uppercase().collect(),
            (None, Case::Lower) => character.to_lowercase().collect(),
        };
        // Latin-1 has ÿ and µ but not their capitals, and changing case should not fail on them.
        let is_writable = |character: char| {
            self.to.has(character) || self.tables.conversion.contains_key(&character)
        };
        if !text.chars().all(is_writable) && is_writable(character) {
            return None;
        }
        Some(text)
    }

    fn push_converted(&self, character: char, output: &mut Buffer) {
        match self.tables.conversion.get(&character) {
            Some(text) => output.push(text.as_bytes()),
            None => output.push_character(character),
        }
    }

    pub(super) fn non_ascii_effect(&self) -> NonAsciiEffect {
        let mapped_sets = self.mappings.iter().map(|mapping| &mapping.old);
        let mut sets = self.delete.iter().chain(&self.keep).chain(mapped_sets);
        let names_only_ascii =
            sets.all(TypedSet::is_ascii) && self.tables.conversion.keys().all(char::is_ascii);
        if names_only_ascii && self.keep.is_empty() && self.case.is_none() {
            NonAsciiEffect::KeepsAll
        } else if names_only_ascii && !self.keep.is_empty() && !self.nel_ends_lines {
            NonAsciiEffect::DeletesAll
        } else {
            NonAsciiEffect::Varies
        }
    }

    /// Warns of the sets in `options` that are unlikely to do what was meant.
    pub(super) fn report_warnings(&self, options: &TranslateOptions, reporter: &Reporter) {
        for (old, new) in &options.map {
            warn_of_tr_syntax(Setting::Map, old, reporter);
            warn_of_tr_syntax(Setting::Map, new, reporter);
        }
        for written in &options.delete {
            warn_of_tr_syntax(Setting::Delete, written, reporter);
        }
        for written in &options.keep {
            warn_of_tr_syntax(Setting::Keep, written, reporter);
        }
        self.warn_of_shadowed_mappings(reporter);
    }

    /// Warns of each mapping that has nothing to do, as earlier edits take all of its characters.
    fn warn_of_shadowed_mappings(&self, reporter: &Reporter) {
        for (index, SetMapping { old, .. }) in self.mappings.iter().enumerate() {
            let earlier = &self.mappings[..index];
            let is_taken = |character: char| {
                self.deletes(character) || earlier.iter().any(|mapping| mapping.old.has(character))
            };
            if let Some(character) = old.get(0)
                && old.characters().all(is_taken)
            {
                reporter.warn(Warning::new(Concern::MapIsShadowed { character }));
            }
        }
    }
}

/// Warns if a set has what `tr` would read as a repeat or an equivalence class.
fn warn_of_tr_syntax(setting: Setting, written: &str, reporter: &Reporter) {
    if let Some(piece) = TypedSet::find_tr_only_syntax(written) {
        let piece = piece.to_owned();
        reporter.warn(Warning::new(Concern::TrSyntaxInSet { setting, piece }));
    }
}

fn parse_sets(setting: Setting, written: &[String]) -> Result<Vec<TypedSet>> {
    written.iter().map(|set| parse_set(setting, set)).collect()
}

fn parse_set(setting: Setting, written: &str) -> Result<TypedSet> {
    TypedSet::parse(written).map_err(|problem| {
        Error::usage(OptionProblem::BadSet {
            setting,
            written: written.to_owned(),
            problem,
        })
    })
}
