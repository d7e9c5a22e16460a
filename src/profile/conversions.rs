//! A profile's tables from character to text: `[case]`, `[input]` and `[output]`.

use super::document::{Item, Table};
use crate::charset::{Charset, Replacements, Rule};
use crate::diagnostic::{Expected, ProfileProblem, Result};
use crate::encoding::same_name;

pub(super) fn read(top: Table, charset: &mut Charset) -> Result<()> {
    for item in top.items_of("case")? {
        match item.key() {
            "upper" => update(&mut charset.upper, item)?,
            "lower" => update(&mut charset.lower, item)?,
            _ => return Err(item.unknown_key(&["upper", "lower"])),
        }
    }
    for (key, conversions) in [
        ("input", &mut charset.input),
        ("output", &mut charset.output),
    ] {
        for item in top.items_of(key)? {
            let inherited = conversions
                .iter()
                .position(|(other, _)| same_name(other, item.key()));
            let mut rule = inherited
                .map(|index| conversions.remove(index).1)
                .unwrap_or_default();
            update(&mut rule, item)?;
            conversions.push((item.key().to_owned(), rule));
        }
    }
    Ok(())
}

/// A table adds to an inherited table. Anything else takes its place.
fn update(rule: &mut Rule<Replacements>, item: Item) -> Result<()> {
    if item.is_string() {
        *rule = item
            .algoref(Expected::TableOfReplacements)?
            .map_or_else(Rule::default, Rule::Routine);
        return Ok(());
    }
    let mut table = rule.listed().cloned().unwrap_or_default();
    for entry in item.table()?.items() {
        let character = entry
            .key()
            .parse()
            .map_err(|_| entry.key_fault(ProfileProblem::KeyIsNotOneCharacter))?;
        table.insert(character, entry.string()?.to_owned());
    }
    *rule = Rule::Listed(table);
    Ok(())
}
