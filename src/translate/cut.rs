//! Where text may be cut into chunks, so that the output does not depend on the cuts.
//!
//! | If the plan has | A chunk ends | Because |
//! |---|---|---|
//! | Records to read | After a whole record | Nothing but its offset marks a record's start |
//! | M code, or records to write | After a line end | They take whole lines |
//! | A repair or a fallback | After a line end | They judge by the whole line |
//! | A normal form | Before a letter | It orders a run of accents, however long |
//! | None of these | Where `Encoding::safe_length` says | A character or a CRLF must stay whole |
//!
//! The middle three may have to hold any number of bytes. Once that passes the limit for a line,
//! the bytes become a chunk all the same, which is then refused as too long.

use super::converter::Converter;
use crate::encoding::Shift;
use crate::stream::{LineLimit, UncutBytes};

impl Converter<'_> {
    /// Returns how many of the `uncut` bytes make the next chunk, which is 0 if more input is
    /// needed first. `shift` is in force at their start.
    pub(super) fn chunk_length(&self, shift: Shift, uncut: &UncutBytes) -> usize {
        let all = uncut.bytes.len();
        if uncut.is_last {
            all
        } else if let Some(size) = self.plan.from_records {
            all - all % size
        } else if self.plan.needs_whole_lines() {
            uncut.whole_lines(self.line_ends).unwrap_or(all)
        } else if self.plan.normalization.is_some() {
            match self.from.safe_length_for_normal_forms(shift, uncut.bytes) {
                0 if uncut.is_too_long() => all,
                length => length,
            }
        } else {
            self.from.safe_length(shift, uncut.bytes)
        }
    }

    /// Whether a `chunk` is part of one line that is too long to be held whole.
    pub(super) fn is_overlong(&self, chunk: &[u8], limit: LineLimit) -> bool {
        let may_hold_lines = self.plan.needs_whole_lines() || self.plan.normalization.is_some();
        may_hold_lines
            && self.plan.from_records.is_none()
            && limit.is_exceeded_by(chunk.len())
            && self.line_ends.after_first(chunk).is_none()
    }
}
