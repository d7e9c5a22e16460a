//! Sets of positions in a text.
//!
//! A *position* is a place between units: 0 is before the first, and the text's length is after
//! the last. The positions that an atom reaches mostly lie side by side, so a set holds intervals.

use std::collections::BTreeMap;

/// The positions from `first` to `last`, both included.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Interval {
    pub(super) first: usize,
    pub(super) last: usize,
}

impl Interval {
    pub(super) fn new(first: usize, last: usize) -> Self {
        debug_assert!(first <= last);
        Self { first, last }
    }
}

#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Positions {
    /// These ascend and do not overlap.
    intervals: Vec<Interval>,
}

impl Positions {
    pub(super) fn only(position: usize) -> Self {
        Self {
            intervals: vec![Interval::new(position, position)],
        }
    }

    /// Makes a set from intervals in any order, and merges those that overlap or touch.
    pub(super) fn new(mut intervals: Vec<Interval>) -> Self {
        intervals.sort();
        intervals.dedup_by(|next, kept| {
            let touches = next.first <= kept.last + 1;
            if touches {
                kept.last = kept.last.max(next.last);
            }
            touches
        });
        Self { intervals }
    }

    pub(super) fn intervals(&self) -> &[Interval] {
        &self.intervals
    }

    pub(super) fn is_empty(&self) -> bool {
        self.intervals.is_empty()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = usize> {
        self.intervals
            .iter()
            .flat_map(|interval| interval.first..=interval.last)
    }

    pub(super) fn last(&self) -> Option<usize> {
        self.intervals.last().map(|interval| interval.last)
    }

    /// Returns the last position that is at most `limit`.
    fn last_up_to(&self, limit: usize) -> Option<usize> {
        let begun = self
            .intervals
            .partition_point(|interval| interval.first <= limit);
        let interval = self.intervals[..begun].last()?;
        Some(interval.last.min(limit))
    }

    pub(super) fn has(&self, position: usize) -> bool {
        self.last_up_to(position) == Some(position)
    }

    /// Returns the last position that is in both sets.
    pub(super) fn last_shared_with(&self, other: &Self) -> Option<usize> {
        self.intervals.iter().rev().find_map(|interval| {
            other
                .last_up_to(interval.last)
                .filter(|&found| found >= interval.first)
        })
    }

    /// Returns the same places, counted from the other end of a text of this `length`.
    pub(super) fn mirrored(&self, length: usize) -> Self {
        let mirror =
            |interval: &Interval| Interval::new(length - interval.last, length - interval.first);
        Self {
            intervals: self.intervals.iter().rev().map(mirror).collect(),
        }
    }
}

/// The positions that a loop has reached so far. A loop may add to them once for each unit of the
/// text, so they are kept in a tree, where adding does not mean copying the rest.
#[derive(Default)]
pub(super) struct Visited {
    /// The last position of each interval, by its first. No two intervals overlap or touch.
    last_by_first: BTreeMap<usize, usize>,
}

impl Visited {
    /// Adds `positions`, and returns those that are new.
    pub(super) fn add(&mut self, positions: &Positions) -> Positions {
        let mut new = Vec::new();
        for &interval in &positions.intervals {
            self.add_interval(interval, &mut new);
        }
        Positions { intervals: new }
    }

    /// Merges `added` with every known interval that it overlaps or touches. The parts of it that
    /// lie between those are appended to `new`.
    fn add_interval(&mut self, added: Interval, new: &mut Vec<Interval>) {
        let mut merged = added;
        if let Some((&first, &last)) = self.last_by_first.range(..=added.first).next_back()
            && last + 1 >= added.first
        {
            merged.first = first;
        }

        let touching = merged.first..=added.last + 1;
        let mut first_unknown = added.first;
        while let Some((&first, &last)) = self.last_by_first.range(touching.clone()).next() {
            if first > first_unknown {
                new.push(Interval::new(first_unknown, first - 1));
            }
            first_unknown = first_unknown.max(last + 1);
            merged.last = merged.last.max(last);
            self.last_by_first.remove(&first);
        }
        if first_unknown <= added.last {
            new.push(Interval::new(first_unknown, added.last));
        }

        self.last_by_first.insert(merged.first, merged.last);
    }
}
