//! The chart that `mcharset profile table` prints, with a row for each character of a profile.

use std::ops::RangeInclusive;

use super::resolved::Profile;
use super::runtime::Runtime;
use crate::charset::{Charset, Element, Ranges};
use crate::collate::elements;
use crate::diagnostic::Result;
use crate::pattern::Routines;
use crate::show::has_shape;

/// A pattern code, and the characters that it matches.
struct PatternCode<'a> {
    name: &'a str,
    members: Ranges,
}

impl Profile {
    /// A row for each character with a code in `range`, with its pattern codes and its weights.
    pub(crate) fn chart(&self, range: RangeInclusive<u32>, runtime: &Runtime) -> Result<String> {
        let charset = &self.charset;
        let pattern_codes = pattern_codes(charset, runtime)?;
        let mut chart = format!(
            "{:>7} {:>6}  {:8} {:14} {:22} character\n",
            "code", "hex", "unicode", "patcodes", "weights"
        );
        for code in range.take_while(|&code| code < charset.codes.limit()) {
            let Some(character) = charset.codes.character(code) else {
                continue;
            };
            let unicode = format!("U+{:04X}", u32::from(character));
            let matching = matching_codes(&pattern_codes, character);
            let weights = weights_column(charset, character);
            let shape = if has_shape(character) { character } else { ' ' };
            let row = format!("{code:7} {code:6X}  {unicode:8} {matching:14} {weights:22} {shape}");
            chart.extend([row.trim_end(), "\n"]);
        }
        Ok(chart)
    }
}

fn pattern_codes<'a>(charset: &'a Charset, runtime: &Runtime) -> Result<Vec<PatternCode<'a>>> {
    let mut routines = runtime.routines();
    let mut pattern_codes = Vec::new();
    for name in charset.patcodes.keys() {
        let members = charset
            .class(name, &mut |algoref| routines.tabulate(algoref))?
            .expect("each of a set's own pattern codes has a class");
        pattern_codes.push(PatternCode { name, members });
    }
    Ok(pattern_codes)
}

/// The pattern codes that match `character`, such as `A,U,E`. The code `E` matches everything.
fn matching_codes(pattern_codes: &[PatternCode], character: char) -> String {
    let matching = pattern_codes
        .iter()
        .filter(|code| code.members.has(character.into()));
    let names: Vec<&str> = matching.map(|code| code.name).chain(["E"]).collect();
    names.join(",")
}

fn weights_column(charset: &Charset, character: char) -> String {
    if let Some(algorithm) = &charset.collation.algorithm {
        return algorithm.to_string();
    }
    let elements = elements(charset, character.to_string().as_bytes());
    if elements.is_empty() {
        return "ignored".to_owned();
    }
    elements.iter().map(element_text).collect()
}

/// An element such as `[97 - 1]`, with a dash for each level that ignores it.
fn element_text(element: &Element) -> String {
    let weights: Vec<String> = element
        .iter()
        .map(|weight| match weight {
            Some(weight) => weight.to_string(),
            None => "-".to_owned(),
        })
        .collect();
    format!("[{}]", weights.join(" "))
}
