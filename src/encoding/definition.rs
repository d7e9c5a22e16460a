//! The [`Encoding`] type, and what it says of itself and of single characters. Other files add
//! the methods for their own jobs.

use std::sync::Arc;

use super::code::Encoded;
use super::codec::Codec;
use super::east_asian::Shift;
use super::single_byte::SingleByte;
use super::step::Step;

/// A mapping between bytes and characters. Cloning is cheap.
#[derive(Clone)]
pub(crate) struct Encoding {
    name: Arc<str>,
    codec: Arc<Codec>,
}

impl Encoding {
    pub(super) fn new(name: &str, codec: Codec) -> Self {
        Self {
            name: name.into(),
            codec: Arc::new(codec),
        }
    }

    pub(crate) fn utf8() -> Self {
        Self::new("UTF-8", Codec::Utf8)
    }

    /// Makes a single-byte encoding from each byte's character. A byte with none is invalid.
    pub(crate) fn from_characters(name: &str, characters: [Option<char>; 256]) -> Self {
        let codec = SingleByte::from_characters(characters);
        Self::new(name, Codec::SingleByte(Box::new(codec)))
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    #[inline]
    pub(super) fn codec(&self) -> &Codec {
        &self.codec
    }

    pub(crate) fn is_utf8(&self) -> bool {
        matches!(self.codec(), Codec::Utf8)
    }

    /// Returns whether this is UTF-8, UTF-16, UCS-2 or UTF-32.
    pub(crate) fn is_unicode(&self) -> bool {
        matches!(self.codec(), Codec::Utf8 | Codec::Wide(_))
    }

    /// Returns whether the meaning of a byte depends on the escape sequences before it.
    pub(crate) fn is_stateful(&self) -> bool {
        matches!(self.codec(), Codec::Iso2022Jp(_))
    }

    /// Returns the bytes in a code unit: 2 for UTF-16 and UCS-2, 4 for UTF-32, and otherwise 1.
    pub(crate) fn unit_size(&self) -> usize {
        match self.codec() {
            Codec::Wide(wide) => wide.unit_size(),
            _ => 1,
        }
    }

    /// Returns each byte's character, if every character is one byte whatever its neighbours.
    pub(crate) fn byte_characters(&self) -> Option<&[Option<char>; 256]> {
        match self.codec() {
            Codec::SingleByte(codec) => codec.independent_characters(),
            _ => None,
        }
    }

    /// Returns the character of `bytes`, if they are exactly one. They must not be empty.
    pub(crate) fn decode_character(&self, bytes: &[u8]) -> Option<char> {
        match self.codec.step(&mut Shift::default(), bytes) {
            Step::Character(character, length) if length == bytes.len() => Some(character),
            _ => None,
        }
    }

    /// Returns the bytes of `character`, or `None` if the encoding lacks it. A stateful encoding's
    /// bytes must then go through a [`ShiftWriter`](super::ShiftWriter).
    #[inline]
    pub(crate) fn encode_character(&self, character: char) -> Option<Encoded> {
        self.codec.encode(character)
    }

    pub(crate) fn has(&self, character: char) -> bool {
        self.encode_character(character).is_some()
    }

    pub(crate) fn has_all(&self, text: &str) -> bool {
        text.chars().all(|character| self.has(character))
    }
}
