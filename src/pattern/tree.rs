//! A pattern whose codes have been looked up in a profile. Every engine works from this form.
//!
//! It is a sequence of *atoms*, each a count and a body. A body is either a *class*, which matches
//! one unit (a code point or a bad byte) from a set, or a *group* of further sequences.

use super::syntax::UNBOUNDED;
use crate::charset::Ranges;

/// The index of the class of `E`, which every tree has.
pub(super) const EVERYTHING: usize = 0;

/// The index of the spelling `.E`, which every tree has.
pub(super) const ANYTHING_SPELLING: usize = 0;

pub(super) struct Tree {
    pub(super) atoms: Vec<Atom>,
    /// Each distinct class. An atom names its class by an index here.
    pub(super) classes: Vec<Ranges>,
    /// The source text of each atom, for explaining a mismatch.
    pub(super) spellings: Vec<String>,
    /// The variable that each capture is stored in, as it was written.
    pub(super) destinations: Vec<String>,
}

impl Tree {
    /// Returns a tree that has only [`EVERYTHING`] and [`ANYTHING_SPELLING`].
    pub(super) fn new() -> Self {
        Self {
            atoms: Vec::new(),
            classes: vec![Ranges::everything()],
            spellings: vec![".E".to_owned()],
            destinations: Vec::new(),
        }
    }
}

#[derive(Clone)]
pub(super) struct Atom {
    /// The fewest repetitions of the body.
    pub(super) least: usize,
    /// The most repetitions, or [`UNBOUNDED`]. It is never below `least`.
    pub(super) most: usize,
    pub(super) body: Body,
    /// An index of [`Tree::destinations`], if what the atom matches is captured.
    pub(super) capture: Option<usize>,
    /// An index of [`Tree::spellings`]. The characters of a literal share one.
    pub(super) spelling: usize,
}

impl Atom {
    pub(super) fn exactly(count: usize, body: Body, spelling: usize) -> Self {
        Self {
            least: count,
            most: count,
            body,
            capture: None,
            spelling,
        }
    }

    /// Returns the atom `.E`, which matches any text.
    pub(super) fn anything() -> Self {
        Self {
            least: 0,
            most: UNBOUNDED,
            body: Body::Class(EVERYTHING),
            capture: None,
            spelling: ANYTHING_SPELLING,
        }
    }
}

#[derive(Clone)]
pub(super) enum Body {
    /// One unit of the class with this index in [`Tree::classes`].
    Class(usize),
    /// Any one of the branches. A group with no branches matches nothing.
    Group {
        branches: Vec<Vec<Atom>>,
        /// Whether this was written as a literal. For captures, a literal repeats as often as it
        /// can, and an alternation as seldom.
        is_literal: bool,
        lengths: Lengths,
    },
}

impl Body {
    pub(super) fn alternation(branches: Vec<Vec<Atom>>) -> Self {
        Self::Group {
            lengths: Lengths::of_branches(&branches),
            branches,
            is_literal: false,
        }
    }

    pub(super) fn literal(branches: Vec<Vec<Atom>>) -> Self {
        Self::Group {
            lengths: Lengths::of_branches(&branches),
            branches,
            is_literal: true,
        }
    }

    /// Returns how many units one repetition can match.
    pub(super) fn lengths(&self) -> Lengths {
        match self {
            Self::Class(_) => Lengths::exactly(1),
            Self::Group { lengths, .. } => *lengths,
        }
    }
}

/// The fewest and the most units that something can match. Both stop growing at [`UNBOUNDED`].
#[derive(Clone, Copy)]
pub(super) struct Lengths {
    pub(super) shortest: usize,
    pub(super) longest: usize,
}

impl Lengths {
    fn exactly(length: usize) -> Self {
        Self {
            shortest: length,
            longest: length,
        }
    }

    pub(super) fn of_sequence(atoms: &[Atom]) -> Self {
        let mut total = Self::exactly(0);
        for atom in atoms {
            let once = atom.body.lengths();
            let shortest = once.shortest.saturating_mul(atom.least);
            let longest = once.longest.saturating_mul(atom.most);
            total.shortest = total.shortest.saturating_add(shortest);
            total.longest = total.longest.saturating_add(longest);
        }
        total
    }

    fn of_branches(branches: &[Vec<Atom>]) -> Self {
        let mut overall = Self {
            shortest: UNBOUNDED,
            longest: 0,
        };
        for branch in branches {
            let lengths = Self::of_sequence(branch);
            overall.shortest = overall.shortest.min(lengths.shortest);
            overall.longest = overall.longest.max(lengths.longest);
        }
        overall
    }
}

/// Returns the atoms that match the same texts written backwards.
pub(super) fn reversed(atoms: &[Atom]) -> Vec<Atom> {
    atoms.iter().rev().map(reversed_atom).collect()
}

fn reversed_atom(atom: &Atom) -> Atom {
    let body = match &atom.body {
        Body::Class(class) => Body::Class(*class),
        Body::Group {
            branches,
            is_literal,
            lengths,
        } => Body::Group {
            branches: branches.iter().map(|branch| reversed(branch)).collect(),
            is_literal: *is_literal,
            lengths: *lengths,
        },
    };
    Atom { body, ..*atom }
}
