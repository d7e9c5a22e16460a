//! Undoes double encoding: UTF-8 that was read as windows-1252 or Latin-1, and encoded again.
//!
//! Correct text can look like that too: `É”` is the bytes of `ɔ`. So each sequence is judged by
//! whether anyone would write it, and one that someone might is repaired only in a line that has no
//! correct character past ASCII, and another sequence that leaves no doubt.

use std::ops::Range;

use crate::encoding::{Buffer, Step, utf8};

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
    u8::try_from(character).ok().or_else(|| {
        WINDOWS
            .chars()
            .position(|other| other == character)
            .map(|at| 0x80 + at as u8)
    })
}

/// The character whose UTF-8 `characters` begin with, misread, and how many of them that is.
fn sequence(characters: &[Letter]) -> Option<(char, usize)> {
    matches!(characters[0].character, 'Â'..='ô').then_some(())?;
    let bytes: Vec<u8> = characters
        .iter()
        .take(4)
        .map_while(|letter| byte_of(letter.character))
        .collect();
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

/// A run of a line's letters that are the bytes of one character.
struct Sequence<'l> {
    before: &'l [Letter],
    own: &'l [Letter],
    after: &'l [Letter],
    character: char,
}

fn begins_with(letters: &[Letter], is_wanted: impl Fn(char) -> bool) -> bool {
    letters
        .first()
        .is_some_and(|letter| is_wanted(letter.character))
}

impl Sequence<'_> {
    /// Whether no one would write it as it stands. `has_other` says whether its line has correct characters past ASCII.
    fn is_sure(&self, is_doubled: bool, has_other: bool) -> bool {
        let (lead, second, last) = (
            self.own[0].character,
            self.own[1].character,
            self.own[self.own.len() - 1].character,
        );
        let capitals = self
            .before
            .iter()
            .rev()
            .take(2)
            .take_while(|letter| letter.character.is_uppercase())
            .count();
        let ends_word = !begins_with(self.after, char::is_alphabetic);
        match lead {
            _ if is_doubled || self.own.iter().any(|letter| letter.character.is_control()) => true,
            // These begin most garbled characters, and end only a few Portuguese words in capitals.
            'Â' => true,
            'Ã' => {
                !(ends_word
                    && (capitals > 0 && "”’…™—".contains(last)
                        || capitals > 1 && "»®\u{A0}".contains(last)))
            }
            'â' if second == '€' => true,
            _ if has_other
                || !stands_alone(self.character)
                || second == '\u{A0}' && self.own.len() > 2 =>
            {
                false
            }
            _ => {
                let is_usual = |letter: &Letter| {
                    [CLOSERS, JOINERS, LETTERS]
                        .iter()
                        .any(|set| set.contains(letter.character))
                };
                let follows_small = self
                    .before
                    .last()
                    .is_some_and(|letter| letter.character.is_lowercase());
                let fits_after = ends_word || JOINERS.contains(last) || LETTERS.contains(last);
                !self.own[1..].iter().all(is_usual)
                    || lead.is_uppercase() && follows_small
                    || !fits_after
            }
        }
    }
}

/// Whether `character` is found among ASCII with none of its kind beside it, as a Hebrew letter is not.
fn stands_alone(character: char) -> bool {
    matches!(u32::from(character), ..0x250 | 0x2B0..0x460 | 0x1E00..0x2C00 | 0x3000..0xD800 | 0xF900..0x2_0000)
}

/// One layer of encoding off `line`, if it has one.
fn peeled(line: &[Letter]) -> Option<Vec<Letter>> {
    let (mut found, mut at, mut has_other) = (Vec::new(), 0, false);
    while at < line.len() {
        let length = sequence(&line[at..])
            .inspect(|&(character, length)| found.push((at..at + length, character)));
        has_other |= length.is_none() && !line[at].character.is_ascii();
        at += length.map_or(1, |(_, length)| length);
    }
    let is_sure = |index: usize| {
        let (Range { start, end }, character) = found[index].clone();
        let mut neighbours = found[index.saturating_sub(1)..].iter().take(3);
        let is_doubled = neighbours.any(|(other, _)| other.end == start || other.start == end);
        Sequence {
            before: &line[..start],
            own: &line[start..end],
            after: &line[end..],
            character,
        }
        .is_sure(is_doubled, has_other)
    };
    (0..found.len()).any(is_sure).then_some(())?;
    let (mut peeled, mut done) = (Vec::new(), 0);
    for (range, character) in (0..found.len())
        .filter(|&index| !has_other || is_sure(index))
        .map(|index| &found[index])
    {
        peeled.extend(line[done..range.start].iter().chain(&[Letter {
            character: *character,
            is_repaired: true,
        }]));
        done = range.end;
    }
    peeled.extend(&line[done..]);
    Some(peeled)
}

/// How much of `text` to judge together: the rest of its line, or of a long line a part that splits no sequence.
fn length_to_judge(text: &[u8]) -> usize {
    let ends_before = |at: usize| match text[at..] {
        [b'\n' | b'\r', ..] => true,
        [b' ', ..] => at > REACH,
        [0..0x80, ..] => at > 2 * REACH,
        // With no ASCII at all, a letter that begins a sequence, and that is never inside one that was garbled twice.
        [0xC3, 0x83 | 0x90..=0xA1 | 0xA3..=0xB4, ..] => at > 3 * REACH,
        [0xC0..=0xFF, ..] => at > 4 * REACH,
        _ => false,
    };
    (0..text.len())
        .find(|&at| ends_before(at))
        .unwrap_or(text.len())
}

/// Each line of valid `text` that may hold a sequence, with its letters.
fn suspect_lines(text: &[u8]) -> impl Iterator<Item = (Range<usize>, Vec<Letter>)> {
    let mut done = 0;
    memchr::memchr_iter(0xC3, text).filter_map(move |at| {
        // A sequence is a letter from Â to ô, and then a character that is not a Latin-1 letter.
        (at >= done
            && matches!(
                text[at + 1..],
                [0x82..=0xB4, 0xC2 | 0xC5 | 0xC6 | 0xCB | 0xE2, ..]
            ))
        .then_some(())?;
        let near = utf8::boundary_from(text, done.max(at.saturating_sub(REACH)));
        let start =
            memchr::memrchr2(b'\n', b'\r', &text[near..at]).map_or(near, |end| near + end + 1);
        done = at + length_to_judge(&text[at..]);
        let line = String::from_utf8_lossy(&text[start..done]);
        Some((
            start..done,
            line.chars()
                .map(|character| Letter {
                    character,
                    is_repaired: false,
                })
                .collect(),
        ))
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
