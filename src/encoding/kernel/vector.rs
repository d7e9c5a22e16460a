//! The small operations that kernels are made of: loading, testing lanes and storing.
//!
//! Output whose characters differ in length is stored without a branch for each character. The
//! kernel gives every character the same number of lanes and fills the spare ones with [`EMPTY`],
//! and the store squeezes those lanes out.

use fearless_simd::{prelude::*, u8x16};

/// As many bytes as the CPU's widest register holds. Each byte is a *lane*.
pub(super) type Vector<S> = <S as Simd>::u8s;

/// A truth value for each lane of a [`Vector`].
pub(super) type Mask<S> = <S as Simd>::mask8s;

/// The lanes in the widest vector, which is AVX-512's. It is also the bits in a bitmask.
pub(super) const MAX_WIDTH: usize = 64;

/// The lanes in the narrowest vector, which is SSE4.2's or NEON's.
pub(super) const MIN_WIDTH: usize = 16;

/// The bitmask of lanes 0, 2, 4 and so on.
pub(super) const EVEN_LANES: u64 = 0x5555_5555_5555_5555;

/// Marks a lane that holds no output. No valid UTF-8 has this byte.
pub(super) const EMPTY: u8 = 0xFF;

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, bytes: &[u8], at: usize) -> Vector<S> {
    Vector::<S>::from_slice(simd, &bytes[at..at + Vector::<S>::LEN])
}

#[inline(always)]
pub(super) fn store<S: Simd>(vector: Vector<S>, room: &mut [u8], at: usize) {
    vector.store_slice(&mut room[at..at + Vector::<S>::LEN]);
}

/// Returns a vector with `byte` in every lane.
#[inline(always)]
pub(super) fn splat<S: Simd>(simd: S, byte: u8) -> Vector<S> {
    Vector::<S>::splat(simd, byte)
}

/// Repeats `row` across a vector. `swizzle_dyn_within_blocks` shuffles each group of 16 lanes by
/// itself, so a table of 16 entries must stand in every group.
#[inline(always)]
pub(super) fn repeat_row<S: Simd>(simd: S, row: &[u8; 16]) -> Vector<S> {
    Vector::<S>::block_splat(u8x16::from_slice(simd, row))
}

/// Counts the lanes that are true.
#[inline(always)]
pub(super) fn count<S: Simd>(mask: Mask<S>) -> usize {
    mask.to_bitmask().count_ones() as usize
}

/// Finds the lanes whose top bit is set, which are those that are not ASCII.
#[inline(always)]
pub(super) fn is_high<S: Simd>(vector: Vector<S>) -> Mask<S> {
    vector.cast_signed().simd_lt(0)
}

/// Finds the lanes of UTF-8 where a character begins.
#[inline(always)]
pub(super) fn is_start<S: Simd>(vector: Vector<S>) -> Mask<S> {
    // Read as signed, the continuation bytes 80-BF are the lowest of all, so one comparison does.
    const LAST_CONTINUATION: i8 = 0xBF_u8.cast_signed();
    vector.cast_signed().simd_gt(LAST_CONTINUATION)
}

/// Stores the lanes that are `kept`, side by side, and returns where the output then ends.
#[inline(always)]
pub(super) fn store_kept<S: Simd>(
    vector: Vector<S>,
    kept: Mask<S>,
    room: &mut [u8],
    at: usize,
) -> usize {
    store::<S>(vector.compress(kept), room, at);
    at + count::<S>(kept)
}

/// Stores characters of up to two bytes, given as their first and their second bytes, and returns
/// where the output then ends. This is "aéb" in UTF-8, with `--` for [`EMPTY`]:
///
/// ```text
/// first        61    C3    62
/// second          --    A9    --
/// interleaved  61 -- C3 A9 62 --
/// stored       61 C3 A9 62
/// ```
#[inline(always)]
pub(super) fn store_pairs<S: Simd>(
    first: Vector<S>,
    second: Vector<S>,
    room: &mut [u8],
    at: usize,
) -> usize {
    let (front, back) = first.interleave(second);
    let at = store_kept::<S>(front, front.simd_ne(EMPTY), room, at);
    store_kept::<S>(back, back.simd_ne(EMPTY), room, at)
}

/// Does as [`store_pairs`] for characters of up to three bytes. An empty fourth byte is added, so
/// that two rounds of interleaving put the bytes in order. This is "a€":
///
/// ```text
/// first and third    61    --    E2    AC
/// second and fourth     --    --    82    --
/// stored             61 E2 82 AC
/// ```
#[inline(always)]
pub(super) fn store_triples<S: Simd>(
    simd: S,
    [first, second, third]: [Vector<S>; 3],
    room: &mut [u8],
    at: usize,
) -> usize {
    let (first_third_front, first_third_back) = first.interleave(third);
    let (second_fourth_front, second_fourth_back) = second.interleave(splat(simd, EMPTY));
    let at = store_pairs::<S>(first_third_front, second_fourth_front, room, at);
    store_pairs::<S>(first_third_back, second_fourth_back, room, at)
}
