//! Undoes double encoding: UTF-8 that was read as windows-1252 or Latin-1, and encoded again.
//!
//! Correct text can look like that too: `É”` is the bytes of `ɔ`. So each sequence is judged by
//! whether anyone would write it, and one that someone might is repaired only in a line whose other
//! sequences leave no doubt.

use std::ops::Range;

use super::{Buffer, Step, utf8};

/// Triple encoding takes two rounds, and one more costs nothing.
const MOST_ROUNDS: usize = 3;

/// A longer line is judged in parts of about this many bytes, to bound the memory.
const REACH: usize = 64 * 1024;

/// What windows-1252 reads the bytes 80 to 9F as. Its five gaps are control characters, as in Latin-1.
const WINDOWS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";

/// What people write straight after a word's last letter.
const CLOSERS: &str = "’”“‘»«›‹…®™©°²³¹†‡•¿¡";

/// What people write between two letters.
const JOINERS: &str = "’´–—·…\u{A0}\u{AD}";

const LETTERS: &str = "ŠšŽžŒœŸ";

fn byte_of(character: char) -> Option<u8> {
    u8::try_from(character)
        .ok()
        .or_else(|| WINDOWS.chars().position(|other| other == character).map(|at| 0x80 + at as u8))
}

/// The character whose UTF-8 `characters` begin with, misread, and how many of them that is.
fn sequence(characters: &[Letter]) -> Option<(char, usize)> {
    matches!(characters[0].character, 'Â'..='ô').then_some(())?;
    let bytes: Vec<u8> = characters.iter().take(4).map_while(|letter| byte_of(letter.character)).collect();
    match utf8::step(&bytes) {
        Step::Character(character, length) => Some((character, length)),
        _ => None,
    }
}

#[derive(Clone, Copy)]
struct Letter {
    character: char,
    is_repaired: bool,
}

/// Whether the characters at `range` of a line could be meant as they stand.
fn could_be_meant(line: &[Letter], range: Range<usize>) -> bool {
    let at = |index: Option<usize>| line.get(index?).map(|letter| letter.character);
    let (lead, before, after) = (line[range.start].character, at(range.start.checked_sub(1)), at(Some(range.end)));
    let rest = || line[range.start + 1..range.end].iter().map(|letter| letter.character);
    let is_in = |set: &str| rest().next_back().is_some_and(|last| set.contains(last));
    let follows_capital = before.is_some_and(char::is_uppercase);
    let fits_before = match lead {
        // These begin most double-encoded characters, and end only a few Portuguese words in capitals.
        'Â' => false,
        'Ã' => follows_capital && !is_in(LETTERS),
        // These are words nowhere, or only in Scandinavia, and begin the letters of Eastern Europe and Greece.
        'Ä' | 'Å' | 'Î' | 'Ï' | 'Ð' | 'Ñ' => {
            follows_capital || !after.is_some_and(char::is_alphabetic) && lead == 'Å'
        }
        _ => !(lead.is_uppercase() && before.is_some_and(char::is_lowercase)),
    };
    let fits_after = is_in(JOINERS) || is_in(LETTERS) || !after.is_some_and(char::is_alphabetic);
    let is_doubled = range.end < line.len() && sequence(&line[range.end..]).is_some();
    let is_usual = |character: char| [CLOSERS, JOINERS, LETTERS].iter().any(|set| set.contains(character));
    rest().all(is_usual) && fits_before && fits_after && !is_doubled
}

/// One layer of encoding off `line`, if it has one.
fn peeled(line: &[Letter]) -> Option<Vec<Letter>> {
    let (mut found, mut at, mut has_other) = (Vec::new(), 0, false);
    while at < line.len() {
        let Some((character, length)) = sequence(&line[at..]) else {
            has_other |= !line[at].character.is_ascii();
            at += 1;
            continue;
        };
        found.push((at..at + length, character, !could_be_meant(line, at..at + length)));
        at += length;
    }
    found.iter().any(|&(.., is_sure)| is_sure).then_some(())?;
    let (mut peeled, mut done) = (Vec::new(), 0);
    for (range, character, _) in found.into_iter().filter(|&(.., is_sure)| is_sure || !has_other) {
        peeled.extend(line[done..range.start].iter().chain(&[Letter { character, is_repaired: true }]));
        done = range.end;
    }
    peeled.extend(&line[done..]);
    Some(peeled)
}

/// Each line of valid `text` that may hold a sequence, with its letters.
fn suspect_lines(text: &[u8]) -> impl Iterator<Item = (Range<usize>, Vec<Letter>)> {
    let mut done = 0;
    memchr::memchr_iter(0xC3, text).filter_map(move |at| {
        // A sequence is a letter from Â to ô, and then a character that is not a Latin-1 letter.
        (at >= done && matches!(text[at + 1..], [0x82..=0xB4, 0xC2 | 0xC5 | 0xC6 | 0xCB | 0xE2, ..])).then_some(())?;
        let near = utf8::boundary_from(text, done.max(at.saturating_sub(REACH)));
        let start = memchr::memrchr2(b'\n', b'\r', &text[near..at]).map_or(near, |end| near + end + 1);
        let is_end = |(length, &byte): (usize, &u8)| matches!(byte, b'\n' | b'\r') || length > REACH && byte == b' ';
        done = text[at..].iter().enumerate().position(is_end).map_or(text.len(), |length| at + length);
        let line = String::from_utf8_lossy(&text[start..done]);
        Some((start..done, line.chars().map(|character| Letter { character, is_repaired: false }).collect()))
    })
}

pub(super) fn is_needed(text: &[u8]) -> bool {
    suspect_lines(text).any(|(_, line)| peeled(&line).is_some())
}

/// Appends valid `text`, repaired, and returns how many characters were restored.
pub(crate) fn repair(text: &[u8], output: &mut Buffer) -> u64 {
    let (mut done, mut count) = (0, 0);
    for (range, line) in suspect_lines(text) {
        output.push(&text[done..range.start]);
        let rounds = std::iter::successors(Some(line), |line| peeled(line)).take(1 + MOST_ROUNDS);
        for letter in rounds.last().unwrap_or_default() {
            output.push_character(letter.character);
            count += u64::from(letter.is_repaired);
        }
        done = range.end;
    }
    output.push(&text[done..]);
    count
}
