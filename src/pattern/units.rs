//! A text decoded into units (code points, or stand-ins for bad bytes), with the way back to bytes.

use std::ops::Range;

use crate::encoding::text;

pub(super) struct IndexedUnits {
    pub(super) units: Vec<u32>,
    /// The byte offset at which each unit begins, and then the length of the text.
    offsets: Vec<usize>,
}

impl IndexedUnits {
    pub(super) fn new(text: &[u8]) -> Self {
        let mut units = Vec::with_capacity(text.len());
        let mut offsets = Vec::with_capacity(text.len() + 1);
        let mut at = 0;
        while at < text.len() {
            let (unit, length) = text::first(&text[at..]);
            units.push(unit);
            offsets.push(at);
            at += length;
        }
        offsets.push(at);
        Self { units, offsets }
    }

    /// Returns how many bytes the first `position` units take.
    pub(super) fn byte_offset(&self, position: usize) -> usize {
        self.offsets[position]
    }

    pub(super) fn byte_range(&self, positions: Range<usize>) -> Range<usize> {
        self.offsets[positions.start]..self.offsets[positions.end]
    }
}
