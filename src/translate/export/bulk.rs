//! The fast path. Most nodes are plain literals that stay so, and a run of those is converted as
//! text, by the kernels, once each has been seen to be well formed.

use std::ops::Range;

use super::chunk::ExportConverter;
use super::target::Target;
use super::work::Work;
use crate::encoding::kernel::ByteSet;
use crate::encoding::{Shift, Step, utf8};
use crate::error::Result;
use crate::export::{Export, Kind, Mode, Record, is_canonic, name_length, simple_reference};
use crate::lines::Lines;
use crate::translate::converter::Converter;
use crate::translate::plan::Plan;

/// No value this short can grow past GT.M's limit.
const LONGEST: usize = 256 * 1024;

pub(super) struct Bulk<'a> {
    converter: Converter<'a>,
    mode: Mode,
    /// The bytes that may begin a character which cannot simply stand between quotes.
    suspects: ByteSet,
}

/// How far a chunk is known to be safe. Each is the place of the next byte that is not, or is behind.
#[derive(Default)]
struct Cleared {
    of_suspects: usize,
    of_bad_utf8: usize,
}

/// Whether `value` is a number or one literal.
fn is_simple_value(value: &[u8]) -> bool {
    let [b'"', inner @ .., b'"'] = value else { return is_canonic(value) };
    let mut quotes = memchr::memchr_iter(b'"', inner);
    while let Some(quote) = quotes.next() {
        if quotes.next() != Some(quote + 1) {
            return false;
        }
    }
    true
}

impl<'a> Bulk<'a> {
    pub(super) fn new(plan: &'a Plan, export: &'a Export, target: &Target) -> Option<Self> {
        let from = &export.strings.encoding;
        // Shift_JIS has other characters for these two, which are no part of a node's layout.
        let stays = |byte: u8| {
            let code = from.decode_character(&[byte]).and_then(|character| plan.to.encode_character(character));
            matches!(byte, b'\\' | b'~') || code.is_some_and(|code| *code == [byte])
        };
        let is_alike = export.kind == target.kind
            && export.kind != Kind::Routines
            && !export.is_carried
            && target.carrier.is_none();
        let is_usable = is_alike && plan.only_converts() && !from.is_stateful() && !plan.kernel.is_plain();
        (is_usable && (b' '..=b'~').chain(*b"\r\n").all(stays)).then_some(())?;
        let mut bulk =
            Self { converter: Converter::new(plan, from), mode: target.mode, suspects: ByteSet::new(|_| false) };
        let is_safe = |bytes: &[u8]| from.decode_character(bytes).is_some_and(|character| bulk.is_safe(character));
        bulk.suspects = ByteSet::new(|byte| match byte {
            b'\n' => false,
            0x80.. if from.is_utf8() => {
                !utf8::is_continuation(byte) && !(0x80..=0xBF).all(|next| is_safe(&[byte, next]))
            }
            0x80.. if from.byte_characters().is_none() => true,
            _ => !is_safe(&[byte]),
        });
        Some(bulk)
    }

    #[inline]
    fn is_safe(&self, character: char) -> bool {
        let is_printable =
            |code: &[u8]| self.mode.is_printable(character, code) && (code == b"\"") == (character == '"');
        self.converter.plan.to.encode_character(character).is_some_and(|code| is_printable(&code))
    }

    /// Whether each character at `range` stays between quotes.
    #[inline]
    fn is_clear(&self, bytes: &[u8], range: Range<usize>, cleared: &mut Cleared) -> bool {
        let Converter { plan, from, .. } = self.converter;
        if from.is_utf8() && cleared.of_bad_utf8 <= range.start {
            cleared.of_bad_utf8 = range.start + plan.kernel.valid_utf8_length(&bytes[range.start..]);
        }
        let mut at = cleared.of_suspects.max(range.start);
        while at < range.end {
            at = plan.kernel.find_in_set(self.suspects, &bytes[at..]).map_or(bytes.len(), |found| at + found);
            match (at < range.end).then(|| from.decoder(plan.kernel, Shift::default()).step(&bytes[at..range.end])) {
                Some(Step::Character(character, length)) if self.is_safe(character) => at += length,
                Some(_) => return false,
                None => {}
            }
        }
        cleared.of_suspects = at;
        !from.is_utf8() || cleared.of_bad_utf8 >= range.end
    }

    /// The length of the reference of `record`, if converting that as text gives what converting it as a node does.
    #[inline]
    fn simple(&self, owner: &ExportConverter, bytes: &[u8], record: &Record, cleared: &mut Cleared) -> Option<usize> {
        let (content, ending) = (record.content.clone(), &owner.target.ending[..]);
        let (length, line) = (simple_reference(record.line)?, content.start..content.start + record.line.len());
        let is_simple = match (owner.export.kind, &record.line[length..], record.value) {
            (Kind::Zwr, [b'=', value @ ..], _) => is_simple_value(value) && self.is_clear(bytes, line, cleared),
            (Kind::Go, [], Some(value)) => {
                bytes[line.end..content.end - value.len()] == *ending
                    && self.is_clear(bytes, line, cleared)
                    && self.is_clear(bytes, content.end - value.len()..content.end, cleared)
            }
            _ => false,
        };
        let ends_alike = record.end - content.end == ending.len() && bytes[record.end - 1] == b'\n';
        (is_simple && ends_alike && content.len() < LONGEST && !owner.skips(record.line)).then_some(length)
    }

    pub(super) fn convert(&self, owner: &ExportConverter, lines: &Lines, work: &mut Work) -> Result<()> {
        let (bytes, mut number, mut cleared, mut run) = (lines.bytes, lines.first_number, Cleared::default(), 0..0);
        for record in owner.export.records(bytes, bytes) {
            if let Some(length) = self.simple(owner, bytes, &record, &mut cleared) {
                let reference = &record.line[..length];
                if owner.watches_all {
                    work.sightings.push(reference, reference, owner.input, number);
                }
                if owner.surveys {
                    work.count(&reference[..1 + name_length(&reference[1..])]);
                }
                run.end = record.end;
            } else {
                self.flush(owner, &bytes[run], work);
                owner.record(&record, number, lines.offset, work)?;
                run = record.end..record.end;
            }
            number += record.line_count();
        }
        self.flush(owner, &bytes[run], work);
        Ok(())
    }

    fn flush(&self, owner: &ExportConverter, run: &[u8], work: &mut Work) {
        if !run.is_empty() {
            owner.drop_fillers(work);
            work.strings.signs.look(self.converter.plan.kernel, run);
            let converted = self.converter.append(run, Shift::default(), &mut work.chunk);
            debug_assert!(converted.is_ok(), "each character has been seen to be valid and in the target");
            work.body_length = work.chunk.output.len();
        }
    }
}
