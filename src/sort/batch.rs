//! The entries that are held in memory until they are written or spilled.

use std::mem::take;

use memmap2::{MmapMut, MmapOptions};

use super::entry::{Block, KeyedLine, Ties};
use super::order::{Entries, Record};
use crate::diagnostic::{Error, Result, SortProblem, system_reason};
use crate::encoding::Buffer;
use crate::stream::{Pool, prefault};

pub(super) struct Batch {
    /// Entries from its start, and their records from its end backwards. It is reserved whole, and takes memory only as it is used.
    arena: Option<MmapMut>,
    memory: usize,
    count: usize,
    pub(super) stored_bytes: usize,
    pub(super) ties: Ties,
}

/// The room for entries, and the last `count` records.
fn split(arena: &mut [u8], count: usize) -> (&mut [u8], &mut [Record]) {
    let (entries, records) = arena.split_at_mut(arena.len() - count * size_of::<Record>());
    (entries, bytemuck::cast_slice_mut(records))
}

impl Batch {
    pub(super) fn new(ties: Ties, memory: usize) -> Self {
        Self {
            arena: None,
            memory,
            count: 0,
            stored_bytes: 0,
            ties,
        }
    }

    fn size_with(&self, block: Block) -> usize {
        self.stored_bytes
            + block.entries.len()
            + (self.count + block.records.len()) * size_of::<Record>()
    }

    /// An empty batch takes any block, however large.
    pub(super) fn has_room_for(&self, block: Block) -> bool {
        self.count == 0 || self.size_with(block) <= self.memory
    }

    pub(super) fn push(&mut self, block: Block) -> Result<()> {
        let needed = self.size_with(block);
        let mut arena = match self.arena.take().filter(|arena| arena.len() >= needed) {
            Some(arena) => arena,
            None => self.reserve(needed)?,
        };
        self.count += block.records.len();
        prefault(&arena, self.stored_bytes, block.entries.len());
        prefault(
            &arena,
            arena.len() - self.count * size_of::<Record>(),
            size_of_val(block.records),
        );
        let (entries, records) = split(&mut arena, self.count);
        entries[self.stored_bytes..][..block.entries.len()].copy_from_slice(block.entries);
        records
            .iter_mut()
            .zip(block.records.iter().rev())
            .for_each(|(slot, record)| *slot = record + self.stored_bytes as Record);
        self.stored_bytes += block.entries.len();
        self.arena = Some(arena);
        Ok(())
    }

    /// Settles for less memory than was asked for if the system refuses it.
    fn reserve(&mut self, needed: usize) -> Result<MmapMut> {
        loop {
            match MmapOptions::new()
                .len(
                    self.memory
                        .max(needed)
                        .next_multiple_of(size_of::<Record>()),
                )
                .no_reserve_swap()
                .map_anon()
            {
                Ok(arena) => return Ok(arena),
                Err(_) if self.memory > needed => self.memory /= 2,
                Err(cause) => {
                    return Err(Error::usage(SortProblem::NoMemory {
                        needed,
                        reason: system_reason(&cause),
                    }));
                }
            }
        }
    }

    /// Sorts the entries, has `render` write each, and hands what it wrote to `write` in pieces,
    /// with the stored size of their entries. The batch is then empty.
    pub(super) fn drain(
        &mut self,
        pool: &Pool,
        render: impl Fn(&KeyedLine, &mut Buffer) + Sync,
        mut write: impl FnMut(&[u8], usize) -> Result<()> + Send,
    ) -> Result<()> {
        let (count, stored_bytes) = (take(&mut self.count), take(&mut self.stored_bytes));
        let Some(arena) = self.arena.as_mut().filter(|_| count > 0) else {
            return Ok(());
        };
        let (bytes, records) = split(arena, count);
        let (entries, ties) = (Entries::new(bytes, self.ties), self.ties);
        match (stored_bytes >= pool.chunk_size)
            .then(|| pool.threads())
            .flatten()
        {
            Some(threads) => {
                threads.install(|| entries.sort(records, threads.current_num_threads()))
            }
            None => entries.sort(records, 1),
        }
        let piece = (pool.chunk_size * count / stored_bytes).max(1);
        let gather = |index: usize, (output, stored): &mut (Buffer, usize)| {
            let mut previous = (index * piece)
                .checked_sub(1)
                .map(|before| entries.entry(records[before]));
            output.clear();
            *stored = 0;
            for records in records[index * piece..count.min((index + 1) * piece)].chunks(64) {
                entries.warm(records);
                for entry in records.iter().map(|&record| entries.entry(record)) {
                    if !ties.drops_any()
                        || previous
                            .replace(entry)
                            .is_none_or(|before| !ties.repeats(&before, &entry))
                    {
                        render(&entry, output);
                    }
                    *stored += entry.stored.len();
                }
            }
        };
        pool.in_order(count.div_ceil(piece), gather, |(output, stored)| {
            write(output, *stored)
        })
    }
}
