//! Merges sorted runs through a tournament, which takes one comparison for each doubling of their number.

use std::fs::File;
use std::io;
use std::ops::Range;

use super::entry::{KeyedLine, Ties};
use crate::diagnostic::{Error, Result};
use crate::encoding::Buffer;
use crate::stream::read_at;

const WRITE_SIZE: usize = 256 * 1024;

/// A run being read.
pub(super) struct Run<'f> {
    file: &'f File,
    unread: Range<u64>,
    read_size: usize,
    buffer: Vec<u8>,
    /// Where the current entry is in the buffer. It is empty once the run has ended.
    current: Range<usize>,
    /// The front of its key, which settles most comparisons.
    front: u128,
}

impl<'f> Run<'f> {
    pub(super) fn new(file: &'f File, unread: Range<u64>, read_size: usize) -> Self {
        Self {
            file,
            unread,
            read_size,
            buffer: Vec::new(),
            current: 0..0,
            front: 0,
        }
    }

    #[inline]
    fn entry(&self) -> Option<KeyedLine<'_>> {
        KeyedLine::read(&self.buffer[self.current.clone()])
    }

    #[inline]
    fn advance(&mut self) -> io::Result<()> {
        loop {
            let start = self.current.end;
            if let Some(entry) = KeyedLine::read(&self.buffer[start..]) {
                let padded =
                    || std::array::from_fn(|index| entry.key.get(index).copied().unwrap_or(0));
                self.front =
                    u128::from_be_bytes(entry.key.first_chunk().copied().unwrap_or_else(padded));
                self.current = start..start + entry.stored.len();
                return Ok(());
            } else if self.unread.is_empty() {
                (self.current, self.front) = (start..start, u128::MAX);
                return Ok(());
            }
            self.refill()?;
        }
    }

    #[cold]
    fn refill(&mut self) -> io::Result<()> {
        self.buffer.drain(..self.current.end);
        self.current = 0..0;
        let kept = self.buffer.len();
        // Doubling reads a long entry in few steps.
        let wanted =
            (self.unread.end - self.unread.start).min(self.read_size.max(kept) as u64) as usize;
        self.buffer.resize(kept + wanted, 0);
        let read = read_at(self.file, &mut self.buffer[kept..], self.unread.start)?;
        self.buffer.truncate(kept + read);
        self.unread.start += read as u64;
        if read == 0 {
            Err(io::ErrorKind::UnexpectedEof.into())
        } else {
            Ok(())
        }
    }
}

/// Of equal entries, the one from the earlier run wins.
#[inline]
fn beats(runs: &[Run], ties: Ties, one: usize, other: usize) -> bool {
    if runs[one].front != runs[other].front {
        return runs[one].front < runs[other].front;
    }
    match (runs[one].entry(), runs[other].entry()) {
        (Some(first), Some(second)) => ties.compare(&first, &second).then(one.cmp(&other)).is_lt(),
        (first, _) => first.is_some(),
    }
}

/// Plays the matches under `node`, leaves each one's loser there, and returns the winner.
fn play(runs: &[Run], ties: Ties, losers: &mut [usize], node: usize) -> usize {
    if node >= runs.len() {
        return node - runs.len();
    }
    let (left, right) = (
        play(runs, ties, losers, 2 * node),
        play(runs, ties, losers, 2 * node + 1),
    );
    let (winner, loser) = if beats(runs, ties, left, right) {
        (left, right)
    } else {
        (right, left)
    };
    losers[node] = loser;
    winner
}

/// Has `render` write each entry in order, and hands what it wrote to `write` in pieces, with the
/// stored size of their entries.
pub(super) fn merge(
    mut runs: Vec<Run>,
    ties: Ties,
    render: &impl Fn(&KeyedLine, &mut Buffer),
    write: &mut dyn FnMut(&[u8], usize) -> Result<()>,
    failure: impl Fn(io::Error) -> Error,
) -> Result<()> {
    runs.iter_mut()
        .try_for_each(Run::advance)
        .map_err(&failure)?;
    let mut losers = vec![0; runs.len()];
    let mut winner = play(&runs, ties, &mut losers, 1);
    let (mut output, mut stored, mut previous) = (Buffer::default(), 0, Vec::new());
    while let Some(entry) = runs[winner].entry() {
        if !ties.drops_any() {
            render(&entry, &mut output);
        } else if KeyedLine::read(&previous).is_none_or(|previous| !ties.repeats(&previous, &entry))
        {
            entry.stored.clone_into(&mut previous);
            render(&entry, &mut output);
        }
        stored += entry.stored.len();
        if output.len() >= WRITE_SIZE {
            write(&output, std::mem::take(&mut stored))?;
            output.clear();
        }
        runs[winner].advance().map_err(&failure)?;
        let mut node = (runs.len() + winner) / 2;
        while node > 0 {
            let rival = losers[node];
            let is_beaten = beats(&runs, ties, rival, winner);
            (losers[node], winner) =
                std::hint::select_unpredictable(is_beaten, (winner, rival), (rival, winner));
            node /= 2;
        }
    }
    write(&output, stored)
}
