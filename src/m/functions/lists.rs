//! Caché's list functions. A list is a string with a character for each of its bytes.

use super::numbers::{show_double, to_double};
use super::process::{Process, integer_or};
use crate::encoding::text;
use crate::list::{self, Item};
use crate::m::fault::{ErrorCode, MResult};
use crate::m::repertoire::{Repertoire, join_surrogates};

use crate::m::value::Value;

fn bytes_of(repertoire: &Repertoire, list: &Value) -> Option<Vec<u8>> {
    repertoire
        .codes(&list.string())
        .map(|code| u8::try_from(code).ok())
        .collect()
}

fn with_items<T>(
    process: &Process,
    list: &Value,
    read: impl FnOnce(&[(Item, &[u8])]) -> MResult<T>,
) -> MResult<T> {
    let bytes = bytes_of(process.repertoire, list);
    read(
        &bytes
            .as_deref()
            .and_then(list::items)
            .ok_or_else(|| ErrorCode::LIST.fault("this is not a list"))?,
    )
}

fn value_of(process: &Process, item: Item) -> Option<Value> {
    let repertoire = &process.repertoire;
    Some(match item {
        Item::Missing => return None,
        Item::Narrow(bytes) => repertoire.of_bytes(bytes),
        Item::Wide(bytes) => {
            let text = join_surrogates(
                bytes
                    .chunks_exact(2)
                    .map(|pair| u16::from_le_bytes([pair[0], pair[1]])),
            );
            Value::text(repertoire.import(&text))
        }
        Item::Number(number) => Value::Number(number),
        Item::Double(double) => show_double(double),
    })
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

/// Counts from zero. -1 is the last item.
fn index(position: i64, count: usize) -> MResult<i64> {
    match position {
        -1 => Ok(count as i64 - 1),
        ..-1 => ErrorCode::LIST.raise("a position in a list is at least -1"),
        _ => Ok(position - 1),
    }
}

fn item_at(process: &Process, arguments: &[Value]) -> MResult<Option<Value>> {
    with_items(process, &arguments[0], |items| {
        let index = usize::try_from(index(integer_or(arguments, 1, 1)?, items.len())?).ok();
        Ok(index.and_then(|index| value_of(process, items.get(index)?.0)))
    })
}

pub(in crate::m) fn list(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let [list, first, last] = arguments else {
        return item_at(process, arguments)?.map_or_else(
            || ErrorCode::LIST.raise("the list has no value at that position"),
            Ok,
        );
    };
    with_items(process, list, |items| {
        let range =
            index(first.to_integer()?, items.len())?..=index(last.to_integer()?, items.len())?;
        let chosen = (0..).zip(items).filter(|(index, _)| range.contains(index));
        Ok(process.repertoire.of_bytes(
            &chosen
                .flat_map(|(_, item)| item.1)
                .copied()
                .collect::<Vec<u8>>(),
        ))
    })
}

pub(in crate::m) fn get(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    Ok(item_at(process, arguments)?
        .or(arguments.get(2).cloned())
        .unwrap_or(Value::EMPTY))
}

pub(in crate::m) fn length(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    with_items(process, &arguments[0], |items| {
        Ok(Value::integer(items.len()))
    })
}

pub(in crate::m) fn is_valid(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    Ok(with_items(process, &arguments[0], |_| Ok(()))
        .is_ok()
        .into())
}
