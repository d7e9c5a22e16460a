//! Warns when the lines or fields of an input are evidently not what a command takes them for.
//!
//! The checks judge a sample: the input's first lines, gathered while it streams. So a slow pipe is
//! never waited for, and the sample is the same however the input was cut into chunks.

mod csv;
mod fields;

pub(crate) use csv::CsvWatch;
pub(crate) use fields::about_fields;

use crate::detect::record_length;
use crate::diagnostic::{Concern, Warning};
use crate::lines::{LineFormat, TextBuffers};

const SAMPLE_SIZE: usize = 64 * 1024;

/// The first lines of an input, as text.
pub(crate) struct Sample<'a> {
    /// Those that are not empty, each with its number.
    pub(crate) lines: Vec<(u64, &'a [u8])>,
}

/// Gathers the sample, and has it judged once.
pub(crate) struct Sampler<'a, Judge> {
    format: &'a LineFormat,
    first_number: u64,
    bytes: Vec<u8>,
    /// The whole length of the first line, of which `bytes` may hold only the start.
    first_length: usize,
    /// Taken when the sample is judged.
    judge: Option<Judge>,
}

impl<'a, Judge: FnOnce(&Sample) -> Option<Warning>> Sampler<'a, Judge> {
    pub(crate) fn new(format: &'a LineFormat, first_number: u64, judge: Judge) -> Self {
        Self {
            format,
            first_number,
            bytes: Vec::new(),
            first_length: 0,
            judge: Some(judge),
        }
    }

    /// Takes the next whole `lines`, and gives any warning as soon as the sample is full.
    pub(crate) fn add(&mut self, lines: &[u8]) -> Option<Warning> {
        self.judge.as_ref()?;
        let room = SAMPLE_SIZE - self.bytes.len();
        if self.bytes.is_empty() {
            self.first_length = self.format.line_at(lines, 0).content.len();
        }
        if lines.len() <= room {
            self.bytes.extend_from_slice(lines);
            return None;
        }
        // Part of a line is taken only where not even the first line fits.
        let whole = self.format.ends.after_last(&lines[..room]);
        let taken = whole.unwrap_or(if self.bytes.is_empty() { room } else { 0 });
        self.bytes.extend_from_slice(&lines[..taken]);
        self.finish()
    }

    /// Judges the sample, unless that has been done.
    pub(crate) fn finish(&mut self) -> Option<Warning> {
        let judge = self.judge.take()?;
        if let Some(concern) = self.about_records() {
            return Some(Warning::new(concern));
        }
        // What is true of the start of one line says little about the input.
        if self.first_length > self.bytes.len() {
            return None;
        }
        let mut buffers = TextBuffers::default();
        let text = self.format.text(&self.bytes, &mut buffers);
        let lines = (self.first_number..).zip(
            self.format
                .with_text(&self.bytes, text)
                .map(|(_, line)| line),
        );
        let sample = Sample {
            lines: lines.filter(|(_, line)| !line.is_empty()).collect(),
        };
        if sample.lines.is_empty() {
            None
        } else {
            judge(&sample)
        }
    }

    /// Something if the input is fixed records, which have no line ends.
    fn about_records(&self) -> Option<Concern> {
        /// No line that was meant for a printer or a terminal is longer.
        const LONGEST_PRINTED_LINE: usize = 160;
        /// A line shorter than this cannot show that it has a pattern.
        const SHORTEST_RECORDS: usize = 24;
        let is_ebcdic = self.format.is_ebcdic();
        if self.format.encoding.unit_size() > 1 || self.format.terminator == 0 {
            return None;
        }
        if self.format.line_at(&self.bytes, 0).end < self.bytes.len() {
            let is_packed = is_ebcdic && has_packed_fields(&self.bytes);
            return is_packed.then_some(Concern::RecordsReadAsLines { length: None });
        }
        if self.first_length < SHORTEST_RECORDS {
            return None;
        }
        let start = &self.bytes[..self.first_length.min(self.bytes.len())];
        let length = record_length(is_ebcdic, start, self.first_length as u64);
        let is_records = length.is_some() || is_ebcdic && self.first_length > LONGEST_PRINTED_LINE;
        is_records.then_some(Concern::RecordsReadAsLines { length })
    }
}

/// Whether EBCDIC `bytes` hold numbers that are not text. Their "line ends" are then only digits by chance.
fn has_packed_fields(bytes: &[u8]) -> bool {
    // Tab, form feed, CR, the two shifts, and the two line ends.
    const CONTROLS_OF_TEXT: [u8; 7] = [0x05, 0x0C, 0x0D, 0x0E, 0x0F, 0x15, 0x25];
    let others = bytes
        .iter()
        .filter(|&byte| *byte < 0x40 && !CONTROLS_OF_TEXT.contains(byte))
        .count();
    others >= 8 && 50 * others > bytes.len()
}
