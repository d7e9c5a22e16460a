//! Finds the selected lines of one chunk.
//!
//! There are three ways to find the lines that a pattern matches. They select the same lines, and
//! each goes on from where the one before it stopped:
//!
//! 1. The *filter* searches the whole chunk for something that every match holds, such as a
//!    literal, and only the lines where it finds that are tested. It gives up if too many lines
//!    pass.
//! 2. The *lanes* run the pattern's automaton over several lines at once. They stop a little short
//!    of the end, and hand back any line that their table does not cover.
//! 3. What is left is tested line by line.
//!
//! An M expression is always run line by line.

use std::ops::Range;

use super::chunk::{LineSet, SearchedChunk};
use super::selector::Selector;
use crate::diagnostic::Result;
use crate::lines::{LineChunk, LineFormat, TextBuffers};
use crate::pattern::{Filter, Lanes};
use crate::profile::LineCode;

/// Less text than this is matched line by line, because it would not repay building the lanes.
pub(super) const WORTH_LANES: usize = 16 * 1024;

/// The filter may find this many lines in a chunk before it is judged. Fewer would drop a good
/// filter for a cluster of matches, and more would keep a bad one for longer.
const FILTER_TRIAL_LINES: usize = 32;

/// The filter gives up once the lines that it finds are more than one byte in this many, because
/// those lines are read twice.
const FILTER_SMALLEST_GAIN: usize = 3;

pub(super) struct LineScanner<'a> {
    pub(super) selector: &'a Selector,
    pub(super) format: &'a LineFormat,
}

impl LineScanner<'_> {
    /// Leaves the selected `lines` in `chunk`. Fails if M code does, and calls the input `name`.
    pub(super) fn select(
        &self,
        name: &str,
        lines: &LineChunk,
        chunk: &mut SearchedChunk,
    ) -> Result<()> {
        chunk.selected.clear();
        if let Some(expression) = &self.selector.expression {
            return self.select_by_expression(expression, name, lines, chunk);
        }
        self.find_matches(lines.bytes, &mut chunk.text, &mut chunk.selected);
        // Inverting afterwards lets the filter pass over lines even when those are the ones wanted.
        if self.selector.inverts {
            let line_count = self.format.count_lines(lines.bytes);
            chunk.selected.invert(lines.bytes.len(), line_count);
        }
        Ok(())
    }

    fn select_by_expression(
        &self,
        expression: &LineCode,
        name: &str,
        lines: &LineChunk,
        chunk: &mut SearchedChunk,
    ) -> Result<()> {
        let all_text = self.format.text(lines.bytes, &mut chunk.text);
        let with_text = self.format.with_text(lines.bytes, all_text);
        for (number, (line, text)) in (lines.first_number..).zip(with_text) {
            let is_true = self
                .selector
                .is_true(expression, text, &mut chunk.runner)
                .map_err(|failure| failure.at_line(name, number))?;
            if is_true != self.selector.inverts {
                chunk.selected.push(line.content.start..line.end);
            }
        }
        Ok(())
    }

    /// Adds to `matches` the lines of `bytes` that the pattern matches.
    fn find_matches(&self, bytes: &[u8], buffers: &mut TextBuffers, matches: &mut LineSet) {
        // The filter runs once: before decoding if it can, and otherwise on the decoded text.
        let mut done = 0;
        let mut text_filter = None;
        if let Some(filter) = &self.selector.filter {
            if filter.suits_raw_bytes && self.format.ascii_is_searchable {
                done = self.filter_bytes(filter, bytes, buffers, matches);
            } else {
                text_filter = Some(filter);
            }
        }

        let rest = &bytes[done..];
        let text = self.format.text(rest, buffers);
        let mut matches_in_rest = LineSet::default();
        self.scan_text(text_filter, text, &mut matches_in_rest);
        // Bytes that need no decoding are their own text, and have the same offsets.
        if !std::ptr::eq(rest, text) {
            self.move_to_own_offsets(&mut matches_in_rest.runs, text, rest);
        }
        matches.append(matches_in_rest, done);
    }

    /// Tests the lines that `filter` finds in the input's own `bytes`, and returns how far it got.
    /// Lines that it passes over are never decoded, or even told apart.
    #[inline]
    fn filter_bytes(
        &self,
        filter: &Filter,
        bytes: &[u8],
        buffers: &mut TextBuffers,
        matches: &mut LineSet,
    ) -> usize {
        self.each_candidate(filter, bytes, |start| {
            let line = self.format.line_at(bytes, start);
            let text = self.format.text(&bytes[line.content], buffers);
            if self.selector.is_match(text) {
                matches.push(start..line.end);
            }
            line.end
        })
    }

    /// Adds the matching lines of decoded `text` to `matches`, with their offsets in that text.
    fn scan_text(&self, filter: Option<&Filter>, text: &[u8], matches: &mut LineSet) {
        // This tests the line at `start`, and returns where the next one begins.
        let test_line = |start: usize, matches: &mut LineSet| {
            let line = self.format.text_line_at(text, start);
            if self.selector.is_match(&text[line.content]) {
                matches.push(start..line.end);
            }
            line.end
        };
        let mut done = 0;
        if let Some(filter) = filter {
            done = self.each_candidate(filter, text, |start| test_line(start, matches));
        }
        if let Some(lanes) = self.lanes_for(text.len() - done) {
            done += lanes.scan(&text[done..], |line, is_match| match is_match {
                Some(true) => matches.push(done + line.start..done + line.end),
                Some(false) => {}
                None => {
                    test_line(done + line.start, matches);
                }
            });
        }
        while done < text.len() {
            done = test_line(done, matches);
        }
    }

    /// The lanes, if they can be used and are worth using on `length` bytes of text. They test only
    /// whole lines that end in a line feed.
    #[inline]
    fn lanes_for(&self, length: usize) -> Option<&Lanes> {
        let selector = self.selector;
        if length < WORTH_LANES || self.format.terminator != b'\n' || selector.field.is_some() {
            return None;
        }
        let lanes = selector.lanes.get_or_init(|| selector.pattern.lanes());
        lanes.as_ref()
    }

    /// Gives `test_line` the start of each line in which `filter` finds something, and takes the
    /// line's end from it. Returns how far it got, which is short of the end if the filter gave up.
    #[inline]
    fn each_candidate(
        &self,
        filter: &Filter,
        bytes: &[u8],
        mut test_line: impl FnMut(usize) -> usize,
    ) -> usize {
        let mut done = 0;
        let mut lines_tested = 0;
        let mut bytes_tested = 0;
        while let Some(distance) = filter.find(self.format.kernel, &bytes[done..]) {
            let skipped = &bytes[done..done + distance];
            let start = match memchr::memrchr(self.format.terminator, skipped) {
                Some(terminator) => done + terminator + 1,
                None => done,
            };
            done = test_line(start);
            lines_tested += 1;
            bytes_tested += done - start;
            if lines_tested >= FILTER_TRIAL_LINES && FILTER_SMALLEST_GAIN * bytes_tested > done {
                return done;
            }
        }
        bytes.len()
    }

    /// Moves `runs` from lines of `text` to the same lines of the `bytes` that it was decoded from.
    /// Decoding keeps every line end, so the two are walked in step, a line at a time.
    fn move_to_own_offsets(&self, runs: &mut [Range<usize>], text: &[u8], bytes: &[u8]) {
        let mut in_text = 0;
        let mut in_bytes = 0;
        for run in runs {
            for offset in [&mut run.start, &mut run.end] {
                while in_text < *offset {
                    in_text = self.format.text_line_at(text, in_text).end;
                    in_bytes = self.format.line_at(bytes, in_bytes).end;
                }
                *offset = in_bytes;
            }
        }
    }
}
