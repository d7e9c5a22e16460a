//! Turns the bytes of whole lines into their text, and back.
//!
//! Decoding never adds or removes a line end, so the nth line of the text is the nth of the bytes.

use super::format::LineFormat;
use crate::diagnostic::Concern;
use crate::encoding::{Buffer, Encoding, Shift, Step, text};

/// A letter with more bytes of accents than this is taken to be whole, so that the search ends.
const LONGEST_CLUSTER: usize = 4 * 32;

/// The buffers that hold decoded text. One set is reused for many chunks.
#[derive(Default)]
pub(crate) struct TextBuffers {
    decoded: Buffer,
    composed: Buffer,
    /// Set once a line has had bytes that its encoding, or UTF-8 if that is assumed, does not
    /// allow.
    pub(crate) saw_bad_bytes: bool,
}

impl LineFormat {
    /// The text of `bytes`. Where that is the same bytes, it is the same slice.
    pub(crate) fn text<'a>(&self, bytes: &'a [u8], buffers: &'a mut TextBuffers) -> &'a [u8] {
        let TextBuffers {
            decoded,
            composed,
            saw_bad_bytes,
        } = buffers;
        decoded.clear();
        let mut text = bytes;
        if !self.encoding.is_utf8() {
            let mut decoder = self.encoding.decoder(self.kernel, Shift::default());
            *saw_bad_bytes |= decoder.decode_with_bad_bytes(bytes, decoded);
            text = decoded;
        } else if self.kernel.valid_utf8_length(bytes) < bytes.len() {
            *saw_bad_bytes = true;
            if self.fallback.is_some() || !self.keeps_bad_bytes_raw {
                self.decode_mixed(bytes, decoded);
                text = decoded;
            }
        }
        if self.compose(text, composed) {
            composed
        } else {
            text
        }
    }

    /// Puts `text` into `composed` with its accents joined to their letters. Returns false, and
    /// leaves `composed` of no use, if that would change nothing or is not wanted.
    #[inline]
    fn compose(&self, text: &[u8], composed: &mut Buffer) -> bool {
        match &self.composes_for {
            Some(codes) => codes.compose(self.kernel, text, composed),
            None => false,
        }
    }

    /// Copies the lines that are UTF-8, and reads each of the others as best it can.
    fn decode_mixed(&self, mut bytes: &[u8], text: &mut Buffer) {
        let encoding = self.fallback.as_ref().unwrap_or(&self.encoding);
        loop {
            let valid_length = self.kernel.valid_utf8_length(bytes);
            if valid_length == bytes.len() {
                text.push(bytes);
                return;
            }
            let bad_line_start = self.start_of_unended_line(&bytes[..valid_length]);
            let bad_line_end = self.line_at(bytes, valid_length).end;
            text.push(&bytes[..bad_line_start]);
            let mut decoder = encoding.decoder(self.kernel, Shift::default());
            decoder.decode_with_bad_bytes(&bytes[bad_line_start..bad_line_end], text);
            bytes = &bytes[bad_line_end..];
        }
    }

    /// Appends `text` in this encoding, with each bad byte as it was, and `?` for what it lacks.
    pub(crate) fn push_text(&self, text: &[u8], output: &mut Buffer) {
        let encode = |character: char| self.encoding.encode_character(character);
        for unit in text::units(text) {
            if let Some(byte) = text::as_bad_byte(unit) {
                output.push_byte(byte);
            } else if let Some(code) = char::from_u32(unit).and_then(encode) {
                output.push(&code);
            } else if let Some(question_mark) = encode('?') {
                output.push(&question_mark);
            }
        }
    }

    /// Maps the `text` of a line back to the `line`'s own bytes. Each pair is an edge between
    /// characters: its offset in the text, and then its offset in the line. Both ascend.
    pub(crate) fn places(&self, line: &[u8], text: &[u8]) -> Vec<(usize, usize)> {
        let decoder = self
            .encoding_of(line)
            .decoder(self.kernel, Shift::default());
        let mut places = vec![(0, 0)];
        let mut cluster = Buffer::default();
        let mut composed = Buffer::default();
        let mut text_done = 0;
        for (range, step) in decoder.steps(line) {
            match step {
                Step::Character(character, _) => cluster.push_character(character),
                Step::Escape(_) => continue,
                _ => {
                    for &byte in &line[range.clone()] {
                        text::push(&mut cluster, text::bad_byte(byte));
                    }
                }
            }
            // A letter and its accents are gathered until they are what the text has next.
            let gathered = if self.compose(&cluster, &mut composed) {
                &composed
            } else {
                &cluster
            };
            if text[text_done..].starts_with(gathered) || cluster.len() > LONGEST_CLUSTER {
                text_done = text.len().min(text_done + gathered.len());
                places.push((text_done, range.end));
                cluster.clear();
            }
        }
        places
    }

    fn encoding_of(&self, line: &[u8]) -> &Encoding {
        match &self.fallback {
            Some(fallback) if self.falls_back(line) => fallback,
            _ => &self.encoding,
        }
    }

    /// Whether the text of a line may be longer than its bytes.
    pub(crate) fn may_be_decoded(&self) -> bool {
        !self.encoding.is_utf8() || self.fallback.is_some()
    }

    /// Whether `line` is not valid UTF-8, and is therefore read in the fallback encoding.
    pub(crate) fn falls_back(&self, line: &[u8]) -> bool {
        self.fallback.is_some() && self.encoding.is_utf8() && str::from_utf8(line).is_err()
    }

    /// What to tell the user once bad bytes have been seen.
    pub(crate) fn bad_bytes_concern(&self) -> Concern {
        let fallback = match &self.fallback {
            Some(fallback) if self.is_assumed => Some(fallback.name().to_owned()),
            _ => None,
        };
        Concern::BadBytes {
            encoding: self.encoding.name().to_owned(),
            fallback,
        }
    }
}
