//! Writes a pattern as a regular expression for one line.

use super::syntax::UNBOUNDED;
use super::tree::{Atom, Body};
use crate::charset::{Ranges, TypedSet};

/// Unicode's general categories, each before those that are part of it.
const CATEGORIES: &[&str] = &[
    "L", "Lu", "Ll", "Lt", "Lm", "Lo", "M", "N", "Nl", "No", "P", "S", "Z", "Zs", "Zl", "Zp", "C",
];

/// Older engines refuse an empty class.
const NOTHING: &str = r"(?:\b\B)";

fn character(unit: u32) -> String {
    match char::from_u32(unit).filter(|&character| {
        character == ' ' || character.is_alphanumeric() || character.is_ascii_graphic()
    }) {
        Some(character) => regex_syntax::escape(&character.to_string()),
        None => format!("\\x{{{unit:X}}}"),
    }
}

fn listed(class: &Ranges, in_a_line: &Ranges) -> String {
    let (mut rest, mut written) = (class.clone(), String::new());
    for name in CATEGORIES.iter().filter(|_| class.bounds().len() > 8) {
        let property = format!("\\p{{{name}}}");
        let category = TypedSet::parse(&property)
            .map_or_else(|_| Ranges::everything(), |set| set.to_ranges())
            .without(&in_a_line.complement());
        if category.without(&rest).bounds().is_empty() {
            rest = rest.without(&category);
            written += &property;
        }
    }
    let range = |&(first, last): &(u32, u32)| {
        if first == last {
            character(first)
        } else {
            format!("{}-{}", character(first), character(last))
        }
    };
    written + &rest.bounds().iter().map(range).collect::<String>()
}

fn class(class: &Ranges) -> String {
    let in_a_line = Ranges::from_iter([(0x0A, 0x0A), (0xD800, 0xDFFF)]).complement();
    let (inside, outside) = (
        in_a_line.without(&class.complement()),
        in_a_line.without(class),
    );
    match (inside.bounds(), outside.bounds()) {
        ([], _) => NOTHING.to_owned(),
        (_, []) => ".".to_owned(),
        ([(first, last)], _) if first == last => character(*first),
        _ => {
            let (inside, outside) = (listed(&inside, &in_a_line), listed(&outside, &in_a_line));
            if inside.len() <= outside.len() {
                format!("[{inside}]")
            } else {
                format!("[^{outside}]")
            }
        }
    }
}

pub(super) fn sequence(classes: &[Ranges], atoms: &[Atom]) -> String {
    let written = |atom: &Atom| {
        let count = match (atom.least, atom.most) {
            (1, 1) => String::new(),
            (0, 1) => "?".to_owned(),
            (0, UNBOUNDED) => "*".to_owned(),
            (1, UNBOUNDED) => "+".to_owned(),
            (least, UNBOUNDED) => format!("{{{least},}}"),
            (least, most) if least == most => format!("{{{least}}}"),
            (least, most) => format!("{{{least},{most}}}"),
        };
        let once = match &atom.body {
            Body::Class(number) => class(&classes[*number]),
            Body::Group { branches, .. } if branches.is_empty() => NOTHING.to_owned(),
            Body::Group { branches, .. } if branches.len() == 1 && count.is_empty() => {
                sequence(classes, &branches[0])
            }
            Body::Group { branches, .. } => {
                format!(
                    "(?:{})",
                    branches
                        .iter()
                        .map(|branch| sequence(classes, branch))
                        .collect::<Vec<_>>()
                        .join("|")
                )
            }
        };
        once + &count
    };
    atoms.iter().map(written).collect()
}
