//! M patterns, for the `match` command and for M code's `?` operator.
//!
//! # Terms
//!
//! - An *atom* is a count and the thing counted. The pattern `3N1"-".E` has three: three digits,
//!   one hyphen, and any number of any characters.
//! - A *unit* is a code point, or the stand-in for a bad byte (see [`crate::encoding::text`]).
//! - A *class* is a set of units, such as the one that the code `N` names.
//! - A pattern must match the whole of a text, unless it is *contained*. Then it may match any
//!   part, and the parts that it matches are its *pieces*.
//!
//! # Compiling
//!
//! `parser` turns the source into a [`Syntax`], which depends on no profile. `resolve` looks up its
//! codes and ranges in a profile's [`Classes`] and makes a `Tree`, from which every engine works.
//!
//! # The engines
//!
//! None of them backtracks, so no pattern takes time that is exponential in the text.
//!
//! | Engine | Method | When it is chosen |
//! |---|---|---|
//! | `automaton` | A DFA, with one lookup for each unit | Whenever one has been built |
//! | `reach` | Carries sets of positions through the atoms | When there is no DFA |
//! | `lanes` | The DFA over bytes, eight lines at once | For many lines, if the DFA is small |
//! | `filter` | Searches for text that every match holds | To skip lines that cannot match |
//!
//! [`Pattern::is_match`] chooses between the first two. A DFA must spell out every repetition, so
//! `100000N` has none, and neither has `.E1"a"30E`, whose DFA would have to remember which of the
//! last 31 characters were `a`. `reach` handles both, but needs memory in proportion to the text.
//!
//! A search reads many lines with one pattern, so [`Pattern::new`] builds the DFA at once. M code
//! has many patterns, and may use each only once, so [`Pattern::deferred`] begins with `reach`.
//! `deferred` then decides when the DFA is worth building.
//!
//! The other two engines are shortcuts that a caller with a whole buffer of lines may ask for,
//! by [`Pattern::lanes`] and [`Pattern::filter`]. What they cannot decide goes to `is_match`.
//!
//! A DFA only tells whether and where a match ends. `pieces` needs no more, so it uses DFAs when it
//! can. `captures` and `mismatch` must know what each atom matched, so they always use `reach`.

mod alphabet;
mod automaton;
mod captures;
mod classes;
mod deferred;
mod determinize;
mod filter;
mod lanes;
mod mismatch;
mod parser;
mod pieces;
mod positions;
mod reach;
mod regex;
mod resolve;
mod syntax;
#[cfg(test)]
mod tests;
mod tree;
mod units;

use std::ops::Range;
use std::sync::OnceLock;

pub(crate) use classes::{Classes, Routines};
pub(crate) use filter::Filter;
pub(crate) use lanes::Lanes;
pub(crate) use mismatch::Mismatch;
pub(crate) use parser::SyntaxError;
pub(crate) use syntax::Syntax;

use crate::encoding::text;
use automaton::Automaton;
use deferred::BuildSchedule;
use pieces::PieceAutomata;
use positions::Positions;
use reach::Subject;
use tree::{Atom, Lengths, Tree};
use units::IndexedUnits;

/// The most bytes that [`Pattern::is_match_if_short`] takes. Its loop reads every byte singly and
/// never stops early, which only pays while the text is a few steps long.
const LONGEST_SHORT_TEXT: usize = 12;

/// A compiled pattern.
pub(crate) struct Pattern {
    tree: Tree,
    /// Whether any part of a text may match, and not only all of it.
    is_contained: bool,
    /// The atoms that a whole text must match: the tree's, with `.E` at each end if the pattern is
    /// contained.
    whole: Vec<Atom>,
    /// How many units `whole` can match.
    lengths: Lengths,
    /// The DFA for `whole`, unless it would be too large or is still deferred.
    automaton: OnceLock<Automaton>,
    /// When to try building the DFA, if it was deferred.
    schedule: Option<BuildSchedule>,
    /// These are built on first use, as most searches never ask for pieces.
    piece_automata: OnceLock<Option<PieceAutomata>>,
}

impl Pattern {
    /// Compiles a pattern that matches where any of `patterns` does. It fails only if M code that
    /// the profile names fails.
    pub(crate) fn new<R: Routines>(
        patterns: &[Syntax],
        is_contained: bool,
        classes: &mut Classes,
        routines: &mut R,
    ) -> Result<Self, R::Error> {
        let tree = resolve::resolve(patterns, classes, routines)?;
        let mut pattern = Self::without_automaton(tree, is_contained);
        if let Some(automaton) = Automaton::new(&pattern.tree.classes, &pattern.whole) {
            pattern.automaton = OnceLock::from(automaton);
        }
        Ok(pattern)
    }

    /// Compiles a pattern for whole texts, whose DFA is built only once [`Self::is_match`] has been
    /// called enough to repay that. It fails as [`Self::new`] does.
    pub(crate) fn deferred<R: Routines>(
        syntax: &Syntax,
        classes: &mut Classes,
        routines: &mut R,
    ) -> Result<Self, R::Error> {
        let tree = resolve::resolve(std::slice::from_ref(syntax), classes, routines)?;
        let mut pattern = Self::without_automaton(tree, false);
        pattern.schedule = Some(BuildSchedule::new(&pattern.whole));
        Ok(pattern)
    }

    fn without_automaton(tree: Tree, is_contained: bool) -> Self {
        let mut whole = tree.atoms.clone();
        if is_contained {
            whole.insert(0, Atom::anything());
            whole.push(Atom::anything());
        }

        Self {
            lengths: Lengths::of_sequence(&whole),
            automaton: OnceLock::new(),
            schedule: None,
            tree,
            is_contained,
            whole,
            piece_automata: OnceLock::new(),
        }
    }

    #[inline]
    pub(crate) fn is_match(&self, text: &[u8]) -> bool {
        // A unit takes from one to four bytes, so the length in bytes can rule a text out.
        if text.len() < self.lengths.shortest || text.len() / 4 > self.lengths.longest {
            return false;
        }
        match self.automaton.get() {
            Some(automaton) => automaton.is_match(text),
            None => self.is_match_without_automaton(text),
        }
    }

    /// Does the work of [`Self::is_match`] in a loop that is small enough to inline. Returns `None`
    /// unless `text` is a few characters of ASCII and the pattern has a DFA.
    #[inline(always)]
    pub(crate) fn is_match_if_short(&self, text: &[u8]) -> Option<bool> {
        let automaton = self.automaton.get()?;
        if text.len() > LONGEST_SHORT_TEXT {
            return None;
        }
        automaton.is_match_if_ascii(text)
    }

    /// Matches by positions, unless this is the match that makes a deferred DFA worth building.
    #[inline(never)]
    fn is_match_without_automaton(&self, text: &[u8]) -> bool {
        if let Some(schedule) = &self.schedule
            && let Some(allowance) = schedule.count_match(text.len())
            && let Some(built) = Automaton::within(&self.tree.classes, &self.whole, allowance)
        {
            return self.automaton.get_or_init(|| built).is_match(text);
        }
        self.is_match_by_positions(text)
    }

    fn is_match_by_positions(&self, text: &[u8]) -> bool {
        let units: Vec<u32> = text::units(text).collect();
        let ends = Subject::new(&self.tree.classes, &units).after(&self.whole, Positions::only(0));
        ends.has(units.len())
    }

    /// Whether the pattern has a DFA, so that deciding a match takes no memory beyond the text.
    pub(crate) fn has_automaton(&self) -> bool {
        self.automaton.get().is_some()
    }

    /// Builds a search for something that every match holds. Returns `None` if nothing is rare
    /// enough to be worth looking for.
    pub(crate) fn filter(&self) -> Option<Filter> {
        Filter::new(&self.tree)
    }

    /// Builds the table that matches many lines at once. Returns `None` if the pattern is too big.
    pub(crate) fn lanes(&self) -> Option<Lanes> {
        Lanes::new(self.automaton.get()?)
    }

    /// Returns the byte ranges of the pieces of a matching text. Each is the leftmost and then the
    /// longest that does not overlap the one before. Some may be empty.
    pub(crate) fn pieces(&self, text: &[u8]) -> Vec<Range<usize>> {
        if !self.is_contained {
            let whole_text = 0..text.len();
            return vec![whole_text];
        }
        let automata = self
            .piece_automata
            .get_or_init(|| PieceAutomata::new(&self.tree));
        pieces::find(&self.tree, automata.as_ref(), &IndexedUnits::new(text))
    }

    /// Returns the variable that each capture is stored in, as it was written. A capture's number
    /// is its index here.
    pub(crate) fn destinations(&self) -> &[String] {
        &self.tree.destinations
    }

    /// Returns each capture's number and byte range, in the order in which they are assigned. The
    /// pattern must match the whole of `text`, so a contained one is given a piece at a time.
    pub(crate) fn captures(&self, text: &[u8]) -> Vec<(usize, Range<usize>)> {
        if self.tree.destinations.is_empty() {
            return Vec::new();
        }
        let text = IndexedUnits::new(text);
        captures::find(&self.tree, &text.units)
            .into_iter()
            .map(|(number, piece)| (number, text.byte_range(piece)))
            .collect()
    }

    /// Tells how far the pattern got in a text that does not match, and what it expected there.
    pub(crate) fn explain(&self, text: &[u8]) -> Mismatch {
        let text = IndexedUnits::new(text);
        if self.is_contained {
            Mismatch::from_best_column(&self.tree, &text)
        } else {
            Mismatch::from_start(&self.tree, &text)
        }
    }

    /// Returns the same pattern in the syntax of ripgrep and Rust's regex.
    pub(crate) fn to_regex(&self) -> String {
        let body = regex::sequence(&self.tree.classes, &self.tree.atoms);
        if self.is_contained {
            body
        } else {
            format!("^{body}$")
        }
    }
}
