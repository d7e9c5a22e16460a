//! What one thread makes of a chunk of an export.

use super::strings::StringWork;
use crate::diagnostic::{self, Concern, Error, Outgrown, Warning};
use crate::export::{Node, ReferenceBatch};
use crate::lines::TextBuffers;
use crate::profile::Runner;
use crate::translate::Losses;
use crate::translate::fault::{Finding, Tally};
use crate::translate::scratch::Scratch;
use crate::translate::suspicion::Signs;

/// What has grown past a `LIMIT` in bytes.
#[derive(Default)]
pub(super) struct Grown<const LIMIT: usize> {
    count: u64,
    /// The line and the size of the first.
    first: Option<(u64, usize)>,
}

impl<const LIMIT: usize> Grown<LIMIT> {
    #[inline]
    pub(super) fn check(&mut self, line: u64, new_size: usize, old_size: impl FnOnce() -> usize) {
        if new_size > LIMIT && new_size > old_size() {
            self.add(&Self {
                count: 1,
                first: Some((line, new_size)),
            });
        }
    }

    fn add(&mut self, more: &Self) {
        (self.count, self.first) = (self.count + more.count, self.first.or(more.first));
    }

    fn warning(&self, part: Outgrown) -> Option<Warning> {
        let (line, size) = self.first?;
        let concern = Concern::Outgrown {
            part,
            size,
            limit: LIMIT,
            count: self.count,
        };
        Some(Warning::new(concern).at(diagnostic::Place::line(line)))
    }
}

/// What has grown past GT.M's limits.
#[derive(Default)]
pub(super) struct Outsized {
    pub(super) keys: Grown<1019>,
    pub(super) values: Grown<{ 1 << 20 }>,
}

impl Outsized {
    pub(super) fn add(&mut self, more: &Self) {
        self.keys.add(&more.keys);
        self.values.add(&more.values);
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = Warning> {
        self.keys
            .warning(Outgrown::Key)
            .into_iter()
            .chain(self.values.warning(Outgrown::Value))
    }
}

/// A line of the input, for saying where a fault is.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub(super) line: &'a [u8],
    pub(super) number: u64,
    /// Unknown where the file has been decoded.
    pub(super) offset: Option<u64>,
}

/// A chunk's result, and the buffers that made it.
#[derive(Default)]
pub(super) struct Work {
    pub(super) chunk: Scratch,
    /// How much of the output comes before its final fillers.
    pub(super) body_length: usize,
    pub(super) is_open: bool,
    pub(super) failure: Option<Error>,
    pub(super) sightings: ReferenceBatch,
    pub(super) outsized: Outsized,
    pub(super) skipped: Vec<usize>,
    pub(super) findings: Vec<Finding>,
    pub(super) tallies: Vec<Tally>,
    pub(super) strings: StringWork,
    /// Subscripts have their own, as they run other M code than values do.
    pub(super) other_runners: Vec<Runner>,
    pub(super) syntax: TextBuffers,
    pub(super) node: Node,
    /// The record that is being written.
    pub(super) line: Vec<u8>,
    /// The string that was converted last.
    pub(super) converted: Vec<u8>,
}

impl Work {
    pub(super) fn begin(&mut self, signs: Signs) {
        self.chunk.clear();
        self.sightings.clear();
        self.skipped.clear();
        self.findings.clear();
        self.tallies.clear();
        (
            self.body_length,
            self.outsized,
            self.strings.lists,
            self.strings.signs,
        ) = (0, Outsized::default(), 0, signs);
    }

    /// What converting strings has lost since this was last asked. A run of nodes loses nothing.
    pub(super) fn take_losses(&mut self) -> Losses {
        std::mem::take(&mut self.strings.scratch.losses)
    }

    /// The tally of `global`, with one more node.
    pub(super) fn count(&mut self, global: &[u8]) -> Option<&mut Tally> {
        if self.tallies.last().is_none_or(|last| last.global != global) {
            self.tallies.push(Tally {
                global: global.into(),
                ..Tally::default()
            });
        }
        let tally = self.tallies.last_mut()?;
        tally.nodes += 1;
        Some(tally)
    }
}
