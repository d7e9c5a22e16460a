//! The codec for single-byte encodings, or *code pages*, in which each byte is a character. In a
//! few of them, a letter and its accents also combine into one character.

mod combinations;
mod encoding_table;

use super::code::Encoded;
use super::kernel::{Converted, FromUtf8Tables, Kernel, ToUtf8Tables};
use super::step::Step;
use super::tables;
use combinations::{Combination, Combinations};
use encoding_table::EncodingTable;

/// A code page's tables in both directions.
pub(super) struct SingleByte {
    /// Each byte's character. A byte with none is invalid, unless it is part of a combination.
    characters: [Option<char>; 256],
    combinations: Combinations,
    encoding_table: EncodingTable,
    extends_ascii: bool,
    /// A page with combinations has none, as the kernel decodes each byte by itself.
    to_utf8: Option<ToUtf8Tables>,
    from_utf8: FromUtf8Tables,
}

impl SingleByte {
    /// Loads the code page whose main name is `name`.
    pub(super) fn named(name: &str) -> Option<Self> {
        let mapping = tables::mapping(name)?;

        let mut characters = [None; 256];
        let mut combinations = Vec::new();
        for (code, code_point) in mapping.decoding.entries() {
            let character = code_point.and_then(char::from_u32);
            let character = character.expect("a code page lists only codes that have a character");
            match u8::try_from(code) {
                Ok(byte) => characters[usize::from(byte)] = Some(character),
                Err(_) => combinations.push(Combination { code, character }),
            }
        }

        let mut encoding_table = inverse(&characters, &combinations);
        for (code_point, code) in mapping.encoding.entries() {
            // A range of code points that have no code may span the surrogates.
            if let Some(character) = char::from_u32(code_point) {
                encoding_table.set(character, code);
            }
        }
        Some(Self::new(characters, combinations, encoding_table))
    }

    pub(super) fn from_characters(characters: [Option<char>; 256]) -> Self {
        Self::new(characters, Vec::new(), inverse(&characters, &[]))
    }

    fn new(
        characters: [Option<char>; 256],
        combinations: Vec<Combination>,
        encoding_table: EncodingTable,
    ) -> Self {
        let round_trips = |byte: u8| {
            characters[usize::from(byte)] == Some(byte.into())
                && encoding_table.byte_of(byte.into()) == Some(byte)
        };
        let extends_ascii = combinations.is_empty() && (0..=0x7F).all(round_trips);
        let to_utf8 = if combinations.is_empty() {
            Some(ToUtf8Tables::new(&characters))
        } else {
            None
        };
        let from_utf8 = FromUtf8Tables::new(characters.iter().flatten().copied(), |character| {
            encoding_table.byte_of(character)
        });
        Self {
            characters,
            combinations: Combinations::new(combinations),
            encoding_table,
            extends_ascii,
            to_utf8,
            from_utf8,
        }
    }

    /// Returns whether each byte of ASCII is that character, both ways and whatever follows it.
    #[inline]
    pub(super) fn extends_ascii(&self) -> bool {
        self.extends_ascii
    }

    /// Returns each byte's character, unless some bytes combine.
    pub(super) fn independent_characters(&self) -> Option<&[Option<char>; 256]> {
        if self.combinations.is_empty() {
            Some(&self.characters)
        } else {
            None
        }
    }

    /// Counts the characters that are written with bytes of ASCII alone.
    pub(super) fn count_ascii_codes(&self) -> usize {
        let codes = self.encoding_table.codes();
        codes.filter(|encoded| encoded.is_ascii()).count()
    }

    /// Decodes the start of `bytes`, which must not be empty.
    #[inline]
    pub(super) fn step(&self, bytes: &[u8]) -> Step {
        if let Some((character, length)) = self.combinations.longest_at_start(bytes) {
            return Step::Character(character, length);
        }
        Step::character_or_invalid(self.characters[usize::from(bytes[0])], 1)
    }

    #[inline]
    pub(super) fn encode(&self, character: char) -> Option<Encoded> {
        self.encoding_table.get(character)
    }

    #[inline]
    pub(super) fn decode_blocks(&self, kernel: Kernel, bytes: &[u8], room: &mut [u8]) -> Converted {
        match &self.to_utf8 {
            Some(tables) => kernel.bytes_to_utf8(tables, bytes, room),
            None => Converted::NOTHING,
        }
    }

    #[inline]
    pub(super) fn encode_blocks(&self, kernel: Kernel, text: &[u8], room: &mut [u8]) -> Converted {
        let byte_of = |character| self.encoding_table.byte_of(character);
        kernel.utf8_to_bytes(&self.from_utf8, byte_of, text, room)
    }
}

/// Makes the table that encodes each character as the lowest code that decodes to it.
fn inverse(characters: &[Option<char>; 256], combinations: &[Combination]) -> EncodingTable {
    // The codes are set from the highest down, so the lowest is the one that stays.
    let mut table = EncodingTable::new();
    for combination in combinations.iter().rev() {
        table.set(combination.character, Some(combination.code));
    }
    for byte in (0..=u8::MAX).rev() {
        if let Some(character) = characters[usize::from(byte)] {
            table.set(character, Some(byte.into()));
        }
    }
    table
}
