//! Converts one chunk: decode, mend, edit, encode, and deal with each fault on the way.

use std::borrow::Cow;
use std::ops::Range;

use super::Losses;
use super::fault::{Fault, FaultKind};
use super::plan::Plan;
use super::scratch::{EditBuffers, MendBuffers, Scratch};
use crate::detect::Utf8Finder;
use crate::encoding::kernel::ByteMap;
use crate::encoding::{Buffer, Decoder, Encoding, Extent, LineEnds, Shift, Step, cluster, utf8};
use crate::repair;
use crate::stream::{LineLimit, UncutBytes};

pub(super) struct Converter<'p> {
    pub(super) plan: &'p Plan,
    pub(super) from: &'p Encoding,
    pub(super) ends: LineEnds,
    /// The whole conversion in one table, where both sides have a byte to a character.
    fused: Option<ByteMap>,
    /// For the lines that fall back from UTF-8, which may still hold some.
    pub(super) utf8_finder: Option<Utf8Finder>,
}

impl<'p> Converter<'p> {
    pub(super) fn new(plan: &'p Plan, from: &'p Encoding) -> Self {
        let utf8_finder = plan
            .fallback
            .as_ref()
            .filter(|fallback| from.is_utf8() && !fallback.is_utf8())
            .map(Utf8Finder::new);
        let mut converter = Self {
            plan,
            from,
            ends: from.line_ends(),
            fused: None,
            utf8_finder,
        };
        let is_bytewise = from
            .byte_characters()
            .and(plan.to.byte_characters())
            .is_some();
        let is_local = plan.codes().next().is_none() && !plan.mends() && plan.newlines.is_none();
        if is_bytewise && is_local && plan.fallback.is_none() && !plan.kernel.is_plain() {
            let mut scratch = Scratch::default();
            converter.fused = Some(ByteMap::new(|byte| {
                scratch.clear();
                let result =
                    converter.through_unicode(from, &[byte], Shift::default(), &mut scratch);
                (result.is_ok() && !scratch.losses.has_faults()).then(|| scratch.output.to_vec())
            }));
        }
        converter
    }

    /// How much of `window` can be converted whatever follows.
    pub(super) fn safe_length(&self, shift: Shift, window: &UncutBytes) -> usize {
        let all = window.bytes.len();
        match self.plan.from_records {
            Some(size) => all - all % size,
            None if self.plan.needs_whole_lines() => window.whole_lines(self.ends).unwrap_or(all),
            None if self.plan.normalization.is_some() => {
                match self.from.safe_length_for_normal_forms(shift, window.bytes) {
                    0 if window.is_too_long() => all,
                    length => length,
                }
            }
            None => self.from.safe_length(shift, window.bytes),
        }
    }

    /// Whether `bytes` were cut off because they are too long a line.
    pub(super) fn is_overlong(&self, bytes: &[u8], limit: LineLimit) -> bool {
        let holds_lines = (self.plan.needs_whole_lines() || self.plan.normalization.is_some())
            && self.plan.from_records.is_none();
        holds_lines && limit.is_passed_by(bytes.len()) && self.ends.after_first(bytes).is_none()
    }

    pub(super) fn convert(&self, bytes: &[u8], shift: Shift, scratch: &mut Scratch) {
        scratch.clear();
        scratch.fault = match self.plan.goes_line_by_line() {
            true if self.records_at_once(bytes, scratch) => None,
            true => self.line_by_line(bytes, shift, scratch).err(),
            false => self.append(bytes, shift, scratch).err(),
        };
        let converted = &bytes[..scratch.fault.as_ref().map_or(bytes.len(), |fault| fault.at)];
        scratch.extent = self.measure(0, shift, converted, &mut scratch.decoded);
    }

    /// The extent of `bytes`, which begin at `start` in their chunk. A record counts as a line.
    pub(super) fn measure(
        &self,
        start: usize,
        shift: Shift,
        bytes: &[u8],
        spare: &mut Buffer,
    ) -> Extent {
        let Some(size) = self.plan.from_records else {
            return self
                .from
                .measure(self.plan.kernel, self.ends, shift, bytes, spare);
        };
        let end = start + bytes.len();
        let tail = &bytes[(end - end % size).saturating_sub(start)..];
        let columns = self
            .from
            .measure(self.plan.kernel, LineEnds::Never, shift, tail, spare)
            .columns;
        Extent {
            lines: (end / size - start / size) as u64,
            columns,
        }
    }

    /// Adds `bytes` to the output, taking no notice of lines but to choose their encoding.
    pub(super) fn append(
        &self,
        bytes: &[u8],
        shift: Shift,
        scratch: &mut Scratch,
    ) -> Result<(), Fault> {
        if let Some(written) = self
            .fused
            .as_ref()
            .and_then(|map| map.apply(self.plan.kernel, bytes, &mut scratch.output))
        {
            scratch.losses.deleted += (bytes.len() - written) as u64;
            return Ok(());
        }
        let mut at = 0;
        while at < bytes.len() {
            let (from, stretch) = self.next_stretch(bytes, at, scratch);
            let piece = &bytes[stretch.clone()];
            let unmixed = if from.is_utf8() {
                None
            } else {
                self.unmixed(piece, at, scratch)
            };
            let result = match unmixed {
                Some(text) => self
                    .through_unicode(self.from, &text, shift, scratch)
                    .map_err(Fault::at_start),
                None => self.through_unicode(from, piece, shift, scratch),
            };
            result.map_err(|fault| Fault {
                at: at + fault.at,
                ..fault
            })?;
            at = stretch.end;
        }
        Ok(())
    }

    /// The lines from `start` that are all in one encoding, which is the fallback only for one line.
    pub(super) fn next_stretch(
        &self,
        bytes: &[u8],
        start: usize,
        scratch: &mut Scratch,
    ) -> (&'p Encoding, Range<usize>) {
        let (rest, all) = (&bytes[start..], (self.from, start..bytes.len()));
        let Some(fallback) = &self.plan.fallback else {
            return all;
        };
        let valid = self
            .from
            .decoder(self.plan.kernel, Shift::default())
            .text(rest, &mut scratch.decoded)
            .1;
        let ends = if self.plan.from_records.is_some() {
            LineEnds::Never
        } else {
            self.ends
        };
        match ends.after_last(&rest[..valid]) {
            _ if valid == rest.len() => all,
            Some(length) => (self.from, start..start + length),
            None => {
                scratch.losses.fallen_back += 1;
                (
                    fallback,
                    start..start + ends.after_first(rest).unwrap_or(rest.len()),
                )
            }
        }
    }

    pub(super) fn through_unicode(
        &self,
        from: &Encoding,
        bytes: &[u8],
        shift: Shift,
        scratch: &mut Scratch,
    ) -> Result<(), Fault> {
        let Plan {
            to,
            newlines,
            char_map,
            kernel,
            ..
        } = self.plan;
        let (mut decoder, mut at) = (from.decoder(*kernel, shift), 0);
        while at < bytes.len() {
            let (
                at_start,
                Scratch {
                    output,
                    losses,
                    decoded,
                    mended,
                    edits,
                    ..
                },
            ) = (decoder, &mut *scratch);
            if to.is_utf8() && newlines.is_none() && char_map.is_none() && !self.plan.mends() {
                at += decoder.decode(&bytes[at..], output);
            } else {
                let (text, read) = decoder.text(&bytes[at..], decoded);
                if let Err(character) =
                    self.write(self.mend(text, mended, losses), edits, output, losses)
                {
                    at += self.locate(at_start, &bytes[at..at + read], character);
                    return Err(Fault {
                        at,
                        kind: FaultKind::Unmappable(character),
                    });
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
    pub(super) fn for_invalid(
        &self,
        mut decoder: Decoder,
        bytes: &[u8],
        at: usize,
        losses: &mut Losses,
    ) -> Result<(Cow<'static, str>, usize), Fault> {
        let (rest, length) = (&bytes[at..], decoder.fault_length(&bytes[at..]));
        let Some(stand_in) = self.plan.policies.for_invalid(&rest[..length]) else {
            return Err(Fault {
                at,
                kind: FaultKind::invalid(rest, length, decoder.step(rest) == Step::Incomplete),
            });
        };
        losses.invalid += length as u64;
        Ok((stand_in, length))
    }

    /// Valid `text`, repaired and normalized.
    pub(super) fn mend<'a>(
        &self,
        mut text: &'a [u8],
        buffers: &'a mut MendBuffers,
        losses: &mut Losses,
    ) -> &'a [u8] {
        let MendBuffers {
            repaired,
            normalized,
        } = buffers;
        if self.plan.repairs {
            repaired.clear();
            losses.repaired += repair::repair(text, repaired);
            text = repaired;
        }
        self.plan
            .normalization
            .map_or(text, |form| form.apply(text, normalized))
    }

    /// Edits and encodes valid `text`. Fails with a character that the target lacks.
    pub(super) fn write(
        &self,
        text: &[u8],
        edits: &mut EditBuffers,
        output: &mut Buffer,
        losses: &mut Losses,
    ) -> Result<(), char> {
        let Plan {
            to,
            newlines,
            char_map,
            ..
        } = self.plan;
        let finished =
            (to.is_utf8() && (newlines.is_some() || char_map.is_some())).then_some(&mut *output);
        self.edit(text, edits, finished, losses)
            .map_or(Ok(()), |text| self.encode(text, true, output, losses))
    }

    fn encode(
        &self,
        mut text: &[u8],
        composes: bool,
        output: &mut Buffer,
        losses: &mut Losses,
    ) -> Result<(), char> {
        let (
            Plan {
                to,
                policies,
                kernel,
                ..
            },
            mut spare,
        ) = (self.plan, Buffer::default());
        loop {
            let at = to.encoder(*kernel).encode(text, output);
            if at == text.len() {
                return Ok(());
            }
            let is_usable =
                |(_, composed): &(_, String)| composed.starts_with(|first| to.has(first));
            if let Some((range, composed)) = composes
                .then(|| cluster::composed_around(text, at))
                .flatten()
                .filter(is_usable)
            {
                // The letter has been written without its accent.
                spare.clear();
                to.encoder(*kernel)
                    .encode(&text[range.start..at], &mut spare);
                output.truncate(output.len() - spare.len());
                self.encode(composed.as_bytes(), false, output, losses)?;
                text = &text[range.end..];
                continue;
            }
            let (character, length) = utf8::first(&text[at..]);
            to.encoder(*kernel).encode(
                policies
                    .for_unmappable(character)
                    .ok_or(character)?
                    .as_bytes(),
                output,
            );
            losses.unmappable += 1;
            text = &text[at + length..];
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
        let Plan {
            newlines,
            char_map,
            kernel,
            ..
        } = self.plan;
        let EditBuffers {
            relined,
            line_ends,
            mapped,
        } = buffers;
        relined.clear();
        mapped.clear();
        if let Some(newlines) = newlines {
            newlines.rewrite(
                text,
                finished
                    .as_deref_mut()
                    .filter(|_| char_map.is_none())
                    .unwrap_or(relined),
                line_ends,
            );
            text = relined;
        }
        if let Some(char_map) = char_map {
            losses.deleted +=
                char_map.apply(*kernel, text, finished.as_deref_mut().unwrap_or(mapped)) as u64;
            text = mapped;
        }
        finished.is_none().then_some(text)
    }
}
