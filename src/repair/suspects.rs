//! Searches UTF-8 for the lines that may be garbled, so that all others are copied without
//! decoding.

use std::ops::Range;

use super::sequence::LineCharacter;
use crate::encoding::utf8;

/// A longer line is judged in parts of about this many bytes. That bounds the memory, at the price
/// that one part is no evidence for another.
const PART_LENGTH: usize = 64 * 1024;

/// The first byte in UTF-8 of the characters from `À` to `ÿ`, one of which begins every sequence.
const ACCENTED_LETTER_LEAD: u8 = 0xC3;

/// Each line of `text` that may hold a sequence: its place in `text`, and its characters. They come
/// in order, and do not overlap. `text` must be valid UTF-8.
pub(super) fn suspect_lines(
    text: &[u8],
) -> impl Iterator<Item = (Range<usize>, Vec<LineCharacter>)> {
    let mut previous_end = 0;
    memchr::memchr_iter(ACCENTED_LETTER_LEAD, text).filter_map(move |at| {
        if at < previous_end || !may_begin_sequence(&text[at..]) {
            return None;
        }
        let earliest = utf8::boundary_from(text, previous_end.max(at.saturating_sub(PART_LENGTH)));
        let start = memchr::memrchr2(b'\n', b'\r', &text[earliest..at])
            .map_or(earliest, |line_end| earliest + line_end + 1);
        let end = at + length_to_judge(&text[at..]);
        previous_end = end;
        Some((start..end, characters_of(&text[start..end])))
    })
}

/// Whether `text` begins with a letter from `Â` to `ô`, and then a character that could be a
/// misread continuation byte. Those are Latin-1's signs (C2 in UTF-8), and what windows-1252 adds
/// to it: letters (C5 and C6), accents (CB) and punctuation (E2).
fn may_begin_sequence(text: &[u8]) -> bool {
    matches!(
        text,
        [
            ACCENTED_LETTER_LEAD,
            0x82..=0xB4,
            0xC2 | 0xC5 | 0xC6 | 0xCB | 0xE2,
            ..
        ]
    )
}

/// How much of `text` to judge together: the rest of its line, or of a long line a part that splits
/// no sequence. The longer the part grows, the worse a place will do for its end.
fn length_to_judge(text: &[u8]) -> usize {
    let ends_before = |at: usize| match text[at..] {
        [b'\n' | b'\r', ..] => true,
        [b' ', ..] => at > PART_LENGTH,
        [0..0x80, ..] => at > 2 * PART_LENGTH,
        // `Ã`, or a letter from `Ð` to `ô` but for `â`. These begin a sequence, and are never
        // inside one that was garbled twice.
        [ACCENTED_LETTER_LEAD, 0x83 | 0x90..=0xA1 | 0xA3..=0xB4, ..] => at > 3 * PART_LENGTH,
        // The start of any character.
        [0xC0..=0xFF, ..] => at > 4 * PART_LENGTH,
        _ => false,
    };
    (0..text.len())
        .find(|&at| ends_before(at))
        .unwrap_or(text.len())
}

fn characters_of(line: &[u8]) -> Vec<LineCharacter> {
    String::from_utf8_lossy(line)
        .chars()
        .map(|character| LineCharacter {
            character,
            is_restored: false,
        })
        .collect()
}
