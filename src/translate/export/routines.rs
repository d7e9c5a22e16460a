//! Converts a routine archive. Source is text: `$C(146)` in it is code, and stays as it is.

use super::converter::ExportConverter;
use super::work::{ChunkWork, SourceLine};
use crate::diagnostic::Result;
use crate::lines::LineChunk;

impl ExportConverter<'_> {
    /// Converts a chunk, which always begins where a routine's name is due.
    pub(super) fn convert_routines(
        &self,
        lines: &LineChunk,
        parsable: &[u8],
        work: &mut ChunkWork,
    ) -> Result<()> {
        work.is_in_routine = false;
        let records = self.source.export.records(lines.bytes, parsable);
        for (number, record) in (lines.first_number..).zip(records) {
            let line = self.source_line(record.line, number, lines.offset, record.content.start);
            let is_between_routines = !work.is_in_routine && record.is_filler();
            let converted = if work.is_in_routine && !record.line.is_empty() {
                self.convert_source_line(line, work)?
            } else {
                self.convert_name(line, record.line, work)?
            };
            work.push_line(&converted, &self.writer.spelling.ending);
            if !is_between_routines {
                work.is_in_routine = !record.line.is_empty();
                work.end_body_here();
            }
        }
        Ok(())
    }

    fn convert_source_line(&self, line: SourceLine, work: &mut ChunkWork) -> Result<Vec<u8>> {
        let result = self.values.convert_text(line.bytes, &mut work.strings);
        self.report_faults(result, line, |at| at, None, work)?;
        let converted = work.strings.converted();
        // An edit may delete all of a line, but an empty line would end the routine.
        if converted.is_empty() {
            return Ok(b" ".into());
        }
        Ok(self.writer.spelling.spelled(converted).into())
    }
}
