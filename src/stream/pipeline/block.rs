//! The buffer that a thread reads its blocks into.
//!
//! ```text
//! | padding | headroom              | block                 | padding |
//!                     | remainder   ^ a page boundary
//! ```
//!
//! The previous block's remainder is copied to the end of the headroom. It then lies just before
//! the block, and the two are one slice without the block having been moved.

/// Blocks start on a page, because the system copies into memory at twice the speed when they do.
const PAGE: usize = 4096;

/// The longest remainder that fits in front of a block. A longer one costs a copy of the block.
pub(super) const HEADROOM: usize = PAGE;

pub(super) struct BlockBuffer {
    memory: Vec<u8>,
    /// The index in `memory` at which the block starts.
    block_start: usize,
    block_size: usize,
}

impl BlockBuffer {
    pub(super) fn new(block_size: usize) -> Self {
        let memory = vec![0; PAGE + HEADROOM + block_size];
        let bytes_to_next_page = memory.as_ptr().addr().wrapping_neg() % PAGE;
        let block_start = bytes_to_next_page + HEADROOM;
        debug_assert!(memory[block_start..].as_ptr().addr().is_multiple_of(PAGE));
        Self {
            memory,
            block_start,
            block_size,
        }
    }

    /// The room to read a block into.
    pub(super) fn room(&mut self) -> &mut [u8] {
        &mut self.memory[self.block_start..][..self.block_size]
    }

    /// The block that was read, which has `length` bytes.
    pub(super) fn block(&self, length: usize) -> &[u8] {
        debug_assert!(length <= self.block_size);
        &self.memory[self.block_start..][..length]
    }

    /// Copies `remainder` in front of the block of `length` bytes, and returns the two together.
    pub(super) fn prepend(&mut self, remainder: &[u8], length: usize) -> &[u8] {
        debug_assert!(remainder.len() <= HEADROOM);
        let start = self.block_start - remainder.len();
        self.memory[start..self.block_start].copy_from_slice(remainder);
        &self.memory[start..self.block_start + length]
    }
}
