//! Finds values in a profile that load, but are evidently not what their writer meant.
//!
//! A profile that loaded once must keep loading and keep its meaning, so these are only warnings.

use super::codes::first_code;
use super::document::{Item, Table};
use crate::diagnostic::{ProfileSlip, Warning};

/// One slip is often made in every entry of a table, and a few examples are enough.
const MOST_SHOWN: usize = 5;

/// What a string in some part of a profile is, which says what may be meant as it stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    /// Characters, each for itself.
    Plain,
    /// A set, in which `\xE9` and `\u{20AC}` are escapes.
    TypedSet,
    /// Text to write in a character's place, which may well be `&#8364;` or `\u20AC`.
    Replacement,
}

/// The slips in a profile that has loaded.
pub(super) fn find(top: Table) -> Vec<Warning> {
    let mut slips = Vec::new();
    for section in top.items() {
        match section.key() {
            "ident" | "patcodes" => in_values(section, Reading::TypedSet, &mut slips),
            "input" | "output" => in_values(section, Reading::Replacement, &mut slips),
            "case" => in_values(section, Reading::Plain, &mut slips),
            "codes" => {
                in_values(section, Reading::Plain, &mut slips);
                codes_set_twice(section, &mut slips);
            }
            "collation" => in_collation(section, &mut slips),
            _ => {}
        }
    }
    slips
}

fn entries(item: Item) -> impl Iterator<Item = Item> {
    item.as_table().into_iter().flat_map(Table::items)
}

fn in_collation(collation: Item, slips: &mut Vec<Warning>) {
    for part in entries(collation) {
        in_values(
            part,
            if part.key() == "ignore" {
                Reading::TypedSet
            } else {
                Reading::Plain
            },
            slips,
        );
        // Here a key is text too, and one of several characters is a contraction.
        for entry in entries(part) {
            if slips.len() < MOST_SHOWN
                && let Some(slip) = spelled_code_point(entry.key(), Reading::Plain)
            {
                slips.push(entry.key_slip(slip));
            }
        }
    }
}

/// Looks at every string in `item`, however deep in its lists and tables.
fn in_values(item: Item, reading: Reading, slips: &mut Vec<Warning>) {
    if slips.len() >= MOST_SHOWN {
        return;
    }
    if let Some(slip) = item
        .as_string()
        .and_then(|text| spelled_code_point(text, reading))
    {
        slips.push(item.slip(slip));
    }
    for inner in item.as_list().into_iter().flatten().chain(entries(item)) {
        in_values(inner, reading, slips);
    }
}

/// A slip if `text` spells a character's number, which is then read as letters and digits.
fn spelled_code_point(text: &str, reading: Reading) -> Option<ProfileSlip> {
    let slip = |written: &str, digits: &str, radix: u32| {
        let character = char::from_u32(u32::from_str_radix(digits, radix).ok()?)?;
        Some(ProfileSlip::SpelledCodePoint {
            written: written.to_owned(),
            character,
        })
    };
    // Unicode's own notation is a slip anywhere, as in the range `U+0100-U+017F`.
    if let Some(start) = text.find("U+").or_else(|| text.find("u+")) {
        let digits = text[start + 2..]
            .bytes()
            .take_while(u8::is_ascii_hexdigit)
            .count();
        let written = &text[start..start + 2 + digits];
        if digits >= 4 {
            return slip(written, &written[2..], 16);
        }
    }
    let notations: &[(&str, &str, u32)] = match reading {
        Reading::Plain => &[
            ("0x", "", 16),
            ("\\x", "", 16),
            ("\\u{", "}", 16),
            ("\\u", "", 16),
            ("&#x", ";", 16),
            ("&#", ";", 10),
        ],
        Reading::TypedSet => &[("0x", "", 16)],
        Reading::Replacement => &[],
    };
    let first = text.split_once('-').map_or(text, |(first, _)| first);
    notations.iter().find_map(|&(prefix, suffix, radix)| {
        let digits = first.strip_prefix(prefix)?.strip_suffix(suffix)?;
        if digits.len() >= 2 {
            slip(first, digits, radix)
        } else {
            None
        }
    })
}

fn codes_set_twice(codes: Item, slips: &mut Vec<Warning>) {
    // A spelled code point runs over the next codes, and has been reported as what it is.
    if !slips.is_empty() {
        return;
    }
    let mut is_set = [false; 256];
    for entry in entries(codes) {
        let Some(first) = first_code(entry) else {
            continue;
        };
        let count = entry
            .as_string()
            .map_or(1, |text| text.chars().count().max(1));
        let own = (first..=u8::MAX).take(count);
        if slips.len() < MOST_SHOWN
            && let Some(code) = own.clone().find(|&code| is_set[usize::from(code)])
        {
            slips.push(entry.key_slip(ProfileSlip::CodeSetTwice { code }));
        }
        own.for_each(|code| is_set[usize::from(code)] = true);
    }
}
