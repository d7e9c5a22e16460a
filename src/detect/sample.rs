//! A bounded set of excerpts that holds every telling byte value of the input.
//!
//! So two code pages that read the sample alike read the whole input alike.

use std::collections::HashSet;

use super::family::Family;
use crate::encoding::Kernel;
use crate::encoding::kernel::ByteSet;

/// Past this many bytes, only an excerpt with a new byte value is kept.
const BUDGET: usize = 24 * 1024;

/// An excerpt ends at the first gap past this length.
const USUAL_LENGTH: usize = 120;

/// Even, so that a run of two-byte codes is cut between two of them.
const GREATEST_LENGTH: usize = 512;

pub(super) struct Sample {
    /// In the input's order, and all different.
    pub(super) excerpts: Vec<Vec<u8>>,
    /// The bytes that the candidates may read differently.
    telling: ByteSet,
    unseen: ByteSet,
    spent: usize,
}

impl Sample {
    pub(super) fn new(family: &Family) -> Self {
        let is_ebcdic = matches!(family, Family::Ebcdic);
        let telling = ByteSet::new(|byte| {
            if is_ebcdic {
                byte > family.blank()
            } else {
                !byte.is_ascii()
            }
        });
        Self {
            excerpts: Vec::new(),
            telling,
            unseen: telling,
            spent: 0,
        }
    }

    /// Whether nothing was left out.
    pub(super) fn is_complete(&self) -> bool {
        self.spent < BUDGET
    }

    fn first_wanted(&self, bytes: &[u8]) -> Option<usize> {
        Kernel::best().find_in_set(
            if self.is_complete() {
                self.telling
            } else {
                self.unseen
            },
            bytes,
        )
    }

    pub(super) fn wants_any_of(&self, bytes: &[u8]) -> bool {
        self.first_wanted(bytes).is_some()
    }

    pub(super) fn add(&mut self, family: &Family, mut bytes: &[u8]) {
        while let Some(found) = self.first_wanted(bytes) {
            let range = excerpt_around(family, bytes, found);
            self.keep(&bytes[range.clone()]);
            bytes = &bytes[range.end..];
        }
    }

    fn keep(&mut self, excerpt: &[u8]) {
        // A repeat costs a little, so that an input of nothing else also reaches the quick search.
        if self.excerpts.iter().any(|kept| kept == excerpt) {
            self.spent += 1;
            return;
        }
        let unseen = self.unseen;
        if excerpt.iter().any(|&byte| unseen.has(byte)) {
            self.unseen = ByteSet::new(|byte| unseen.has(byte) && !excerpt.contains(&byte));
        }
        self.spent += excerpt.len().max(USUAL_LENGTH / 4);
        self.excerpts.push(excerpt.to_vec());
    }
}

/// Each word of `excerpts` once, as one that is repeated is no more evidence than it was the first time.
pub(super) fn words(excerpts: &[Vec<u8>], family: &Family) -> Vec<u8> {
    let (mut seen, mut words) = (HashSet::new(), Vec::new());
    for word in excerpts
        .iter()
        .flat_map(|excerpt| excerpt.split_inclusive(|&byte| family.is_gap(byte)))
    {
        let bare = word
            .split_last()
            .filter(|(last, _)| family.is_gap(**last))
            .map_or(word, |(_, bare)| bare);
        if seen.insert(bare.to_ascii_lowercase()) {
            words.extend_from_slice(word);
            words.extend((bare.len() == word.len()).then(|| family.blank()));
        }
    }
    words
}

/// Whole words of one line, around the byte at `found`.
fn excerpt_around(family: &Family, bytes: &[u8], found: usize) -> std::ops::Range<usize> {
    let line_ends = family.line_end_bytes();
    let is_edge = |at: usize, is_far_enough: bool| {
        line_ends.contains(&bytes[at]) || is_far_enough && family.is_gap(bytes[at])
    };
    let earliest = found.saturating_sub(GREATEST_LENGTH / 2) & !1;
    let start = (earliest..found)
        .rfind(|&at| is_edge(at, found - at > USUAL_LENGTH / 2))
        .map_or(earliest, |at| at + 1);
    let latest = bytes.len().min(start + GREATEST_LENGTH);
    start
        ..(found + 1..latest)
            .find(|&at| is_edge(at, at - start > USUAL_LENGTH))
            .unwrap_or(latest)
}
