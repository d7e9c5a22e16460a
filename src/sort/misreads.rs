//! Checks on a sample of the lines that the keys pick and compare what the user evidently means.

use super::key_spec::KeySpec;
use super::keys::KeyMaker;
use crate::diagnostic::{Concern, Warning};
use crate::input::{Sample, about_fields};
use crate::number::Numeral;
use crate::show::as_text;

/// How many characters of a key a warning quotes.
const LONGEST_QUOTED: usize = 24;

/// How many digits make a group, as in `1,234,567`.
const GROUP_DIGITS: usize = 3;

/// The ASCII characters that show that a number has ended: blanks, field separators and `%`.
const AFTER_NUMBER: &[u8] = b" \t;|^%";

/// Gives the first thing that is evidently wrong with a key. If the user `chose_numbers_first`, it
/// is no surprise that canonic numbers go before all other strings, so nothing is said of that.
pub(super) fn about_keys(
    maker: &KeyMaker,
    sample: &Sample,
    chose_numbers_first: bool,
) -> Option<Warning> {
    // The keys are then picked from whatever the code makes of each line.
    if maker.has_expression() {
        return None;
    }
    for spec in maker.specs() {
        if !spec.is_whole_line()
            && let Some(warning) = about_fields(sample, maker.separator(), &spec.fields())
        {
            return Some(warning);
        }
        let keys = sampled_keys(maker, spec, sample);
        let concern = if spec.is_numeric {
            about_numeric_keys(maker, &keys, sample.lines.len())
        } else if maker.collator.puts_numbers_first() && !chose_numbers_first {
            about_canonic_numbers(&keys)
        } else {
            None
        };
        if let Some(concern) = concern {
            return Some(Warning::new(concern));
        }
    }
    None
}

/// What `spec` picks from each line of the sample, where that is not blank.
fn sampled_keys<'a>(maker: &KeyMaker, spec: &KeySpec, sample: &Sample<'a>) -> Vec<&'a [u8]> {
    sample
        .lines
        .iter()
        .map(|(_, line)| spec.extract(line, maker.separator()))
        .filter(|key| !key.trim_ascii().is_empty())
        .collect()
}

/// Says if `keys`, which come from this many `lines`, have no numbers or would be misread as ones.
fn about_numeric_keys(maker: &KeyMaker, keys: &[&[u8]], lines: usize) -> Option<Concern> {
    if keys.len() >= 2 && !keys.iter().any(|key| begins_with_number(key)) {
        let first_key = quoted(keys[0]);
        return Some(Concern::NoNumbers { lines, first_key });
    }
    let separator = maker.separator();
    if separator.is_some_and(|separator| separator.typed().starts_with(b",")) {
        return None;
    }
    let has_text_keys = maker.specs().iter().any(|spec| !spec.is_numeric);
    about_commas(keys, has_text_keys)
}

fn quoted(key: &[u8]) -> String {
    as_text(key).chars().take(LONGEST_QUOTED).collect()
}

/// How many digits `text` begins with.
fn count_digits(text: &[u8]) -> usize {
    text.iter().take_while(|byte| byte.is_ascii_digit()).count()
}

/// `key` without the blanks and the minus that a number may have before its digits.
fn unsigned(key: &[u8]) -> &[u8] {
    let key = key.trim_ascii_start();
    key.strip_prefix(b"-").unwrap_or(key)
}

fn begins_with_number(key: &[u8]) -> bool {
    matches!(unsigned(key), [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..])
}

/// What a comma after the first digits of a key is for.
enum CommaRole {
    Absent,
    /// As in `3,75` or `1.234,5`, in a number of this length.
    Decimal(usize),
    /// As in `1,234` or `1,234,567.5`, in a number whose whole part has this length.
    Grouping(usize),
    /// As in `12,Smith` or `1,2,3`.
    BetweenFields,
}

/// Goes past each group of digits from `start` on that has `mark` before it.
fn skip_groups(number: &[u8], start: usize, mark: u8) -> usize {
    let mut at = start;
    while number.get(at) == Some(&mark) && count_digits(&number[at + 1..]) == GROUP_DIGITS {
        at += 1 + GROUP_DIGITS;
    }
    at
}

fn comma_role(number: &[u8]) -> CommaRole {
    let first_digits = count_digits(number);
    if first_digits == 0 {
        return CommaRole::Absent;
    }
    let comma = skip_groups(number, first_digits, b'.');
    if number.get(comma) != Some(&b',') {
        return CommaRole::Absent;
    }
    // A character beyond ASCII, such as `€`, ends a number too.
    let ends_at = |at: usize| {
        number
            .get(at)
            .is_none_or(|next| !next.is_ascii() || AFTER_NUMBER.contains(next))
    };
    // No number that is grouped begins with a zero, so `0,125` is a fraction.
    if comma <= GROUP_DIGITS && number[0] != b'0' {
        let groups_end = skip_groups(number, comma, b',');
        if groups_end > comma && (ends_at(groups_end) || number[groups_end] == b'.') {
            return CommaRole::Grouping(groups_end);
        }
    }
    let fraction_digits = count_digits(&number[comma + 1..]);
    let fraction_end = comma + 1 + fraction_digits;
    if fraction_digits > 0 && ends_at(fraction_end) {
        CommaRole::Decimal(fraction_end)
    } else {
        CommaRole::BetweenFields
    }
}

/// Says if the numbers in `keys` have commas in them, at which a numeric key stops.
fn about_commas(keys: &[&[u8]], has_text_keys: bool) -> Option<Concern> {
    let mut first_decimal = None;
    let mut first_grouped = None;
    let mut has_grouping_points = false;
    for number in keys.iter().map(|key| unsigned(key)) {
        match comma_role(number) {
            CommaRole::Absent => {}
            CommaRole::Decimal(length) => {
                first_decimal.get_or_insert(&number[..length]);
                has_grouping_points |= number[..length].contains(&b'.');
            }
            CommaRole::Grouping(length) => {
                first_grouped.get_or_insert(&number[..length]);
            }
            // Then the other commas part fields too, and the first field is what is meant.
            CommaRole::BetweenFields => return None,
        }
    }
    if let Some(number) = first_decimal {
        return Some(Concern::DecimalComma {
            number: quoted(number),
            has_grouping_points,
            has_text_keys,
        });
    }
    first_grouped.map(|number| Concern::GroupedDigits {
        number: quoted(number),
        has_text_keys,
    })
}

/// Whether people would call `key` a number. That includes `007`, `1.50`, `0.5` and `+1`, none of
/// which is canonic in M.
fn is_written_number(key: &[u8]) -> bool {
    let digits = match key {
        [b'-' | b'+', rest @ ..] => rest,
        _ => key,
    };
    match &digits[count_digits(digits)..] {
        [] => !digits.is_empty(),
        [b'.', fraction @ ..] => !fraction.is_empty() && count_digits(fraction) == fraction.len(),
        _ => false,
    }
}

/// Says if most keys are numbers, but only some are canonic. Those go by value, and the others
/// after them all, as strings.
fn about_canonic_numbers(keys: &[&[u8]]) -> Option<Concern> {
    let numbers: Vec<&[u8]> = keys
        .iter()
        .copied()
        .filter(|key| is_written_number(key))
        .collect();
    if 2 * numbers.len() <= keys.len() {
        return None;
    }
    let is_canonic = |number: &[u8]| Numeral::canonic(number).is_some();
    let canonic = numbers.iter().find(|number| is_canonic(number))?;
    let other = numbers.iter().find(|number| !is_canonic(number))?;
    Some(Concern::NonCanonicNumbers {
        canonic: quoted(canonic),
        other: quoted(other),
    })
}
