//! Finds the sequences of a line: the runs of characters, such as `Ã©`, whose bytes in windows-1252
//! or Latin-1 are the UTF-8 of one character.

use std::ops::{Range, RangeInclusive};
use std::sync::LazyLock;

use crate::encoding::{Encoding, Step, utf8};

/// What the bytes C2 to F4, which begin UTF-8's longer characters, are misread as.
const MISREAD_LEAD_BYTES: RangeInclusive<char> = 'Â'..='ô';

/// The bytes that windows-1252 reads otherwise than Latin-1 does.
const WINDOWS_BYTES: RangeInclusive<u8> = 0x80..=0x9F;

const LONGEST_UTF8_CHARACTER: usize = 4;

/// The character of each byte in windows-1252.
static WINDOWS_1252: LazyLock<[Option<char>; 256]> = LazyLock::new(|| {
    let encoding = Encoding::named("CP1252").expect("CP1252 is built in");
    *encoding.byte_characters().expect("CP1252 is a code page")
});

/// A character of a line that is under repair.
#[derive(Clone, Copy)]
pub(super) struct LineCharacter {
    pub(super) character: char,
    /// Whether it has taken the place of a sequence. A character that took several rounds to
    /// restore is thus counted only once.
    pub(super) is_restored: bool,
}

pub(super) struct Sequence {
    /// Where it is among the characters of its line. It has at least two.
    pub(super) range: Range<usize>,
    /// The character that it stands for, if it is garbled.
    pub(super) original: char,
}

/// The sequences of one line.
pub(super) struct Sequences {
    /// They are in order, and do not overlap.
    pub(super) all: Vec<Sequence>,
    /// Whether the line has a character outside ASCII that is in no sequence.
    pub(super) has_correct_non_ascii: bool,
}

impl Sequences {
    pub(super) fn in_line(line: &[LineCharacter]) -> Self {
        let mut all = Vec::new();
        let mut has_correct_non_ascii = false;
        let mut at = 0;
        while at < line.len() {
            if let Some(sequence) = sequence_at(line, at) {
                at = sequence.range.end;
                all.push(sequence);
            } else {
                has_correct_non_ascii |= !line[at].character.is_ascii();
                at += 1;
            }
        }
        Self {
            all,
            has_correct_non_ascii,
        }
    }

    /// Whether the sequence at `index` has another straight before or after it.
    pub(super) fn touches_another(&self, index: usize) -> bool {
        let own = &self.all[index].range;
        let previous = self.all[..index].last();
        let next = self.all.get(index + 1);
        previous.is_some_and(|previous| previous.range.end == own.start)
            || next.is_some_and(|next| next.range.start == own.end)
    }
}

fn sequence_at(line: &[LineCharacter], start: usize) -> Option<Sequence> {
    if !MISREAD_LEAD_BYTES.contains(&line[start].character) {
        return None;
    }
    let bytes: Vec<u8> = line[start..]
        .iter()
        .take(LONGEST_UTF8_CHARACTER)
        .map_while(|each| byte_misread_as(each.character))
        .collect();
    let Step::Character(original, length) = utf8::step(&bytes) else {
        return None;
    };
    Some(Sequence {
        range: start..start + length,
        original,
    })
}

/// The byte that Latin-1 or windows-1252 reads as `character`.
fn byte_misread_as(character: char) -> Option<u8> {
    // In Latin-1 a byte is its own code point. That also covers the five bytes that windows-1252
    // leaves out, which programs read as Latin-1 does.
    if let Ok(byte) = u8::try_from(character) {
        return Some(byte);
    }
    let characters = &*WINDOWS_1252;
    let mut bytes = WINDOWS_BYTES;
    bytes.find(|&byte| characters[usize::from(byte)] == Some(character))
}
