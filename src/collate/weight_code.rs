//! Writes a weight as bytes that order as the weights do, with the fewest for the lowest.
//!
//! The weight's value is first raised by 4, to keep it above the byte that ends a level. It is then
//! written big-endian, added to a base that makes its first byte tell its length:
//!
//! ```text
//! raised value      bytes
//!    04 to    DF    04       to DF
//!    E0 to  19FF    E0 E0    to F9 FF
//!  1A00 to 3FFFF    FA 1A 00 to FD FF FF
//! 40000 and more    FE 04 00 00 and more
//! ```
//!
//! A weight that has a *step* lies between its value and the next. It is written as its value, FF
//! and the step. No value begins with FF, so it follows every text that has the plain value there.

use super::key::LEVEL_END;
use crate::charset::Weight;
use crate::encoding::Buffer;

const LOWEST_CODE: u32 = LEVEL_END as u32 + 1;

const FIRST_OF_TWO_BYTES: u32 = 0xE0;
const FIRST_OF_THREE_BYTES: u32 = 0x1A00;
const FIRST_OF_FOUR_BYTES: u32 = 0x4_0000;

const TWO_BYTE_BASE: u32 = 0xE000;
const THREE_BYTE_BASE: u32 = 0xFA_0000;
const FOUR_BYTE_BASE: u32 = 0xFE00_0000;

const STEP_MARK: u8 = 0xFF;

pub(super) fn push_weight(weight: Weight, key: &mut Buffer) {
    let raised = weight.value + LOWEST_CODE;
    debug_assert!(raised < 1 << 24, "no value may begin with the step's mark");
    if raised < FIRST_OF_TWO_BYTES {
        key.push_byte(raised as u8);
    } else if raised < FIRST_OF_THREE_BYTES {
        key.push(&(TWO_BYTE_BASE + raised).to_be_bytes()[2..]);
    } else if raised < FIRST_OF_FOUR_BYTES {
        key.push(&(THREE_BYTE_BASE + raised).to_be_bytes()[1..]);
    } else {
        key.push(&(FOUR_BYTE_BASE + raised).to_be_bytes());
    }
    if weight.step > 0 {
        key.push(&[STEP_MARK, weight.step]);
    }
}
