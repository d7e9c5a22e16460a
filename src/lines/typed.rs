//! Standard input as M code's READ should see it, however an editor saved it.

use std::io::{self, Read};
use std::time::Duration;

use super::end_in_returns;
use crate::diagnostic::Result;
use crate::encoding::{Bom, Buffer, Encoding, Kernel, Shift};
use crate::stream::Input;

const BLOCK: usize = 64 * 1024;

/// Gives an input without its BOM and its final Ctrl-Z, in UTF-8 if the BOM names a wider form, and
/// with line feeds if its lines end in CR alone. It reads nothing until it is asked to.
pub(crate) struct TextReader {
    input: Input<'static>,
    /// The encoding, and whether lines end in CR.
    layout: Option<(Encoding, bool)>,
    text: Buffer,
    handed_on: usize,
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

    fn open(&mut self) -> Result<(Encoding, bool)> {
        let (encoding, bom_length) = Encoding::of_input(None, self.input.peek(Bom::is_decided)?);
        self.input.skip(bom_length);
        self.input.peek(|head| !head.is_empty())?;
        // One return at the very end may be half of a CRLF.
        let has_returns =
            end_in_returns(&mut self.input, &encoding, Some(Duration::from_millis(50)))?;
        Ok((encoding, has_returns))
    }

    fn refill(&mut self) -> Result<()> {
        let (encoding, has_returns) = self.layout.take().map_or_else(|| self.open(), Ok)?;
        let mark = encoding.end_of_file_mark();
        let is_whole = |head: &[u8]| {
            encoding.is_utf8()
                || encoding.line_ends().after_last(head).is_some()
                || head.len() >= BLOCK
        };
        let (head, has_ended) = self.input.peek_within(None, |head| {
            !head.is_empty() && is_whole(head) && !head.ends_with(&mark)
        })?;
        let length = if has_ended || encoding.is_utf8() {
            head.len()
        } else {
            encoding.safe_length(Shift::default(), head)
        };
        let bytes = head
            .strip_suffix(&mark[..])
            .filter(|_| has_ended)
            .unwrap_or(&head[..length]);
        self.text.clear();
        if encoding.is_utf8() {
            self.text.push(bytes);
        } else {
            encoding
                .decoder(Kernel::best(), Shift::default())
                .decode_with_bad_bytes(bytes, &mut self.text);
        }
        self.text
            .iter_mut()
            .filter(|byte| has_returns && **byte == b'\r')
            .for_each(|byte| *byte = b'\n');
        self.input.skip(length);
        (self.layout, self.handed_on) = (Some((encoding, has_returns)), 0);
        Ok(())
    }
}

impl Read for TextReader {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        if self.handed_on == self.text.len() {
            self.refill()
                .map_err(|error| error.into_io(io::ErrorKind::Other))?;
        }
        (&self.text[self.handed_on..])
            .read(room)
            .inspect(|length| self.handed_on += length)
    }
}
