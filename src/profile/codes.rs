//! A profile's `encoding` and `[codes]`.

use super::document::{Item, Table};
use crate::encoding::{Encoding, catalog};
use crate::error::{Result, printable, suggestion};

/// The encoding that a profile's files use.
pub(super) fn encoding(top: &Table, profile: &str, inherited: Option<Encoding>) -> Result<Encoding> {
    let encoding = top.get("encoding").map(named).transpose()?.or(inherited).unwrap_or_else(Encoding::utf8);
    let Some(codes) = top.get("codes") else { return Ok(encoding) };
    let mut characters = *encoding.byte_characters().ok_or_else(|| {
        codes.key_fault(format!(
            "only a single-byte encoding's codes can be changed, and {} is not one",
            encoding.name()
        ))
    })?;
    for item in codes.table()?.items() {
        let first = code(item)?;
        let text = item.string()?;
        let slots = characters.get_mut(first..first + text.chars().count().max(1));
        let slots = slots.ok_or_else(|| item.fault("these characters run past code 255"))?;
        let mut given = text.chars();
        slots.fill_with(|| given.next());
    }
    Ok(Encoding::from_characters(profile, characters))
}

fn named(item: Item) -> Result<Encoding> {
    let name = item.string()?;
    let hint = || suggestion(name, catalog().flat_map(|entry| entry.names()));
    Encoding::named(name).ok_or_else(|| item.fault(format!("unknown encoding '{}'{}", printable(name), hint())))
}

fn code(item: Item) -> Result<usize> {
    let number = item.key().strip_prefix("0x").map_or(item.key().parse(), |digits| u8::from_str_radix(digits, 16));
    number.map(usize::from).map_err(|_| item.key_fault("a code is a number from 0 to 255, such as 155 or 0x9B"))
}
