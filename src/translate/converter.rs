//! Converts one chunk: decode, edit, encode, and deal with each fault on the way.

use std::borrow::Cow;

use super::fault::{Fault, Problem};
use super::linewise::LineScratch;
use super::{Losses, Translator};
use crate::encoding::kernel::ByteMap;
use crate::encoding::{Buffer, Decoder, Encoding, Extent, Shift, Step, text, utf8};

/// A chunk's result, and the buffers that made it.
#[derive(Default)]
pub(super) struct Scratch {
    pub(super) output: Buffer,
    pub(super) losses: Losses,
    pub(super) fault: Option<Fault>,
    /// Of the chunk, or of what comes before its fault.
    pub(super) extent: Extent,
    decoded: Buffer,
    edits: EditBuffers,
    line: Buffer,
    lines: LineScratch,
}

#[derive(Default)]
struct EditBuffers {
    relined: Buffer,
    mapped: Buffer,
}

pub(super) struct Converter<'t> {
    translator: &'t Translator,
    from: &'t Encoding,
    /// The whole conversion in one table, where both sides have a byte to a character.
    fused: Option<ByteMap>,
}

impl<'t> Converter<'t> {
    pub(super) fn new(translator: &'t Translator, from: &'t Encoding) -> Self {
        let mut converter = Self { translator, from, fused: None };
        let is_bytewise = from.byte_characters().and(translator.to.byte_characters()).is_some();
        if is_bytewise && translator.lines.is_empty() && translator.newlines.is_none() && !translator.kernel.is_plain()
        {
            let mut scratch = Scratch::default();
            converter.fused = Some(ByteMap::new(|byte| {
                converter.convert(&[byte], Shift::default(), &mut scratch);
                let is_clean = scratch.fault.is_none() && scratch.losses.invalid + scratch.losses.unmappable == 0;
                is_clean.then(|| scratch.output.to_vec())
            }));
        }
        converter
    }

    pub(super) fn convert(&self, bytes: &[u8], shift: Shift, scratch: &mut Scratch) {
        let kernel = self.translator.kernel;
        scratch.output.clear();
        (scratch.losses, scratch.fault) = (Losses::default(), None);
        match self.fused.as_ref().and_then(|map| map.apply(kernel, bytes, &mut scratch.output)) {
            Some(written) => scratch.losses.deleted = (bytes.len() - written) as u64,
            None if !self.translator.lines.is_empty() => scratch.fault = self.line_by_line(bytes, shift, scratch).err(),
            None => scratch.fault = self.through_unicode(bytes, shift, scratch).err(),
        }
        let converted = &bytes[..scratch.fault.as_ref().map_or(bytes.len(), |fault| fault.at)];
        scratch.extent = self.from.measure(kernel, shift, converted, &mut scratch.decoded);
    }

    fn through_unicode(&self, bytes: &[u8], shift: Shift, scratch: &mut Scratch) -> Result<(), Fault> {
        let Translator { to, newlines, char_map, kernel, .. } = self.translator;
        let (mut decoder, mut at) = (self.from.decoder(*kernel, shift), 0);
        while at < bytes.len() {
            let (at_start, Scratch { output, losses, decoded, edits, .. }) = (decoder, &mut *scratch);
            if to.is_utf8() && newlines.is_none() && char_map.is_none() {
                at += decoder.decode(&bytes[at..], output);
            } else {
                let (text, read) = decoder.text(&bytes[at..], decoded);
                if let Err(character) = self.write(text, edits, output, losses) {
                    at += self.locate(at_start, &bytes[at..], edits);
                    return Err(Fault { at, problem: Problem::Unmappable(character) });
                }
                at += read;
            }
            if at < bytes.len() {
                let (stand_in, length) = self.for_invalid(decoder, bytes, at, losses)?;
                to.encoder(*kernel).encode(stand_in.as_bytes(), output);
                at += length;
            }
        }
        Ok(())
    }

    /// What to write for the invalid bytes at `at`, and how many they are.
    fn for_invalid(
        &self,
        mut decoder: Decoder,
        bytes: &[u8],
        at: usize,
        losses: &mut Losses,
    ) -> Result<(Cow<'static, str>, usize), Fault> {
        let length = decoder.fault_length(&bytes[at..]);
        let problem = || Problem::Invalid { length, is_incomplete: decoder.step(&bytes[at..]) == Step::Incomplete };
        let stand_in = self
            .translator
            .policies
            .for_invalid(&bytes[at..at + length])
            .ok_or_else(|| Fault { at, problem: { problem }() })?;
        losses.invalid += length as u64;
        Ok((stand_in, length))
    }

    fn line_by_line(&self, bytes: &[u8], shift: Shift, scratch: &mut Scratch) -> Result<(), Fault> {
        let Scratch { output, losses, decoded, edits, line, lines, .. } = scratch;
        let (mut decoder, ends, mut at) = (self.from.decoder(self.translator.kernel, shift), self.from.line_ends(), 0);
        while at < bytes.len() {
            let (start, at_start) = (at, decoder);
            let bytes = &bytes[..ends.after_first(&bytes[at..]).map_or(bytes.len(), |length| at + length)];
            line.clear();
            while at < bytes.len() {
                at += decoder.decode(&bytes[at..], line);
                if at < bytes.len() {
                    let (stand_in, length) = self.for_invalid(decoder, bytes, at, losses)?;
                    line.push(stand_in.as_bytes());
                    at += length;
                }
            }
            let content =
                line.strip_suffix(b"\n").or(line.strip_suffix("\u{85}".as_bytes()).filter(|_| self.from.is_ebcdic()));
            let length = content.map_or(line.len(), |content| content.strip_suffix(b"\r").unwrap_or(content).len());
            decoded.clear();
            decoded.push(&line[length..]);
            line.truncate(length);
            self.translator
                .lines
                .apply(line, lines)
                .map_err(|message| Fault { at: start, problem: Problem::Failed(message) })?;
            line.push(decoded);
            if let Some(unit) =
                str::from_utf8(line).err().and_then(|_| text::units(line).find(|&unit| char::from_u32(unit).is_none()))
            {
                let problem =
                    Problem::Failed(format!("the M code gave byte 0x{:02X}, which is no character", unit & 0xFF));
                return Err(Fault { at: start, problem });
            }
            self.write(line, edits, output, losses).map_err(|character| Fault {
                at: start + self.locate(at_start, &bytes[start..], edits),
                problem: Problem::Unmappable(character),
            })?;
        }
        Ok(())
    }

    /// Edits and encodes valid `text`. Fails with a character that the target lacks.
    fn write(
        &self,
        text: &[u8],
        edits: &mut EditBuffers,
        output: &mut Buffer,
        losses: &mut Losses,
    ) -> Result<(), char> {
        let Translator { to, newlines, char_map, policies, kernel, .. } = self.translator;
        let finished = (to.is_utf8() && (newlines.is_some() || char_map.is_some())).then_some(&mut *output);
        let (Some(mut text), encoder) = (self.edit(text, edits, finished, losses), to.encoder(*kernel)) else {
            return Ok(());
        };
        loop {
            text = &text[encoder.encode(text, output)..];
            if text.is_empty() {
                return Ok(());
            }
            let (character, length) = utf8::first(text);
            encoder.encode(policies.for_unmappable(character).ok_or(character)?.as_bytes(), output);
            losses.unmappable += 1;
            text = &text[length..];
        }
    }

    /// The edited text, unless there is a `finished` buffer for the last edit to append it to.
    fn edit<'a>(
        &self,
        mut text: &'a [u8],
        buffers: &'a mut EditBuffers,
        mut finished: Option<&mut Buffer>,
        losses: &mut Losses,
    ) -> Option<&'a [u8]> {
        let Translator { newlines, char_map, kernel, .. } = self.translator;
        let EditBuffers { relined, mapped } = buffers;
        relined.clear();
        mapped.clear();
        if let Some(newlines) = newlines {
            newlines.rewrite(text, finished.as_deref_mut().filter(|_| char_map.is_none()).unwrap_or(relined));
            text = relined;
        }
        if let Some(char_map) = char_map {
            losses.deleted += char_map.apply(*kernel, text, finished.as_deref_mut().unwrap_or(mapped)) as u64;
            text = mapped;
        }
        finished.is_none().then_some(text)
    }

    /// Where in `bytes` the first unmappable character came from. Edits change lengths, so this
    /// goes through them again a character at a time.
    fn locate(&self, decoder: Decoder, bytes: &[u8], edits: &mut EditBuffers) -> usize {
        let mut fails = |character: char| {
            let (mut text, mut losses) = ([0; 4], Losses::default());
            let edited = self.edit(character.encode_utf8(&mut text).as_bytes(), edits, None, &mut losses);
            !self.translator.to.has_all(&String::from_utf8_lossy(edited.unwrap_or_default()))
        };
        let found =
            decoder.steps(bytes).find(|(_, step)| matches!(*step, Step::Character(character, _) if fails(character)));
        found.map_or(0, |(range, _)| range.start)
    }
}
