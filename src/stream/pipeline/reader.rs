//! The pipeline's first step: handing out tickets, and reading the block that goes with each.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use crate::diagnostic::{Error, FileProblem};
use crate::stream::input::{Filled, Input};
use crate::stream::os::{self, Mapping};

/// The pages of a mapped file are released once in this many blocks. Doing so more often would keep
/// less of the file resident, and take more system calls.
const BLOCKS_BETWEEN_RELEASES: usize = 64;

/// The outcome of reading one block.
pub(super) struct BlockRead {
    /// The block's number, from 0, which sets its turn to be cut and committed.
    pub(super) ticket: u64,
    pub(super) filled: io::Result<Filled>,
}

/// Reads the blocks of one input, for all the threads.
pub(super) enum BlockReader<'a, 'r> {
    Parallel(ParallelReader<'a>),
    Sequential(Mutex<SequentialReader<'a, 'r>>),
}

/// Reads a regular file of more than one block. A ticket says where its block is in the file, so
/// no thread waits for another.
pub(super) struct ParallelReader<'a> {
    file: &'a File,
    /// The offsets that were left to read when the run began.
    range: Range<u64>,
    next_ticket: AtomicU64,
    /// The bytes of `range`, if the file is mapped. Then nothing is copied into a block's buffer.
    mapping: Option<Mapping>,
}

/// Reads a pipe, a small file or a caller's reader. One lock covers both taking a ticket and
/// reading, so the tickets are in the order of the bytes.
pub(super) struct SequentialReader<'a, 'r> {
    input: &'a mut Input<'r>,
    next_ticket: u64,
}

impl<'a, 'r> BlockReader<'a, 'r> {
    pub(super) fn new(input: &'a mut Input<'r>, block_size: usize) -> Self {
        // A file of one block or less is not worth waking the other threads for.
        if let Some(range) = input.remaining_range()
            && range.end.saturating_sub(range.start) > block_size as u64
        {
            return Self::Parallel(ParallelReader::new(input, range));
        }
        Self::Sequential(Mutex::new(SequentialReader {
            input,
            next_ticket: 0,
        }))
    }

    pub(super) fn is_parallel(&self) -> bool {
        matches!(self, Self::Parallel(_))
    }

    pub(super) fn mapping(&self) -> Option<&Mapping> {
        match self {
            Self::Parallel(reader) => reader.mapping.as_ref(),
            Self::Sequential(_) => None,
        }
    }

    /// Enlarges the input's buffer in the system, if the input is a pipe.
    pub(super) fn widen_pipe(&self) {
        if let Self::Sequential(reader) = self {
            let reader = reader.lock().unwrap_or_else(PoisonError::into_inner);
            if let Some(file) = reader.input.file() {
                os::widen_pipe(file);
            }
        }
    }

    /// Takes the next ticket and reads its block into `room`. Returns `None` if the run is over.
    ///
    /// `wait_for_earlier_commits` is given a ticket, and returns whether the run goes on once all
    /// the chunks before that ticket are committed.
    pub(super) fn read(
        &self,
        room: &mut [u8],
        wait_for_earlier_commits: impl FnOnce(u64) -> bool,
    ) -> Option<BlockRead> {
        match self {
            Self::Parallel(reader) => Some(reader.read(room)),
            Self::Sequential(reader) => {
                let mut reader = reader.lock().unwrap_or_else(PoisonError::into_inner);
                reader.read(room, wait_for_earlier_commits)
            }
        }
    }
}

impl SequentialReader<'_, '_> {
    fn read(
        &mut self,
        room: &mut [u8],
        wait_for_earlier_commits: impl FnOnce(u64) -> bool,
    ) -> Option<BlockRead> {
        let ticket = self.next_ticket;
        // A read cannot be called off. If an earlier chunk ended the run while this thread was
        // blocked on a silent pipe, the run could not return until the pipe had more to give.
        if self.input.would_wait() && !wait_for_earlier_commits(ticket) {
            return None;
        }
        self.next_ticket += 1;
        let filled = self.input.fill(room);
        Some(BlockRead { ticket, filled })
    }
}

impl<'a> ParallelReader<'a> {
    fn new(input: &'a Input, range: Range<u64>) -> Self {
        let file = input.file().expect("only a file has a range of offsets");
        let mapping = match input.mapping_failure_message() {
            Some(message) => Mapping::new(file, message, &range),
            None => None,
        };
        Self {
            file,
            range,
            next_ticket: AtomicU64::new(0),
            mapping,
        }
    }

    /// A ticket past the end of the file gets an empty last block, which the cut then turns away.
    fn read(&self, room: &mut [u8]) -> BlockRead {
        let ticket = self.next_ticket.fetch_add(1, Ordering::Relaxed);
        let filled = match &self.mapping {
            Some(mapping) => self.measure_mapped_block(mapping, ticket as usize, room.len()),
            None => self.read_at(self.range.start + ticket * room.len() as u64, room),
        };
        BlockRead { ticket, filled }
    }

    /// Fills all of `room` unless the file ends, because the next ticket starts right after it.
    fn read_at(&self, start: u64, room: &mut [u8]) -> io::Result<Filled> {
        let mut length = 0;
        while length < room.len() {
            let offset = start + length as u64;
            match os::read_at(self.file, &mut room[length..], offset) {
                Ok(0) if offset < self.range.end => return Err(file_shrank()),
                Ok(0) => break,
                Ok(read) => length += read,
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => return Err(cause),
            }
        }
        Ok(Filled {
            length,
            is_last: length < room.len(),
        })
    }

    /// Says how long block number `index` is. Its bytes stay in the mapping.
    fn measure_mapped_block(
        &self,
        mapping: &Mapping,
        index: usize,
        block_size: usize,
    ) -> io::Result<Filled> {
        let bytes_left = mapping.len().saturating_sub(index * block_size);
        if bytes_left > 0 && index > 0 && index.is_multiple_of(BLOCKS_BETWEEN_RELEASES) {
            // A page that another thread is still using comes back when it is touched. So each
            // release covers the span of the previous one again.
            let first_block = index.saturating_sub(2 * BLOCKS_BETWEEN_RELEASES);
            mapping.release(first_block * block_size..(index - 1) * block_size);
        }
        let is_last = bytes_left <= block_size;
        // A page that the file has lost raises a signal, but bytes lost from its last page only
        // read as zeros. So the length is checked at the end.
        if is_last && self.file.metadata()?.len() < self.range.end {
            return Err(file_shrank());
        }
        Ok(Filled {
            length: bytes_left.min(block_size),
            is_last,
        })
    }
}

fn file_shrank() -> io::Error {
    Error::data(FileProblem::Shrank).into_io(io::ErrorKind::Other)
}
