//! UTF-8 to bytes.

use super::kernel::{self, Converted};
use super::{Buffer, CONTROL_Z, Codec, Encoded, Encoding, Kernel, Shift, utf8, wide::Form};

/// Writes text in an encoding. A stateful encoding's output must then go through a
/// [`super::ShiftWriter`].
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

    /// Ctrl-Z, if the encoding has that.
    pub(crate) fn end_of_file_mark(&self) -> Vec<u8> {
        self.encode_character(CONTROL_Z.into())
            .map(|code| code.to_vec())
            .unwrap_or_default()
    }

    /// The plain twin of every encoding kernel.
    #[inline]
    pub(crate) fn encode_character(&self, character: char) -> Option<Encoded> {
        match &*self.codec {
            Codec::Utf8 => Some(Encoded::new(character.encode_utf8(&mut [0; 4]).as_bytes())),
            Codec::Wide(codec) => codec.encode(character),
            Codec::SingleByte(codec) => codec.encode(character),
            Codec::EastAsian(codec) => codec.encode(character),
            Codec::Iso2022Jp(euc_jp) => Shift::encode(euc_jp, character),
        }
    }
}

impl Encoder<'_> {
    /// Appends valid `text` up to the first character that the encoding lacks, and returns how
    /// many bytes of it that was.
    pub(crate) fn encode(self, text: &[u8], output: &mut Buffer) -> usize {
        let Self { encoding, kernel } = self;
        if encoding.is_utf8() {
            output.push(text);
            return text.len();
        }
        let fast = |text: &[u8], room: &mut [u8]| match &*encoding.codec {
            Codec::Wide(codec) if codec.form == Form::Utf32 => {
                kernel.utf8_to_utf32(codec.big_endian, text, room)
            }
            Codec::Wide(codec) => kernel.utf8_to_utf16(codec.big_endian, text, room),
            Codec::SingleByte(codec) => {
                codec
                    .from_utf8
                    .as_ref()
                    .map_or(Converted::NOTHING, |tables| {
                        kernel.utf8_to_bytes(
                            tables,
                            |character| codec.encode_as_byte(character),
                            text,
                            room,
                        )
                    })
            }
            Codec::EastAsian(codec) => kernel.recode(
                &codec.encoding,
                &codec.encoded,
                &|key| codec.encoded_entry(key),
                text,
                room,
            ),
            Codec::Utf8 | Codec::Iso2022Jp(_) => Converted::NOTHING,
        };
        kernel::alternate(text, output, 4, fast, |text, output| {
            encoding.copy_ascii(kernel, text, output).or_else(|| {
                let (character, length) = utf8::first(text);
                output.push_encoded(encoding.encode_character(character)?);
                Some(length)
            })
        })
    }
}
