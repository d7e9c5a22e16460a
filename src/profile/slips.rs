//! Finds slips: values in a profile that load, but are evidently not what their writer meant.
//!
//! For example, `"U+0106"` is read as six characters, and not as `Ć`. A profile that loaded once
//! must keep loading and keep its meaning, so a slip is only a warning.

use super::codes::{code_count, first_code};
use super::items::{Item, Table};
use crate::diagnostic::{ProfileWarning, Warning};

/// One slip is often made in every entry of a table, and a few examples are enough.
const MOST_SHOWN: usize = 5;

/// What a string is for in its part of a profile. That decides which notations are slips there.
#[derive(Clone, Copy)]
enum StringRole {
    /// Each character stands for itself.
    Plain,
    /// It is a set, in which `\xE9` and `\u{20AC}` are real escapes.
    Set,
    /// It is written in a character's place, and may well be meant as `&#8364;` or `\u20AC`.
    Replacement,
}

/// A way that other languages write a character by its number.
struct Notation {
    prefix: &'static str,
    suffix: &'static str,
    radix: u32,
}

impl Notation {
    const HEXADECIMAL_NUMBER: Self = Self::new("0x", "", 16);

    const ALL: &[Self] = &[
        Self::HEXADECIMAL_NUMBER,
        Self::new("\\x", "", 16),
        Self::new("\\u{", "}", 16),
        Self::new("\\u", "", 16),
        Self::new("&#x", ";", 16),
        Self::new("&#", ";", 10),
    ];

    const fn new(prefix: &'static str, suffix: &'static str, radix: u32) -> Self {
        Self {
            prefix,
            suffix,
            radix,
        }
    }

    /// The slip, if the whole of `text` is in this notation and has at least two digits.
    fn slip_in(&self, text: &str) -> Option<ProfileWarning> {
        let digits = text.strip_prefix(self.prefix)?.strip_suffix(self.suffix)?;
        if digits.len() < 2 {
            return None;
        }
        code_point_slip(text, digits, self.radix)
    }
}

/// The warnings for the first few slips in a profile that has loaded.
pub(super) fn find(top: Table) -> Vec<Warning> {
    let mut slips = Vec::new();
    for section in top.items() {
        match section.key() {
            "ident" | "patcodes" => check_strings(section, StringRole::Set, &mut slips),
            "input" | "output" => check_strings(section, StringRole::Replacement, &mut slips),
            "case" => check_strings(section, StringRole::Plain, &mut slips),
            "codes" => {
                check_strings(section, StringRole::Plain, &mut slips);
                // A spelled code point runs over the next codes, and is reported only as what it
                // is.
                if slips.is_empty() {
                    check_codes_set_twice(section, &mut slips);
                }
            }
            "collation" => check_collation(section, &mut slips),
            _ => {}
        }
    }
    slips
}

/// The entries of `item`, or none if it is not a table.
fn table_entries(item: Item) -> impl Iterator<Item = Item> {
    item.as_table().into_iter().flat_map(Table::items)
}

fn check_collation(collation: Item, slips: &mut Vec<Warning>) {
    for part in table_entries(collation) {
        let role = match part.key() {
            "ignore" => StringRole::Set,
            _ => StringRole::Plain,
        };
        check_strings(part, role, slips);
        // Here a key is text too. A spelled code point loads without error, as a contraction.
        for entry in table_entries(part) {
            if slips.len() < MOST_SHOWN
                && let Some(slip) = spelled_code_point(entry.key(), StringRole::Plain)
            {
                slips.push(entry.key_warning(slip));
            }
        }
    }
}

/// Checks every string in `item`, however deep in its lists and tables.
fn check_strings(item: Item, role: StringRole, slips: &mut Vec<Warning>) {
    if slips.len() >= MOST_SHOWN {
        return;
    }
    if let Some(text) = item.as_string()
        && let Some(slip) = spelled_code_point(text, role)
    {
        slips.push(item.warning(slip));
    }
    let list_members = item.as_list().into_iter().flatten();
    for inner in list_members.chain(table_entries(item)) {
        check_strings(inner, role, slips);
    }
}

/// The slip, if `text` spells a character's number, which is then read as letters and digits.
fn spelled_code_point(text: &str, role: StringRole) -> Option<ProfileWarning> {
    // Unicode's own notation is a slip in any role, and anywhere in the string.
    if let Some(start) = text.find("U+").or_else(|| text.find("u+")) {
        let digits_start = start + "U+".len();
        let digit_count = text[digits_start..]
            .bytes()
            .take_while(u8::is_ascii_hexdigit)
            .count();
        if digit_count >= 4 {
            let end = digits_start + digit_count;
            return code_point_slip(&text[start..end], &text[digits_start..end], 16);
        }
    }
    let notations = match role {
        StringRole::Plain => Notation::ALL,
        StringRole::Set => &[Notation::HEXADECIMAL_NUMBER],
        StringRole::Replacement => &[],
    };
    // Of a range such as `0xC0-0xD6`, the start is enough to go by.
    let start = text.split_once('-').map_or(text, |(start, _)| start);
    notations
        .iter()
        .find_map(|notation| notation.slip_in(start))
}

/// Returns `None` if `digits` are not the number of a character.
fn code_point_slip(written: &str, digits: &str, radix: u32) -> Option<ProfileWarning> {
    let number = u32::from_str_radix(digits, radix).ok()?;
    Some(ProfileWarning::SpelledCodePoint {
        written: written.to_owned(),
        character: char::from_u32(number)?,
    })
}

fn check_codes_set_twice(codes: Item, slips: &mut Vec<Warning>) {
    let mut is_set = [false; 256];
    for entry in table_entries(codes) {
        let first = first_code(entry).expect("the profile has loaded, so each key is a code");
        let text = entry
            .as_string()
            .expect("the profile has loaded, so each value is a string");
        let entry_codes = (first..=u8::MAX).take(code_count(text));
        if slips.len() < MOST_SHOWN
            && let Some(code) = entry_codes.clone().find(|&code| is_set[usize::from(code)])
        {
            slips.push(entry.key_warning(ProfileWarning::CodeSetTwice { code }));
        }
        for code in entry_codes {
            is_set[usize::from(code)] = true;
        }
    }
}
