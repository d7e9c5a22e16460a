//! A profile's code table: `encoding`, `[codes]`, `numbering` and `substitute`.

use super::document::{Item, Table};
use crate::charset::{Charset, Codes, Numbering};
use crate::diagnostic::{ProfileProblem, Result, nearest_name};
use crate::encoding::{Encoding, catalog};

const NUMBERINGS: &[(&str, Numbering)] = &[
    ("bytes", Numbering::Bytes),
    ("row-and-cell", Numbering::RowAndCell),
    ("unicode", Numbering::Unicode),
    ("utf-16", Numbering::Utf16),
];

pub(super) fn read(top: Table, charset: &mut Charset) -> Result<()> {
    let (mut encoding, mut numbering) = match top.get("encoding") {
        Some(item) => (named(item)?, None),
        None => (
            charset.codes.encoding.clone(),
            Some(charset.codes.numbering),
        ),
    };
    if let Some(codes) = top.get("codes") {
        encoding = changed(&encoding, codes, &charset.name)?;
    }
    if let Some(item) = top.get("numbering") {
        numbering = Some(item.one_of(NUMBERINGS)?);
        if encoding.is_unicode()
            && matches!(numbering, Some(Numbering::Bytes | Numbering::RowAndCell))
        {
            return Err(item.fault(ProfileProblem::NumberingNotUnicode {
                encoding: encoding.name().to_owned(),
            }));
        }
    }
    charset.codes = Codes::new(encoding, numbering);
    if let Some(item) = top.get("substitute") {
        let substitute = item
            .string()?
            .parse()
            .ok()
            .filter(|&character: &char| charset.codes.has(character.into()));
        charset.substitute =
            Some(substitute.ok_or_else(|| item.fault(ProfileProblem::BadSubstitute))?);
    }
    Ok(())
}

fn named(item: Item) -> Result<Encoding> {
    let name = item.string()?;
    let Some(encoding) = Encoding::named(name) else {
        let nearest = nearest_name(name, catalog().flat_map(|entry| entry.names()));
        return Err(item.fault(ProfileProblem::UnknownEncoding {
            name: name.to_owned(),
            nearest,
        }));
    };
    if encoding.is_stateful() {
        return Err(item.fault(ProfileProblem::StatefulEncoding));
    }
    Ok(encoding)
}

/// The code that an entry of `[codes]` begins at.
pub(super) fn first_code(entry: Item) -> Option<u8> {
    match entry.key().strip_prefix("0x") {
        Some(digits) => u8::from_str_radix(digits, 16).ok(),
        None => entry.key().parse().ok(),
    }
}

fn changed(encoding: &Encoding, codes: Item, profile: &str) -> Result<Encoding> {
    let mut characters = *encoding.byte_characters().ok_or_else(|| {
        codes.key_fault(ProfileProblem::CodesNeedSingleBytes {
            encoding: encoding.name().to_owned(),
        })
    })?;
    for item in codes.table()?.items() {
        let first =
            usize::from(first_code(item).ok_or_else(|| item.key_fault(ProfileProblem::BadCode))?);
        let text = item.string()?;
        let slots = characters.get_mut(first..first + text.chars().count().max(1));
        let mut given = text.chars();
        slots
            .ok_or_else(|| item.fault(ProfileProblem::CodesRunOver))?
            .fill_with(|| given.next());
    }
    Ok(Encoding::from_characters(profile, characters))
}
