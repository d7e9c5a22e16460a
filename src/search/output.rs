//! Writes the results of one input's chunks in order, up to the limit on selected lines.
//!
//! A thread prints all the selected lines of its chunk, because it cannot know how many came
//! before. Those that are past the limit are cut off here.

use std::io::Write;

use super::chunk::SearchedChunk;
use super::context::ContextLines;
use crate::diagnostic::{Error, Result};
use crate::lines::LineChunk;
use crate::stream::Flow;

pub(super) struct ChunkWriter<'a> {
    sink: &'a mut (dyn Write + Send),
    context: Option<ContextLines<'a>>,
    limit: u64,
    /// This never passes the limit.
    lines_selected: u64,
}

impl<'a> ChunkWriter<'a> {
    pub(super) fn new(
        sink: &'a mut (dyn Write + Send),
        context: Option<ContextLines<'a>>,
        limit: Option<u64>,
    ) -> Self {
        Self {
            sink,
            context,
            limit: limit.unwrap_or(u64::MAX),
            lines_selected: 0,
        }
    }

    pub(super) fn lines_selected(&self) -> u64 {
        self.lines_selected
    }

    /// Writes what is printed for the next `lines`, and says whether to read on.
    pub(super) fn write(&mut self, lines: &LineChunk, chunk: &mut SearchedChunk) -> Result<Flow> {
        let taken = chunk.selected.count.min(self.limit - self.lines_selected);
        self.lines_selected += taken;
        // There are no printed lines if nothing needs them told apart, or if nothing is printed.
        let kept = &chunk.printed_lines[..chunk.printed_lines.len().min(taken as usize)];
        let output = if let Some(context) = &mut self.context {
            context.surround(lines, kept, &chunk.printed)
        } else if taken < chunk.selected.count {
            &chunk.printed[..kept.last().map_or(0, |last| last.printed_end)]
        } else {
            &chunk.printed
        };
        self.sink.write_all(output).map_err(Error::write)?;

        // A failure comes after the chunk's selected lines. If those reach the limit, the line
        // that failed would never have been tested, so it does not count.
        let is_at_limit = self.lines_selected == self.limit;
        if let Some(failure) = chunk.failure.take()
            && !is_at_limit
        {
            return Err(failure);
        }
        let owes_context = self.context.as_ref().is_some_and(ContextLines::owes_lines);
        if is_at_limit && !owes_context {
            Ok(Flow::Break(()))
        } else {
            Ok(Flow::Continue(()))
        }
    }
}
