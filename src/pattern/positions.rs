//! Sets of places between the characters of a text.

use std::collections::BTreeMap;

/// Inclusive intervals that ascend and do not touch.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Positions(Vec<(usize, usize)>);

impl Positions {
    pub(super) fn only(position: usize) -> Self {
        Self(vec![(position, position)])
    }

    /// From intervals in any order.
    pub(super) fn new(mut intervals: Vec<(usize, usize)>) -> Self {
        intervals.sort();
        intervals.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            kept.1 = if touches { kept.1.max(next.1) } else { kept.1 };
            touches
        });
        Self(intervals)
    }

    pub(super) fn intervals(&self) -> &[(usize, usize)] {
        &self.0
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = usize> {
        self.0.iter().flat_map(|&(first, last)| first..=last)
    }

    pub(super) fn last(&self) -> Option<usize> {
        self.0.last().map(|interval| interval.1)
    }

    /// The last position that is at most `limit`.
    fn last_up_to(&self, limit: usize) -> Option<usize> {
        self.0[..self.0.partition_point(|interval| interval.0 <= limit)]
            .last()
            .map(|interval| interval.1.min(limit))
    }

    pub(super) fn has(&self, position: usize) -> bool {
        self.last_up_to(position) == Some(position)
    }

    pub(super) fn last_shared_with(&self, other: &Self) -> Option<usize> {
        self.0
            .iter()
            .rev()
            .find_map(|&(first, last)| other.last_up_to(last).filter(|&found| found >= first))
    }

    /// The same places, counted from the other end of a text of `length`.
    pub(super) fn mirrored(&self, length: usize) -> Self {
        Self(
            self.0
                .iter()
                .rev()
                .map(|&(first, last)| (length - last, length - first))
                .collect(),
        )
    }
}

/// A growing set, to which adding costs no more as it grows.
#[derive(Default)]
pub(super) struct Visited(BTreeMap<usize, usize>);

impl Visited {
    /// Adds `positions`, and returns those that are new.
    pub(super) fn add(&mut self, positions: &Positions) -> Positions {
        let mut fresh = Vec::new();
        for &(first, last) in &positions.0 {
            let start = self
                .0
                .range(..=first)
                .next_back()
                .filter(|(_, end)| **end + 1 >= first)
                .map_or(first, |(start, _)| *start);
            let (mut next, mut end) = (first, last);
            while let Some((&known_first, &known_last)) = self.0.range(start..=last + 1).next() {
                fresh.extend((known_first > next).then(|| (next, known_first - 1)));
                (next, end) = (next.max(known_last + 1), end.max(known_last));
                self.0.remove(&known_first);
            }
            fresh.extend((next <= last).then_some((next, last)));
            self.0.insert(start, end);
        }
        Positions(fresh)
    }
}
