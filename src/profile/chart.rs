//! A profile's code chart.

use std::ops::RangeInclusive;

use super::{Profile, Runtime};
use crate::charset::{Element, Ranges};
use crate::collate::elements;
use crate::diagnostic::Result;
use crate::pattern::Routines;
use crate::show::has_shape;

fn show(element: &Element) -> String {
    let weights: Vec<String> = element
        .iter()
        .map(|weight| weight.map_or("-".to_owned(), |weight| weight.to_string()))
        .collect();
    format!("[{}]", weights.join(" "))
}

impl Profile {
    /// A row for each character with a code in `range`, with its pattern codes and its weights.
    pub(crate) fn chart(&self, range: RangeInclusive<u32>, runtime: &Runtime) -> Result<String> {
        let (charset, mut routines) = (&self.charset, runtime.routines());
        let mut classes: Vec<(&str, Ranges)> = Vec::new();
        for name in charset.patcodes.keys() {
            let class = charset.class(name, &mut |algoref| routines.tabulate(algoref))?;
            classes.push((name, class.unwrap_or_default()));
        }
        let mut chart = format!(
            "{:>7} {:>6}  {:8} {:14} {:22} character\n",
            "code", "hex", "unicode", "patcodes", "weights"
        );
        for code in range.take_while(|&code| code < charset.codes.limit()) {
            let Some(character) = charset.codes.character(code) else {
                continue;
            };
            let names = classes
                .iter()
                .filter(|(_, class)| class.has(character.into()))
                .map(|(name, _)| *name);
            let weights: String = elements(charset, character.to_string().as_bytes())
                .iter()
                .map(show)
                .collect();
            let weights = charset
                .collation
                .algorithm
                .as_ref()
                .map_or(weights, ToString::to_string);
            let row = format!(
                "{code:7} {code:6X}  {:8} {:14} {:22} {}",
                format!("U+{:04X}", u32::from(character)),
                names.chain(["E"]).collect::<Vec<_>>().join(","),
                if weights.is_empty() {
                    "ignored"
                } else {
                    &weights
                },
                if has_shape(character) { character } else { ' ' },
            );
            chart.extend([row.trim_end(), "\n"]);
        }
        Ok(chart)
    }
}
