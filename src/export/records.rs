//! Divides an export's body into records, and into chunks of whole records.

use std::ops::Range;

use super::{Export, ExportKind, Node};
use crate::diagnostic::{Concern, Result};
use crate::lines::{Line, LineChunk, TextBuffers};
use crate::stream::{Flow, Input, Pool, Reporter};

/// What ends a global or a file, in the standard's layout and in MSM's.
const END_MARKS: [&[u8]; 4] = [b"***GBL END***", b"***RTN END***", b"*", b"**"];

pub(crate) struct Record<'a> {
    /// Where it is in its chunk, without its last line end.
    pub(crate) content: Range<usize>,
    /// Just past that line end.
    pub(crate) end: usize,
    /// A ZWR node, a GO reference, or another line.
    pub(crate) line: &'a [u8],
    /// In GO, the line after a reference, unless the file ends first.
    pub(crate) value: Option<&'a [u8]>,
}

impl Record<'_> {
    #[inline]
    pub(crate) fn line_count(&self) -> u64 {
        1 + u64::from(self.value.is_some())
    }

    /// Whether it is blank or an end mark.
    #[inline]
    pub(crate) fn is_filler(&self) -> bool {
        self.line.first() != Some(&b'^')
            && (self.line.trim_ascii().is_empty() || END_MARKS.contains(&self.line))
    }
}

impl Export {
    /// The `bytes` of a chunk, with ASCII for their quotes and commas.
    pub(crate) fn syntax<'a>(&self, bytes: &'a [u8], buffers: &'a mut TextBuffers) -> &'a [u8] {
        if self.is_carried {
            self.lines.text(bytes, buffers)
        } else {
            bytes
        }
    }

    #[inline]
    pub(crate) fn records<'a>(
        &'a self,
        bytes: &'a [u8],
        syntax: &'a [u8],
    ) -> impl Iterator<Item = Record<'a>> + 'a {
        let mut lines = self.lines.with_text(bytes, syntax);
        std::iter::from_fn(move || {
            let (first, line) = lines.next()?;
            let second = (self.kind == ExportKind::Go && line.starts_with(b"^"))
                .then(|| lines.next())
                .flatten();
            let last = second.as_ref().map_or(&first, |(place, _)| place);
            let (content, end) = (first.content.start..last.content.end, last.end);
            Some(Record {
                content,
                end,
                line,
                value: second.map(|(_, value)| value),
            })
        })
    }

    /// Runs the body of `input` through the pipeline, in whole nodes or whole routines.
    pub(crate) fn stream<Scratch>(
        &self,
        pool: &Pool,
        reporter: &Reporter,
        input: &mut Input,
        new_scratch: impl Fn() -> Scratch + Sync,
        work: impl Fn(&LineChunk, &mut Scratch) + Sync,
        mut commit: impl FnMut(&LineChunk, &mut Scratch) -> Result<Flow> + Send,
    ) -> Result<()> {
        let mut lines = self.lines.clone();
        (lines.is_numbered, lines.lines_before) = (true, self.header.count);
        let whole = |bytes: &[u8], seen: usize| match self.kind {
            ExportKind::Zwr => bytes.len(),
            ExportKind::Go => self.whole_pairs(bytes),
            ExportKind::Routines => self.whole_routines(bytes, seen),
        };
        let name = input.name().to_owned();
        lines.stream_groups(pool, input, whole, new_scratch, work, |lines, scratch| {
            let flow = commit(lines, scratch)?;
            if self.may_be_cut(lines.bytes) {
                reporter.warn(Concern::LastValueMayBeCut.about(&name));
            }
            Ok(flow)
        })
    }

    /// Whether `bytes` end with a value that nothing closes: a number, or a line of GO.
    fn may_be_cut(&self, bytes: &[u8]) -> bool {
        let last = &bytes[self.lines.ends.after_last(bytes).unwrap_or(0)..];
        let mut buffers = TextBuffers::default();
        let line = self.syntax(last, &mut buffers).trim_ascii_end();
        let is_closed = line.is_empty() || END_MARKS.contains(&line);
        !is_closed
            && (self.kind == ExportKind::Go
                || self.kind == ExportKind::Zwr && line.last().is_some_and(u8::is_ascii_digit))
    }

    /// Has `visit` see each record of `lines` with its line's number, and its node unless it is a
    /// filler. Fails at a broken one, in the input called `name`.
    #[inline]
    pub(crate) fn each_record(
        &self,
        name: &str,
        lines: &LineChunk,
        mut visit: impl FnMut(u64, &Record, Option<&Node>) -> Result<()>,
    ) -> Result<()> {
        let (mut buffers, mut node, mut number) =
            (TextBuffers::default(), Node::default(), lines.first_number);
        for record in self.records(lines.bytes, self.syntax(lines.bytes, &mut buffers)) {
            let is_node = !record.is_filler();
            if is_node {
                self.parse(&record, &mut node)
                    .map_err(|broken| broken.report(name, number, &record))?;
            }
            visit(number, &record, is_node.then_some(&node))?;
            number += record.line_count();
        }
        Ok(())
    }

    /// The record of `bytes` that begins at `start`, as if it were one line.
    pub(crate) fn record_at(&self, bytes: &[u8], start: usize) -> Line {
        let first = self.lines.line_at(bytes, start);
        if !self.is_reference(&bytes[start..]) {
            return first;
        }
        let second = self.lines.line_at(bytes, first.end);
        Line {
            content: start..second.content.end,
            end: second.end,
        }
    }

    #[inline]
    fn is_reference(&self, line: &[u8]) -> bool {
        let is_carried_caret = || {
            self.lines
                .encoding
                .encode_character('^')
                .is_some_and(|caret| line.starts_with(&caret))
        };
        self.kind == ExportKind::Go
            && if self.is_carried {
                is_carried_caret()
            } else {
                line.starts_with(b"^")
            }
    }

    /// A value may look like a reference, so pairs can be told only from the start.
    fn whole_pairs(&self, bytes: &[u8]) -> usize {
        let mut lines = self.lines.lines(bytes);
        while let Some(line) = lines.next() {
            if self.is_reference(&bytes[line.content.clone()]) && lines.next().is_none() {
                return line.content.start;
            }
        }
        bytes.len()
    }

    /// An empty line ends a routine. There is none in the first `seen` bytes.
    fn whole_routines(&self, bytes: &[u8], seen: usize) -> usize {
        let start = self
            .lines
            .ends
            .after_last(&bytes[..seen.min(bytes.len())])
            .unwrap_or(0);
        let empty = self
            .lines
            .lines(&bytes[start..])
            .filter(|line| line.content.is_empty());
        empty.last().map_or(0, |line| start + line.end)
    }
}
