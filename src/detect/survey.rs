//! The one pass over the whole input, which keeps all that the verdict needs in bounded memory.

use memchr::memmem;

use super::family::{ESCAPE, Family};
use super::line_ends::LineEndCounts;
use super::sample::Sample;
use super::utf8_evidence::Utf8Evidence;
use super::zwr;
use crate::encoding::{Bom, Buffer, Kernel, Shift};
use crate::repair;

/// How many of the input's last bytes are kept: enough for a CRLF after the last of some records.
const TAIL_LENGTH: usize = 2;

/// How many bytes are kept of the line that shows ISO 2022.
const LONGEST_ISO_2022_LINE: usize = 1024;

/// What is known of an input from its blocks so far.
pub(super) struct Survey {
    pub(super) family: Family,
    /// The first block, with any BOM.
    pub(super) head: Vec<u8>,
    /// The last [`TAIL_LENGTH`] bytes, or all if there are fewer.
    pub(super) tail: Vec<u8>,
    /// How many bytes there have been.
    pub(super) length: u64,
    pub(super) has_bom: bool,
    pub(super) line_ends: LineEndCounts,
    /// Excerpts of the lines that are not valid UTF-8, or of all lines in EBCDIC.
    pub(super) legacy: Sample,
    /// What the lines that are valid UTF-8 show. UTF-16 and UTF-32 count here once they are
    /// decoded.
    pub(super) utf8: Utf8Evidence,
    /// From the first escape sequence that selects a two-byte set of ISO 2022 to the end of its
    /// line.
    pub(super) iso_2022_line: Option<Vec<u8>>,
    /// Whether some of the valid UTF-8 looks as if it was encoded twice.
    pub(super) is_double_encoded: bool,
    /// Whether an input in UTF-16 or UTF-32 has units that are not valid.
    pub(super) has_invalid_units: bool,
    /// Whether the input is a ZWR export with no UTF-8 mark, whose `$C()` calls then count as
    /// bytes.
    pub(super) is_unmarked_export: bool,
    /// Holds a block once it is decoded, or its `$C()` calls are expanded. It is kept for its room.
    scratch: Buffer,
}

impl Survey {
    /// Begins the survey of an input whose first block is `head`. That block must still be added.
    pub(super) fn new(head: &[u8]) -> Self {
        let family = Family::of(head);
        Self {
            head: head.to_vec(),
            tail: Vec::new(),
            length: 0,
            has_bom: Bom::of(head).is_some(),
            line_ends: LineEndCounts::default(),
            legacy: Sample::new(&family),
            utf8: Utf8Evidence::default(),
            iso_2022_line: None,
            is_double_encoded: false,
            has_invalid_units: false,
            is_unmarked_export: matches!(family, Family::Ascii) && zwr::is_unmarked_export(head),
            scratch: Buffer::default(),
            family,
        }
    }

    /// Takes the input's next `block`, which must not end inside a character unless the input does.
    pub(super) fn add(&mut self, block: &[u8]) {
        let is_first = self.length == 0;
        self.length += block.len() as u64;
        self.tail = last_bytes(&[&self.tail, last_bytes(block)].concat()).to_vec();
        if is_first && let Some(bom) = Bom::of(block) {
            self.add_text(&block[bom.bytes.len()..]);
        } else {
            self.add_text(block);
        }
    }

    fn add_text(&mut self, block: &[u8]) {
        let mut scratch = std::mem::take(&mut self.scratch);
        scratch.clear();
        match &self.family {
            Family::Wide(encoding) => {
                let kernel = Kernel::best();
                let mut decoder = encoding.decoder(kernel, Shift::default());
                self.has_invalid_units |= decoder.decode_with_bad_bytes(block, &mut scratch);
                self.line_ends.add(&self.family, &scratch);
                self.add_valid_utf8(&scratch[..kernel.valid_utf8_length(&scratch)]);
            }
            Family::Ebcdic => {
                self.line_ends.add(&self.family, block);
                self.legacy.add(&self.family, block);
            }
            Family::Ascii => {
                self.line_ends.add(&self.family, block);
                if self.iso_2022_line.is_none() {
                    self.iso_2022_line = find_iso_2022_line(block);
                }
                if self.is_unmarked_export && zwr::expand_calls(block, &mut scratch) {
                    self.add_lines(&scratch);
                } else {
                    self.add_lines(block);
                }
            }
        }
        self.scratch = scratch;
    }

    /// Sorts the lines of `block` into those that are valid UTF-8 and those that are not.
    fn add_lines(&mut self, block: &[u8]) {
        let is_valid = |bytes: &[u8]| Kernel::best().valid_utf8_length(bytes) == bytes.len();
        if is_valid(block) {
            self.add_valid_utf8(block);
            return;
        }
        // Once the sample is full, one search of the block usually spares a search of each line.
        let has_wanted_bytes = self.legacy.wants_any_of(block);
        for line in non_ascii_lines(block) {
            if is_valid(line) {
                self.add_valid_utf8(line);
            } else if has_wanted_bytes {
                self.legacy.add(&self.family, line);
            }
        }
    }

    fn add_valid_utf8(&mut self, text: &[u8]) {
        if !self.is_double_encoded {
            self.is_double_encoded = repair::is_needed(text);
        }
        self.utf8.add(non_ascii_lines(text));
    }
}

fn last_bytes(bytes: &[u8]) -> &[u8] {
    &bytes[bytes.len().saturating_sub(TAIL_LENGTH)..]
}

/// The part of `block` from its first escape sequence that selects a two-byte set of ISO 2022, such
/// as `ESC $ B`, to the end of that line.
fn find_iso_2022_line(block: &[u8]) -> Option<Vec<u8>> {
    let selects_a_set =
        |&at: &usize| matches!(block.get(at + 2), Some(b'@' | b'A' | b'B' | b'(' | b')'));
    let start = memmem::find_iter(block, &[ESCAPE, b'$']).find(selects_a_set)?;
    let line = block[start..]
        .iter()
        .take_while(|byte| !matches!(byte, b'\r' | b'\n'))
        .take(LONGEST_ISO_2022_LINE);
    Some(line.copied().collect())
}

/// The lines that hold a byte outside ASCII, without their ends.
fn non_ascii_lines(mut rest: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let found = encoding_rs::Encoding::ascii_valid_up_to(rest);
        if found == rest.len() {
            return None;
        }
        let start = memchr::memrchr2(b'\n', b'\r', &rest[..found]).map_or(0, |at| at + 1);
        let end = memchr::memchr2(b'\n', b'\r', &rest[found..]).map_or(rest.len(), |at| found + at);
        let line = &rest[start..end];
        rest = &rest[end..];
        Some(line)
    })
}
