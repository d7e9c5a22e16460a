//! Writes a pattern as a regular expression for one line, in the syntax of ripgrep.

use super::syntax::UNBOUNDED;
use super::tree::{Atom, Body};
use crate::charset::{Ranges, TypedSet};

/// Unicode's general categories, each before those that are part of it.
const CATEGORIES: &[&str] = &[
    "L", "Lu", "Ll", "Lt", "Lm", "Lo", "M", "N", "Nl", "No", "P", "S", "Z", "Zs", "Zl", "Zp", "C",
];

/// A class of up to this many ranges is short enough as it is, so no categories are sought in it.
const MOST_RANGES_WITHOUT_CATEGORIES: usize = 8;

/// This matches nothing. An empty class would be plainer, but older engines refuse one.
const NOTHING: &str = r"(?:\b\B)";

/// Returns the regular expression for `atoms`, without anchors.
pub(super) fn sequence(classes: &[Ranges], atoms: &[Atom]) -> String {
    atoms.iter().map(|each| atom(classes, each)).collect()
}

fn atom(classes: &[Ranges], atom: &Atom) -> String {
    let quantifier = quantifier(atom);
    let body = match &atom.body {
        Body::Class(index) => class(&classes[*index]),
        Body::Group { branches, .. } => match &branches[..] {
            [] => NOTHING.to_owned(),
            [only] if quantifier.is_empty() => sequence(classes, only),
            _ => {
                let branches: Vec<String> = branches
                    .iter()
                    .map(|branch| sequence(classes, branch))
                    .collect();
                format!("(?:{})", branches.join("|"))
            }
        },
    };
    body + &quantifier
}

fn quantifier(atom: &Atom) -> String {
    match (atom.least, atom.most) {
        (1, 1) => String::new(),
        (0, 1) => "?".to_owned(),
        (0, UNBOUNDED) => "*".to_owned(),
        (1, UNBOUNDED) => "+".to_owned(),
        (least, UNBOUNDED) => format!("{{{least},}}"),
        (least, most) if least == most => format!("{{{least}}}"),
        (least, most) => format!("{{{least},{most}}}"),
    }
}

/// Returns the units that a regular expression never meets in a line: LF and the surrogates.
fn never_in_a_line() -> Ranges {
    Ranges::from_iter([(0x0A, 0x0A), (0xD800, 0xDFFF)])
}

/// Writes `class` by its members or by those that it lacks, whichever is shorter.
fn class(class: &Ranges) -> String {
    let inside = class.without(&never_in_a_line());
    let outside = class.union(&never_in_a_line()).complement();
    match (inside.bounds(), outside.bounds()) {
        ([], _) => NOTHING.to_owned(),
        (_, []) => ".".to_owned(),
        ([(first, last)], _) if first == last => character(*first),
        _ => {
            let inside = members(inside);
            let outside = members(outside);
            if inside.len() <= outside.len() {
                format!("[{inside}]")
            } else {
                format!("[^{outside}]")
            }
        }
    }
}

/// Writes what goes between the brackets: each category that `class` holds whole, then the rest.
fn members(class: Ranges) -> String {
    let mut written = String::new();
    let mut rest = class;

    if rest.bounds().len() > MOST_RANGES_WITHOUT_CATEGORIES {
        for name in CATEGORIES {
            let property = format!("\\p{{{name}}}");
            let category = TypedSet::parse(&property)
                .expect("regex-syntax is built with the general categories")
                .to_ranges()
                .without(&never_in_a_line());
            if category.without(&rest).bounds().is_empty() {
                rest = rest.without(&category);
                written += &property;
            }
        }
    }

    for &(first, last) in rest.bounds() {
        written += &character(first);
        if last != first {
            written.push('-');
            written += &character(last);
        }
    }
    written
}

fn character(unit: u32) -> String {
    match char::from_u32(unit) {
        Some(legible)
            if legible == ' ' || legible.is_alphanumeric() || legible.is_ascii_graphic() =>
        {
            regex_syntax::escape(&legible.to_string())
        }
        _ => format!("\\x{{{unit:X}}}"),
    }
}
