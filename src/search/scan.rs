//! Finds the selected lines of one chunk.

use std::ops::Range;

use super::{Scratch, Searcher};
use crate::diagnostic::Result;
use crate::lines::{LineChunk, LineFormat};
use crate::pattern::Filter;

/// Less text than this is matched a line at a time.
pub(super) const WORTH_LANES: usize = 16 * 1024;

/// Matching lines, with neighbours joined.
pub(super) struct Found<'s> {
    pub(super) runs: &'s mut Vec<Range<usize>>,
    pub(super) count: u64,
}

impl Found<'_> {
    #[inline]
    pub(super) fn push(&mut self, line: Range<usize>) {
        self.count += 1;
        match self.runs.last_mut() {
            Some(run) if run.end == line.start => run.end = line.end,
            _ => self.runs.push(line),
        }
    }
}

/// Has `visit` look at the line around each place that `filter` finds, and say where that line
/// ends. Returns how far it got, which is not the end if so many lines pass that it does not pay.
#[inline]
fn each_candidate(
    format: &LineFormat,
    filter: &Filter,
    bytes: &[u8],
    mut visit: impl FnMut(usize) -> usize,
) -> usize {
    const TRIAL: usize = 32;
    let (mut done, mut candidates, mut visited) = (0, 0, 0);
    while let Some(found) = filter.find(format.kernel, &bytes[done..]) {
        let start = memchr::memrchr(format.terminator, &bytes[done..done + found])
            .map_or(done, |at| done + at + 1);
        done = visit(start);
        (candidates, visited) = (candidates + 1, visited + done - start);
        if candidates >= TRIAL && 3 * visited > done {
            return done;
        }
    }
    bytes.len()
}

impl Searcher {
    /// Leaves the runs of selected lines, and their count, in `scratch`.
    pub(super) fn select(
        &self,
        format: &LineFormat,
        name: &str,
        lines: &LineChunk,
        scratch: &mut Scratch,
    ) -> Result<()> {
        let (
            Scratch {
                text: buffers,
                runs,
                count,
                runner,
                ..
            },
            bytes,
        ) = (scratch, lines.bytes);
        runs.clear();
        if let Some(expression) = &self.expression {
            let mut found = Found { runs, count: 0 };
            let mut numbered =
                (lines.first_number..).zip(format.with_text(bytes, format.text(bytes, buffers)));
            let result = numbered.try_for_each(|(number, (line, text))| {
                match expression.run(runner, |machine, hook| {
                    machine.hook_truth(hook, &text[self.tested(text)])
                }) {
                    Ok(is_true) if is_true != self.inverts => {
                        found.push(line.content.start..line.end)
                    }
                    Ok(_) => {}
                    Err(failure) => return Err(failure.at_line(name, number)),
                }
                Ok(())
            });
            *count = found.count;
            return result;
        }
        let (mut found, mut filter, mut done) = (Found { runs, count: 0 }, self.filter.as_ref(), 0);
        // Lines that the filter passes over are never decoded, or even told apart.
        if let Some(filter) = filter.take_if(|filter| filter.suits_raw_bytes && format.shows_ascii)
        {
            done = each_candidate(format, filter, bytes, |start| {
                let line = format.line_at(bytes, start);
                if self.is_match(format.text(&bytes[line.content], buffers)) {
                    found.push(start..line.end);
                }
                line.end
            });
        }
        let (rest, earlier) = (&bytes[done..], found.runs.len());
        let text = format.text(rest, buffers);
        let mut of_rest = Vec::new();
        let mut in_rest = Found {
            runs: &mut of_rest,
            count: found.count,
        };
        self.scan_text(format, filter, text, &mut in_rest);
        *count = in_rest.count;
        if !std::ptr::eq(rest, text) {
            to_own_offsets(format, rest, text, &mut of_rest);
        }
        runs.splice(
            earlier..,
            of_rest
                .into_iter()
                .map(|run| done + run.start..done + run.end),
        );
        if self.inverts {
            *count = format.count_lines(bytes) - *count;
            let edges: Vec<usize> = [0]
                .into_iter()
                .chain(runs.drain(..).flat_map(|run| [run.start, run.end]))
                .chain([bytes.len()])
                .collect();
            runs.extend(
                edges
                    .chunks(2)
                    .map(|gap| gap[0]..gap[1])
                    .filter(|gap| !gap.is_empty()),
            );
        }
        Ok(())
    }

    fn scan_text(
        &self,
        format: &LineFormat,
        filter: Option<&Filter>,
        text: &[u8],
        found: &mut Found,
    ) {
        let visit = |start: usize, found: &mut Found| {
            let line = format.text_line_at(text, start);
            if self.is_match(&text[line.content]) {
                found.push(start..line.end);
            }
            line.end
        };
        let mut done = filter.map_or(0, |filter| {
            each_candidate(format, filter, text, |start| visit(start, found))
        });
        let suits_lanes =
            text.len() - done >= WORTH_LANES && format.terminator == b'\n' && self.piece.is_none();
        if let Some(lanes) = suits_lanes
            .then(|| self.lanes.get_or_init(|| self.pattern.lanes()).as_ref())
            .flatten()
        {
            done += lanes.scan(&text[done..], |line, verdict| match verdict {
                Some(true) => found.push(done + line.start..done + line.end),
                Some(false) => {}
                None => drop(visit(done + line.start, found)),
            });
        }
        while done < text.len() {
            done = visit(done, found);
        }
    }
}

/// Moves `runs` from lines of `text` to the same lines of the `bytes` that it was decoded from.
fn to_own_offsets(format: &LineFormat, bytes: &[u8], text: &[u8], runs: &mut [Range<usize>]) {
    let (mut in_text, mut in_bytes) = (0, 0);
    for offset in runs
        .iter_mut()
        .flat_map(|run| [&mut run.start, &mut run.end])
    {
        while in_text < *offset {
            (in_text, in_bytes) = (
                format.text_line_at(text, in_text).end,
                format.line_at(bytes, in_bytes).end,
            );
        }
        *offset = in_bytes;
    }
}
