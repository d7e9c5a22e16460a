//! Counts letters, for the detector's table of languages in `src/detect/languages.txt`.
//!
//! An entry of the table is a character followed by its costs. A cost is how many bits of surprise
//! the character is, written as a letter: `a` is 0 bits, `b` is 1, and so on. An East Asian
//! character has one cost. A letter has one for each place in a word, as `letters.rs` numbers them.

use std::collections::BTreeMap;

use crate::letters::{PLACES, is_east_asian, is_letter, is_vowel, place, small};

/// How many of an East Asian language's characters are listed.
const COMMONEST: usize = 400;

/// The share of a letter's count that is spread over all places, so that none is ruled out.
const SPREAD: f64 = 0.03;

/// Letters of a language's alphabet that programs' messages seldom hold. Each is given
/// [`LEAST_SHARE`] of the text on top of its count.
const SELDOM_SEEN: [(&str, &str); 3] = [("et", "šž"), ("fr", "œëï"), ("nl", "éèëï")];
const LEAST_SHARE: f64 = 2e-4;

/// A letter is left out as a stray unless it is seen this often and passes this share of the text.
const LEAST_LISTED_COUNT: f64 = 3.0;
const LEAST_LISTED_SHARE: f64 = 1e-5;

/// Other subjects than software use its commonest characters less, so their shares are scaled down.
const OTHER_SUBJECTS_FACTOR: f64 = 0.6;

const GREATEST_COST: f64 = 18.0;

/// A count for each place in a word.
type PlaceCounts = [f64; PLACES];

/// Returns the letter that stands for the cost of something that has this share of the text.
fn cost_letter(share: f64) -> char {
    let bits = (-share.log2()).round().min(GREATEST_COST);
    char::from(b'a' + bits as u8)
}

/// Returns the entries of one language. It counts as East Asian if over a tenth of its text is.
pub fn entries(language: &str, messages: &[String]) -> Vec<String> {
    // These two signs mark the shortcut key of a menu item, often inside a word.
    let text = messages.join("\n").replace(['_', '&'], "");
    let east_asian: Vec<char> = text
        .chars()
        .filter(|&character| is_east_asian(character))
        .collect();
    if 10 * east_asian.len() > text.chars().count() {
        east_asian_entries(&east_asian)
    } else {
        letter_entries(language, &text)
    }
}

fn east_asian_entries(text: &[char]) -> Vec<String> {
    let mut counts = BTreeMap::<char, usize>::new();
    for &character in text {
        *counts.entry(character).or_default() += 1;
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));

    let mut entries = Vec::new();
    for &(character, count) in counts.iter().take(COMMONEST) {
        let share = OTHER_SUBJECTS_FACTOR * count as f64 / text.len() as f64;
        entries.push(format!("{character}{}", cost_letter(share)));
    }
    entries
}

/// The blocks from Greek up to Latin Extended Additional hold the other alphabets that are counted.
fn is_latin(letter: char) -> bool {
    !('\u{370}'..'\u{1E00}').contains(&letter)
}

/// Returns the words that are in the text's main script, leaving out options, paths and formats.
fn prose_words(text: &str) -> impl Iterator<Item = &str> {
    let all_letters = || text.chars().filter(|&character| is_letter(character));
    let latin_count = all_letters().filter(|&letter| is_latin(letter)).count();
    let is_in_latin = 2 * latin_count > all_letters().count();

    text.split_whitespace()
        .filter(|token| !token.starts_with('-') && !token.contains(['%', '/', '=']))
        .flat_map(|token| token.split(|character| !is_letter(character)))
        .filter(move |word| word.chars().all(|letter| is_latin(letter) == is_in_latin))
}

fn letter_entries(language: &str, text: &str) -> Vec<String> {
    let mut counts = BTreeMap::<char, PlaceCounts>::new();
    let mut totals = [0.0; PLACES];
    for word in prose_words(text) {
        let length = word.chars().count();
        let mut follows_vowel = None;
        for (index, letter) in word.chars().map(small).enumerate() {
            let place = place(follows_vowel, index + 1 == length);
            counts.entry(letter).or_default()[place] += 1.0;
            totals[place] += 1.0;
            follows_vowel = Some(is_vowel(letter));
        }
    }

    if let Some((_, letters)) = SELDOM_SEEN.iter().find(|(name, _)| *name == language) {
        for letter in letters.chars() {
            for (count, total) in counts.entry(letter).or_default().iter_mut().zip(totals) {
                *count += LEAST_SHARE * total;
            }
        }
    }

    counts
        .iter()
        .filter_map(|(&letter, counts)| letter_entry(letter, counts, &totals))
        .collect()
}

/// Returns `None` if the letter is too rare to be listed.
fn letter_entry(letter: char, counts: &PlaceCounts, totals: &PlaceCounts) -> Option<String> {
    let count: f64 = counts.iter().sum();
    let total: f64 = totals.iter().sum();
    if count < LEAST_LISTED_COUNT || count / total <= LEAST_LISTED_SHARE {
        return None;
    }

    let mut entry = String::from(letter);
    for place in 0..PLACES {
        // The lowest bit of a place says whether the word ends there. That is part of what the
        // letter tells, so its share is taken among both places that differ only in that bit.
        let after_the_same = totals[place & !1] + totals[place | 1];
        let smoothed = counts[place] + SPREAD * count * totals[place] / total;
        entry.push(cost_letter(smoothed / after_the_same));
    }
    Some(entry)
}
