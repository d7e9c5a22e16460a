//! The kernel for collation keys: one short text looked up in several tables at once.

use fearless_simd::prelude::*;

use super::Kernel;
use super::vector::{ByteTable, Vector, is_high, is_start, load, splat, store, store_kept};

/// Longer texts are left to the caller.
const LONGEST: usize = 256;

/// Tables over the first 256 code points. Zero in the first means that a character is not covered.
pub(crate) struct Spread(Vec<ByteTable>);

impl Spread {
    /// `bytes_of` gives a code point's byte in each of the `tables`, if it is covered.
    pub(crate) fn new(tables: usize, bytes_of: impl FnMut(u8) -> Option<Vec<u8>>) -> Self {
        let rows: Vec<Option<Vec<u8>>> = (0..=u8::MAX).map(bytes_of).collect();
        Self(
            (0..tables)
                .map(|index| {
                    ByteTable::new(|unit| {
                        rows[usize::from(unit)].as_ref().map_or(0, |row| row[index])
                    })
                })
                .collect(),
        )
    }

    /// The room that [`Self::apply`] needs.
    pub(crate) fn room(&self) -> usize {
        self.0.len() * (LONGEST + 1) + 64
    }

    /// Writes a row for each table, with a byte for each character and then `end`, and returns the
    /// number of characters. Nothing if any is not covered.
    #[inline]
    pub(crate) fn apply(
        &self,
        kernel: Kernel,
        text: &[u8],
        end: u8,
        room: &mut [u8],
    ) -> Option<usize> {
        vectorized!(kernel, simd => if text.len() <= LONGEST { spread(simd, &self.0, text, end, room) } else { None }, None)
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
    if width < 64 {
        return None;
    }
    let (mut padded, mut units, mut count) = ([0; LONGEST + 64], [0; LONGEST + 64], 0);
    padded[..text.len()].copy_from_slice(text);
    let (firsts, mut leads, mut trails) = (tables.first()?.loaded(simd), 0, 0);
    for at in (0..text.len()).step_by(width) {
        let (block, next) = (load(simd, &padded, at), load(simd, &padded, at + 1));
        let is_inside = Vector::<S>::from_fn(simd, |lane| lane as u8)
            .simd_lt((text.len() - at).min(width) as u8);
        let (starts, is_lead) = (
            is_start::<S>(block) & is_inside,
            (block & 0xFE).simd_eq(0xC2) & !is_start::<S>(next),
        );
        let unit = is_lead.select(block << 6 | next & 0x3F, block);
        if (starts
            & (is_high::<S>(block) & !is_lead | firsts.look_up(unit).simd_eq(splat(simd, 0))))
        .any_true()
        {
            return None;
        }
        leads += is_lead.to_bitmask().count_ones();
        trails += (!is_start::<S>(block)).to_bitmask().count_ones();
        count = store_kept::<S>(unit, starts, &mut units, count);
    }
    for (index, table) in tables.iter().enumerate() {
        let (table, row) = (table.loaded(simd), index * (count + 1));
        for at in (0..count).step_by(width) {
            store::<S>(table.look_up(load(simd, &units, at)), room, row + at);
        }
        room[row + count] = end;
    }
    (leads == trails).then_some(count)
}
