//! Converts a line, a record or a string at a time, for M code and for fixed records.

use super::converter::Converter;
use super::fault::{Fault, FaultKind};
use super::scratch::{LineScratch, Scratch};
use crate::diagnostic::ConversionProblem;
use crate::encoding::{CONTROL_Z, Decoder, Shift, text};
use crate::profile::Runner;

impl Converter<'_> {
    /// The length of the line or record that `bytes` begin with.
    pub(super) fn line_length(&self, bytes: &[u8]) -> usize {
        self.plan
            .from_records
            .or_else(|| self.ends.after_first(bytes))
            .map_or(bytes.len(), |length| length.min(bytes.len()))
    }

    pub(super) fn line_by_line(
        &self,
        bytes: &[u8],
        mut shift: Shift,
        scratch: &mut Scratch,
    ) -> Result<(), Fault> {
        let mut start = 0;
        while start < bytes.len() {
            let line = &bytes[start..start + self.line_length(&bytes[start..])];
            let (from, _) = self.next_stretch(line, 0, scratch);
            let is_short_record = self.plan.from_records.is_some_and(|size| line.len() < size);
            let unmixed = if from.is_utf8() || is_short_record {
                None
            } else {
                self.unmixed(line, start, scratch)
            };
            let (from, source) = unmixed
                .as_deref()
                .map_or((from, line), |text| (self.from, text));
            let decoder = from.decoder(self.plan.kernel, shift);
            let written = scratch.output.len();
            let result = match self.plan.from_records {
                Some(size) => self.record(decoder, source, size, (start / size) as u64, scratch),
                None => self.line(decoder, source, scratch),
            };
            let result = if unmixed.is_some() {
                result.map_err(Fault::at_start)
            } else {
                result
            };
            // Half a record would put all that follows out of step.
            if result.is_err() && self.plan.to_records.is_some() {
                scratch.output.truncate(written);
            }
            result.map_err(|fault| Fault {
                at: start + fault.at,
                ..fault
            })?;
            (start, shift) = (start + line.len(), self.from.shift_after(shift, line));
        }
        Ok(())
    }

    fn line(&self, decoder: Decoder, bytes: &[u8], scratch: &mut Scratch) -> Result<(), Fault> {
        self.decode_line(decoder, bytes, scratch)?;
        let (text, start) = (&mut scratch.lines.text, scratch.output.len());
        let next_lines = ["\r\u{85}", "\u{85}"]
            .into_iter()
            .filter(|_| self.from.is_ebcdic());
        let mut endings = ["\r\n", "\n", "\r"].into_iter().chain(next_lines);
        let is_last = self.ends.after_last(bytes).is_none();
        let ending = match endings.find(|ending| !is_last && text.ends_with(ending.as_bytes())) {
            Some(ending) => ending,
            None if text.ends_with(&[CONTROL_Z]) => "\x1A",
            None => "",
        };
        text.truncate(text.len() - ending.len());
        // DOS's end-of-file mark is no line.
        let is_line = !(is_last && text.is_empty());
        match self.plan.to_records {
            _ if !is_line && self.plan.to_records.is_some() => Ok(()),
            Some(size) => self
                .finish_line(decoder, bytes, "", scratch)
                .and_then(|()| self.pad(start, size, scratch)),
            None if is_line => self.finish_line(decoder, bytes, ending, scratch),
            None => self.append(bytes, Shift::default(), scratch),
        }
    }

    /// Leaves the text of `bytes` in the scratch.
    pub(super) fn decode_line(
        &self,
        mut decoder: Decoder,
        bytes: &[u8],
        scratch: &mut Scratch,
    ) -> Result<(), Fault> {
        let (text, mut at) = (&mut scratch.lines.text, 0);
        text.clear();
        while at < bytes.len() {
            at += decoder.decode(&bytes[at..], text);
            if at < bytes.len() {
                let (stand_in, length) =
                    self.for_invalid(decoder, bytes, at, &mut scratch.losses)?;
                text.push(stand_in.as_bytes());
                at += length;
            }
        }
        Ok(())
    }

    /// Mends the text that came from `bytes`, runs the M code on it, and writes it with its `ending`.
    pub(super) fn finish_line(
        &self,
        decoder: Decoder,
        bytes: &[u8],
        ending: &str,
        scratch: &mut Scratch,
    ) -> Result<(), Fault> {
        let Scratch {
            output,
            losses,
            mended,
            edits,
            lines:
                LineScratch {
                    text,
                    spare,
                    runners,
                },
            ..
        } = scratch;
        if self.plan.mends() {
            spare.clear();
            spare.push(self.mend(text, mended, losses));
            std::mem::swap(text, spare);
        }
        runners.resize_with(self.plan.codes().count(), Runner::default);
        for (code, runner) in self.plan.codes().zip(runners) {
            spare.clear();
            code.run(runner, |machine, hook| machine.hook_text(hook, text, spare))
                .map_err(Fault::of_error)?;
            std::mem::swap(text, spare);
        }
        if str::from_utf8(text).is_err() {
            let unit = text::units(text)
                .find(|&unit| char::from_u32(unit).is_none())
                .unwrap_or_default();
            return Err(Fault::of_line(ConversionProblem::CodeGaveBadByte(
                unit as u8,
            )));
        }
        text.push(ending.as_bytes());
        self.write(text, edits, output, losses)
            .map_err(|character| Fault {
                at: self.locate(decoder, bytes, character),
                kind: FaultKind::Unmappable(character),
            })
    }
}
