//! Caché's lists in exports: telling one from text, and building one from `$lb()`.
//!
//! A list is a string with a character for each of its bytes. In an 8-bit export those are the
//! bytes themselves, and in a Unicode one they are the characters up to U+00FF.

use super::node::{Node, Term, TermSyntax};
use crate::list::{self, Item};
use crate::number::Decimal;

/// Lists may be nested so deep. The limit keeps a hostile file from overflowing the stack.
pub(crate) const DEEPEST_LIST: usize = 64;

/// The bytes of a list that is held as UTF-8 `text`, or nothing if it has a character past U+00FF.
pub(crate) fn as_bytes(text: &[u8]) -> Option<Vec<u8>> {
    let characters = str::from_utf8(text).ok()?.chars();
    characters
        .map(|character| u8::try_from(character).ok())
        .collect()
}

/// The UTF-8 text that holds a list of these `bytes`.
pub(crate) fn as_characters(bytes: &[u8]) -> Vec<u8> {
    let text: String = bytes.iter().map(|&byte| char::from(byte)).collect();
    text.into_bytes()
}

/// Whether `bytes` are a list, and too unlike text to be so by chance.
///
/// Each item begins with its length and its type. So text passes for a list when its first
/// character happens to be its length and its second is a tab, a form feed or a return, or when
/// `$C(1)` or its like separates its pieces.
pub(crate) fn is_list(bytes: &[u8]) -> bool {
    let Some(items) = list::items(bytes) else {
        return false;
    };
    let has_sure_item = items.iter().any(|(item, own)| is_unlike_text(item, own));
    let is_delimited_text = items.iter().all(|(item, own)| is_like_pieces(item, own));
    let has_bad_utf16 = items
        .iter()
        .any(|(item, _)| matches!(item, Item::Wide(units) if list::wide_text(units).is_none()));
    has_sure_item && !is_delimited_text && !has_bad_utf16
}

/// Whether text is unlikely to begin as `item` does, whose bytes with its length and type are
/// `own`.
fn is_unlike_text(item: &Item, own: &[u8]) -> bool {
    let is_rare_control = |byte: &u8| matches!(byte, 0..=8 | 11 | 14..=31);
    // A double of full width begins with a line feed and a tab, so only its size can tell.
    let is_ordinary_double =
        matches!(item, Item::Double(double) if (1e-18..1e21).contains(&double.abs()));
    own.iter().take(2).any(is_rare_control) || is_ordinary_double
}

/// Whether `item` looks like a printable character and then pieces that its type's byte separates.
fn is_like_pieces(item: &Item, own: &[u8]) -> bool {
    let (Item::Narrow(text), [length, item_type, ..]) = (item, own) else {
        return false;
    };
    *length >= b' ' && text.contains(item_type) && list::items(text).is_none()
}

/// Builds the list of `items`, which are terms of `node`. The list is held as characters if the
/// export `may_be_unicode` and every item is valid UTF-8.
pub(super) fn build(node: &Node, items: &[Term], may_be_unicode: bool) -> Vec<u8> {
    let is_utf8 = |item: &Term| str::from_utf8(node.string(item)).is_ok();
    let is_unicode = may_be_unicode && items.iter().all(is_utf8);
    let mut list = Vec::new();
    for item in items {
        let string = node.string(item);
        match (&item.syntax, str::from_utf8(string)) {
            (TermSyntax::Bare, Ok(source)) => list::push(bare_item(source), &mut list),
            (_, Ok(text)) if is_unicode => {
                let units: Vec<u16> = text.encode_utf16().collect();
                list::push_string(&units, &mut list);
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

/// The item that is written as `source`: a number, `$double()` or nothing.
fn bare_item(source: &str) -> Item<'_> {
    if let Some((_, argument)) = source.split_once('(')
        && let Ok(double) = argument.trim_matches(['"', ')']).parse()
    {
        Item::Double(double)
    } else if let Some(number) = Decimal::canonic(source.as_bytes()) {
        Item::Number(number)
    } else if source.is_empty() {
        Item::Missing
    } else {
        // A number of more digits than M keeps stays a string, so that none is lost.
        Item::Narrow(source.as_bytes())
    }
}
