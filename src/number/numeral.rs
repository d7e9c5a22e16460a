//! Decimal numerals of any length, and keys that order them exactly.

use super::{MAGNITUDES, PRECISION};
use crate::encoding::Buffer;

/// An optional minus, digits, and an optional point with more digits.
#[derive(Clone, Copy)]
pub(crate) struct Numeral<'t> {
    is_negative: bool,
    /// The digits before the point and after it, without the zeros at either end of the whole.
    significant: [&'t [u8]; 2],
    /// The value is 0.DIGITS times ten to this power.
    magnitude: i64,
}

fn split_digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count())
}

fn trim_leading_zeros(digits: &[u8]) -> &[u8] {
    &digits[digits.iter().take_while(|&&digit| digit == b'0').count()..]
}

fn trim_trailing_zeros(digits: &[u8]) -> &[u8] {
    &digits[..digits
        .iter()
        .rposition(|&digit| digit != b'0')
        .map_or(0, |last| last + 1)]
}

impl<'t> Numeral<'t> {
    /// The sign, the whole part, the fraction if there is a point, and what follows.
    #[inline]
    fn split(text: &'t [u8]) -> (bool, &'t [u8], Option<&'t [u8]>, &'t [u8]) {
        let unsigned = text.strip_prefix(b"-");
        let (whole, rest) = split_digits(unsigned.unwrap_or(text));
        let fraction = rest.strip_prefix(b".").map(split_digits);
        (
            unsigned.is_some(),
            whole,
            fraction.map(|parts| parts.0),
            fraction.map_or(rest, |parts| parts.1),
        )
    }

    #[inline]
    fn new(is_negative: bool, whole: &'t [u8], fraction: &'t [u8]) -> Self {
        let (whole, fraction) = (trim_leading_zeros(whole), trim_trailing_zeros(fraction));
        let (significant, magnitude) = match (whole, fraction) {
            ([], _) => (
                [whole, trim_leading_zeros(fraction)],
                trim_leading_zeros(fraction).len() as i64 - fraction.len() as i64,
            ),
            (_, []) => ([trim_trailing_zeros(whole), fraction], whole.len() as i64),
            _ => ([whole, fraction], whole.len() as i64),
        };
        Self {
            is_negative,
            significant,
            magnitude,
        }
    }

    /// The number that `text` begins with, or zero, as `sort -n` reads it.
    pub(crate) fn leading(text: &'t [u8]) -> Self {
        let (is_negative, whole, fraction, _) = Self::split(text);
        Self::new(is_negative, whole, fraction.unwrap_or_default())
    }

    /// `text` as a number, if it is written the one way that M writes that number.
    #[inline]
    pub(crate) fn canonic(text: &'t [u8]) -> Option<Self> {
        if !matches!(text.first(), Some(b'-' | b'.' | b'0'..=b'9')) {
            return None;
        }
        let (is_negative, whole, fraction, rest) = Self::split(text);
        let is_tidy = match (whole, fraction) {
            ([b'0', ..], _) => text == b"0",
            ([], None) | (_, Some([] | [.., b'0'])) => false,
            _ => true,
        };
        let numeral = (is_tidy && rest.is_empty())
            .then(|| Self::new(is_negative, whole, fraction.unwrap_or_default()))?;
        (numeral.length() <= PRECISION && MAGNITUDES.contains(&numeral.magnitude))
            .then_some(numeral)
    }

    fn length(self) -> usize {
        self.significant[0].len() + self.significant[1].len()
    }

    /// Appends bytes that order as the values do: the magnitude, then the digits in pairs. A negative
    /// number's bytes are inverted and end high, so that more digits make it smaller.
    #[inline]
    pub(crate) fn push_key(self, key: &mut Buffer) {
        const ZERO: u8 = 0x80;
        if self.length() == 0 {
            return key.push_byte(ZERO);
        }
        let start = key.len();
        match self.magnitude {
            usual @ -60..=60 => key.push_byte((0xC0 + usual) as u8),
            extreme => {
                key.push_byte(if extreme < 0 { ZERO + 1 } else { 0xFD });
                key.push(&(extreme as u64 ^ 1 << 63).to_be_bytes());
            }
        }
        let room = key.room(self.length().div_ceil(2));
        for (index, digit) in self.significant[0]
            .iter()
            .chain(self.significant[1])
            .map(|digit| digit - b'0')
            .enumerate()
        {
            room[index / 2] = if index % 2 == 0 {
                2 + 10 * digit
            } else {
                room[index / 2] + digit
            };
        }
        key.advance(self.length().div_ceil(2));
        if self.is_negative {
            key[start..].iter_mut().for_each(|byte| *byte = !*byte);
            key.push_byte(0xFF);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_one_spelling_is_canonic() {
        let (largest, smallest) = (
            format!("1{}", "0".repeat(46)),
            format!(".{}1", "0".repeat(42)),
        );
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
        let (too_large, too_small) = (largest + "0", smallest.replace('.', ".0"));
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
        let (huge, tiny) = ("9".repeat(70), format!(".{}1", "0".repeat(70)));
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
