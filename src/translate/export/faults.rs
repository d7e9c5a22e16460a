//! Says where in an export a fault is. A survey notes the fault and goes on, and a conversion
//! stops.

use super::converter::ExportConverter;
use super::work::{ChunkWork, SourceLine};
use crate::diagnostic::{ExportProblem, NodeContext, Result};
use crate::encoding::{Extent, LineEnds, Shift};
use crate::translate::fault::Fault;
use crate::translate::finding::Finding;

/// How far along a line its columns have been counted. Each fault goes on from the one before, so
/// that many faults in one line cost no more than the line.
#[derive(Default)]
struct ColumnCount {
    bytes: usize,
    columns: u64,
}

impl ExportConverter<'_> {
    /// Describes a line that begins at `start` in a chunk, which is at `chunk_offset` in the input.
    pub(super) fn source_line<'l>(
        &self,
        bytes: &'l [u8],
        number: u64,
        chunk_offset: u64,
        start: usize,
    ) -> SourceLine<'l> {
        let mut line = SourceLine::without_offset(bytes, number);
        if !self.source.export.is_carried {
            line.offset = Some(chunk_offset + start as u64);
        }
        line
    }

    /// Reports the faults of the string that was converted last, which ended with this `result`.
    /// `place_in_line` maps a place in the string to one in `line`.
    pub(super) fn report_faults(
        &self,
        result: Result<(), Fault>,
        line: SourceLine,
        place_in_line: impl Fn(usize) -> usize,
        node: Option<&NodeContext>,
        work: &mut ChunkWork,
    ) -> Result<()> {
        let passed_over = std::mem::take(&mut work.strings.faults);
        let mut counted = ColumnCount::default();
        for mut fault in passed_over.into_iter().chain(result.err()) {
            fault.at = place_in_line(fault.at);
            self.report(fault, line, &mut counted, node, work)?;
        }
        Ok(())
    }

    /// Reports that `line` cannot be converted as a whole, because of a `problem` at this place in
    /// it.
    pub(super) fn refuse(
        &self,
        line: SourceLine,
        at: usize,
        problem: ExportProblem,
        work: &mut ChunkWork,
    ) -> Result<()> {
        let mut fault = Fault::of_line(problem);
        fault.at = at;
        self.report(fault, line, &mut ColumnCount::default(), None, work)
    }

    fn report(
        &self,
        fault: Fault,
        line: SourceLine,
        counted: &mut ColumnCount,
        node: Option<&NodeContext>,
        work: &mut ChunkWork,
    ) -> Result<()> {
        let from = &self.source.export.strings.encoding;
        let plan = &self.plans.values;
        let at = fault.at.min(line.bytes.len());
        if at < counted.bytes {
            *counted = ColumnCount::default();
        }
        let between = from.measure(
            plan.kernel,
            LineEnds::Never,
            Shift::default(),
            &line.bytes[counted.bytes..at],
            &mut work.text.decoded,
        );
        counted.bytes = at;
        counted.columns += between.columns;

        let before = Extent {
            lines: line.number - 1,
            columns: counted.columns,
        };
        let offset = line.offset.map(|offset| offset + at as u64);
        let finding = Finding::new(before, offset, fault.kind);
        if !self.is_survey {
            return Err(finding.into_error(self.source.name, plan, from, false, node.cloned()));
        }
        work.findings.push(finding);
        Ok(())
    }
}
