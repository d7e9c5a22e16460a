//! A bounded set of excerpts that stands for the input when its encoding is scored.
//!
//! A byte is *distinctive* if the candidates may read it differently: any byte outside ASCII, or in
//! EBCDIC any after the blank. The sample holds every distinctive byte value that it was shown. So
//! two code pages that read the sample alike read the whole input alike.

use std::collections::HashSet;
use std::ops::Range;

use super::family::{EBCDIC_BLANK, Family};
use crate::encoding::Kernel;
use crate::encoding::kernel::ByteSet;

/// Past this many bytes, only an excerpt with a new byte value is kept. More would be better
/// evidence, but the sample is decoded and scored once for each candidate.
const BUDGET: usize = 24 * 1024;

/// An excerpt ends at the first word break past this many bytes, if its line does not end sooner.
const USUAL_EXCERPT_LENGTH: usize = 120;

/// An excerpt with no word break is cut at this length. It is even, so that a run of two-byte codes
/// is cut between two of them.
const LONGEST_EXCERPT: usize = 512;

/// An excerpt uses up at least this much of the budget. That bounds how many there are, as each new
/// one is compared with all the others.
const LEAST_CHARGE: usize = USUAL_EXCERPT_LENGTH / 4;

/// What a repeated excerpt uses up, so that an input of nothing else also exhausts the budget, and
/// is searched quickly from then on.
const REPEAT_CHARGE: usize = 1;

pub(super) struct Sample {
    /// They are in the input's order, and all different.
    pub(super) excerpts: Vec<Vec<u8>>,
    distinctive: ByteSet,
    /// The distinctive bytes that no excerpt holds yet.
    unseen: ByteSet,
    /// How much of the budget is used up.
    spent: usize,
}

impl Sample {
    pub(super) fn new(family: &Family) -> Self {
        let distinctive = if family.is_ebcdic() {
            ByteSet::new(|byte| byte > EBCDIC_BLANK)
        } else {
            ByteSet::new(|byte| !byte.is_ascii())
        };
        Self {
            excerpts: Vec::new(),
            distinctive,
            unseen: distinctive,
            spent: 0,
        }
    }

    /// Whether the budget has lasted, so that no distinctive byte was passed over.
    pub(super) fn is_complete(&self) -> bool {
        self.spent < BUDGET
    }

    /// Whether [`Self::add`] would take anything from `bytes`.
    pub(super) fn wants_any_of(&self, bytes: &[u8]) -> bool {
        self.first_wanted(bytes).is_some()
    }

    /// Takes an excerpt around each byte of `bytes` that is still wanted.
    pub(super) fn add(&mut self, family: &Family, mut bytes: &[u8]) {
        while let Some(wanted) = self.first_wanted(bytes) {
            let range = excerpt_around(family, bytes, wanted);
            debug_assert!(range.contains(&wanted));
            self.keep(&bytes[range.clone()]);
            bytes = &bytes[range.end..];
        }
    }

    fn first_wanted(&self, bytes: &[u8]) -> Option<usize> {
        let wanted = if self.is_complete() {
            self.distinctive
        } else {
            self.unseen
        };
        Kernel::best().find_in_set(wanted, bytes)
    }

    fn keep(&mut self, excerpt: &[u8]) {
        if self.excerpts.iter().any(|kept| kept == excerpt) {
            self.spent += REPEAT_CHARGE;
            return;
        }
        let unseen = self.unseen;
        if excerpt.iter().any(|&byte| unseen.has(byte)) {
            self.unseen = ByteSet::new(|byte| unseen.has(byte) && !excerpt.contains(&byte));
        }
        self.spent += excerpt.len().max(LEAST_CHARGE);
        self.excerpts.push(excerpt.to_vec());
    }
}

/// Whole words of one line, around the byte at `wanted`.
fn excerpt_around(family: &Family, bytes: &[u8], wanted: usize) -> Range<usize> {
    let line_ends = family.line_end_bytes();
    let is_edge = |at: usize, is_long_enough: bool| {
        line_ends.contains(&bytes[at]) || is_long_enough && family.is_word_break(bytes[at])
    };
    // The earliest start is even, for the same reason as the longest length is.
    let earliest = wanted.saturating_sub(LONGEST_EXCERPT / 2) / 2 * 2;
    let start = (earliest..wanted)
        .rfind(|&at| is_edge(at, wanted - at > USUAL_EXCERPT_LENGTH / 2))
        .map_or(earliest, |edge| edge + 1);
    let latest = bytes.len().min(start + LONGEST_EXCERPT);
    let end = (wanted + 1..latest)
        .find(|&at| is_edge(at, at - start > USUAL_EXCERPT_LENGTH))
        .unwrap_or(latest);
    start..end
}

/// The words of `excerpts`, each with the break that follows it, and each only once. A word that is
/// repeated is no more evidence than it was the first time.
pub(super) fn distinct_words(excerpts: &[Vec<u8>], family: &Family) -> Vec<u8> {
    let mut seen = HashSet::new();
    let mut words = Vec::new();
    for excerpt in excerpts {
        for piece in excerpt.split_inclusive(|&byte| family.is_word_break(byte)) {
            let (word, word_break) = match piece {
                [word @ .., last] if family.is_word_break(*last) => (word, *last),
                _ => (piece, family.blank()),
            };
            if seen.insert(word.to_ascii_lowercase()) {
                words.extend_from_slice(word);
                words.push(word_break);
            }
        }
    }
    words
}
