//! Finds where faults are in the input. Edits change lengths, so this goes through it again, a letter at a time.

use std::ops::Range;

use super::converter::Converter;
use super::fault::{Fault, FaultKind};
use super::plan::Plan;
use super::scratch::Scratch;
use super::{InvalidPolicy, UnmappablePolicy};
use crate::encoding::{Buffer, Decoder, Encoding, Extent, Shift, Step, cluster};

/// A character with the accents that follow it, each with its place.
type Cluster = Vec<(usize, char)>;

/// Has `visit` see each cluster of `bytes` and each invalid sequence, until it says to stop.
fn walk(
    mut decoder: Decoder,
    bytes: &[u8],
    skips_ascii: bool,
    mut visit: impl FnMut(Result<&Cluster, (Range<usize>, bool)>) -> bool,
) {
    let (mut cluster, mut at) = (Cluster::new(), 0);
    while at < bytes.len() {
        if skips_ascii && cluster.is_empty() {
            // The last is kept, as an accent may follow it.
            at += bytes[at..]
                .iter()
                .take_while(|byte| byte.is_ascii())
                .count()
                .saturating_sub(1);
        }
        let step = decoder.step(&bytes[at..]);
        let goes_on = matches!(step, Step::Escape(_))
            || matches!(step, Step::Character(c, _) if cluster::joins_previous(c));
        if !goes_on && !cluster.is_empty() {
            if !visit(Ok(&cluster)) {
                return;
            }
            cluster.clear();
            if skips_ascii {
                continue;
            }
        }
        at += match step {
            Step::Character(character, length) => {
                cluster.push((at, character));
                length
            }
            Step::Escape(length) => length,
            Step::Invalid(_) | Step::Incomplete => {
                let length = decoder.fault_length(&bytes[at..]);
                if !visit(Err((at..at + length, step == Step::Incomplete))) {
                    return;
                }
                length
            }
        };
    }
    if !cluster.is_empty() {
        visit(Ok(&cluster));
    }
}

impl Converter<'_> {
    /// The first character of `text` that cannot be written, once that is edited.
    fn first_lacking(&self, text: &[u8], scratch: &mut Scratch) -> Option<char> {
        let Scratch {
            output,
            losses,
            mended,
            edits,
            ..
        } = scratch;
        output.clear();
        self.write(self.mend(text, mended, losses), edits, output, losses)
            .err()
    }

    /// Where in `bytes` the first unmappable character, which is `lacking`, came from. If M code
    /// or a repair made it, that is the start of its line.
    pub(super) fn locate(&self, mut decoder: Decoder, bytes: &[u8], lacking: char) -> usize {
        let (mut scratch, mut text, mut start) = (Scratch::default(), Buffer::default(), 0);
        while start < bytes.len() {
            let (rest, at_start) = (&bytes[start..], decoder);
            let line = &rest[..self.ends.after_first(rest).unwrap_or(rest.len())];
            let (text, read) = decoder.text(line, &mut text);
            if read < line.len() || self.first_lacking(text, &mut scratch).is_some() {
                let mut found = None;
                walk(at_start, line, false, |cluster| {
                    let Ok(cluster) = cluster else { return true };
                    let text: String = cluster.iter().map(|&(_, character)| character).collect();
                    if self.first_lacking(text.as_bytes(), &mut scratch) == Some(lacking) {
                        found = Some(
                            cluster
                                .iter()
                                .find(|part| part.1 == lacking)
                                .unwrap_or(&cluster[0])
                                .0,
                        );
                    }
                    found.is_none()
                });
                return start + found.unwrap_or(0);
            }
            start += line.len();
        }
        0
    }

    /// Has `visit` hear of every fault in `bytes`, whatever the policies say.
    pub(super) fn each_fault(
        &self,
        from: &Encoding,
        bytes: &[u8],
        shift: Shift,
        mut visit: impl FnMut(Fault),
    ) {
        let Plan {
            to,
            char_map,
            kernel,
            ..
        } = self.plan;
        let (mut text, mut mapped) = (String::new(), Buffer::default());
        let mut is_lacking = |character: char| match char_map {
            None => !to.has(character),
            Some(char_map) => {
                mapped.clear();
                char_map.apply(
                    *kernel,
                    character.encode_utf8(&mut [0; 4]).as_bytes(),
                    &mut mapped,
                );
                !to.has_all(&String::from_utf8_lossy(&mapped))
            }
        };
        let skips_ascii = bytes.len() > 256
            && from.keeps_ascii()
            && ('\0'..='\x7F').all(|ascii| !is_lacking(ascii));
        walk(from.decoder(*kernel, shift), bytes, skips_ascii, |found| {
            match found {
                Err((range, is_incomplete)) => {
                    visit(Fault {
                        at: range.start,
                        kind: FaultKind::invalid(&bytes[range.start..], range.len(), is_incomplete),
                    });
                }
                Ok(cluster) if cluster.iter().any(|&(_, character)| is_lacking(character)) => {
                    text.clear();
                    text.extend(cluster.iter().map(|&(_, character)| character));
                    let composed = (cluster.len() > 1)
                        .then(|| cluster::composed_around(text.as_bytes(), 0))
                        .flatten();
                    let composed = composed
                        .map(|(_, composed)| composed)
                        .filter(|new| new.starts_with(|c| to.has(c)));
                    let remains = |character: char| {
                        composed
                            .as_ref()
                            .is_none_or(|composed| composed.contains(character))
                    };
                    for &(at, character) in cluster
                        .iter()
                        .filter(|part| remains(part.1) && is_lacking(part.1))
                    {
                        visit(Fault {
                            at,
                            kind: FaultKind::Unmappable(character),
                        });
                    }
                }
                Ok(_) => {}
            }
            true
        });
    }

    /// After [`Self::convert`] has stopped at a fault, finds that and all the others in the chunk.
    pub(super) fn survey(&self, bytes: &[u8], shift: Shift, scratch: &mut Scratch) {
        let Some(first) = scratch.fault.take() else {
            return;
        };
        let mut faults = Vec::new();
        let mut start = match self.plan.from_records {
            Some(size) => first.at - first.at % size,
            None => self.ends.after_last(&bytes[..first.at]).unwrap_or(0),
        };
        let mut at_start = self.from.shift_after(shift, &bytes[..start]);
        while start < bytes.len() {
            let piece = self.surveyed_piece(&bytes[start..], at_start, scratch, |fault| {
                faults.push(Fault {
                    at: start + fault.at,
                    ..fault
                });
            });
            (start, at_start) = (start + piece.len(), self.from.shift_after(at_start, piece));
        }
        let (mut extent, mut done, mut shift) = (Extent::default(), 0, shift);
        let mut advance = |to: usize| {
            extent = extent.then(self.measure(done, shift, &bytes[done..to], &mut scratch.decoded));
            (shift, done) = (self.from.shift_after(shift, &bytes[done..to]), to);
            extent
        };
        scratch
            .findings
            .extend(faults.into_iter().map(|fault| (advance(fault.at), fault)));
        scratch.extent = advance(bytes.len());
    }

    /// Surveys some of `bytes`, and returns that part.
    fn surveyed_piece<'b>(
        &self,
        bytes: &'b [u8],
        shift: Shift,
        scratch: &mut Scratch,
        mut visit: impl FnMut(Fault),
    ) -> &'b [u8] {
        if !self.plan.goes_line_by_line() {
            let (from, stretch) = self.next_stretch(bytes, 0, scratch);
            self.each_fault(from, &bytes[stretch.clone()], shift, visit);
            return &bytes[stretch];
        }
        let line = &bytes[..self.line_length(bytes)];
        scratch.output.clear();
        match self.line_by_line(line, shift, scratch) {
            // What M code makes of a line is known only as far as its first fault.
            Err(fault)
                if matches!(fault.kind, FaultKind::Failed(_))
                    || self.plan.codes().next().is_some() =>
            {
                visit(fault)
            }
            Err(_) => self.each_fault(self.next_stretch(line, 0, scratch).0, line, shift, visit),
            Ok(()) => {}
        }
        line
    }
}

impl Plan {
    /// For a survey of an export, which goes on past each fault to learn which nodes would collide.
    pub(super) fn tolerant(&self) -> Self {
        let policies = self
            .policies
            .with(InvalidPolicy::Escape, UnmappablePolicy::Transliterate);
        Self {
            policies,
            ..self.clone()
        }
    }
}
