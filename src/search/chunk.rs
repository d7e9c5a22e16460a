//! What a thread makes of one chunk of input.

use std::ops::Range;

use crate::diagnostic::Error;
use crate::encoding::Buffer;
use crate::lines::TextBuffers;
use crate::profile::LineCodeRunner;

/// The results of one chunk, and the buffers that make them. Each thread has one, which it reuses.
#[derive(Default)]
pub(super) struct SearchedChunk {
    pub(super) text: TextBuffers,
    pub(super) runner: LineCodeRunner,
    pub(super) selected: LineSet,
    /// What is printed for the selected lines, without any context.
    pub(super) printed: Buffer,
    /// Which part of `printed` belongs to each line. It is filled only where context or a limit
    /// needs the lines told apart.
    pub(super) printed_lines: Vec<PrintedLine>,
    /// What stopped the selection. The lines that were selected before it are still printed.
    pub(super) failure: Option<Error>,
}

pub(super) struct PrintedLine {
    /// Where the line is in the chunk, with its line end.
    pub(super) range: Range<usize>,
    /// Where what is printed for it ends. It begins where that of the line before ends.
    pub(super) printed_end: usize,
}

/// Some of the lines of a chunk. Neighbours are joined into one run, which can be printed with
/// one copy.
#[derive(Default)]
pub(super) struct LineSet {
    /// These ascend, do not overlap, and hold whole lines with their line ends.
    pub(super) runs: Vec<Range<usize>>,
    /// How many lines they hold. A node counts as one, even if it has two.
    pub(super) count: u64,
}

impl LineSet {
    pub(super) fn clear(&mut self) {
        self.runs.clear();
        self.count = 0;
    }

    /// Adds a line that comes after all the others.
    #[inline]
    pub(super) fn push(&mut self, line: Range<usize>) {
        debug_assert!(self.runs.last().is_none_or(|run| run.end <= line.start));
        self.count += 1;
        match self.runs.last_mut() {
            Some(run) if run.end == line.start => run.end = line.end,
            _ => self.runs.push(line),
        }
    }

    /// Adds the lines of `later`, whose offsets count from `start`.
    pub(super) fn append(&mut self, later: Self, start: usize) {
        self.count += later.count;
        let moved = |run: Range<usize>| start + run.start..start + run.end;
        self.runs.extend(later.runs.into_iter().map(moved));
    }

    /// Changes the set to all the other lines of a chunk of `length` bytes and `line_count` lines.
    pub(super) fn invert(&mut self, length: usize, line_count: u64) {
        self.count = line_count - self.count;
        // Each run becomes the gap before it, and the gap after the last is added.
        let mut gap_start = 0;
        for run in &mut self.runs {
            let gap = gap_start..run.start;
            gap_start = run.end;
            *run = gap;
        }
        self.runs.push(gap_start..length);
        self.runs.retain(|gap| !gap.is_empty());
    }
}
