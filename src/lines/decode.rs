//! From the bytes of whole lines to their text, with as many line ends.

use super::LineFormat;
use crate::diagnostic::Concern;
use crate::encoding::{Buffer, Shift, Step, text};

#[derive(Default)]
pub(crate) struct TextBuffers {
    decoded: Buffer,
    composed: Buffer,
    /// Set once a line has had bytes that its encoding, or UTF-8 if that is assumed, does not allow.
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
            *saw_bad_bytes |= self
                .encoding
                .decoder(self.kernel, Shift::default())
                .decode_with_bad_bytes(bytes, decoded);
            text = decoded;
        } else if self.kernel.valid_utf8_length(bytes) < bytes.len() {
            *saw_bad_bytes = true;
            if self.fallback.is_some() || !self.keeps_bad_bytes_raw {
                self.decode_mixed(bytes, decoded);
                text = decoded;
            }
        }
        if self
            .composes_for
            .as_ref()
            .is_some_and(|codes| codes.compose(self.kernel, text, composed))
        {
            composed
        } else {
            text
        }
    }

    /// Copies the lines that are UTF-8, and reads each of the others as best it can.
    fn decode_mixed(&self, mut bytes: &[u8], text: &mut Buffer) {
        let encoding = self.fallback.as_ref().unwrap_or(&self.encoding);
        loop {
            let valid = self.kernel.valid_utf8_length(bytes);
            if valid == bytes.len() {
                return text.push(bytes);
            }
            let start = self.ends.after_last(&bytes[..valid]).unwrap_or(0);
            let end = self.line_at(bytes, valid).end;
            text.push(&bytes[..start]);
            encoding
                .decoder(self.kernel, Shift::default())
                .decode_with_bad_bytes(&bytes[start..end], text);
            bytes = &bytes[end..];
        }
    }

    /// Appends `text` in this encoding, with each bad byte as it was.
    pub(crate) fn push_text(&self, text: &[u8], output: &mut Buffer) {
        for unit in text::units(text) {
            match (text::as_bad_byte(unit), char::from_u32(unit)) {
                (Some(byte), _) => output.push_byte(byte),
                (_, character) => {
                    let encode = |character: char| self.encoding.encode_character(character);
                    character
                        .and_then(encode)
                        .or_else(|| encode('?'))
                        .inspect(|code| output.push(code));
                }
            }
        }
    }

    /// Places in the `text` of a line, each with the same place in the `line` itself.
    pub(crate) fn places(&self, line: &[u8], text: &[u8]) -> Vec<(usize, usize)> {
        const LONGEST_CLUSTER: usize = 32;
        let encoding = self
            .fallback
            .as_ref()
            .filter(|_| self.falls_back(line))
            .unwrap_or(&self.encoding);
        let (mut places, mut cluster, mut composed) =
            (vec![(0, 0)], Buffer::default(), Buffer::default());
        let mut done = 0;
        for (range, step) in encoding.decoder(self.kernel, Shift::default()).steps(line) {
            match step {
                Step::Character(character, _) => cluster.push_character(character),
                Step::Escape(_) => continue,
                _ => line[range.clone()]
                    .iter()
                    .for_each(|&byte| text::push(&mut cluster, text::bad_byte(byte))),
            }
            // A letter and its accents are gathered until they are what the text has next.
            let is_changed = self
                .composes_for
                .as_ref()
                .is_some_and(|codes| codes.compose(self.kernel, &cluster, &mut composed));
            let decoded = if is_changed { &composed } else { &cluster };
            if text[done..].starts_with(decoded) || cluster.len() > 4 * LONGEST_CLUSTER {
                done = text.len().min(done + decoded.len());
                places.push((done, range.end));
                cluster.clear();
            }
        }
        places
    }

    /// Whether the text of a line may be longer than its bytes.
    pub(crate) fn may_be_decoded(&self) -> bool {
        !self.encoding.is_utf8() || self.fallback.is_some()
    }

    /// Whether `line` is read in another encoding than its neighbours may be.
    pub(crate) fn falls_back(&self, line: &[u8]) -> bool {
        self.fallback.is_some() && self.encoding.is_utf8() && str::from_utf8(line).is_err()
    }

    /// What to tell the user once bad bytes have been seen.
    pub(crate) fn bad_bytes_concern(&self) -> Concern {
        let fallback = if self.is_assumed {
            self.fallback.as_ref()
        } else {
            None
        };
        Concern::BadBytes {
            encoding: self.encoding.name().to_owned(),
            fallback: fallback.map(|fallback| fallback.name().to_owned()),
        }
    }
}
