//! Standard input as M code's READ should see it, however an editor saved it.

use std::io::{self, Read};
use std::time::Duration;

use super::returns::end_in_returns;
use crate::diagnostic::Result;
use crate::encoding::{Bom, Buffer, Encoding, Kernel, Shift};
use crate::stream::Input;

/// So many bytes are handed on even if they hold no line end.
const BLOCK: usize = 64 * 1024;

/// How long to wait after a return that is the last byte so far, as it may be half of a CRLF.
const WAIT_FOR_LINE_FEED: Duration = Duration::from_millis(50);

/// Gives an input without its BOM and its final Ctrl-Z, in UTF-8 if the BOM names a wider form, and
/// with line feeds if its lines end in CR alone. It reads nothing until it is asked to.
pub(crate) struct TextReader {
    input: Input<'static>,
    /// Found at the first read.
    layout: Option<TextLayout>,
    text: Buffer,
    /// How much of `text` has been read already.
    handed_on: usize,
}

struct TextLayout {
    encoding: Encoding,
    lines_end_in_returns: bool,
}

impl TextReader {
    pub(crate) fn new(input: Input<'static>) -> Self {
        Self {
            input,
            layout: None,
            text: Buffer::default(),
            handed_on: 0,
        }
    }

    fn find_layout(&mut self) -> Result<TextLayout> {
        let head = self.input.peek(Bom::is_decided)?;
        let (encoding, bom_length) = Encoding::of_input(None, head);
        self.input.skip(bom_length);
        self.input.peek(|head| !head.is_empty())?;
        let lines_end_in_returns =
            end_in_returns(&mut self.input, &encoding, Some(WAIT_FOR_LINE_FEED))?;
        Ok(TextLayout {
            encoding,
            lines_end_in_returns,
        })
    }

    /// Replaces `text` with the next part of the input. It is left empty at the input's end.
    fn refill(&mut self) -> Result<()> {
        let layout = match self.layout.take() {
            Some(layout) => layout,
            None => self.find_layout()?,
        };
        let encoding = &layout.encoding;
        let end_mark = encoding.end_of_file_mark();
        // A Ctrl-Z is dropped only if it is last, so more is awaited after one.
        let (head, has_ended) = self.input.peek_within(None, |head| {
            let can_be_decoded = encoding.is_utf8()
                || encoding.line_ends().after_last(head).is_some()
                || head.len() >= BLOCK;
            !head.is_empty() && can_be_decoded && !head.ends_with(&end_mark)
        })?;
        let length = if has_ended || encoding.is_utf8() {
            head.len()
        } else {
            encoding.safe_length(Shift::default(), head)
        };
        let bytes = match head.strip_suffix(&end_mark[..]) {
            Some(before_mark) if has_ended => before_mark,
            _ => &head[..length],
        };
        self.text.clear();
        if encoding.is_utf8() {
            self.text.push(bytes);
        } else {
            let mut decoder = encoding.decoder(Kernel::best(), Shift::default());
            decoder.decode_with_bad_bytes(bytes, &mut self.text);
        }
        if layout.lines_end_in_returns {
            for byte in self.text.iter_mut().filter(|byte| **byte == b'\r') {
                *byte = b'\n';
            }
        }
        self.input.skip(length);
        self.layout = Some(layout);
        self.handed_on = 0;
        Ok(())
    }
}

impl Read for TextReader {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        if self.handed_on == self.text.len() {
            self.refill()
                .map_err(|error| error.into_io(io::ErrorKind::Other))?;
        }
        let length = (&self.text[self.handed_on..]).read(room)?;
        self.handed_on += length;
        Ok(length)
    }
}
