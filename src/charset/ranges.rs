//! Sets of *units*, which are code points and the stand-ins for bad bytes.

const LAST_UNIT: u32 = char::MAX as u32;

/// A set of units, held as the first and the last unit of each range.
///
/// The ranges ascend and neither overlap nor touch, so equal sets compare and hash as equal.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Ranges(Vec<(u32, u32)>);

impl Ranges {
    pub(crate) fn everything() -> Self {
        Self(vec![(0, LAST_UNIT)])
    }

    /// Returns the first and the last unit of each range, in ascending order.
    pub(crate) fn bounds(&self) -> &[(u32, u32)] {
        &self.0
    }

    pub(crate) fn units(&self) -> impl Iterator<Item = u32> {
        self.0.iter().flat_map(|&(first, last)| first..=last)
    }

    pub(crate) fn has(&self, unit: u32) -> bool {
        let passed = self.0.partition_point(|&(_, last)| last < unit);
        self.0.get(passed).is_some_and(|&(first, _)| first <= unit)
    }

    pub(crate) fn union(&self, other: &Self) -> Self {
        self.0.iter().chain(&other.0).copied().collect()
    }

    pub(crate) fn complement(&self) -> Self {
        let mut gaps = Vec::new();
        let mut gap_start = 0;
        for &(first, last) in &self.0 {
            if gap_start < first {
                gaps.push((gap_start, first - 1));
            }
            gap_start = last + 1;
        }
        if gap_start <= LAST_UNIT {
            gaps.push((gap_start, LAST_UNIT));
        }
        Self(gaps)
    }

    pub(crate) fn without(&self, other: &Self) -> Self {
        self.complement().union(other).complement()
    }
}

impl FromIterator<(u32, u32)> for Ranges {
    /// Takes ranges in any order, and merges those that overlap or touch.
    fn from_iter<I: IntoIterator<Item = (u32, u32)>>(ranges: I) -> Self {
        let mut ranges: Vec<(u32, u32)> = ranges.into_iter().collect();
        ranges.sort();
        ranges.dedup_by(|(next_first, next_last), (_, kept_last)| {
            let touches = *next_first <= *kept_last + 1;
            if touches {
                *kept_last = (*kept_last).max(*next_last);
            }
            touches
        });
        Self(ranges)
    }
}

impl FromIterator<u32> for Ranges {
    fn from_iter<I: IntoIterator<Item = u32>>(units: I) -> Self {
        units.into_iter().map(|unit| (unit, unit)).collect()
    }
}
