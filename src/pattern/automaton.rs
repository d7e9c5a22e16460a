//! The usual engine: a deterministic automaton (DFA) in one flat table.
//!
//! The table has a row for each state, and a column for each one-byte symbol of the [`Alphabet`].
//! A state is held as the *offset* of its row, so that a step is one addition and one load. Other
//! files see a state's *number*, which is the index of its row.
//!
//! ```text
//! number  offset
//!      0       0   NEVER_MATCHES: every symbol leads back here
//!      1     256   ALWAYS_MATCHES: every symbol leads back here
//!      2     512   the states that `determinize` found
//!    ...     ...
//! ```
//!
//! The two states that settle the answer come first, so one comparison tells when to stop reading.

use super::alphabet::Alphabet;
use super::determinize::StateGraph;
use super::tree::Atom;
use crate::charset::Ranges;
use crate::encoding::text;

type RowOffset = u32;

const ROW_LENGTH: RowOffset = 256;

/// No text that goes on from this state matches.
const NEVER_MATCHES: RowOffset = 0;
/// Every text that goes on from this state matches, as happens once a final `.E` is reached.
const ALWAYS_MATCHES: RowOffset = ROW_LENGTH;
/// How many rows those two states take.
const SETTLED_ROWS: usize = 2;

pub(super) struct Automaton {
    alphabet: Alphabet,
    start: RowOffset,
    /// `next[state + symbol]` is the state that `symbol` leads to.
    next: Vec<RowOffset>,
    /// For each state number, whether a text that ends there matches.
    is_final: Vec<bool>,
}

#[inline(always)]
fn number_of(state: RowOffset) -> usize {
    (state / ROW_LENGTH) as usize
}

fn offset_of(number: usize) -> RowOffset {
    number as RowOffset * ROW_LENGTH
}

impl Automaton {
    /// Returns `None` if the DFA would be too large.
    pub(super) fn new(classes: &[Ranges], atoms: &[Atom]) -> Option<Self> {
        Self::within(classes, atoms, usize::MAX)
    }

    /// As [`Self::new`], but also gives up once building takes more memory than the `allowance`.
    pub(super) fn within(classes: &[Ranges], atoms: &[Atom], allowance: usize) -> Option<Self> {
        let graph = StateGraph::new(classes, atoms, allowance)?;

        // A state that settles the answer keeps a row of its own, but nothing leads to that row.
        let always_matches = graph.always_matching();
        let offset = |index: usize| {
            if always_matches[index] {
                ALWAYS_MATCHES
            } else if graph.states[index].is_dead {
                NEVER_MATCHES
            } else {
                offset_of(SETTLED_ROWS + index)
            }
        };

        let row_length = ROW_LENGTH as usize;
        let mut next = vec![NEVER_MATCHES; row_length];
        next.resize(SETTLED_ROWS * row_length, ALWAYS_MATCHES);
        let mut is_final = vec![false, true];
        for state in &graph.states {
            let row_end = next.len() + row_length;
            next.extend(state.targets.iter().map(|&target| offset(target)));
            // The remaining columns are for symbols that no unit has.
            next.resize(row_end, NEVER_MATCHES);
            is_final.push(state.is_final);
        }
        debug_assert_eq!(next.len(), is_final.len() * row_length);

        Some(Self {
            start: offset(0),
            next,
            is_final,
            alphabet: graph.alphabet,
        })
    }

    pub(super) fn state_count(&self) -> usize {
        self.is_final.len()
    }

    pub(super) fn start_number(&self) -> usize {
        number_of(self.start)
    }

    /// Returns the number of the state that `unit` leads to from the state with this `number`.
    pub(super) fn after(&self, number: usize, unit: u32) -> usize {
        let symbol = match u8::try_from(unit) {
            Ok(byte) if byte.is_ascii() => byte,
            _ => self.alphabet.symbol(unit),
        };
        number_of(self.step(offset_of(number), symbol))
    }

    /// Whether a text that ends in the state with this `number` matches.
    pub(super) fn accepts(&self, number: usize) -> bool {
        self.is_final[number]
    }

    /// Returns whether a text that reaches this state matches, or `None` if the rest decides that.
    pub(super) fn verdict(&self, number: usize) -> Option<bool> {
        match offset_of(number) {
            NEVER_MATCHES => Some(false),
            ALWAYS_MATCHES => Some(true),
            _ => None,
        }
    }

    #[inline(always)]
    fn step(&self, state: RowOffset, symbol: u8) -> RowOffset {
        self.next[state as usize + usize::from(symbol)]
    }

    #[inline]
    pub(super) fn is_match(&self, mut text: &[u8]) -> bool {
        let mut state = self.start;
        while state > ALWAYS_MATCHES
            && let Some(&byte) = text.first()
        {
            if let Some(four) = text.first_chunk::<4>()
                && four.is_ascii()
            {
                // A settled state leads only to itself, so these steps need no test between them.
                for &byte in four {
                    state = self.step(state, byte);
                }
                text = &text[4..];
            } else if byte.is_ascii() {
                state = self.step(state, byte);
                text = &text[1..];
            } else {
                let (unit, length) = text::first(text);
                state = self.step(state, self.alphabet.symbol(unit));
                text = &text[length..];
            }
        }
        self.is_final[number_of(state)]
    }

    /// Returns whether `text` matches, or `None` if it is not all ASCII.
    #[inline(always)]
    pub(super) fn is_match_if_ascii(&self, text: &[u8]) -> Option<bool> {
        let next = &self.next[..];
        let mut state = self.start as usize;
        for &byte in text {
            if !byte.is_ascii() {
                return None;
            }
            state = next[state + usize::from(byte)] as usize;
        }
        Some(self.is_final[state / ROW_LENGTH as usize])
    }

    /// Returns the length of each prefix of `units` that matches, shortest first.
    pub(super) fn matching_lengths(
        &self,
        mut units: impl Iterator<Item = u32>,
    ) -> impl Iterator<Item = usize> {
        let states = std::iter::successors(Some(self.start), move |&state| {
            if state == NEVER_MATCHES {
                return None;
            }
            let unit = units.next()?;
            Some(self.step(state, self.alphabet.symbol(unit)))
        });
        states
            .enumerate()
            .filter(|&(_, state)| self.is_final[number_of(state)])
            .map(|(length, _)| length)
    }
}
