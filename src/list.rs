//! Caché's `$LIST` encoding, for M code and for exports.
//!
//! A list is its items one after another. An item is a length that counts itself, a flag and data.
//! A length of zero is followed by the real one, of the flag and data alone, in two bytes; if that
//! is zero too, in four. Numbers are little-endian.

use crate::number::Decimal;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Item<'a> {
    /// As between the commas of `$LISTBUILD(1,,3)`.
    Missing,
    /// A byte for each character.
    Narrow(&'a [u8]),
    /// UTF-16, little-endian.
    Wide(&'a [u8]),
    Number(Decimal),
    Double(f64),
}

/// An integer with its leading zeros left out, or its leading ones if it is negative.
fn integer(bytes: &[u8], is_negative: bool) -> Option<i128> {
    let mut all = [if is_negative { 0xFF } else { 0 }; 16];
    all[..8].get_mut(..bytes.len())?.copy_from_slice(bytes);
    Some(i128::from_le_bytes(all))
}

/// A float's bytes with the low zeros left out.
fn padded<const SIZE: usize>(bytes: &[u8]) -> Option<[u8; SIZE]> {
    let mut all = [0; SIZE];
    all[SIZE.checked_sub(bytes.len())?..].copy_from_slice(bytes);
    Some(all)
}

/// The first item of `list`, and its length.
fn first(list: &[u8]) -> Option<(Item<'_>, usize)> {
    let (start, length) = match *list {
        [0, 0, 0, a, b, c, d, ..] => (7, u32::from_le_bytes([a, b, c, d]) as usize),
        [0, a, b, ..] => (3, u16::from_le_bytes([a, b]).into()),
        [1, ..] => return Some((Item::Missing, 1)),
        _ => (1, usize::from(*list.first()?).checked_sub(1)?),
    };
    let item = match *list[start..].get(..length)? {
        [1 | 12 | 13, ref text @ ..] => Item::Narrow(text),
        [2, ref text @ ..] if text.len() % 2 == 0 => Item::Wide(text),
        [flag @ (4 | 5), ref digits @ ..] => {
            Item::Number(Decimal::new(integer(digits, flag == 5)?, 0).ok()?)
        }
        [flag @ (6 | 7), scale, ref digits @ ..] => {
            let coefficient = integer(digits, flag == 7)?;
            Decimal::new(coefficient, scale.cast_signed().into()).map_or(
                Item::Double(coefficient as f64 * 10f64.powi(scale.into())),
                Item::Number,
            )
        }
        [8, ref bytes @ ..] if bytes.len() != 8 => {
            Item::Double(f32::from_le_bytes(padded(bytes)?).into())
        }
        [8 | 9, ref bytes @ ..] => Item::Double(f64::from_le_bytes(padded(bytes)?)),
        _ => return None,
    };
    Some((item, start + length))
}

/// Each item with its own bytes, if all of `list` is items.
pub(crate) fn items(mut list: &[u8]) -> Option<Vec<(Item<'_>, &[u8])>> {
    let mut items = Vec::new();
    while !list.is_empty() {
        let (item, length) = first(list)?;
        items.push((item, &list[..length]));
        list = &list[length..];
    }
    Some(items)
}

fn push_raw(flag: u8, parts: [&[u8]; 2], list: &mut Vec<u8>) {
    match 1 + parts[0].len() + parts[1].len() {
        length @ ..0xFF => list.push(length as u8 + 1),
        length @ ..=0xFFFF => list.extend([0].into_iter().chain((length as u16).to_le_bytes())),
        length => list.extend([0; 3].into_iter().chain((length as u32).to_le_bytes())),
    }
    list.extend([&[flag], parts[0], parts[1]].concat());
}

pub(crate) fn push(item: Item, list: &mut Vec<u8>) {
    fn without_low_zeros(bytes: &[u8]) -> &[u8] {
        &bytes[bytes.iter().take_while(|&&byte| byte == 0).count()..]
    }
    match item {
        Item::Missing => list.push(1),
        Item::Narrow(text) => push_raw(1, [text, &[]], list),
        Item::Wide(text) => push_raw(2, [text, &[]], list),
        Item::Number(number) => {
            let (coefficient, exponent) = number.parts();
            let (bytes, filler) = (
                coefficient.to_le_bytes(),
                if coefficient < 0 { 0xFF } else { 0 },
            );
            let digits = &bytes[..bytes
                .iter()
                .rposition(|&byte| byte != filler)
                .map_or(0, |last| last + 1)];
            let (flag, scale) = if exponent == 0 {
                (4, &[][..])
            } else {
                (6, &[exponent as u8][..])
            };
            push_raw(flag + u8::from(coefficient < 0), [scale, digits], list);
        }
        Item::Double(double) if f64::from(double as f32) == double => push_raw(
            8,
            [without_low_zeros(&(double as f32).to_le_bytes()), &[]],
            list,
        ),
        Item::Double(double) => push_raw(9, [without_low_zeros(&double.to_le_bytes()), &[]], list),
    }
}

/// Appends a string of 16-bit units, in a byte for each if they all fit one.
pub(crate) fn push_string(units: &[u16], list: &mut Vec<u8>) {
    match units
        .iter()
        .map(|&unit| u8::try_from(unit))
        .collect::<Result<Vec<u8>, _>>()
    {
        Ok(narrow) => push(Item::Narrow(&narrow), list),
        Err(_) => push(
            Item::Wide(
                &units
                    .iter()
                    .flat_map(|unit| unit.to_le_bytes())
                    .collect::<Vec<u8>>(),
            ),
            list,
        ),
    }
}

/// The text of a wide item, unless it has half a surrogate pair.
pub(crate) fn wide_text(bytes: &[u8]) -> Option<String> {
    char::decode_utf16(
        bytes
            .chunks_exact(2)
            .map(|pair| u16::from_le_bytes([pair[0], pair[1]])),
    )
    .map(Result::ok)
    .collect()
}

/// Appends `text` as a narrow item. It keeps the flag of the `old` item if that is narrow, and its bytes if they are the same.
pub(crate) fn push_in_place_of(old: &[u8], text: &[u8], list: &mut Vec<u8>) {
    match first(old) {
        Some((Item::Narrow(same), _)) if same == text => list.extend_from_slice(old),
        Some((Item::Narrow(other), _)) => {
            push_raw(old[old.len() - other.len() - 1], [text, &[]], list)
        }
        _ => push(Item::Narrow(text), list),
    }
}
