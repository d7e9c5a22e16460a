//! Chooses the line that is shown beside each candidate, so that a person can tell them apart.

use std::cmp::Reverse;

use super::decode::decode_lossily;
use crate::encoding::{BOM, Encoding};
use crate::show::printable;

/// How many characters of a line are shown.
const WIDTH: usize = 60;

/// How many of those come before the character that matters, where the line goes on far enough.
const LEAD_IN: usize = 24;

/// The part of `bytes` around their first character outside ASCII, as `encoding` reads it.
pub(super) fn line(encoding: &Encoding, bytes: &[u8]) -> String {
    around_first_non_ascii(&decode_lossily(encoding, bytes))
}

/// A line from the `excerpts` for each of `encodings`, as that encoding reads it.
///
/// All show the excerpt on which they disagree most. But each is there to be compared with a rival:
/// the first with the second, and any other with the first. One that agrees with its rival on that
/// excerpt shows another, on which it does not.
pub(super) fn contrasting_lines(encodings: &[&Encoding], excerpts: &[Vec<u8>]) -> Vec<String> {
    // There is a row for each excerpt, and in it a text for each encoding.
    let decode_row = |excerpt: &Vec<u8>| -> Vec<String> {
        let decode = |encoding: &&Encoding| decode_lossily(encoding, excerpt);
        encodings.iter().map(decode).collect()
    };
    let rows: Vec<Vec<String>> = excerpts.iter().map(decode_row).collect();
    // Unlike `max_by_key`, this takes the earliest of several that are equal.
    let Some(most_varied) = rows.iter().min_by_key(|row| Reverse(count_distinct(row))) else {
        return vec![String::new(); encodings.len()];
    };
    let line_for = |own: usize| {
        let rival = if own == 0 { 1 } else { 0 };
        for row in std::iter::once(most_varied).chain(&rows) {
            if let Some(rival_text) = row.get(rival)
                && *rival_text != row[own]
            {
                return around_first_difference(&row[own], rival_text);
            }
        }
        around_first_non_ascii(&most_varied[own])
    };
    (0..encodings.len()).map(line_for).collect()
}

fn count_distinct(texts: &[String]) -> usize {
    (0..texts.len())
        .filter(|&index| !texts[..index].contains(&texts[index]))
        .count()
}

fn around_first_difference(text: &str, rival: &str) -> String {
    let mut pairs = text.chars().zip(rival.chars());
    around(text, pairs.position(|(one, other)| one != other))
}

fn around_first_non_ascii(text: &str) -> String {
    around(text, text.chars().position(|each| !each.is_ascii()))
}

/// The part of a line of `text` around the character at index `focus`, safe to print. With no focus
/// it is the start of the first line.
fn around(text: &str, focus: Option<usize>) -> String {
    let characters: Vec<char> = text.chars().collect();
    let focus = focus.unwrap_or(0);
    let is_line_end = |character: &char| matches!(character, '\n' | '\r');
    let line_start = characters[..focus]
        .iter()
        .rposition(is_line_end)
        .map_or(0, |at| at + 1);
    let line_end = characters[focus..]
        .iter()
        .position(is_line_end)
        .map_or(characters.len(), |at| focus + at);

    // Near the end of the line the part starts sooner, so that it still fills the width.
    let start = focus
        .saturating_sub(LEAD_IN)
        .min(line_end.saturating_sub(WIDTH))
        .max(line_start);
    let end = line_end.min(start + WIDTH);

    let mut part = String::new();
    for &character in &characters[start..end] {
        if is_invisible(character) {
            part.extend(character.escape_unicode());
        } else {
            part.push(character);
        }
    }
    let dots_if = |is_cut: bool| if is_cut { "..." } else { "" };
    format!(
        "{}{}{}",
        dots_if(start > line_start),
        printable(part.trim_matches(' ')),
        dots_if(end < line_end)
    )
}

/// Whether `character` is a blank or a mark that a reader could not tell from a space or from
/// nothing.
fn is_invisible(character: char) -> bool {
    matches!(
        character,
        '\u{A0}'
            | '\u{AD}'
            | '\u{200B}'..='\u{200F}'
            | '\u{2028}'..='\u{202F}'
            | '\u{2060}'..='\u{2069}'
            | BOM
    )
}
