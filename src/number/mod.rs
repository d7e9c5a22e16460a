//! M's numbers: decimal, of 18 digits, and never through floating point.

mod decimal;
mod numeral;

pub(crate) use decimal::{Decimal, NumberFault};
pub(crate) use numeral::Numeral;

/// How many significant digits a number has.
const PRECISION: usize = 18;

/// A number other than zero is 0.DIGITS times ten to one of these powers, as in GT.M.
const MAGNITUDES: std::ops::RangeInclusive<i64> = -42..=47;
