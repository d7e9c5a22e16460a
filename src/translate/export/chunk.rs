//! Converts the header, and the records of one chunk, one at a time.

use super::converter::ExportConverter;
use super::work::{ChunkWork, SourceLine};
use crate::diagnostic::Result;
use crate::export::{NodeWriter, Record};
use crate::lines::LineChunk;

impl ExportConverter<'_> {
    pub(super) fn convert_header(&self, work: &mut ChunkWork) -> Result<()> {
        let lines = self.writer.header_lines(self.source.export);
        for (number, line) in (1..).zip(&lines) {
            let converted =
                self.convert_name(SourceLine::without_offset(line, number), line, work)?;
            work.push_line(&converted, &self.writer.spelling.ending);
        }
        Ok(())
    }

    /// This is the twin of the fast path in `plain`, and serves wherever that cannot.
    pub(super) fn convert_chunk(&self, lines: &LineChunk, work: &mut ChunkWork) -> Result<()> {
        // The buffers are taken out so that `work` can be changed while the records borrow them.
        let mut buffers = std::mem::take(&mut work.parsable);
        let parsable = self.source.export.parsable(lines.bytes, &mut buffers);
        let result = match self.node_writer {
            Some(writer) => self.convert_records(writer, lines, parsable, work),
            None => self.convert_routines(lines, parsable, work),
        };
        work.parsable = buffers;
        result
    }

    fn convert_records(
        &self,
        writer: NodeWriter,
        lines: &LineChunk,
        parsable: &[u8],
        work: &mut ChunkWork,
    ) -> Result<()> {
        let mut number = lines.first_number;
        for record in self.source.export.records(lines.bytes, parsable) {
            self.convert_record(writer, &record, number, lines.offset, work)?;
            number += record.line_count();
        }
        Ok(())
    }

    /// Converts one record, which is at line `number`. Its places count from `offset` in the input.
    pub(super) fn convert_record(
        &self,
        writer: NodeWriter,
        record: &Record,
        number: u64,
        offset: u64,
        work: &mut ChunkWork,
    ) -> Result<()> {
        if record.is_filler() {
            // An end mark belongs to its own format, but blank lines may end an export of any.
            let filler = record.line.trim_ascii();
            if self.keeps_inner_fillers || filler.is_empty() {
                work.push_line(filler, &self.writer.spelling.ending);
            }
            return Ok(());
        }
        let mut nodes = std::mem::take(&mut work.nodes);
        let result = match self.source.export.read_node(record, &mut nodes.old) {
            Ok(()) => self.convert_node(writer, record, number, offset, &mut nodes, work),
            Err(broken) => {
                let line = SourceLine::without_offset(record.line, number);
                self.refuse(line, broken.at, *broken.problem, work)
            }
        };
        work.nodes = nodes;
        result
    }

    /// Takes any fillers off the end of the output, unless they may stay, as a node is to follow.
    pub(super) fn drop_inner_fillers(&self, work: &mut ChunkWork) {
        if !self.keeps_inner_fillers {
            work.text.output.truncate(work.body_length);
        }
    }
}
