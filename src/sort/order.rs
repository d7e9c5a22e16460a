//! Sorts the entries that are in memory.
//!
//! Each has a record of 128 bits: ten bytes of its key, how many of those there are, and where the
//! entry is. Records sort as plain numbers, and as entries lie in input order, that sort is stable.
//! Then each run of records that tie loads the next bytes in which its keys differ, and sorts again.

use rayon::prelude::*;

use super::entry::{KeyedLine, Ties};

pub(super) type Record = u128;

const PREFIX: usize = 10;
const PLACE_BITS: u32 = 44;
const PLACE: Record = (1 << PLACE_BITS) - 1;

/// Less work than this is not worth sharing between threads.
const SHARED: usize = 1 << 14;

/// How far into the entries a run is known to tie.
#[derive(Clone, Copy)]
struct Depth {
    /// Whether the keys are equal, and the lines' bytes are being compared.
    is_past_key: bool,
    bytes: usize,
}

/// Entries in input order.
#[derive(Clone, Copy)]
pub(super) struct Entries<'a> {
    bytes: &'a [u8],
    ties: Ties,
}

/// Ten bytes from the front of `bytes`, padded with zeros, then their length up to eleven.
#[inline]
fn prefix(bytes: &[u8]) -> Record {
    let word = |at: usize| {
        bytes
            .get(at..)
            .and_then(<[u8]>::first_chunk)
            .map(|word| Record::from(u64::from_be_bytes(*word)))
    };
    let front = match (word(0), word(bytes.len().min(PREFIX).wrapping_sub(8))) {
        (Some(first), Some(last)) => first << 64 | last << (128 - 8 * bytes.len().min(PREFIX)),
        _ => bytes.iter().enumerate().fold(0, |front, (index, &byte)| {
            front | Record::from(byte) << (120 - 8 * index)
        }),
    };
    front | (bytes.len().min(PREFIX + 1) as Record) << PLACE_BITS
}

/// Appends each entry's record. Adding to a record moves its place.
pub(super) fn make_records(entries: &[u8], records: &mut Vec<Record>) {
    let mut place = 0;
    records.extend(KeyedLine::all(entries).map(|entry| {
        place += entry.stored.len();
        prefix(entry.key) | (place - entry.stored.len()) as Record
    }));
}

fn tie(one: &Record, other: &Record) -> bool {
    (one ^ other) >> PLACE_BITS == 0
}

fn sort_records(records: &mut [Record], threads: usize) {
    if threads == 1 || records.len() < SHARED {
        records.sort_unstable();
    } else if records.iter().rev().is_sorted() {
        records.reverse();
    } else if !records.is_sorted() {
        let (low, _, high) = records.select_nth_unstable(records.len() / 2);
        rayon::join(
            || sort_records(low, threads.div_ceil(2)),
            || sort_records(high, threads.div_ceil(2)),
        );
    }
}

impl<'a> Entries<'a> {
    pub(super) fn new(bytes: &'a [u8], ties: Ties) -> Self {
        Self { bytes, ties }
    }

    #[inline(always)]
    pub(super) fn entry(self, record: Record) -> KeyedLine<'a> {
        KeyedLine::read(&self.bytes[(record & PLACE) as usize..]).unwrap_or_default()
    }

    /// Reads a little of each entry. These loads do not wait for one another, as the real ones would.
    #[inline]
    pub(super) fn warm(self, records: &[Record]) {
        let touch = |&record: &Record| {
            let at = (record & PLACE) as usize;
            self.bytes[at] ^ self.bytes[(at + 48).min(self.bytes.len() - 1)]
        };
        std::hint::black_box(records.iter().map(touch).fold(0, |all, byte| all ^ byte));
    }

    pub(super) fn sort(self, records: &mut [Record], threads: usize) {
        sort_records(records, threads);
        self.settle(
            records,
            Depth {
                is_past_key: false,
                bytes: 0,
            },
            threads,
        );
    }

    /// Orders each run that ties in `records`, which are sorted by their bytes at `depth`.
    fn settle(&self, mut records: &mut [Record], mut depth: Depth, threads: usize) {
        // The largest run is settled by this loop, so that the recursion is only logarithmically deep.
        while records.len() > 1 {
            let middle = records.len() / 2;
            let start = records[..middle]
                .iter()
                .rposition(|record| !tie(record, &records[middle]))
                .map_or(0, |at| at + 1);
            let length = records[start..]
                .iter()
                .take_while(|record| tie(record, &records[middle]))
                .count();
            let (before, rest) = records.split_at_mut(start);
            let (run, after) = rest.split_at_mut(length);
            if threads > 1 && before.len() + after.len() >= SHARED {
                rayon::join(
                    || self.settle(before, depth, threads),
                    || self.settle(after, depth, threads),
                );
            } else {
                [before, after]
                    .into_iter()
                    .for_each(|side| self.settle_each(side, depth));
            }
            let Some(deeper) = self.reload(run, depth, threads) else {
                return;
            };
            (records, depth) = (run, deeper);
        }
    }

    fn settle_each(&self, records: &mut [Record], depth: Depth) {
        const AHEAD: usize = 128;
        let (mut start, mut warmed) = (
            0,
            if depth.bytes == 0 && !depth.is_past_key {
                0
            } else {
                usize::MAX
            },
        );
        while start + 1 < records.len() {
            let length = records[start..]
                .iter()
                .take_while(|record| tie(record, &records[start]))
                .count();
            if length > 1 {
                if warmed <= start {
                    warmed = records.len().min(start + AHEAD);
                    self.warm(&records[start..warmed]);
                }
                let run = &mut records[start..start + length];
                if let Some(deeper) = self.reload(run, depth, 1) {
                    if length > AHEAD {
                        self.settle(run, deeper, 1)
                    } else {
                        self.settle_each(run, deeper)
                    }
                }
            }
            start += length;
        }
    }

    /// Sorts a run that ties at `depth` by the next bytes that tell its entries apart, and returns
    /// their depth. Nothing if the run is in its final order.
    fn reload(&self, run: &mut [Record], depth: Depth, threads: usize) -> Option<Depth> {
        let inverts = |depth: Depth| {
            if depth.is_past_key && self.ties == Ties::ReversedBytes {
                !PLACE
            } else {
                0
            }
        };
        let has_more = (run.get(1)? ^ inverts(depth)) >> PLACE_BITS & 0xF > PREFIX as Record;
        let mut depth = match (has_more, depth.is_past_key, self.ties) {
            (true, ..) => Depth {
                bytes: depth.bytes + PREFIX,
                ..depth
            },
            (false, false, Ties::Bytes | Ties::ReversedBytes) => Depth {
                is_past_key: true,
                bytes: 0,
            },
            _ => return None,
        };
        let rest = |record: Record, depth: Depth| {
            let entry = self.entry(record);
            &(if depth.is_past_key {
                entry.content
            } else {
                entry.key
            })[depth.bytes..]
        };
        let first = rest(run[0], depth);
        let mut shared = first.len();
        for &record in &run[1..] {
            let other = rest(record, depth);
            if !other.starts_with(&first[..shared]) {
                shared = first
                    .iter()
                    .zip(other)
                    .take_while(|(one, other)| one == other)
                    .count();
            }
            if shared == 0 {
                break;
            }
        }
        depth.bytes += shared;
        let load = |records: &mut [Record]| {
            records.iter_mut().for_each(|record| {
                *record = prefix(rest(*record, depth)) ^ inverts(depth) | *record & PLACE
            });
        };
        if threads > 1 && run.len() >= SHARED {
            run.par_chunks_mut(SHARED / 4).for_each(load)
        } else {
            load(run)
        }
        sort_records(run, threads);
        Some(depth)
    }
}
