//! The fast path. Most nodes are plain literals that stay so, and a run of those is converted as
//! text, by the kernels, once each has been seen to be well formed.

use super::chunk::ExportConverter;
use super::target::Target;
use super::work::Work;
use crate::diagnostic::Result;
use crate::encoding::kernel::ByteSet;
use crate::encoding::{Shift, Step, utf8};
use crate::export::{Export, ExportKind, GtmMode, name_length, number_length, simple_reference};
use crate::lines::LineChunk;
use crate::translate::converter::Converter;
use crate::translate::plan::Plan;

/// No value this short can grow past GT.M's limit.
const LONGEST: usize = 256 * 1024;

pub(super) struct Bulk<'a> {
    converter: Converter<'a>,
    target: &'a Target,
    /// Quotes, line ends, and the bytes that may begin a character which cannot stand between quotes.
    stops: ByteSet,
    /// The bytes of ASCII that are not among those.
    is_plain: [bool; 256],
}

/// Whether `character` is written in the target as it stands, and is printable there.
#[inline]
fn is_safe(plan: &Plan, mode: GtmMode, character: char) -> bool {
    plan.to
        .encode_character(character)
        .is_some_and(|code| mode.is_printable(character, &code) && *code != *b"\"")
}

impl<'a> Bulk<'a> {
    pub(super) fn new(plan: &'a Plan, export: &'a Export, target: &'a Target) -> Option<Self> {
        let from = &export.strings.encoding;
        // Shift_JIS has other characters for these two, which are no part of a node's layout.
        let stays = |byte: u8| {
            let code = from
                .decode_character(&[byte])
                .and_then(|character| plan.to.encode_character(character));
            matches!(byte, b'\\' | b'~') || code.is_some_and(|code| *code == [byte])
        };
        let is_alike = export.kind == target.kind && export.lines.usual_ending == target.ending;
        let is_ascii =
            export.kind != ExportKind::Routines && !export.is_carried && target.carrier.is_none();
        let is_usable = plan.only_converts() && !from.is_stateful() && !plan.kernel.is_plain();
        (is_alike && is_ascii && is_usable && (b' '..=b'~').chain(*b"\r\n").all(stays))
            .then_some(())?;
        let is_safe = |bytes: &[u8]| {
            from.decode_character(bytes)
                .is_some_and(|read| is_safe(plan, target.mode, read))
        };
        let stops = ByteSet::new(|byte| match byte {
            0x80.. if from.is_utf8() => {
                !utf8::is_continuation(byte) && !(0x80..=0xBF).all(|next| is_safe(&[byte, next]))
            }
            0x80.. if from.byte_characters().is_none() => true,
            _ => !is_safe(&[byte]),
        });
        let is_plain = std::array::from_fn(|byte| byte < 0x80 && !stops.has(byte as u8));
        Some(Self {
            converter: Converter::new(plan, from),
            target,
            stops,
            is_plain,
        })
    }

    /// The first place from `at` that has a quote, or anything that cannot stand between quotes.
    #[inline]
    fn next_stop(&self, bytes: &[u8], mut at: usize) -> Option<usize> {
        let Converter { plan, from, .. } = self.converter;
        loop {
            at += plan.kernel.find_in_set(self.stops, &bytes[at..])?;
            let step = || {
                from.decoder(plan.kernel, Shift::default())
                    .step(&bytes[at..])
            };
            match (bytes[at] > b'"').then(step) {
                Some(Step::Character(character, length))
                    if is_safe(plan, self.target.mode, character) =>
                {
                    at += length
                }
                _ => return Some(at),
            }
        }
    }

    #[inline]
    fn past_ending(&self, bytes: &[u8], at: usize) -> Option<usize> {
        match (&bytes[at..], self.target.ending.len()) {
            ([b'\n', ..], 1) => Some(at + 1),
            ([b'\r', b'\n', ..], 2) => Some(at + 2),
            _ => None,
        }
    }

    /// The lengths of the reference and of the record that `bytes` begin with, if converting that as
    /// text gives what converting it as a node does.
    #[inline]
    fn simple(&self, bytes: &[u8]) -> Option<(usize, usize)> {
        let reference = simple_reference(bytes, &self.is_plain)?;
        let end = match (self.target.kind, &bytes[reference..]) {
            (ExportKind::Zwr, [b'=', b'"', ..]) => {
                let mut at = self.next_stop(bytes, reference + 2)?;
                while bytes[at..].starts_with(b"\"\"") {
                    at = self.next_stop(bytes, at + 2)?;
                }
                (bytes[at] == b'"').then_some(at + 1)?
            }
            (ExportKind::Zwr, [b'=', value @ ..]) => reference + 1 + number_length(value)?,
            (ExportKind::Zwr, _) => return None,
            _ => {
                let mut at = self.next_stop(bytes, self.past_ending(bytes, reference)?)?;
                while bytes[at] == b'"' {
                    at = self.next_stop(bytes, at + 1)?;
                }
                at
            }
        };
        Some((
            reference,
            self.past_ending(bytes, end)
                .filter(|&length| length < LONGEST)?,
        ))
    }

    pub(super) fn convert(
        &self,
        owner: &ExportConverter,
        lines: &LineChunk,
        work: &mut Work,
    ) -> Result<()> {
        let (Converter { plan, from, .. }, bytes) = (&self.converter, lines.bytes);
        let (mut number, mut run, mut valid_end) = (lines.first_number, 0..0, 0);
        while run.end < bytes.len() {
            let rest = &bytes[run.end..];
            if valid_end <= run.end {
                valid_end = run.end
                    + if from.is_utf8() {
                        plan.kernel.valid_utf8_length(rest)
                    } else {
                        rest.len()
                    };
            }
            if let Some((reference, length)) = self
                .simple(&bytes[run.end..valid_end])
                .filter(|_| !owner.skips(rest))
            {
                if owner.watches_all {
                    work.sightings.push(
                        &rest[..reference],
                        &rest[..reference],
                        owner.input,
                        number,
                    );
                }
                if owner.surveys {
                    work.count(&rest[..1 + name_length(&rest[1..])]);
                }
                (run.end, number) = (
                    run.end + length,
                    number + 1 + u64::from(self.target.kind == ExportKind::Go),
                );
            } else if let Some(record) = owner.export.records(rest, rest).next() {
                self.flush(owner, &bytes[run.clone()], work);
                owner.record(&record, number, lines.offset + run.end as u64, work)?;
                (run, number) = (
                    run.end + record.end..run.end + record.end,
                    number + record.line_count(),
                );
            }
        }
        self.flush(owner, &bytes[run], work);
        Ok(())
    }

    fn flush(&self, owner: &ExportConverter, run: &[u8], work: &mut Work) {
        if !run.is_empty() {
            owner.drop_fillers(work);
            work.strings.signs.look(self.converter.plan.kernel, run);
            let converted = self
                .converter
                .append(run, Shift::default(), &mut work.chunk);
            debug_assert!(
                converted.is_ok(),
                "each character has been seen to be valid and in the target"
            );
            work.body_length = work.chunk.output.len();
        }
    }
}
