//! Direct tables that are filled as they are used.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::vector::EMPTY;

/// What a character becomes: up to three bytes padded with [`EMPTY`], then how many bytes it took.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct MemoEntry(u32);

impl MemoEntry {
    /// For a character that is left to the plain code.
    pub(crate) const DECLINED: Self = Self(1);

    #[inline]
    pub(crate) fn new(read: usize, output: &[u8]) -> Self {
        if output.len() > 3 || output.contains(&EMPTY) {
            return Self::DECLINED;
        }
        let mut bytes = [EMPTY, EMPTY, EMPTY, read as u8];
        bytes[..output.len()].copy_from_slice(output);
        Self(u32::from_le_bytes(bytes))
    }

    /// The entry for a key that is a code point.
    pub(crate) fn of_code_point(key: u16, entry: impl FnOnce(char) -> Self) -> Self {
        char::from_u32(key.into()).map_or(Self::DECLINED, entry)
    }

    #[inline(always)]
    pub(crate) fn bytes(self) -> [u8; 4] {
        self.0.to_le_bytes()
    }

    pub(crate) fn read(self) -> usize {
        (self.0 >> 24) as usize
    }

    pub(crate) fn written(self) -> usize {
        self.bytes()[..3]
            .iter()
            .filter(|&&byte| byte != EMPTY)
            .count()
    }
}

const KEYS: usize = 1 << 16;

/// An entry for each 16-bit key. Threads that race for an entry store the same value.
#[derive(Default)]
pub(crate) struct Memo(OnceLock<Box<[AtomicU32]>>);

#[derive(Clone, Copy)]
pub(crate) struct MemoTable<'m>(&'m [AtomicU32]);

impl Memo {
    #[inline(always)]
    pub(crate) fn table(&self) -> MemoTable<'_> {
        MemoTable(
            &self
                .0
                .get_or_init(|| (0..KEYS).map(|_| AtomicU32::new(0)).collect())[..KEYS],
        )
    }
}

impl MemoTable<'_> {
    #[inline(always)]
    pub(crate) fn get(self, key: u16, compute: impl FnOnce(u16) -> MemoEntry) -> MemoEntry {
        #[cold]
        #[inline(never)]
        fn fill(slot: &AtomicU32, key: u16, compute: impl FnOnce(u16) -> MemoEntry) -> MemoEntry {
            let entry = compute(key);
            slot.store(entry.0, Relaxed);
            entry
        }
        let slot = &self.0[usize::from(key)];
        match slot.load(Relaxed) {
            0 => fill(slot, key, compute),
            known => MemoEntry(known),
        }
    }
}
