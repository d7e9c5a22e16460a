//! Reading an input as lines, for every command that works on lines.
//!
//! A line keeps its own bytes, which are what gets printed. Its *text* is what gets compared: the
//! same line decoded and composed, without its line end.

mod decode;

mod open;
mod separator;
mod typed;

use std::ops::Range;

pub(crate) use decode::TextBuffers;

pub(crate) use open::{LineOptions, container, end_in_returns};
pub(crate) use separator::Separator;
pub(crate) use typed::TextReader;

use crate::charset::Codes;
use crate::diagnostic::Result;
use crate::encoding::{CONTROL_Z, Encoded, Encoding, Kernel, LineEnds};
use crate::stream::{Chunk, Flow, Input, LineLimit, Pool};

/// How one input writes its lines.
#[derive(Clone)]
pub(crate) struct LineFormat {
    pub(crate) encoding: Encoding,
    /// The input's BOM, if it has one.
    pub(crate) bom: Vec<u8>,
    /// How its first line ends, for a last line that does not.
    pub(crate) usual_ending: Vec<u8>,
    /// What ends a line of text.
    pub(crate) terminator: u8,
    pub(crate) ends: LineEnds,
    /// The encoding no longer shows this, once its two line ends have been made one.
    is_ebcdic: bool,
    /// A carriage return, if one before a line end belongs to the line end.
    carriage_return: Option<Encoded>,
    /// Whether UTF-8 is only assumed.
    is_assumed: bool,
    /// What to read a line in if that assumption fails.
    fallback: Option<Encoding>,
    /// The set to compose accents for.
    composes_for: Option<Codes>,
    keeps_bad_bytes_raw: bool,
    /// Whether every ASCII character of the text stands as its own byte in the input.
    pub(crate) shows_ascii: bool,
    /// Whether chunks are told the number of their first line.
    pub(crate) is_numbered: bool,
    /// How many lines were taken off the input before it is streamed.
    pub(crate) lines_before: u64,
    pub(crate) kernel: Kernel,
}

/// Where a line is in its chunk.
#[derive(Clone)]
pub(crate) struct Line {
    pub(crate) content: Range<usize>,
    /// Just past its line end. Only an input's last line can lack one.
    pub(crate) end: usize,
}

/// Whole lines of an input.
pub(crate) struct LineChunk<'a> {
    pub(crate) bytes: &'a [u8],
    /// Counting from 1, if the format asks for that.
    pub(crate) first_number: u64,
    /// Where they begin in the input.
    pub(crate) offset: u64,
    /// Whether an end-of-file mark followed them.
    pub(crate) had_control_z: bool,
}

impl LineFormat {
    pub(crate) fn is_ebcdic(&self) -> bool {
        self.is_ebcdic
    }

    /// The same lines, with their accents left apart from their letters.
    pub(crate) fn uncomposed(&self) -> Self {
        Self {
            composes_for: None,
            ..self.clone()
        }
    }

    /// The same lines, composed if `options` ask for that.
    pub(crate) fn composed_for(&self, options: &LineOptions) -> Self {
        Self {
            composes_for: options.composes.then(|| options.codes.clone()),
            ..self.clone()
        }
    }

    /// For reading parts of these lines that are known to be in another encoding.
    pub(crate) fn in_encoding(&self, encoding: Encoding) -> Self {
        Self {
            encoding,
            is_assumed: false,
            fallback: None,
            ..self.clone()
        }
    }

    /// Has a CR before a line end be part of its line, unless the first line too ended so.
    pub(crate) fn keep_unusual_returns(&mut self) {
        self.carriage_return
            .take_if(|code| !self.usual_ending.starts_with(code));
    }

    /// The line of `bytes` that begins at `start`.
    #[inline]
    pub(crate) fn line_at(&self, bytes: &[u8], start: usize) -> Line {
        let Some(length) = self.ends.after_first(&bytes[start..]) else {
            return Line {
                content: start..bytes.len(),
                end: bytes.len(),
            };
        };
        let size = if let LineEnds::Unit(unit) = &self.ends {
            unit.len()
        } else {
            1
        };
        let content = &bytes[start..start + length - size];
        let has_return = |code: &Encoded| {
            if size == 1 {
                content.last() == code.first()
            } else {
                content.ends_with(code)
            }
        };
        let dropped = if self.carriage_return.as_ref().is_some_and(has_return) {
            size
        } else {
            0
        };
        Line {
            content: start..start + content.len() - dropped,
            end: start + length,
        }
    }

    #[inline]
    pub(crate) fn lines<'a>(&'a self, bytes: &'a [u8]) -> impl Iterator<Item = Line> + 'a {
        let mut start = 0;
        std::iter::from_fn(move || {
            (start < bytes.len())
                .then(|| self.line_at(bytes, start))
                .inspect(|line| start = line.end)
        })
    }

    /// The line of decoded `text` that begins at `start`.
    #[inline]
    pub(crate) fn text_line_at(&self, text: &[u8], start: usize) -> Line {
        let Some(length) = memchr::memchr(self.terminator, &text[start..]) else {
            return Line {
                content: start..text.len(),
                end: text.len(),
            };
        };
        let has_return =
            self.carriage_return.is_some() && text[start..start + length].last() == Some(&b'\r');
        Line {
            content: start..start + length - usize::from(has_return),
            end: start + length + 1,
        }
    }

    /// Each line of `bytes`, with its part of `text`, which is what they decode to.
    #[inline]
    pub(crate) fn with_text<'a>(
        &'a self,
        bytes: &'a [u8],
        text: &'a [u8],
    ) -> impl Iterator<Item = (Line, &'a [u8])> + 'a {
        let mut start = 0;
        self.lines(bytes).map(move |line| {
            let own = if std::ptr::eq(bytes, text) {
                line.clone()
            } else {
                self.text_line_at(text, start)
            };
            start = own.end;
            (line, &text[own.content])
        })
    }

    /// How many lines `bytes` has, with a last one that does not end.
    pub(crate) fn count_lines(&self, bytes: &[u8]) -> u64 {
        let is_open = self.ends.after_last(bytes).unwrap_or(0) < bytes.len();
        (self.ends.count(self.kernel, bytes) + usize::from(is_open)) as u64
    }

    /// Takes up to `count` lines off the front of `input`.
    pub(crate) fn take_lines(&self, input: &mut Input, count: usize) -> Result<Vec<u8>> {
        let head = input.peek(|head| {
            LineLimit::default().is_passed_by(head.len())
                || self.ends.count(self.kernel, head) >= count
        })?;
        let taken = head[..self
            .lines(head)
            .take(count)
            .last()
            .map_or(0, |line| line.end)]
            .to_vec();
        input.skip(taken.len());
        Ok(taken)
    }

    /// Runs `input` through the pipeline in whole lines.
    pub(crate) fn stream<Scratch>(
        &self,
        pool: &Pool,
        input: &mut Input,
        new_scratch: impl Fn() -> Scratch + Sync,
        work: impl Fn(&LineChunk, &mut Scratch) + Sync,
        commit: impl FnMut(&LineChunk, &mut Scratch) -> Result<Flow> + Send,
    ) -> Result<()> {
        self.stream_groups(
            pool,
            input,
            |lines, _| lines.len(),
            new_scratch,
            work,
            commit,
        )
    }

    /// As [`Self::stream`], for lines that belong together. `whole` says how much of some lines is
    /// whole groups, and is told how much of them it has seen before.
    pub(crate) fn stream_groups<Scratch>(
        &self,
        pool: &Pool,
        input: &mut Input,
        whole: impl Fn(&[u8], usize) -> usize + Sync,
        new_scratch: impl Fn() -> Scratch + Sync,
        work: impl Fn(&LineChunk, &mut Scratch) + Sync,
        mut commit: impl FnMut(&LineChunk, &mut Scratch) -> Result<Flow> + Send,
    ) -> Result<()> {
        let name = input.name().to_owned();
        let mark = self.encoding.end_of_file_mark();
        fn lines_of<'a>(chunk: &Chunk<'a, Option<u64>>, mark: &[u8]) -> LineChunk<'a> {
            let mut bytes = chunk.bytes;
            if chunk.is_last && !mark.is_empty() {
                // DOS appends its own byte to a file in any encoding.
                bytes = bytes
                    .strip_suffix(&[CONTROL_Z])
                    .filter(|rest| rest.len() % mark.len() == 0)
                    .unwrap_or(bytes);
                while let Some(rest) = bytes
                    .strip_suffix(mark)
                    .filter(|rest| rest.len() % mark.len() == 0)
                {
                    bytes = rest;
                }
            }
            LineChunk {
                bytes,
                first_number: chunk.mark.unwrap_or(0),
                offset: chunk.offset,
                had_control_z: bytes.len() < chunk.bytes.len(),
            }
        }
        // A chunk is marked with its first line's number, or with none if it is part of too long a line.
        let mut number = 1 + self.lines_before;
        pool.stream(
            input,
            new_scratch,
            |window| {
                let length = window
                    .whole_lines(self.ends)
                    .map(|length| whole(&window.bytes[..length], window.seen));
                let Some(length) = length.filter(|&length| length > 0 || !window.is_too_long())
                else {
                    return (window.bytes.len(), None);
                };
                let lines = if self.is_numbered {
                    self.ends.count(self.kernel, &window.bytes[..length]) as u64
                } else {
                    0
                };
                number += lines;
                (length, Some(number - lines))
            },
            |chunk, scratch| {
                if chunk.mark.is_some() {
                    work(&lines_of(chunk, &mark), scratch);
                }
            },
            |chunk, scratch| {
                if chunk.mark.is_none() {
                    return Err(pool.line_limit.error(&name, chunk.offset));
                }
                commit(&lines_of(chunk, &mark), scratch)
            },
        )
    }
}
