//! What one pass over the whole input keeps.

use memchr::memmem;

use super::family::Family;
use super::line_ends::LineEndCounts;
use super::sample::Sample;
use super::zwr;
use crate::encoding::{Bom, Buffer, Kernel, Shift};
use crate::repair;

/// How many lines of a block that is all UTF-8 are looked at, for one that shows it well.
const UTF8_LINES_TRIED: usize = 16;

const LONGEST_KEPT_LINE: usize = 1024;

pub(super) struct Survey {
    pub(super) family: Family,
    /// The first block.
    pub(super) head: Vec<u8>,
    /// The last few bytes.
    pub(super) tail: Vec<u8>,
    pub(super) length: u64,
    pub(super) line_ends: LineEndCounts,
    /// From the lines that are not UTF-8.
    pub(super) legacy: Sample,
    /// From the valid UTF-8 line that has the most bytes outside ASCII, and how many those are.
    pub(super) utf8_line: (Vec<u8>, usize),
    /// How many bytes outside ASCII were seen in valid UTF-8, which is not all that there are.
    pub(super) utf8_evidence: usize,
    /// From the first escape sequence that selects a two-byte set of ISO 2022, to the end of its line.
    pub(super) shifted_line: Option<Vec<u8>>,
    pub(super) is_double_encoded: bool,
    pub(super) has_bad_units: bool,
    pub(super) is_unmarked_export: bool,
    scratch: Buffer,
}

impl Survey {
    pub(super) fn new(head: &[u8]) -> Self {
        let family = Family::of(head);
        Self {
            is_unmarked_export: matches!(family, Family::Ascii) && zwr::is_unmarked_export(head),
            legacy: Sample::new(&family),
            family,
            head: head.to_vec(),
            tail: Vec::new(),
            length: 0,
            line_ends: LineEndCounts::default(),
            utf8_line: (Vec::new(), 0),
            utf8_evidence: 0,
            shifted_line: None,
            is_double_encoded: false,
            has_bad_units: false,
            scratch: Buffer::default(),
        }
    }

    pub(super) fn add(&mut self, block: &[u8]) {
        let bom_length = Bom::of(block)
            .filter(|_| self.length == 0)
            .map_or(0, |bom| bom.bytes.len());
        self.length += block.len() as u64;
        self.tail = [
            &self.tail[self.tail.len().saturating_sub(2)..],
            &block[block.len().saturating_sub(2)..],
        ]
        .concat();
        let (block, mut scratch) = (&block[bom_length..], std::mem::take(&mut self.scratch));
        scratch.clear();
        match &self.family {
            Family::Wide(encoding) => {
                let mut decoder = encoding.decoder(Kernel::best(), Shift::default());
                self.has_bad_units |= decoder.decode_with_bad_bytes(block, &mut scratch);
                self.line_ends.add(&self.family, &scratch);
                self.add_utf8(&scratch[..Kernel::best().valid_utf8_length(&scratch)]);
            }
            Family::Ebcdic => {
                self.line_ends.add(&self.family, block);
                self.legacy.add(&self.family, block);
            }
            Family::Ascii => {
                self.line_ends.add(&self.family, block);
                self.find_shift(block);
                let is_expanded = self.is_unmarked_export && zwr::expand_calls(block, &mut scratch);
                self.add_lines(if is_expanded { &scratch } else { block });
            }
        }
        self.scratch = scratch;
    }

    fn add_lines(&mut self, block: &[u8]) {
        let kernel = Kernel::best();
        if kernel.valid_utf8_length(block) == block.len() {
            return self.add_utf8(block);
        }
        let wants_legacy = self.legacy.wants_any_of(block);
        for line in lines_beyond_ascii(block) {
            if kernel.valid_utf8_length(line) == line.len() {
                self.add_utf8(line);
            } else if wants_legacy {
                self.legacy.add(&self.family, line);
            }
        }
    }

    fn add_utf8(&mut self, text: &[u8]) {
        self.is_double_encoded = self.is_double_encoded || repair::is_needed(text);
        for line in lines_beyond_ascii(text).take(UTF8_LINES_TRIED) {
            let lead_in = encoding_rs::Encoding::ascii_valid_up_to(line)
                .saturating_sub(LONGEST_KEPT_LINE / 4);
            let line = &line[lead_in..line.len().min(lead_in + LONGEST_KEPT_LINE)];
            let richness = line.iter().filter(|byte| !byte.is_ascii()).count();
            self.utf8_evidence = self.utf8_evidence.saturating_add(richness);
            if richness > self.utf8_line.1 {
                self.utf8_line = (line.to_vec(), richness);
            }
        }
    }

    fn find_shift(&mut self, block: &[u8]) {
        if self.shifted_line.is_none() {
            let selects_a_set =
                |&at: &usize| matches!(block.get(at + 2), Some(b'@' | b'A' | b'B' | b'(' | b')'));
            self.shifted_line = memmem::find_iter(block, b"\x1B$")
                .find(selects_a_set)
                .map(|at| {
                    block[at..]
                        .iter()
                        .copied()
                        .take_while(|byte| !b"\r\n".contains(byte))
                        .take(LONGEST_KEPT_LINE)
                        .collect()
                });
        }
    }
}

/// The lines that hold a byte outside ASCII, without their ends.
fn lines_beyond_ascii(mut rest: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let found =
            Some(encoding_rs::Encoding::ascii_valid_up_to(rest)).filter(|&at| at < rest.len())?;
        let start = memchr::memrchr2(b'\n', b'\r', &rest[..found]).map_or(0, |at| at + 1);
        let end = memchr::memchr2(b'\n', b'\r', &rest[found..]).map_or(rest.len(), |at| found + at);
        let line = &rest[start..end];
        rest = &rest[end..];
        Some(line)
    })
}
