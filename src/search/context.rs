//! Puts the lines before and after selected ones around them, across chunks.

use std::collections::VecDeque;

use super::Selected;
use super::printer::Printer;
use crate::encoding::Buffer;
use crate::lines::LineChunk;

pub(super) struct Context<'a> {
    printer: &'a Printer<'a>,
    before: usize,
    after: usize,
    /// The latest lines that have not been printed.
    held: VecDeque<Vec<u8>>,
    /// How many more lines the last selected one is owed.
    owed: usize,
    /// The number of the last line printed. Zero is a line of an earlier input.
    last_printed: Option<u64>,
    output: Buffer,
}

impl<'a> Context<'a> {
    pub(super) fn new(
        printer: &'a Printer,
        (before, after): (usize, usize),
        has_printed: bool,
    ) -> Self {
        Self {
            printer,
            before,
            after,
            held: VecDeque::new(),
            owed: 0,
            last_printed: has_printed.then_some(0),
            output: Buffer::default(),
        }
    }

    pub(super) fn wants_more(&self) -> bool {
        self.owed > 0
    }

    /// What to print for a chunk, given what is `printed` for its selected lines alone.
    pub(super) fn surround(
        &mut self,
        lines: &LineChunk,
        selected: &[Selected],
        printed: &[u8],
    ) -> &[u8] {
        self.output.clear();
        let (mut number, mut done, mut printed_start) = (lines.first_number, 0, 0);
        for line in selected {
            number = self.pass(&lines.bytes[done..line.range.start], number);
            let first = number - self.held.len() as u64;
            if self
                .last_printed
                .is_some_and(|last| last == 0 || last + 1 < first)
            {
                self.printer.print_gap(&mut self.output);
            }
            (first..)
                .zip(self.held.drain(..))
                .for_each(|(number, held)| {
                    self.printer.print_context(&held, number, &mut self.output)
                });
            self.output.push(&printed[printed_start..line.printed_end]);
            (self.last_printed, self.owed) = (Some(number), self.after);
            (number, done, printed_start) = (number + 1, line.range.end, line.printed_end);
        }
        self.pass(&lines.bytes[done..], number);
        &self.output
    }

    /// Goes through lines that are not selected, and returns the number of the line after them.
    fn pass(&mut self, mut bytes: &[u8], mut number: u64) -> u64 {
        let format = self.printer.format;
        while self.owed > 0 && !bytes.is_empty() {
            let line;
            (line, bytes) = bytes.split_at(format.line_at(bytes, 0).end);
            self.printer.print_context(line, number, &mut self.output);
            (self.last_printed, self.owed, number) = (Some(number), self.owed - 1, number + 1);
        }
        let mut start = bytes.len();
        for _ in 0..self.before {
            let Some(before_end) = start.checked_sub(1) else {
                break;
            };
            start = format.ends.after_last(&bytes[..before_end]).unwrap_or(0);
        }
        self.held.extend(
            format
                .lines(&bytes[start..])
                .map(|line| bytes[start..][line.content.start..line.end].to_vec()),
        );
        self.held
            .drain(..self.held.len().saturating_sub(self.before));
        number + format.count_lines(bytes)
    }
}
