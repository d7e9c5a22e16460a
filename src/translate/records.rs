//! Fixed-length records, as mainframes keep them: padded with blanks, and with no line ends.

use super::converter::Converter;
use super::fault::Fault;
use super::scratch::Scratch;
use crate::diagnostic::ConversionProblem;
use crate::encoding::{Decoder, Encoding, RECORD_TRAILERS, Shift};

/// The bytes of a line feed, a return and a blank, in an encoding that has a byte to a character.
fn layout_bytes(encoding: &Encoding) -> Option<[u8; 3]> {
    let code = |character: char| Some(encoding.encode_character(character)?[0]);
    encoding
        .byte_characters()
        .and(Some([code('\n')?, code('\r')?, code(' ')?]))
}

impl Converter<'_> {
    /// Converts the record that has this `index` in its chunk.
    pub(super) fn record(
        &self,
        decoder: Decoder,
        bytes: &[u8],
        size: usize,
        index: u64,
        scratch: &mut Scratch,
    ) -> Result<(), Fault> {
        if bytes.len() < size {
            let problem = ConversionProblem::ShortLastRecord {
                length: bytes.len(),
                size,
            };
            return if RECORD_TRAILERS.contains(&bytes) {
                Ok(())
            } else {
                Err(Fault::of_line(problem))
            };
        }
        self.decode_line(decoder, bytes, scratch)?;
        let (text, start, to) = (&mut scratch.lines.text, scratch.output.len(), &self.plan.to);
        text.truncate(
            text.iter()
                .rposition(|&byte| byte != b' ')
                .map_or(0, |last| last + 1),
        );
        self.finish_line(decoder, bytes, "", scratch)?;
        if let Some(size) = self.plan.to_records {
            return self.pad(start, size, scratch);
        } else if to
            .line_ends()
            .after_first(&scratch.output[start..])
            .is_some()
        {
            scratch.split_record.get_or_insert(index);
        }
        let ending = self
            .plan
            .newlines
            .as_ref()
            .map_or("\n", |newlines| newlines.ending);
        to.encoder(self.plan.kernel)
            .encode(ending.as_bytes(), &mut scratch.output);
        Ok(())
    }

    /// Fills out the record that began at `start` of the output.
    pub(super) fn pad(
        &self,
        start: usize,
        size: usize,
        scratch: &mut Scratch,
    ) -> Result<(), Fault> {
        let (to, length) = (&self.plan.to, scratch.output.len() - start);
        let Some((blank, missing)) = to.encode_character(' ').zip(size.checked_sub(length)) else {
            return Err(Fault::of_line(ConversionProblem::LineExceedsRecord {
                length,
                size,
                to: to.name().to_owned(),
            }));
        };
        (0..missing / blank.len()).for_each(|_| scratch.output.push_encoded(blank));
        Ok(())
    }

    /// The fast twin of going record by record: converts the chunk as one text. Gives up, with
    /// nothing done, on whatever is unusual.
    pub(super) fn records_at_once(&self, bytes: &[u8], scratch: &mut Scratch) -> bool {
        let is_plain = self.plan.only_converts()
            && self.plan.newlines.is_none()
            && !self.plan.kernel.is_plain();
        let done = match (self.plan.from_records, self.plan.to_records) {
            (Some(size), None) if is_plain => self.unblock(bytes, size, scratch),
            (None, Some(size)) if is_plain && !self.from.is_ebcdic() => {
                self.block(bytes, size, scratch)
            }
            _ => None,
        };
        if done.is_none() || scratch.losses.has_faults() {
            scratch.clear();
            return false;
        }
        true
    }

    fn unblock(&self, bytes: &[u8], size: usize, scratch: &mut Scratch) -> Option<()> {
        let [line_feed, _, blank] = layout_bytes(self.from)?;
        (bytes.len().is_multiple_of(size) && self.ends.after_first(bytes).is_none())
            .then_some(())?;
        let mut lines = std::mem::take(&mut scratch.lines.text);
        lines.clear();
        for record in bytes.chunks(size) {
            lines.push(
                &record[..record
                    .iter()
                    .rposition(|&byte| byte != blank)
                    .map_or(0, |last| last + 1)],
            );
            lines.push_byte(line_feed);
        }
        let result = self.append(&lines, Shift::default(), scratch);
        scratch.lines.text = lines;
        // A character of the source may be a line end only in the target, as NEL is in EBCDIC.
        result.ok().filter(|()| {
            self.plan
                .to
                .line_ends()
                .count(self.plan.kernel, &scratch.output)
                == bytes.len() / size
        })
    }

    fn block(&self, bytes: &[u8], size: usize, scratch: &mut Scratch) -> Option<()> {
        let [line_feed, carriage_return, blank] = layout_bytes(&self.plan.to)?;
        (self.from.line_ends().after_last(bytes) == Some(bytes.len()) && !self.from.is_stateful())
            .then_some(())?;
        self.append(bytes, Shift::default(), scratch).ok()?;
        let Scratch { output, lines, .. } = scratch;
        std::mem::swap(output, &mut lines.text);
        output.clear();
        let mut start = 0;
        for end in memchr::memchr_iter(line_feed, &lines.text) {
            let line = &lines.text[std::mem::replace(&mut start, end + 1)..end];
            let line = line.strip_suffix(&[carriage_return]).unwrap_or(line);
            let (text, padding) = output.room(size)[..size].split_at_mut_checked(line.len())?;
            text.copy_from_slice(line);
            padding.fill(blank);
            output.advance(size);
        }
        Some(())
    }
}
