//! M patterns, for files and for M code's `?` operator.
//!
//! A pattern is parsed (`syntax`), has its classes looked up (`resolve`), and is then run by a
//! table-driven automaton where one of a fair size exists (`automaton`). Large counts, captures and
//! explanations are worked out over sets of positions (`reach`). Neither ever backtracks.

mod alphabet;
mod automaton;
mod captures;
mod filter;
mod lanes;
mod positions;
mod reach;
mod regex;
mod resolve;
mod syntax;
#[cfg(test)]
mod tests;
mod tree;

use std::ops::Range;
use std::sync::OnceLock;

pub(crate) use filter::Filter;
pub(crate) use lanes::Lanes;
pub(crate) use resolve::{Classes, Routines};
pub(crate) use syntax::{Syntax, SyntaxError};

use crate::encoding::text;
use automaton::Automaton;
use positions::Positions;
use reach::Subject;
use tree::{Atom, Tree};

pub(crate) struct Pattern {
    tree: Tree,
    /// Whether any part of a text may match, and not only all of it.
    is_contained: bool,
    /// The tree's atoms, between any characters if the pattern is contained.
    whole: Vec<Atom>,
    lengths: (usize, usize),
    automaton: Option<Automaton>,
    /// For finding pieces: where they start, reading backwards, and where each ends.
    piece_automata: OnceLock<Option<(Automaton, Automaton)>>,
}

/// Where a text stopped matching.
pub(crate) struct Mismatch {
    /// In bytes.
    pub(crate) at: usize,
    /// The atoms that could have gone on, as they were written.
    pub(crate) expected: Vec<String>,
    /// Whether the text could have ended there.
    pub(crate) could_end: bool,
}

/// A text's units, and where each begins and the last ends.
fn split(text: &[u8]) -> (Vec<u32>, Vec<usize>) {
    let (mut units, mut offsets) = (
        Vec::with_capacity(text.len()),
        Vec::with_capacity(text.len() + 1),
    );
    let mut at = 0;
    while at < text.len() {
        let (unit, length) = text::first(&text[at..]);
        units.push(unit);
        offsets.push(at);
        at += length;
    }
    offsets.push(at);
    (units, offsets)
}

impl Pattern {
    /// A pattern that matches where any of `patterns` does.
    pub(crate) fn new<R: Routines>(
        patterns: &[Syntax],
        is_contained: bool,
        classes: &mut Classes,
        routines: &mut R,
    ) -> Result<Self, R::Error> {
        let tree = classes.resolve(patterns, routines)?;
        let anything = is_contained.then(Atom::anything);
        let whole: Vec<Atom> = anything
            .iter()
            .chain(&tree.atoms)
            .chain(&anything)
            .cloned()
            .collect();
        let automaton = Automaton::new(&tree.classes, &whole);
        Ok(Self {
            lengths: tree::lengths(&whole),
            tree,
            is_contained,
            whole,
            automaton,
            piece_automata: OnceLock::new(),
        })
    }

    #[inline]
    pub(crate) fn is_match(&self, text: &[u8]) -> bool {
        // A character takes from one to four bytes.
        if text.len() < self.lengths.0 || text.len() / 4 > self.lengths.1 {
            return false;
        }
        match &self.automaton {
            Some(automaton) => automaton.is_match(text),
            None => self.is_match_by_positions(text),
        }
    }

    /// As [`Self::is_match`] with nothing to set up, for a few characters of ASCII.
    #[inline(always)]
    pub(crate) fn is_match_if_short(&self, text: &[u8]) -> Option<bool> {
        self.automaton
            .as_ref()
            .filter(|_| text.len() <= 12)?
            .is_match_if_ascii(text)
    }

    #[inline(never)]
    fn is_match_by_positions(&self, text: &[u8]) -> bool {
        let units: Vec<u32> = text::units(text).collect();
        Subject::new(&self.tree.classes, &units)
            .after(&self.whole, Positions::only(0))
            .has(units.len())
    }

    /// Whether deciding a match takes no memory beyond the text.
    pub(crate) fn has_automaton(&self) -> bool {
        self.automaton.is_some()
    }

    /// Something that every matching text holds, if there is anything worth looking for.
    pub(crate) fn filter(&self) -> Option<Filter> {
        Filter::new(&self.tree)
    }

    /// For matching many lines, if the pattern is small enough.
    pub(crate) fn lanes(&self) -> Option<Lanes> {
        Lanes::new(self.automaton.as_ref()?)
    }

    /// The matching pieces of a matching text: leftmost, longest and apart. Some may be empty.
    pub(crate) fn pieces(&self, text: &[u8]) -> Vec<Range<usize>> {
        if !self.is_contained {
            return std::iter::once(0..text.len()).collect();
        }
        let (units, offsets) = split(text);
        let backward = || [vec![Atom::anything()], tree::reversed(&self.tree.atoms)].concat();
        let build = || {
            Automaton::new(&self.tree.classes, &backward())
                .zip(Automaton::new(&self.tree.classes, &self.tree.atoms))
        };
        let (automata, mut subject) = (
            self.piece_automata.get_or_init(build),
            Subject::new(&self.tree.classes, &units),
        );
        let mut starts: Vec<usize> = match automata {
            Some((backward, _)) => backward
                .ends(units.iter().rev().copied())
                .map(|length| units.len() - length)
                .collect(),
            None => {
                let reversed: Vec<u32> = units.iter().rev().copied().collect();
                let ends = Subject::new(&self.tree.classes, &reversed)
                    .after(&backward(), Positions::only(0));
                ends.iter().map(|length| units.len() - length).collect()
            }
        };
        let (mut pieces, mut done) = (Vec::new(), 0);
        while let Some(start) = starts.pop() {
            if start >= done {
                let end = match automata {
                    Some((_, forward)) => forward
                        .ends(units[start..].iter().copied())
                        .last()
                        .map(|length| start + length),
                    None => subject
                        .after(&self.tree.atoms, Positions::only(start))
                        .last(),
                };
                done = end.unwrap_or(start);
                pieces.push(offsets[start]..offsets[done]);
            }
        }
        pieces
    }

    /// What each capture is to be stored in, as it was written.
    pub(crate) fn destinations(&self) -> &[String] {
        &self.tree.destinations
    }

    /// For a text that the pattern covers whole: each capture's number and piece, in the order that
    /// they are assigned.
    pub(crate) fn captures(&self, text: &[u8]) -> Vec<(usize, Range<usize>)> {
        if self.tree.destinations.is_empty() {
            return Vec::new();
        }
        let (units, offsets) = split(text);
        let found = captures::find(&self.tree, &units);
        found
            .into_iter()
            .map(|(number, piece)| (number, offsets[piece.start]..offsets[piece.end]))
            .collect()
    }

    /// How far a text that does not match got. A contained pattern is tried from each of its first columns.
    pub(crate) fn explain(&self, text: &[u8]) -> Mismatch {
        const COLUMNS_TRIED: usize = 1000;
        let (units, offsets) = split(text);
        let mut subject = Subject::new(&self.tree.classes, &units);
        let attempt = |start: usize| {
            let (ends, trace) = subject.traced(&self.tree.atoms, start);
            let reached = trace.reached.max(ends.last().unwrap_or(0));
            let expected = trace
                .expected
                .iter()
                .filter(|_| trace.reached == reached)
                .map(|&atom| self.tree.spellings[atom].clone());
            (
                reached - start,
                Mismatch {
                    at: offsets[reached],
                    expected: expected.collect(),
                    could_end: ends.has(reached),
                },
            )
        };
        let starts = 0..=if self.is_contained {
            units.len().min(COLUMNS_TRIED)
        } else {
            0
        };
        let furthest = starts.rev().map(attempt).max_by_key(|(length, _)| *length);
        furthest.map_or(
            Mismatch {
                at: 0,
                expected: Vec::new(),
                could_end: false,
            },
            |(_, stop)| stop,
        )
    }

    /// The same pattern in the syntax of ripgrep and Rust's regex.
    pub(crate) fn to_regex(&self) -> String {
        let body = regex::sequence(&self.tree.classes, &self.tree.atoms);
        if self.is_contained {
            body
        } else {
            format!("^{body}$")
        }
    }
}
