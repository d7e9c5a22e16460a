//! Between characters and their codes: the standard's functions, GT.M's on bytes, and Caché's on wide characters.

use super::{integer_or, span, strings};
use crate::encoding::text;
use crate::m::Machine;
use crate::m::fault::{Code, Run};
use crate::m::repertoire::{Form, push_unit};
use crate::m::value::Value;

/// The item at the position that the second argument gives, or -1.
fn at_position(arguments: &[Value], nth: impl FnOnce(usize) -> Option<u32>) -> Run<Value> {
    let index = usize::try_from(integer_or(arguments, 1, 1)? - 1).ok();
    Ok(Value::integer(index.and_then(nth).map_or(-1, i64::from)))
}

fn codes(arguments: &[Value]) -> impl Iterator<Item = Run<u32>> {
    arguments.iter().filter_map(|argument| argument.to_integer().map(|code| u32::try_from(code).ok()).transpose())
}

pub(super) fn ascii(machine: &mut Machine, arguments: &[Value]) -> Run<Value> {
    let (repertoire, string) = (&machine.repertoire, arguments[0].string());
    at_position(arguments, |index| {
        let character = if repertoire.is_bytewise(&string) {
            string.get(index..=index)
        } else {
            repertoire.characters(&string).nth(index)
        };
        Some(repertoire.code(character?))
    })
}

pub(super) fn char(machine: &mut Machine, arguments: &[Value]) -> Run<Value> {
    let mut string = std::mem::take(&mut machine.scratch);
    string.clear();
    for code in codes(arguments) {
        if !machine.repertoire.push_code(code?, &mut string) {
            machine
                .repertoire
                .charset
                .substitute
                .into_iter()
                .for_each(|substitute| push_unit(&mut string, substitute.into()));
        }
    }
    machine.scratch = string;
    Ok(Value::text(&machine.scratch))
}

/// Only in UTF-8 do bytes differ from characters.
fn has_own_bytes(machine: &Machine) -> bool {
    machine.repertoire.form == Form::Utf8
}

pub(super) fn byte_ascii(machine: &mut Machine, arguments: &[Value]) -> Run<Value> {
    if has_own_bytes(machine) {
        at_position(arguments, |index| arguments[0].string().get(index).map(|&byte| byte.into()))
    } else {
        ascii(machine, arguments)
    }
}

pub(super) fn byte_char(machine: &mut Machine, arguments: &[Value]) -> Run<Value> {
    if !has_own_bytes(machine) {
        return char(machine, arguments);
    }
    codes(arguments)
        .filter_map(|code| code.map(|code| u8::try_from(code).ok()).transpose())
        .collect::<Run<Vec<u8>>>()
        .map(Value::text)
}

pub(super) fn byte_extract(machine: &mut Machine, arguments: &[Value]) -> Run<Value> {
    let (string, (skipped, taken)) = (arguments[0].string(), span(&arguments[1..])?);
    if has_own_bytes(machine) {
        Ok(Value::text(&string[skipped.min(string.len())..(skipped + taken).min(string.len())]))
    } else {
        strings::extract(machine, arguments)
    }
}

pub(super) fn byte_length(machine: &mut Machine, arguments: &[Value]) -> Run<Value> {
    if has_own_bytes(machine) && arguments.len() == 1 {
        Ok(Value::integer(arguments[0].string().len()))
    } else {
        strings::length(machine, arguments)
    }
}

pub(super) fn convert_case(machine: &mut Machine, arguments: &[Value]) -> Run<Value> {
    let (mode, repertoire) = (arguments[1].to_words().to_uppercase(), &machine.repertoire);
    if !matches!(&*mode, "U" | "L" | "T") {
        return Code::ARGUMENT.raise("$ZCONVERT's second argument is \"U\", \"L\" or \"T\"");
    }
    let (string, mut converted, mut is_in_word) = (arguments[0].string(), Vec::new(), false);
    if mode == "T" {
        for character in repertoire.characters(&string) {
            converted.extend(repertoire.in_case(&repertoire.charset, character, !is_in_word));
            is_in_word = char::from_u32(text::first(character).0)
                .is_some_and(|letter| letter.is_alphanumeric() || is_in_word && letter == '\'');
        }
    } else {
        converted = repertoire.in_case(&repertoire.charset, &string, mode == "U");
    }
    machine.build(|string| string.extend(converted))
}

pub(super) fn is_unicode(machine: &mut Machine, _: &[Value]) -> Run<Value> {
    Ok(machine.repertoire.charset.codes.is_unicode().into())
}

/// The string's codes, with each surrogate pair as one.
fn wide_codes(machine: &Machine, string: &Value) -> Vec<u32> {
    machine.repertoire.codes(&machine.repertoire.export(&string.string())).collect()
}

pub(super) fn wide_ascii(machine: &mut Machine, arguments: &[Value]) -> Run<Value> {
    at_position(arguments, |index| wide_codes(machine, &arguments[0]).get(index).copied())
}

pub(super) fn wide_char(machine: &mut Machine, arguments: &[Value]) -> Run<Value> {
    let mut string = Vec::new();
    for code in codes(arguments) {
        let code = code?;
        if let (false, Form::Utf16, Some(wide)) =
            (machine.repertoire.push_code(code, &mut string), machine.repertoire.form, char::from_u32(code))
        {
            string.extend_from_slice(&machine.repertoire.import(wide.to_string().as_bytes()));
        }
    }
    Ok(Value::text(string))
}

pub(super) fn wide_length(machine: &mut Machine, arguments: &[Value]) -> Run<Value> {
    Ok(Value::integer(wide_codes(machine, &arguments[0]).len()))
}

pub(super) fn has_code_above<const LIMIT: u32>(machine: &mut Machine, arguments: &[Value]) -> Run<Value> {
    Ok(wide_codes(machine, &arguments[0]).iter().any(|&code| code > LIMIT).into())
}

/// A number's `SIZE` bytes as characters, the low one first.
pub(super) fn word_char<const SIZE: usize>(machine: &mut Machine, arguments: &[Value]) -> Run<Value> {
    let numbers: Vec<u32> = codes(arguments).collect::<Run<_>>()?;
    let words = numbers.into_iter().filter(|&number| u64::from(number) >> (8 * SIZE) == 0);
    Ok(machine
        .repertoire
        .of_bytes(&words.flat_map(|number| number.to_le_bytes().into_iter().take(SIZE)).collect::<Vec<u8>>()))
}

pub(super) fn word_ascii<const SIZE: usize>(machine: &mut Machine, arguments: &[Value]) -> Run<Value> {
    let codes: Vec<u32> = machine.repertoire.codes(&arguments[0].string()).collect();
    at_position(arguments, |index| {
        Some(codes.get(index..index + SIZE)?.iter().rev().fold(0, |word, code| word << 8 | code & 0xFF))
    })
}
