//! Choosing the sample lines that let a person tell the candidates apart.

use std::cmp::Reverse;

use super::ranking::read;
use crate::encoding::{BOM, Encoding};
use crate::show::printable;

const WIDTH: usize = 60;

/// How many characters are shown before the one that matters.
const LEAD_IN: usize = 24;

/// A line as each of `encodings` reads it. It is the same line, except for an encoding that agrees
/// with the first on that one.
pub(super) fn lines(encodings: &[&Encoding], excerpts: &[Vec<u8>]) -> Vec<String> {
    let readings: Vec<Vec<String>> = excerpts
        .iter()
        .map(|excerpt| {
            encodings
                .iter()
                .map(|encoding| read(encoding, excerpt))
                .collect()
        })
        .collect();
    let variety = |texts: &&Vec<String>| {
        (0..texts.len())
            .filter(|&at| !texts[..at].contains(&texts[at]))
            .count()
    };
    let Some(common) = readings.iter().min_by_key(|texts| Reverse(variety(texts))) else {
        return vec![String::new(); encodings.len()];
    };
    let line = |index: usize| {
        let rival = if index == 0 { 1 } else { 0 };
        let differs =
            |texts: &&Vec<String>| texts.get(rival).is_some_and(|other| *other != texts[index]);
        match std::iter::once(common).chain(&readings).find(differs) {
            Some(texts) => around(
                &texts[index],
                texts[index]
                    .chars()
                    .zip(texts[rival].chars())
                    .position(|(one, other)| one != other),
            ),
            None => around(
                &common[index],
                common[index]
                    .chars()
                    .position(|character| !character.is_ascii()),
            ),
        }
    };
    (0..encodings.len()).map(line).collect()
}

/// The telling part of `bytes`, which only one encoding is thought to read.
pub(super) fn line(encoding: &Encoding, bytes: &[u8]) -> String {
    lines(&[encoding], &[bytes.to_vec()]).concat()
}

/// Blanks and marks that a reader could not tell from a space or from nothing.
fn is_invisible(character: char) -> bool {
    matches!(character, '\u{A0}' | '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2028}'..='\u{202F}' | '\u{2060}'..='\u{2069}' | BOM)
}

/// The part of `text` around the character at `focus`, within its line.
fn around(text: &str, focus: Option<usize>) -> String {
    let (characters, focus): (Vec<char>, _) = (text.chars().collect(), focus.unwrap_or(0));
    let is_line_end = |character: &char| matches!(character, '\n' | '\r');
    let line_start = characters[..focus]
        .iter()
        .rposition(is_line_end)
        .map_or(0, |at| at + 1);
    let line_end = characters[focus..]
        .iter()
        .position(is_line_end)
        .map_or(characters.len(), |at| focus + at);
    let start = focus
        .saturating_sub(LEAD_IN)
        .min(line_end.saturating_sub(WIDTH))
        .max(line_start);
    let end = line_end.min(start + WIDTH);
    let dots = |is_cut: bool| if is_cut { "..." } else { "" };
    let shown = |&character: &char| {
        if is_invisible(character) {
            character.escape_unicode().to_string()
        } else {
            character.into()
        }
    };
    let part: String = characters[start..end].iter().map(shown).collect();
    format!(
        "{}{}{}",
        dots(start > line_start),
        printable(part.trim_matches(' ')),
        dots(end < line_end)
    )
}
