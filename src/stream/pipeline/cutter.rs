//! The pipeline's second step: turning blocks, which end anywhere, into chunks.

use std::mem;
use std::ops::Range;

use super::block::{BlockBuffer, HEADROOM};
use super::chunk::{Chunk, UncutBytes};
use crate::stream::budget::LineLimit;
use crate::stream::input::Filled;

/// Is given each block in order, and carries the remainder from one to the next.
///
/// Every byte that it has been given is either in one chunk or in the remainder.
pub(super) struct Cutter<Cut> {
    /// The caller's function, which gives the length of the next chunk and a mark for it.
    cut: Cut,
    line_limit: LineLimit,
    /// A copy of the remainder, as the buffer that it was read into belongs to another thread.
    remainder: Vec<u8>,
    /// For a mapped file, where the remainder is in the mapping. It needs no copy.
    mapped_remainder: Range<usize>,
    /// The offset in the input at which the next chunk begins.
    offset: u64,
    has_ended: bool,
}

impl<Cut, Mark> Cutter<Cut>
where
    Cut: FnMut(UncutBytes) -> (usize, Mark),
{
    /// `offset` is that of the first block in the input.
    pub(super) fn new(cut: Cut, line_limit: LineLimit, offset: u64) -> Self {
        Self {
            cut,
            line_limit,
            remainder: Vec::new(),
            mapped_remainder: 0..0,
            offset,
            has_ended: false,
        }
    }

    /// Whether the last block has been cut.
    pub(super) fn has_ended(&self) -> bool {
        self.has_ended
    }

    pub(super) fn remainder_length(&self) -> usize {
        debug_assert!(self.remainder.is_empty() || self.mapped_remainder.is_empty());
        self.remainder.len() + self.mapped_remainder.len()
    }

    /// Cuts a chunk from the remainder and the next block of `mapping`.
    pub(super) fn cut_mapped<'a>(&mut self, mapping: &'a [u8], block: Filled) -> Chunk<'a, Mark> {
        let seen = self.mapped_remainder.len();
        self.mapped_remainder.end += block.length;
        let uncut = &mapping[self.mapped_remainder.clone()];
        let (length, mark) = self.choose_length(uncut, seen, block.is_last);
        self.mapped_remainder.start += length;
        self.next_chunk(&uncut[..length], mark, block.is_last)
    }

    /// Cuts a chunk from the remainder and the block in `buffer`. The chunk lies in `buffer`, or in
    /// `overflow` if the remainder is too long to go in front of the block.
    pub(super) fn cut_buffered<'a>(
        &mut self,
        buffer: &'a mut BlockBuffer,
        overflow: &'a mut Vec<u8>,
        block: Filled,
    ) -> Chunk<'a, Mark> {
        let seen = self.remainder.len();
        if seen <= HEADROOM {
            let uncut = buffer.prepend(&self.remainder, block.length);
            let (length, mark) = self.choose_length(uncut, seen, block.is_last);
            uncut[length..].clone_into(&mut self.remainder);
            return self.next_chunk(&uncut[..length], mark, block.is_last);
        }

        // A long line grows in the remainder's own vector, which is handed to the thread whose
        // block ends the line. So the line is not copied again for each block that it spans.
        let mut uncut = mem::take(&mut self.remainder);
        uncut.extend_from_slice(buffer.block(block.length));
        let (length, mark) = self.choose_length(&uncut, seen, block.is_last);
        if length == 0 {
            self.remainder = uncut;
        } else {
            self.remainder = uncut.split_off(length);
            // Growing by doubling may have left as much spare room as the line takes, and the work
            // on the line needs that memory for its own copies.
            uncut.shrink_to_fit();
            *overflow = uncut;
        }
        self.next_chunk(&overflow[..length], mark, block.is_last)
    }

    /// Asks the caller how many of `bytes` make the next chunk. The last chunk takes them all.
    fn choose_length(&mut self, bytes: &[u8], seen: usize, is_last: bool) -> (usize, Mark) {
        let (length, mark) = (self.cut)(UncutBytes {
            bytes,
            seen,
            is_last,
            line_limit: self.line_limit,
        });
        if is_last {
            (bytes.len(), mark)
        } else {
            (length, mark)
        }
    }

    fn next_chunk<'a>(&mut self, bytes: &'a [u8], mark: Mark, is_last: bool) -> Chunk<'a, Mark> {
        debug_assert!(!self.has_ended, "a block was cut after the last one");
        let offset = self.offset;
        self.offset += bytes.len() as u64;
        self.has_ended = is_last;
        Chunk {
            bytes,
            offset,
            is_last,
            mark,
        }
    }
}
