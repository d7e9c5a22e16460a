//! Reads a profile's tables from character to text: `[case]`, `[input]` and `[output]`.

use super::items::{Item, Table};
use crate::charset::{Charset, Conversions, Replacements, Rule};
use crate::diagnostic::{Expected, ProfileProblem, Result};
use crate::encoding::same_name;

/// Applies the file's tables to `charset`, which holds the inherited ones.
pub(super) fn read(top: Table, charset: &mut Charset) -> Result<()> {
    for item in top.items_of("case")? {
        match item.key() {
            "upper" => update_rule(&mut charset.upper, item)?,
            "lower" => update_rule(&mut charset.lower, item)?,
            _ => return Err(item.unknown_key(&["upper", "lower"])),
        }
    }
    for item in top.items_of("input")? {
        update_conversion(&mut charset.input, item)?;
    }
    for item in top.items_of("output")? {
        update_conversion(&mut charset.output, item)?;
    }
    Ok(())
}

/// Adds or changes the conversion for the character set that the item's key names.
fn update_conversion(conversions: &mut Conversions, item: Item) -> Result<()> {
    let other_set = item.key();
    let mut rule = Rule::default();
    if let Some(index) = conversions
        .iter()
        .position(|(name, _)| same_name(name, other_set))
    {
        (_, rule) = conversions.remove(index);
    }
    update_rule(&mut rule, item)?;
    conversions.push((other_set.to_owned(), rule));
    Ok(())
}

/// A table adds to an inherited table, and replaces an inherited routine. A string that names a
/// routine replaces either, and the empty string clears the rule.
fn update_rule(rule: &mut Rule<Replacements>, item: Item) -> Result<()> {
    if item.as_string().is_some() {
        *rule = match item.algoref(Expected::TableOfReplacements)? {
            Some(algoref) => Rule::Routine(algoref),
            None => Rule::default(),
        };
        return Ok(());
    }
    let mut table = match rule {
        Rule::Listed(inherited) => std::mem::take(inherited),
        Rule::Routine(_) => Replacements::new(),
    };
    for entry in item.table()?.items() {
        let Ok(character) = entry.key().parse() else {
            return Err(entry.key_error(ProfileProblem::KeyIsNotOneCharacter));
        };
        table.insert(character, entry.string()?.to_owned());
    }
    *rule = Rule::Listed(table);
    Ok(())
}
