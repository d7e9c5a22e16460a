//! The fast path for exports.
//!
//! Most nodes are *plain*: their subscripts are ASCII, and their value is one literal that will
//! still be one after the conversion. Unquoting and quoting such a node again changes nothing, so a
//! run of them is only scanned, and is then converted in one piece as text, by the vector kernels.
//! Any other record ends the run and goes to `convert_record`. The output is that of
//! `convert_chunk`, byte for byte, which a property test holds it to.

use super::converter::{ExportConverter, global_of};
use super::work::ChunkWork;
use crate::diagnostic::Result;
use crate::encoding::Shift;
use crate::export::{NodeWriter, PlainRecord, PlainScanner};
use crate::lines::LineChunk;
use crate::translate::converter::Converter;

/// A byte grows to at most four, so no record shorter than this can pass GT.M's limit of 1 MiB for
/// a value. Longer ones take the other path, which checks that limit.
const LONGEST_PLAIN_RECORD: usize = 256 * 1024;

pub(super) struct PlainPath<'a> {
    records: &'a ExportConverter<'a>,
    writer: NodeWriter<'a>,
    scanner: PlainScanner<'a>,
    text: Converter<'a>,
}

impl<'a> PlainPath<'a> {
    /// Returns nothing if this conversion has no plain nodes, because it edits text or changes the
    /// layout.
    pub(super) fn new(records: &'a ExportConverter<'a>) -> Option<Self> {
        let plan = &records.plans.values;
        if !plan.only_converts() || plan.kernel.is_plain() {
            return None;
        }
        let export = records.source.export;
        Some(Self {
            records,
            writer: records.node_writer?,
            scanner: records
                .writer
                .plain_scanner(export, &plan.to, plan.kernel)?,
            text: Converter::new(plan, &export.strings.encoding),
        })
    }

    pub(super) fn convert_chunk(&self, lines: &LineChunk, work: &mut ChunkWork) -> Result<()> {
        let bytes = lines.bytes;
        let export = self.records.source.export;
        let lines_per_node = 1 + u64::from(self.writer.has_value_lines);
        let mut number = lines.first_number;
        // The records in `run_start..at` are plain, and have not been converted yet.
        let mut run_start = 0;
        let mut at = 0;
        // The scanner sees only valid bytes, so a record with a bad one is never taken for plain.
        let mut valid_end = 0;
        while at < bytes.len() {
            let rest = &bytes[at..];
            if valid_end <= at {
                valid_end = at + self.valid_length(rest);
            }
            if let Some(record) = self.plain_record(&bytes[at..valid_end]) {
                self.note_node(&rest[..record.reference_length], number, work);
                at += record.length;
                number += lines_per_node;
            } else if let Some(record) = export.records(rest, rest).next() {
                self.convert_run(&bytes[run_start..at], work);
                let offset = lines.offset + at as u64;
                self.records
                    .convert_record(self.writer, &record, number, offset, work)?;
                at += record.end;
                run_start = at;
                number += record.line_count();
            }
        }
        self.convert_run(&bytes[run_start..], work);
        Ok(())
    }

    /// In any encoding but UTF-8, the scanner itself stops at each byte that may be bad.
    fn valid_length(&self, bytes: &[u8]) -> usize {
        if self.text.from.is_utf8() {
            self.text.plan.kernel.valid_utf8_length(bytes)
        } else {
            bytes.len()
        }
    }

    #[inline]
    fn plain_record(&self, bytes: &[u8]) -> Option<PlainRecord> {
        let record = self.writer.plain_record(&self.scanner, bytes)?;
        if record.length >= LONGEST_PLAIN_RECORD || self.records.skips_line(bytes) {
            return None;
        }
        Some(record)
    }

    /// Logs and counts a plain node as the other path would. Its `reference` does not change.
    #[inline]
    fn note_node(&self, reference: &[u8], number: u64, work: &mut ChunkWork) {
        if self.records.logs_every_reference {
            let input = self.records.source.index;
            work.references.push(reference, reference, input, number);
        }
        if self.records.is_survey {
            work.count_node(global_of(reference), false, false);
        }
    }

    fn convert_run(&self, run: &[u8], work: &mut ChunkWork) {
        if run.is_empty() {
            return;
        }
        self.records.drop_inner_fillers(work);
        work.strings.clues.scan(self.text.plan.kernel, run);
        let converted = self.text.append(run, Shift::default(), &mut work.text);
        debug_assert!(
            converted.is_ok(),
            "each character has been seen to be valid and in the target"
        );
        work.end_body_here();
    }
}
