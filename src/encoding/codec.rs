//! The families of encodings, and the one place that chooses each family's code.

use super::code::Encoded;
use super::east_asian::{EastAsian, Shift, encode_stateless};
use super::kernel::{Converted, Kernel};
use super::single_byte::SingleByte;
use super::step::Step;
use super::utf8;
use super::wide::Wide;

/// The tables and rules of one encoding.
pub(super) enum Codec {
    Utf8,
    Wide(Wide),
    SingleByte(Box<SingleByte>),
    EastAsian(Box<EastAsian>),
    /// This holds EUC-JP, which has the same two-byte characters under other bytes.
    Iso2022Jp(Box<EastAsian>),
}

impl Codec {
    /// Decodes the start of `bytes`, which must not be empty. An escape sequence changes `shift`.
    #[inline]
    pub(super) fn step(&self, shift: &mut Shift, bytes: &[u8]) -> Step {
        match self {
            Self::Utf8 => utf8::step(bytes),
            Self::Wide(codec) => codec.step(bytes),
            Self::SingleByte(codec) => codec.step(bytes),
            Self::EastAsian(codec) => codec.step(bytes),
            Self::Iso2022Jp(euc_jp) => shift.step(euc_jp, bytes),
        }
    }

    /// Returns the bytes of `character`, or `None` if the encoding lacks it.
    #[inline]
    pub(super) fn encode(&self, character: char) -> Option<Encoded> {
        match self {
            Self::Utf8 => Some(Encoded::new(character.encode_utf8(&mut [0; 4]).as_bytes())),
            Self::Wide(codec) => codec.encode(character),
            Self::SingleByte(codec) => codec.encode(character),
            Self::EastAsian(codec) => codec.encode(character),
            Self::Iso2022Jp(euc_jp) => encode_stateless(euc_jp, character),
        }
    }

    /// Decodes as much of `bytes` as the codec's vector kernel can, if it has one. The output is
    /// what [`Self::step`] would give.
    #[inline]
    pub(super) fn decode_blocks(&self, kernel: Kernel, bytes: &[u8], room: &mut [u8]) -> Converted {
        match self {
            Self::Wide(codec) => codec.decode_blocks(kernel, bytes, room),
            Self::SingleByte(codec) => codec.decode_blocks(kernel, bytes, room),
            Self::EastAsian(codec) => codec.decode_blocks(kernel, bytes, room),
            Self::Utf8 | Self::Iso2022Jp(_) => Converted::NOTHING,
        }
    }

    /// Encodes as much of valid `text` as the codec's vector kernel can, if it has one. The output
    /// is what [`Self::encode`] would give.
    #[inline]
    pub(super) fn encode_blocks(&self, kernel: Kernel, text: &[u8], room: &mut [u8]) -> Converted {
        match self {
            Self::Wide(codec) => codec.encode_blocks(kernel, text, room),
            Self::SingleByte(codec) => codec.encode_blocks(kernel, text, room),
            Self::EastAsian(codec) => codec.encode_blocks(kernel, text, room),
            Self::Utf8 | Self::Iso2022Jp(_) => Converted::NOTHING,
        }
    }
}
