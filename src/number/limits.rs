//! The precision and the range of M's numbers, which are those of GT.M.

use std::ops::RangeInclusive;

/// How many significant digits a number has.
pub(super) const PRECISION: usize = 18;

/// The magnitudes that a number other than zero may have, which allow 1E-43 up to below 1E47.
///
/// A number's *magnitude* is the power of ten by which `0.DIGITS` is multiplied to give it. That is
/// 3 for `123.4`, 0 for `.5` and -1 for `.05`.
pub(super) const MAGNITUDES: RangeInclusive<i64> = -42..=47;

/// The least integer that has more than [`PRECISION`] digits.
pub(super) const COEFFICIENT_LIMIT: i64 = POWERS_OF_TEN[PRECISION];

pub(super) const POWERS_OF_TEN: [i64; PRECISION + 1] = {
    let mut powers = [1; PRECISION + 1];
    let mut index = 1;
    while index <= PRECISION {
        powers[index] = powers[index - 1] * 10;
        index += 1;
    }
    powers
};

/// Whether `integer` has at most [`PRECISION`] digits.
#[inline(always)]
pub(super) fn fits_precision(integer: i64) -> bool {
    (1 - COEFFICIENT_LIMIT..COEFFICIENT_LIMIT).contains(&integer)
}

/// Whether `integer` would still fit the precision with another digit after it.
#[inline(always)]
pub(super) fn has_room_for_digit(integer: i64) -> bool {
    integer.abs() < COEFFICIENT_LIMIT / 10
}
