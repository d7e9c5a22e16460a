//! The kernel for collation keys: it looks one short UTF-8 text up in several tables, one for each
//! level of the collation, and writes a *row* of bytes for each table.
//!
//! It covers U+0000 to U+00FF only, so the text is first narrowed to a byte for each character:
//!
//! ```text
//! text          61 C3 A9 62                        "aéb"
//! code points   61 E9 62
//! output        A(61) A(E9) A(62) end   B(61) B(E9) B(62) end     for tables A and B
//! ```

use fearless_simd::prelude::*;

use super::byte_table::ByteTable;
use super::level::Kernel;
use super::vector::{MAX_WIDTH, Vector, is_high, is_start, load, splat, store, store_kept};
use crate::encoding::utf8::PAYLOAD_MASK;

/// Longer texts are left to the caller, which lets the working copies be small arrays on the stack.
const LONGEST_TEXT: usize = 256;

/// The first table has this value for a character that the tables do not cover.
const NOT_COVERED: u8 = 0;

/// A text's worth of bytes, with room for a whole vector to be loaded or stored at its end.
type PaddedText = [u8; LONGEST_TEXT + MAX_WIDTH];

/// Several tables, each of which gives a byte for each of the first 256 code points.
pub(crate) struct Spread {
    tables: Vec<ByteTable>,
}

impl Spread {
    /// `bytes_of` gives a code point's byte in each of the tables, or `None` if it is not covered.
    pub(crate) fn new(table_count: usize, bytes_of: impl FnMut(u8) -> Option<Vec<u8>>) -> Self {
        let by_code_point: Vec<Option<Vec<u8>>> = (0..=u8::MAX).map(bytes_of).collect();
        let table = |index: usize| {
            ByteTable::new(|code_point| match &by_code_point[usize::from(code_point)] {
                Some(bytes) => bytes[index],
                None => NOT_COVERED,
            })
        };
        Self {
            tables: (0..table_count).map(table).collect(),
        }
    }

    /// Returns the room that [`Self::apply`] needs.
    pub(crate) fn room(&self) -> usize {
        self.tables.len() * (LONGEST_TEXT + 1) + MAX_WIDTH
    }

    /// Writes a row for each table, with a byte for each character and then `end`, and returns the
    /// number of characters. Returns `None` if the caller must do the work: the text is too long,
    /// a character is not covered, or the CPU's vectors are too narrow.
    #[inline]
    pub(crate) fn apply(
        &self,
        kernel: Kernel,
        text: &[u8],
        end: u8,
        room: &mut [u8],
    ) -> Option<usize> {
        vectorized!(kernel, simd => spread(simd, &self.tables, text, end, room), None)
    }
}

#[inline(always)]
fn spread<S: Simd>(
    simd: S,
    tables: &[ByteTable],
    text: &[u8],
    end: u8,
    room: &mut [u8],
) -> Option<usize> {
    let width = Vector::<S>::LEN;
    // With narrower vectors a table takes so many shuffles that plain lookups are as fast.
    if width < MAX_WIDTH || text.len() > LONGEST_TEXT {
        return None;
    }

    let mut code_points: PaddedText = [0; _];
    let count = narrow(simd, tables.first()?, text, &mut code_points)?;

    // The junk that is stored past the end of one row is overwritten by the next.
    for (index, table) in tables.iter().enumerate() {
        let table = table.loaded(simd);
        let row_start = index * (count + 1);
        for at in (0..count).step_by(width) {
            let block = load(simd, &code_points, at);
            store::<S>(table.look_up(block), room, row_start + at);
        }
        room[row_start + count] = end;
    }
    Some(count)
}

/// Writes each character of `text` as one byte, and returns how many there are. Returns `None`
/// unless the text is valid UTF-8 and `first_table` covers all of it.
#[inline(always)]
fn narrow<S: Simd>(
    simd: S,
    first_table: &ByteTable,
    text: &[u8],
    code_points: &mut PaddedText,
) -> Option<usize> {
    let width = Vector::<S>::LEN;
    let mut padded: PaddedText = [0; _];
    padded[..text.len()].copy_from_slice(text);
    let first_table = first_table.loaded(simd);

    let mut count = 0;
    let mut leads = 0;
    let mut continuations = 0;
    for at in (0..text.len()).step_by(width) {
        let block = load(simd, &padded, at);
        let next = load(simd, &padded, at + 1);
        let lane_numbers = Vector::<S>::from_fn(simd, |lane| lane as u8);
        let is_in_text = lane_numbers.simd_lt((text.len() - at).min(width) as u8);
        let starts = is_start::<S>(block) & is_in_text;

        // U+0080 to U+00FF are C2 or C3 and a continuation: 110000bb 10aaaaaa -> bbaaaaaa.
        let is_lead = (block & 0xFE).simd_eq(0xC2) & !is_start::<S>(next);
        let code_point = is_lead.select((block << 6) | (next & PAYLOAD_MASK), block);

        let is_out_of_range = is_high::<S>(block) & !is_lead;
        let is_not_covered = first_table
            .look_up(code_point)
            .simd_eq(splat(simd, NOT_COVERED));
        if (starts & (is_out_of_range | is_not_covered)).any_true() {
            return None;
        }

        leads += is_lead.to_bitmask().count_ones();
        continuations += (!is_start::<S>(block)).to_bitmask().count_ones();
        count = store_kept::<S>(code_point, starts, code_points, count);
    }

    // Each lead has one continuation byte, so any more of those are strays.
    if leads != continuations {
        return None;
    }
    Some(count)
}
