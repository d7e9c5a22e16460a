//! Counts letters, for the detector's table of languages.

use std::collections::BTreeMap;

use crate::letters::{PLACES, is_east_asian, is_letter, is_vowel, place, small};

/// How many of an East Asian language's characters are listed.
const COMMONEST: usize = 400;

/// The share of a letter's count that is spread over all places, so that none is ruled out.
const SPREAD: f64 = 0.03;

/// Letters of a language's alphabet that programs' messages seldom hold, and the share that each is given.
const SELDOM_SEEN: [(&str, &str); 3] = [("et", "šž"), ("fr", "œëï"), ("nl", "éèëï")];
const LEAST_SHARE: f64 = 2e-4;

fn code(share: f64) -> char {
    char::from(b'a' + (-share.log2()).round().min(18.0) as u8)
}

/// The entries of one language.
pub fn entries(language: &str, messages: &[String]) -> Vec<String> {
    let text = messages.join("\n").replace(['_', '&'], "");
    let east_asian: Vec<char> = text
        .chars()
        .filter(|&character| is_east_asian(character))
        .collect();
    if 10 * east_asian.len() > text.chars().count() {
        characters(&east_asian)
    } else {
        letters(language, &text)
    }
}

fn characters(text: &[char]) -> Vec<String> {
    let mut counts = BTreeMap::new();
    text.iter()
        .for_each(|&character| *counts.entry(character).or_insert(0usize) += 1);
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    // Other subjects than software use these characters less.
    let entry = |&(character, count): &(char, usize)| {
        format!(
            "{character}{}",
            code(0.6 * count as f64 / text.len() as f64)
        )
    };
    counts.iter().take(COMMONEST).map(entry).collect()
}

fn letters(language: &str, text: &str) -> Vec<String> {
    let is_latin = |letter: char| !('\u{370}'..'\u{1E00}').contains(&letter);
    let all_letters = || text.chars().filter(|&character| is_letter(character));
    let is_in_latin =
        2 * all_letters().filter(|&letter| is_latin(letter)).count() > all_letters().count();
    let prose = text
        .split_whitespace()
        .filter(|token| !token.starts_with('-') && !token.contains(['%', '/', '=']));
    let words = prose.flat_map(|token| token.split(|character| !is_letter(character)));
    let (mut counts, mut totals) = (BTreeMap::<char, [f64; PLACES]>::new(), [0.0; PLACES]);
    for word in words.filter(|word| word.chars().all(|letter| is_latin(letter) == is_in_latin)) {
        let (length, mut follows_vowel) = (word.chars().count(), None);
        for (index, letter) in word.chars().map(small).enumerate() {
            let place = place(follows_vowel, index + 1 == length);
            counts.entry(letter).or_default()[place] += 1.0;
            totals[place] += 1.0;
            follows_vowel = Some(is_vowel(letter));
        }
    }
    let total: f64 = totals.iter().sum();
    for letter in SELDOM_SEEN
        .iter()
        .filter(|row| row.0 == language)
        .flat_map(|row| row.1.chars())
    {
        counts
            .entry(letter)
            .or_default()
            .iter_mut()
            .zip(totals)
            .for_each(|(count, all)| *count += LEAST_SHARE * all);
    }
    let entry = |(letter, counts): (char, [f64; PLACES])| {
        let count: f64 = counts.iter().sum();
        let cost = |place: usize| {
            // Whether the word ends here is part of what the letter tells.
            let after_the_same = totals[place & !1] + totals[place | 1];
            code((counts[place] + SPREAD * count * totals[place] / total) / after_the_same)
        };
        (count >= 3.0 && count / total > 1e-5).then(|| {
            std::iter::once(letter)
                .chain((0..PLACES).map(cost))
                .collect()
        })
    };
    counts.into_iter().filter_map(entry).collect()
}
