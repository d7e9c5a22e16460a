//! The entries that are held in memory until they are written or spilled.
//!
//! Entries (lines with their keys) and their records share one arena, and fill it from its two
//! ends. So one limit covers both, whether the lines are long or short, and nothing is ever moved.
//!
//! ```text
//! | entry 0 | entry 1 | entry 2 | ->     free     <- | record 2 | record 1 | record 0 |
//! ```

use std::mem::take;
use std::ops::Range;

use memmap2::{MmapMut, MmapOptions};

use super::chunk::EntryBlock;
use super::entry::KeyedLine;
use super::order::Entries;
use super::record::{SortRecord, moved_by};
use super::ties::TieRule;
use crate::diagnostic::{Error, Result, SortProblem, system_reason};
use crate::encoding::Buffer;
use crate::stream::{Pool, prefault};

const RECORD_SIZE: usize = size_of::<SortRecord>();

/// Sorted entries are scattered over the arena, so they are prefetched this many at a time before
/// they are rendered. All of them must stay in the cache until then.
const PREFETCHED_ENTRIES: usize = 64;

pub(super) struct Batch {
    /// It is reserved whole at the first push, and takes memory only as it is used.
    arena: Option<MmapMut>,
    /// How many bytes the entries and records may take.
    memory: usize,
    count: usize,
    stored_size: usize,
    pub(super) ties: TieRule,
}

/// What a stretch of the sorted entries was rendered as.
#[derive(Default)]
struct RenderedPiece {
    output: Buffer,
    /// How many bytes those entries take, including any that were dropped as repeats.
    stored_size: usize,
}

impl Batch {
    pub(super) fn new(ties: TieRule, memory: usize) -> Self {
        Self {
            arena: None,
            memory,
            count: 0,
            stored_size: 0,
            ties,
        }
    }

    /// How many bytes the entries take, without their records.
    pub(super) fn stored_size(&self) -> usize {
        self.stored_size
    }

    fn size_with(&self, block: EntryBlock) -> usize {
        self.stored_size + block.entries.len() + (self.count + block.records.len()) * RECORD_SIZE
    }

    /// An empty batch takes any block, however large.
    pub(super) fn has_room_for(&self, block: EntryBlock) -> bool {
        self.count == 0 || self.size_with(block) <= self.memory
    }

    /// Copies in a `block` that the batch has room for.
    pub(super) fn push(&mut self, block: EntryBlock) -> Result<()> {
        let needed = self.size_with(block);
        // An arena that is too small is given back before a larger one is asked for.
        self.arena.take_if(|arena| arena.len() < needed);
        let mut arena = match self.arena.take() {
            Some(arena) => arena,
            None => self.reserve(needed)?,
        };
        self.count += block.records.len();
        let records_start = arena.len() - self.count * RECORD_SIZE;
        prefault(&arena, self.stored_size, block.entries.len());
        prefault(&arena, records_start, size_of_val(block.records));

        let (entries, records) = split_arena(&mut arena, self.count);
        entries[self.stored_size..][..block.entries.len()].copy_from_slice(block.entries);
        for (slot, &record) in records.iter_mut().zip(block.records.iter().rev()) {
            *slot = moved_by(record, self.stored_size);
        }
        self.stored_size += block.entries.len();
        self.arena = Some(arena);
        Ok(())
    }

    /// Maps an arena of at least `needed` bytes. It settles for less memory than was asked for if
    /// the system refuses it.
    fn reserve(&mut self, needed: usize) -> Result<MmapMut> {
        debug_assert_eq!(self.count, 0, "only an empty batch outgrows its arena");
        loop {
            // Records are laid from the end, so the end must be aligned for them.
            let length = self.memory.max(needed).next_multiple_of(RECORD_SIZE);
            match MmapOptions::new().len(length).no_reserve_swap().map_anon() {
                Ok(arena) => return Ok(arena),
                Err(_) if self.memory > needed => self.memory /= 2,
                Err(cause) => {
                    let reason = system_reason(&cause);
                    return Err(Error::usage(SortProblem::NoMemory { needed, reason }));
                }
            }
        }
    }

    /// Sorts the entries, and has `render` write each that is kept. `write` gets the result in
    /// pieces, each with the stored size of its entries to show progress by. The batch is then
    /// empty.
    pub(super) fn drain(
        &mut self,
        pool: &Pool,
        render: impl Fn(&KeyedLine, &mut Buffer) + Sync,
        mut write: impl FnMut(&[u8], usize) -> Result<()> + Send,
    ) -> Result<()> {
        let count = take(&mut self.count);
        let stored_size = take(&mut self.stored_size);
        if count == 0 {
            return Ok(());
        }
        let arena = self.arena.as_mut().expect("entries are in an arena");
        let (bytes, records) = split_arena(arena, count);
        let ties = self.ties;
        let entries = Entries::new(bytes, ties);

        // Less than a chunk is not worth starting the threads for.
        if stored_size >= pool.chunk_size
            && let Some(threads) = pool.threads()
        {
            threads.install(|| entries.sort(records, threads.current_num_threads()));
        } else {
            entries.sort(records, 1);
        }

        // A piece of entries of the average size is as large as a chunk.
        let per_piece = (pool.chunk_size * count / stored_size).max(1);
        let work = |index: usize, piece: &mut RenderedPiece| {
            let stretch = index * per_piece..count.min((index + 1) * per_piece);
            piece.fill(entries, ties, records, stretch, &render);
        };
        let commit = |piece: &RenderedPiece| write(&piece.output, piece.stored_size);
        pool.in_order(count.div_ceil(per_piece), work, commit)
    }
}

impl RenderedPiece {
    /// Renders one `stretch` of the `sorted` records, in place of what the piece held.
    #[inline]
    fn fill(
        &mut self,
        entries: Entries,
        ties: TieRule,
        sorted: &[SortRecord],
        stretch: Range<usize>,
        render: &impl Fn(&KeyedLine, &mut Buffer),
    ) {
        self.output.clear();
        self.stored_size = 0;
        // The first entry may repeat the last one of the piece before.
        let record_before = sorted[..stretch.start].last();
        let mut previous = record_before.map(|&record| entries.entry(record));
        for records in sorted[stretch].chunks(PREFETCHED_ENTRIES) {
            entries.prefetch(records);
            for &record in records {
                let entry = entries.entry(record);
                let mut is_repeat = false;
                if ties.drops_repeats() {
                    is_repeat = previous.is_some_and(|previous| ties.is_repeat(&previous, &entry));
                    previous = Some(entry);
                }
                if !is_repeat {
                    render(&entry, &mut self.output);
                }
                self.stored_size += entry.stored.len();
            }
        }
    }
}

/// Splits `arena` into the room for entries and the `count` records at its end.
fn split_arena(arena: &mut [u8], count: usize) -> (&mut [u8], &mut [SortRecord]) {
    let (entries, records) = arena.split_at_mut(arena.len() - count * RECORD_SIZE);
    (entries, bytemuck::cast_slice_mut(records))
}
