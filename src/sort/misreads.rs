//! Checks on a sample of the lines that the keys pick and compare what the user evidently means.

use super::keys::KeyMaker;
use crate::diagnostic::{Concern, Warning};
use crate::input::{Sample, about_fields};
use crate::number::Numeral;
use crate::show::as_text;

/// How much of a key a warning quotes.
const LONGEST_QUOTED: usize = 24;

/// The first thing that is evidently wrong with a key. If the user `chose_numbers_first`, M's rule is no surprise.
pub(super) fn about_keys(
    maker: &KeyMaker,
    sample: &Sample,
    chose_numbers_first: bool,
) -> Option<Warning> {
    // The keys are then picked from whatever the code makes of each line.
    if maker.has_expression() {
        return None;
    }
    let separator = maker.separator();
    let has_text_keys = maker.specs().iter().any(|spec| !spec.is_numeric);
    for spec in maker.specs() {
        if !spec.is_whole_line()
            && let Some(warning) = about_fields(sample, separator, &spec.fields())
        {
            return Some(warning);
        }
        let keys = sample
            .lines
            .iter()
            .map(|(_, line)| spec.extract(line, separator));
        let keys: Vec<&[u8]> = keys.filter(|key| !key.trim_ascii().is_empty()).collect();
        let concern = if spec.is_numeric {
            let commas_part_fields =
                separator.is_some_and(|separator| separator.typed().starts_with(b","));
            about_missing_numbers(&keys, sample.lines.len()).or_else(|| {
                if commas_part_fields {
                    None
                } else {
                    about_commas(&keys, has_text_keys)
                }
            })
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

fn quoted(key: &[u8]) -> String {
    as_text(key).chars().take(LONGEST_QUOTED).collect()
}

fn count_digits(text: &[u8]) -> usize {
    text.iter().take_while(|byte| byte.is_ascii_digit()).count()
}

/// `key` without the blanks and the minus that a number may have before its digits.
fn unsigned(key: &[u8]) -> &[u8] {
    let key = key.trim_ascii_start();
    key.strip_prefix(b"-").unwrap_or(key)
}

fn about_missing_numbers(keys: &[&[u8]], lines: usize) -> Option<Concern> {
    let is_number =
        |key: &&[u8]| matches!(unsigned(key), [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..]);
    if keys.len() < 2 || keys.iter().any(is_number) {
        return None;
    }
    Some(Concern::NoNumbers {
        lines,
        first_key: quoted(keys[0]),
    })
}

/// What a comma after the first digits of a key is.
enum Comma {
    Absent,
    /// As in `3,75` or `1.234,5`, in a number of this length.
    Decimal(usize),
    /// As in `1,234` or `1,234,567.5`.
    Grouping(usize),
    /// As in `12,Smith` or `1,2,3`.
    BetweenFields,
}

fn comma_in(number: &[u8]) -> Comma {
    let mut whole = count_digits(number);
    while whole > 0 && number.get(whole) == Some(&b'.') && count_digits(&number[whole + 1..]) == 3 {
        whole += 4;
    }
    if whole == 0 || number.get(whole) != Some(&b',') {
        return Comma::Absent;
    }
    let ends_at = |at: usize| {
        number
            .get(at)
            .is_none_or(|next| !next.is_ascii() || b" \t;|^%".contains(next))
    };
    let mut grouped = whole;
    // No number that is grouped begins with a zero, so `0,125` is a fraction.
    while whole <= 3
        && number[0] != b'0'
        && number.get(grouped) == Some(&b',')
        && count_digits(&number[grouped + 1..]) == 3
    {
        grouped += 4;
    }
    if grouped > whole && (ends_at(grouped) || number[grouped] == b'.') {
        return Comma::Grouping(grouped);
    }
    let fraction = count_digits(&number[whole + 1..]);
    let end = whole + 1 + fraction;
    if fraction > 0 && ends_at(end) {
        Comma::Decimal(end)
    } else {
        Comma::BetweenFields
    }
}

fn about_commas(keys: &[&[u8]], has_text_keys: bool) -> Option<Concern> {
    let mut decimal = None;
    let mut grouped = None;
    let mut has_grouping_points = false;
    for number in keys.iter().map(|key| unsigned(key)) {
        match comma_in(number) {
            Comma::Absent => {}
            Comma::Decimal(length) => {
                decimal = decimal.or(Some(&number[..length]));
                has_grouping_points |= number[..length].contains(&b'.');
            }
            Comma::Grouping(length) => grouped = grouped.or(Some(&number[..length])),
            // Then the other commas part fields too, and the first field is what is meant.
            Comma::BetweenFields => return None,
        }
    }
    match decimal {
        Some(number) => Some(Concern::DecimalComma {
            number: quoted(number),
            has_grouping_points,
            has_text_keys,
        }),
        None => grouped.map(|number| Concern::GroupedDigits {
            number: quoted(number),
            has_text_keys,
        }),
    }
}

/// Whether people would call `key` a number, as M does not `007`, `1.50`, `0.5` or `+1`.
fn is_written_number(key: &[u8]) -> bool {
    let digits = key
        .strip_prefix(b"-")
        .or(key.strip_prefix(b"+"))
        .unwrap_or(key);
    match &digits[count_digits(digits)..] {
        [] => !digits.is_empty(),
        [b'.', fraction @ ..] => !fraction.is_empty() && count_digits(fraction) == fraction.len(),
        _ => false,
    }
}

/// Something if most keys are numbers, of which some go by value and the others after them all, as strings.
fn about_canonic_numbers(keys: &[&[u8]]) -> Option<Concern> {
    let numbers: Vec<&[u8]> = keys
        .iter()
        .copied()
        .filter(|key| is_written_number(key))
        .collect();
    if 2 * numbers.len() <= keys.len() {
        return None;
    }
    let canonic = numbers
        .iter()
        .find(|number| Numeral::canonic(number).is_some())?;
    let other = numbers
        .iter()
        .find(|number| Numeral::canonic(number).is_none())?;
    Some(Concern::NonCanonicNumbers {
        canonic: quoted(canonic),
        other: quoted(other),
    })
}
