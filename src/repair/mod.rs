//! Undoes double encoding: UTF-8 that was read as windows-1252 or Latin-1, and encoded again.
//!
//! That turns `é` into `Ã©`. Such a run of characters, whose bytes in windows-1252 are the UTF-8 of
//! one character, is called a *sequence* here. Correct text can have sequences too: `É”` is the
//! bytes of `ɔ`. So a sequence is repaired only if
//!
//! - no one would write it as it stands, which [`judge`] decides; or
//! - its line has a sequence of that sort, and no correct character outside ASCII.

mod judge;
mod sequence;
mod suspects;

use crate::encoding::Buffer;
use judge::is_surely_garbled;
use sequence::{LineCharacter, Sequences};
use suspects::suspect_lines;

/// How many layers of encoding are taken off a line. Triple encoding takes two rounds, and one more
/// costs nothing.
const MOST_ROUNDS: usize = 3;

/// Whether [`repair`] would change `text`, which must be valid UTF-8.
pub(crate) fn is_needed(text: &[u8]) -> bool {
    suspect_lines(text).any(|(_, line)| undo_one_layer(&line).is_some())
}

/// Appends `text`, which must be valid UTF-8, repaired. Returns how many characters were restored.
pub(crate) fn repair(text: &[u8], output: &mut Buffer) -> u64 {
    let mut copied = 0;
    let mut restored_count = 0;
    for (range, mut line) in suspect_lines(text) {
        output.push(&text[copied..range.start]);
        for _ in 0..MOST_ROUNDS {
            match undo_one_layer(&line) {
                Some(repaired) => line = repaired,
                None => break,
            }
        }
        for each in line {
            output.push_character(each.character);
            restored_count += u64::from(each.is_restored);
        }
        copied = range.end;
    }
    output.push(&text[copied..]);
    restored_count
}

/// `line` with one layer of encoding taken off, if it surely has one.
fn undo_one_layer(line: &[LineCharacter]) -> Option<Vec<LineCharacter>> {
    let sequences = Sequences::in_line(line);
    let is_sure = |index: usize| is_surely_garbled(line, &sequences, index);
    if !(0..sequences.all.len()).any(is_sure) {
        return None;
    }
    let mut repaired = Vec::new();
    let mut copied = 0;
    for (index, sequence) in sequences.all.iter().enumerate() {
        // A line with correct characters was garbled only in part, so each sequence needs its own
        // proof.
        if sequences.has_correct_non_ascii && !is_sure(index) {
            continue;
        }
        repaired.extend_from_slice(&line[copied..sequence.range.start]);
        repaired.push(LineCharacter {
            character: sequence.original,
            is_restored: true,
        });
        copied = sequence.range.end;
    }
    repaired.extend_from_slice(&line[copied..]);
    Some(repaired)
}
