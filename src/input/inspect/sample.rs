//! Gathers the first lines of an input as it streams, and has them judged once.

use super::records::about_records;
use crate::diagnostic::Warning;
use crate::lines::{LineFormat, TextBuffers};

const SAMPLE_SIZE: usize = 64 * 1024;

/// The first lines of an input, as text.
pub(crate) struct Sample<'a> {
    /// Those that are not empty, each with its number.
    pub(crate) lines: Vec<(u64, &'a [u8])>,
}

pub(crate) struct Sampler<'a, Judge> {
    format: &'a LineFormat,
    /// The number of the first line that is added.
    first_number: u64,
    bytes: Vec<u8>,
    /// The whole length of the first line, of which `bytes` may hold only the start.
    first_line_length: usize,
    /// The command's own check. It is taken when the sample is judged.
    judge: Option<Judge>,
}

impl<'a, Judge: FnOnce(&Sample) -> Option<Warning>> Sampler<'a, Judge> {
    pub(crate) fn new(format: &'a LineFormat, first_number: u64, judge: Judge) -> Self {
        Self {
            format,
            first_number,
            bytes: Vec::new(),
            first_line_length: 0,
            judge: Some(judge),
        }
    }

    /// Takes the next whole `lines`, and gives any warning as soon as the sample is full.
    pub(crate) fn add(&mut self, lines: &[u8]) -> Option<Warning> {
        let has_been_judged = self.judge.is_none();
        if has_been_judged {
            return None;
        }
        if self.bytes.is_empty() {
            self.first_line_length = self.format.line_at(lines, 0).content.len();
        }
        let room = SAMPLE_SIZE - self.bytes.len();
        if lines.len() <= room {
            self.bytes.extend_from_slice(lines);
            return None;
        }
        let taken = match self.format.ends.after_last(&lines[..room]) {
            Some(whole_lines) => whole_lines,
            // Part of a line is taken only where not even the first line fits.
            None if self.bytes.is_empty() => room,
            None => 0,
        };
        self.bytes.extend_from_slice(&lines[..taken]);
        self.finish()
    }

    /// Judges the sample, unless that has been done.
    pub(crate) fn finish(&mut self) -> Option<Warning> {
        let judge = self.judge.take()?;
        if let Some(concern) = about_records(self.format, &self.bytes, self.first_line_length) {
            return Some(Warning::new(concern));
        }
        // What is true of the start of one line says little about the input.
        if self.first_line_length > self.bytes.len() {
            return None;
        }
        let mut buffers = TextBuffers::default();
        let text = self.format.text(&self.bytes, &mut buffers);
        let all_lines = self.format.with_text(&self.bytes, text);
        let mut lines = Vec::new();
        for (number, (_, line)) in (self.first_number..).zip(all_lines) {
            if !line.is_empty() {
                lines.push((number, line));
            }
        }
        if lines.is_empty() {
            return None;
        }
        judge(&Sample { lines })
    }
}
