//! Merges sorted runs of entries through a tournament, which takes one comparison for each doubling
//! of their number.
//!
//! The tournament is a tree of losers, numbered as a binary heap is. The runs are its leaves, and
//! each inner node remembers which run lost the match there. With four runs:
//!
//! ```text
//!               node 1
//!       node 2          node 3
//!   run 0   run 1   run 2   run 3      (nodes 4 to 7)
//! ```
//!
//! The overall winner has the least entry. Once it has moved to its next entry, only the matches
//! on the way from its leaf to the root can come out differently, so only those are played again.

use std::fs::File;
use std::hint::select_unpredictable;
use std::io;
use std::ops::Range;

use super::entry::KeyedLine;
use super::ties::TieRule;
use crate::diagnostic::{Error, Result};
use crate::encoding::Buffer;
use crate::stream::read_at;

/// How much output is gathered for one write. More would save system calls, and take more cache.
const WRITE_SIZE: usize = 256 * 1024;

const ROOT: usize = 1;

/// Reads the entries of one run from its part of a file.
pub(super) struct RunReader<'f> {
    file: &'f File,
    unread: Range<u64>,
    read_size: usize,
    buffer: Vec<u8>,
    /// Where the current entry is in the buffer. It is empty once the run has ended.
    current: Range<usize>,
    /// The first 16 bytes of the current key, padded with zeros, which settle most comparisons.
    /// It is the greatest number once the run has ended.
    key_front: u128,
}

impl<'f> RunReader<'f> {
    pub(super) fn new(file: &'f File, run: Range<u64>, read_size: usize) -> Self {
        Self {
            file,
            unread: run,
            read_size,
            buffer: Vec::new(),
            current: 0..0,
            key_front: 0,
        }
    }

    /// Returns `None` once the run has ended.
    #[inline]
    fn entry(&self) -> Option<KeyedLine<'_>> {
        KeyedLine::read(&self.buffer[self.current.clone()])
    }

    /// Moves to the next entry, or at first to the first.
    #[inline]
    fn advance(&mut self) -> io::Result<()> {
        loop {
            let start = self.current.end;
            if let Some(entry) = KeyedLine::read(&self.buffer[start..]) {
                self.key_front = front_of(entry.key);
                self.current = start..start + entry.stored.len();
                return Ok(());
            }
            if self.unread.is_empty() {
                debug_assert_eq!(start, self.buffer.len(), "a run is made of whole entries");
                self.key_front = u128::MAX;
                self.current = start..start;
                return Ok(());
            }
            self.refill()?;
        }
    }

    /// Drops the entries that are done with, and reads on after the part of one that is left.
    #[cold]
    fn refill(&mut self) -> io::Result<()> {
        self.buffer.drain(..self.current.end);
        self.current = 0..0;
        let kept = self.buffer.len();
        // Doubling reads a long entry in few steps.
        let step = self.read_size.max(kept) as u64;
        let wanted = step.min(self.unread.end - self.unread.start) as usize;
        self.buffer.resize(kept + wanted, 0);
        let read = read_at(self.file, &mut self.buffer[kept..], self.unread.start)?;
        self.buffer.truncate(kept + read);
        self.unread.start += read as u64;
        if read == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        Ok(())
    }
}

#[inline]
fn front_of(key: &[u8]) -> u128 {
    let front = match key.first_chunk() {
        Some(front) => *front,
        None => std::array::from_fn(|index| key.get(index).copied().unwrap_or(0)),
    };
    u128::from_be_bytes(front)
}

/// Whether the entry of run `one` goes before that of run `other`. Runs are in input order, so of
/// equal entries the one from the earlier run wins. A run that has ended beats none.
#[inline]
fn beats(runs: &[RunReader], ties: TieRule, one: usize, other: usize) -> bool {
    if runs[one].key_front != runs[other].key_front {
        return runs[one].key_front < runs[other].key_front;
    }
    match (runs[one].entry(), runs[other].entry()) {
        (Some(first), Some(second)) => ties.compare(&first, &second).then(one.cmp(&other)).is_lt(),
        (Some(_), None) => true,
        (None, _) => false,
    }
}

/// Plays the match at `node` and all those under it, notes their losers, and returns the winner.
fn play_all(runs: &[RunReader], ties: TieRule, losers: &mut [usize], node: usize) -> usize {
    let first_leaf = runs.len();
    if node >= first_leaf {
        return node - first_leaf;
    }
    let left = play_all(runs, ties, losers, 2 * node);
    let right = play_all(runs, ties, losers, 2 * node + 1);
    if beats(runs, ties, left, right) {
        losers[node] = right;
        left
    } else {
        losers[node] = left;
        right
    }
}

/// Plays again the matches of the last `winner`, which has advanced, and returns the next winner.
#[inline(always)]
fn replay(runs: &[RunReader], ties: TieRule, losers: &mut [usize], mut winner: usize) -> usize {
    let leaf = runs.len() + winner;
    let mut node = leaf / 2;
    while node >= ROOT {
        let rival = losers[node];
        let rival_wins = beats(runs, ties, rival, winner);
        // Either is as likely to win, so a branch here would often be mispredicted.
        (losers[node], winner) = select_unpredictable(rival_wins, (winner, rival), (rival, winner));
        node /= 2;
    }
    winner
}

/// Has `render` write each entry that is kept, in order. `write` gets the result in pieces, each
/// with the stored size of its entries to show progress by.
pub(super) fn merge(
    mut runs: Vec<RunReader>,
    ties: TieRule,
    render: &impl Fn(&KeyedLine, &mut Buffer),
    write: &mut dyn FnMut(&[u8], usize) -> Result<()>,
    read_error: impl Fn(io::Error) -> Error,
) -> Result<()> {
    debug_assert!(!runs.is_empty());
    for run in &mut runs {
        run.advance().map_err(&read_error)?;
    }
    let mut losers = vec![0; runs.len()];
    let mut winner = play_all(&runs, ties, &mut losers, ROOT);

    let mut output = Buffer::default();
    let mut stored_size = 0;
    // This is a copy, because the entry's own run may refill its buffer before the next comparison.
    let mut last_kept = Vec::new();
    // A run that has ended wins only when all have.
    while let Some(entry) = runs[winner].entry() {
        if !ties.drops_repeats() {
            render(&entry, &mut output);
        } else if KeyedLine::read(&last_kept).is_none_or(|last| !ties.is_repeat(&last, &entry)) {
            entry.stored.clone_into(&mut last_kept);
            render(&entry, &mut output);
        }
        stored_size += entry.stored.len();
        if output.len() >= WRITE_SIZE {
            write(&output, stored_size)?;
            output.clear();
            stored_size = 0;
        }
        runs[winner].advance().map_err(&read_error)?;
        winner = replay(&runs, ties, &mut losers, winner);
    }
    write(&output, stored_size)
}
