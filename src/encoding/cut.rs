//! Where undecoded input may be cut into chunks.
//!
//! Chunks are converted apart, on different threads. A cut is *safe* if that gives the same output
//! and the same messages as converting the input whole, whatever bytes come next. The bytes after
//! the cut are *held*, and begin the next chunk.
//!
//! The place after a line end is always safe. If there is no line end, the cut goes before the last
//! *letter*, which is any character that does not join the one before it, or an invalid sequence:
//!
//! ```text
//! a b LF | c d             after the last line end
//! a b | CR                 the CR may be half of a CRLF
//! a b | e U+0301           the letter may take another accent
//! a | b E2 82              the incomplete character may be an accent
//! a | b ESC $ B            an escape sequence is not a letter
//! a | FF b c               an invalid byte keeps the three after it, which its advice depends on
//! ```

use super::cluster;
use super::code::LONGEST_CHARACTER;
use super::codec::Codec;
use super::definition::Encoding;
use super::east_asian::{LOWEST_TRAIL, Shift};
use super::kernel::Kernel;
use super::step::Step;
use super::utf8;

/// How many bytes may be held with one letter. A longer run of accents, escape sequences or invalid
/// bytes is cut all the same, so that it cannot take unbounded memory.
const MOST_HELD: usize = 4096;

/// How many bytes at the end are decoded to find the last letter. The short reach is cheap, and
/// enough for ordinary text. The long one has room for all that may be held.
const REACHES: [usize; 2] = [16, 2 * MOST_HELD];

impl Encoding {
    /// Returns how much of `bytes` can be converted whatever follows, which is 0 if more input is
    /// needed first. They must start between characters, with `shift` in force.
    pub(crate) fn safe_length(&self, shift: Shift, bytes: &[u8]) -> usize {
        self.safe_length_holding(shift, bytes, MOST_HELD)
    }

    /// Does as [`Self::safe_length`], but never cuts a run of accents, however long it is. A normal
    /// form puts a whole run in order, so the caller must let this hold as much as a line.
    pub(crate) fn safe_length_for_normal_forms(&self, shift: Shift, bytes: &[u8]) -> usize {
        self.safe_length_holding(shift, bytes, bytes.len())
    }

    fn safe_length_holding(&self, shift: Shift, bytes: &[u8], most_held: usize) -> usize {
        if let Some(end) = self.line_ends().after_last(bytes) {
            return end;
        }
        for reach in REACHES {
            let start = self.boundary_near_end(bytes, reach);
            if let Some(cut) = self.last_cut_from(start, shift, bytes, most_held) {
                return cut;
            }
        }
        0
    }

    /// Decodes `bytes` from the offset `start` on, and returns the last place to cut among them.
    /// `shift` is in force at offset 0.
    fn last_cut_from(
        &self,
        start: usize,
        shift: Shift,
        bytes: &[u8],
        most_held: usize,
    ) -> Option<usize> {
        let (before, tail) = bytes.split_at(start);
        let decoder = self.decoder(Kernel::PLAIN, self.shift_after(shift, before));

        // `earliest_cut` and `held_from` are offsets in `tail`. A letter before `earliest_cut` is
        // too near an invalid byte to be cut at, and `before` may end in such a byte.
        let mut earliest_cut = if start > 0 { LONGEST_CHARACTER } else { 0 };
        let mut held_from = 0;
        let mut cut = None;
        for (range, step) in decoder.steps(tail) {
            let is_safe = begins_letter(step) && range.start >= earliest_cut;
            let holds_too_much = range.start > held_from + most_held;
            if is_safe || holds_too_much {
                held_from = range.start;
                cut = Some(start + held_from);
            }
            if matches!(step, Step::Invalid(_)) {
                earliest_cut = range.start + LONGEST_CHARACTER;
            }
        }
        cut
    }

    /// Returns an offset from which decoding finds the true characters, and which leaves at least
    /// `reach` bytes after it if there are so many. It is as late as can be told without decoding.
    fn boundary_near_end(&self, bytes: &[u8], reach: usize) -> usize {
        let near = bytes.len().saturating_sub(reach);
        match self.codec() {
            Codec::Utf8 => utf8_boundary_at_or_before(bytes, near),
            // Half a surrogate pair reads as one invalid unit, and the steps after it are true.
            Codec::Wide(codec) => near - near % codec.unit_size(),
            Codec::SingleByte(_) if self.byte_characters().is_some() => near,
            // A trail byte can look like a lead or a letter, so only a byte that is too low to be
            // a trail shows a boundary. Failing that, the one known boundary is the start.
            Codec::EastAsian(_) => bytes[..near]
                .iter()
                .rposition(|&byte| byte < LOWEST_TRAIL)
                .unwrap_or(0),
            // Where bytes combine, or pair up after a shift, they are read from the start.
            Codec::SingleByte(_) | Codec::Iso2022Jp(_) => 0,
        }
    }
}

fn begins_letter(step: Step) -> bool {
    match step {
        Step::Character(character, _) => !cluster::joins_previous(character),
        Step::Invalid(_) => true,
        Step::Escape(_) | Step::Incomplete => false,
    }
}

/// Returns the last offset, up to `at`, that is not inside a character. `bytes` may be invalid.
fn utf8_boundary_at_or_before(bytes: &[u8], at: usize) -> usize {
    let earliest_lead = at.saturating_sub(LONGEST_CHARACTER - 1);
    for start in (earliest_lead..=at).rev() {
        if start == 0 || !utf8::is_continuation(bytes[start]) {
            return start;
        }
    }
    // Three continuation bytes in a row end whatever began before them.
    at
}
