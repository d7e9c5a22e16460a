//! Chooses among the partitions of a matching text as the standard says.
//!
//! From left to right, a plain atom takes the longest piece that lets the rest match. An alternation
//! takes the fewest repetitions, then the longest piece for each, then its leftmost branch. Where the
//! rest can match from is found by running it backwards.

use std::ops::Range;

use super::positions::{Positions, Visited};
use super::reach::{History, Subject};
use super::tree::{Atom, Body, Tree, reversed};

/// Repetitions beyond a text's length are empty, and all assign the same.
const MOST_EMPTY_REPETITIONS: usize = 64;

struct Chooser<'a> {
    forward: Subject<'a>,
    backward: Subject<'a>,
    length: usize,
    found: Vec<(usize, Range<usize>)>,
}

pub(super) fn find(tree: &Tree, units: &[u32]) -> Vec<(usize, Range<usize>)> {
    let reversed: Vec<u32> = units.iter().rev().copied().collect();
    let (forward, backward) = (
        Subject::new(&tree.classes, units),
        Subject::new(&tree.classes, &reversed),
    );
    let mut chooser = Chooser {
        forward,
        backward,
        length: units.len(),
        found: Vec::new(),
    };
    chooser.sequence(&tree.atoms, 0..units.len());
    chooser.found
}

fn has_captures(atoms: &[Atom]) -> bool {
    let is_inside = |atom: &Atom| matches!(&atom.body, Body::Group { branches, .. } if branches.iter().any(|branch| has_captures(branch)));
    atoms
        .iter()
        .any(|atom| atom.capture.is_some() || is_inside(atom))
}

impl Chooser<'_> {
    /// Partitions `piece`, which `atoms` match.
    fn sequence(&mut self, atoms: &[Atom], piece: Range<usize>) -> Option<()> {
        let mut goals = vec![Positions::only(self.length - piece.end)];
        for atom in reversed(atoms.get(1..)?) {
            goals.push(self.backward.after(&[atom], goals.last()?.clone()));
        }
        let mut start = piece.start;
        for (atom, goal) in atoms.iter().zip(goals.into_iter().rev()) {
            let end = match &atom.body {
                Body::Group {
                    branches,
                    is_literal: false,
                    ..
                } => self.alternation(branches, atom, start, goal)?,
                _ => self
                    .forward
                    .after(std::slice::from_ref(atom), Positions::only(start))
                    .last_shared_with(&goal.mirrored(self.length))?,
            };
            self.found
                .extend(atom.capture.map(|capture| (capture, start..end)));
            start = end;
        }
        Some(())
    }

    /// Returns where the alternation ends. `goal` counts from the end of the text.
    fn alternation(
        &mut self,
        branches: &[Vec<Atom>],
        atom: &Atom,
        mut start: usize,
        goal: Positions,
    ) -> Option<usize> {
        let backwards: Vec<Vec<Atom>> = branches.iter().map(|branch| reversed(branch)).collect();
        // The places from which the goal is so many repetitions away.
        let mut layers = vec![goal];
        while layers.len() <= atom.least.min(self.length + MOST_EMPTY_REPETITIONS) {
            layers.push(self.backward.once(&backwards, layers.last()?, None));
        }
        let (mut visited, mut history) = (Visited::default(), History::default());
        visited.add(layers.last()?);
        while !layers
            .last()
            .filter(|layer| !layer.is_empty())?
            .has(self.length - start)
        {
            layers.push(
                visited.add(
                    &self
                        .backward
                        .once(&backwards, layers.last()?, Some(&mut history)),
                ),
            );
        }
        for layer in layers.iter().rev().skip(1) {
            let end = self
                .forward
                .once(branches, &Positions::only(start), None)
                .last_shared_with(&layer.mirrored(self.length))?;
            if branches.iter().any(|branch| has_captures(branch)) {
                let branch = branches
                    .iter()
                    .find(|branch| self.forward.after(branch, Positions::only(start)).has(end))?;
                self.sequence(branch, start..end)?;
            }
            start = end;
        }
        Some(start)
    }
}
