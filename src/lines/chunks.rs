//! Runs an input through the pipeline in chunks of whole lines.

use super::format::LineFormat;
use crate::diagnostic::Result;
use crate::encoding::CONTROL_Z;
use crate::stream::{Chunk, Flow, Input, Pool, UncutBytes};

/// Whole lines of an input.
pub(crate) struct LineChunk<'a> {
    pub(crate) bytes: &'a [u8],
    /// The number of the first line, counting from 1. It is right only if the format `is_numbered`.
    pub(crate) first_number: u64,
    /// Where the lines begin in the input.
    pub(crate) offset: u64,
    /// Whether DOS's end-of-file mark followed them. It is not among the `bytes`.
    pub(crate) had_control_z: bool,
}

/// What was learned of a chunk when it was cut.
#[derive(Clone, Copy)]
enum Cut {
    WholeLines {
        first_number: u64,
    },
    /// The chunk is the start of a line, or of a group of lines, that is past the limit.
    TooLong,
}

impl LineFormat {
    /// Has the threads do `work` on chunks of whole lines, and then `commit` each in input order.
    pub(crate) fn stream<Scratch>(
        &self,
        pool: &Pool,
        input: &mut Input,
        new_scratch: impl Fn() -> Scratch + Sync,
        work: impl Fn(&LineChunk, &mut Scratch) + Sync,
        commit: impl FnMut(&LineChunk, &mut Scratch) -> Result<Flow> + Send,
    ) -> Result<()> {
        let all_lines = |lines: &[u8], _seen: usize| lines.len();
        self.stream_groups(pool, input, all_lines, new_scratch, work, commit)
    }

    /// Does as [`Self::stream`] does, but never parts lines that belong together.
    ///
    /// `whole_groups` is given some whole lines, and returns how many of their bytes are whole
    /// groups. Its second argument says how many of the bytes it was given last time and could
    /// take none of, so that it can go on searching from there.
    pub(crate) fn stream_groups<Scratch>(
        &self,
        pool: &Pool,
        input: &mut Input,
        whole_groups: impl Fn(&[u8], usize) -> usize + Sync,
        new_scratch: impl Fn() -> Scratch + Sync,
        work: impl Fn(&LineChunk, &mut Scratch) + Sync,
        mut commit: impl FnMut(&LineChunk, &mut Scratch) -> Result<Flow> + Send,
    ) -> Result<()> {
        let name = input.name().to_owned();
        let end_mark = self.encoding.end_of_file_mark();
        let mut next_number = 1 + self.lines_before;
        let cut = |uncut: UncutBytes| {
            // While the first line has not ended this is 0, and it is nothing once that is too
            // long.
            let Some(line_bytes) = uncut.whole_lines(self.ends) else {
                return (uncut.bytes.len(), Cut::TooLong);
            };
            let length = whole_groups(&uncut.bytes[..line_bytes], uncut.seen);
            if length == 0 && uncut.is_too_long() {
                return (uncut.bytes.len(), Cut::TooLong);
            }
            let first_number = next_number;
            if self.is_numbered {
                next_number += self.ends.count(self.kernel, &uncut.bytes[..length]) as u64;
            }
            (length, Cut::WholeLines { first_number })
        };
        pool.stream(
            input,
            new_scratch,
            cut,
            |chunk, scratch| {
                if let Some(lines) = lines_of(chunk, &end_mark) {
                    work(&lines, scratch);
                }
            },
            |chunk, scratch| match lines_of(chunk, &end_mark) {
                Some(lines) => commit(&lines, scratch),
                None => Err(pool.line_limit.error(&name, chunk.offset)),
            },
        )
    }
}

/// The lines of `chunk`, or nothing if it is part of a line that is too long.
fn lines_of<'a>(chunk: &Chunk<'a, Cut>, end_mark: &[u8]) -> Option<LineChunk<'a>> {
    let Cut::WholeLines { first_number } = chunk.mark else {
        return None;
    };
    let bytes = if chunk.is_last {
        without_end_marks(chunk.bytes, end_mark)
    } else {
        chunk.bytes
    };
    Some(LineChunk {
        bytes,
        first_number,
        offset: chunk.offset,
        had_control_z: bytes.len() < chunk.bytes.len(),
    })
}

/// Takes any Ctrl-Z off the end of `bytes`. `end_mark` is that character in the input's encoding.
fn without_end_marks<'a>(mut bytes: &'a [u8], end_mark: &[u8]) -> &'a [u8] {
    if end_mark.is_empty() {
        return bytes;
    }
    // In UTF-16 the same bytes may be half of another character, so an even length must remain.
    let is_aligned = |rest: &[u8]| rest.len().is_multiple_of(end_mark.len());
    // DOS appends its own single byte to a file in any encoding.
    if let Some(rest) = bytes.strip_suffix(&[CONTROL_Z])
        && is_aligned(rest)
    {
        bytes = rest;
    }
    while let Some(rest) = bytes.strip_suffix(end_mark)
        && is_aligned(rest)
    {
        bytes = rest;
    }
    bytes
}
