//! Says whether a line matches, and if not, where the pattern stopped and what it expected there.

use super::selector::Selector;
use crate::encoding::text;
use crate::pattern::Mismatch;
use crate::show::{character_name, excerpt, printable};

/// Explains the `text` of the line that has this `number` in the input called `name`.
pub(super) fn explanation(selector: &Selector, name: &[u8], number: u64, text: &[u8]) -> String {
    let place = format!("{}:{number}", printable(name));
    if selector.is_match(text) {
        return format!("{place}: matches\n");
    }
    let tested = selector.tested_range(text);
    let mismatch = selector.pattern.explain(&text[tested.clone()]);
    let stop = tested.start + mismatch.at;
    let the_end = if selector.field.is_some() {
        "the end of the piece"
    } else {
        "the end of the line"
    };
    let found = match text::units(&text[stop..tested.end]).next() {
        Some(unit) => unit_name(unit),
        None => the_end.to_owned(),
    };
    let expected = list_expected(&mismatch, the_end);
    let column = text::units(&text[..stop]).count() + 1;
    let shown = point_at(text, stop);
    format!("{place}:{column}: found {found}, expected {expected}\n{shown}\n")
}

/// A unit of text that is no character stands for a bad byte, which is its lowest eight bits.
fn unit_name(unit: u32) -> String {
    match char::from_u32(unit) {
        Some(character) => character_name(character),
        None => format!("byte 0x{:02X}", unit as u8),
    }
}

fn list_expected(mismatch: &Mismatch, the_end: &str) -> String {
    let mut expected: Vec<String> = mismatch.expected.iter().map(printable).collect();
    if mismatch.could_end {
        expected.push(the_end.to_owned());
    }
    if expected.is_empty() {
        "nothing".to_owned()
    } else {
        expected.join(" or ")
    }
}

/// Shows `text` with a mark at `offset`. Escapes change lengths, so each side is escaped by itself.
fn point_at(text: &[u8], offset: usize) -> String {
    let before = printable(text::show(&text[..offset]));
    let after = printable(text::show(&text[offset..]));
    let mark = before.len();
    excerpt(&(before + &after), None, mark..mark)
}
