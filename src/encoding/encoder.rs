//! Encoding: UTF-8 to bytes in any encoding.

use super::buffer::Buffer;
use super::definition::Encoding;
use super::kernel::{self, Kernel};
use super::utf8;

/// The most output that one byte of UTF-8 gives, which is that of ASCII in UTF-32.
const MAX_GROWTH: usize = 4;

/// Writes text in an encoding. It has no state, so chunks can be encoded in any order. A stateful
/// encoding's output must then go through a [`ShiftWriter`](super::ShiftWriter).
#[derive(Clone, Copy)]
pub(crate) struct Encoder<'e> {
    encoding: &'e Encoding,
    kernel: Kernel,
}

impl Encoding {
    pub(crate) fn encoder(&self, kernel: Kernel) -> Encoder<'_> {
        Encoder {
            encoding: self,
            kernel,
        }
    }
}

impl Encoder<'_> {
    /// Appends valid `text` up to the first character that the encoding lacks, and returns how
    /// many bytes of the text it read.
    pub(crate) fn encode(self, text: &[u8], output: &mut Buffer) -> usize {
        if self.encoding.is_utf8() {
            output.push(text);
            return text.len();
        }
        kernel::alternate(
            text,
            output,
            MAX_GROWTH,
            |text, room| self.encoding.codec().encode_blocks(self.kernel, text, room),
            |text, output| self.encode_plainly(text, output),
        )
    }

    /// Encodes one character or a run of ASCII, and returns its length in `text`. Returns `None`
    /// if the encoding lacks the character.
    #[inline]
    fn encode_plainly(self, text: &[u8], output: &mut Buffer) -> Option<usize> {
        if let Some(length) = self.encoding.copy_ascii(self.kernel, text, output) {
            return Some(length);
        }
        let (character, length) = utf8::first(text);
        output.push_encoded(self.encoding.encode_character(character)?);
        Some(length)
    }
}
