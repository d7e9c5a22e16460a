//! Caché's list functions. A list is a string with a character for each of its bytes.

use super::integer_or;
use super::numbers::{show_double, to_double};
use crate::encoding::text;
use crate::list::{self, Item};
use crate::m::Machine;
use crate::m::fault::{Code, Run};
use crate::m::repertoire::join_surrogates;
use crate::m::tree::{Expr, ListItem};
use crate::m::value::Value;

fn bytes_of(machine: &Machine, list: &Value) -> Option<Vec<u8>> {
    machine
        .repertoire
        .codes(&list.string())
        .map(|code| u8::try_from(code).ok())
        .collect()
}

fn with_items<T>(
    machine: &Machine,
    list: &Value,
    read: impl FnOnce(&[(Item, &[u8])]) -> Run<T>,
) -> Run<T> {
    let bytes = bytes_of(machine, list);
    read(
        &bytes
            .as_deref()
            .and_then(list::items)
            .ok_or_else(|| Code::LIST.fault("this is not a list"))?,
    )
}

fn value_of(machine: &Machine, item: Item) -> Option<Value> {
    let repertoire = &machine.repertoire;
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

/// `$LISTBUILD`. An undefined local is a missing item.
pub(in crate::m) fn build_list(machine: &mut Machine, items: &[ListItem]) -> Run<Value> {
    let mut list = Vec::new();
    for item in items {
        match item {
            ListItem::Missing => list::push(Item::Missing, &mut list),
            ListItem::Value(Expr::Local(symbol)) if machine.local(*symbol).is_err() => {
                list::push(Item::Missing, &mut list)
            }
            ListItem::Value(value) => machine
                .evaluate(value)
                .map(|value| push_item(machine, &value, &mut list))?,
            ListItem::Double(value) => list::push(
                Item::Double(to_double(&machine.evaluate(value)?)?),
                &mut list,
            ),
        }
        machine.check_length(list.len())?;
    }
    Ok(machine.repertoire.of_bytes(&list))
}

fn push_item(machine: &Machine, value: &Value, list: &mut Vec<u8>) {
    match value {
        Value::Number(number) => list::push(Item::Number(*number), list),
        _ if let Some(bytes) = bytes_of(machine, value) => list::push(Item::Narrow(&bytes), list),
        _ => {
            let halves = |unit: u32| {
                char::from_u32(unit).map_or(vec![unit as u16], |character| {
                    character.encode_utf16(&mut [0; 2]).to_vec()
                })
            };
            list::push_string(
                &text::units(&value.string())
                    .flat_map(halves)
                    .collect::<Vec<u16>>(),
                list,
            );
        }
    }
}

/// Counts from zero. -1 is the last item.
fn index(position: i64, count: usize) -> Run<i64> {
    match position {
        -1 => Ok(count as i64 - 1),
        ..-1 => Code::LIST.raise("a position in a list is at least -1"),
        _ => Ok(position - 1),
    }
}

fn item_at(machine: &Machine, arguments: &[Value]) -> Run<Option<Value>> {
    with_items(machine, &arguments[0], |items| {
        let index = usize::try_from(index(integer_or(arguments, 1, 1)?, items.len())?).ok();
        Ok(index.and_then(|index| value_of(machine, items.get(index)?.0)))
    })
}

pub(in crate::m) fn list(machine: &mut Machine, arguments: &[Value]) -> Run<Value> {
    let [list, first, last] = arguments else {
        return item_at(machine, arguments)?.map_or_else(
            || Code::LIST.raise("the list has no value at that position"),
            Ok,
        );
    };
    with_items(machine, list, |items| {
        let range =
            index(first.to_integer()?, items.len())?..=index(last.to_integer()?, items.len())?;
        let chosen = (0..).zip(items).filter(|(index, _)| range.contains(index));
        Ok(machine.repertoire.of_bytes(
            &chosen
                .flat_map(|(_, item)| item.1)
                .copied()
                .collect::<Vec<u8>>(),
        ))
    })
}

pub(in crate::m) fn get(machine: &mut Machine, arguments: &[Value]) -> Run<Value> {
    Ok(item_at(machine, arguments)?
        .or(arguments.get(2).cloned())
        .unwrap_or(Value::EMPTY))
}

pub(in crate::m) fn length(machine: &mut Machine, arguments: &[Value]) -> Run<Value> {
    with_items(machine, &arguments[0], |items| {
        Ok(Value::integer(items.len()))
    })
}

pub(in crate::m) fn is_valid(machine: &mut Machine, arguments: &[Value]) -> Run<Value> {
    Ok(with_items(machine, &arguments[0], |_| Ok(()))
        .is_ok()
        .into())
}
