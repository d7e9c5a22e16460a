//! Counts the keys and values that a conversion makes too long for GT.M to load.

use crate::diagnostic::{Concern, FilePosition, Outgrown, Warning};

/// The most bytes that GT.M allows in a key and in a value, however its database is set up.
pub(super) const LONGEST_KEY: usize = 1019;
const LONGEST_VALUE: usize = 1 << 20;

#[derive(Default)]
pub(super) struct OutgrownParts {
    pub(super) keys: OutgrownCount<LONGEST_KEY>,
    pub(super) values: OutgrownCount<LONGEST_VALUE>,
}

impl OutgrownParts {
    /// Adds the counts of a later chunk.
    pub(super) fn add(&mut self, later: &Self) {
        self.keys.add(&later.keys);
        self.values.add(&later.values);
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = Warning> {
        let of_keys = self.keys.warning(Outgrown::Key);
        let of_values = self.values.warning(Outgrown::Value);
        of_keys.into_iter().chain(of_values)
    }
}

/// How many parts have grown past a `LIMIT` in bytes.
#[derive(Default)]
pub(super) struct OutgrownCount<const LIMIT: usize> {
    count: u64,
    first: Option<OutgrownPart>,
}

#[derive(Clone, Copy)]
struct OutgrownPart {
    line: u64,
    size: usize,
}

impl<const LIMIT: usize> OutgrownCount<LIMIT> {
    /// Counts a part that is past the limit, unless it was as long before: that is not the
    /// conversion's doing.
    #[inline]
    pub(super) fn check(&mut self, line: u64, size: usize, old_size: impl FnOnce() -> usize) {
        if size > LIMIT && size > old_size() {
            self.count += 1;
            self.first.get_or_insert(OutgrownPart { line, size });
        }
    }

    fn add(&mut self, later: &Self) {
        self.count += later.count;
        self.first = self.first.or(later.first);
    }

    fn warning(&self, part: Outgrown) -> Option<Warning> {
        let first = self.first?;
        let concern = Concern::Outgrown {
            part,
            size: first.size,
            limit: LIMIT,
            count: self.count,
        };
        Some(Warning::new(concern).at(FilePosition::line(first.line)))
    }
}
