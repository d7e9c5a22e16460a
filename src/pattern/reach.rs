//! Matching by sets: from where an atom may begin, to everywhere it may end.
//!
//! A count on a class is arithmetic on the class's runs, so its size costs nothing. A loop goes on
//! only from places that it has not reached before, so the work stays linear in the text.

use std::collections::HashMap;

use super::positions::{Positions, Visited};
use super::syntax::UNBOUNDED;
use super::tree::{Atom, Body};
use crate::charset::Ranges;

/// A repetition of a fixed width is counted in one pass once it must be taken this often.
const MANY: usize = 32;

/// A text being matched.
pub(super) struct Subject<'a> {
    classes: &'a [Ranges],
    units: &'a [u32],
    /// For each class that has been met, where its runs start and end.
    runs: Vec<Option<Vec<(usize, usize)>>>,
    trace: Option<Trace>,
}

/// How far any atom got, and which atoms could have taken the next character.
#[derive(Default)]
pub(super) struct Trace {
    pub(super) reached: usize,
    pub(super) expected: Vec<usize>,
}

/// What the loops inside a loop have reached in its earlier rounds. An atom has one of these for
/// each of its counted repetitions, as what follows those differs.
#[derive(Default)]
pub(super) struct History {
    reached: Visited,
    inner: HashMap<(*const Atom, usize), History>,
}

impl History {
    fn of<'h>(
        history: &'h mut Option<&mut Self>,
        atom: &Atom,
        round: usize,
    ) -> Option<&'h mut Self> {
        history
            .as_mut()
            .map(|history| history.inner.entry((atom, round)).or_default())
    }
}

impl<'a> Subject<'a> {
    pub(super) fn new(classes: &'a [Ranges], units: &'a [u32]) -> Self {
        Self {
            classes,
            units,
            runs: vec![None; classes.len()],
            trace: None,
        }
    }

    pub(super) fn after(&mut self, atoms: &[Atom], starts: Positions) -> Positions {
        self.sequence(atoms, starts, None)
    }

    pub(super) fn traced(&mut self, atoms: &[Atom], start: usize) -> (Positions, Trace) {
        self.trace = Some(Trace {
            reached: start,
            expected: Vec::new(),
        });
        (
            self.after(atoms, Positions::only(start)),
            self.trace.take().unwrap_or_default(),
        )
    }

    fn sequence(
        &mut self,
        atoms: &[Atom],
        mut positions: Positions,
        mut history: Option<&mut History>,
    ) -> Positions {
        for atom in atoms {
            positions = match &atom.body {
                _ if positions.is_empty() => break,
                Body::Class(class) => self.class(*class, atom, &positions),
                Body::Group { branches, .. } => {
                    self.group(branches, atom, positions, history.as_deref_mut())
                }
            };
        }
        positions
    }

    /// One repetition of an alternation.
    pub(super) fn once(
        &mut self,
        branches: &[Vec<Atom>],
        starts: &Positions,
        mut history: Option<&mut History>,
    ) -> Positions {
        let mut ends = Vec::new();
        for branch in branches {
            ends.extend(
                self.sequence(branch, starts.clone(), history.as_deref_mut())
                    .intervals(),
            );
        }
        Positions::new(ends)
    }

    fn class(&mut self, class: usize, atom: &Atom, starts: &Positions) -> Positions {
        let runs = self.runs[class].get_or_insert_with(|| {
            let mut runs: Vec<(usize, usize)> = Vec::new();
            for (at, _) in self
                .units
                .iter()
                .enumerate()
                .filter(|(_, unit)| self.classes[class].has(**unit))
            {
                match runs.last_mut() {
                    Some(run) if run.1 == at => run.1 += 1,
                    _ => runs.push((at, at + 1)),
                }
            }
            runs
        });
        let mut ends = if atom.least == 0 {
            starts.intervals().to_vec()
        } else {
            Vec::new()
        };
        for &(first, last) in starts.intervals() {
            let mut wanting = last;
            for &(start, end) in runs[runs.partition_point(|run| run.1 <= first)..]
                .iter()
                .take_while(|run| run.0 <= last)
            {
                let (nearest, furthest) = (
                    first.max(start) + atom.least,
                    last.saturating_add(atom.most).min(end),
                );
                ends.extend((nearest <= furthest).then_some((nearest, furthest)));
                wanting = if furthest - last.min(furthest) < atom.most {
                    wanting.max(furthest)
                } else {
                    wanting
                };
            }
            if let Some(trace) = self
                .trace
                .as_mut()
                .filter(|trace| atom.most > 0 && wanting >= trace.reached)
            {
                trace
                    .expected
                    .retain(|&other| other != atom.spelling && wanting == trace.reached);
                trace.expected.push(atom.spelling);
                trace.reached = wanting;
            }
        }
        Positions::new(ends)
    }

    fn group(
        &mut self,
        branches: &[Vec<Atom>],
        atom: &Atom,
        mut positions: Positions,
        mut history: Option<&mut History>,
    ) -> Positions {
        let (shortest, longest) = atom.body.lengths();
        if shortest == longest
            && shortest > 0
            && atom.least >= MANY
            && positions.iter().nth(MANY).is_some()
            && self.trace.is_none()
        {
            return self.fixed_width(branches, atom, &positions);
        }
        // What can be empty need not be repeated at all.
        let least = if shortest == 0 { 0 } else { atom.least };
        // The last round that must be taken is the first of an endless loop, or nested loops would double at each level.
        let owes_one = least > 0 && atom.most == UNBOUNDED;
        for round in 0..least - usize::from(owes_one) {
            positions = self.once(branches, &positions, History::of(&mut history, atom, round));
            if positions.is_empty() {
                return positions;
            }
        }
        if atom.most == least {
            return positions;
        }
        // A place reached in an earlier round had as many rounds left, so it need not be tried again.
        let (mut own, mut ends, mut round) = (History::default(), Vec::new(), least);
        if owes_one {
            positions = self.once(
                branches,
                &positions,
                Some(History::of(&mut history, atom, UNBOUNDED).unwrap_or(&mut own)),
            );
        }
        loop {
            let shared =
                History::of(&mut history, atom, UNBOUNDED).filter(|_| atom.most == UNBOUNDED);
            positions = shared.unwrap_or(&mut own).reached.add(&positions);
            ends.extend(positions.intervals());
            if positions.is_empty() || round == atom.most {
                return Positions::new(ends);
            }
            let inner = History::of(
                &mut history,
                atom,
                if atom.most == UNBOUNDED {
                    UNBOUNDED
                } else {
                    round
                },
            );
            positions = self.once(branches, &positions, Some(inner.unwrap_or(&mut own)));
            round += 1;
        }
    }

    /// Follows each chain of back-to-back repetitions, remembering the starts that are within the count.
    fn fixed_width(
        &mut self,
        branches: &[Vec<Atom>],
        atom: &Atom,
        starts: &Positions,
    ) -> Positions {
        let (width, length) = (atom.body.lengths().0, self.units.len());
        let (repeats, mut ends) = (
            self.once(branches, &Positions::new(vec![(0, length)]), None),
            Vec::new(),
        );
        for phase in 0..width.min(length + 1) {
            let (mut chain, mut latest_start) = (0, None);
            for at in (phase..=length).step_by(width) {
                (chain, latest_start) = if repeats.has(at) {
                    (chain + 1, latest_start)
                } else {
                    (0, None)
                };
                if chain >= atom.least && starts.has(at - atom.least * width) {
                    latest_start = Some(at - atom.least * width);
                }
                ends.extend(
                    latest_start
                        .filter(|start| (at - start) / width <= atom.most)
                        .map(|_| (at, at)),
                );
            }
        }
        Positions::new(ends)
    }
}
