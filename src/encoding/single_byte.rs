//! Code pages: a byte to a character. In a few, a letter and its accents together are one.

use super::kernel::{FromUtf8Tables, ToUtf8Tables};
use super::{Encoded, Step, code_of, tables};

/// The most bytes that combine into one character.
const LONGEST_COMBINATION: usize = 3;

pub(super) struct SingleByte {
    characters: [Option<char>; 256],
    /// The codes of several bytes, in ascending order.
    combinations: Vec<(u32, char)>,
    /// Whether a byte is ever the second of a combination.
    combines: [bool; 256],
    /// For each block of 256 code points, its place in `pages`. Page 0 is empty.
    page_numbers: Vec<u16>,
    pages: Vec<[Option<Encoded>; 256]>,
    /// Whether each byte of ASCII is that character, both ways and whatever follows it.
    pub(super) extends_ascii: bool,
    pub(super) to_utf8: Option<ToUtf8Tables>,
    pub(super) from_utf8: Option<FromUtf8Tables>,
}

impl SingleByte {
    pub(super) fn named(name: &str) -> Option<Self> {
        let (decoding, encoding) = tables::mapping(name)?;
        let mut characters = [None; 256];
        let mut combinations = Vec::new();
        for (code, value) in decoding.entries() {
            let character = char::from_u32(value?)?;
            match characters.get_mut(code as usize) {
                Some(slot) => *slot = Some(character),
                None => combinations.push((code, character)),
            }
        }
        let exceptions = encoding
            .entries()
            .filter_map(|(value, code)| Some((char::from_u32(value)?, code)));
        Some(Self::new(characters, combinations, exceptions.collect()))
    }

    /// A character encodes as the lowest code that decodes to it, but for `exceptions`.
    pub(super) fn new(
        characters: [Option<char>; 256],
        combinations: Vec<(u32, char)>,
        exceptions: Vec<(char, Option<u32>)>,
    ) -> Self {
        let singles = (0..256).filter_map(|code| Some((code, characters[code as usize]?)));
        let inverse = singles
            .chain(combinations.iter().copied())
            .rev()
            .map(|(code, character)| (character, Some(code)));
        let (mut page_numbers, mut pages) = (Vec::new(), vec![[None; 256]]);
        for (character, code) in inverse.chain(exceptions) {
            let block = character as usize >> 8;
            page_numbers.resize(page_numbers.len().max(block + 1), 0);
            if page_numbers[block] == 0 {
                page_numbers[block] = pages.len() as u16;
                pages.push([None; 256]);
            }
            pages[usize::from(page_numbers[block])][character as usize & 0xFF] =
                code.map(Encoded::from_code);
        }
        let mut combines = [false; 256];
        for &(code, _) in &combinations {
            combines[usize::from(Encoded::from_code(code)[1])] = true;
        }
        let to_utf8 = combinations
            .is_empty()
            .then(|| ToUtf8Tables::new(&characters));
        let mut codec = Self {
            characters,
            combinations,
            combines,
            page_numbers,
            pages,
            extends_ascii: false,
            to_utf8,
            from_utf8: None,
        };
        let is_itself = |byte: u8| {
            characters[usize::from(byte)] == Some(byte.into())
                && codec.encode_as_byte(byte.into()) == Some(byte)
        };
        codec.extends_ascii = codec.combinations.is_empty() && (0..0x80).all(is_itself);
        codec.from_utf8 = Some(FromUtf8Tables::new(
            characters.iter().flatten().copied(),
            |c| codec.encode_as_byte(c),
        ));
        codec
    }

    pub(super) fn independent_characters(&self) -> Option<&[Option<char>; 256]> {
        self.combinations.is_empty().then_some(&self.characters)
    }

    /// How many characters are written as a byte of ASCII.
    pub(super) fn count_ascii_codes(&self) -> usize {
        self.pages
            .iter()
            .flatten()
            .flatten()
            .filter(|code| code.is_ascii())
            .count()
    }

    #[inline]
    pub(super) fn step(&self, bytes: &[u8]) -> Step {
        if bytes
            .get(1)
            .is_some_and(|&second| self.combines[usize::from(second)])
            && bytes[0] != 0
        {
            for length in (2..=bytes.len().min(LONGEST_COMBINATION)).rev() {
                if let Ok(index) = self
                    .combinations
                    .binary_search_by_key(&code_of(&bytes[..length]), |entry| entry.0)
                {
                    return Step::Character(self.combinations[index].1, length);
                }
            }
        }
        self.characters[usize::from(bytes[0])]
            .map_or(Step::Invalid(1), |character| Step::Character(character, 1))
    }

    #[inline]
    pub(super) fn encode(&self, character: char) -> Option<Encoded> {
        let page = *self.page_numbers.get(character as usize >> 8)?;
        self.pages[usize::from(page)][character as usize & 0xFF]
    }

    #[inline]
    pub(super) fn encode_as_byte(&self, character: char) -> Option<u8> {
        self.encode(character)
            .filter(|encoded| encoded.len() == 1)
            .map(|encoded| encoded[0])
    }
}
