//! Reads and writes Caché's `$LIST` encoding, for M code and for exports.
//!
//! A list is its items one after another. An item is a length, a type byte and data. The length
//! has three forms, and like every number here it is little-endian:
//!
//! ```text
//! LL                    type data    LL counts itself, the type and the data
//! 00 LL LL              type data    these count only the type and the data
//! 00 00 00 LL LL LL LL  type data    and so do these
//! 01                                 a missing item, which has no type
//! ```
//!
//! So `$LISTBUILD("ab",,-1.5)` is `04 01 61 62`, `01` and `04 07 FF F1`.

use crate::number::Decimal;

/// The whole of a missing item.
const MISSING_ITEM: u8 = 1;

/// The type bytes, each with the data that follows it.
mod item_type {
    /// A byte for each character.
    pub(super) const NARROW: u8 = 1;
    /// UTF-16.
    pub(super) const WIDE: u8 = 2;
    /// An integer without its high bytes of 00. Zero has no data.
    pub(super) const INTEGER: u8 = 4;
    /// An integer in two's complement, without its high bytes of FF. So -1 has no data.
    pub(super) const NEGATIVE_INTEGER: u8 = 5;
    /// A power of ten as a signed byte, and then the coefficient as for [`INTEGER`].
    pub(super) const DECIMAL: u8 = 6;
    /// A power of ten as a signed byte, and then the coefficient as for [`NEGATIVE_INTEGER`].
    pub(super) const NEGATIVE_DECIMAL: u8 = 7;
    /// An `f32` without its low bytes of 00. If there are eight bytes, they are an `f64`.
    pub(super) const FLOAT: u8 = 8;
    /// An `f64` without its low bytes of 00.
    pub(super) const DOUBLE: u8 = 9;
    /// These are read as [`NARROW`] is. They are written only in place of an item that had them.
    pub(super) const OTHER_NARROW: [u8; 2] = [12, 13];
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Item<'a> {
    /// An item that has no value, like the second of `$LISTBUILD(1,,3)`.
    Missing,
    /// A string with a byte for each character.
    Narrow(&'a [u8]),
    /// A string in little-endian UTF-16.
    Wide(&'a [u8]),
    Number(Decimal),
    Double(f64),
}

/// Returns each item with the bytes that encode it, or `None` if `list` is not a well-formed list.
pub(crate) fn items(mut list: &[u8]) -> Option<Vec<(Item<'_>, &[u8])>> {
    let mut items = Vec::new();
    while !list.is_empty() {
        let (item, length) = first_item(list)?;
        let (encoded, rest) = list.split_at(length);
        items.push((item, encoded));
        list = rest;
    }
    Some(items)
}

/// Returns the first item of `list` and how many bytes it takes, or `None` if it is malformed.
fn first_item(list: &[u8]) -> Option<(Item<'_>, usize)> {
    // The body is the type byte and the data.
    let (body_start, body_length) = match *list {
        [MISSING_ITEM, ..] => return Some((Item::Missing, 1)),
        [0, 0, 0, a, b, c, d, ..] => (7, u32::from_le_bytes([a, b, c, d]) as usize),
        [0, a, b, ..] => (3, usize::from(u16::from_le_bytes([a, b]))),
        [] | [0, ..] => return None,
        [length, ..] => (1, usize::from(length) - 1),
    };
    let body = list[body_start..].get(..body_length)?;
    let (&type_byte, data) = body.split_first()?;
    Some((read_item(type_byte, data)?, body_start + body_length))
}

fn read_item(type_byte: u8, data: &[u8]) -> Option<Item<'_>> {
    use item_type::*;

    let item = match type_byte {
        NARROW => Item::Narrow(data),
        WIDE if data.len().is_multiple_of(2) => Item::Wide(data),
        INTEGER | NEGATIVE_INTEGER => {
            let integer = read_integer(data, type_byte == NEGATIVE_INTEGER)?;
            Item::Number(Decimal::new(integer, 0).ok()?)
        }
        DECIMAL | NEGATIVE_DECIMAL => {
            let (exponent, digits) = data.split_first()?;
            let exponent = exponent.cast_signed();
            let coefficient = read_integer(digits, type_byte == NEGATIVE_DECIMAL)?;
            match Decimal::new(coefficient, exponent.into()) {
                Ok(number) => Item::Number(number),
                // A list can hold a decimal that is too large for M's numbers here.
                Err(_) => Item::Double(coefficient as f64 * 10f64.powi(exponent.into())),
            }
        }
        FLOAT if data.len() != size_of::<f64>() => {
            Item::Double(f32::from_le_bytes(with_low_zeros(data)?).into())
        }
        FLOAT | DOUBLE => Item::Double(f64::from_le_bytes(with_low_zeros(data)?)),
        _ if OTHER_NARROW.contains(&type_byte) => Item::Narrow(data),
        _ => return None,
    };
    Some(item)
}

/// Returns the high byte that an integer of this sign is written without.
fn sign_byte(is_negative: bool) -> u8 {
    if is_negative { 0xFF } else { 0 }
}

/// Reads an integer whose high bytes were left out. Returns `None` if it has more than eight.
fn read_integer(bytes: &[u8], is_negative: bool) -> Option<i128> {
    if bytes.len() > size_of::<i64>() {
        return None;
    }
    // The sign is held apart from the 64 bits, so the value may not fit an `i64`.
    let mut extended = [sign_byte(is_negative); size_of::<i128>()];
    extended[..bytes.len()].copy_from_slice(bytes);
    Some(i128::from_le_bytes(extended))
}

/// Puts back the low bytes that a float was written without. Returns `None` if it is too long.
fn with_low_zeros<const SIZE: usize>(bytes: &[u8]) -> Option<[u8; SIZE]> {
    let zero_count = SIZE.checked_sub(bytes.len())?;
    let mut padded = [0; SIZE];
    padded[zero_count..].copy_from_slice(bytes);
    Some(padded)
}

fn without_low_zeros(bytes: &[u8]) -> &[u8] {
    let zero_count = bytes.iter().take_while(|&&byte| byte == 0).count();
    &bytes[zero_count..]
}

/// Returns the text of an [`Item::Wide`], or `None` if it has half a surrogate pair.
pub(crate) fn wide_text(bytes: &[u8]) -> Option<String> {
    let (pairs, _) = bytes.as_chunks();
    let units = pairs.iter().map(|&pair| u16::from_le_bytes(pair));
    char::decode_utf16(units).map(Result::ok).collect()
}

/// Appends `item` to `list`.
pub(crate) fn push(item: Item, list: &mut Vec<u8>) {
    match item {
        Item::Missing => list.push(MISSING_ITEM),
        Item::Narrow(text) => push_typed(item_type::NARROW, text, list),
        Item::Wide(text) => push_typed(item_type::WIDE, text, list),
        Item::Number(number) => push_number(number, list),
        Item::Double(double) => push_double(double, list),
    }
}

/// Appends a string of UTF-16 units. It is narrow if every unit fits a byte, and otherwise wide.
pub(crate) fn push_string(units: &[u16], list: &mut Vec<u8>) {
    if units.iter().all(|&unit| unit <= u8::MAX.into()) {
        let narrow: Vec<u8> = units.iter().map(|&unit| unit as u8).collect();
        push(Item::Narrow(&narrow), list);
    } else {
        let wide: Vec<u8> = units.iter().flat_map(|unit| unit.to_le_bytes()).collect();
        push(Item::Wide(&wide), list);
    }
}

/// Appends `text` as a narrow item that replaces the one encoded in `old`, and changes no more than
/// it must. If `old` is narrow its type byte is kept, and if it has the same text it is copied.
pub(crate) fn push_in_place_of(old: &[u8], text: &[u8], list: &mut Vec<u8>) {
    match first_item(old) {
        Some((Item::Narrow(old_text), _)) if old_text == text => list.extend_from_slice(old),
        Some((Item::Narrow(old_text), _)) => {
            // `old` is exactly one item, so its type byte is the one before its text.
            let type_byte = old[old.len() - old_text.len() - 1];
            push_typed(type_byte, text, list);
        }
        _ => push(Item::Narrow(text), list),
    }
}

fn push_number(number: Decimal, list: &mut Vec<u8>) {
    let (coefficient, exponent) = number.parts();
    let is_negative = number.is_negative();

    let bytes = coefficient.to_le_bytes();
    let mut digits = &bytes[..];
    while let Some(lower) = digits.strip_suffix(&[sign_byte(is_negative)]) {
        digits = lower;
    }

    if exponent == 0 {
        let type_byte = if is_negative {
            item_type::NEGATIVE_INTEGER
        } else {
            item_type::INTEGER
        };
        push_typed(type_byte, digits, list);
    } else {
        let type_byte = if is_negative {
            item_type::NEGATIVE_DECIMAL
        } else {
            item_type::DECIMAL
        };
        // M's numbers lie between 1E-43 and 1E47, and have at most 18 digits.
        debug_assert!(i8::try_from(exponent).is_ok());
        push_header(type_byte, 1 + digits.len(), list);
        list.push(exponent as u8);
        list.extend_from_slice(digits);
    }
}

/// Appends `double` as an `f32` if that loses nothing.
fn push_double(double: f64, list: &mut Vec<u8>) {
    let single = double as f32;
    if f64::from(single) == double {
        let bytes = single.to_le_bytes();
        push_typed(item_type::FLOAT, without_low_zeros(&bytes), list);
    } else {
        let bytes = double.to_le_bytes();
        push_typed(item_type::DOUBLE, without_low_zeros(&bytes), list);
    }
}

fn push_typed(type_byte: u8, data: &[u8], list: &mut Vec<u8>) {
    push_header(type_byte, data.len(), list);
    list.extend_from_slice(data);
}

/// Appends an item's length, in the shortest form that holds it, and its type.
fn push_header(type_byte: u8, data_length: usize, list: &mut Vec<u8>) {
    let body_length = 1 + data_length;
    if let Ok(length) = u8::try_from(1 + body_length) {
        list.push(length);
    } else if let Ok(length) = u16::try_from(body_length) {
        list.push(0);
        list.extend(length.to_le_bytes());
    } else {
        list.extend([0; 3]);
        list.extend((body_length as u32).to_le_bytes());
    }
    list.push(type_byte);
}
