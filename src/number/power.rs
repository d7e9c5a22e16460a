//! M's operator `**`, with GT.M's results.

use super::decimal::{Decimal, NumberFault, NumberResult};

/// GT.M multiplies out an integer power below this size, and uses floating point for any other.
const MULTIPLIED_POWER_LIMIT: i64 = 1_000_000;

impl Decimal {
    pub(crate) fn power(self, power: Self) -> NumberResult {
        if let Some(count) = power.as_integer()
            && count.abs() < MULTIPLIED_POWER_LIMIT
        {
            return self.integer_power(count);
        }

        if self.is_zero() && power.is_negative() {
            return Err(NumberFault::DivisionByZero);
        }
        let result = self.to_gtm_float().powf(power.to_gtm_float());
        if result.is_nan() {
            return Err(NumberFault::Imaginary);
        }
        Self::from_gtm_float(result)
    }

    /// Raises by repeated squaring. Each product is cut to 18 digits, so the order of the steps
    /// decides the last digits of the result.
    fn integer_power(self, power: i64) -> NumberResult {
        let mut square = if power < 0 {
            Self::ONE.divided_by(self)?
        } else {
            self
        };
        let mut remaining_bits = power.abs();
        let mut result = Self::ONE;
        while remaining_bits > 0 {
            if remaining_bits & 1 == 1 {
                result = result.times(square)?;
            }
            remaining_bits >>= 1;
            // A square that is not needed might overflow, though the result does not.
            if remaining_bits > 0 {
                square = square.times(square)?;
            }
        }
        Ok(result)
    }
}
