//! Converts between the two bytes of an East Asian character and its place in its standard's grid.
//!
//! JIS X 0208 and its kin lay their characters out in rows of 94 cells. A *row-and-cell code* has
//! the row in its high byte and the cell in its low one, each counted from 0x21. So `亜`, the first
//! cell of the sixteenth row, has the code 0x3021.
//!
//! The EUC encodings only set the top bit of each byte, which gives `B0 A1`. Shift_JIS folds a pair
//! of rows into each lead byte, and their 188 cells into the trail byte, which gives `88 9F`:
//!
//! ```text
//! lead byte    81 to 9F, then E0 up    the gap is for the single-byte kana
//! trail byte   40 to 7E, then 80 up    the gap is DEL
//! ```

use std::ops::RangeInclusive;

const FIRST_ROW: u8 = 0x21;
const FIRST_CELL: u8 = 0x21;
const CELLS_PER_ROW: u8 = 94;

/// The rows of the grid, and also the cells of a row.
const GRID: RangeInclusive<u8> = 0x21..=0x7E;

/// Shift_JIS has lead bytes for 26 rows beyond the grid.
const SHIFT_JIS_ROWS: RangeInclusive<u8> = FIRST_ROW..=0x98;

const EUC_BIT: u8 = 0x80;
const EUC_BYTES: RangeInclusive<u8> = 0xA1..=0xFE;

/// The values of one byte of Shift_JIS, which count up from `first` but skip a gap.
struct BytesWithGap {
    first: u8,
    gap_start: u8,
    gap_length: u8,
}

const LEAD_BYTES: BytesWithGap = BytesWithGap {
    first: 0x81,
    gap_start: 0xA0,
    gap_length: 0x40,
};

const TRAIL_BYTES: BytesWithGap = BytesWithGap {
    first: 0x40,
    gap_start: 0x7F,
    gap_length: 1,
};

impl BytesWithGap {
    fn index_of(&self, byte: u8) -> u8 {
        if byte < self.gap_start {
            byte - self.first
        } else {
            byte - self.first - self.gap_length
        }
    }

    fn byte_at(&self, index: u8) -> u8 {
        let byte = self.first + index;
        if byte < self.gap_start {
            byte
        } else {
            byte + self.gap_length
        }
    }
}

/// Returns the row and the cell of a double-byte character that a Shift_JIS encoder wrote.
pub(super) fn from_shift_jis([lead, trail]: [u8; 2]) -> [u8; 2] {
    let row_pair = LEAD_BYTES.index_of(lead);
    let cell_in_pair = TRAIL_BYTES.index_of(trail);
    let row = FIRST_ROW + 2 * row_pair + cell_in_pair / CELLS_PER_ROW;
    let cell = FIRST_CELL + cell_in_pair % CELLS_PER_ROW;
    [row, cell]
}

/// Returns `None` if Shift_JIS has no such row or cell.
pub(super) fn to_shift_jis([row, cell]: [u8; 2]) -> Option<[u8; 2]> {
    if !SHIFT_JIS_ROWS.contains(&row) || !GRID.contains(&cell) {
        return None;
    }
    let row_index = row - FIRST_ROW;
    let cell_in_pair = row_index % 2 * CELLS_PER_ROW + (cell - FIRST_CELL);
    let lead = LEAD_BYTES.byte_at(row_index / 2);
    let trail = TRAIL_BYTES.byte_at(cell_in_pair);
    Some([lead, trail])
}

/// Returns `None` for a character outside the grid, such as a half-width kana.
pub(super) fn from_euc(bytes: [u8; 2]) -> Option<[u8; 2]> {
    if !bytes.iter().all(|byte| EUC_BYTES.contains(byte)) {
        return None;
    }
    Some(bytes.map(|byte| byte & !EUC_BIT))
}

/// Returns `None` if the grid has no such row or cell.
pub(super) fn to_euc(row_and_cell: [u8; 2]) -> Option<[u8; 2]> {
    if !row_and_cell.iter().all(|byte| GRID.contains(byte)) {
        return None;
    }
    Some(row_and_cell.map(|byte| byte | EUC_BIT))
}
