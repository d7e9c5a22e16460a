//! Remembers the key bytes that each *token* (a character or a contraction) has at one level.
//!
//! Working them out takes case mapping, normalization and several allocations. A text uses few
//! different tokens, so the table starts empty and is filled as they are met.
//!
//! An entry is one little-endian word, so that it is read with one load and copied with one store:
//!
//! ```text
//! bytes 0 to 6   the key bytes, and then padding
//! byte 7         how many key bytes there are, plus one
//! ```
//!
//! So a word of zero means that the token is not known, while one that is ignored has a 1 on top.
//!
//! All threads share the table without a lock. An entry depends on no other memory, and threads
//! that race to fill it store the same word, so relaxed ordering is enough.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::encoding::Buffer;

/// The table covers the Basic Multilingual Plane, in 512 KiB. Higher tokens are rare, and are
/// worked out each time.
const ENTRY_COUNT: usize = 1 << 16;

const ENTRY_SIZE: usize = size_of::<u64>();
const MOST_KEY_BYTES: usize = ENTRY_SIZE - 1;
const LENGTH_SHIFT: usize = 8 * MOST_KEY_BYTES;
const UNKNOWN: u64 = 0;

pub(super) struct LevelCache {
    entries: Box<[AtomicU64]>,
}

impl LevelCache {
    pub(super) fn new() -> Self {
        Self {
            entries: (0..ENTRY_COUNT).map(|_| AtomicU64::new(UNKNOWN)).collect(),
        }
    }

    /// Appends the key bytes of `tokens` until it takes one that is not known, and returns that
    /// one.
    #[inline(always)]
    pub(super) fn push_while_known(
        &self,
        tokens: &mut impl ExactSizeIterator<Item = u32>,
        key: &mut Buffer,
    ) -> Option<u32> {
        // With a constant length, a token that was a byte needs no bounds check.
        let entries = &self.entries[..ENTRY_COUNT];
        let room = key.room(MOST_KEY_BYTES * tokens.len() + ENTRY_SIZE);
        let mut written = 0;
        let mut unknown = None;

        for token in tokens {
            let entry = match entries.get(token as usize) {
                Some(entry) => entry.load(Relaxed),
                None => UNKNOWN,
            };
            if entry == UNKNOWN {
                unknown = Some(token);
                break;
            }
            // The whole word is stored. The next one overwrites all that is not key bytes.
            room[written..written + ENTRY_SIZE].copy_from_slice(&entry.to_le_bytes());
            written += (entry >> LENGTH_SHIFT) as usize - 1;
        }
        key.advance(written);
        unknown
    }

    /// Does nothing if the token is beyond the table, or its bytes do not fit an entry.
    pub(super) fn remember(&self, token: u32, key_bytes: &[u8]) {
        if let Some(entry) = self.entries.get(token as usize)
            && key_bytes.len() <= MOST_KEY_BYTES
        {
            let mut padded = [0; ENTRY_SIZE];
            padded[..key_bytes.len()].copy_from_slice(key_bytes);
            let length = (key_bytes.len() as u64 + 1) << LENGTH_SHIFT;
            entry.store(u64::from_le_bytes(padded) | length, Relaxed);
        }
    }
}
