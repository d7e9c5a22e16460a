//! What one thread makes of a chunk, and the buffers that it reuses.

use super::Losses;
use super::fault::Fault;
use super::newline::RewrittenEnds;
use crate::encoding::{Buffer, Extent};
use crate::profile::Runner;

#[derive(Default)]
pub(super) struct Scratch {
    pub(super) output: Buffer,
    pub(super) losses: Losses,
    pub(super) fault: Option<Fault>,
    /// Of the chunk, or of what comes before its fault.
    pub(super) extent: Extent,
    /// In a survey: every fault, with the extent of what comes before it.
    pub(super) findings: Vec<(Extent, Fault)>,
    /// The first of its records that has a line end in it.
    pub(super) split_record: Option<u64>,
    /// Where its first line is that mixes UTF-8 with the fallback encoding, and was not repaired.
    pub(super) first_mixed_line: Option<usize>,
    pub(super) decoded: Buffer,
    pub(super) mended: MendBuffers,
    pub(super) edits: EditBuffers,
    pub(super) lines: LineScratch,
}

#[derive(Default)]
pub(super) struct MendBuffers {
    pub(super) repaired: Buffer,
    pub(super) normalized: String,
}

#[derive(Default)]
pub(super) struct EditBuffers {
    pub(super) relined: Buffer,
    pub(super) line_ends: RewrittenEnds,
    pub(super) mapped: Buffer,
}

#[derive(Default)]
pub(super) struct LineScratch {
    pub(super) text: Buffer,
    pub(super) spare: Buffer,
    pub(super) runners: Vec<Runner>,
}

impl Scratch {
    pub(super) fn clear(&mut self) {
        self.output.clear();
        (self.losses, self.fault, self.split_record) = Default::default();
        self.first_mixed_line = None;
        self.edits.line_ends = RewrittenEnds::default();
    }
}
