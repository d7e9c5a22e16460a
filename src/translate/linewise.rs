//! Converts a line, a record or a string at a time, for M code and for fixed records.
//!
//! A line is decoded whole and loses its line end. It is then mended and given to the M code, gets
//! its line end back, and is edited and encoded.

use super::converter::Converter;
use super::fault::{Fault, FaultKind};
use super::stages;
use super::workspace::{LineBuffers, TextWorkspace};
use crate::diagnostic::ConversionProblem;
use crate::encoding::{CONTROL_Z, Decoder, Shift, text};
use crate::profile::LineCodeRunner;

// A line end comes before any shorter one that it ends with.
const LINE_ENDS: &[&str] = &["\r\n", "\n", "\r"];
const EBCDIC_LINE_ENDS: &[&str] = &["\r\n", "\n", "\r", "\r\u{85}", "\u{85}"];

impl Converter<'_> {
    /// Returns the line or record that `bytes` begin with, line end included.
    pub(super) fn first_line<'b>(&self, bytes: &'b [u8]) -> &'b [u8] {
        let length = match self.plan.from_records {
            Some(size) => size.min(bytes.len()),
            None => self.line_ends.after_first(bytes).unwrap_or(bytes.len()),
        };
        &bytes[..length]
    }

    /// Appends the conversion of each line or record of `bytes` to the output.
    pub(super) fn append_line_by_line(
        &self,
        bytes: &[u8],
        mut shift: Shift,
        workspace: &mut TextWorkspace,
    ) -> Result<(), Fault> {
        let mut start = 0;
        while start < bytes.len() {
            let line = self.first_line(&bytes[start..]);
            let written_before = workspace.output.len();
            if let Err(fault) = self.append_in_its_encoding(line, start, shift, workspace) {
                // Half a record would put all that follows out of step.
                if self.plan.to_records.is_some() {
                    workspace.output.truncate(written_before);
                }
                return Err(fault.offset_by(start));
            }
            start += line.len();
            shift = self.from.shift_after(shift, line);
        }
        Ok(())
    }

    /// Chooses the encoding of a `line` or record that begins at `start` in its chunk, and
    /// converts it.
    #[inline]
    fn append_in_its_encoding(
        &self,
        line: &[u8],
        start: usize,
        shift: Shift,
        workspace: &mut TextWorkspace,
    ) -> Result<(), Fault> {
        let (from, _) = self.first_stretch(line, workspace);
        // A short record is refused for its length, which a repair would change.
        let is_short_record = self.plan.from_records.is_some_and(|size| line.len() < size);
        let repaired = if from.is_utf8() || is_short_record {
            None
        } else {
            self.repair_mixed_line(line, start, workspace)
        };
        let (from, bytes) = match &repaired {
            Some(text) => (self.from, &text[..]),
            None => (from, line),
        };
        let decoder = from.decoder(self.plan.kernel, shift);
        let result = match self.plan.from_records {
            Some(size) => self.append_record(decoder, bytes, size, start / size, workspace),
            None => self.append_line(decoder, bytes, workspace),
        };
        match repaired {
            Some(_) => result.map_err(Fault::at_start),
            None => result,
        }
    }

    fn append_line(
        &self,
        decoder: Decoder,
        bytes: &[u8],
        workspace: &mut TextWorkspace,
    ) -> Result<(), Fault> {
        self.decode_line(decoder, bytes, workspace)?;
        let text = &mut workspace.lines.text;
        let has_line_end = self.line_ends.after_last(bytes).is_some();
        let ending = self.ending_of(text, has_line_end);
        text.truncate(text.len() - ending.len());

        // DOS's end-of-file mark alone is no line: M code does not see it, and it makes no record.
        let is_line = has_line_end || !text.is_empty();
        match self.plan.to_records {
            Some(size) if is_line => {
                let record_start = workspace.output.len();
                self.finish_line(decoder, bytes, "", workspace)?;
                self.pad_record(record_start, size, workspace)
            }
            Some(_) => Ok(()),
            None if is_line => self.finish_line(decoder, bytes, ending, workspace),
            None => self.append(bytes, Shift::default(), workspace),
        }
    }

    /// Returns the line end or the end-of-file mark that the `text` of a line ends with, or else
    /// an empty string.
    #[inline]
    fn ending_of(&self, text: &[u8], has_line_end: bool) -> &'static str {
        let endings = if self.from.is_ebcdic() {
            EBCDIC_LINE_ENDS
        } else {
            LINE_ENDS
        };
        if has_line_end
            && let Some(ending) = endings.iter().find(|end| text.ends_with(end.as_bytes()))
        {
            ending
        } else if text.ends_with(&[CONTROL_Z]) {
            "\x1A"
        } else {
            ""
        }
    }

    /// Decodes `bytes` into `workspace.lines.text`, with stand-ins for what is invalid.
    pub(super) fn decode_line(
        &self,
        mut decoder: Decoder,
        bytes: &[u8],
        workspace: &mut TextWorkspace,
    ) -> Result<(), Fault> {
        let text = &mut workspace.lines.text;
        text.clear();
        let mut at = 0;
        while at < bytes.len() {
            at += decoder.decode(&bytes[at..], text);
            if at < bytes.len() {
                let stand_in = self.stand_in_at(decoder, bytes, at, &mut workspace.losses)?;
                text.push(stand_in.text.as_bytes());
                at += stand_in.replaced_length;
            }
        }
        Ok(())
    }

    /// Takes the text that [`Self::decode_line`] left through the other stages, and writes it with
    /// its `ending`. The `decoder` and the `bytes` that it came from serve only to place a fault.
    pub(super) fn finish_line(
        &self,
        decoder: Decoder,
        bytes: &[u8],
        ending: &str,
        workspace: &mut TextWorkspace,
    ) -> Result<(), Fault> {
        self.mend_and_run_code(workspace)?;
        let TextWorkspace {
            output,
            losses,
            edits,
            lines,
            ..
        } = workspace;
        lines.text.push(ending.as_bytes());
        match stages::edit_and_encode(self.plan, &lines.text, edits, output, losses) {
            Ok(()) => Ok(()),
            Err(lacking) if self.plan.has_line_code() => {
                let faults = self.trace_unmappables(decoder, bytes, workspace);
                Err(Fault {
                    at: faults.first().map_or(0, |first| first.at),
                    kind: FaultKind::Unmappable(lacking),
                })
            }
            Err(lacking) => Err(self.locate_unmappable(decoder, bytes, lacking)),
        }
    }

    /// Replaces `workspace.lines.text` with the text that is to be edited and encoded.
    #[inline]
    pub(super) fn mend_and_run_code(&self, workspace: &mut TextWorkspace) -> Result<(), Fault> {
        let TextWorkspace {
            losses,
            mended,
            lines,
            ..
        } = workspace;
        if self.plan.mends() {
            lines.spare.clear();
            let text = stages::mend(self.plan, &lines.text, mended, losses);
            lines.spare.push(text);
            std::mem::swap(&mut lines.text, &mut lines.spare);
        }
        self.run_line_code(lines)
    }

    /// Replaces `lines.text` with what the M code makes of it.
    #[inline]
    fn run_line_code(&self, lines: &mut LineBuffers) -> Result<(), Fault> {
        let LineBuffers {
            text,
            spare,
            runners,
        } = lines;
        runners.resize_with(self.plan.line_code().count(), LineCodeRunner::default);
        for (code, runner) in self.plan.line_code().zip(runners) {
            spare.clear();
            code.run(runner, |machine, hook| machine.hook_text(hook, text, spare))
                .map_err(Fault::of_error)?;
            std::mem::swap(text, spare);
        }
        // An M string may hold any bytes, but the later stages rely on valid UTF-8.
        if str::from_utf8(text).is_err() {
            let problem = ConversionProblem::CodeGaveBadByte(first_bad_byte(text));
            return Err(Fault::of_line(problem));
        }
        Ok(())
    }
}

/// Returns the first bad byte of `text`, which must not be valid UTF-8.
fn first_bad_byte(text: &[u8]) -> u8 {
    let surrogate = text::units(text)
        .find(|&unit| char::from_u32(unit).is_none())
        .expect("whatever is not UTF-8 reads as a surrogate");
    // The surrogate that stands for a byte has that byte as its low eight bits.
    surrogate as u8
}
