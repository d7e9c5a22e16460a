//! Decimal numerals of any length, and sort keys that order them exactly.
//!
//! A numeral's value is `0.DIGITS` times ten to its *magnitude*, where the digits neither begin nor
//! end with a zero. So the greater magnitude is the greater size, and the digits break a tie. A key
//! holds them in that order:
//!
//! ```text
//! zero                      80
//! magnitude below -60       81, the magnitude in eight bytes, the digits
//! magnitude from -60 to 60  84 to FC (C0 plus the magnitude), the digits
//! magnitude above 60        FD, the magnitude in eight bytes, the digits
//! negative                  the key of its size with every bit inverted, then FF
//! ```
//!
//! Each pair of digits takes one byte, which is its value plus 2. So `12.5`, which is 0.125 times
//! ten to the 2, has the key `C2 0E 34`, and `-12.5` has `3D F1 CB FF`.

use std::ops::RangeInclusive;

use super::limits::{MAGNITUDES, PRECISION};
use crate::encoding::Buffer;

const ZERO_KEY: u8 = 0x80;

/// These magnitudes, which include those of all M's numbers, take only one byte of a key.
const USUAL_MAGNITUDES: RangeInclusive<i64> = -60..=60;
const USUAL_MAGNITUDE_BIAS: i64 = 0xC0;
const TINY_MAGNITUDE: u8 = 0x81;
const HUGE_MAGNITUDE: u8 = 0xFD;

/// With this bit flipped, signed integers order as their big-endian bytes do.
const SIGN_BIT: u64 = 1 << 63;

/// This keeps a pair of digits from being 0 or 1, which a key with several fields has to escape.
/// It also keeps an inverted pair below [`NEGATIVE_END`].
const DIGIT_PAIR_BIAS: u8 = 2;

/// This is above every inverted pair of digits, so that `-1` follows `-1.001`.
const NEGATIVE_END: u8 = 0xFF;

/// A number whose digits are borrowed from the text that spells it.
#[derive(Clone, Copy)]
pub(crate) struct Numeral<'t> {
    is_negative: bool,
    /// The significant digits that stand before the point. For `100` that is only the `1`.
    whole: &'t [u8],
    /// The significant digits that stand after the point. For `.050` that is only the `5`.
    fraction: &'t [u8],
    magnitude: i64,
}

/// The start of a text, read as an optional minus, digits, and an optional point with more digits.
struct Spelling<'t> {
    is_negative: bool,
    whole: &'t [u8],
    has_point: bool,
    fraction: &'t [u8],
    /// What follows the numeral.
    rest: &'t [u8],
}

impl<'t> Spelling<'t> {
    #[inline]
    fn read(text: &'t [u8]) -> Self {
        let mut rest = text;
        let is_negative = take_byte(&mut rest, b'-');
        let whole = take_digits(&mut rest);
        let has_point = take_byte(&mut rest, b'.');
        let fraction = if has_point {
            take_digits(&mut rest)
        } else {
            &[]
        };
        Self {
            is_negative,
            whole,
            has_point,
            fraction,
            rest,
        }
    }

    /// Whether there are digits, and no sign, point or zero could be left out.
    #[inline]
    fn is_shortest(&self) -> bool {
        if let [b'0', more @ ..] = self.whole {
            // Only zero itself begins with a zero.
            return more.is_empty() && !self.is_negative && !self.has_point;
        }
        if self.has_point {
            !matches!(self.fraction, [] | [.., b'0'])
        } else {
            !self.whole.is_empty()
        }
    }
}

/// Takes `wanted` off the front of `rest` if it is there, and returns whether it was.
#[inline]
fn take_byte(rest: &mut &[u8], wanted: u8) -> bool {
    let is_next = rest.first() == Some(&wanted);
    if is_next {
        *rest = &rest[1..];
    }
    is_next
}

#[inline]
fn take_digits<'t>(rest: &mut &'t [u8]) -> &'t [u8] {
    let count = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let (digits, after) = rest.split_at(count);
    *rest = after;
    digits
}

fn trim_leading_zeros(mut digits: &[u8]) -> &[u8] {
    while let [b'0', rest @ ..] = digits {
        digits = rest;
    }
    digits
}

fn trim_trailing_zeros(mut digits: &[u8]) -> &[u8] {
    while let [rest @ .., b'0'] = digits {
        digits = rest;
    }
    digits
}

impl<'t> Numeral<'t> {
    #[inline]
    fn new(spelling: &Spelling<'t>) -> Self {
        let mut whole = trim_leading_zeros(spelling.whole);
        let mut fraction = trim_trailing_zeros(spelling.fraction);
        let mut magnitude = whole.len() as i64;

        // Zeros next to the point are significant only if other digits stand on both sides.
        if whole.is_empty() {
            let significant = trim_leading_zeros(fraction);
            magnitude -= (fraction.len() - significant.len()) as i64;
            fraction = significant;
        } else if fraction.is_empty() {
            whole = trim_trailing_zeros(whole);
        }

        Self {
            is_negative: spelling.is_negative,
            whole,
            fraction,
            magnitude,
        }
    }

    /// Returns the number that `text` begins with, or else zero, as `sort -n` reads it.
    pub(crate) fn leading(text: &'t [u8]) -> Self {
        Self::new(&Spelling::read(text))
    }

    /// Returns `text` as a number if it is *canonic*: one of M's numbers, written as M writes it.
    /// `-1.5` and `.5` are canonic, but `0.5`, `1E3` and any with 19 significant digits are not.
    #[inline]
    pub(crate) fn canonic(text: &'t [u8]) -> Option<Self> {
        // Most strings are ruled out by their first byte.
        if !matches!(text.first(), Some(b'-' | b'.' | b'0'..=b'9')) {
            return None;
        }
        let spelling = Spelling::read(text);
        if !spelling.is_shortest() || !spelling.rest.is_empty() {
            return None;
        }
        let numeral = Self::new(&spelling);
        if numeral.digit_count() > PRECISION || !MAGNITUDES.contains(&numeral.magnitude) {
            return None;
        }
        Some(numeral)
    }

    /// Returns how many significant digits there are. Zero has none.
    fn digit_count(self) -> usize {
        self.whole.len() + self.fraction.len()
    }

    /// Appends bytes that order as the values do. The file's header gives their layout.
    #[inline]
    pub(crate) fn push_key(self, key: &mut Buffer) {
        if self.digit_count() == 0 {
            return key.push_byte(ZERO_KEY);
        }
        let start = key.len();
        self.push_magnitude(key);
        self.push_digit_pairs(key);
        if self.is_negative {
            for byte in &mut key[start..] {
                *byte = !*byte;
            }
            key.push_byte(NEGATIVE_END);
        }
    }

    #[inline]
    fn push_magnitude(self, key: &mut Buffer) {
        if USUAL_MAGNITUDES.contains(&self.magnitude) {
            return key.push_byte((USUAL_MAGNITUDE_BIAS + self.magnitude) as u8);
        }
        if self.magnitude < 0 {
            key.push_byte(TINY_MAGNITUDE);
        } else {
            key.push_byte(HUGE_MAGNITUDE);
        }
        key.push(&(self.magnitude as u64 ^ SIGN_BIT).to_be_bytes());
    }

    /// A last digit that has no partner is paired with a zero.
    #[inline]
    fn push_digit_pairs(self, key: &mut Buffer) {
        let pair_count = self.digit_count().div_ceil(2);
        let pairs = key.room(pair_count);
        for (index, digit) in self.whole.iter().chain(self.fraction).enumerate() {
            let value = digit - b'0';
            if index % 2 == 0 {
                pairs[index / 2] = DIGIT_PAIR_BIAS + 10 * value;
            } else {
                pairs[index / 2] += value;
            }
        }
        key.advance(pair_count);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_one_spelling_is_canonic() {
        let largest = format!("1{}", "0".repeat(46));
        let smallest = format!(".{}1", "0".repeat(42));
        for text in [
            "0",
            "-1",
            ".5",
            "-.05",
            "10",
            "123456789012345678",
            "1234567890.12345678",
            &largest,
            &smallest,
        ] {
            assert!(Numeral::canonic(text.as_bytes()).is_some(), "{text}");
        }

        let too_large = largest + "0";
        let too_small = smallest.replace('.', ".0");
        for text in [
            "",
            "-",
            ".",
            "-0",
            "00",
            "0.5",
            "1.",
            "1.0",
            "+1",
            "1E2",
            "1 ",
            "1234567890123456789",
            &too_large,
            &too_small,
        ] {
            assert!(Numeral::canonic(text.as_bytes()).is_none(), "{text}");
        }
    }

    #[test]
    fn keys_rise_with_the_values() {
        let huge = "9".repeat(70);
        let tiny = format!(".{}1", "0".repeat(70));
        let positive = [
            &tiny, ".05", ".5", ".51", ".511", "1", "1.5", "9", "10", "100", "101", &huge,
        ];
        let negative = positive.iter().rev().map(|text| format!("-{text}"));
        let key = |text: String| {
            let mut key = Buffer::default();
            Numeral::leading(text.as_bytes()).push_key(&mut key);
            key.to_vec()
        };
        let keys: Vec<_> = negative
            .chain(["-0.0".to_owned()])
            .chain(positive.map(String::from))
            .map(key)
            .collect();
        assert!(keys.is_sorted_by(|one, next| one < next));
    }
}
