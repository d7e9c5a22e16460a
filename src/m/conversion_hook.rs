//! What a conversion hook sees of a line, and what its result means.
//!
//! The standard has a conversion work on codes: an output hook gives the other set's codes, and an
//! input hook is given them. But a hook usually changes a few characters and leaves the rest. Such
//! a *leftover* must stay the character that it was, though its code may mean another character in
//! the target. A string does not show which of its characters the hook made, so where that matters
//! it is found out by running the hook again. That is sound because a hook has no memory.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::repertoire::{Direction, OtherSet};
use crate::charset::Charset;

/// Takes the place of a character, to show where that ends up. It is no character in any set.
const MARKER: u32 = 0xFFFF;

/// A longer result for one character is not remembered, which bounds the memory for them all.
const LONGEST_KEPT_RESULT: usize = 64;

/// Runs the hook on some units, and gives the units of its result unless it fails.
pub(super) type Rerun<'a> = &'a mut dyn FnMut(&[u32]) -> Option<Vec<u32>>;

pub(super) struct Conversion {
    own: Arc<Charset>,
    other: OtherSet,
    /// Whether ASCII has the same codes in both sets, so that it needs no work.
    pub(super) shares_ascii: bool,
    /// The hook's result for each character by itself, if it has a short one.
    results_alone: HashMap<u32, Option<Vec<u32>>>,
}

impl Conversion {
    pub(super) fn new(own: Arc<Charset>, other: OtherSet) -> Self {
        let mut conversion = Self {
            own,
            other,
            shares_ascii: false,
            results_alone: HashMap::default(),
        };
        conversion.shares_ascii =
            (0..0x80).all(|unit| conversion.seen(unit) == unit && conversion.meant(unit) == unit);
        conversion
    }

    fn is_shared(&self, unit: u32) -> bool {
        self.shares_ascii && unit < 0x80
    }

    /// The unit that the hook is given for a `unit` of the line.
    pub(super) fn seen(&self, unit: u32) -> u32 {
        if self.other.direction == Direction::Output || self.is_shared(unit) {
            return unit;
        }
        self.other.with_same_code(unit, &self.own.codes)
    }

    /// The character that is meant by a `unit` which the hook made.
    fn meant(&self, unit: u32) -> u32 {
        if self.other.direction == Direction::Input || self.is_shared(unit) {
            return unit;
        }
        let other_codes = &self.other.charset.codes;
        if let Some(code) = self.other.code_of_stand_in(unit, &self.own.codes) {
            return other_codes.character(code).map_or(unit, u32::from);
        }
        match self.own.codes.code(unit) {
            // Unicode has only controls here. A hook that writes "€" in windows-1252 means the
            // sign, and not the control whose number is that of its code.
            Some(0x80..=0x9F) if other_codes.is_unicode() && self.own.codes.has(unit) => unit,
            Some(code) => other_codes.character(code).map_or(unit, u32::from),
            None => unit,
        }
    }

    /// Whether a `unit` of the line would become another character if it were left, and then read
    /// as one that the hook made.
    fn is_at_risk(&self, unit: u32) -> bool {
        self.meant(self.seen(unit)) != unit
    }

    /// The characters of the `result` that the hook gave for `line`.
    pub(super) fn read_result(&mut self, line: &[u32], result: &[u32], rerun: Rerun) -> Vec<u32> {
        let mut characters: Vec<u32> = result.iter().map(|&unit| self.meant(unit)).collect();
        if !line.iter().any(|&unit| self.is_at_risk(unit)) {
            return characters;
        }
        let leftovers = match self.leftovers_one_by_one(line, result, rerun) {
            Some(leftovers) => leftovers,
            None => self.leftovers_in_context(line, result, rerun),
        };
        for (index, unit) in leftovers {
            characters[index] = unit;
        }
        characters
    }

    fn result_alone(&mut self, unit: u32, rerun: Rerun) -> Option<&[u32]> {
        let seen = self.seen(unit);
        let result = self
            .results_alone
            .entry(unit)
            .or_insert_with(|| rerun(&[seen]).filter(|result| result.len() <= LONGEST_KEPT_RESULT));
        result.as_deref()
    }

    /// Each leftover's index in `result`, and its unit in `line`. This gives nothing unless the
    /// result is that of each character by itself, one after another, as it is for most hooks.
    fn leftovers_one_by_one(
        &mut self,
        line: &[u32],
        result: &[u32],
        rerun: Rerun,
    ) -> Option<Vec<(usize, u32)>> {
        let mut leftovers = Vec::new();
        let mut start = 0;
        for &unit in line {
            let seen = self.seen(unit);
            let piece = self.result_alone(unit, rerun)?;
            if !result[start..].starts_with(piece) {
                return None;
            }
            leftovers.extend(indices_of(seen, piece).map(|index| (start + index, unit)));
            start += piece.len();
        }
        (start == result.len()).then_some(leftovers)
    }

    /// The same for a hook that looks at more than one character at a time.
    fn leftovers_in_context(
        &mut self,
        line: &[u32],
        result: &[u32],
        rerun: Rerun,
    ) -> Vec<(usize, u32)> {
        let mut leftovers = Vec::new();
        let mut tried = HashSet::default();
        for &unit in line {
            if !tried.insert(unit) || !self.is_at_risk(unit) {
                continue;
            }
            let seen = self.seen(unit);
            let mut indices: Vec<usize> = indices_of(seen, result).collect();
            if indices.is_empty() {
                continue;
            }
            // If the hook leaves it when it is alone, and has made no more of it, all are left.
            let are_all_left = indices.len() <= indices_of(unit, line).count()
                && self.result_alone(unit, rerun) == Some(&[seen]);
            if !are_all_left {
                let mark = |&other: &u32| {
                    if other == unit {
                        MARKER
                    } else {
                        self.seen(other)
                    }
                };
                let marked_line: Vec<u32> = line.iter().map(mark).collect();
                match rerun(&marked_line) {
                    Some(marked) if marked.len() == result.len() => {
                        indices.retain(|&index| marked[index] == MARKER);
                    }
                    // The hook has a rule for this very character.
                    _ => indices.clear(),
                }
            }
            leftovers.extend(indices.into_iter().map(|index| (index, unit)));
        }
        leftovers
    }
}

fn indices_of(unit: u32, units: &[u32]) -> impl Iterator<Item = usize> {
    (0..units.len()).filter(move |&index| units[index] == unit)
}
