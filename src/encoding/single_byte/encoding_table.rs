//! The table from a character to its bytes in a code page.
//!
//! A code page's characters lie in a few parts of Unicode, so the table has two levels. The low
//! byte of a code point is its place in a *block*, and the bits above that choose the block.

use crate::encoding::code::Encoded;

const BLOCK_SIZE: usize = 256;

/// The index of the block that all the unused parts of Unicode share. It is never written to.
const EMPTY_BLOCK: u16 = 0;

pub(super) struct EncodingTable {
    /// For each 256 code points, up to the highest in use, the index of their block.
    block_indices: Vec<u16>,
    blocks: Vec<[Option<Encoded>; BLOCK_SIZE]>,
}

impl EncodingTable {
    pub(super) fn new() -> Self {
        Self {
            block_indices: Vec::new(),
            blocks: vec![[None; BLOCK_SIZE]],
        }
    }

    /// Gives `character` a code, or takes its code away. A code is the character's bytes, read as
    /// one big-endian number.
    pub(super) fn set(&mut self, character: char, code: Option<u32>) {
        let upper_bits = character as usize / BLOCK_SIZE;
        if self.block_indices.len() <= upper_bits {
            self.block_indices.resize(upper_bits + 1, EMPTY_BLOCK);
        }
        let index = &mut self.block_indices[upper_bits];
        if *index == EMPTY_BLOCK {
            *index = self.blocks.len() as u16;
            self.blocks.push([None; BLOCK_SIZE]);
        }
        let block = &mut self.blocks[usize::from(*index)];
        block[character as usize % BLOCK_SIZE] = code.map(Encoded::from_code);
    }

    #[inline]
    pub(super) fn get(&self, character: char) -> Option<Encoded> {
        let index = *self.block_indices.get(character as usize / BLOCK_SIZE)?;
        self.blocks[usize::from(index)][character as usize % BLOCK_SIZE]
    }

    /// Returns the byte of `character`, if it is written as exactly one.
    #[inline]
    pub(super) fn byte_of(&self, character: char) -> Option<u8> {
        match *self.get(character)? {
            [byte] => Some(byte),
            _ => None,
        }
    }

    /// Yields the bytes of every character that has any.
    pub(super) fn codes(&self) -> impl Iterator<Item = &Encoded> {
        self.blocks.iter().flatten().flatten()
    }
}
