//! Kernels between UTF-8 and the wider forms of Unicode. They work on the low and the high bytes
//! of many characters at once, and leave characters past U+FFFF to the plain code.

use fearless_simd::prelude::*;

use super::vector::{self, EMPTY, Vector, is_high, is_start, load, splat, store};
use super::{Converted, Kernel};
use crate::encoding::utf8;

impl Kernel {
    pub(in crate::encoding) fn utf16_to_utf8(
        self,
        big_endian: bool,
        bytes: &[u8],
        room: &mut [u8],
    ) -> Converted {
        vectorized!(self, simd => to_utf8::<_, 2>(simd, big_endian, bytes, room), Converted::NOTHING)
    }

    pub(in crate::encoding) fn utf32_to_utf8(
        self,
        big_endian: bool,
        bytes: &[u8],
        room: &mut [u8],
    ) -> Converted {
        vectorized!(self, simd => to_utf8::<_, 4>(simd, big_endian, bytes, room), Converted::NOTHING)
    }

    pub(in crate::encoding) fn utf8_to_utf16(
        self,
        big_endian: bool,
        text: &[u8],
        room: &mut [u8],
    ) -> Converted {
        vectorized!(self, simd => from_utf8::<_, 2>(simd, big_endian, text, room), Converted::NOTHING)
    }

    pub(in crate::encoding) fn utf8_to_utf32(
        self,
        big_endian: bool,
        text: &[u8],
        room: &mut [u8],
    ) -> Converted {
        vectorized!(self, simd => from_utf8::<_, 4>(simd, big_endian, text, room), Converted::NOTHING)
    }
}

/// The low and high bytes of a vector's worth of units, unless one of them is past U+FFFF.
#[inline(always)]
fn load_units<S: Simd, const SIZE: usize>(
    simd: S,
    big_endian: bool,
    bytes: &[u8],
) -> Option<(Vector<S>, Vector<S>)> {
    let width = Vector::<S>::LEN;
    let (even, odd) = load(simd, bytes, 0).deinterleave(load(simd, bytes, width));
    if SIZE == 2 {
        return Some(if big_endian { (odd, even) } else { (even, odd) });
    }
    let more = load(simd, bytes, 2 * width).deinterleave(load(simd, bytes, 3 * width));
    let ((first, third), (second, fourth)) = (even.deinterleave(more.0), odd.deinterleave(more.1));
    let (low, high, above) = if big_endian {
        (fourth, third, first | second)
    } else {
        (first, second, third | fourth)
    };
    above.simd_eq(0).all_true().then_some((low, high))
}

/// ```text
/// 00000000 0aaaaaaa  ->  0aaaaaaa
/// 00000bbb bbaaaaaa  ->  110bbbbb 10aaaaaa
/// ccccbbbb bbaaaaaa  ->  1110cccc 10bbbbbb 10aaaaaa
/// ```
#[inline(always)]
fn to_utf8<S: Simd, const SIZE: usize>(
    simd: S,
    big_endian: bool,
    bytes: &[u8],
    room: &mut [u8],
) -> Converted {
    let (width, empty) = (Vector::<S>::LEN, splat(simd, EMPTY));
    let (mut read, mut written) = (0, 0);
    while let Some(block) = bytes.get(read..read + SIZE * width) {
        let Some((low, high)) = load_units::<S, SIZE>(simd, big_endian, block) else {
            break;
        };
        let is_ascii = (high | low & 0x80).simd_eq(0);
        // With the widest vectors, doing the work costs less than mispredicting this branch.
        if width < 64 && is_ascii.all_true() {
            store::<S>(low, room, written);
            written += width;
        } else {
            let (last, middle) = (low & 0x3F | 0x80, (high << 2 | low >> 6) & 0x3F | 0x80);
            let (first, second) = (
                is_ascii.select(low, middle | 0x40),
                is_ascii.select(empty, last),
            );
            let needs_three = high.simd_ge(8);
            if !needs_three.any_true() {
                written = vector::store_pairs::<S>(first, second, room, written);
            } else if (high & 0xF8).simd_eq(0xD8).any_true() {
                break;
            } else {
                let first = needs_three.select(high >> 4 | 0xE0, first);
                let bytes = [
                    first,
                    needs_three.select(middle, second),
                    needs_three.select(last, empty),
                ];
                written = vector::store_triples(simd, bytes, room, written);
            }
        }
        read += SIZE * width;
    }
    Converted::new(read, written)
}

#[inline(always)]
fn store_units<S: Simd, const SIZE: usize>(
    simd: S,
    big_endian: bool,
    low: Vector<S>,
    high: Vector<S>,
    room: &mut [u8],
) {
    let (width, zero) = (Vector::<S>::LEN, splat(simd, 0));
    let (even, odd) = if big_endian { (high, low) } else { (low, high) };
    let (even, odd) = match (SIZE, big_endian) {
        (2, _) => ((even, zero), (odd, zero)),
        (_, true) => (zero.interleave(even), zero.interleave(odd)),
        (_, false) => (even.interleave(zero), odd.interleave(zero)),
    };
    let (front, back) = even.0.interleave(odd.0);
    store::<S>(front, room, 0);
    store::<S>(back, room, width);
    if SIZE == 4 {
        let (front, back) = even.1.interleave(odd.1);
        store::<S>(front, room, 2 * width);
        store::<S>(back, room, 3 * width);
    }
}

/// The low and high byte of each character's code point, in the lane where the character starts.
#[inline(always)]
pub(super) fn code_points<S: Simd>(simd: S, text: &[u8], at: usize) -> (Vector<S>, Vector<S>) {
    let (first, second, third) = (
        load(simd, text, at),
        load(simd, text, at + 1),
        load(simd, text, at + 2),
    );
    let (is_long, has_three, zero) = (is_high::<S>(first), first.simd_ge(0xE0), splat(simd, 0));
    let (middle, last) = (
        has_three.select(second, first),
        has_three.select(third, second),
    );
    let high = has_three.select(first << 4, zero) | is_long.select(middle >> 2 & 0x0F, zero);
    (is_long.select(middle << 6 | last & 0x3F, first), high)
}

#[inline(always)]
fn from_utf8<S: Simd, const SIZE: usize>(
    simd: S,
    big_endian: bool,
    text: &[u8],
    room: &mut [u8],
) -> Converted {
    let width = Vector::<S>::LEN;
    let (mut read, mut written) = (0, 0);
    while read + width + 2 <= text.len() {
        let first = load(simd, text, read);
        if first.simd_ge(0xF0).any_true() {
            break;
        }
        let ((low, high), starts) = (code_points(simd, text, read), is_start::<S>(first));
        let room = &mut room[written..written + SIZE * width];
        store_units::<S, SIZE>(
            simd,
            big_endian,
            low.compress(starts),
            high.compress(starts),
            room,
        );
        written += SIZE * vector::count::<S>(starts);
        read += width;
    }
    Converted::new(utf8::boundary_from(text, read), written)
}
