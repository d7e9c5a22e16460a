//! One record of an export's body, before it is parsed.

use std::ops::Range;

use crate::lines::LineFormat;

/// What ends a global or a file, in the standard's layout and in MSM's.
const END_MARKS: [&[u8]; 4] = [b"***GBL END***", b"***RTN END***", b"*", b"**"];

/// A node, a filler, or a line of a routine. Its lines have ASCII for their quotes and commas.
pub(crate) struct Record<'a> {
    /// Where it is in the bytes of its chunk, without its last line end.
    pub(crate) content: Range<usize>,
    /// Just past that line end.
    pub(crate) end: usize,
    /// Its first line.
    pub(crate) line: &'a [u8],
    /// The line of its value, in a format that has such lines, unless the file ends first.
    pub(crate) value: Option<&'a [u8]>,
}

impl Record<'_> {
    #[inline]
    pub(crate) fn line_count(&self) -> u64 {
        1 + u64::from(self.value.is_some())
    }

    /// Whether it is a blank line or an end mark.
    #[inline]
    pub(crate) fn is_filler(&self) -> bool {
        // Nearly every line begins with a caret, and is told by that alone.
        self.line.first() != Some(&b'^') && is_filler_line(self.line)
    }
}

pub(super) fn is_filler_line(line: &[u8]) -> bool {
    line.trim_ascii().is_empty() || END_MARKS.contains(&line)
}

/// What is needed to find records in a file's own bytes, without decoding them.
#[derive(Clone, Copy)]
pub(super) struct RecordLines<'a> {
    pub(super) format: &'a LineFormat,
    /// Whether even the carets of the file are in its encoding, and not ASCII's.
    pub(super) is_carried: bool,
}

impl RecordLines<'_> {
    #[inline]
    pub(super) fn begins_with_caret(self, line: &[u8]) -> bool {
        if self.is_carried {
            let caret = self.format.encoding.encode_character('^');
            caret.is_some_and(|caret| line.starts_with(&caret))
        } else {
            line.starts_with(b"^")
        }
    }
}
