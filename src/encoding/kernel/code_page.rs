//! Kernels between a single-byte encoding, or *code page*, and UTF-8. They look every byte up, so
//! EBCDIC runs as fast as a page that extends ASCII.

use std::cmp::Reverse;

use fearless_simd::prelude::*;

use super::byte_table::ByteTable;
use super::driver::Converted;
use super::level::Kernel;
use super::vector::{self, EMPTY, MAX_WIDTH, Vector, is_high, is_start, load, splat, store};
use crate::encoding::utf8::{
    self, FIRST_LEAD_OF_FOUR, FIRST_LEAD_OF_THREE, FIRST_LEAD_OF_TWO, PAYLOAD_BITS, PAYLOAD_MASK,
};

/// The first, second and third byte of UTF-8 for each byte of a code page.
pub(in crate::encoding) struct ToUtf8Tables {
    /// This gives [`EMPTY`] for a byte that is invalid or needs four bytes. Otherwise its value,
    /// as a lead byte, says whether the other two tables apply.
    first: ByteTable,
    second: ByteTable,
    third: ByteTable,
}

impl ToUtf8Tables {
    pub(in crate::encoding) fn new(characters: &[Option<char>; 256]) -> Self {
        let utf8_byte = |byte: u8, index: usize| {
            let mut buffer = [0; 4];
            let character = characters[usize::from(byte)]?;
            let bytes = character.encode_utf8(&mut buffer).as_bytes();
            if bytes[0] >= FIRST_LEAD_OF_FOUR {
                return None;
            }
            bytes.get(index).copied()
        };
        // A second or third byte that the first rules out is never used. It is left unchanged,
        // which saves the table some rows.
        Self {
            first: ByteTable::new(|byte| utf8_byte(byte, 0).unwrap_or(EMPTY)),
            second: ByteTable::new(|byte| utf8_byte(byte, 1).unwrap_or(byte)),
            third: ByteTable::new(|byte| utf8_byte(byte, 2).unwrap_or(byte)),
        }
    }
}

/// In [`FromUtf8Tables`], this value sends a character to the plain lookup. The character whose
/// byte really is zero goes there too, and comes out right.
const NOT_IN_TABLE: u8 = 0;

/// Each row costs a lookup in every block. Four rows can hold all of U+0080 to U+017F, which is
/// Latin-1 and Latin Extended-A.
const MOST_ROWS: usize = 4;

/// A row with fewer of the page's characters is not worth a lookup in every block.
const FEWEST_CHARACTERS_IN_ROW: usize = 8;

/// How many lead bytes have the form `110xxxxx`.
const ROW_COUNT: usize = 32;

/// The page's bytes for the 64 characters of two bytes that share a lead byte in UTF-8.
#[derive(Clone, Copy)]
struct LeadRow {
    lead: u8,
    /// These are indexed by the low six bits of the continuation byte.
    bytes: [u8; 64],
}

impl LeadRow {
    /// Matches no lane, as valid UTF-8 does not have its lead.
    const UNUSED: Self = Self {
        lead: EMPTY,
        bytes: [NOT_IN_TABLE; 64],
    };
}

/// A code page's bytes for its common characters: ASCII, and the rows of which it has the most.
pub(in crate::encoding) struct FromUtf8Tables {
    ascii: ByteTable,
    rows: [LeadRow; MOST_ROWS],
}

impl FromUtf8Tables {
    /// `characters` are those of the page, and `byte_of` encodes one.
    pub(in crate::encoding) fn new(
        characters: impl Iterator<Item = char>,
        byte_of: impl Fn(char) -> Option<u8>,
    ) -> Self {
        let table_value = |code_point: u32| {
            let byte = char::from_u32(code_point).and_then(&byte_of);
            byte.unwrap_or(NOT_IN_TABLE)
        };
        let ascii = ByteTable::new(|byte| {
            if byte.is_ascii() {
                table_value(byte.into())
            } else {
                byte
            }
        });

        let mut rows = [LeadRow::UNUSED; MOST_ROWS];
        for (row, number) in rows.iter_mut().zip(rows_by_fullness(characters)) {
            let first_code_point = u32::from(number) << PAYLOAD_BITS;
            row.lead = FIRST_LEAD_OF_TWO | number;
            row.bytes = std::array::from_fn(|low| table_value(first_code_point | low as u32));
        }
        Self { ascii, rows }
    }
}

/// Returns the rows that are worth a lookup, the fullest first. A row's number is the low five
/// bits of its lead byte.
fn rows_by_fullness(characters: impl Iterator<Item = char>) -> Vec<u8> {
    let mut counts = [0; ROW_COUNT];
    for character in characters {
        if character.len_utf8() == 2 {
            counts[character as usize >> PAYLOAD_BITS] += 1;
        }
    }
    let mut numbers: Vec<u8> = (0..ROW_COUNT as u8)
        .filter(|&number| counts[usize::from(number)] >= FEWEST_CHARACTERS_IN_ROW)
        .collect();
    numbers.sort_by_key(|&number| Reverse(counts[usize::from(number)]));
    numbers
}

impl Kernel {
    /// Decodes whole blocks, up to the first with a byte that is invalid or lies past U+FFFF.
    pub(in crate::encoding) fn bytes_to_utf8(
        self,
        tables: &ToUtf8Tables,
        bytes: &[u8],
        room: &mut [u8],
    ) -> Converted {
        vectorized!(self, simd => to_utf8(simd, tables, bytes, room), Converted::NOTHING)
    }

    /// Encodes whole blocks of valid `text`. `byte_of` is asked about each character that the
    /// tables lack, and the kernel stops at the first for which it has no byte.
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

/// Looks up each byte's UTF-8 in three tables. For "aé€" in windows-1252, with `--` for [`EMPTY`]:
///
/// ```text
/// block    61 E9 80
/// first    61 C3 E2
/// second   -- A9 82
/// third    -- -- AC     stored   61 C3 A9 E2 82 AC
/// ```
#[inline(always)]
fn to_utf8<S: Simd>(simd: S, tables: &ToUtf8Tables, bytes: &[u8], room: &mut [u8]) -> Converted {
    let width = Vector::<S>::LEN;
    let empty = splat(simd, EMPTY);
    let firsts = tables.first.loaded(simd);
    let seconds = tables.second.loaded(simd);
    let thirds = tables.third.loaded(simd);

    let mut read = 0;
    let mut written = 0;
    while read + width <= bytes.len() {
        let block = load(simd, bytes, read);
        let first = firsts.look_up(block);
        let has_second = is_high::<S>(first);
        // With the widest vectors, doing the work costs less than mispredicting this branch.
        if width < MAX_WIDTH && !has_second.any_true() {
            store::<S>(first, room, written);
            written += width;
        } else {
            let second = has_second.select(seconds.look_up(block), empty);
            // `EMPTY` passes this test too, so only the rarest case need look for invalid bytes.
            let has_third = first.simd_ge(FIRST_LEAD_OF_THREE);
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

/// Looks the low six bits of each lane up in `row`, which takes one, two or four registers.
#[inline(always)]
fn look_up_in_row<S: Simd>(simd: S, row: &[u8; 64], bytes: Vector<S>) -> Vector<S> {
    let index = bytes & PAYLOAD_MASK;
    match Vector::<S>::LEN {
        64 => load(simd, row, 0).swizzle_dyn(index),
        32 => load(simd, row, 0).concat_swizzle_dyn(load(simd, row, 32), index),
        _ => {
            let in_half = index & 31;
            let front = load(simd, row, 0).concat_swizzle_dyn(load(simd, row, 16), in_half);
            let back = load(simd, row, 32).concat_swizzle_dyn(load(simd, row, 48), in_half);
            index.simd_lt(32).select(front, back)
        }
    }
}

/// Works out each character's byte in the lane where the character starts, and keeps those lanes.
/// Characters that the tables lack are then patched one by one. For "aé€" to windows-1252:
///
/// ```text
/// block     61 C3 A9 E2 82 AC
/// next      C3 A9 E2 82 AC ..
/// encoded   61 E9 00 00 00 00     the row for C3 gives E9 at A9, and E2 has no row
/// starts     1  1  0  1  0  0
/// stored    61 E9 00
/// patched   61 E9 80
/// ```
#[inline(always)]
fn from_utf8<S: Simd>(
    simd: S,
    tables: &FromUtf8Tables,
    byte_of: &impl Fn(char) -> Option<u8>,
    text: &[u8],
    room: &mut [u8],
) -> Converted {
    /// A character of four bytes may start in a block's last lane.
    const LOOK_AHEAD: usize = 3;

    let width = Vector::<S>::LEN;
    let not_in_table = splat(simd, NOT_IN_TABLE);
    let decodes_ascii_as_itself = tables.ascii.is_identity();
    // These copies can stay in registers throughout the loop.
    let ascii = tables.ascii.loaded(simd);
    let rows = tables.rows;

    let mut read = 0;
    let mut written = 0;
    while read + width + LOOK_AHEAD <= text.len() {
        let block = load(simd, text, read);
        let next = load(simd, text, read + 1);
        let if_ascii = if decodes_ascii_as_itself {
            block
        } else {
            ascii.look_up(block)
        };
        let mut encoded = is_high::<S>(block).select(not_in_table, if_ascii);
        for row in &rows {
            // With the widest vectors a row is one shuffle, so unused rows are not worth a test.
            if width == MAX_WIDTH || row.lead != EMPTY {
                let is_in_row = block.simd_eq(row.lead);
                encoded = is_in_row.select(look_up_in_row(simd, &row.bytes, next), encoded);
            }
        }

        let starts = is_start::<S>(block);
        let end = vector::store_kept::<S>(encoded, starts, room, written);

        let mut missing = (encoded.simd_eq(not_in_table) & starts).to_bitmask();
        while missing != 0 {
            let lane = missing.trailing_zeros();
            let earlier_starts = starts.to_bitmask() & ((1 << lane) - 1);
            let input_at = read + lane as usize;
            let output_at = written + earlier_starts.count_ones() as usize;
            let (character, _) = utf8::first(&text[input_at..]);
            match byte_of(character) {
                Some(byte) => room[output_at] = byte,
                None => return Converted::new(input_at, output_at),
            }
            // This clears the lowest bit that is set.
            missing &= missing - 1;
        }

        read += width;
        written = end;
    }
    // The last character was converted whole, even if it ends past the last block.
    Converted::new(utf8::boundary_from(text, read), written)
}
