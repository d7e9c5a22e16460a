//! Sorts the entries that are in memory, by sorting their records.
//!
//! A record holds ten bytes of its entry's key (see `record`), so sorting records as plain numbers
//! orders the entries by those bytes. That leaves *groups* of neighbours whose records tie. Each
//! group is then *settled*: its records are reloaded with the next bytes in which its entries
//! differ, and are sorted again, which may leave smaller groups to settle.
//!
//! ```text
//! key                  first load   reloaded
//! Smith,Ann            Smith,Ann
//! Smithson,Mary,Jane   Smithson,M   Jane       These two tie. Both go on with
//! Smithson,Mary,Lou    Smithson,M   Lou        "ary,", which is therefore skipped.
//! ```
//!
//! Where whole keys are equal and the tie rule compares lines, the same goes on through the lines'
//! own bytes. Entries that still tie are left in input order.

use rayon::prelude::*;

use super::entry::KeyedLine;
use super::record::{
    PREFIX_BYTES, RANK_MASK, SortRecord, has_more_bytes, have_same_rank, offset_of, rank_of,
    with_rank,
};
use super::ties::TieRule;

/// Fewer records than this are not worth the cost of handing them to another thread.
const WORTH_SHARING: usize = 1 << 14;

/// How many records a thread reloads at a time.
const RELOAD_PORTION: usize = WORTH_SHARING / 4;

/// How many entries are prefetched at once. More would hide more waiting, but all of them must stay
/// in the cache until they are used.
const PREFETCHED_ENTRIES: usize = 128;

/// How far into an entry its second prefetch is, so that a short entry that lies across two cache
/// lines has both loaded.
const SECOND_PREFETCH: usize = 48;

/// The largest group that is settled by plain recursion, which may go a level deeper for each of
/// its records.
const LARGEST_RECURSIVE_GROUP: usize = 128;

/// Which bytes of their entries some records hold. The entries are equal in all earlier bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Depth {
    /// Whether the keys are equal, and the lines' own bytes are being compared.
    is_past_key: bool,
    /// Where the prefix begins, in the key or in the line.
    offset: usize,
}

impl Depth {
    const START_OF_KEY: Self = Self {
        is_past_key: false,
        offset: 0,
    };
    const START_OF_LINE: Self = Self {
        is_past_key: true,
        offset: 0,
    };
}

/// The entries that records point into, which lie in input order.
#[derive(Clone, Copy)]
pub(super) struct Entries<'a> {
    bytes: &'a [u8],
    ties: TieRule,
}

impl<'a> Entries<'a> {
    pub(super) fn new(bytes: &'a [u8], ties: TieRule) -> Self {
        Self { bytes, ties }
    }

    #[inline(always)]
    pub(super) fn entry(self, record: SortRecord) -> KeyedLine<'a> {
        KeyedLine::read(&self.bytes[offset_of(record)..]).expect("a record points at a whole entry")
    }

    /// Brings the entries of `records` into the cache by reading a little of each. These loads do
    /// not wait for one another, as those that parse the entries would.
    #[inline]
    pub(super) fn prefetch(self, records: &[SortRecord]) {
        let mut all = 0;
        for &record in records {
            let start = offset_of(record);
            let further = (start + SECOND_PREFETCH).min(self.bytes.len() - 1);
            all ^= self.bytes[start] ^ self.bytes[further];
        }
        std::hint::black_box(all);
    }

    /// Puts `records`, which hold the fronts of their keys, in the final order of their entries.
    /// Afterwards only their offsets mean anything.
    pub(super) fn sort(self, records: &mut [SortRecord], threads: usize) {
        sort_records(records, threads);
        self.settle(records, Depth::START_OF_KEY, threads);
    }

    /// Settles every group in `records`, which are sorted by their bytes at `depth`.
    fn settle(&self, mut records: &mut [SortRecord], mut depth: Depth, threads: usize) {
        // The group in the middle is settled by this loop. Each side has at most half the records,
        // so the recursion is only logarithmically deep, however long the keys are.
        while records.len() > 1 {
            let start = start_of_group(records, records.len() / 2);
            let (before, rest) = records.split_at_mut(start);
            let (group, after) = rest.split_at_mut(length_of_first_group(rest));
            if threads > 1 && before.len() + after.len() >= WORTH_SHARING {
                rayon::join(
                    || self.settle(before, depth, threads),
                    || self.settle(after, depth, threads),
                );
            } else {
                self.settle_in_turn(before, depth);
                self.settle_in_turn(after, depth);
            }
            let Some(deeper) = self.reload(group, depth, threads) else {
                return;
            };
            records = group;
            depth = deeper;
        }
    }

    /// Does as [`Self::settle`] does, on one thread, and from the first group to the last.
    fn settle_in_turn(&self, records: &mut [SortRecord], depth: Depth) {
        // At any later depth, the entries have just been read to reload their records.
        let mut prefetched_end = if depth == Depth::START_OF_KEY {
            0
        } else {
            records.len()
        };
        let mut start = 0;
        while start + 1 < records.len() {
            let length = length_of_first_group(&records[start..]);
            if length > 1 {
                if prefetched_end <= start {
                    prefetched_end = records.len().min(start + PREFETCHED_ENTRIES);
                    self.prefetch(&records[start..prefetched_end]);
                }
                let group = &mut records[start..start + length];
                if let Some(deeper) = self.reload(group, depth, 1) {
                    if length > LARGEST_RECURSIVE_GROUP {
                        self.settle(group, deeper, 1);
                    } else {
                        self.settle_in_turn(group, deeper);
                    }
                }
            }
            start += length;
        }
    }

    /// Loads the records of a `group` that ties at `depth` with the next bytes that may tell its
    /// entries apart, sorts them, and returns the depth of those bytes. Returns `None` if there is
    /// nothing left to compare, so that the group is in its final order.
    fn reload(&self, group: &mut [SortRecord], depth: Depth, threads: usize) -> Option<Depth> {
        if group.len() < 2 {
            return None;
        }
        debug_assert!(have_same_rank(group[0], group[group.len() - 1]));
        let mut depth = self.next_depth(group[0], depth)?;
        // Without this, keys with a long common start would be sorted once for each ten bytes of
        // it.
        depth.offset += self.common_length(group, depth);

        let inversion = self.inversion(depth);
        let load = |records: &mut [SortRecord]| {
            for record in records {
                let rank = rank_of(self.bytes_from(*record, depth)) ^ inversion;
                *record = with_rank(*record, rank);
            }
        };
        if threads > 1 && group.len() >= WORTH_SHARING {
            group.par_chunks_mut(RELOAD_PORTION).for_each(load);
        } else {
            load(group);
        }
        sort_records(group, threads);
        Some(depth)
    }

    /// Where comparing goes on for the group of `record`, which ties at `depth`. The length is part
    /// of what ties, so either all of the group's entries have more bytes or none has.
    #[inline]
    fn next_depth(&self, record: SortRecord, depth: Depth) -> Option<Depth> {
        let compares_lines = matches!(self.ties, TieRule::Bytes | TieRule::ReversedBytes);
        if has_more_bytes(record ^ self.inversion(depth)) {
            Some(Depth {
                offset: depth.offset + PREFIX_BYTES,
                ..depth
            })
        } else if compares_lines && !depth.is_past_key {
            Some(Depth::START_OF_LINE)
        } else {
            None
        }
    }

    /// The bits that are inverted in records at `depth`. A reversed key was inverted when it was
    /// made, but a line is stored as it is, so its rank is inverted instead.
    #[inline]
    fn inversion(&self, depth: Depth) -> SortRecord {
        if depth.is_past_key && self.ties == TieRule::ReversedBytes {
            RANK_MASK
        } else {
            0
        }
    }

    /// What is left at `depth` of the key or the line of `record`.
    #[inline(always)]
    fn bytes_from(&self, record: SortRecord, depth: Depth) -> &'a [u8] {
        let entry = self.entry(record);
        let compared = if depth.is_past_key {
            entry.content
        } else {
            entry.key
        };
        &compared[depth.offset..]
    }

    /// How many bytes from `depth` on are the same in every entry of `group`.
    #[inline]
    fn common_length(&self, group: &[SortRecord], depth: Depth) -> usize {
        let first = self.bytes_from(group[0], depth);
        let mut common = first.len();
        for &record in &group[1..] {
            let other = self.bytes_from(record, depth);
            if !other.starts_with(&first[..common]) {
                let pairs = first.iter().zip(other);
                common = pairs.take_while(|(one, other)| one == other).count();
            }
            if common == 0 {
                break;
            }
        }
        common
    }
}

/// Where the group that holds the record at `index` begins.
#[inline]
fn start_of_group(records: &[SortRecord], index: usize) -> usize {
    let is_outside = |&record: &SortRecord| !have_same_rank(record, records[index]);
    match records[..index].iter().rposition(is_outside) {
        Some(last_outside) => last_outside + 1,
        None => 0,
    }
}

#[inline]
fn length_of_first_group(records: &[SortRecord]) -> usize {
    let is_inside = |&&record: &&SortRecord| have_same_rank(record, records[0]);
    records.iter().take_while(is_inside).count()
}

/// Sorts records as numbers. To share the work, it splits them at their median until each thread
/// has a part, which needs no more memory.
fn sort_records(records: &mut [SortRecord], threads: usize) {
    if threads == 1 || records.len() < WORTH_SHARING {
        records.sort_unstable();
    } else if records.iter().rev().is_sorted() {
        // A batch stores its records backwards, so this is the case of input that is in order.
        records.reverse();
    } else if !records.is_sorted() {
        let (low, _median, high) = records.select_nth_unstable(records.len() / 2);
        rayon::join(
            || sort_records(low, threads.div_ceil(2)),
            || sort_records(high, threads.div_ceil(2)),
        );
    }
}
