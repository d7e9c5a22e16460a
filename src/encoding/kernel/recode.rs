//! The kernel for text in which ASCII lies between characters that need a large table: the East
//! Asian encodings, and maps of characters beyond ASCII.
//!
//! Such text changes script every few bytes, which no branch predictor can follow. So a stretch
//! takes three passes, none with a branch for each character: squeeze the characters' keys out
//! of it, look the keys up, and spread the answers back over the lanes that they came from.

use fearless_simd::prelude::*;

use super::memo::{Memo, MemoEntry, MemoTable};
use super::unicode::code_points;
use super::vector::{self, ByteSet, ByteTable, EMPTY, Mask, Vector, is_start, load, splat, store};
use super::{Converted, Kernel};
use crate::encoding::utf8;

/// Short enough for all three passes to stay in the nearest cache.
const STRETCH: usize = 1024;

/// Which bytes need the table, and what becomes of the rest.
pub(crate) struct Recoding {
    /// The bytes that start a character to look up.
    starts: ByteSet,
    /// The starts that take the next byte with them. UTF-8 has none, as its own bytes say that.
    leads: Option<ByteSet>,
    others: ByteTable,
}

impl Recoding {
    /// For input whose characters are keyed by their first two bytes.
    pub(in crate::encoding) fn of_pairs(starts: ByteSet, leads: ByteSet) -> Self {
        Self {
            starts,
            leads: Some(leads),
            others: ByteTable::new(|byte| byte),
        }
    }

    /// For UTF-8, keyed by code point. `image` gives the byte that an ASCII character becomes, if
    /// it is one byte.
    pub(crate) fn of_utf8(image: impl Fn(u8) -> Option<u8>) -> Self {
        Self {
            starts: ByteSet::new(|byte| byte >= 0xC0 || byte.is_ascii() && image(byte).is_none()),
            leads: None,
            others: ByteTable::new(|byte| {
                Some(byte)
                    .filter(u8::is_ascii)
                    .and_then(&image)
                    .unwrap_or(byte)
            }),
        }
    }

    pub(in crate::encoding) fn looks_up(&self, byte: u8) -> bool {
        self.starts.has(byte)
    }
}

impl Kernel {
    /// `compute` gives the entry for a key that `memo` has not seen.
    pub(crate) fn recode(
        self,
        recoding: &Recoding,
        memo: &Memo,
        compute: &dyn Fn(u16) -> MemoEntry,
        bytes: &[u8],
        room: &mut [u8],
    ) -> Converted {
        vectorized!(self, simd => recode(simd, recoding, memo.table(), compute, bytes, room), Converted::NOTHING)
    }
}

/// A bit for each lane of a block.
#[derive(Clone, Copy, Default)]
struct Lanes {
    starts: u64,
    trails: u64,
}

/// One byte of each character in a stretch, with room for a whole vector after the last.
type Plane = [u8; STRETCH + 64];

/// Which lanes follow a lead. A trail byte may look like a lead, so in a run of those every second
/// one is a trail; adding a run's first bit to it carries the run's parity to its end.
#[inline(always)]
fn trails_of(leads: u64, starts_with_trail: u64) -> u64 {
    const EVEN: u64 = 0x5555_5555_5555_5555;
    let leads = leads & !starts_with_trail;
    let follows_lead = leads << 1 | starts_with_trail;
    let even_runs = (leads & !EVEN & !follows_lead).wrapping_add(leads);
    (EVEN ^ even_runs << 1) & follows_lead
}

/// Returns how many keys there are, and whether the last character runs past the stretch.
#[inline(always)]
fn gather_keys<S: Simd>(
    simd: S,
    recoding: &Recoding,
    bytes: &[u8],
    blocks: &mut [Lanes],
    keys: &mut [Plane; 2],
) -> (usize, bool) {
    let (width, starts, leads) = (Vector::<S>::LEN, recoding.starts, recoding.leads);
    let (mut count, mut carry) = (0, 0);
    for (index, lanes) in blocks.iter_mut().enumerate() {
        let window = &bytes[index * width..][..width + 2];
        let block = load(simd, window, 0);
        let (low, high) = if let Some(leads) = leads {
            let leads = leads.test(simd, block).to_bitmask();
            lanes.trails = trails_of(leads, carry) & u64::MAX >> (64 - width);
            carry = (leads & !lanes.trails) >> (width - 1);
            (block, load(simd, window, 1))
        } else {
            lanes.trails = (!is_start::<S>(block)).to_bitmask();
            let (low, high) = code_points(simd, window, 0);
            // A character of four bytes gets a surrogate's key, which is always declined.
            (low, block.simd_ge(0xF0).select(splat(simd, 0xD8), high))
        };
        lanes.starts = starts.test(simd, block).to_bitmask() & !lanes.trails;
        let kept = Mask::<S>::from_bitmask(simd, lanes.starts);
        store::<S>(low.compress(kept), &mut keys[0], count);
        store::<S>(high.compress(kept), &mut keys[1], count);
        count += lanes.starts.count_ones() as usize;
    }
    (count, carry != 0)
}

/// Returns how many of the keys come before the first that is declined.
#[inline(always)]
fn look_up(
    table: MemoTable,
    compute: &dyn Fn(u16) -> MemoEntry,
    keys: &[Plane; 2],
    count: usize,
    images: &mut [Plane; 3],
) -> usize {
    for index in 0..count.min(STRETCH) {
        let entry = table.get(
            u16::from_le_bytes([keys[0][index], keys[1][index]]),
            compute,
        );
        if entry == MemoEntry::DECLINED {
            return index;
        }
        [images[0][index], images[1][index], images[2][index], _] = entry.bytes();
    }
    count
}

#[inline(always)]
fn recode<S: Simd>(
    simd: S,
    recoding: &Recoding,
    table: MemoTable,
    compute: &dyn Fn(u16) -> MemoEntry,
    bytes: &[u8],
    room: &mut [u8],
) -> Converted {
    let (width, empty) = (Vector::<S>::LEN, splat(simd, EMPTY));
    let (others, keeps_others) = (recoding.others.loaded(simd), recoding.others.is_identity());
    let (mut blocks, mut keys, mut images) =
        ([Lanes::default(); STRETCH / 16], [[0; _]; 2], [[0; _]; 3]);
    let (mut read, mut written, mut dropped) = (0, 0, 0);
    while read + width + 2 <= bytes.len() {
        let blocks = &mut blocks[..(bytes.len() - read - 2).min(STRETCH) / width];
        let (count, runs_past) = gather_keys(simd, recoding, &bytes[read..], blocks, &mut keys);
        let known = look_up(table, compute, &keys, count, &mut images);
        let mut used = 0;
        for &Lanes {
            mut starts,
            mut trails,
        } in &*blocks
        {
            let block = load(simd, bytes, read);
            let block = if keeps_others {
                block
            } else {
                others.look_up(block)
            };
            if starts | trails == 0 {
                store::<S>(block, room, written);
                (read, written) = (read + width, written + width);
                continue;
            }
            let mut taken = width;
            if used + starts.count_ones() as usize > known {
                taken = (used..known)
                    .fold(starts, |rest, _| rest & (rest - 1))
                    .trailing_zeros() as usize;
                (starts, trails) = (starts & !(u64::MAX << taken), trails | u64::MAX << taken);
            }
            let at_starts = Mask::<S>::from_bitmask(simd, starts);
            let rest = Mask::<S>::from_bitmask(simd, trails).select(empty, block);
            let first = load(simd, &images[0], used).expand_merge(at_starts, rest);
            let second = load(simd, &images[1], used).expand_merge(at_starts, empty);
            let third = load(simd, &images[2], used).expand_merge(at_starts, empty);
            written = if third.simd_eq(empty).all_true() {
                vector::store_pairs::<S>(first, second, room, written)
            } else {
                vector::store_triples(simd, [first, second, third], room, written)
            };
            dropped += vector::count::<S>(first.simd_eq(empty) & at_starts);
            (read, used) = (read + taken, used + starts.count_ones() as usize);
            if taken < width {
                return Converted {
                    read,
                    written,
                    dropped,
                };
            }
        }
        read = if recoding.leads.is_some() {
            read + usize::from(runs_past)
        } else {
            utf8::boundary_from(bytes, read)
        };
    }
    Converted {
        read,
        written,
        dropped,
    }
}
