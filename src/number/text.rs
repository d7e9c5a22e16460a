//! Reads a number from a string, and writes a number in its canonic form: the one way in which M
//! writes it, with no plus sign, no exponent and no zero that could be left out.

use super::decimal::{Decimal, NumberResult};
use super::limits::{COEFFICIENT_LIMIT, POWERS_OF_TEN, PRECISION};
use super::numeral::Numeral;

/// A higher exponent after `E` is read as this one. It cannot overflow an `i64`, and no string has
/// enough digits to bring it back into range.
const HIGHEST_WRITTEN_EXPONENT: i64 = 1 << 40;

/// How many digits fit a `u64`, at a byte for each.
const WORD_DIGITS: usize = 8;

impl Decimal {
    /// Reads the number that `text` begins with, as M does with any string: signs, digits, a
    /// fraction and an exponent, each of them optional. So `--1.5E2x` is 150, and `x` is 0.
    #[inline]
    pub(crate) fn read(text: &[u8]) -> NumberResult {
        match Self::read_digits(text) {
            Some(integer) => Ok(integer),
            None => Self::read_any(text),
        }
    }

    /// Reads a text that is only a few digits, or is empty, as most that are used as numbers are.
    #[inline(always)]
    fn read_digits(text: &[u8]) -> Option<Self> {
        if text.len() >= PRECISION {
            return None;
        }
        let mut integer = 0;
        for byte in text {
            if !byte.is_ascii_digit() {
                return None;
            }
            integer = integer * 10 + i64::from(byte - b'0');
        }
        Some(Self::integer(integer))
    }

    #[inline(never)]
    fn read_any(text: &[u8]) -> NumberResult {
        let mut rest = text;
        let mut is_negative = false;
        while let [sign @ (b'+' | b'-'), after @ ..] = rest {
            is_negative ^= *sign == b'-';
            rest = after;
        }

        let mut coefficient = 0;
        let mut exponent = 0;
        let mut is_fraction = false;
        while let [byte, after @ ..] = rest {
            match byte {
                b'0'..=b'9' if coefficient < COEFFICIENT_LIMIT / 10 => {
                    coefficient = coefficient * 10 + i64::from(byte - b'0');
                    exponent -= i64::from(is_fraction);
                }
                // A digit after the 18th is dropped, but before the point it still takes a place.
                b'0'..=b'9' => exponent += i64::from(!is_fraction),
                b'.' if !is_fraction => is_fraction = true,
                _ => break,
            }
            rest = after;
        }

        match rest {
            [b'E', b'-', digits @ ..] => exponent -= read_exponent(digits),
            [b'E', b'+', digits @ ..] | [b'E', digits @ ..] => exponent += read_exponent(digits),
            _ => {}
        }
        if is_negative {
            coefficient = -coefficient;
        }
        Self::normalized(coefficient, exponent)
    }

    /// Returns the number whose canonic form is `text`, if there is one.
    #[inline]
    pub(crate) fn canonic(text: &[u8]) -> Option<Self> {
        match text {
            [b'-' | b'.' | b'0'..=b'9', ..] => Self::canonic_numeral(text),
            _ => None,
        }
    }

    #[inline(never)]
    fn canonic_numeral(text: &[u8]) -> Option<Self> {
        if let [b'1'..=b'9', ..] | [b'0'] = text
            && let Some(integer) = Self::read_digits(text)
        {
            return Some(integer);
        }
        Numeral::canonic(text)?;
        Self::read_any(text).ok()
    }

    /// Appends the canonic form.
    #[inline]
    pub(crate) fn write(self, text: &mut Vec<u8>) {
        let Some((digits, length)) = self.to_ascii_word() else {
            return self.write_any(text);
        };
        // Storing the whole word and taking some back is cheaper than a copy of varying length.
        let end = text.len() + length;
        text.extend_from_slice(&digits.to_le_bytes());
        text.truncate(end);
    }

    /// Returns the canonic form as the bytes of a little-endian word, and how many bytes it takes.
    /// Returns `None` unless the number is an integer from 0 to 99,999,999.
    #[inline(always)]
    pub(crate) fn to_ascii_word(self) -> Option<(u64, usize)> {
        const ASCII_ZEROS: u64 = u64::from_le_bytes([b'0'; WORD_DIGITS]);
        // This keeps the last digit from counting as a leading zero, so that zero is written `0`.
        const LAST_DIGIT_MARK: u64 = u64::from_le_bytes([0, 0, 0, 0, 0, 0, 0, 1]);

        let integer = self.as_integer()?;
        if !(0..POWERS_OF_TEN[WORD_DIGITS]).contains(&integer) {
            return None;
        }
        let digits = digit_in_each_byte(integer as u64);
        // The first digits are in the lowest bytes.
        let leading_zeros = (digits | LAST_DIGIT_MARK).trailing_zeros() as usize / 8;
        let word = (digits | ASCII_ZEROS) >> (8 * leading_zeros);
        Some((word, WORD_DIGITS - leading_zeros))
    }

    #[inline(never)]
    fn write_any(self, text: &mut Vec<u8>) {
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(self.coefficient.unsigned_abs()).as_bytes();
        let places = self.exponent.unsigned_abs() as usize;

        if self.is_negative() {
            text.push(b'-');
        }
        if self.exponent >= 0 {
            text.extend_from_slice(digits);
            text.resize(text.len() + places, b'0');
        } else {
            let (whole, fraction) = digits.split_at(digits.len().saturating_sub(places));
            text.extend_from_slice(whole);
            text.push(b'.');
            text.resize(text.len() + places - fraction.len(), b'0');
            text.extend_from_slice(fraction);
        }
    }
}

/// Reads the digits that `text` begins with. If it has none, the exponent is zero.
fn read_exponent(text: &[u8]) -> i64 {
    let mut exponent = 0;
    for digit in text.iter().take_while(|byte| byte.is_ascii_digit()) {
        exponent = HIGHEST_WRITTEN_EXPONENT.min(exponent * 10 + i64::from(digit - b'0'));
    }
    exponent
}

/// Spreads the eight digits of `integer` over the bytes of a word, the first in the lowest byte.
///
/// The word is treated as lanes, and each step splits every lane in two at once:
///
/// ```text
///           lowest bits              highest bits
/// integer   12345678
/// fours     1234                5678                 two lanes of 32 bits
/// twos      12        34        56        78         four lanes of 16 bits
/// result    1    2    3    4    5    6    7    8     eight lanes of 8 bits
/// ```
#[inline(always)]
fn digit_in_each_byte(integer: u64) -> u64 {
    // Lanes cannot be divided, but they can be multiplied and shifted. `x * 10_486 >> 20` is
    // `x / 100` for any `x` of four digits, and `x * 103 >> 10` is `x / 10` for any of two. The
    // masks keep each lane's quotient, and clear what the shift brought in from the lane above.
    const HUNDREDS_MASK: u64 = 0x0000_007F_0000_007F;
    const TENS_MASK: u64 = 0x000F_000F_000F_000F;

    let fours = (integer / 10_000) | ((integer % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & HUNDREDS_MASK;
    let twos = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((twos * 103) >> 10) & TENS_MASK;
    tens | ((twos - 10 * tens) << 8)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::encoding::testing::seeded(2000))]

        #[test]
        fn small_integers_are_written_as_any_other(
            integer in 0..200_000_000i64,
            dropped in 0..9usize,
        ) {
            let integer = integer / POWERS_OF_TEN[dropped];
            let mut text = b"=".to_vec();
            Decimal::from(integer).write(&mut text);
            prop_assert_eq!(text, format!("={integer}").into_bytes());
        }
    }
}
