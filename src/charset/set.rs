//! Sets of characters as people type them, in options such as `--map` and in profiles.
//!
//! The syntax is much as for tr. A set is any number of characters (`é`, `\n`), ranges (`a-z`),
//! named classes of ASCII (`[:digit:]`) and Unicode properties (`\p{Greek}`). A `-` at either end
//! is itself, and so is a `[` that opens no class. `escape` has the escapes.

use std::ops::RangeInclusive;

use regex_syntax::hir::{Class, HirKind};

use super::escape::split_character;
use super::ranges::Ranges;
use crate::diagnostic::SetProblem;

type CharRange = RangeInclusive<char>;

/// The classes that tr names, as it has them in the C locale.
const NAMED_CLASSES: &[(&str, &[CharRange])] = &[
    ("alnum", &['0'..='9', 'A'..='Z', 'a'..='z']),
    ("alpha", &['A'..='Z', 'a'..='z']),
    ("blank", &['\t'..='\t', ' '..=' ']),
    ("cntrl", &['\0'..='\x1F', '\x7F'..='\x7F']),
    ("digit", &['0'..='9']),
    ("graph", &['!'..='~']),
    ("lower", &['a'..='z']),
    ("print", &[' '..='~']),
    ("punct", &['!'..='/', ':'..='@', '['..='`', '{'..='~']),
    ("space", &['\t'..='\r', ' '..=' ']),
    ("upper", &['A'..='Z']),
    ("xdigit", &['0'..='9', 'A'..='F', 'a'..='f']),
];

/// The characters of a set in the order in which they were typed, repeats included. The order
/// matters where one set is mapped to another, position by position.
pub(crate) struct TypedSet {
    ranges: Vec<CharRange>,
}

impl TypedSet {
    pub(crate) fn parse(written: &str) -> Result<Self, SetProblem> {
        let mut ranges = Vec::new();
        let mut rest = written;
        while !rest.is_empty() {
            if let Some(after) = rest.strip_prefix("[:")
                && let Some((name, after)) = after.split_once(":]")
                && !name.is_empty()
                && name.chars().all(char::is_alphabetic)
            {
                ranges.extend_from_slice(named_class(name)?);
                rest = after;
            } else if let Some(after) = rest.strip_prefix("\\p{")
                && let Some((name, after)) = after.split_once('}')
            {
                let unknown = || SetProblem::UnknownProperty(name.to_owned());
                ranges.extend(unicode_property(name).ok_or_else(unknown)?);
                rest = after;
            } else {
                let (range, after) = split_range(rest)?;
                ranges.push(range);
                rest = after;
            }
        }
        Ok(Self { ranges })
    }

    /// Returns the first part of `written` that has the form `[x*]`, `[x*N]` or `[=x=]`. To tr
    /// those are a repeat and an equivalence class, but here they are plain characters.
    pub(crate) fn find_tr_only_syntax(written: &str) -> Option<&str> {
        for (start, _) in written.match_indices('[') {
            let is_escaped = written[..start].ends_with('\\');
            if !is_escaped && let Some(rest) = skip_syntax_of_tr(&written[start + 1..]) {
                return Some(&written[start..written.len() - rest.len()]);
            }
        }
        None
    }

    pub(crate) fn characters(&self) -> impl Iterator<Item = char> {
        self.ranges.iter().cloned().flatten()
    }

    pub(crate) fn to_ranges(&self) -> Ranges {
        self.ranges
            .iter()
            .map(|range| (u32::from(*range.start()), u32::from(*range.end())))
            .collect()
    }

    /// Returns the index in [`Self::characters`] at which `character` first stands.
    pub(crate) fn position(&self, character: char) -> Option<usize> {
        // Ranges are counted and not subtracted, as they skip the surrogates.
        let mut before = 0;
        for range in &self.ranges {
            if range.contains(&character) {
                return Some(before + (*range.start()..character).count());
            }
            before += range.clone().count();
        }
        None
    }

    /// Returns the character at this index in [`Self::characters`].
    pub(crate) fn get(&self, mut position: usize) -> Option<char> {
        for range in &self.ranges {
            let length = range.clone().count();
            if position < length {
                return range.clone().nth(position);
            }
            position -= length;
        }
        None
    }

    pub(crate) fn has(&self, character: char) -> bool {
        self.ranges.iter().any(|range| range.contains(&character))
    }

    pub(crate) fn is_ascii(&self) -> bool {
        self.ranges.iter().all(|range| range.end().is_ascii())
    }
}

/// Reads the character or the range that `text` begins with, and returns it with the text after it.
fn split_range(text: &str) -> Result<(CharRange, &str), SetProblem> {
    let (first, rest) = split_character(text)?;
    match rest.strip_prefix('-') {
        None | Some("") => Ok((first..=first, rest)),
        Some(after_hyphen) => {
            let (last, rest) = split_character(after_hyphen)?;
            if last < first {
                return Err(SetProblem::BackwardRange(first, last));
            }
            Ok((first..=last, rest))
        }
    }
}

fn named_class(name: &str) -> Result<&'static [CharRange], SetProblem> {
    match NAMED_CLASSES.iter().find(|&&(known, _)| known == name) {
        Some((_, ranges)) => Ok(ranges),
        None => Err(SetProblem::UnknownClass(name.to_owned())),
    }
}

/// Returns the characters of `\p{name}`, or `None` if regex-syntax knows no such property.
fn unicode_property(name: &str) -> Option<Vec<CharRange>> {
    let parsed = regex_syntax::parse(&format!("\\p{{{name}}}")).ok()?;
    match parsed.kind() {
        HirKind::Class(Class::Unicode(class)) => {
            let ranges = class.iter().map(|range| range.start()..=range.end());
            Some(ranges.collect())
        }
        // A property that only one character has, such as `Zl`, is parsed as a literal.
        HirKind::Literal(literal) => {
            let text = str::from_utf8(&literal.0).ok()?;
            Some(text.chars().map(|only| only..=only).collect())
        }
        _ => None,
    }
}

/// Takes the text after a `[`. If that goes on as `x*]`, `x*N]` or `=x=]`, returns what follows.
fn skip_syntax_of_tr(text: &str) -> Option<&str> {
    // `[=*3]` is a repeat of the equals sign.
    if let Some(inner) = text.strip_prefix('=')
        && !inner.starts_with('*')
    {
        return skip_character(inner)?.strip_prefix("=]");
    }
    skip_character(text)?
        .strip_prefix('*')?
        .trim_start_matches(|digit: char| digit.is_ascii_digit())
        .strip_prefix(']')
}

/// Returns `None` if `text` is empty or begins with a bad escape.
fn skip_character(text: &str) -> Option<&str> {
    if text.is_empty() {
        return None;
    }
    let (_, rest) = split_character(text).ok()?;
    Some(rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spelled_out(written: &str) -> String {
        TypedSet::parse(written).unwrap().characters().collect()
    }

    #[test]
    fn ranges_escapes_and_classes() {
        assert_eq!(
            spelled_out(r"-a-c\-\n\xE9\u{20AC}\101\0é-"),
            "-abc-\né€A\0é-"
        );
        assert_eq!(spelled_out(r"[:digit:][x]\"), r"0123456789[x]\");
    }

    #[test]
    fn malformed_sets_are_refused() {
        for written in [
            "z-a",
            r"\xZ",
            r"\xé",
            r"\u20AC",
            r"\u{D800}",
            r"\q",
            "[:nope:]",
        ] {
            assert!(TypedSet::parse(written).is_err(), "{written}");
        }
    }

    #[test]
    fn positions_step_over_the_surrogates() {
        let set = TypedSet::parse(r"a\u{D7FF}-\u{E001}").unwrap();
        assert_eq!(
            (set.position('\u{E000}'), set.get(2)),
            (Some(2), Some('\u{E000}'))
        );
    }
}
