//! What one thread makes of a chunk of text, and the buffers that it reuses.

use super::fault::Fault;
use super::newline::LineEndCounts;
use super::policy::Losses;
use crate::encoding::{Buffer, Extent};
use crate::profile::LineCodeRunner;

/// The results of converting one chunk, and the buffers of each stage.
#[derive(Default)]
pub(super) struct TextWorkspace {
    pub(super) output: Buffer,
    pub(super) losses: Losses,
    /// What stopped the conversion. The output holds what comes before it.
    pub(super) fault: Option<Fault>,
    /// The extent of the chunk, or of the part before `fault`.
    pub(super) extent: Extent,
    /// In a survey, this holds every fault, with the extent of the chunk before it.
    pub(super) surveyed_faults: Vec<(Extent, Fault)>,
    /// The index in the chunk of the first record that holds a line end.
    pub(super) first_split_record: Option<u64>,
    /// The offset in the chunk of the first line that mixes UTF-8 with the fallback encoding, and
    /// was not repaired.
    pub(super) first_mixed_line: Option<usize>,

    // Each stage has a struct of its own, so that it can write while the one before is borrowed.
    pub(super) decoded: Buffer,
    pub(super) mended: MendBuffers,
    pub(super) edits: EditBuffers,
    pub(super) lines: LineBuffers,
}

#[derive(Default)]
pub(super) struct MendBuffers {
    pub(super) repaired: Buffer,
    pub(super) normalized: String,
}

#[derive(Default)]
pub(super) struct EditBuffers {
    pub(super) with_new_ends: Buffer,
    /// The line ends that have been rewritten in this chunk.
    pub(super) line_ends: LineEndCounts,
    pub(super) mapped: Buffer,
}

/// The buffers for converting a line at a time.
#[derive(Default)]
pub(super) struct LineBuffers {
    /// The line so far. Each step reads this, writes `spare`, and swaps the two.
    pub(super) text: Buffer,
    pub(super) spare: Buffer,
    /// An M machine for each of the plan's pieces of code, in the same order.
    pub(super) runners: Vec<LineCodeRunner>,
}

impl TextWorkspace {
    /// Forgets the last chunk, and keeps the memory.
    pub(super) fn clear(&mut self) {
        self.output.clear();
        self.losses = Losses::default();
        self.fault = None;
        self.first_split_record = None;
        self.first_mixed_line = None;
        self.edits.line_ends = LineEndCounts::default();
    }
}
