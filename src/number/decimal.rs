//! Arithmetic as GT.M does it: every result is cut, not rounded, to 18 digits.

use std::cmp::Ordering;

use super::{MAGNITUDES, Numeral, PRECISION};

const LIMIT: i64 = 10i64.pow(PRECISION as u32);

const POWERS: [i64; PRECISION + 1] = {
    let (mut powers, mut index) = ([1; PRECISION + 1], 1);
    while index <= PRECISION {
        powers[index] = powers[index - 1] * 10;
        index += 1;
    }
    powers
};

/// The coefficient times ten to the exponent. Each value has one form: the exponent is as near to
/// zero as it can be, so it is zero for every integer of up to 18 digits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Decimal {
    coefficient: i64,
    exponent: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NumberFault {
    Overflow,
    DivisionByZero,
    Imaginary,
}

type Computed = Result<Decimal, NumberFault>;

impl From<i64> for Decimal {
    #[inline(always)]
    fn from(integer: i64) -> Self {
        if (1 - LIMIT..LIMIT).contains(&integer) {
            Self {
                coefficient: integer,
                exponent: 0,
            }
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

    pub(crate) fn new(coefficient: i128, exponent: i64) -> Computed {
        let excess = (coefficient.unsigned_abs() | 1)
            .ilog10()
            .saturating_sub(PRECISION as u32 - 1);
        Self::tidy(
            (coefficient / 10i128.pow(excess)) as i64,
            exponent + i64::from(excess),
        )
    }

    /// `coefficient` has at most 18 digits.
    fn tidy(mut coefficient: i64, mut exponent: i64) -> Computed {
        if coefficient == 0 {
            return Ok(Self::ZERO);
        }
        while exponent < 0 && coefficient % 10 == 0 {
            (coefficient, exponent) = (coefficient / 10, exponent + 1);
        }
        while exponent > 0 && coefficient.abs() < LIMIT / 10 {
            (coefficient, exponent) = (coefficient * 10, exponent - 1);
        }
        let number = Self {
            coefficient,
            exponent,
        };
        if (-40..=0).contains(&exponent) || MAGNITUDES.contains(&number.magnitude()) {
            Ok(number)
        } else if exponent > 0 {
            Err(NumberFault::Overflow)
        } else {
            Ok(Self::ZERO)
        }
    }

    pub(crate) fn parts(self) -> (i64, i64) {
        (self.coefficient, self.exponent)
    }

    /// From what [`Self::parts`] gave.
    pub(crate) fn from_parts(coefficient: i64, exponent: i64) -> Self {
        Self {
            coefficient,
            exponent,
        }
    }

    fn digits(self) -> i64 {
        i64::from((self.coefficient.unsigned_abs() | 1).ilog10()) + 1
    }

    fn magnitude(self) -> i64 {
        self.digits() + self.exponent
    }

    /// The number that `text` begins with, as M reads any string: signs, digits, a fraction and an exponent.
    pub(crate) fn read(text: &[u8]) -> Computed {
        let signs = text
            .iter()
            .take_while(|byte| matches!(byte, b'+' | b'-'))
            .count();
        let is_negative = text[..signs].iter().filter(|&&sign| sign == b'-').count() % 2 == 1;
        let (mut coefficient, mut exponent, mut is_fraction, mut rest) =
            (0, 0i64, false, &text[signs..]);
        while let [byte, after @ ..] = rest {
            match byte {
                b'0'..=b'9' if coefficient < LIMIT / 10 => {
                    (coefficient, exponent) = (
                        coefficient * 10 + i64::from(byte - b'0'),
                        exponent - i64::from(is_fraction),
                    )
                }
                b'0'..=b'9' => exponent += i64::from(!is_fraction),
                b'.' if !is_fraction => is_fraction = true,
                _ => break,
            }
            rest = after;
        }
        if let [b'E', power @ ..] = rest {
            let digits = power
                .strip_prefix(b"-")
                .or(power.strip_prefix(b"+"))
                .unwrap_or(power)
                .iter()
                .take_while(|byte| byte.is_ascii_digit());
            let size = digits.fold(0, |size: i64, digit| {
                (size * 10 + i64::from(digit - b'0')).min(1 << 40)
            });
            exponent += if power.starts_with(b"-") { -size } else { size };
        }
        Self::tidy(
            if is_negative {
                -coefficient
            } else {
                coefficient
            },
            exponent,
        )
    }

    /// `text` as a number, if it is in canonic form.
    #[inline]
    pub(crate) fn canonic(text: &[u8]) -> Option<Self> {
        Numeral::canonic(text).and_then(|_| Self::read(text).ok())
    }

    /// Appends the canonic form.
    #[inline]
    pub(crate) fn write(self, text: &mut Vec<u8>) {
        let Some((digits, length)) = self.short_form() else {
            return self.write_any(text);
        };
        let end = text.len() + length;
        text.extend_from_slice(&digits.to_le_bytes());
        text.truncate(end);
    }

    /// For a count of up to eight digits: those as a word, the first lowest, and how many they are.
    /// The word is split in halves three times.
    #[inline(always)]
    pub(crate) fn short_form(self) -> Option<(u64, usize)> {
        let integer = Some(self.as_integer()? as u64).filter(|&integer| integer < 100_000_000)?;
        let fours = (integer / 10_000) | ((integer % 10_000) << 32);
        let hundreds = ((fours * 10_486) >> 20) & 0x7F_0000_007F;
        let twos = hundreds | ((fours - 100 * hundreds) << 16);
        let tens = ((twos * 103) >> 10) & 0x000F_000F_000F_000F;
        let digits = tens | ((twos - 10 * tens) << 8);
        let zeros = (digits | 1 << 56).trailing_zeros() as usize / 8;
        Some((
            (digits | u64::from_le_bytes([b'0'; 8])) >> (8 * zeros),
            8 - zeros,
        ))
    }

    #[inline(never)]
    fn write_any(self, text: &mut Vec<u8>) {
        let mut digits = itoa::Buffer::new();
        let digits = digits.format(self.coefficient.unsigned_abs()).as_bytes();
        if self.coefficient < 0 {
            text.push(b'-');
        }
        let (whole, fraction) =
            digits.split_at((digits.len() as i64 + self.exponent.min(0)).max(0) as usize);
        text.extend_from_slice(whole);
        if self.exponent != 0 {
            text.extend((self.exponent < 0).then_some(b'.'));
            text.resize(
                text.len() + self.exponent.unsigned_abs() as usize - fraction.len(),
                b'0',
            );
            text.extend_from_slice(fraction);
        }
    }

    #[inline]
    pub(crate) fn as_integer(self) -> Option<i64> {
        (self.exponent == 0).then_some(self.coefficient)
    }

    /// Without its fraction, and no larger than 18 digits.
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
        match self.exponent {
            1.. => self.coefficient.signum() * (LIMIT - 1),
            _ => self.at_exponent(0),
        }
    }

    /// The coefficient that goes with a greater exponent.
    fn at_exponent(self, exponent: i64) -> i64 {
        POWERS
            .get((exponent - self.exponent) as usize)
            .map_or(0, |power| self.coefficient / power)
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

    fn truncated(self) -> Self {
        if self.exponent < 0 {
            self.at_exponent(0).into()
        } else {
            self
        }
    }

    /// To so many places, a half going away from zero.
    pub(crate) fn rounded(self, places: i64) -> Computed {
        if self.exponent >= -places {
            return Ok(self);
        }
        let tenths = self.at_exponent(-places - 1);
        Self::tidy((tenths + 5 * tenths.signum()) / 10, -places)
    }

    /// The same value with a coefficient of exactly 18 digits.
    fn widened(self) -> Self {
        let shift = PRECISION as i64 - self.digits();
        Self {
            coefficient: self.coefficient * POWERS[shift as usize],
            exponent: self.exponent - shift,
        }
    }

    #[inline(always)]
    pub(crate) fn plus(self, other: Self) -> Computed {
        let are_integers = self.exponent | other.exponent == 0;
        Ok(if are_integers {
            (self.coefficient + other.coefficient).into()
        } else {
            self.plus_fraction(other)?
        })
    }

    #[inline(never)]
    fn plus_fraction(self, other: Self) -> Computed {
        match self.plus_aligned(other) {
            Some(sum) => Ok(sum),
            None => self.plus_scaled(other),
        }
    }

    /// A fraction plus an integer, which cannot change where the fraction ends.
    #[inline(always)]
    fn plus_aligned(self, other: Self) -> Option<Self> {
        let (whole, fraction) = if self.exponent == 0 {
            (self, other)
        } else {
            (other, self)
        };
        let aligned = whole.coefficient.checked_mul(
            *POWERS
                .get(fraction.exponent.wrapping_neg() as usize)
                .filter(|_| whole.exponent == 0)?,
        )?;
        let coefficient = aligned.checked_add(fraction.coefficient)?;
        (aligned.unsigned_abs().max(coefficient.unsigned_abs()) < LIMIT as u64).then_some(Self {
            coefficient,
            ..fraction
        })
    }

    #[inline(never)]
    fn plus_scaled(self, other: Self) -> Computed {
        let (coarse, fine) = if self.exponent > other.exponent {
            (self, other)
        } else {
            (other, self)
        };
        let aligned = POWERS
            .get((coarse.exponent - fine.exponent) as usize)
            .and_then(|&power| coarse.coefficient.checked_mul(power));
        let (sum, exponent) = match aligned.filter(|aligned| aligned.unsigned_abs() < LIMIT as u64)
        {
            Some(aligned) => (aligned + fine.coefficient, fine.exponent),
            None if coarse.is_zero() || fine.is_zero() => {
                return Ok(if coarse.is_zero() { fine } else { coarse });
            }
            // The smaller loses the digits that the larger has no place for, before they are added.
            None => (
                coarse.widened().coefficient + fine.at_exponent(coarse.widened().exponent),
                coarse.widened().exponent,
            ),
        };
        let sum = Self::from(sum);
        Self::tidy(sum.coefficient, sum.exponent + exponent)
    }

    #[inline(always)]
    pub(crate) fn times(self, other: Self) -> Computed {
        Ok(match self.coefficient.checked_mul(other.coefficient) {
            Some(product)
                if self.exponent | other.exponent == 0 && (1 - LIMIT..LIMIT).contains(&product) =>
            {
                product.into()
            }
            _ => self.times_scaled(other)?,
        })
    }

    #[inline(never)]
    fn times_scaled(self, other: Self) -> Computed {
        match self
            .coefficient
            .checked_mul(other.coefficient)
            .filter(|product| product.unsigned_abs() < LIMIT as u64)
        {
            Some(coefficient) => Self::tidy(coefficient, self.exponent + other.exponent),
            None => Self::new(
                i128::from(self.coefficient) * i128::from(other.coefficient),
                self.exponent + other.exponent,
            ),
        }
    }

    pub(crate) fn over(self, other: Self) -> Computed {
        if other.is_zero() {
            return Err(NumberFault::DivisionByZero);
        } else if self.coefficient % other.coefficient == 0 {
            return Self::tidy(
                self.coefficient / other.coefficient,
                self.exponent - other.exponent,
            );
        }
        let (wide, shift) = (self.widened(), other.digits());
        let quotient = i128::from(wide.coefficient) * i128::from(POWERS[shift as usize])
            / i128::from(other.coefficient);
        Self::new(quotient, wide.exponent - shift - other.exponent)
    }

    #[inline(always)]
    pub(crate) fn quotient(self, other: Self) -> Computed {
        if self.exponent | other.exponent == 0 && !other.is_zero() {
            return Ok(Self {
                coefficient: self.coefficient / other.coefficient,
                exponent: 0,
            });
        }
        Ok(self.over(other)?.truncated())
    }

    /// Has the divisor's sign.
    #[inline(always)]
    pub(crate) fn modulo(self, other: Self) -> Computed {
        // Near the limit, the multiple that GT.M subtracts may lose a digit.
        if self.exponent | other.exponent == 0
            && !other.is_zero()
            && self.coefficient.abs() + other.coefficient.abs() < LIMIT
        {
            let rest = self.coefficient % other.coefficient;
            let coefficient = if rest != 0 && (rest ^ other.coefficient) < 0 {
                rest + other.coefficient
            } else {
                rest
            };
            return Ok(Self {
                coefficient,
                exponent: 0,
            });
        }
        self.modulo_scaled(other)
    }

    fn modulo_scaled(self, other: Self) -> Computed {
        let ratio = self.over(other)?;
        let is_cut = ratio != ratio.truncated() || ratio.is_zero() && !self.is_zero();
        let floor = if is_cut && self.is_negative() != other.is_negative() {
            ratio.truncated().plus(Self::ONE.negated())?
        } else {
            ratio.truncated()
        };
        self.plus(floor.times(other)?.negated())
    }

    /// Only a power that is not a small integer goes through floating point, as in GT.M.
    pub(crate) fn power(self, power: Self) -> Computed {
        if let Some(count) = power.as_integer().filter(|count| count.abs() < 1_000_000) {
            let (mut base, mut count, mut result) = (
                if count < 0 {
                    Self::ONE.over(self)?
                } else {
                    self
                },
                count.abs(),
                Self::ONE,
            );
            while count > 0 {
                result = if count & 1 == 1 {
                    result.times(base)?
                } else {
                    result
                };
                count >>= 1;
                base = if count > 0 { base.times(base)? } else { base };
            }
            return Ok(result);
        }
        match self.to_rough_float().powf(power.to_rough_float()) {
            _ if self.is_zero() && power.is_negative() => Err(NumberFault::DivisionByZero),
            result if result.is_nan() => Err(NumberFault::Imaginary),
            result => Self::from_float(result),
        }
    }

    pub(crate) fn to_float(self) -> f64 {
        format!("{}E{}", self.coefficient, self.exponent)
            .parse()
            .unwrap_or_default()
    }

    /// With GT.M's roundings: unless it is a small number of thousandths, it scales each half of the 18 digits alone.
    fn to_rough_float(self) -> f64 {
        const HALF: i64 = POWERS[PRECISION / 2];
        if self.exponent >= -3 && self.magnitude() <= 6 {
            return self.to_float();
        }
        let (wide, mut magnitude) = (self.widened().coefficient, self.magnitude());
        let mut halves = [(wide / HALF) as f64, (wide % HALF) as f64 / 1e9];
        while magnitude > 9 {
            (halves, magnitude) = (halves.map(|half| half * 1e9), magnitude - 9);
        }
        while magnitude < 0 {
            (halves, magnitude) = (halves.map(|half| half / 1e9), magnitude + 9);
        }
        halves
            .iter()
            .map(|half| half / POWERS[9 - magnitude as usize] as f64)
            .sum()
    }

    /// With GT.M's digits: it takes a float within a few roundings of some thousandths for those, and
    /// scales any other by fives and ones to nine digits before the point.
    fn from_float(float: f64) -> Computed {
        let (mut size, mut exponent, sign) = (float.abs(), -9, float.signum() as i128);
        let thousandths = (size * 1e3).round();
        if !size.is_finite() {
            return Err(NumberFault::Overflow);
        } else if size < 1e-45
            || thousandths < 1e9 && (thousandths / 1e3 - size).abs() < size * 5.5e-16
        {
            return Self::new(sign * thousandths as i128, -3);
        }
        for (bound, factor, shift) in [(1e16, 1e-5, 5), (1e9, 0.1, 1)] {
            while size >= bound {
                (size, exponent) = (size * factor, exponent + shift);
            }
        }
        for (bound, factor, shift) in [(10.0, 1e5, 5), (1e8, 10.0, 1)] {
            while size < bound {
                (size, exponent) = (size * factor, exponent - shift);
            }
        }
        Self::new(
            sign * (size as i128 * 1_000_000_000 + (size.fract() * 1e9) as i128),
            exponent,
        )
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

impl Decimal {
    fn compare_scaled(self, other: Self) -> Ordering {
        let (one, other) = (self.widened(), other.widened());
        let by_size =
            (one.exponent, one.coefficient.abs()).cmp(&(other.exponent, other.coefficient.abs()));
        if self.is_negative() {
            by_size.reverse()
        } else {
            by_size
        }
    }
}

impl PartialOrd for Decimal {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::encoding::testing::seeded(2000))]

        #[test]
        fn small_integers_are_written_as_any_other(integer in 0..200_000_000i64, dropped in 0..9usize) {
            let (integer, mut text) = (integer / POWERS[dropped], b"=".to_vec());
            Decimal::from(integer).write(&mut text);
            prop_assert_eq!(text, format!("={integer}").into_bytes());
        }
    }
}
