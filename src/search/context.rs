//! Puts the lines before and after selected ones around them, as `-B` and `-A` ask.
//!
//! Context may lie in another chunk than its selected line, so this sees the chunks in input order,
//! and carries two things between them: how many lines are still owed after the last selected line,
//! and copies of the latest lines, in case one is selected soon. No line is printed twice, and `--`
//! stands between groups that do not touch.

use std::collections::VecDeque;

use super::chunk::PrintedLine;
use super::markup::Markup;
use crate::encoding::Buffer;
use crate::lines::LineChunk;

#[derive(Clone, Copy)]
enum LastPrinted {
    Nothing,
    InEarlierInput,
    /// The line of this input that has this number.
    Line(u64),
}

pub(super) struct ContextLines<'a> {
    markup: &'a Markup<'a>,
    lines_before: usize,
    lines_after: usize,
    /// The latest lines that have not been printed, up to `lines_before` of them.
    held: VecDeque<Vec<u8>>,
    /// How many more lines are to follow the last selected one.
    owed: usize,
    last_printed: LastPrinted,
    output: Buffer,
}

impl<'a> ContextLines<'a> {
    /// Returns `None` if no context was asked for.
    pub(super) fn new(markup: &'a Markup, follows_earlier_output: bool) -> Option<Self> {
        let (lines_before, lines_after) = markup.printing.context?;
        let last_printed = if follows_earlier_output {
            LastPrinted::InEarlierInput
        } else {
            LastPrinted::Nothing
        };
        Some(Self {
            markup,
            lines_before,
            lines_after,
            held: VecDeque::new(),
            owed: 0,
            last_printed,
            output: Buffer::default(),
        })
    }

    pub(super) fn owes_lines(&self) -> bool {
        self.owed > 0
    }

    /// Gives what to print for the next chunk, given what is `printed` for its `selected` lines
    /// alone.
    pub(super) fn surround(
        &mut self,
        lines: &LineChunk,
        selected: &[PrintedLine],
        printed: &[u8],
    ) -> &[u8] {
        self.output.clear();
        // This is the number of the line that begins at `done`.
        let mut number = lines.first_number;
        let mut done = 0;
        let mut printed_done = 0;
        for line in selected {
            number = self.pass_unselected(&lines.bytes[done..line.range.start], number);
            self.print_held_before(number);
            self.output.push(&printed[printed_done..line.printed_end]);
            self.last_printed = LastPrinted::Line(number);
            self.owed = self.lines_after;
            number += 1;
            done = line.range.end;
            printed_done = line.printed_end;
        }
        self.pass_unselected(&lines.bytes[done..], number);
        &self.output
    }

    /// Prints the held lines, which end just before the line that has the `selected_number`.
    fn print_held_before(&mut self, selected_number: u64) {
        let first_number = selected_number - self.held.len() as u64;
        let follows_gap = match self.last_printed {
            LastPrinted::Nothing => false,
            LastPrinted::InEarlierInput => true,
            LastPrinted::Line(last) => last + 1 < first_number,
        };
        if follows_gap {
            self.markup.push_gap(&mut self.output);
        }
        for (number, line) in (first_number..).zip(self.held.drain(..)) {
            self.markup.push_context(&line, number, &mut self.output);
        }
    }

    /// Goes through lines that are not selected, of which the first has this `number`. It prints
    /// those that are owed, holds the last of the others, and returns the number of the next line.
    fn pass_unselected(&mut self, mut bytes: &[u8], mut number: u64) -> u64 {
        let format = self.markup.format;
        while self.owed > 0 && !bytes.is_empty() {
            let (line, rest) = bytes.split_at(format.line_at(bytes, 0).end);
            self.markup.push_context(line, number, &mut self.output);
            self.last_printed = LastPrinted::Line(number);
            self.owed -= 1;
            number += 1;
            bytes = rest;
        }
        self.hold_last_lines(bytes);
        number + format.count_lines(bytes)
    }

    fn hold_last_lines(&mut self, bytes: &[u8]) {
        let format = self.markup.format;
        // They are found from the end, so that the lines before them are never told apart.
        let mut start = bytes.len();
        for _ in 0..self.lines_before {
            if start == 0 {
                break;
            }
            // Without its last byte, the line before `start` has no line end.
            start = format.start_of_unended_line(&bytes[..start - 1]);
        }
        let last_lines = &bytes[start..];
        for line in format.lines(last_lines) {
            let whole = &last_lines[line.content.start..line.end];
            self.held.push_back(whole.to_vec());
        }
        let excess = self.held.len().saturating_sub(self.lines_before);
        self.held.drain(..excess);
    }
}
