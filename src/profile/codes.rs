//! Reads a profile's code table: `encoding`, `[codes]`, `numbering` and `substitute`.

use super::items::{Item, Table};
use crate::charset::{Charset, CodeTable, Numbering};
use crate::diagnostic::{ProfileProblem, Result, nearest_name};
use crate::encoding::{Encoding, catalog};

const NUMBERINGS: &[(&str, Numbering)] = &[
    ("bytes", Numbering::Bytes),
    ("row-and-cell", Numbering::RowAndCell),
    ("unicode", Numbering::Unicode),
    ("utf-16", Numbering::Utf16),
];

/// Applies the file's code table to `charset`, which holds the inherited one.
pub(super) fn read(top: Table, charset: &mut Charset) -> Result<()> {
    let mut encoding = charset.codes.encoding.clone();
    let mut numbering = Some(charset.codes.numbering);
    if let Some(item) = top.get("encoding") {
        encoding = read_encoding(item)?;
        // The inherited numbering was for another encoding, so this one gets its own default.
        numbering = None;
    }
    if let Some(item) = top.get("codes") {
        encoding = with_changed_codes(&encoding, item, &charset.name)?;
    }
    if let Some(item) = top.get("numbering") {
        numbering = Some(read_numbering(item, &encoding)?);
    }
    charset.codes = CodeTable::new(encoding, numbering);
    if let Some(item) = top.get("substitute") {
        charset.substitute = Some(read_substitute(item, &charset.codes)?);
    }
    Ok(())
}

fn read_encoding(item: Item) -> Result<Encoding> {
    let name = item.string()?;
    let Some(encoding) = Encoding::named(name) else {
        let nearest = nearest_name(name, catalog().flat_map(|entry| entry.names()));
        let name = name.to_owned();
        return Err(item.error(ProfileProblem::UnknownEncoding { name, nearest }));
    };
    if encoding.is_stateful() {
        return Err(item.error(ProfileProblem::StatefulEncoding));
    }
    Ok(encoding)
}

fn read_numbering(item: Item, encoding: &Encoding) -> Result<Numbering> {
    let numbering = item.one_of(NUMBERINGS)?;
    if encoding.is_unicode() && matches!(numbering, Numbering::Bytes | Numbering::RowAndCell) {
        let encoding = encoding.name().to_owned();
        return Err(item.error(ProfileProblem::NumberingNotUnicode { encoding }));
    }
    Ok(numbering)
}

fn read_substitute(item: Item, codes: &CodeTable) -> Result<char> {
    match item.string()?.parse::<char>() {
        Ok(character) if codes.has(character.into()) => Ok(character),
        _ => Err(item.error(ProfileProblem::BadSubstitute)),
    }
}

/// Makes an encoding called `name` from a single-byte `base` and the entries of `[codes]`.
///
/// `0xA4 = "€"` sets one code, `0xC0 = "АБВ"` sets three in a row, and `0x81 = ""` unassigns one.
fn with_changed_codes(base: &Encoding, codes: Item, name: &str) -> Result<Encoding> {
    let Some(&(mut characters)) = base.byte_characters() else {
        let encoding = base.name().to_owned();
        return Err(codes.key_error(ProfileProblem::CodesNeedSingleBytes { encoding }));
    };
    for entry in codes.table()?.items() {
        let Some(first) = first_code(entry) else {
            return Err(entry.key_error(ProfileProblem::BadCode));
        };
        let first = usize::from(first);
        let text = entry.string()?;
        let Some(slots) = characters.get_mut(first..first + code_count(text)) else {
            return Err(entry.error(ProfileProblem::CodesRunOver));
        };
        let mut given = text.chars();
        slots.fill_with(|| given.next());
    }
    Ok(Encoding::from_characters(name, characters))
}

/// The first code that an entry of `[codes]` sets. Its key is decimal, or hexadecimal after `0x`.
pub(super) fn first_code(entry: Item) -> Option<u8> {
    match entry.key().strip_prefix("0x") {
        Some(digits) => u8::from_str_radix(digits, 16).ok(),
        None => entry.key().parse().ok(),
    }
}

/// How many codes an entry of `[codes]` with this `text` sets. The empty string unassigns one.
pub(super) fn code_count(text: &str) -> usize {
    text.chars().count().max(1)
}
