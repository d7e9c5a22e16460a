//! How unlikely a text is in each language: the bits that it would take to write it down.
//!
//! Text that was read in the wrong encoding has rare letters, capitals inside words, signs between
//! letters and words in two alphabets, and so costs more than the right reading of the same bytes.

use std::collections::HashMap;

use super::capitals::Capitals;
use super::languages::{Costs, LANGUAGES};
use super::letters::{is_east_asian, is_letter, place};
use super::signs;

/// In any language, a word costs at most this much more than it does in English, as data in every
/// language has English words in it.
const ENGLISH_WORD_COST: f32 = 5.0;

/// In any language, a word costs at most this much more than in the language that suits it best.
/// So one foreign name does not rule a language out, but a text of them pays for each.
const BORROWED_WORD_COST: f32 = 12.0;

/// The cost of a letter that no listed language uses, after another of its alphabet. It lets a
/// language with no table, such as Georgian, still be text.
const UNLISTED_LETTER_COST: f32 = 8.0;

/// Added for each small ASCII letter that an East Asian character touches, as a misread accent
/// would.
const INSIDE_LATIN_WORD_COST: f32 = 3.0;

/// Added for the first of a run of half-width katakana. They are single bytes in Shift JIS, so
/// other text easily passes for them.
const HALF_WIDTH_RUN_COST: f32 = 9.0;

/// Added for a letter outside ASCII that touches a digit, as a misread `£` or `°` would.
const BESIDE_DIGIT_COST: f32 = 5.0;

/// The cost in English of what follows the apostrophe in `it’s` or `we’ll`, which would be rare as
/// a word.
const CONTRACTION_COST: f32 = 1.0;

/// The end of the Cyrillic blocks. Up to here, a letter that no table lists is a rare letter of a
/// listed alphabet, and gets no allowance.
const LAST_OF_LISTED_ALPHABETS: char = '\u{52F}';

/// Two letters are taken for one alphabet if they share a block of this many code points.
const ALPHABET_BLOCK_SIZE: u32 = 128;

/// The cost in the language that suits the text best.
pub(super) fn least(costs: &Costs) -> f32 {
    costs.iter().copied().fold(f32::INFINITY, f32::min)
}

/// The cost of `text` in each language.
pub(super) fn by_language(text: &str) -> Costs {
    let characters: Vec<char> = text.chars().collect();
    let mut total = TextCost::new();
    total.in_every_language += signs::cost_of_unpaired_brackets(text);

    // A token is a whole word, or one character that is not a letter. The text is taken to stand
    // between line ends.
    let mut before = '\n';
    let mut end = 0;
    for token in characters.chunk_by(|&one, &next| is_letter(one) && is_letter(next)) {
        end += token.len();
        let after = characters.get(end).copied().unwrap_or('\n');
        let first = token[0];
        if is_contraction(before, token) {
            total.add_contraction();
        } else if is_letter(first) {
            total.add_word(before, token, after);
        } else if is_east_asian(first) {
            total.add_east_asian(before, first, after);
        } else {
            total.in_every_language += signs::cost(before, first, after);
        }
        before = characters[end - 1];
    }
    total.by_language.map(|cost| cost + total.in_every_language)
}

/// The running cost of a text, as its tokens are added in order.
struct TextCost {
    /// The cost of its letters and East Asian characters.
    by_language: Costs,
    /// The cost of everything else, which does not depend on the language.
    in_every_language: f32,
    capitals: Capitals,
    /// The index of English in [`Costs`].
    english: usize,
    /// The costs of the East Asian characters so far, as working one out takes four encoders.
    east_asian_cache: HashMap<char, Costs>,
}

impl TextCost {
    fn new() -> Self {
        Self {
            by_language: [0.0; _],
            in_every_language: 0.0,
            capitals: Capitals::default(),
            english: LANGUAGES.index("en"),
            east_asian_cache: HashMap::new(),
        }
    }

    fn add_contraction(&mut self) {
        let mut costs: Costs = [f32::INFINITY; _];
        costs[self.english] = CONTRACTION_COST;
        let cap = CONTRACTION_COST + ENGLISH_WORD_COST;
        add_capped(&mut self.by_language, &costs, cap);
    }

    fn add_word(&mut self, before: char, word: &[char], after: char) {
        let touches_digit = |letter: char, neighbour: char| {
            u8::from(!letter.is_ascii() && neighbour.is_ascii_digit())
        };
        let digits = touches_digit(word[0], before) + touches_digit(word[word.len() - 1], after);
        self.in_every_language += BESIDE_DIGIT_COST * f32::from(digits);

        let costs = cost_of_letters(word);
        let as_english = costs[self.english] + ENGLISH_WORD_COST;
        let as_borrowed = least(&costs) + BORROWED_WORD_COST;
        add_capped(&mut self.by_language, &costs, as_english.min(as_borrowed));

        self.in_every_language += self.capitals.cost_of_next(word);
    }

    fn add_east_asian(&mut self, before: char, character: char, after: char) {
        let costs = self
            .east_asian_cache
            .entry(character)
            .or_insert_with(|| LANGUAGES.east_asian_costs(character));
        let as_borrowed = least(costs) + BORROWED_WORD_COST;
        add_capped(&mut self.by_language, costs, as_borrowed);

        if is_half_width(character) && !is_half_width(before) {
            self.in_every_language += HALF_WIDTH_RUN_COST;
        }
        let small_letters =
            u8::from(before.is_ascii_lowercase()) + u8::from(after.is_ascii_lowercase());
        self.in_every_language += INSIDE_LATIN_WORD_COST * f32::from(small_letters);
    }
}

/// Whether `token` is the end of an English contraction. Only the curly apostrophe matters, as
/// ASCII's reads the same in every candidate that extends ASCII.
fn is_contraction(before: char, token: &[char]) -> bool {
    before == '’' && matches!(token, ['s' | 'S' | 't'] | ['l', 'l'] | ['r' | 'v', 'e'])
}

/// Whether `character` is a half-width katakana, or a sign of the same set.
fn is_half_width(character: char) -> bool {
    matches!(character, '\u{FF61}'..='\u{FF9F}')
}

/// Adds `costs` to `totals`, language by language, but no more than `cap` to any.
fn add_capped(totals: &mut Costs, costs: &Costs, cap: f32) {
    for (total, &cost) in totals.iter_mut().zip(costs) {
        *total += if cost < cap { cost } else { cap };
    }
}

/// The cost of the letters of `word` in each language, whatever their case.
fn cost_of_letters(word: &[char]) -> Costs {
    let mut totals = [0.0; _];
    let mut follows_vowel = None;
    for (index, &character) in word.iter().enumerate() {
        let listed = LANGUAGES.letter(character);
        let is_in_unlisted_alphabet =
            listed.is_none() && index > 0 && continues_alphabet(word[index - 1], character);
        let cap = if is_in_unlisted_alphabet {
            UNLISTED_LETTER_COST
        } else {
            f32::INFINITY
        };
        let letter = listed.unwrap_or(&LANGUAGES.foreign_letter);
        let is_last = index + 1 == word.len();
        let costs = &letter.costs[place(follows_vowel, is_last)];
        add_capped(&mut totals, costs, cap);
        follows_vowel = Some(letter.is_vowel);
    }
    totals
}

/// Whether `letter` is of the same alphabet as the one `before` it, and that is not Latin, Greek
/// or Cyrillic.
fn continues_alphabet(before: char, letter: char) -> bool {
    let block = |letter: char| u32::from(letter) / ALPHABET_BLOCK_SIZE;
    letter > LAST_OF_LISTED_ALPHABETS && block(before) == block(letter)
}
