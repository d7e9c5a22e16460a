//! Converts between M's numbers and binary floating point.
//!
//! [`Decimal::to_float`] gives the nearest float. The other two conversions are for `**`, and round
//! at the same steps as GT.M's do, so that a power has GT.M's last digits. Any change to the order
//! of their operations changes those digits.
//!
//! The steps follow from GT.M's two forms of number. It holds one as a count of thousandths if that
//! has at most nine digits, and otherwise as two halves of nine digits each.

use super::decimal::{Decimal, NumberFault, NumberResult};
use super::limits::{POWERS_OF_TEN, PRECISION};

const HALF_DIGITS: i64 = PRECISION as i64 / 2;

/// The least integer that does not fit a half.
const HALF_LIMIT: i64 = POWERS_OF_TEN[HALF_DIGITS as usize];
const FLOAT_HALF_LIMIT: f64 = HALF_LIMIT as f64;

/// The exponent of a count of thousandths.
const THOUSANDTHS: i64 = -3;

/// A float that is off from a count of thousandths by less than this part of itself, which is a few
/// roundings, is taken to be that count.
const THOUSANDTHS_TOLERANCE: f64 = 5.5e-16;

/// A float below this size is too small for any number but zero.
const NEGLIGIBLE: f64 = 1e-45;

impl Decimal {
    /// Returns the nearest float.
    pub(crate) fn to_float(self) -> f64 {
        format!("{}E{}", self.coefficient, self.exponent)
            .parse()
            .expect("two integers around an E are a float")
    }

    /// Returns the float that GT.M makes of this number. It scales each half alone, then adds them.
    pub(super) fn to_gtm_float(self) -> f64 {
        let mut magnitude = self.magnitude();
        if self.exponent >= THOUSANDTHS && magnitude <= HALF_DIGITS + THOUSANDTHS {
            return self.to_float();
        }

        // Throughout, the number is `(high + low) * 10^(magnitude - 9)`.
        let coefficient = self.widened().coefficient;
        let mut high = (coefficient / HALF_LIMIT) as f64;
        let mut low = (coefficient % HALF_LIMIT) as f64 / FLOAT_HALF_LIMIT;
        while magnitude > HALF_DIGITS {
            high *= FLOAT_HALF_LIMIT;
            low *= FLOAT_HALF_LIMIT;
            magnitude -= HALF_DIGITS;
        }
        while magnitude < 0 {
            high /= FLOAT_HALF_LIMIT;
            low /= FLOAT_HALF_LIMIT;
            magnitude += HALF_DIGITS;
        }
        let divisor = POWERS_OF_TEN[(HALF_DIGITS - magnitude) as usize] as f64;
        high / divisor + low / divisor
    }

    /// Returns the number that GT.M makes of `float`.
    pub(super) fn from_gtm_float(float: f64) -> NumberResult {
        if !float.is_finite() {
            return Err(NumberFault::Overflow);
        }
        let sign = float.signum() as i128;
        let size = float.abs();

        let thousandths = (size * 1e3).round();
        let is_near_thousandths = thousandths < FLOAT_HALF_LIMIT
            && (thousandths / 1e3 - size).abs() < size * THOUSANDTHS_TOLERANCE;
        if size < NEGLIGIBLE || is_near_thousandths {
            return Self::new(sign * thousandths as i128, THOUSANDTHS);
        }

        let (scaled, exponent) = scale_to_nine_digits(size);
        let high = scaled as i128;
        let low = (scaled.fract() * FLOAT_HALF_LIMIT) as i128;
        let coefficient = high * i128::from(HALF_LIMIT) + low;
        Self::new(sign * coefficient, exponent - HALF_DIGITS)
    }
}

/// Moves the point of `size`, by five places at a time and then by one, until nine digits stand
/// before it. Returns that float, and the power of ten that would bring it back to `size`.
fn scale_to_nine_digits(mut size: f64) -> (f64, i64) {
    debug_assert!(size > 0.0 && size.is_finite(), "the loops must end");
    let mut exponent = 0;
    while size >= 1e16 {
        size *= 1e-5;
        exponent += 5;
    }
    while size >= 1e9 {
        size *= 0.1;
        exponent += 1;
    }
    while size < 10.0 {
        size *= 1e5;
        exponent -= 5;
    }
    while size < 1e8 {
        size *= 10.0;
        exponent -= 1;
    }
    (size, exponent)
}
