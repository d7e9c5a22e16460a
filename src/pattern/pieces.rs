//! Finds the *pieces* of a text: the parts that a pattern matches, as `grep -o` prints them.
//!
//! Trying the pattern at every position would read the text once for each. Instead, one pass from
//! the end of the text with the pattern reversed finds every position at which a match starts. The
//! pattern is then run forwards from the leftmost of those to find its longest match, and again
//! from the first start that this piece does not cover.

use std::ops::Range;

use super::automaton::Automaton;
use super::positions::Positions;
use super::reach::Subject;
use super::tree::{Atom, Tree, reversed};
use super::units::IndexedUnits;

/// A DFA for each of the two passes.
pub(super) struct PieceAutomata {
    backward: Automaton,
    forward: Automaton,
}

impl PieceAutomata {
    /// Returns `None` if either DFA would be too large.
    pub(super) fn new(tree: &Tree) -> Option<Self> {
        Some(Self {
            backward: Automaton::new(&tree.classes, &backward_atoms(tree))?,
            forward: Automaton::new(&tree.classes, &tree.atoms)?,
        })
    }
}

/// Returns atoms that read a reversed text: `.E` for what follows a piece, then the piece.
fn backward_atoms(tree: &Tree) -> Vec<Atom> {
    let mut atoms = vec![Atom::anything()];
    atoms.extend(reversed(&tree.atoms));
    atoms
}

/// Returns the byte range of each piece. Without `automata`, it matches by sets of positions.
pub(super) fn find(
    tree: &Tree,
    automata: Option<&PieceAutomata>,
    text: &IndexedUnits,
) -> Vec<Range<usize>> {
    let units = &text.units;
    let mut subject = Subject::new(&tree.classes, units);
    let mut pieces = Vec::new();
    let mut previous_end = 0;

    for start in starts_from_last(tree, automata, units).into_iter().rev() {
        if start < previous_end {
            continue;
        }
        let end = match automata {
            Some(automata) => {
                let rest = units[start..].iter().copied();
                let longest = automata.forward.matching_lengths(rest).last();
                longest.map(|length| start + length)
            }
            None => subject.after(&tree.atoms, Positions::only(start)).last(),
        };
        let end = end.expect("the backward pass found a match that starts here");
        pieces.push(text.byte_range(start..end));
        previous_end = end;
    }
    pieces
}

/// Returns every position at which a match starts, in descending order.
fn starts_from_last(tree: &Tree, automata: Option<&PieceAutomata>, units: &[u32]) -> Vec<usize> {
    let backwards = units.iter().rev().copied();
    let to_start = |length_read: usize| units.len() - length_read;
    match automata {
        Some(automata) => {
            let lengths = automata.backward.matching_lengths(backwards);
            lengths.map(to_start).collect()
        }
        None => {
            let backwards: Vec<u32> = backwards.collect();
            let mut subject = Subject::new(&tree.classes, &backwards);
            let lengths = subject.after(&backward_atoms(tree), Positions::only(0));
            lengths.iter().map(to_start).collect()
        }
    }
}
