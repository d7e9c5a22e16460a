//! Caché's list functions. A list is a string with a character for each of its bytes.

use super::numbers::{show_double, to_double};
use super::process::{Process, integer_or};
use crate::encoding::text;
use crate::list::{self, Item};
use crate::m::fault::{ErrorCode, MResult};
use crate::m::repertoire::{Repertoire, join_surrogates};
use crate::m::value::Value;

/// The codes of the characters of `list`, or `None` if one is too large for a byte.
fn bytes_of(repertoire: &Repertoire, list: &Value) -> Option<Vec<u8>> {
    repertoire
        .codes(&list.string())
        .map(|code| u8::try_from(code).ok())
        .collect()
}

/// Calls `read` with the items of `list`, each with the bytes that encode it.
fn with_items<T>(
    process: &Process,
    list: &Value,
    read: impl FnOnce(&[(Item, &[u8])]) -> MResult<T>,
) -> MResult<T> {
    if let Some(bytes) = bytes_of(process.repertoire, list)
        && let Some(items) = list::items(&bytes)
    {
        return read(&items);
    }
    ErrorCode::LIST.raise("this is not a list")
}

/// Returns `None` for an item that was left out, as the second is in `$LISTBUILD(1,,3)`.
fn value_of(repertoire: &Repertoire, item: Item) -> Option<Value> {
    match item {
        Item::Missing => None,
        Item::Narrow(bytes) => Some(repertoire.of_bytes(bytes)),
        Item::Wide(bytes) => {
            let (pairs, _) = bytes.as_chunks::<2>();
            let text = join_surrogates(pairs.iter().map(|&pair| u16::from_le_bytes(pair)));
            Some(Value::text(repertoire.import(&text)))
        }
        Item::Number(number) => Some(Value::Number(number)),
        Item::Double(double) => Some(show_double(double)),
    }
}

/// The list that `$LISTBUILD` is making.
#[derive(Default)]
pub(in crate::m) struct ListBuilder {
    bytes: Vec<u8>,
}

impl ListBuilder {
    pub(in crate::m) fn length(&self) -> usize {
        self.bytes.len()
    }

    pub(in crate::m) fn push_missing(&mut self) {
        list::push(Item::Missing, &mut self.bytes);
    }

    pub(in crate::m) fn push_double(&mut self, value: &Value) -> MResult<()> {
        list::push(Item::Double(to_double(value)?), &mut self.bytes);
        Ok(())
    }

    /// A string has a byte for each character if all its codes fit in one, and is otherwise UTF-16.
    pub(in crate::m) fn push_value(&mut self, repertoire: &Repertoire, value: &Value) {
        if let Value::Number(number) = value {
            list::push(Item::Number(*number), &mut self.bytes);
        } else if let Some(narrow) = bytes_of(repertoire, value) {
            list::push(Item::Narrow(&narrow), &mut self.bytes);
        } else {
            let mut wide = Vec::new();
            for unit in text::units(&value.string()) {
                match char::from_u32(unit) {
                    Some(character) => wide.extend_from_slice(character.encode_utf16(&mut [0; 2])),
                    // It is one half of a surrogate pair already.
                    None => wide.push(unit as u16),
                }
            }
            list::push_string(&wide, &mut self.bytes);
        }
    }

    pub(in crate::m) fn finish(self, repertoire: &Repertoire) -> Value {
        repertoire.of_bytes(&self.bytes)
    }
}

/// The index of the item at `position` in a list of `count` items. Positions count from 1, and -1
/// is the last. The index may lie outside the list, on either side.
fn index_of(position: i64, count: usize) -> MResult<i64> {
    match position {
        -1 => Ok(count as i64 - 1),
        ..-1 => ErrorCode::LIST.raise("a position in a list is at least -1"),
        _ => Ok(position - 1),
    }
}

/// The value of the item that the `arguments` name: a list, and a position that is 1 if left out.
fn item_at(process: &Process, arguments: &[Value]) -> MResult<Option<Value>> {
    with_items(process, &arguments[0], |items| {
        let position = integer_or(arguments, 1, 1)?;
        if let Ok(index) = usize::try_from(index_of(position, items.len())?)
            && let Some(&(item, _)) = items.get(index)
        {
            return Ok(value_of(process.repertoire, item));
        }
        Ok(None)
    })
}

/// The list of the items of `list` from position `first` to `last`.
fn sublist(process: &Process, list: &Value, first: &Value, last: &Value) -> MResult<Value> {
    with_items(process, list, |items| {
        let first = index_of(first.to_integer()?, items.len())?;
        let last = index_of(last.to_integer()?, items.len())?;
        let mut bytes = Vec::new();
        for (index, (_, encoded)) in (0..).zip(items) {
            if (first..=last).contains(&index) {
                bytes.extend_from_slice(encoded);
            }
        }
        Ok(process.repertoire.of_bytes(&bytes))
    })
}

/// `$LIST(LIST,POSITION)` is a value, and `$LIST(LIST,FIRST,LAST)` is a list.
pub(in crate::m) fn list(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    if let [list, first, last] = arguments {
        return sublist(process, list, first, last);
    }
    match item_at(process, arguments)? {
        Some(value) => Ok(value),
        None => ErrorCode::LIST.raise("the list has no value at that position"),
    }
}

/// `$LISTGET(LIST,POSITION,DEFAULT)`
pub(in crate::m) fn get(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    match item_at(process, arguments)? {
        Some(value) => Ok(value),
        None => Ok(arguments.get(2).cloned().unwrap_or(Value::EMPTY)),
    }
}

/// `$LISTLENGTH(LIST)`
pub(in crate::m) fn length(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let count = with_items(process, &arguments[0], |items| Ok(items.len()))?;
    Ok(Value::integer(count))
}

/// `$LISTVALID(STRING)`
pub(in crate::m) fn is_valid(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let parsed = with_items(process, &arguments[0], |_| Ok(()));
    Ok(parsed.is_ok().into())
}
