//! Table A.2 of the draft M standard, the collation of ISO-8859-USA, restated as rules.
//!
//! It uses neither the profile's file nor any of mcharset's code, so both can be checked against
//! it. The benchmark in `benches/peers` includes this file to check the order that it times.

use std::cmp::Ordering;
use std::sync::LazyLock;

/// A weight for each level. For a letter they are its base letter, its case and its accent.
pub type Weights = [u32; LEVELS];

const LEVELS: usize = 3;

/// The base letters in order, and the weight of the first.
const ALPHABET: &str = "abcdðefghijklmnopqrstuvwxyzþ";
const WEIGHT_OF_A: u32 = 65;

/// The weights at the third level of the second half of `æ` or `ß`, and of a plain letter.
const SECOND_HALF: u32 = 0;
const NO_ACCENT: u32 = 1;

/// Each accent's weight, the letters that have it, and the base of each of those letters.
const ACCENTS: &[(u32, &str, &str)] = &[
    (2, "áéíóúý", "aeiouy"),
    (3, "àèìòù", "aeiou"),
    (4, "âêîôû", "aeiou"),
    (5, "äëïöüÿ", "aeiouy"),
    (6, "ãñõ", "ano"),
    (10, "å", "a"),
    (13, "ç", "c"),
    (16, "ø", "o"),
];

/// Returns the row of a Latin-1 character: one set of weights, or two for `æ`, `Æ` and `ß`.
pub fn weights(character: char) -> Vec<Weights> {
    let code = u32::from(character);
    let lower_case = character.to_lowercase().next().unwrap();
    let case = u32::from(lower_case != character);
    let letter = |base: char, accent: u32| {
        let position = ALPHABET.chars().position(|other| other == base).unwrap();
        [WEIGHT_OF_A + position as u32, case, accent]
    };

    for &(accent, letters, bases) in ACCENTS {
        for (accented, base) in letters.chars().zip(bases.chars()) {
            if accented == lower_case {
                return vec![letter(base, accent)];
            }
        }
    }
    match lower_case {
        'æ' => vec![letter('a', NO_ACCENT), letter('e', SECOND_HALF)],
        'ß' => vec![letter('s', NO_ACCENT), letter('s', SECOND_HALF)],
        _ if ALPHABET.contains(lower_case) => vec![letter(lower_case, NO_ACCENT)],
        // The signs above code 64 follow the letters, which end at weight 92, in order of code.
        '['..='`' => vec![[code + 2, code, code]],
        '{'..='¿' => vec![[code - 24, code, code]],
        '×' => vec![[168, code, code]],
        '÷' => vec![[169, code, code]],
        _ => vec![[code, code, code]],
    }
}

/// Compares all the weights of the first level, then of the second, then of the third.
/// Lines that tie go by their bytes, as they do in `mcharset sort`.
fn compare(one: &str, other: &str) -> Ordering {
    for level in 0..LEVELS {
        let order = weights_at(level, one).cmp(weights_at(level, other));
        if order.is_ne() {
            return order;
        }
    }
    one.cmp(other)
}

fn weights_at(level: usize, line: &str) -> impl Iterator<Item = u32> {
    static ROWS: LazyLock<Vec<Vec<Weights>>> =
        LazyLock::new(|| ('\0'..='ÿ').map(weights).collect());

    line.chars()
        .flat_map(|character| ROWS.get(character as usize).expect("the text is Latin-1"))
        .map(move |weights| weights[level])
}

/// Returns the first two neighbouring lines of `text` that are in the wrong order.
pub fn first_disorder(text: &str) -> Option<(&str, &str)> {
    text.lines()
        .zip(text.lines().skip(1))
        .find(|(line, next)| compare(line, next).is_gt())
}
