//! Converts a routine archive. Source is text: `$C(146)` in it is code, and stays.

use super::chunk::ExportConverter;
use super::work::{Place, Work};
use crate::diagnostic::Result;
use crate::lines::LineChunk;

impl ExportConverter<'_> {
    /// A chunk begins where a routine's name is due.
    pub(super) fn routines(&self, lines: &LineChunk, syntax: &[u8], work: &mut Work) -> Result<()> {
        work.is_open = false;
        for (number, record) in (lines.first_number..).zip(self.export.records(lines.bytes, syntax))
        {
            let offset =
                (!self.export.is_carried).then_some(lines.offset + record.content.start as u64);
            let (line, place) = (
                record.line,
                Place {
                    line: record.line,
                    number,
                    offset,
                },
            );
            let is_filler = !work.is_open && record.is_filler();
            let text = if work.is_open && !line.is_empty() {
                let result = self
                    .values
                    .text(line, &mut work.strings, &mut work.converted);
                self.settle_all(result, |at| at, place, None, work)?;
                // An empty line would end the routine.
                if work.converted.is_empty() {
                    b" ".into()
                } else {
                    self.target.spelled(&work.converted).into()
                }
            } else {
                self.framed(line, place, work)?
            };
            work.chunk.output.push(&text);
            work.chunk.output.push(&self.target.ending);
            if !is_filler {
                (work.is_open, work.body_length) = (!line.is_empty(), work.chunk.output.len());
            }
        }
        Ok(())
    }
}
