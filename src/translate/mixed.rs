//! A line that is partly UTF-8 and partly in the fallback encoding, as a long SQL `INSERT` can be.
//!
//! Read whole in the fallback encoding, its UTF-8 would be garbled. A repair reads each word in its
//! own encoding, and without one the line is only noted, for a warning.

use super::converter::Converter;
use super::scratch::Scratch;
use crate::encoding::{Buffer, Shift, utf8};

impl Converter<'_> {
    /// `line`, which is not valid UTF-8, as UTF-8, if it mixes the two encodings and is to be repaired.
    /// It stands at `start` in its chunk.
    pub(super) fn unmixed(
        &self,
        line: &[u8],
        start: usize,
        scratch: &mut Scratch,
    ) -> Option<Buffer> {
        let finder = self.utf8_finder.as_ref()?;
        if !self.plan.repairs {
            if scratch.first_mixed_line.is_none() && finder.finds_any(line) {
                scratch.first_mixed_line = Some(start);
            }
            return None;
        }
        let runs = finder.utf8_runs(line);
        if runs.is_empty() {
            return None;
        }
        let mut decoder = self
            .plan
            .fallback
            .as_ref()?
            .decoder(self.plan.kernel, Shift::default());
        let mut text = Buffer::default();
        let mut done = 0;
        let mut restored = 0;
        for run in runs
            .into_iter()
            .chain(std::iter::once(line.len()..line.len()))
        {
            let legacy = &line[done..run.start];
            if decoder.decode(legacy, &mut text) < legacy.len() {
                // The usual path finds this byte again, and says where it is.
                return None;
            }
            restored += utf8::count_characters(&line[run.clone()]) as u64;
            text.push(&line[run.clone()]);
            done = run.end;
        }
        scratch.losses.repaired += restored;
        Some(text)
    }
}
