//! Chooses between the input's encoding and the fallback, for each line.
//!
//! A line that is not valid in the input's encoding is read whole in the fallback. A *mixed* line
//! is partly UTF-8 and partly in the fallback, as a long SQL `INSERT` can be, and reading it so
//! garbles its UTF-8. A repair reads each word of it in its own encoding. Without a repair the line
//! is only noted, for a warning.

use super::converter::Converter;
use super::workspace::TextWorkspace;
use crate::encoding::{Buffer, Encoding, LineEnds, Shift, utf8};

impl<'p> Converter<'p> {
    /// Returns the encoding to read the start of `bytes` in, and the *stretch* that it serves for.
    /// That is as many lines as are valid, or else one line in the fallback, which is counted.
    pub(super) fn first_stretch<'b>(
        &self,
        bytes: &'b [u8],
        workspace: &mut TextWorkspace,
    ) -> (&'p Encoding, &'b [u8]) {
        let Some(fallback) = &self.plan.fallback else {
            return (self.from, bytes);
        };
        let mut decoder = self.from.decoder(self.plan.kernel, Shift::default());
        let (_, valid_length) = decoder.text(bytes, &mut workspace.decoded);
        if valid_length == bytes.len() {
            return (self.from, bytes);
        }
        // Records come here one at a time, and each falls back whole, whatever line ends it holds.
        let line_ends = match self.plan.from_records {
            Some(_) => LineEnds::Never,
            None => self.line_ends,
        };
        if let Some(length) = line_ends.after_last(&bytes[..valid_length]) {
            return (self.from, &bytes[..length]);
        }
        workspace.losses.fallen_back += 1;
        let length = line_ends.after_first(bytes).unwrap_or(bytes.len());
        (fallback, &bytes[..length])
    }

    /// Takes a `line` that has fallen back, and begins at `start` in its chunk. If it is mixed and
    /// the plan repairs, this returns it as UTF-8. If the plan does not, this only notes it.
    pub(super) fn repair_mixed_line(
        &self,
        line: &[u8],
        start: usize,
        workspace: &mut TextWorkspace,
    ) -> Option<Buffer> {
        let finder = self.utf8_finder.as_ref()?;
        let fallback = self.plan.fallback.as_ref()?;
        if !self.plan.repairs {
            if workspace.first_mixed_line.is_none() && finder.finds_any(line) {
                workspace.first_mixed_line = Some(start);
            }
            return None;
        }
        let utf8_runs = finder.utf8_runs(line);
        if utf8_runs.is_empty() {
            return None;
        }
        let mut decoder = fallback.decoder(self.plan.kernel, Shift::default());
        let mut text = Buffer::default();
        let mut done = 0;
        let mut restored = 0;
        // An empty run at the end lets the loop decode what follows the last real one.
        let end = std::iter::once(line.len()..line.len());
        for run in utf8_runs.into_iter().chain(end) {
            let legacy = &line[done..run.start];
            if decoder.decode(legacy, &mut text) < legacy.len() {
                // Reading the whole line in the fallback finds this byte again, and places it.
                return None;
            }
            done = run.end;
            let run = &line[run];
            restored += utf8::count_characters(run) as u64;
            text.push(run);
        }
        workspace.losses.repaired += restored;
        Some(text)
    }
}
