//! A pattern whose classes have been looked up.

use super::syntax::UNBOUNDED;
use crate::charset::Ranges;

/// The class of `E`, which every tree has first.
pub(super) const EVERYTHING: usize = 0;

pub(super) struct Tree {
    pub(super) atoms: Vec<Atom>,
    /// Each distinct class, which atoms name by its place here.
    pub(super) classes: Vec<Ranges>,
    pub(super) spellings: Vec<String>,
    pub(super) destinations: Vec<String>,
}

#[derive(Clone)]
pub(super) struct Atom {
    pub(super) least: usize,
    pub(super) most: usize,
    pub(super) body: Body,
    pub(super) capture: Option<usize>,
    /// Its place among the spellings. The characters of a literal share one.
    pub(super) spelling: usize,
}

#[derive(Clone)]
pub(super) enum Body {
    Class(usize),
    /// An alternation, or a literal as a sequence of classes.
    Group {
        branches: Vec<Vec<Atom>>,
        is_literal: bool,
        lengths: (usize, usize),
    },
}

impl Body {
    pub(super) fn group(branches: Vec<Vec<Atom>>, is_literal: bool) -> Self {
        let each = branches.iter().map(|branch| lengths(branch));
        let lengths = each.fold((UNBOUNDED, 0), |all, one| {
            (all.0.min(one.0), all.1.max(one.1))
        });
        Self::Group {
            branches,
            is_literal,
            lengths,
        }
    }

    /// The fewest and the most characters of one repetition.
    pub(super) fn lengths(&self) -> (usize, usize) {
        if let Self::Group { lengths, .. } = self {
            *lengths
        } else {
            (1, 1)
        }
    }
}

impl Atom {
    pub(super) fn repeat(count: usize, body: Body, spelling: usize) -> Self {
        Self {
            least: count,
            most: count,
            body,
            capture: None,
            spelling,
        }
    }

    /// `.E`
    pub(super) fn anything() -> Self {
        Self {
            most: UNBOUNDED,
            ..Self::repeat(0, Body::Class(EVERYTHING), 0)
        }
    }
}

/// The fewest and the most characters that `atoms` match.
pub(super) fn lengths(atoms: &[Atom]) -> (usize, usize) {
    atoms.iter().fold((0, 0), |(fewest, most), atom| {
        let one = atom.body.lengths();
        (
            fewest.saturating_add(one.0.saturating_mul(atom.least)),
            most.saturating_add(one.1.saturating_mul(atom.most)),
        )
    })
}

/// The atoms that match the same texts backwards.
pub(super) fn reversed(atoms: &[Atom]) -> Vec<Atom> {
    let reverse = |atom: &Atom| {
        let body = match &atom.body {
            Body::Group {
                branches,
                is_literal,
                ..
            } => Body::group(
                branches.iter().map(|branch| reversed(branch)).collect(),
                *is_literal,
            ),
            Body::Class(class) => Body::Class(*class),
        };
        Atom { body, ..*atom }
    };
    atoms.iter().rev().map(reverse).collect()
}
