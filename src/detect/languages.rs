//! How rare each letter is in each language, in bits, as `languages.txt` lists it.
//!
//! `cargo bench --profile dev --bench detect -- count` writes that file. A line is a language's
//! name and then its entries, with blanks between. An entry is a small letter and its cost at each
//! of the six places in a word (see [`letters::place`]). A cost is written as a letter too: `a` is
//! 0 bits, `b` is 1, and so on. So `bfmgjhl` says that `b` costs 5 bits at the start of a word, 12
//! as a word by itself, 6 after a vowel, and so on. An East Asian character has only one cost.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use super::letters::{self, PLACES};
use crate::encoding::{Encoding, code_of};

/// Room for every language, in a whole number of vectors. A spare slot acts as a language that
/// uses no letter at all, so it is never the cheapest alone.
const LANGUAGE_SLOTS: usize = 48;

/// A cost in bits for each language, in the order of the table's lines.
pub(super) type Costs = [f32; LANGUAGE_SLOTS];

/// The cost of a letter that the language does not use. The rarest that it does use costs 18.
const FOREIGN_COST: f32 = 23.0;

/// The cost of an East Asian character in a language that is written in an alphabet.
const EAST_ASIAN_IN_ALPHABET_COST: f32 = FOREIGN_COST + 4.0;

/// The table lists only an East Asian language's commonest characters. Any other has one of these
/// costs, by its place in the language's national standard: the everyday part, the half-width
/// katakana, or the rest.
const EVERYDAY_CHARACTER_COST: f32 = 14.0;
const HALF_WIDTH_KATAKANA_COST: f32 = 6.5;
const RARE_CHARACTER_COST: f32 = 19.0;

/// The codes of the half-width katakana in EUC-JP.
const HALF_WIDTH_KATAKANA: RangeInclusive<u32> = 0x8EA1..=0x8EDF;

/// Each East Asian language, the encoding of its national standard, and the codes of that
/// standard's signs and everyday characters.
const STANDARDS: [(&str, &str, [RangeInclusive<u32>; 2]); 4] = [
    ("ja", "EUC-JP", [0xA1A1..=0xA5F6, 0xB0A1..=0xCFD3]),
    ("ko", "EUC-KR", [0xA1A1..=0xA1FE, 0xB0A1..=0xC8FE]),
    ("zh_CN", "GB2312", [0xA1A1..=0xA3FE, 0xB0A1..=0xD7F9]),
    ("zh_TW", "BIG5", [0xA140..=0xA1FE, 0xA440..=0xC67E]),
];

pub(super) static LANGUAGES: LazyLock<Languages> =
    LazyLock::new(|| Languages::parse(include_str!("languages.txt")));

/// What is known of one letter of an alphabet.
pub(super) struct Letter {
    /// Its costs at each place in a word.
    pub(super) costs: [Costs; PLACES],
    pub(super) is_vowel: bool,
}

impl Letter {
    /// A letter that no language uses.
    fn foreign(is_vowel: bool) -> Self {
        Self {
            costs: [[FOREIGN_COST; LANGUAGE_SLOTS]; PLACES],
            is_vowel,
        }
    }
}

/// The national character set of an East Asian language, which puts the everyday characters first.
struct NationalStandard {
    language: usize,
    encoding: Encoding,
    everyday_codes: [RangeInclusive<u32>; 2],
}

impl NationalStandard {
    /// The cost in this standard's language of a `character` that the table does not list.
    fn cost(&self, character: char) -> f32 {
        let Some(encoded) = self.encoding.encode_character(character) else {
            return FOREIGN_COST;
        };
        let code = code_of(&encoded);
        if self
            .everyday_codes
            .iter()
            .any(|codes| codes.contains(&code))
        {
            EVERYDAY_CHARACTER_COST
        } else if HALF_WIDTH_KATAKANA.contains(&code) {
            HALF_WIDTH_KATAKANA_COST
        } else {
            RARE_CHARACTER_COST
        }
    }
}

/// The table of languages, arranged for looking up by character.
pub(super) struct Languages {
    names: Vec<&'static str>,
    /// Indexed by the code point of the small letter.
    letters: Vec<Option<Box<Letter>>>,
    /// Stands for every letter that the table does not list.
    pub(super) foreign_letter: Letter,
    /// For each listed East Asian character, the languages that list it, and its cost in each.
    east_asian: HashMap<char, Vec<(usize, f32)>>,
    standards: Vec<NationalStandard>,
}

impl Languages {
    fn parse(table: &'static str) -> Self {
        let mut languages = Self {
            names: Vec::new(),
            letters: Vec::new(),
            foreign_letter: Letter::foreign(false),
            east_asian: HashMap::new(),
            standards: Vec::new(),
        };
        for line in table.lines() {
            let (name, entries) = line.split_once(' ').expect("a language has entries");
            let language = languages.names.len();
            debug_assert!(language < LANGUAGE_SLOTS, "no slot is left for {name}");
            languages.names.push(name);
            for entry in entries.split(' ') {
                languages.add_entry(language, entry);
            }
        }
        for (name, encoding, everyday_codes) in STANDARDS {
            languages.standards.push(NationalStandard {
                language: languages.index(name),
                encoding: Encoding::named(encoding).expect("the national standards are built in"),
                everyday_codes,
            });
        }
        languages
    }

    fn add_entry(&mut self, language: usize, entry: &str) {
        let mut characters = entry.chars();
        // A language that had no catalogues to count has one empty entry.
        let Some(character) = characters.next() else {
            return;
        };
        let codes = characters.as_str().bytes();
        let costs = codes.map(|code| f32::from(code - b'a'));
        if letters::is_east_asian(character) {
            let listings = self.east_asian.entry(character).or_default();
            listings.extend(costs.map(|cost| (language, cost)));
            return;
        }
        debug_assert_eq!(costs.len(), PLACES, "in the entry {entry}");
        let index = character as usize;
        if self.letters.len() <= index {
            self.letters.resize_with(index + 1, || None);
        }
        let letter = self.letters[index]
            .get_or_insert_with(|| Box::new(Letter::foreign(letters::is_vowel(character))));
        for (costs_at_place, cost) in letter.costs.iter_mut().zip(costs) {
            costs_at_place[language] = cost;
        }
    }

    /// The index in [`Costs`] of the language with this `name`, which the table must have.
    pub(super) fn index(&self, name: &str) -> usize {
        let index = self.names.iter().position(|listed| *listed == name);
        index.expect("languages.txt has every language that the code names")
    }

    /// What is known of `letter`, in either case. Nothing is if no listed language uses it.
    pub(super) fn letter(&self, letter: char) -> Option<&Letter> {
        self.letters
            .get(letters::small(letter) as usize)?
            .as_deref()
    }

    /// The cost of an East Asian `character` in each language.
    pub(super) fn east_asian_costs(&self, character: char) -> Costs {
        let mut costs = [EAST_ASIAN_IN_ALPHABET_COST; LANGUAGE_SLOTS];
        for standard in &self.standards {
            costs[standard.language] = standard.cost(character);
        }
        if let Some(listings) = self.east_asian.get(&character) {
            for &(language, cost) in listings {
                costs[language] = cost;
            }
        }
        costs
    }
}
