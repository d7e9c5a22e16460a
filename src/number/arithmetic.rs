//! M's operators `+`, `*`, `/`, `\` and `#`, with GT.M's results.
//!
//! A result is cut to 18 digits and never rounded, so `2/3` is `.666666666666666666`.
//!
//! Most numbers in M code are small integers. So each operator but `/` has a path for two integers
//! that is inlined into its caller, and leaves all other numbers to a method of its own.

use super::decimal::{Decimal, NumberFault, NumberResult};
use super::limits::{COEFFICIENT_LIMIT, POWERS_OF_TEN, fits_precision};

/// Whether both are integers of at most 18 digits. It tests the two exponents with one branch.
#[inline(always)]
fn are_integers(one: Decimal, other: Decimal) -> bool {
    (one.exponent | other.exponent) == 0
}

/// Appends so many `zeros` to `coefficient`. Returns `None` if the result would have more than 18
/// digits, or if `zeros` is not from 0 to 18.
#[inline(always)]
fn with_zeros(coefficient: i64, zeros: i64) -> Option<i64> {
    // A negative count wraps to an index that is far past the table.
    let power = POWERS_OF_TEN.get(zeros as usize)?;
    let shifted = coefficient.checked_mul(*power)?;
    fits_precision(shifted).then_some(shifted)
}

impl Decimal {
    #[inline(always)]
    pub(crate) fn plus(self, other: Self) -> NumberResult {
        // Two coefficients add up to at most 19 digits, which an `i64` holds.
        let sum = if are_integers(self, other) {
            Self::from(self.coefficient + other.coefficient)
        } else {
            self.plus_fraction(other)?
        };
        Ok(sum)
    }

    #[inline(never)]
    fn plus_fraction(self, other: Self) -> NumberResult {
        match self.integer_plus_fraction(other) {
            Some(sum) => Ok(sum),
            None => self.plus_scaled(other),
        }
    }

    /// Adds an integer and a fraction, in either order. The sum ends in the fraction's last digit,
    /// so it is in normal form as it is. Returns `None` for any other pair, or if digits are lost.
    #[inline(always)]
    fn integer_plus_fraction(self, other: Self) -> Option<Self> {
        let (integer, fraction) = if self.exponent == 0 {
            (self, other)
        } else {
            (other, self)
        };
        if integer.exponent != 0 {
            return None;
        }
        let aligned = with_zeros(integer.coefficient, -fraction.exponent)?;
        let coefficient = aligned + fraction.coefficient;
        if !fits_precision(coefficient) {
            return None;
        }
        Some(Self {
            coefficient,
            exponent: fraction.exponent,
        })
    }

    /// Adds any two numbers, by first giving them the same exponent.
    #[inline(never)]
    fn plus_scaled(self, other: Self) -> NumberResult {
        // The last digit of `coarse` is worth at least as much as the last digit of `fine`.
        let (coarse, fine) = if self.exponent > other.exponent {
            (self, other)
        } else {
            (other, self)
        };
        if let Some(aligned) = with_zeros(coarse.coefficient, coarse.exponent - fine.exponent) {
            return Self::from_sum(aligned + fine.coefficient, fine.exponent);
        }
        if coarse.is_zero() {
            return Ok(fine);
        }
        if fine.is_zero() {
            return Ok(coarse);
        }

        // Together they span more than 18 digits. `fine` loses the digits that `coarse` has no
        // place for *before* they are added, as in GT.M. So `1E20-1` is `1E20`.
        let wide = coarse.widened();
        let sum = wide.coefficient + fine.coefficient_at(wide.exponent);
        Self::from_sum(sum, wide.exponent)
    }

    /// Returns `sum * 10^exponent`, where a carry may have given `sum` a 19th digit.
    #[inline]
    fn from_sum(sum: i64, exponent: i64) -> NumberResult {
        let cut = Self::from(sum);
        Self::normalized(cut.coefficient, cut.exponent + exponent)
    }

    #[inline(always)]
    pub(crate) fn times(self, other: Self) -> NumberResult {
        let product = if let Some(product) = self.coefficient.checked_mul(other.coefficient)
            && are_integers(self, other)
            && fits_precision(product)
        {
            Self::integer(product)
        } else {
            self.times_scaled(other)?
        };
        Ok(product)
    }

    #[inline(never)]
    fn times_scaled(self, other: Self) -> NumberResult {
        let exponent = self.exponent + other.exponent;
        // Cutting a product down takes a division in 128 bits, so one that fits avoids it.
        if let Some(product) = self.coefficient.checked_mul(other.coefficient)
            && fits_precision(product)
        {
            return Self::normalized(product, exponent);
        }
        let product = i128::from(self.coefficient) * i128::from(other.coefficient);
        Self::new(product, exponent)
    }

    /// Divides, as M's `/` does.
    pub(crate) fn divided_by(self, divisor: Self) -> NumberResult {
        if divisor.is_zero() {
            return Err(NumberFault::DivisionByZero);
        }
        if self.coefficient % divisor.coefficient == 0 {
            let exact = self.coefficient / divisor.coefficient;
            return Self::normalized(exact, self.exponent - divisor.exponent);
        }

        // The dividend gets 18 digits more than the divisor, so that the quotient has at least 18.
        // That makes at most 36, which an `i128` holds.
        let wide = self.widened();
        let zeros = divisor.digit_count();
        let dividend = i128::from(wide.coefficient) * i128::from(POWERS_OF_TEN[zeros as usize]);
        let quotient = dividend / i128::from(divisor.coefficient);
        Self::new(quotient, wide.exponent - zeros - divisor.exponent)
    }

    /// Divides and drops the fraction, as M's `\` does.
    #[inline(always)]
    pub(crate) fn quotient(self, divisor: Self) -> NumberResult {
        if are_integers(self, divisor) && !divisor.is_zero() {
            return Ok(Self::integer(self.coefficient / divisor.coefficient));
        }
        Ok(self.divided_by(divisor)?.truncated())
    }

    /// Returns the remainder that has the divisor's sign, as M's `#` does: `-7#3` is 2.
    #[inline(always)]
    pub(crate) fn modulo(self, divisor: Self) -> NumberResult {
        // GT.M subtracts a multiple of the divisor. Near the limit that multiple may lose a digit,
        // and then the exact remainder would differ from GT.M's.
        if are_integers(self, divisor)
            && !divisor.is_zero()
            && self.coefficient.abs() + divisor.coefficient.abs() < COEFFICIENT_LIMIT
        {
            let mut remainder = self.coefficient % divisor.coefficient;
            let signs_differ = (remainder ^ divisor.coefficient) < 0;
            if remainder != 0 && signs_differ {
                remainder += divisor.coefficient;
            }
            return Ok(Self::integer(remainder));
        }
        self.modulo_scaled(divisor)
    }

    /// Computes `self - floor(self / divisor) * divisor`, with each step cut to 18 digits.
    fn modulo_scaled(self, divisor: Self) -> NumberResult {
        let ratio = self.divided_by(divisor)?;
        let mut floor = ratio.truncated();

        // A ratio that was too small to hold has become zero, but was a fraction all the same.
        let has_underflowed = ratio.is_zero() && !self.is_zero();
        let has_fraction = ratio != floor || has_underflowed;
        if has_fraction && self.is_negative() != divisor.is_negative() {
            floor = floor.plus(Self::ONE.negated())?;
        }
        self.plus(floor.times(divisor)?.negated())
    }
}
