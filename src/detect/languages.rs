//! How rare each letter is in each language, in bits.
//!
//! `cargo bench --profile dev --bench detect -- count` writes `languages.txt`. A line is a language, then its
//! letters, each with a cost for every place in a word; `a` is 0 bits, `b` is 1, and so on.
//! East Asian characters have one cost.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::letters::{self, PLACES};
use crate::encoding::{Encoding, code_of};

/// Room for every language, in a whole number of vectors.
const WIDTH: usize = 48;

/// A cost in bits for each language.
pub(super) type Costs = [f32; WIDTH];

/// A letter that the language does not use.
const FOREIGN: f32 = 23.0;

/// A character that is not listed, from the everyday part of the language's national standard.
const EVERYDAY: f32 = 14.0;

/// One from the rest of that standard.
const RARE: f32 = 19.0;

const HALF_WIDTH_KANA: f32 = 6.5;

/// Each East Asian language, its standard, and the codes of that standard's signs and everyday characters.
const STANDARDS: [(&str, &str, [std::ops::RangeInclusive<u32>; 2]); 4] = [
    ("ja", "EUC-JP", [0xA1A1..=0xA5F6, 0xB0A1..=0xCFD3]),
    ("ko", "EUC-KR", [0xA1A1..=0xA1FE, 0xB0A1..=0xC8FE]),
    ("zh_CN", "GB2312", [0xA1A1..=0xA3FE, 0xB0A1..=0xD7F9]),
    ("zh_TW", "BIG5", [0xA140..=0xA1FE, 0xA440..=0xC67E]),
];

pub(super) struct Letter {
    pub(super) costs: [Costs; PLACES],
    pub(super) is_vowel: bool,
}

pub(super) struct Languages {
    names: Vec<&'static str>,
    /// By the code point of the small letter.
    letters: Vec<Option<Box<Letter>>>,
    pub(super) foreign_letter: Letter,
    east_asian: HashMap<char, Vec<(usize, f32)>>,
    standards: Vec<(usize, Encoding, [std::ops::RangeInclusive<u32>; 2])>,
}

pub(super) static LANGUAGES: LazyLock<Languages> =
    LazyLock::new(|| Languages::parse(include_str!("languages.txt")));

impl Letter {
    fn foreign(is_vowel: bool) -> Self {
        Self {
            costs: [[FOREIGN; WIDTH]; PLACES],
            is_vowel,
        }
    }
}

impl Languages {
    fn parse(table: &'static str) -> Self {
        let (mut names, mut letters, mut east_asian) =
            (Vec::new(), Vec::new(), HashMap::<_, Vec<_>>::new());
        for (language, (name, entries)) in table
            .lines()
            .filter_map(|line| line.split_once(' '))
            .take(WIDTH)
            .enumerate()
        {
            names.push(name);
            for mut entry in entries.split(' ').map(str::chars) {
                let Some(character) = entry.next() else {
                    continue;
                };
                let costs = entry
                    .as_str()
                    .bytes()
                    .map(|code| f32::from(code.saturating_sub(b'a')));
                if letters::is_east_asian(character) {
                    east_asian
                        .entry(character)
                        .or_default()
                        .extend(costs.map(|cost| (language, cost)));
                    continue;
                }
                letters.resize_with(letters.len().max(character as usize + 1), || None);
                let letter = letters[character as usize]
                    .get_or_insert_with(|| Box::new(Letter::foreign(letters::is_vowel(character))));
                letter
                    .costs
                    .iter_mut()
                    .zip(costs)
                    .for_each(|(in_place, cost)| in_place[language] = cost);
            }
        }
        let load = |(language, encoding, codes)| {
            Some((
                names.iter().position(|name| *name == language)?,
                Encoding::named(encoding)?,
                codes,
            ))
        };
        let standards = STANDARDS.into_iter().filter_map(load).collect();
        Self {
            names,
            letters,
            foreign_letter: Letter::foreign(false),
            east_asian,
            standards,
        }
    }

    pub(super) fn index(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|known| *known == name)
    }

    /// Nothing for a letter that no language here uses.
    pub(super) fn letter(&self, letter: char) -> Option<&Letter> {
        self.letters
            .get(letters::small(letter) as usize)?
            .as_deref()
    }

    pub(super) fn east_asian(&self, character: char) -> Costs {
        let mut costs = [FOREIGN + 4.0; WIDTH];
        for (language, standard, everyday) in &self.standards {
            costs[*language] = match standard
                .encode_character(character)
                .map(|code| code_of(&code))
            {
                Some(code) if everyday.iter().any(|codes| codes.contains(&code)) => EVERYDAY,
                Some(0x8EA1..=0x8EDF) => HALF_WIDTH_KANA,
                Some(_) => RARE,
                None => FOREIGN,
            };
        }
        self.east_asian
            .get(&character)
            .into_iter()
            .flatten()
            .for_each(|&(language, cost)| costs[language] = cost);
        costs
    }
}
