//! Finds what each capture holds, such as the `area` of `3N(area)1"-"4N`.
//!
//! A matching text can often be divided among the atoms in several ways, and the standard says
//! which counts. From left to right, a code or a literal takes the longest piece that lets the rest
//! match. An alternation takes the fewest repetitions, then the longest piece for each, and then
//! its leftmost branch.
//!
//! To do that without backtracking, the atoms are first run backwards from the end of the text.
//! This gives each atom its *goal*: the positions from which the atoms after it can match the rest.
//! Going forwards, each atom then ends at the last position in its goal that it can reach.
//!
//! ```text
//! .N(x)1N.L against "123ab"
//! the goal of .N is {2}, as only "3ab" matches 1N.L
//! .N can end at {0, 1, 2, 3}, so it ends at 2, and x is "12"
//! ```
//!
//! A position counts units. One that comes from a backward run counts them from the end.

use std::ops::Range;

use super::positions::{Positions, Visited};
use super::reach::{LoopHistory, Subject};
use super::tree::{Atom, Body, Tree, reversed};

/// How many more repetitions than the text has units are taken. Those are empty and all assign the
/// same, so a count of millions need not be followed to its end.
const MOST_EMPTY_REPETITIONS: usize = 64;

/// Returns each capture's number and range of units, in the order in which they are assigned. If
/// the tree does not match the whole of `units`, the list stops at the first atom that fails.
pub(super) fn find(tree: &Tree, units: &[u32]) -> Vec<(usize, Range<usize>)> {
    let reversed_units: Vec<u32> = units.iter().rev().copied().collect();
    let mut partitioner = Partitioner {
        forward: Subject::new(&tree.classes, units),
        backward: Subject::new(&tree.classes, &reversed_units),
        length: units.len(),
        captures: Vec::new(),
    };
    partitioner.sequence(&tree.atoms, 0..units.len());
    partitioner.captures
}

fn has_captures(atoms: &[Atom]) -> bool {
    atoms.iter().any(|atom| match &atom.body {
        _ if atom.capture.is_some() => true,
        Body::Group { branches, .. } => branches.iter().any(|branch| has_captures(branch)),
        Body::Class(_) => false,
    })
}

/// Divides a text among atoms. Each method returns `None` if its atoms do not match.
struct Partitioner<'a> {
    forward: Subject<'a>,
    /// The same text, reversed.
    backward: Subject<'a>,
    /// The length of the text in units.
    length: usize,
    captures: Vec<(usize, Range<usize>)>,
}

impl Partitioner<'_> {
    /// Divides `piece` among `atoms`, and records their captures.
    fn sequence(&mut self, atoms: &[Atom], piece: Range<usize>) -> Option<()> {
        let (_, later_atoms) = atoms.split_first()?;

        // The goals are found from the last atom's to the first's.
        let mut goals = vec![Positions::only(self.length - piece.end)];
        for atom in reversed(later_atoms) {
            let own_goal = goals[goals.len() - 1].clone();
            goals.push(self.backward.after(&[atom], own_goal));
        }

        let mut start = piece.start;
        for (atom, goal) in atoms.iter().zip(goals.into_iter().rev()) {
            let end = match &atom.body {
                Body::Group {
                    branches,
                    is_literal: false,
                    ..
                } => self.alternation(branches, atom, start, goal)?,
                _ => {
                    let alone = std::slice::from_ref(atom);
                    let ends = self.forward.after(alone, Positions::only(start));
                    ends.last_shared_with(&goal.mirrored(self.length))?
                }
            };
            if let Some(number) = atom.capture {
                self.captures.push((number, start..end));
            }
            start = end;
        }
        Some(())
    }

    /// Takes the repetitions of an alternation from `start` to `goal`, and returns where they end.
    fn alternation(
        &mut self,
        branches: &[Vec<Atom>],
        atom: &Atom,
        mut start: usize,
        goal: Positions,
    ) -> Option<usize> {
        for goal in self
            .repetition_goals(branches, atom, start, goal)?
            .iter()
            .rev()
        {
            let ends = self.forward.once(branches, &Positions::only(start), None);
            let end = ends.last_shared_with(&goal.mirrored(self.length))?;

            if branches.iter().any(|branch| has_captures(branch)) {
                let leftmost = branches
                    .iter()
                    .find(|branch| self.forward.after(branch, Positions::only(start)).has(end))?;
                self.sequence(leftmost, start..end)?;
            }
            start = end;
        }
        Some(start)
    }

    /// Finds the fewest repetitions that lead from `start` to `goal`, and returns the goal of each,
    /// the last repetition's first. It searches backwards from `goal`, breadth first.
    fn repetition_goals(
        &mut self,
        branches: &[Vec<Atom>],
        atom: &Atom,
        start: usize,
        goal: Positions,
    ) -> Option<Vec<Positions>> {
        let backwards: Vec<Vec<Atom>> = branches.iter().map(|branch| reversed(branch)).collect();

        // `frontier` holds the positions from which `goal` is `goals.len()` repetitions away.
        let mut goals = Vec::new();
        let mut frontier = goal;
        for _ in 0..atom.least.min(self.length + MOST_EMPTY_REPETITIONS) {
            let earlier = self.backward.once(&backwards, &frontier, None);
            goals.push(frontier);
            frontier = earlier;
        }

        // Past the least count, a position that has been reached by fewer repetitions is dropped.
        let mut visited = Visited::default();
        let mut history = LoopHistory::default();
        visited.add(&frontier);
        while !frontier.has(self.length - start) {
            if frontier.is_empty() {
                return None;
            }
            let earlier = self
                .backward
                .once(&backwards, &frontier, Some(&mut history));
            goals.push(frontier);
            frontier = visited.add(&earlier);
        }
        Some(goals)
    }
}
