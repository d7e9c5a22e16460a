//! How far an encoding agrees with ASCII, which decides what can be done without decoding.

use super::buffer::Buffer;
use super::codec::Codec;
use super::definition::Encoding;
use super::kernel::Kernel;

/// How many characters ASCII has, which is also the first byte that is not one of them.
const ASCII_COUNT: u8 = 0x80;

/// The most bytes that are copied in one turn. It is the widest vector, so that a long run of
/// ASCII is soon handed back to the vector kernel.
const LONGEST_COPY: usize = 64;

impl Encoding {
    /// Returns whether every ASCII character in the decoded text is its own byte in the input, so
    /// that a search of the raw bytes misses none. The search may find too much: in Shift_JIS the
    /// byte of `^` is also the second byte of some characters.
    pub(crate) fn ascii_is_searchable(&self) -> bool {
        if self.is_stateful() || !self.has('\n') || self.has_ascii_in_high_bytes() {
            return false;
        }
        (0..ASCII_COUNT).all(|byte| {
            let encoded = self.encode_character(byte.into());
            encoded.is_none_or(|encoded| *encoded == [byte])
        })
    }

    fn has_ascii_in_high_bytes(&self) -> bool {
        let Some(characters) = self.byte_characters() else {
            return false;
        };
        let high = &characters[ASCII_COUNT.into()..];
        high.iter().flatten().any(char::is_ascii)
    }

    /// Returns whether each byte of ASCII decodes as that character, where a character begins.
    pub(crate) fn decodes_ascii_as_itself(&self) -> bool {
        if self.is_utf8() {
            return true;
        }
        let decodes_as_itself = |byte: u8| self.decode_character(&[byte]) == Some(byte.into());
        !self.is_stateful() && (0..ASCII_COUNT).all(decodes_as_itself)
    }

    /// Returns whether ASCII stays ASCII both ways, and nothing else ever becomes it.
    pub(crate) fn keeps_ascii_apart(&self) -> bool {
        match self.codec() {
            Codec::SingleByte(codec) => {
                codec.extends_ascii()
                    && self.ascii_is_searchable()
                    && codec.count_ascii_codes() == usize::from(ASCII_COUNT)
            }
            _ => self.is_utf8(),
        }
    }

    /// Copies some of the ASCII that `bytes` begin with, and returns how much. Returns `None` if
    /// there is none, or this is not a single-byte encoding that extends ASCII.
    ///
    /// This speeds up input that is too short for a vector kernel, such as a string of an export.
    #[inline]
    pub(super) fn copy_ascii(
        &self,
        kernel: Kernel,
        bytes: &[u8],
        output: &mut Buffer,
    ) -> Option<usize> {
        let Codec::SingleByte(codec) = self.codec() else {
            return None;
        };
        // The plain kernel is what the others are tested against, so it takes no short cut.
        if !codec.extends_ascii() || kernel.is_plain() {
            return None;
        }
        let length = bytes
            .iter()
            .take(LONGEST_COPY)
            .take_while(|byte| byte.is_ascii())
            .count();
        if length == 0 {
            return None;
        }
        output.push(&bytes[..length]);
        Some(length)
    }
}
