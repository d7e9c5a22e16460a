//! Checks that the lines of a sample have the fields that a command picks from them.

use std::ops::RangeInclusive;

use super::sample::Sample;
use crate::diagnostic::{Concern, FilePosition, Warning};
use crate::lines::Separator;
use crate::show::as_text;

/// The signs that delimited files use, the least likely to be part of a field first.
const LIKELY_SEPARATORS: [char; 5] = ['\t', '^', '|', ';', ','];

/// What speaks against taking these `picked` fields, which count from 1. With no `separator`,
/// blanks part them.
pub(crate) fn about_fields(
    sample: &Sample,
    separator: Option<&Separator>,
    picked: &RangeInclusive<usize>,
) -> Option<Warning> {
    let lines = sample.lines.len();
    let most_fields = sample
        .lines
        .iter()
        .map(|(_, line)| count_fields(line, separator))
        .max()?;
    let likely = || likely_separator(sample, separator);
    if let Some(separator) = separator {
        if most_fields == 1 {
            let separator = as_text(separator.typed());
            return Some(Warning::new(Concern::NoSeparator {
                separator,
                lines,
                likely: likely(),
            }));
        }
        if let Some(&(number, _)) = sample
            .lines
            .iter()
            .find(|(_, line)| quotes_matter(line, separator, picked))
        {
            return Some(Warning::new(Concern::CsvFieldIsQuoted).at(FilePosition::line(number)));
        }
    }
    // A key such as `1.5` needs only the first field, which even a blank line has.
    if *picked.start() > most_fields.max(1) {
        return Some(Warning::new(Concern::NoSuchField {
            field: *picked.start(),
            lines,
            likely: likely(),
        }));
    }
    None
}

fn count_fields(line: &[u8], separator: Option<&Separator>) -> usize {
    let Some(separator) = separator else {
        return line
            .split(u8::is_ascii_whitespace)
            .filter(|word| !word.is_empty())
            .count();
    };
    let mut count = 1;
    let mut next = separator.next(line, 0);
    while !next.is_empty() {
        count += 1;
        next = separator.next(line, next.end);
    }
    count
}

/// A sign that every line has, other than the separator in use.
fn likely_separator(sample: &Sample, in_use: Option<&Separator>) -> Option<char> {
    LIKELY_SEPARATORS.into_iter().find(|&sign| {
        let is_in_use = in_use.is_some_and(|separator| separator.typed() == [sign as u8]);
        !is_in_use
            && sample
                .lines
                .iter()
                .all(|(_, line)| line.contains(&(sign as u8)))
    })
}

/// Whether `line` is CSV in which one of the `picked` fields is quoted, or is moved by a separator
/// between the quotes of an earlier one.
fn quotes_matter(line: &[u8], separator: &Separator, picked: &RangeInclusive<usize>) -> bool {
    let mut matters = false;
    let mut start = 0;
    for number in 1.. {
        let next = separator.next(line, start);
        let mut end = next.start;
        if line.get(start) == Some(&b'"') {
            let Some(length) = quoted_length(&line[start..]) else {
                return false;
            };
            end = start + length;
            let holds_separator = next.start < end;
            matters |= picked.contains(&number) || holds_separator && number < *picked.start();
        } else if line[start..end].contains(&b'"') && number <= *picked.end() {
            // Quotes within a field are plain characters, so this is not written as CSV is.
            return false;
        }
        let after = separator.next(line, end);
        if after.start != end {
            return false;
        }
        if after.is_empty() {
            break;
        }
        start = after.end;
    }
    matters
}

/// The length of the quoted string that `text` begins with, if it ends in this line.
fn quoted_length(text: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        at += memchr::memchr(b'"', &text[at..])? + 1;
        if text.get(at) != Some(&b'"') {
            return Some(at);
        }
        at += 1;
    }
}
