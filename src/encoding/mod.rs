//! Encodings: bytes to characters and back, with glibc's names and tables.
//!
//! Text between a [`Decoder`] and an [`Encoder`] is valid UTF-8 held as bytes. Each codec has a
//! plain path that takes one character at a time, and the kernels speed up what they can of it.

mod best_fit;
mod bom;
mod buffer;
pub(crate) mod cluster;
mod decoder;
mod document;
mod east_asian;
mod encoder;
pub(crate) mod kernel;
mod lines;
mod magic;
mod names;
mod single_byte;
pub(crate) mod sniff;
mod tables;
#[cfg(test)]
pub(crate) mod testing;
pub(crate) mod text;
pub(crate) mod utf8;
mod wide;

use std::sync::Arc;

pub(crate) use bom::{BOM, Bom};
pub(crate) use buffer::Buffer;
pub(crate) use decoder::Decoder;
pub(crate) use document::{read_document, read_source};
pub(crate) use east_asian::{Shift, ShiftWriter};
pub(crate) use kernel::Kernel;
pub(crate) use lines::{CONTROL_Z, Extent, LineEnds, NEL, RECORD_TRAILERS};
pub(crate) use magic::binary_format;
pub(crate) use names::{catalog, same_name};

use east_asian::EastAsian;
use single_byte::SingleByte;
use wide::Wide;

/// A mapping between bytes and characters. Cloning is cheap.
#[derive(Clone)]
pub(crate) struct Encoding {
    name: Arc<str>,
    codec: Arc<Codec>,
}

enum Codec {
    Utf8,
    Wide(Wide),
    SingleByte(Box<SingleByte>),
    EastAsian(Box<EastAsian>),
    /// Holds EUC-JP, whose two-byte codes it shifts in and out of.
    Iso2022Jp(Box<EastAsian>),
}

/// What some bytes begin with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// A character of this many bytes.
    Character(char, usize),
    /// An escape sequence of this many bytes, which stands for no character.
    Escape(usize),
    /// This many bytes that are not valid.
    Invalid(usize),
    /// The start of a character whose end is missing.
    Incomplete,
}

/// One character's bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Encoded {
    bytes: [u8; 4],
    length: u8,
}

impl Encoded {
    fn new(bytes: &[u8]) -> Self {
        Self {
            bytes: std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(0)),
            length: bytes.len() as u8,
        }
    }

    /// From the bytes read as one big-endian number, which is how the tables write them.
    pub(crate) fn from_code(code: u32) -> Self {
        let leading_zeros = (code | 1).leading_zeros() / 8;
        Self {
            bytes: (code << (8 * leading_zeros)).to_be_bytes(),
            length: 4 - leading_zeros as u8,
        }
    }
}

impl std::ops::Deref for Encoded {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..self.length.into()]
    }
}

/// The bytes read as one big-endian number.
pub(crate) fn code_of(bytes: &[u8]) -> u32 {
    bytes
        .iter()
        .fold(0, |code, &byte| code << 8 | u32::from(byte))
}

impl Encoding {
    fn new(name: &str, codec: Codec) -> Self {
        Self {
            name: name.into(),
            codec: Arc::new(codec),
        }
    }

    pub(crate) fn utf8() -> Self {
        Self::new("UTF-8", Codec::Utf8)
    }

    /// A code page of one's own: each byte's character, if it has one.
    pub(crate) fn from_characters(name: &str, characters: [Option<char>; 256]) -> Self {
        Self::new(
            name,
            Codec::SingleByte(Box::new(SingleByte::new(
                characters,
                Vec::new(),
                Vec::new(),
            ))),
        )
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn is_utf8(&self) -> bool {
        matches!(*self.codec, Codec::Utf8)
    }

    /// Each byte's character, if every character is one byte whatever its neighbours.
    pub(crate) fn byte_characters(&self) -> Option<&[Option<char>; 256]> {
        match &*self.codec {
            Codec::SingleByte(codec) => codec.independent_characters(),
            _ => None,
        }
    }

    /// The size of a unit in UTF-16 and its kin, and otherwise 1.
    pub(crate) fn unit_size(&self) -> usize {
        if let Codec::Wide(wide) = *self.codec {
            wide.unit_size()
        } else {
            1
        }
    }

    pub(crate) fn is_unicode(&self) -> bool {
        matches!(*self.codec, Codec::Utf8 | Codec::Wide(_))
    }

    /// Whether every ASCII character in the text stands as its own byte in the input.
    pub(crate) fn shows_ascii(&self) -> bool {
        let is_itself = |byte: u8| {
            self.encode_character(byte.into())
                .is_none_or(|code| *code == [byte])
        };
        let hides_any = self
            .byte_characters()
            .is_some_and(|characters| characters[0x80..].iter().flatten().any(char::is_ascii));
        !hides_any && !self.is_stateful() && self.has('\n') && (0..0x80).all(is_itself)
    }

    /// Whether each byte of ASCII, where a character begins, is that character.
    pub(crate) fn keeps_ascii(&self) -> bool {
        self.is_utf8()
            || !self.is_stateful()
                && (0..0x80).all(|byte| self.decode_character(&[byte]) == Some(byte.into()))
    }

    /// Copies the ASCII that `bytes` begin with, if there is any and this is a code page that extends it.
    /// That is for what is too short for a kernel, such as a string of an export.
    #[inline]
    fn copy_ascii(&self, kernel: Kernel, bytes: &[u8], output: &mut Buffer) -> Option<usize> {
        const MOST: usize = 64;
        matches!(&*self.codec, Codec::SingleByte(codec) if codec.extends_ascii && !kernel.is_plain()).then_some(())?;
        let length = bytes
            .iter()
            .take(MOST)
            .take_while(|byte| byte.is_ascii())
            .count();
        (length > 0)
            .then(|| output.push(&bytes[..length]))
            .map(|()| length)
    }

    /// Whether ASCII stays ASCII both ways, and nothing else ever becomes it.
    pub(crate) fn keeps_ascii_apart(&self) -> bool {
        match &*self.codec {
            Codec::SingleByte(codec) => {
                codec.extends_ascii && self.shows_ascii() && codec.count_ascii_codes() == 0x80
            }
            _ => self.is_utf8(),
        }
    }

    /// The one character that `bytes` is.
    pub(crate) fn decode_character(&self, bytes: &[u8]) -> Option<char> {
        match self.decoder(Kernel::PLAIN, Shift::default()).step(bytes) {
            Step::Character(character, length) if length == bytes.len() => Some(character),
            _ => None,
        }
    }

    pub(crate) fn has(&self, character: char) -> bool {
        self.encode_character(character).is_some()
    }

    pub(crate) fn has_all(&self, text: &str) -> bool {
        text.chars().all(|character| self.has(character))
    }
}
