//! An output buffer whose spare room a kernel may scribble on.

const CACHE_LINE: usize = 64;

/// Bytes, followed by room that is always initialised. That lets a kernel store whole vectors
/// past the end of its output in safe code, and reuse costs no clearing.
#[derive(Default)]
pub(crate) struct Buffer {
    storage: Vec<u8>,
    /// Where the contents lie in `storage`. They start on a cache line, so that whole vectors fit lines.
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

    /// At least `wanted` bytes after the contents. [`Self::advance`] keeps what is written there.
    #[inline]
    pub(crate) fn room(&mut self, wanted: usize) -> &mut [u8] {
        if self.storage.len() - self.end < wanted {
            self.grow(wanted);
        }
        &mut self.storage[self.end..]
    }

    #[cold]
    fn grow(&mut self, wanted: usize) {
        // Unlike `resize`, this leaves pages untouched until they are used.
        let mut larger = vec![0; CACHE_LINE + (self.len() + wanted).max(2 * self.storage.len())];
        let start = larger.as_ptr().addr().wrapping_neg() % CACHE_LINE;
        larger[start..start + self.len()].copy_from_slice(self);
        *self = Self {
            storage: larger,
            start,
            end: start + self.len(),
        };
    }

    #[inline]
    pub(crate) fn advance(&mut self, written: usize) {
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
        self.end += character.encode_utf8(self.room(4)).len();
    }

    #[inline]
    pub(crate) fn push_encoded(&mut self, encoded: super::Encoded) {
        self.room(4)[..4].copy_from_slice(&encoded.bytes);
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
