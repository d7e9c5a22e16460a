//! A growable output buffer, into whose spare room a vector kernel can store directly.

use super::code::{Encoded, LONGEST_CHARACTER};

const CACHE_LINE: usize = 64;

/// Holds bytes, followed by room that is always initialised. That lets a kernel store whole vectors
/// past the end of its output in safe code, and reuse costs no clearing.
#[derive(Default)]
pub(crate) struct Buffer {
    storage: Vec<u8>,
    /// The contents are `storage[start..end]`. They start on a cache line, so that a vector that
    /// is stored at a multiple of its width does not straddle two lines.
    start: usize,
    end: usize,
}

impl Buffer {
    pub(crate) fn clear(&mut self) {
        self.end = self.start;
    }

    pub(crate) fn truncate(&mut self, length: usize) {
        self.end = self.end.min(self.start + length);
    }

    /// Returns at least `wanted` bytes after the contents. Write to them, and then call
    /// [`Self::advance`] to keep what was written.
    #[inline]
    pub(crate) fn room(&mut self, wanted: usize) -> &mut [u8] {
        if self.storage.len() - self.end < wanted {
            self.grow(wanted);
        }
        &mut self.storage[self.end..]
    }

    #[cold]
    fn grow(&mut self, wanted: usize) {
        let capacity = (self.len() + wanted).max(2 * self.storage.len());
        // Unlike `resize`, this leaves pages untouched until they are used.
        let mut larger = vec![0; CACHE_LINE + capacity];
        // This is the distance from the allocation to the next cache line.
        let start = larger.as_ptr().addr().wrapping_neg() % CACHE_LINE;
        larger[start..start + self.len()].copy_from_slice(self);
        *self = Self {
            storage: larger,
            start,
            end: start + self.len(),
        };
    }

    /// Adds the first `written` bytes of the room to the contents.
    #[inline]
    pub(crate) fn advance(&mut self, written: usize) {
        debug_assert!(written <= self.storage.len() - self.end);
        self.end += written;
    }

    #[inline]
    pub(crate) fn push(&mut self, bytes: &[u8]) {
        self.room(bytes.len())[..bytes.len()].copy_from_slice(bytes);
        self.end += bytes.len();
    }

    #[inline]
    pub(crate) fn push_byte(&mut self, byte: u8) {
        self.room(1)[0] = byte;
        self.end += 1;
    }

    #[inline]
    pub(crate) fn push_character(&mut self, character: char) {
        self.end += character.encode_utf8(self.room(LONGEST_CHARACTER)).len();
    }

    #[inline]
    pub(crate) fn push_encoded(&mut self, encoded: Encoded) {
        self.room(LONGEST_CHARACTER)[..LONGEST_CHARACTER].copy_from_slice(&encoded.padded());
        self.end += encoded.len();
    }
}

impl std::ops::Deref for Buffer {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.storage[self.start..self.end]
    }
}

impl std::ops::DerefMut for Buffer {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.storage[self.start..self.end]
    }
}
