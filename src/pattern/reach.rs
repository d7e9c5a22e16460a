//! The engine that works for every pattern: it matches by sets of positions.
//!
//! Each atom turns the set of positions where it may begin into the set where it may end. The text
//! matches if the last set holds its end. All the ways of matching advance together, so nothing is
//! tried twice.
//!
//! ```text
//! 1.3N1N.L against "123ab"
//! {0}  -- 1.3N -->  {1, 2, 3}  -- 1N -->  {2, 3}  -- .L -->  {2, 3, 4, 5}
//! ```
//!
//! A *span* of a class is a longest stretch of the text whose units are all in the class. A count
//! on a class is arithmetic on its spans, so the size of the count costs nothing. A group is
//! repeated in *rounds*, and goes on only from positions that it has not reached before, which
//! keeps the work of a loop linear in the text.

use std::collections::HashMap;
use std::ops::Range;

use super::positions::{Interval, Positions, Visited};
use super::syntax::UNBOUNDED;
use super::tree::{Atom, Body};
use crate::charset::Ranges;

/// Rounds cost about the count times the number of starts, and [`Subject::fixed_width_group`] costs
/// a pass over the whole text. So that pass is only made if both numbers reach this.
const WORTH_ONE_PASS: usize = 32;

/// A text that is being matched.
pub(super) struct Subject<'a> {
    classes: &'a [Ranges],
    units: &'a [u32],
    /// The spans of each class, which are found when the class is first met.
    spans: Vec<Option<Vec<Range<usize>>>>,
    /// This is set only during [`Self::after_with_trace`].
    trace: Option<Trace>,
}

/// How far matching got, for explaining a mismatch.
pub(super) struct Trace {
    /// The furthest position at which some atom could have taken another unit.
    pub(super) reached: usize,
    /// Those atoms, as indexes of the tree's spellings.
    pub(super) expected: Vec<usize>,
}

impl Trace {
    /// Notes that the atom with this `spelling` could have taken the unit at `position`.
    fn record(&mut self, position: usize, spelling: usize) {
        if position < self.reached {
            return;
        }
        if position > self.reached {
            self.reached = position;
            self.expected.clear();
        }
        self.expected.retain(|&other| other != spelling);
        self.expected.push(spelling);
    }
}

/// The positions that a loop, and the loops inside it, have reached in earlier rounds.
///
/// Without it, the inner loop of `.(.(1"a"),1"b")` would start afresh in each round of the outer
/// one, and read the same text again each time.
#[derive(Default)]
pub(super) struct LoopHistory {
    reached: Visited,
    /// The histories of the groups inside, by the atom's address and its round. Counted rounds are
    /// kept apart, as a different number of rounds is left after each. The rounds of an endless
    /// loop are all alike, and share the round [`UNBOUNDED`].
    inner: HashMap<(*const Atom, usize), LoopHistory>,
}

/// Returns the history for this `round` of `atom`, or `None` if no loop encloses the atom.
fn inner_history<'h>(
    enclosing: &'h mut Option<&mut LoopHistory>,
    atom: &Atom,
    round: usize,
) -> Option<&'h mut LoopHistory> {
    let enclosing = enclosing.as_mut()?;
    Some(enclosing.inner.entry((atom, round)).or_default())
}

fn find_spans(class: &Ranges, units: &[u32]) -> Vec<Range<usize>> {
    let mut spans: Vec<Range<usize>> = Vec::new();
    for (at, &unit) in units.iter().enumerate() {
        if class.has(unit) {
            match spans.last_mut() {
                Some(span) if span.end == at => span.end += 1,
                _ => spans.push(at..at + 1),
            }
        }
    }
    spans
}

impl<'a> Subject<'a> {
    pub(super) fn new(classes: &'a [Ranges], units: &'a [u32]) -> Self {
        Self {
            classes,
            units,
            spans: vec![None; classes.len()],
            trace: None,
        }
    }

    /// Returns every position at which `atoms` can end, if they begin at one of `starts`.
    pub(super) fn after(&mut self, atoms: &[Atom], starts: Positions) -> Positions {
        self.sequence(atoms, starts, None)
    }

    /// Does as [`Self::after`] from one position, and also tells how far the atoms got.
    pub(super) fn after_with_trace(&mut self, atoms: &[Atom], start: usize) -> (Positions, Trace) {
        self.trace = Some(Trace {
            reached: start,
            expected: Vec::new(),
        });
        let ends = self.after(atoms, Positions::only(start));
        let trace = self.trace.take().expect("matching leaves the trace set");
        (ends, trace)
    }

    /// Returns where one repetition of a group can end. With a `history`, it may leave out the
    /// positions that earlier calls with the same history returned.
    pub(super) fn once(
        &mut self,
        branches: &[Vec<Atom>],
        starts: &Positions,
        mut history: Option<&mut LoopHistory>,
    ) -> Positions {
        let mut ends = Vec::new();
        for branch in branches {
            let branch_ends = self.sequence(branch, starts.clone(), history.as_deref_mut());
            ends.extend(branch_ends.intervals());
        }
        Positions::new(ends)
    }

    fn sequence(
        &mut self,
        atoms: &[Atom],
        mut positions: Positions,
        mut history: Option<&mut LoopHistory>,
    ) -> Positions {
        for atom in atoms {
            if positions.is_empty() {
                break;
            }
            positions = match &atom.body {
                Body::Class(class) => self.class(*class, atom, &positions),
                Body::Group { branches, .. } => {
                    self.group(branches, atom, positions, history.as_deref_mut())
                }
            };
        }
        positions
    }

    /// Returns where `atom`, which repeats `class`, can end.
    fn class(&mut self, class: usize, atom: &Atom, starts: &Positions) -> Positions {
        let spans =
            self.spans[class].get_or_insert_with(|| find_spans(&self.classes[class], self.units));

        let mut ends = if atom.least == 0 {
            starts.intervals().to_vec()
        } else {
            Vec::new()
        };
        for &Interval { first, last } in starts.intervals() {
            let passed = spans.partition_point(|span| span.end <= first);
            let overlapping = spans[passed..].iter().take_while(|span| span.start <= last);

            // This is the furthest position that the atom reaches with some of its count to spare.
            let mut furthest_with_room = last;
            for span in overlapping {
                // The starts within a span are consecutive, so the ends are too: from the first
                // start with the least count to the last start with the most.
                let nearest = first.max(span.start) + atom.least;
                let furthest = last.saturating_add(atom.most).min(span.end);
                if nearest <= furthest {
                    ends.push(Interval::new(nearest, furthest));
                }
                if furthest.saturating_sub(last) < atom.most {
                    furthest_with_room = furthest_with_room.max(furthest);
                }
            }

            if let Some(trace) = &mut self.trace
                && atom.most > 0
            {
                trace.record(furthest_with_room, atom.spelling);
            }
        }
        Positions::new(ends)
    }

    /// Returns where `atom`, which repeats a choice of `branches`, can end.
    fn group(
        &mut self,
        branches: &[Vec<Atom>],
        atom: &Atom,
        mut positions: Positions,
        mut history: Option<&mut LoopHistory>,
    ) -> Positions {
        let lengths = atom.body.lengths();
        let has_fixed_width = lengths.shortest == lengths.longest && lengths.shortest > 0;
        // The single pass tries the group everywhere, which would put false progress in a trace.
        if has_fixed_width
            && atom.least >= WORTH_ONE_PASS
            && positions.iter().nth(WORTH_ONE_PASS).is_some()
            && self.trace.is_none()
        {
            return self.fixed_width_group(branches, atom, &positions);
        }

        // A group that can be empty meets its least count without moving.
        let least = if lengths.shortest == 0 { 0 } else { atom.least };

        // The last required round of an endless loop shares the history of the optional rounds.
        // If it had its own, the work for nested loops would double at each level.
        let shares_last_round = least > 0 && atom.most == UNBOUNDED;
        let counted_rounds = least - usize::from(shares_last_round);
        for round in 0..counted_rounds {
            let history = inner_history(&mut history, atom, round);
            positions = self.once(branches, &positions, history);
            if positions.is_empty() {
                return positions;
            }
        }
        if atom.most == least {
            return positions;
        }

        if atom.most == UNBOUNDED {
            let mut own_history = LoopHistory::default();
            let history = inner_history(&mut history, atom, UNBOUNDED).unwrap_or(&mut own_history);
            if shares_last_round {
                positions = self.once(branches, &positions, Some(history));
            }
            self.endless_rounds(branches, positions, history)
        } else {
            self.optional_rounds(branches, atom, least..atom.most, positions, history)
        }
    }

    /// Repeats a group until it reaches nothing new. Returns the positions, those it begins with
    /// included, that `history` did not have.
    fn endless_rounds(
        &mut self,
        branches: &[Vec<Atom>],
        mut positions: Positions,
        history: &mut LoopHistory,
    ) -> Positions {
        let mut ends = Vec::new();
        loop {
            positions = history.reached.add(&positions);
            if positions.is_empty() {
                return Positions::new(ends);
            }
            ends.extend(positions.intervals());
            positions = self.once(branches, &positions, Some(history));
        }
    }

    /// Returns where a group can end after any number of these `rounds`, none included.
    fn optional_rounds(
        &mut self,
        branches: &[Vec<Atom>],
        atom: &Atom,
        rounds: Range<usize>,
        starts: Positions,
        mut enclosing: Option<&mut LoopHistory>,
    ) -> Positions {
        // A position that an earlier round reached had more rounds left then, so it need not be
        // tried again. That holds only within this call, so the enclosing loop keeps no such set.
        let mut own_history = LoopHistory::default();
        let mut positions = own_history.reached.add(&starts);
        let mut ends = positions.intervals().to_vec();
        for round in rounds {
            if positions.is_empty() {
                break;
            }
            let history = inner_history(&mut enclosing, atom, round).unwrap_or(&mut own_history);
            let reached = self.once(branches, &positions, Some(history));
            positions = own_history.reached.add(&reached);
            ends.extend(positions.intervals());
        }
        Positions::new(ends)
    }

    /// Does as [`Self::group`] in one pass, for a group whose repetitions all have the same width.
    ///
    /// Such repetitions follow each other in chains, among positions that are a width apart. The
    /// atom can end at a position if its chain has a start that is within the count behind it. Of
    /// the starts that are at least the least count behind, the latest is the one to test.
    fn fixed_width_group(
        &mut self,
        branches: &[Vec<Atom>],
        atom: &Atom,
        starts: &Positions,
    ) -> Positions {
        let width = atom.body.lengths().shortest;
        let length = self.units.len();
        let everywhere = Positions::new(vec![Interval::new(0, length)]);
        let repetition_ends = self.once(branches, &everywhere, None);

        let mut ends = Vec::new();
        for phase in 0..width.min(length + 1) {
            let mut chain_length = 0;
            let mut latest_start = None;
            for at in (phase..=length).step_by(width) {
                if repetition_ends.has(at) {
                    chain_length += 1;
                } else {
                    chain_length = 0;
                    latest_start = None;
                }
                if chain_length >= atom.least && starts.has(at - atom.least * width) {
                    latest_start = Some(at - atom.least * width);
                }
                if let Some(start) = latest_start
                    && (at - start) / width <= atom.most
                {
                    ends.push(Interval::new(at, at));
                }
            }
        }
        Positions::new(ends)
    }
}
