//! How unlikely a text is in each language: the bits that it would take to write it down.
//!
//! Text that was read in the wrong encoding has rare letters, capitals inside words, signs between
//! letters and words in two alphabets, and so costs more than the right reading of the same bytes.

use std::collections::HashMap;

use super::languages::{Costs, LANGUAGES};
use super::letters::{is_east_asian, is_letter, place};
use super::signs;

/// For an English word in a text of another language.
const ENGLISH_WORD: f32 = 5.0;

/// For a word from any other language, such as a name.
const BORROWED_WORD: f32 = 12.0;

/// For a letter of an alphabet that no language here uses, beside another of that alphabet.
const UNLISTED_LETTER: f32 = 8.0;

/// For an East Asian character that touches a small Latin letter, as a misread accent would.
const INSIDE_A_WORD: f32 = 3.0;

/// For the first of a run of half-width katakana. They are single bytes, which other text easily passes for.
const HALF_WIDTH_RUN: f32 = 9.0;

/// For a letter outside ASCII that touches a digit, as a misread `£` or `°` would.
const BESIDE_A_DIGIT: f32 = 5.0;

/// For what English puts after an apostrophe, which would be rare as a word.
const CONTRACTION: f32 = 1.0;

pub(super) fn least(costs: &Costs) -> f32 {
    costs.iter().copied().fold(f32::INFINITY, f32::min)
}

pub(super) fn of(text: &str) -> Costs {
    let characters: Vec<char> = text.chars().collect();
    let neighbour = |at: usize| characters.get(at).copied().unwrap_or('\n');
    let (mut by_language, mut shared) = ([0.0; _], signs::imbalance(text));
    let (english, mut east_asian) = (LANGUAGES.index("en").unwrap_or(0), HashMap::new());
    let (mut at, mut was_in_capitals) = (0, false);
    for run in characters.chunk_by(|&one, &next| is_letter(one) && is_letter(next)) {
        let (before, first, after) = (
            neighbour(usize::wrapping_sub(at, 1)),
            run[0],
            neighbour(at + run.len()),
        );
        if before == '’' && matches!(run, ['s' | 'S' | 't'] | ['l', 'l'] | ['r' | 'v', 'e']) {
            let costs = std::array::from_fn(|language| {
                if language == english {
                    CONTRACTION
                } else {
                    f32::INFINITY
                }
            });
            add(&mut by_language, &costs, CONTRACTION + ENGLISH_WORD);
        } else if is_letter(first) {
            let edges = [(before, first), (after, run[run.len() - 1])].into_iter();
            shared += BESIDE_A_DIGIT
                * edges
                    .filter(|(other, letter)| other.is_ascii_digit() && !letter.is_ascii())
                    .count() as f32;
            let costs = spelling(run);
            add(
                &mut by_language,
                &costs,
                (costs[english] + ENGLISH_WORD).min(least(&costs) + BORROWED_WORD),
            );
            shared += capitals(run, &mut was_in_capitals);
        } else if is_east_asian(first) {
            let costs = east_asian
                .entry(first)
                .or_insert_with(|| LANGUAGES.east_asian(first));
            add(&mut by_language, costs, least(costs) + BORROWED_WORD);
            shared += if is_half_width(first) && !is_half_width(before) {
                HALF_WIDTH_RUN
            } else {
                0.0
            };
            shared += INSIDE_A_WORD
                * [before, after]
                    .into_iter()
                    .filter(char::is_ascii_lowercase)
                    .count() as f32;
        } else {
            shared += signs::cost(before, first, after);
        }
        at += run.len();
    }
    by_language.map(|cost| cost + shared)
}

fn is_half_width(character: char) -> bool {
    matches!(character, '\u{FF61}'..='\u{FF9F}')
}

fn add(total: &mut Costs, costs: &Costs, at_most: f32) {
    total
        .iter_mut()
        .zip(costs)
        .for_each(|(total, &cost)| *total += if cost < at_most { cost } else { at_most });
}

fn spelling(word: &[char]) -> Costs {
    let (mut total, mut follows_vowel) = ([0.0; _], None);
    for (index, &character) in word.iter().enumerate() {
        let listed = LANGUAGES.letter(character);
        let letter = listed.unwrap_or(&LANGUAGES.foreign_letter);
        let is_same_alphabet =
            |other: char| character > '\u{52F}' && other as u32 >> 7 == character as u32 >> 7;
        let is_unlisted = listed.is_none() && index > 0 && is_same_alphabet(word[index - 1]);
        let costs = &letter.costs[place(follows_vowel, index + 1 == word.len())];
        add(
            &mut total,
            costs,
            if is_unlisted {
                UNLISTED_LETTER
            } else {
                f32::INFINITY
            },
        );
        follows_vowel = Some(letter.is_vowel);
    }
    total
}

/// What the letters of a word have been so far.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Case {
    Nothing,
    OneCapital,
    Capitals,
    /// Capitals, then a small letter outside ASCII. Old programs leave those small: `MüLLER`.
    Stranded,
    Small,
}

/// The cost of the word's capitals. A text that is all in capitals pays for that only once.
fn capitals(word: &[char], was_in_capitals: &mut bool) -> f32 {
    let (mut case, mut total) = (Case::Nothing, 0.0);
    for letter in word
        .iter()
        .filter(|letter| letter.is_uppercase() || letter.is_lowercase())
    {
        let either = |in_capitals: f32, otherwise: f32| {
            if *was_in_capitals {
                in_capitals
            } else {
                otherwise
            }
        };
        let cost;
        (case, cost) = match (case, letter.is_uppercase()) {
            (Case::Nothing, true) => (Case::OneCapital, either(0.5, 2.5)),
            (Case::Nothing, false) => (Case::Small, either(2.0, 0.0)),
            (Case::OneCapital, true) => (Case::Capitals, either(0.0, 2.5)),
            (Case::OneCapital, false) if !letter.is_ascii() => (Case::Stranded, either(1.0, 0.0)),
            (Case::Capitals, false) if !letter.is_ascii() => (Case::Stranded, 6.0),
            (Case::Capitals, false) => (Case::Small, 8.0),
            (Case::Capitals, true) => (Case::Capitals, 0.0),
            (Case::Stranded, true) if letter.is_ascii() => (Case::Capitals, either(1.0, 5.0)),
            (Case::Small, true) if letter.is_ascii() => (Case::OneCapital, 8.0),
            (Case::Small | Case::Stranded, true) => (Case::OneCapital, 12.0),
            (Case::OneCapital | Case::Stranded | Case::Small, false) => (Case::Small, 0.0),
        };
        total += cost;
    }
    if word.len() > 1 {
        *was_in_capitals = case == Case::Capitals;
    }
    total
}
