//! Caché's lists in exports: telling one from text, and building one from `$lb()`.
//!
//! A list is a string with a character for each of its bytes. In an 8-bit export those are the
//! bytes themselves, and in a Unicode one they are the characters up to U+00FF.

use super::{Term, TermSyntax};
use crate::list::{self, Item};
use crate::number::Decimal;

pub(crate) const DEEPEST_LIST: usize = 64;

/// The bytes of a list that is held as UTF-8 `text`, if it can be one.
pub(crate) fn as_bytes(text: &[u8]) -> Option<Vec<u8>> {
    str::from_utf8(text)
        .ok()?
        .chars()
        .map(|character| u8::try_from(character).ok())
        .collect()
}

pub(crate) fn as_characters(bytes: &[u8]) -> Vec<u8> {
    bytes
        .iter()
        .map(|&byte| char::from(byte))
        .collect::<String>()
        .into()
}

/// Whether `bytes` are a list, and too unlike text to be so by chance. Text passes for a list when
/// its first character happens to be its length and its second a tab, a form feed or a return, or
/// when `$C(1)` or its like separates its pieces.
pub(crate) fn is_list(bytes: &[u8]) -> bool {
    let is_unusual = |byte: &u8| matches!(byte, 0..=8 | 11 | 14..=31);
    let Some(items) = list::items(bytes) else {
        return false;
    };
    let is_telling = |(item, own): &(Item, &[u8])| {
        // A double of full width begins with a line feed and a tab.
        own.iter().take(2).any(is_unusual)
            || matches!(item, Item::Double(double) if (1e-18..1e21).contains(&double.abs()))
    };
    let is_separated = |(item, own): &(Item, &[u8])| match item {
        Item::Narrow(text) => {
            own[0] >= b' ' && text.contains(&own[1]) && list::items(text).is_none()
        }
        _ => false,
    };
    let is_bad_utf16 = |(item, _): &(Item, &[u8])| matches!(item, Item::Wide(units) if list::wide_text(units).is_none());
    items.iter().any(is_telling)
        && !(items.iter().all(is_separated) || items.iter().any(is_bad_utf16))
}

/// The list of `items`, whose strings are in `strings`. It is held as characters if it `may_be_unicode` and all of them are.
pub(super) fn build(items: &[Term], strings: &[u8], may_be_unicode: bool) -> Vec<u8> {
    let text_of = |item: &Term| str::from_utf8(item.string_in(strings));
    let is_unicode = may_be_unicode && items.iter().all(|item| text_of(item).is_ok());
    let mut list = Vec::new();
    for item in items {
        let (string, text) = (item.string_in(strings), text_of(item).unwrap_or_default());
        match item.form {
            TermSyntax::Bare => list::push(bare_item(text), &mut list),
            _ if is_unicode => {
                list::push_string(&text.encode_utf16().collect::<Vec<u16>>(), &mut list)
            }
            _ => list::push(Item::Narrow(string), &mut list),
        }
    }
    if is_unicode {
        as_characters(&list)
    } else {
        list
    }
}

/// A number of more digits than M keeps stays a string, so that none is lost.
fn bare_item(source: &str) -> Item<'_> {
    let double = source
        .split_once('(')
        .and_then(|(_, rest)| rest.trim_matches(['"', ')']).parse().ok());
    match (double, Decimal::canonic(source.as_bytes())) {
        (Some(double), _) => Item::Double(double),
        (_, Some(number)) => Item::Number(number),
        _ if source.is_empty() => Item::Missing,
        _ => Item::Narrow(source.as_bytes()),
    }
}
