//! How one input writes its lines, and where each line of some bytes is.

use std::ops::Range;

use super::options::LineOptions;
use super::returns::has_only_returns;
use crate::charset::CodeTable;
use crate::diagnostic::Result;
use crate::encoding::{Encoded, Encoding, Kernel, LineEnds};
use crate::stream::{Input, LineLimit};

/// EBCDIC's second line end, which its code pages decode as U+0085.
const EBCDIC_NEXT_LINE: usize = 0x15;

/// How one input writes its lines.
#[derive(Clone)]
pub(crate) struct LineFormat {
    pub(crate) encoding: Encoding,
    /// The input's BOM, or no bytes if it has none.
    pub(crate) bom: Vec<u8>,
    /// The bytes that end the first line. A last line that has no end is given these.
    pub(crate) usual_ending: Vec<u8>,
    /// The byte that ends a line once it has been decoded: LF, CR or NUL.
    pub(crate) terminator: u8,
    /// Finds the line ends in the input's own bytes.
    pub(crate) ends: LineEnds,
    /// Kept apart because `encoding` no longer shows it, once its two line ends have been made one.
    is_ebcdic: bool,
    /// The code of CR. It is set if a CR before a line end belongs to the line end.
    carriage_return: Option<Encoded>,
    /// Whether the input is read as UTF-8 only because nothing says otherwise.
    pub(super) is_assumed: bool,
    /// The encoding that a line is read in if it is not valid UTF-8.
    pub(super) fallback: Option<Encoding>,
    /// If set, a letter and its accents become one character wherever this set has one.
    pub(super) composes_for: Option<CodeTable>,
    /// Whether UTF-8 with bad bytes serves as text just as it is.
    pub(super) keeps_bad_bytes_raw: bool,
    /// Whether every ASCII character of the text stands as its own byte in the input.
    pub(crate) ascii_is_searchable: bool,
    /// Whether chunks are told the number of their first line. Counting lines costs time.
    pub(crate) is_numbered: bool,
    /// How many lines were taken off the input before it is streamed.
    pub(crate) lines_before: u64,
    pub(crate) kernel: Kernel,
}

/// Where a line is in its chunk.
#[derive(Clone)]
pub(crate) struct Line {
    /// The line without its line end.
    pub(crate) content: Range<usize>,
    /// Just past its line end. Only an input's last line can lack one.
    pub(crate) end: usize,
}

impl Line {
    /// A last line, which runs from `start` to `end` and has no line end.
    fn unended(start: usize, end: usize) -> Self {
        Self {
            content: start..end,
            end,
        }
    }
}

impl LineFormat {
    /// The format of an input in `encoding` that begins with `bom` and goes on with `head`.
    pub(crate) fn new(options: &LineOptions, encoding: Encoding, bom: &[u8], head: &[u8]) -> Self {
        let only = |character: char| LineEnds::only(encoding.encode_character(character));
        let (terminator, ends) = if options.is_zero_terminated {
            (b'\0', only('\0'))
        } else if has_only_returns(&encoding, head) {
            (b'\r', only('\r'))
        } else {
            (b'\n', encoding.line_ends())
        };
        let usual_ending = match encoding.encode_character(terminator.into()) {
            Some(code) => code.to_vec(),
            None => Vec::new(),
        };
        let mut format = Self {
            bom: bom.to_vec(),
            usual_ending,
            terminator,
            ends,
            is_ebcdic: encoding.is_ebcdic(),
            carriage_return: None,
            is_assumed: false,
            fallback: None,
            composes_for: options.composes.then(|| options.codes.clone()),
            keeps_bad_bytes_raw: options.keeps_bad_bytes_raw,
            ascii_is_searchable: encoding.is_utf8() || encoding.ascii_is_searchable(),
            is_numbered: false,
            lines_before: 0,
            kernel: Kernel::best(),
            encoding,
        };
        if terminator == b'\n' {
            format.carriage_return = format.encoding.encode_character('\r');
            format.encoding = with_one_line_end(format.encoding);
        }
        let first = format.line_at(head, 0);
        if first.end > first.content.end {
            format.usual_ending = head[first.content.end..first.end].to_vec();
        }
        format
    }

    /// Notes that UTF-8 is only assumed.
    pub(crate) fn mark_as_assumed(&mut self) {
        self.is_assumed = true;
    }

    /// Has the lines that are not valid UTF-8 read in `encoding`.
    pub(crate) fn fall_back_to(&mut self, encoding: Encoding) {
        self.fallback = Some(encoding);
    }

    pub(crate) fn is_ebcdic(&self) -> bool {
        self.is_ebcdic
    }

    /// Whether the first line ends in CR and LF.
    pub(crate) fn usually_ends_in_crlf(&self) -> bool {
        self.encoding.encode_character('\r').is_some_and(|code| {
            self.usual_ending.starts_with(&code) && self.usual_ending.len() > code.len()
        })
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

    /// A format for reading parts of these lines that are known to be in another encoding.
    pub(crate) fn in_encoding(&self, encoding: Encoding) -> Self {
        Self {
            encoding,
            is_assumed: false,
            fallback: None,
            ..self.clone()
        }
    }

    /// Makes a CR before a line end part of its line, unless the first line too ended in CRLF.
    pub(crate) fn keep_unusual_returns(&mut self) {
        self.carriage_return
            .take_if(|code| !self.usual_ending.starts_with(code));
    }

    /// The line of `bytes` that begins at `start`.
    #[inline]
    pub(crate) fn line_at(&self, bytes: &[u8], start: usize) -> Line {
        let Some(length) = self.ends.after_first(&bytes[start..]) else {
            return Line::unended(start, bytes.len());
        };
        // A line feed and a return take as many bytes as each other: 2 in UTF-16, 4 in UTF-32.
        let unit_size = match &self.ends {
            LineEnds::Unit(unit) => unit.len(),
            _ => 1,
        };
        let content = &bytes[start..start + length - unit_size];
        let has_return = match &self.carriage_return {
            Some(code) if unit_size == 1 => content.last() == code.first(),
            Some(code) => content.ends_with(code),
            None => false,
        };
        let return_size = if has_return { unit_size } else { 0 };
        Line {
            content: start..start + content.len() - return_size,
            end: start + length,
        }
    }

    #[inline]
    pub(crate) fn lines<'a>(&'a self, bytes: &'a [u8]) -> impl Iterator<Item = Line> + 'a {
        let mut start = 0;
        std::iter::from_fn(move || {
            if start >= bytes.len() {
                return None;
            }
            let line = self.line_at(bytes, start);
            start = line.end;
            Some(line)
        })
    }

    /// The line of decoded `text` that begins at `start`.
    #[inline]
    pub(crate) fn text_line_at(&self, text: &[u8], start: usize) -> Line {
        let Some(length) = memchr::memchr(self.terminator, &text[start..]) else {
            return Line::unended(start, text.len());
        };
        let has_return =
            self.carriage_return.is_some() && text[start..start + length].last() == Some(&b'\r');
        Line {
            content: start..start + length - usize::from(has_return),
            end: start + length + 1,
        }
    }

    /// Gives each line of `bytes` with its part of `text`, which is what `bytes` decode to.
    #[inline]
    pub(crate) fn with_text<'a>(
        &'a self,
        bytes: &'a [u8],
        text: &'a [u8],
    ) -> impl Iterator<Item = (Line, &'a [u8])> + 'a {
        let mut text_start = 0;
        self.lines(bytes).map(move |line| {
            // Decoding keeps the number of line ends, so the two are walked in step. Where
            // nothing needed decoding they are one slice, and one search serves both.
            let text_line = if std::ptr::eq(bytes, text) {
                line.clone()
            } else {
                self.text_line_at(text, text_start)
            };
            text_start = text_line.end;
            (line, &text[text_line.content])
        })
    }

    /// Counts the lines of `bytes`, including a last one that has no line end.
    pub(crate) fn count_lines(&self, bytes: &[u8]) -> u64 {
        let has_unended_line = self.start_of_unended_line(bytes) < bytes.len();
        (self.ends.count(self.kernel, bytes) + usize::from(has_unended_line)) as u64
    }

    /// The place just past the last line end of `bytes`, or 0 if they have none.
    pub(crate) fn start_of_unended_line(&self, bytes: &[u8]) -> usize {
        self.ends.after_last(bytes).unwrap_or(0)
    }

    /// Takes up to `count` lines off the front of `input`.
    pub(crate) fn take_lines(&self, input: &mut Input, count: usize) -> Result<Vec<u8>> {
        let head = input.peek(|head| {
            LineLimit::default().is_exceeded_by(head.len())
                || self.ends.count(self.kernel, head) >= count
        })?;
        let taken = match self.lines(head).take(count).last() {
            Some(last) => head[..last.end].to_vec(),
            None => Vec::new(),
        };
        input.skip(taken.len());
        Ok(taken)
    }
}

/// Makes both of EBCDIC's line ends decode as a line feed, so that text has one kind.
fn with_one_line_end(encoding: Encoding) -> Encoding {
    if !encoding.is_ebcdic() {
        return encoding;
    }
    let Some(mut characters) = encoding.byte_characters().copied() else {
        return encoding;
    };
    characters[EBCDIC_NEXT_LINE] = Some('\n');
    Encoding::from_characters(encoding.name(), characters)
}
