//! A profile's code table: `encoding`, `[codes]`, `numbering` and `substitute`.

use super::document::{Item, Table};
use crate::charset::{Charset, Codes, Numbering};
use crate::encoding::{Encoding, catalog};
use crate::error::{Result, printable, suggestion};

const NUMBERINGS: &[(&str, Numbering)] = &[
    ("bytes", Numbering::Bytes),
    ("row-and-cell", Numbering::RowAndCell),
    ("unicode", Numbering::Unicode),
    ("utf-16", Numbering::Utf16),
];

pub(super) fn read(top: Table, charset: &mut Charset) -> Result<()> {
    let (mut encoding, mut numbering) = match top.get("encoding") {
        Some(item) => (named(item)?, None),
        None => (charset.codes.encoding.clone(), Some(charset.codes.numbering)),
    };
    if let Some(codes) = top.get("codes") {
        encoding = changed(&encoding, codes, &charset.name)?;
    }
    if let Some(item) = top.get("numbering") {
        numbering = Some(item.one_of(NUMBERINGS)?);
        if encoding.is_unicode() && matches!(numbering, Some(Numbering::Bytes | Numbering::RowAndCell)) {
            return Err(item.fault(format!("{} is numbered by \"unicode\" or \"utf-16\"", encoding.name())));
        }
    }
    charset.codes = Codes::new(encoding, numbering);
    if let Some(item) = top.get("substitute") {
        let substitute = item.string()?.parse().ok().filter(|&character: &char| charset.codes.has(character.into()));
        charset.substitute =
            Some(substitute.ok_or_else(|| item.fault("the substitute is one character that the profile has"))?);
    }
    Ok(())
}

fn named(item: Item) -> Result<Encoding> {
    let name = item.string()?;
    let hint = || suggestion(name, catalog().flat_map(|entry| entry.names()));
    let encoding =
        Encoding::named(name).ok_or_else(|| item.fault(format!("unknown encoding '{}'{}", printable(name), hint())))?;
    if encoding.is_stateful() {
        return Err(
            item.fault("a character has no one code in this encoding; give EUC-JP here, and this name to -E, -f or -t")
        );
    }
    Ok(encoding)
}

fn changed(encoding: &Encoding, codes: Item, profile: &str) -> Result<Encoding> {
    let mut characters = *encoding.byte_characters().ok_or_else(|| {
        codes.key_fault(format!(
            "only a single-byte encoding's codes can be changed, and {} is not one",
            encoding.name()
        ))
    })?;
    for item in codes.table()?.items() {
        let first = item.key().strip_prefix("0x").map_or(item.key().parse(), |digits| u8::from_str_radix(digits, 16));
        let first =
            usize::from(first.map_err(|_| item.key_fault("a code is a number from 0 to 255, such as 155 or 0x9B"))?);
        let text = item.string()?;
        let slots = characters.get_mut(first..first + text.chars().count().max(1));
        let mut given = text.chars();
        slots.ok_or_else(|| item.fault("these characters run past code 255"))?.fill_with(|| given.next());
    }
    Ok(Encoding::from_characters(profile, characters))
}
