//! The type of M's numbers: its normal form, its rounding and its order.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use super::limits::{
    COEFFICIENT_LIMIT, MAGNITUDES, POWERS_OF_TEN, PRECISION, fits_precision, has_room_for_digit,
};

/// With one of these exponents any coefficient is within [`MAGNITUDES`], so its digits need not be
/// counted.
const EXPONENTS_ALWAYS_IN_RANGE: RangeInclusive<i64> = -40..=0;

/// The number `coefficient * 10^exponent`, where the coefficient has at most 18 digits.
///
/// Each value has one *normal form*, in which the exponent is as near to zero as it can be:
///
/// | Value | Coefficient | Exponent |
/// |---|---|---|
/// | `1500` | 1500 | 0 |
/// | `1.50` | 15 | -1 |
/// | `1E20` | 100000000000000000 | 3 |
///
/// So equal numbers have equal fields, and every integer of up to 18 digits has the exponent zero,
/// which is all that the fast paths of the arithmetic test.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Decimal {
    pub(super) coefficient: i64,
    pub(super) exponent: i64,
}

/// Why a computation has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NumberFault {
    /// The result is 1E47 or more in size. One that is too small is no fault, and becomes zero.
    Overflow,
    DivisionByZero,
    /// A negative number was raised to a fractional power.
    Imaginary,
}

pub(super) type NumberResult = Result<Decimal, NumberFault>;

impl From<i64> for Decimal {
    /// An `i64` may have 19 digits, and then it loses the last.
    #[inline(always)]
    fn from(integer: i64) -> Self {
        if fits_precision(integer) {
            Self::integer(integer)
        } else {
            std::hint::cold_path();
            Self {
                coefficient: integer / 10,
                exponent: 1,
            }
        }
    }
}

impl Decimal {
    pub(crate) const ZERO: Self = Self {
        coefficient: 0,
        exponent: 0,
    };
    pub(crate) const ONE: Self = Self {
        coefficient: 1,
        exponent: 0,
    };

    /// Returns `coefficient * 10^exponent`, without any digits after the first 18.
    pub(crate) fn new(coefficient: i128, exponent: i64) -> NumberResult {
        // Setting the lowest bit gives zero a logarithm, and changes no other count of digits.
        let digit_count = (coefficient.unsigned_abs() | 1).ilog10() + 1;
        let excess = digit_count.saturating_sub(PRECISION as u32);
        let kept = coefficient / 10i128.pow(excess);
        Self::normalized(kept as i64, exponent + i64::from(excess))
    }

    /// Makes a number from an integer that is known to have at most 18 digits.
    #[inline(always)]
    pub(super) fn integer(integer: i64) -> Self {
        debug_assert!(fits_precision(integer));
        Self {
            coefficient: integer,
            exponent: 0,
        }
    }

    /// Brings a coefficient of at most 18 digits to the normal form, and checks the range.
    pub(super) fn normalized(mut coefficient: i64, mut exponent: i64) -> NumberResult {
        debug_assert!(fits_precision(coefficient));
        if coefficient == 0 {
            return Ok(Self::ZERO);
        }
        while exponent < 0 && coefficient % 10 == 0 {
            coefficient /= 10;
            exponent += 1;
        }
        while exponent > 0 && has_room_for_digit(coefficient) {
            coefficient *= 10;
            exponent -= 1;
        }

        let number = Self {
            coefficient,
            exponent,
        };
        if EXPONENTS_ALWAYS_IN_RANGE.contains(&exponent) || MAGNITUDES.contains(&number.magnitude())
        {
            Ok(number)
        } else if exponent > 0 {
            Err(NumberFault::Overflow)
        } else {
            Ok(Self::ZERO)
        }
    }

    /// Returns the coefficient and then the exponent.
    pub(crate) fn parts(self) -> (i64, i64) {
        (self.coefficient, self.exponent)
    }

    /// Puts together what [`Self::parts`] returned. It does not normalize, as [`Self::new`] does.
    pub(crate) fn from_parts(coefficient: i64, exponent: i64) -> Self {
        Self {
            coefficient,
            exponent,
        }
    }

    /// Returns how many digits the coefficient has. Zero has one.
    pub(super) fn digit_count(self) -> i64 {
        i64::from((self.coefficient.unsigned_abs() | 1).ilog10()) + 1
    }

    /// Returns the magnitude, as [`MAGNITUDES`] defines it.
    pub(super) fn magnitude(self) -> i64 {
        self.digit_count() + self.exponent
    }

    pub(crate) fn is_zero(self) -> bool {
        self.coefficient == 0
    }

    pub(crate) fn is_negative(self) -> bool {
        self.coefficient < 0
    }

    #[inline]
    pub(crate) fn negated(self) -> Self {
        Self {
            coefficient: -self.coefficient,
            ..self
        }
    }

    /// Returns `None` unless this is an integer of at most 18 digits.
    #[inline]
    pub(crate) fn as_integer(self) -> Option<i64> {
        (self.exponent == 0).then_some(self.coefficient)
    }

    /// Drops any fraction. A number of more than 18 digits becomes 18 nines, with its sign.
    #[inline(always)]
    pub(crate) fn to_integer(self) -> i64 {
        if self.exponent == 0 {
            self.coefficient
        } else {
            self.scaled_to_integer()
        }
    }

    #[inline(never)]
    fn scaled_to_integer(self) -> i64 {
        if self.exponent > 0 {
            self.coefficient.signum() * (COEFFICIENT_LIMIT - 1)
        } else {
            self.coefficient_at(0)
        }
    }

    /// Returns the coefficient that goes with an `exponent` that is at least the number's own. The
    /// digits that have no place are dropped, so `12.345` at the exponent -1 gives 123.
    pub(super) fn coefficient_at(self, exponent: i64) -> i64 {
        debug_assert!(exponent >= self.exponent);
        let dropped_digits = (exponent - self.exponent) as usize;
        match POWERS_OF_TEN.get(dropped_digits) {
            Some(power) => self.coefficient / power,
            // That is more digits than any coefficient has.
            None => 0,
        }
    }

    /// Drops any fraction.
    pub(super) fn truncated(self) -> Self {
        if self.exponent < 0 {
            Self::integer(self.coefficient_at(0))
        } else {
            self
        }
    }

    /// Rounds to so many decimal `places`. A half goes away from zero.
    pub(crate) fn rounded(self, places: i64) -> NumberResult {
        if self.exponent >= -places {
            return Ok(self);
        }
        let with_extra_digit = self.coefficient_at(-places - 1);
        let half = 5 * with_extra_digit.signum();
        Self::normalized((with_extra_digit + half) / 10, -places)
    }

    /// Returns the same value with its coefficient padded to 18 digits. That is not the normal
    /// form, so the result is only for use within a computation.
    pub(super) fn widened(self) -> Self {
        let padding = PRECISION as i64 - self.digit_count();
        Self {
            coefficient: self.coefficient * POWERS_OF_TEN[padding as usize],
            exponent: self.exponent - padding,
        }
    }

    /// Compares two numbers that have the same sign, and are not zero.
    fn compare_scaled(self, other: Self) -> Ordering {
        // With 18 digits in each coefficient, the greater exponent means the greater size.
        let size = |number: Self| {
            let wide = number.widened();
            (wide.exponent, wide.coefficient.abs())
        };
        let by_size = size(self).cmp(&size(other));
        if self.is_negative() {
            by_size.reverse()
        } else {
            by_size
        }
    }
}

impl Ord for Decimal {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        if self.exponent == other.exponent
            || self.coefficient.signum() != other.coefficient.signum()
        {
            return self.coefficient.cmp(&other.coefficient);
        }
        self.compare_scaled(*other)
    }
}

impl PartialOrd for Decimal {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
