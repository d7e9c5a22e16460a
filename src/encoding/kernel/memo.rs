//! Memo tables: the output for each character, worked out the first time that it is needed.
//!
//! Working out an East Asian character takes a search and a call to encoding_rs. Doing that for
//! every character beforehand would be wasted on a short input, and doing it each time would be
//! too slow for a long one. A [`Memo`] keeps each answer in an array, indexed by a 16-bit *key*.
//! The key is a code point when the input is UTF-8, and otherwise the next two bytes of input.
//!
//! All threads share a memo without a lock. An entry is one atomic word that depends on nothing
//! but its key, so threads that race for it store the same value, and relaxed ordering is enough.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::vector::EMPTY;

const KEY_COUNT: usize = 1 << u16::BITS;

/// The most bytes of output that an entry holds.
const MAX_OUTPUT: usize = 3;

/// The input's length lies in the byte above the output.
const READ_SHIFT: usize = 8 * MAX_OUTPUT;

/// What a slot holds until its entry has been worked out.
const UNFILLED: u32 = 0;

/// What one character becomes. From its lowest byte up, the word holds three bytes of output,
/// padded with [`EMPTY`], and the length of the character in the input:
///
/// ```text
///                            output     read
/// Shift_JIS 82 A0 to UTF-8   E3 81 82   02
/// UTF-8 "あ" to Shift_JIS    82 A0 FF   03
/// UTF-8 "é" deleted          FF FF FF   02
/// ```
///
/// A character is at least one byte long, so no such word is [`UNFILLED`] or [`Self::DECLINED`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct MemoEntry(u32);

impl MemoEntry {
    /// Stands for a character that the table cannot describe, which is left to the plain code.
    pub(crate) const DECLINED: Self = Self(1);

    /// Makes the entry for a character of `read` bytes that becomes `output`. The entry is
    /// [`Self::DECLINED`] if the output is too long, or could be mistaken for padding.
    #[inline]
    pub(crate) fn new(read: usize, output: &[u8]) -> Self {
        debug_assert!((1..=4).contains(&read), "a character has 1 to 4 bytes");
        if output.len() > MAX_OUTPUT || output.contains(&EMPTY) {
            return Self::DECLINED;
        }
        let mut bytes = [EMPTY, EMPTY, EMPTY, read as u8];
        bytes[..output.len()].copy_from_slice(output);
        Self(u32::from_le_bytes(bytes))
    }

    /// Makes the entry for a key that is a code point. A surrogate is always declined.
    pub(crate) fn of_code_point(key: u16, entry_of: impl FnOnce(char) -> Self) -> Self {
        char::from_u32(key.into()).map_or(Self::DECLINED, entry_of)
    }

    /// Returns the three bytes of padded output, and then the input's length.
    #[inline(always)]
    pub(crate) fn bytes(self) -> [u8; 4] {
        self.0.to_le_bytes()
    }

    /// Returns the length of the character in the input.
    pub(crate) fn read(self) -> usize {
        (self.0 >> READ_SHIFT) as usize
    }

    /// Returns the length of the output.
    pub(crate) fn written(self) -> usize {
        self.bytes()[..MAX_OUTPUT]
            .iter()
            .filter(|&&byte| byte != EMPTY)
            .count()
    }
}

/// A slot for each 16-bit key. Its 256 KiB are allocated on first use.
#[derive(Default)]
pub(crate) struct Memo {
    slots: OnceLock<Box<[AtomicU32]>>,
}

impl Memo {
    /// Returns the slots. Call this before a loop, so that the loop need not check for them.
    #[inline(always)]
    pub(crate) fn table(&self) -> MemoTable<'_> {
        let allocate = || (0..KEY_COUNT).map(|_| AtomicU32::new(UNFILLED)).collect();
        let slots = self.slots.get_or_init(allocate);
        // Slicing shows the compiler the length, so that a lookup needs no bounds check.
        MemoTable {
            slots: &slots[..KEY_COUNT],
        }
    }
}

/// The slots of a [`Memo`], once they are allocated.
#[derive(Clone, Copy)]
pub(crate) struct MemoTable<'m> {
    slots: &'m [AtomicU32],
}

impl MemoTable<'_> {
    /// Returns the entry for `key`, and calls `compute` for it the first time. Every call on one
    /// memo must pass a `compute` that gives the same answers.
    #[inline(always)]
    pub(crate) fn get(self, key: u16, compute: impl FnOnce(u16) -> MemoEntry) -> MemoEntry {
        let slot = &self.slots[usize::from(key)];
        match slot.load(Relaxed) {
            UNFILLED => fill(slot, key, compute),
            known => MemoEntry(known),
        }
    }
}

#[cold]
#[inline(never)]
fn fill(slot: &AtomicU32, key: u16, compute: impl FnOnce(u16) -> MemoEntry) -> MemoEntry {
    let entry = compute(key);
    slot.store(entry.0, Relaxed);
    entry
}
