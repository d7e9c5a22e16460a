//! A *record* is the integer that stands for an entry (a line with its key) while entries are
//! sorted. Records are small and lie together, so most comparisons touch no entry.
//!
//! ```text
//! bit 127                       48 47      44 43                  0
//!    +----------------------------+----------+---------------------+
//!    | prefix: 10 bytes           | length   | offset of the entry |
//!    +----------------------------+----------+---------------------+
//!     <---------------- rank --------------->
//! ```
//!
//! - The *prefix* is the next ten bytes to compare, first byte highest, padded with zeros. At first
//!   they are the front of the key. `order` loads later bytes where those tie.
//! - The *length* is how many bytes there were, or 11 if there were more than ten. It puts `a`
//!   before `a\0`, whose prefixes are the same.
//! - The *offset* says where the entry is. Entries lie in input order, so records of equal rank
//!   sort in input order, and even an unstable sort of records is stable.

use super::entry::KeyedLine;

pub(super) type SortRecord = u128;

pub(super) const PREFIX_BYTES: usize = 10;
const LENGTH_BITS: u32 = 4;
const OFFSET_BITS: u32 = 44;
const _: () =
    assert!(PREFIX_BYTES as u32 * u8::BITS + LENGTH_BITS + OFFSET_BITS == SortRecord::BITS);

const OFFSET_MASK: SortRecord = (1 << OFFSET_BITS) - 1;
const LENGTH_MASK: SortRecord = ((1 << LENGTH_BITS) - 1) << OFFSET_BITS;

/// The bits of the prefix and the length. Inverting them reverses the order of ranks.
pub(super) const RANK_MASK: SortRecord = !OFFSET_MASK;

/// The length that says that more bytes follow the prefix.
const LONGER_THAN_PREFIX: usize = PREFIX_BYTES + 1;

/// The most memory that a batch of entries may be given. It is half of what an offset can reach.
pub(super) const LARGEST_BATCH: u64 = 1 << (OFFSET_BITS - 1);

/// The prefix and the length of `bytes`, as a record whose offset is zero.
#[inline]
pub(super) fn rank_of(bytes: &[u8]) -> SortRecord {
    // The shift that makes a value end where the first `count` bytes of a record do.
    let ending_at = |count: usize| SortRecord::BITS as usize - 8 * count;
    let word = |word: &[u8; 8]| SortRecord::from(u64::from_be_bytes(*word));

    let front = &bytes[..bytes.len().min(PREFIX_BYTES)];
    let mut prefix = 0;
    if let Some(first) = front.first_chunk()
        && let Some(last) = front.last_chunk()
    {
        // Two loads cover eight to ten bytes. Where they overlap, they put the same bits.
        prefix = (word(first) << ending_at(8)) | (word(last) << ending_at(front.len()));
    } else {
        for (index, &byte) in front.iter().enumerate() {
            prefix |= SortRecord::from(byte) << ending_at(index + 1);
        }
    }
    let length = bytes.len().min(LONGER_THAN_PREFIX) as SortRecord;
    prefix | (length << OFFSET_BITS)
}

#[inline]
pub(super) fn offset_of(record: SortRecord) -> usize {
    (record & OFFSET_MASK) as usize
}

/// The record of the same entry with another `rank`.
#[inline]
pub(super) fn with_rank(record: SortRecord, rank: SortRecord) -> SortRecord {
    debug_assert_eq!(rank & OFFSET_MASK, 0);
    rank | (record & OFFSET_MASK)
}

/// The record of the same entry, once that has moved `distance` bytes further on.
#[inline]
pub(super) fn moved_by(record: SortRecord, distance: usize) -> SortRecord {
    debug_assert!((record & OFFSET_MASK) + distance as SortRecord <= OFFSET_MASK);
    record + distance as SortRecord
}

#[inline]
pub(super) fn have_same_rank(one: SortRecord, other: SortRecord) -> bool {
    (one ^ other) >> OFFSET_BITS == 0
}

/// Whether more bytes follow those in the prefix. The rank must not be inverted.
#[inline]
pub(super) fn has_more_bytes(record: SortRecord) -> bool {
    (record & LENGTH_MASK) >> OFFSET_BITS == LONGER_THAN_PREFIX as SortRecord
}

/// Appends a record for each of `entries`, with the front of its key and its offset in `entries`.
pub(super) fn make_records(entries: &[u8], records: &mut Vec<SortRecord>) {
    let mut offset = 0;
    records.extend(KeyedLine::all(entries).map(|entry| {
        let record = rank_of(entry.key) | offset as SortRecord;
        offset += entry.stored.len();
        record
    }));
}
