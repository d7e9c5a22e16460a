//! Fixed-length records, as mainframes keep them: padded with blanks, and with no line ends.

use super::converter::Converter;
use super::fault::Fault;
use super::workspace::TextWorkspace;
use crate::diagnostic::ConversionProblem;
use crate::encoding::{Decoder, Encoding, RECORD_TRAILERS, Shift};

/// The bytes that lay out lines and records, in an encoding that has a byte to a character.
struct LayoutBytes {
    line_feed: u8,
    carriage_return: u8,
    blank: u8,
}

impl LayoutBytes {
    /// Returns `None` if `encoding` has longer characters, or lacks one of these.
    fn of(encoding: &Encoding) -> Option<Self> {
        encoding.byte_characters()?;
        Some(Self {
            line_feed: encoding.encode_character('\n')?[0],
            carriage_return: encoding.encode_character('\r')?[0],
            blank: encoding.encode_character(' ')?[0],
        })
    }
}

#[inline]
fn length_without_padding(record: &[u8], blank: u8) -> usize {
    match record.iter().rposition(|&byte| byte != blank) {
        Some(last) => last + 1,
        None => 0,
    }
}

impl Converter<'_> {
    /// Converts the record that has this `index` in its chunk, to a line or to another record.
    pub(super) fn append_record(
        &self,
        decoder: Decoder,
        bytes: &[u8],
        size: usize,
        index: usize,
        workspace: &mut TextWorkspace,
    ) -> Result<(), Fault> {
        if bytes.len() < size {
            if RECORD_TRAILERS.contains(&bytes) {
                return Ok(());
            }
            let length = bytes.len();
            let problem = ConversionProblem::ShortLastRecord { length, size };
            return Err(Fault::of_line(problem));
        }
        self.decode_line(decoder, bytes, workspace)?;
        let text = &mut workspace.lines.text;
        text.truncate(length_without_padding(text, b' '));
        let start = workspace.output.len();
        self.finish_line(decoder, bytes, "", workspace)?;
        if let Some(new_size) = self.plan.to_records {
            return self.pad_record(start, new_size, workspace);
        }

        let to = &self.plan.to;
        let line = &workspace.output[start..];
        if to.line_ends().after_first(line).is_some() {
            workspace.first_split_record.get_or_insert(index as u64);
        }
        let ending = match &self.plan.newlines {
            Some(newlines) => newlines.ending,
            None => "\n",
        };
        to.encoder(self.plan.kernel)
            .encode(ending.as_bytes(), &mut workspace.output);
        Ok(())
    }

    /// Fills out the record that begins at `start` in the output. Fails if it is too long already.
    pub(super) fn pad_record(
        &self,
        start: usize,
        size: usize,
        workspace: &mut TextWorkspace,
    ) -> Result<(), Fault> {
        let to = &self.plan.to;
        let length = workspace.output.len() - start;
        if length <= size
            && let Some(blank) = to.encode_character(' ')
        {
            for _ in 0..(size - length) / blank.len() {
                workspace.output.push_encoded(blank);
            }
            return Ok(());
        }
        let to = to.name().to_owned();
        let problem = ConversionProblem::LineExceedsRecord { length, size, to };
        Err(Fault::of_line(problem))
    }

    /// The fast twin of going record by record, which converts a whole chunk as one text. On
    /// anything unusual it returns false and leaves `workspace` clear, so the slow twin alone has
    /// to place faults and to warn.
    pub(super) fn try_records_at_once(&self, bytes: &[u8], workspace: &mut TextWorkspace) -> bool {
        let plan = self.plan;
        let is_simple = plan.only_converts() && plan.newlines.is_none() && !plan.kernel.is_plain();
        let is_done = match (plan.from_records, plan.to_records) {
            (Some(size), None) if is_simple => self.try_records_to_lines(bytes, size, workspace),
            // EBCDIC's lines may also end in NEL, which the fast twin does not look for.
            (None, Some(size)) if is_simple && !self.from.is_ebcdic() => {
                self.try_lines_to_records(bytes, size, workspace)
            }
            _ => false,
        };
        if is_done && !workspace.losses.has_faults() {
            return true;
        }
        workspace.clear();
        false
    }

    /// Makes lines of the records while they are still in the source's encoding, and converts
    /// those.
    fn try_records_to_lines(
        &self,
        bytes: &[u8],
        size: usize,
        workspace: &mut TextWorkspace,
    ) -> bool {
        let Some(layout) = LayoutBytes::of(self.from) else {
            return false;
        };
        if !bytes.len().is_multiple_of(size) || self.line_ends.after_first(bytes).is_some() {
            return false;
        }
        let mut lines = std::mem::take(&mut workspace.lines.text);
        lines.clear();
        for record in bytes.chunks(size) {
            lines.push(&record[..length_without_padding(record, layout.blank)]);
            lines.push_byte(layout.line_feed);
        }
        let result = self.append(&lines, Shift::default(), workspace);
        workspace.lines.text = lines;
        if result.is_err() {
            return false;
        }
        // A character of the source may be a line end only in the target, as NEL is in EBCDIC.
        let target_ends = self.plan.to.line_ends();
        target_ends.count(self.plan.kernel, &workspace.output) == bytes.len() / size
    }

    /// Converts the lines, and then pads each in the target's encoding.
    fn try_lines_to_records(
        &self,
        bytes: &[u8],
        size: usize,
        workspace: &mut TextWorkspace,
    ) -> bool {
        let Some(layout) = LayoutBytes::of(&self.plan.to) else {
            return false;
        };
        let ends_with_line_end = self.from.line_ends().after_last(bytes) == Some(bytes.len());
        if !ends_with_line_end || self.from.is_stateful() {
            return false;
        }
        if self.append(bytes, Shift::default(), workspace).is_err() {
            return false;
        }
        let output = &mut workspace.output;
        let lines = &mut workspace.lines.text;
        std::mem::swap(output, lines);
        output.clear();
        let mut start = 0;
        for end in memchr::memchr_iter(layout.line_feed, lines) {
            let line = &lines[start..end];
            let line = line.strip_suffix(&[layout.carriage_return]).unwrap_or(line);
            if line.len() > size {
                return false;
            }
            let (text, padding) = output.room(size)[..size].split_at_mut(line.len());
            text.copy_from_slice(line);
            padding.fill(layout.blank);
            output.advance(size);
            start = end + 1;
        }
        true
    }
}
