//! GNU sort's `-k`: which part of a line is a key, and how it compares.

use std::ops::RangeInclusive;

use super::SortOptions;
use crate::diagnostic::{Error, KeyProblem, OptionProblem, Result};
use crate::encoding::text;
use crate::lines::Separator;

/// One end of a key.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Position {
    /// The fields before it.
    fields: usize,
    /// The characters before it in its field. At a key's end, zero means the whole field.
    characters: usize,
    skips_blanks: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct KeySpec {
    start: Position,
    end: Option<Position>,
    pub(super) is_numeric: bool,
    pub(super) is_reversed: bool,
    pub(super) folds_case: bool,
}

/// A line feed can be in a line only under `-z`, where GNU sort also takes it for a blank.
fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n')
}

pub(super) fn count_blanks(text: &[u8]) -> usize {
    text.iter().take_while(|byte| is_blank(byte)).count()
}

impl KeySpec {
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

    fn inheriting(self, options: &SortOptions) -> Self {
        let skipping = |position| Position {
            skips_blanks: options.ignore_leading_blanks,
            ..position
        };
        Self {
            start: skipping(self.start),
            end: self.end.map(skipping),
            is_numeric: options.numeric,
            is_reversed: options.reverse,
            folds_case: options.ignore_case,
        }
    }

    pub(super) fn parse(written: &str) -> Result<Self, KeyProblem> {
        let (start, end) = written
            .split_once(',')
            .map_or((written, None), |(start, end)| (start, Some(end)));
        let mut spec = Self::default();
        spec.start = spec.position(start, 1)?;
        spec.start.characters = spec
            .start
            .characters
            .checked_sub(1)
            .ok_or(KeyProblem::CharacterZero)?;
        spec.end = end.map(|end| spec.position(end, 0)).transpose()?;
        Ok(spec)
    }

    /// `FIELD[.CHARACTER][LETTERS]`, whose letters but for `b` apply to the whole key.
    fn position(
        &mut self,
        written: &str,
        default_character: usize,
    ) -> Result<Position, KeyProblem> {
        let (numbers, letters) =
            written.split_at(written.find(char::is_alphabetic).unwrap_or(written.len()));
        let number = |digits: &str| match digits.bytes().all(|digit| digit.is_ascii_digit())
            && !digits.is_empty()
        {
            true => Ok(digits.parse().unwrap_or(usize::MAX)),
            false => Err(KeyProblem::Malformed),
        };
        let (field, character) = numbers
            .split_once('.')
            .map_or((numbers, None), |(field, character)| {
                (field, Some(character))
            });
        let fields = number(field)?.checked_sub(1).ok_or(KeyProblem::FieldZero)?;
        for letter in letters.chars() {
            match letter {
                'b' => {}
                'f' => self.folds_case = true,
                'n' => self.is_numeric = true,
                'r' => self.is_reversed = true,
                _ => return Err(KeyProblem::UnknownLetter(letter)),
            }
        }
        Ok(Position {
            fields,
            characters: character.map_or(Ok(default_character), number)?,
            skips_blanks: letters.contains('b'),
        })
    }

    /// The fields that it takes from, counting from 1. Of a key that runs to the end of the line, only the first.
    pub(super) fn fields(&self) -> RangeInclusive<usize> {
        let last = self.end.map_or(self.start.fields, |end| end.fields);
        self.start.fields.saturating_add(1)..=last.saturating_add(1)
    }

    pub(super) fn runs_to_line_end(&self) -> bool {
        self.end.is_none()
    }

    pub(super) fn passes_over_blanks(&self) -> bool {
        self.is_numeric || self.start.skips_blanks || self.end.is_some_and(|end| end.skips_blanks)
    }

    pub(super) fn is_always_empty(&self) -> bool {
        let Some(end) = self.end else { return false };
        // An end that counts characters may run on past its own field.
        match end.characters {
            0 => end.fields < self.start.fields,
            characters => {
                end.fields == self.start.fields
                    && characters <= self.start.characters
                    && !end.skips_blanks
            }
        }
    }

    pub(super) fn is_whole_line(&self) -> bool {
        self.start == Position::default() && self.end.is_none()
    }

    #[inline]
    pub(super) fn extract<'t>(&self, text: &'t [u8], separator: Option<&Separator>) -> &'t [u8] {
        if self.is_whole_line() {
            return text;
        }
        let field_end = |start: usize| match separator {
            Some(separator) => separator.next(text, start).start,
            None => {
                let word = start + count_blanks(&text[start..]);
                word + text[word..]
                    .iter()
                    .take_while(|byte| !is_blank(byte))
                    .count()
            }
        };
        let skip_fields = |start: usize, count: usize| match separator {
            Some(separator) => separator.skip(text, start, count),
            None => (0..count)
                .try_fold(start, |at, _| (at < text.len()).then(|| field_end(at)))
                .unwrap_or(text.len()),
        };
        let within = |field: usize, position: Position| {
            let at = field
                + if position.skips_blanks {
                    count_blanks(&text[field..])
                } else {
                    0
                };
            at + text::length_of(&text[at..], position.characters)
        };
        let first_field = skip_fields(0, self.start.fields);
        let end = self.end.map_or(text.len(), |end| {
            let field = end.fields.checked_sub(self.start.fields).map_or_else(
                || skip_fields(0, end.fields),
                |more| skip_fields(first_field, more),
            );
            if end.characters == 0 {
                field_end(field)
            } else {
                within(field, end)
            }
        });
        text.get(within(first_field, self.start)..end)
            .unwrap_or_default()
    }
}
