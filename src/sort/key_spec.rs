//! GNU sort's `-k`: which part of a line is a key, and how it compares.
//!
//! A key is written `START[,END]`, and each end is `FIELD[.CHARACTER][LETTERS]`. Numbers count from
//! 1, and the end is included. So `2,2n` is the second field as a number, `1.3,1.5` is three
//! characters of the first field, and `2` runs from the second field to the end of the line.
//!
//! | Letter | Option | Effect |
//! |---|---|---|
//! | `b` | `-b` | Skips the field's leading blanks, at that end of the key only |
//! | `f` | `-f` | Compares small letters as capitals |
//! | `n` | `-n` | Compares the number that the key begins with |
//! | `r` | `-r` | Reverses the order |
//!
//! A key with no letters inherits the options. A key with any letter inherits none of them.
//!
//! # To add a letter
//!
//! 1. Give [`KeySpec`] a field for it, and set that in [`KeySpec::apply_letter`].
//! 2. Act on the field in `keys.rs`: in `KeyMaker::key_text` if it changes the text, as `f` does,
//!    or in `KeyMaker::push_key` if it changes how text compares, as `n` does. Have `--debug` show
//!    it, in `explain.rs`.
//! 3. If it is an option too, add that to [`SortOptions`] and `cli/sort`, and copy it in
//!    [`KeySpec::inheriting`]. List it in `idle_options.rs`, and in `line_only_option` in
//!    `plan.rs`.
//! 4. Name it where the letters are listed: the help in `cli/sort`, and the message for
//!    `KeyProblem::UnknownLetter` in `cli/wording`.

use std::ops::RangeInclusive;

use super::fields::{count_blanks, field_end, skip_fields};
use super::options::SortOptions;
use crate::diagnostic::{Error, KeyProblem, OptionProblem, Result};
use crate::encoding::text;
use crate::lines::Separator;

/// As the `characters` of a key's end, this means the end of the field.
const WHOLE_FIELD: usize = 0;

/// One end of a key.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct KeyBound {
    /// How many fields come before its own.
    fields: usize,
    /// How many characters of its field come before it. At a key's end it may be [`WHOLE_FIELD`].
    characters: usize,
    /// Whether those characters are counted from after the field's leading blanks.
    skips_blanks: bool,
}

impl KeyBound {
    /// Where it is in `line`, given where its field begins.
    #[inline]
    fn offset(self, line: &[u8], field_start: usize) -> usize {
        let mut at = field_start;
        if self.skips_blanks {
            at += count_blanks(&line[at..]);
        }
        at + text::length_of(&line[at..], self.characters)
    }
}

/// One key. The default is the whole line, compared as text.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct KeySpec {
    start: KeyBound,
    /// Without one, the key runs to the end of the line.
    end: Option<KeyBound>,
    pub(super) is_numeric: bool,
    pub(super) is_reversed: bool,
    pub(super) folds_case: bool,
}

impl KeySpec {
    /// The keys that `options` give. If they give none, the one key is the whole line.
    pub(super) fn all(options: &SortOptions) -> Result<Vec<Self>> {
        if options.keys.is_empty() {
            return Ok(vec![Self::default().inheriting(options)]);
        }
        let parse = |written: &String| match Self::parse(written) {
            Ok(spec) if written.contains(char::is_alphabetic) => Ok(spec),
            Ok(spec) => Ok(spec.inheriting(options)),
            Err(problem) => Err(Error::usage(OptionProblem::BadKey {
                written: written.clone(),
                problem,
            })),
        };
        options.keys.iter().map(parse).collect()
    }

    /// Takes in a `letter` that was written at `bound`. All but `b` apply to the whole key.
    fn apply_letter(&mut self, letter: char, bound: &mut KeyBound) -> Result<(), KeyProblem> {
        match letter {
            'b' => bound.skips_blanks = true,
            'f' => self.folds_case = true,
            'n' => self.is_numeric = true,
            'r' => self.is_reversed = true,
            _ => return Err(KeyProblem::UnknownLetter(letter)),
        }
        Ok(())
    }

    /// The same part of the line, with the letters that `options` stand for.
    fn inheriting(self, options: &SortOptions) -> Self {
        let inherit = |bound| KeyBound {
            skips_blanks: options.ignore_leading_blanks,
            ..bound
        };
        Self {
            start: inherit(self.start),
            end: self.end.map(inherit),
            is_numeric: options.numeric,
            is_reversed: options.reverse,
            folds_case: options.ignore_case,
        }
    }

    fn parse(written: &str) -> Result<Self, KeyProblem> {
        let (start, end) = split_at_optional(written, ',');
        let mut spec = Self::default();
        spec.start = spec.parse_bound(start, 1)?;
        // A key starts before the character that is named, and ends after the one that is named.
        if spec.start.characters == 0 {
            return Err(KeyProblem::CharacterZero);
        }
        spec.start.characters -= 1;
        if let Some(end) = end {
            spec.end = Some(spec.parse_bound(end, WHOLE_FIELD)?);
        }
        Ok(spec)
    }

    /// Reads `FIELD[.CHARACTER][LETTERS]`. The bound's `characters` is the number as it is written.
    fn parse_bound(
        &mut self,
        written: &str,
        default_character: usize,
    ) -> Result<KeyBound, KeyProblem> {
        let letters_start = written.find(char::is_alphabetic).unwrap_or(written.len());
        let (numbers, letters) = written.split_at(letters_start);
        let (field, character) = split_at_optional(numbers, '.');
        let field = parse_number(field)?;
        if field == 0 {
            return Err(KeyProblem::FieldZero);
        }
        let mut bound = KeyBound {
            fields: field - 1,
            characters: default_character,
            skips_blanks: false,
        };
        for letter in letters.chars() {
            self.apply_letter(letter, &mut bound)?;
        }
        if let Some(character) = character {
            bound.characters = parse_number(character)?;
        }
        Ok(bound)
    }

    /// The fields that the key takes from, counting from 1. For a key that runs to the end of the
    /// line, this is only its first field.
    pub(super) fn fields(&self) -> RangeInclusive<usize> {
        let last = self.end.unwrap_or(self.start);
        self.start.fields.saturating_add(1)..=last.fields.saturating_add(1)
    }

    pub(super) fn runs_to_line_end(&self) -> bool {
        self.end.is_none()
    }

    /// Whether leading blanks are skipped at either end, as they always are before a number.
    pub(super) fn passes_over_blanks(&self) -> bool {
        self.is_numeric || self.start.skips_blanks || self.end.is_some_and(|end| end.skips_blanks)
    }

    /// Whether the key ends before it starts in every line, as `3,2` and `1.5,1.2` do.
    pub(super) fn is_always_empty(&self) -> bool {
        let Some(end) = self.end else { return false };
        if end.characters == WHOLE_FIELD {
            return end.fields < self.start.fields;
        }
        // An end that counts characters may run on past its own field, so one in an earlier field
        // proves nothing.
        end.fields == self.start.fields
            && end.characters <= self.start.characters
            && !end.skips_blanks
    }

    pub(super) fn is_whole_line(&self) -> bool {
        self.start == KeyBound::default() && self.end.is_none()
    }

    /// The part of `line` that is the key. It is empty if the key would end before it starts.
    #[inline]
    pub(super) fn extract<'t>(&self, line: &'t [u8], separator: Option<&Separator>) -> &'t [u8] {
        if self.is_whole_line() {
            return line;
        }
        let first_field = skip_fields(line, separator, 0, self.start.fields);
        let start = self.start.offset(line, first_field);
        let Some(bound) = self.end else {
            return &line[start..];
        };
        // The search for the last field goes on from the first, unless it lies before that.
        let last_field = match bound.fields.checked_sub(self.start.fields) {
            Some(further) => skip_fields(line, separator, first_field, further),
            None => skip_fields(line, separator, 0, bound.fields),
        };
        let end = if bound.characters == WHOLE_FIELD {
            field_end(line, separator, last_field)
        } else {
            bound.offset(line, last_field)
        };
        if start < end { &line[start..end] } else { &[] }
    }
}

/// Splits `written` into what comes before `mark`, and what comes after it if it is there.
fn split_at_optional(written: &str, mark: char) -> (&str, Option<&str>) {
    match written.split_once(mark) {
        Some((before, after)) => (before, Some(after)),
        None => (written, None),
    }
}

fn parse_number(digits: &str) -> Result<usize, KeyProblem> {
    if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
        return Err(KeyProblem::Malformed);
    }
    // A number that overflows is past the end of every line, and so is the largest one.
    Ok(digits.parse().unwrap_or(usize::MAX))
}
