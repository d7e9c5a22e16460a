//! Converts one chunk: decode, edit, encode, and deal with each fault on the way.

use super::fault::{Fault, Problem};
use super::{Losses, Translator};
use crate::encoding::kernel::ByteMap;
use crate::encoding::{Buffer, Decoder, Encoding, Extent, Shift, Step, utf8};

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
        if is_bytewise && translator.newlines.is_none() && !translator.kernel.is_plain() {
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
            None => scratch.fault = self.through_unicode(bytes, shift, scratch).err(),
        }
        let converted = &bytes[..scratch.fault.as_ref().map_or(bytes.len(), |fault| fault.at)];
        scratch.extent = self.from.measure(kernel, shift, converted, &mut scratch.decoded);
    }

    fn through_unicode(&self, bytes: &[u8], shift: Shift, scratch: &mut Scratch) -> Result<(), Fault> {
        let Translator { to, policies, kernel, .. } = self.translator;
        let mut decoder = self.from.decoder(*kernel, shift);
        let mut at = 0;
        while at < bytes.len() {
            let at_start = decoder;
            match self.valid_stretch(&mut decoder, &bytes[at..], scratch) {
                Ok(read) => at += read,
                Err(character) => {
                    at += self.locate(at_start, &bytes[at..], scratch);
                    return Err(Fault { at, problem: Problem::Unmappable(character) });
                }
            }
            if at < bytes.len() {
                let length = decoder.fault_length(&bytes[at..]);
                let Some(stand_in) = policies.for_invalid(&bytes[at..at + length]) else {
                    let is_incomplete = decoder.step(&bytes[at..]) == Step::Incomplete;
                    return Err(Fault { at, problem: Problem::Invalid { length, is_incomplete } });
                };
                to.encoder(*kernel).encode(stand_in.as_bytes(), &mut scratch.output);
                scratch.losses.invalid += length as u64;
                at += length;
            }
        }
        Ok(())
    }

    /// Converts up to the next invalid bytes, and returns how far that was. Fails with a character
    /// that the target lacks.
    fn valid_stretch(&self, decoder: &mut Decoder, bytes: &[u8], scratch: &mut Scratch) -> Result<usize, char> {
        let Translator { to, newlines, char_map, policies, kernel, .. } = self.translator;
        let Scratch { output, losses, decoded, edits, .. } = scratch;
        if to.is_utf8() && newlines.is_none() && char_map.is_none() {
            return Ok(decoder.decode(bytes, output));
        }
        let (text, read) = decoder.text(bytes, decoded);
        let Some(mut text) = self.edit(text, edits, to.is_utf8().then_some(output), losses) else { return Ok(read) };
        let encoder = to.encoder(*kernel);
        loop {
            text = &text[encoder.encode(text, output)..];
            if text.is_empty() {
                return Ok(read);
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
    fn locate(&self, decoder: Decoder, bytes: &[u8], scratch: &mut Scratch) -> usize {
        let mut fails = |character: char| {
            let (mut text, mut losses) = ([0; 4], Losses::default());
            let edited = self.edit(character.encode_utf8(&mut text).as_bytes(), &mut scratch.edits, None, &mut losses);
            !self.translator.to.has_all(&String::from_utf8_lossy(edited.unwrap_or_default()))
        };
        let found =
            decoder.steps(bytes).find(|(_, step)| matches!(*step, Step::Character(character, _) if fails(character)));
        found.map_or(0, |(range, _)| range.start)
    }
}
