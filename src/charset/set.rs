//! Sets of characters as people write them, much as for tr: in `--map` and its kin, and in profiles.

use std::ops::RangeInclusive;

use regex_syntax::hir::{Class, HirKind};

use super::Ranges;
use crate::diagnostic::SetProblem;

/// tr's named classes, each as pairs of bounds.
const CLASSES: &[(&str, &str)] = &[
    ("alnum", "09AZaz"),
    ("alpha", "AZaz"),
    ("blank", "\t\t  "),
    ("cntrl", "\0\x1F\x7F\x7F"),
    ("digit", "09"),
    ("graph", "!~"),
    ("lower", "az"),
    ("print", " ~"),
    ("punct", "!/:@[`{~"),
    ("space", "\t\r  "),
    ("upper", "AZ"),
    ("xdigit", "09AFaf"),
];

/// Characters in the order written, repeats included.
pub(crate) struct TypedSet(Vec<RangeInclusive<char>>);

impl TypedSet {
    pub(crate) fn parse(written: &str) -> Result<Self, SetProblem> {
        ranges(written).map(Self)
    }

    /// The first piece of `written` that tr reads as `[x*]`, `[x*N]` or `[=x=]`, and a set as plain characters.
    pub(crate) fn syntax_of_tr(written: &str) -> Option<&str> {
        written.match_indices('[').find_map(|(start, _)| {
            let inner = &written[start + 1..];
            let is_class = inner.starts_with('=') && !inner.starts_with("=*");
            let mut rest = if is_class { &inner[1..] } else { inner };
            if rest.is_empty() || written[..start].ends_with('\\') {
                return None;
            }
            character(&mut rest).ok()?;
            let rest = match is_class {
                true => rest.strip_prefix('=')?,
                false => rest
                    .strip_prefix('*')?
                    .trim_start_matches(|digit: char| digit.is_ascii_digit()),
            };
            Some(&written[start..written.len() - rest.strip_prefix(']')?.len()])
        })
    }

    pub(crate) fn characters(&self) -> impl Iterator<Item = char> {
        self.0.iter().cloned().flatten()
    }

    pub(crate) fn to_ranges(&self) -> Ranges {
        self.0
            .iter()
            .map(|range| (*range.start() as u32, *range.end() as u32))
            .collect()
    }

    /// Where `character` first stands.
    pub(crate) fn position(&self, character: char) -> Option<usize> {
        let index = self.0.iter().position(|range| range.contains(&character))?;
        let before: usize = self.0[..index]
            .iter()
            .map(|range| range.clone().count())
            .sum();
        Some(before + (*self.0[index].start()..character).count())
    }

    pub(crate) fn get(&self, mut position: usize) -> Option<char> {
        for range in &self.0 {
            match position.checked_sub(range.clone().count()) {
                Some(rest) => position = rest,
                None => return range.clone().nth(position),
            }
        }
        None
    }

    pub(crate) fn has(&self, character: char) -> bool {
        self.0.iter().any(|range| range.contains(&character))
    }

    pub(crate) fn is_ascii(&self) -> bool {
        self.0.iter().all(|range| range.end().is_ascii())
    }
}

fn ranges(mut rest: &str) -> Result<Vec<RangeInclusive<char>>, SetProblem> {
    let mut ranges = Vec::new();
    while !rest.is_empty() {
        let class = rest
            .strip_prefix("[:")
            .and_then(|after| after.split_once(":]"));
        if let Some((name, after)) =
            class.filter(|(name, _)| !name.is_empty() && name.chars().all(char::is_alphabetic))
        {
            let (_, bounds) = CLASSES
                .iter()
                .find(|class| class.0 == name)
                .ok_or(SetProblem::UnknownClass(name.to_owned()))?;
            ranges.extend(
                bounds
                    .as_bytes()
                    .chunks(2)
                    .map(|pair| char::from(pair[0])..=char::from(pair[1])),
            );
            rest = after;
            continue;
        }
        if let Some((name, after)) = rest
            .strip_prefix("\\p{")
            .and_then(|after| after.split_once('}'))
        {
            ranges.extend(property(name).ok_or(SetProblem::UnknownProperty(name.to_owned()))?);
            rest = after;
            continue;
        }
        let first = character(&mut rest)?;
        let mut last = first;
        if let Some(after) = rest.strip_prefix('-').filter(|after| !after.is_empty()) {
            rest = after;
            last = character(&mut rest)?;
        }
        if last < first {
            return Err(SetProblem::BackwardRange(first, last));
        }
        ranges.push(first..=last);
    }
    Ok(ranges)
}

fn property(name: &str) -> Option<Vec<RangeInclusive<char>>> {
    match regex_syntax::parse(&format!("\\p{{{name}}}")).ok()?.kind() {
        HirKind::Class(Class::Unicode(class)) => Some(
            class
                .iter()
                .map(|range| range.start()..=range.end())
                .collect(),
        ),
        HirKind::Literal(single) => Some(
            str::from_utf8(&single.0)
                .ok()?
                .chars()
                .map(|only| only..=only)
                .collect(),
        ),
        _ => None,
    }
}

/// Takes one character or escape off the front of `rest`, which is not empty.
fn character(rest: &mut &str) -> Result<char, SetProblem> {
    let mut characters = rest.chars();
    let first = characters.next().unwrap_or_default();
    let (found, length) = match characters.next().filter(|_| first == '\\') {
        None => (first, first.len_utf8()),
        Some('x') => (
            number(rest.get(2..4), 16).ok_or(SetProblem::BadByteEscape)?,
            4,
        ),
        Some('u') => {
            let digits = rest[2..]
                .strip_prefix('{')
                .and_then(|after| after.split_once('}'))
                .map(|(digits, _)| digits);
            (
                number(digits, 16).ok_or(SetProblem::BadUnicodeEscape)?,
                4 + digits.map_or(0, str::len),
            )
        }
        Some('0'..='7') => {
            let length = 1 + rest[1..]
                .bytes()
                .take(3)
                .take_while(|digit| matches!(digit, b'0'..=b'7'))
                .count();
            (number(rest.get(1..length), 8).unwrap_or_default(), length)
        }
        Some(letter) if letter.is_alphanumeric() => {
            let index = "abefnrtv"
                .find(letter)
                .ok_or(SetProblem::UnknownEscape(letter))?;
            (b"\x07\x08\x1B\x0C\n\r\t\x0B"[index].into(), 2)
        }
        Some(sign) => (sign, 1 + sign.len_utf8()),
    };
    *rest = &rest[length..];
    Ok(found)
}

fn number(digits: Option<&str>, radix: u32) -> Option<char> {
    char::from_u32(
        u32::from_str_radix(digits.filter(|digits| !digits.starts_with('+'))?, radix).ok()?,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spelled_out(written: &str) -> String {
        ranges(written).unwrap().into_iter().flatten().collect()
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
            assert!(ranges(written).is_err(), "{written}");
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
