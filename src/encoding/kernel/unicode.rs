//! Kernels between UTF-8 and UTF-16 or UTF-32.
//!
//! A *unit* is the two or four bytes of which those encodings are made, and `SIZE` is its length.
//! The kernels stop at the block that holds a character past U+FFFF, so every code point here has
//! 16 bits. They keep its low byte in one vector and its high byte in another, which lets one lane
//! stand for one character throughout. The bits are laid out like this:
//!
//! ```text
//! high     low           UTF-8
//! 00000000 0aaaaaaa  <>  0aaaaaaa
//! 00000bbb bbaaaaaa  <>  110bbbbb 10aaaaaa
//! ccccbbbb bbaaaaaa  <>  1110cccc 10bbbbbb 10aaaaaa
//! ```

use fearless_simd::prelude::*;

use super::driver::Converted;
use super::level::Kernel;
use super::vector::{self, EMPTY, MAX_WIDTH, Vector, is_high, is_start, load, splat, store};
use crate::encoding::utf8::{
    self, CONTINUATION_TAG, FIRST_LEAD_OF_FOUR, FIRST_LEAD_OF_THREE, FIRST_LEAD_OF_TWO,
    PAYLOAD_MASK,
};

/// The surrogates are U+D800 to U+DFFF, so their high bytes are this but for the low three bits.
pub(super) const FIRST_SURROGATE_HIGH_BYTE: u8 = 0xD8;
const SURROGATE_HIGH_BYTE_MASK: u8 = 0xF8;

/// The high byte of U+0800, which is the first character to need three bytes of UTF-8.
const FIRST_HIGH_BYTE_OF_THREE: u8 = 0x08;

/// The bit that turns a continuation byte `100bbbbb` into the lead byte `110bbbbb`.
const CONTINUATION_TO_LEAD: u8 = FIRST_LEAD_OF_TWO ^ CONTINUATION_TAG;

/// A 16-bit code point in each lane.
pub(super) struct CodePoints<S: Simd> {
    pub(super) low: Vector<S>,
    pub(super) high: Vector<S>,
}

impl Kernel {
    pub(in crate::encoding) fn utf16_to_utf8(
        self,
        big_endian: bool,
        bytes: &[u8],
        room: &mut [u8],
    ) -> Converted {
        vectorized!(
            self,
            simd => to_utf8::<_, 2>(simd, big_endian, bytes, room),
            Converted::NOTHING
        )
    }

    pub(in crate::encoding) fn utf32_to_utf8(
        self,
        big_endian: bool,
        bytes: &[u8],
        room: &mut [u8],
    ) -> Converted {
        vectorized!(
            self,
            simd => to_utf8::<_, 4>(simd, big_endian, bytes, room),
            Converted::NOTHING
        )
    }

    pub(in crate::encoding) fn utf8_to_utf16(
        self,
        big_endian: bool,
        text: &[u8],
        room: &mut [u8],
    ) -> Converted {
        vectorized!(
            self,
            simd => from_utf8::<_, 2>(simd, big_endian, text, room),
            Converted::NOTHING
        )
    }

    pub(in crate::encoding) fn utf8_to_utf32(
        self,
        big_endian: bool,
        text: &[u8],
        room: &mut [u8],
    ) -> Converted {
        vectorized!(
            self,
            simd => from_utf8::<_, 4>(simd, big_endian, text, room),
            Converted::NOTHING
        )
    }
}

/// Loads as many units as a vector has lanes. Returns `None` if one of them is past U+FFFF.
///
/// Deinterleaving parts the bytes at even offsets from those at odd ones. One round sorts the
/// bytes of UTF-16 by their place in the unit, and two rounds sort those of UTF-32:
///
/// ```text
/// bytes       a0 a1 a2 a3 b0 b1 b2 b3
/// round one   a0 a2 b0 b2  |  a1 a3 b1 b3
/// round two   a0 b0 | a2 b2 | a1 b1 | a3 b3
/// ```
#[inline(always)]
fn load_units<S: Simd, const SIZE: usize>(
    simd: S,
    big_endian: bool,
    bytes: &[u8],
) -> Option<CodePoints<S>> {
    let width = Vector::<S>::LEN;
    let (even, odd) = load(simd, bytes, 0).deinterleave(load(simd, bytes, width));
    if SIZE == 2 {
        let low = if big_endian { odd } else { even };
        let high = if big_endian { even } else { odd };
        return Some(CodePoints { low, high });
    }

    let (more_even, more_odd) =
        load(simd, bytes, 2 * width).deinterleave(load(simd, bytes, 3 * width));
    let (first, third) = even.deinterleave(more_even);
    let (second, fourth) = odd.deinterleave(more_odd);

    let low;
    let high;
    let upper_bytes;
    if big_endian {
        low = fourth;
        high = third;
        upper_bytes = first | second;
    } else {
        low = first;
        high = second;
        upper_bytes = third | fourth;
    }
    if !upper_bytes.simd_eq(0).all_true() {
        return None;
    }
    Some(CodePoints { low, high })
}

/// Decodes whole blocks, up to the first with a surrogate or a unit past U+FFFF.
#[inline(always)]
fn to_utf8<S: Simd, const SIZE: usize>(
    simd: S,
    big_endian: bool,
    bytes: &[u8],
    room: &mut [u8],
) -> Converted {
    let width = Vector::<S>::LEN;
    let empty = splat(simd, EMPTY);

    let mut read = 0;
    let mut written = 0;
    while let Some(block) = bytes.get(read..read + SIZE * width) {
        let Some(CodePoints { low, high }) = load_units::<S, SIZE>(simd, big_endian, block) else {
            break;
        };
        let is_ascii = (high | (low & 0x80)).simd_eq(0);
        // With the widest vectors, doing the work costs less than mispredicting this branch.
        if width < MAX_WIDTH && is_ascii.all_true() {
            store::<S>(low, room, written);
            written += width;
        } else {
            // These are `10aaaaaa` and `10bbbbbb` in the drawing at the top of the file.
            let last = (low & PAYLOAD_MASK) | CONTINUATION_TAG;
            let middle = (((high << 2) | (low >> 6)) & PAYLOAD_MASK) | CONTINUATION_TAG;

            // Every lane is first taken to need one byte or two, and is put right if it does not.
            let first = is_ascii.select(low, middle | CONTINUATION_TO_LEAD);
            let second = is_ascii.select(empty, last);
            let needs_three = high.simd_ge(FIRST_HIGH_BYTE_OF_THREE);
            if !needs_three.any_true() {
                written = vector::store_pairs::<S>(first, second, room, written);
            } else if has_surrogate::<S>(high) {
                break;
            } else {
                let first = needs_three.select((high >> 4) | FIRST_LEAD_OF_THREE, first);
                let second = needs_three.select(middle, second);
                let third = needs_three.select(last, empty);
                written = vector::store_triples(simd, [first, second, third], room, written);
            }
        }
        read += SIZE * width;
    }
    Converted::new(read, written)
}

#[inline(always)]
fn has_surrogate<S: Simd>(high_bytes: Vector<S>) -> bool {
    (high_bytes & SURROGATE_HIGH_BYTE_MASK)
        .simd_eq(FIRST_SURROGATE_HIGH_BYTE)
        .any_true()
}

/// Stores a unit for each lane, which fills `SIZE` vectors. This undoes [`load_units`].
#[inline(always)]
fn store_units<S: Simd, const SIZE: usize>(
    simd: S,
    big_endian: bool,
    CodePoints { low, high }: CodePoints<S>,
    room: &mut [u8],
) {
    let width = Vector::<S>::LEN;
    let even = if big_endian { high } else { low };
    let odd = if big_endian { low } else { high };
    if SIZE == 2 {
        store_interleaved::<S>(even, odd, room, 0);
        return;
    }

    let (even_front, even_back) = pad_with_zeros(simd, big_endian, even);
    let (odd_front, odd_back) = pad_with_zeros(simd, big_endian, odd);
    store_interleaved::<S>(even_front, odd_front, room, 0);
    store_interleaved::<S>(even_back, odd_back, room, 2 * width);
}

/// Puts a zero on the more significant side of each byte, and returns the front and back halves.
#[inline(always)]
fn pad_with_zeros<S: Simd>(simd: S, big_endian: bool, bytes: Vector<S>) -> (Vector<S>, Vector<S>) {
    let zero = splat(simd, 0);
    if big_endian {
        zero.interleave(bytes)
    } else {
        bytes.interleave(zero)
    }
}

#[inline(always)]
fn store_interleaved<S: Simd>(even: Vector<S>, odd: Vector<S>, room: &mut [u8], at: usize) {
    let (front, back) = even.interleave(odd);
    store::<S>(front, room, at);
    store::<S>(back, room, at + Vector::<S>::LEN);
}

/// Decodes the block of valid UTF-8 at `at`, reading two bytes past it. Each code point is in the
/// lane where its character starts. Other lanes, and characters of four bytes, give junk.
///
/// ```text
///          a  é     €
/// first    61 C3 A9 E2 82 AC
/// second   C3 A9 E2 82 AC ..
/// third    A9 E2 82 AC .. ..
/// high     00 00 .. 20 .. ..
/// low      61 E9 .. AC .. ..
/// ```
#[inline(always)]
pub(super) fn code_points<S: Simd>(simd: S, text: &[u8], at: usize) -> CodePoints<S> {
    let first = load(simd, text, at);
    let second = load(simd, text, at + 1);
    let third = load(simd, text, at + 2);
    let zero = splat(simd, 0);
    let has_several = is_high::<S>(first);
    let has_three = first.simd_ge(FIRST_LEAD_OF_THREE);

    // These hold the `b` bits and the `a` bits of the drawing at the top of the file.
    let middle = has_three.select(second, first);
    let last = has_three.select(third, second);

    let c_bits = has_three.select(first << 4, zero);
    let upper_b_bits = has_several.select((middle >> 2) & 0x0F, zero);
    CodePoints {
        high: c_bits | upper_b_bits,
        low: has_several.select((middle << 6) | (last & PAYLOAD_MASK), first),
    }
}

/// Encodes whole blocks of valid `text`, up to the first with a character past U+FFFF.
#[inline(always)]
fn from_utf8<S: Simd, const SIZE: usize>(
    simd: S,
    big_endian: bool,
    text: &[u8],
    room: &mut [u8],
) -> Converted {
    /// A character of three bytes may start in a block's last lane.
    const LOOK_AHEAD: usize = 2;

    let width = Vector::<S>::LEN;
    let mut read = 0;
    let mut written = 0;
    while read + width + LOOK_AHEAD <= text.len() {
        let block = load(simd, text, read);
        if block.simd_ge(FIRST_LEAD_OF_FOUR).any_true() {
            break;
        }
        let CodePoints { low, high } = code_points(simd, text, read);
        let starts = is_start::<S>(block);
        let block_room = &mut room[written..written + SIZE * width];
        let characters = CodePoints {
            low: low.compress(starts),
            high: high.compress(starts),
        };
        store_units::<S, SIZE>(simd, big_endian, characters, block_room);
        written += SIZE * vector::count::<S>(starts);
        read += width;
    }
    // The last character was converted whole, even if it ends past the last block.
    Converted::new(utf8::boundary_from(text, read), written)
}
