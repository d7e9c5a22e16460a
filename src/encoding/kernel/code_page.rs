//! Kernels between a single-byte encoding and UTF-8. They look every byte up, so EBCDIC runs
//! as fast as a page that extends ASCII.

use fearless_simd::prelude::*;

use super::vector::{self, ByteTable, EMPTY, Vector, is_high, is_start, load, splat, store};
use super::{Converted, Kernel};
use crate::encoding::utf8;

/// Each byte's first, second and third byte of UTF-8. The first is [`EMPTY`] for a byte that is
/// invalid or needs four.
pub(in crate::encoding) struct ToUtf8Tables {
    first: ByteTable,
    second: ByteTable,
    third: ByteTable,
}

impl ToUtf8Tables {
    pub(in crate::encoding) fn new(characters: &[Option<char>; 256]) -> Self {
        // Lanes that the first byte rules out are never used. Leaving them as they are saves rows.
        let table = |index: usize| {
            ByteTable::new(|byte| {
                match characters[usize::from(byte)].filter(|character| character.len_utf8() < 4) {
                    Some(character) => character
                        .encode_utf8(&mut [0; 4])
                        .as_bytes()
                        .get(index)
                        .copied()
                        .unwrap_or(byte),
                    None if index == 0 => EMPTY,
                    None => byte,
                }
            })
        };
        Self {
            first: table(0),
            second: table(1),
            third: table(2),
        }
    }
}

/// The bytes of ASCII, and of the four most used blocks of 64 characters that take two bytes of
/// UTF-8. A zero leaves the character to the caller.
pub(in crate::encoding) struct FromUtf8Tables {
    ascii: ByteTable,
    /// Each block's lead byte in UTF-8, with its characters. Spare places lead with [`EMPTY`].
    blocks: [(u8, [u8; 64]); Self::MOST_BLOCKS],
}

impl FromUtf8Tables {
    const MOST_BLOCKS: usize = 4;
    /// A block with fewer characters is not worth a lookup in every vector.
    const FEWEST_CHARACTERS: usize = 8;

    pub(in crate::encoding) fn new(
        characters: impl Iterator<Item = char>,
        byte_of: impl Fn(char) -> Option<u8>,
    ) -> Self {
        let byte_of = |value: u32| char::from_u32(value).and_then(&byte_of);
        let mut counts = [0; 0x20];
        characters
            .filter(|character| character.len_utf8() == 2)
            .for_each(|character| counts[character as usize >> 6] += 1);
        let mut blocks: Vec<u8> = (2..0x20)
            .filter(|&block| counts[usize::from(block)] >= Self::FEWEST_CHARACTERS)
            .collect();
        blocks.sort_by_key(|&block| std::cmp::Reverse(counts[usize::from(block)]));
        let row = |block: u8| {
            std::array::from_fn(|low| byte_of(u32::from(block) << 6 | low as u32).unwrap_or(0))
        };
        Self {
            ascii: ByteTable::new(|byte| {
                if byte < 0x80 {
                    byte_of(byte.into()).unwrap_or(0)
                } else {
                    byte
                }
            }),
            blocks: std::array::from_fn(|index| {
                blocks
                    .get(index)
                    .map_or((EMPTY, [0; 64]), |&block| (0xC0 | block, row(block)))
            }),
        }
    }
}

impl Kernel {
    pub(in crate::encoding) fn bytes_to_utf8(
        self,
        tables: &ToUtf8Tables,
        bytes: &[u8],
        room: &mut [u8],
    ) -> Converted {
        vectorized!(self, simd => to_utf8(simd, tables, bytes, room), Converted::NOTHING)
    }

    pub(in crate::encoding) fn utf8_to_bytes(
        self,
        tables: &FromUtf8Tables,
        byte_of: impl Fn(char) -> Option<u8>,
        text: &[u8],
        room: &mut [u8],
    ) -> Converted {
        vectorized!(self, simd => from_utf8(simd, tables, &byte_of, text, room), Converted::NOTHING)
    }
}

#[inline(always)]
fn to_utf8<S: Simd>(simd: S, tables: &ToUtf8Tables, bytes: &[u8], room: &mut [u8]) -> Converted {
    let (width, empty) = (Vector::<S>::LEN, splat(simd, EMPTY));
    let (firsts, seconds, thirds) = (
        tables.first.loaded(simd),
        tables.second.loaded(simd),
        tables.third.loaded(simd),
    );
    let (mut read, mut written) = (0, 0);
    while read + width <= bytes.len() {
        let block = load(simd, bytes, read);
        let first = firsts.look_up(block);
        let has_second = is_high::<S>(first);
        // With the widest vectors, doing the work costs less than mispredicting this branch.
        if width < 64 && !has_second.any_true() {
            store::<S>(first, room, written);
            written += width;
        } else {
            let second = has_second.select(seconds.look_up(block), empty);
            let has_third = first.simd_ge(0xE0);
            if !has_third.any_true() {
                written = vector::store_pairs::<S>(first, second, room, written);
            } else if first.simd_eq(EMPTY).any_true() {
                break;
            } else {
                let third = has_third.select(thirds.look_up(block), empty);
                written = vector::store_triples(simd, [first, second, third], room, written);
            }
        }
        read += width;
    }
    Converted::new(read, written)
}

/// Looks up the low six bits of each lane.
#[inline(always)]
fn look_up_64<S: Simd>(simd: S, row: &[u8; 64], bytes: Vector<S>) -> Vector<S> {
    let index = bytes & 0x3F;
    match Vector::<S>::LEN {
        64 => load(simd, row, 0).swizzle_dyn(index),
        32 => load(simd, row, 0).concat_swizzle_dyn(load(simd, row, 32), index),
        _ => {
            let low = load(simd, row, 0).concat_swizzle_dyn(load(simd, row, 16), index & 0x1F);
            let high = load(simd, row, 32).concat_swizzle_dyn(load(simd, row, 48), index & 0x1F);
            index.simd_lt(0x20).select(low, high)
        }
    }
}

/// Works out each character's byte in the lane where the character starts, and keeps those lanes.
#[inline(always)]
fn from_utf8<S: Simd>(
    simd: S,
    tables: &FromUtf8Tables,
    byte_of: &impl Fn(char) -> Option<u8>,
    text: &[u8],
    room: &mut [u8],
) -> Converted {
    let (width, zero) = (Vector::<S>::LEN, splat(simd, 0));
    let (ascii, keeps_ascii) = (tables.ascii.loaded(simd), tables.ascii.is_identity());
    let blocks = tables.blocks;
    let (mut read, mut written) = (0, 0);
    while read + width + 3 <= text.len() {
        let (block, next) = (load(simd, text, read), load(simd, text, read + 1));
        let mut image = is_high::<S>(block).select(
            zero,
            if keeps_ascii {
                block
            } else {
                ascii.look_up(block)
            },
        );
        for (lead, row) in &blocks {
            if width == 64 || *lead != EMPTY {
                image = block
                    .simd_eq(*lead)
                    .select(look_up_64(simd, row, next), image);
            }
        }
        let starts = is_start::<S>(block);
        let end = vector::store_kept::<S>(image, starts, room, written);
        let mut missing = (image.simd_eq(zero) & starts).to_bitmask();
        while missing != 0 {
            let lane = missing.trailing_zeros();
            let at = written + (starts.to_bitmask() & ((1 << lane) - 1)).count_ones() as usize;
            match byte_of(utf8::first(&text[read + lane as usize..]).0) {
                Some(byte) => room[at] = byte,
                None => return Converted::new(read + lane as usize, at),
            }
            missing &= missing - 1;
        }
        (read, written) = (read + width, end);
    }
    Converted::new(utf8::boundary_from(text, read), written)
}
