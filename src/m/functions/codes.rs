//! Between characters and their codes: GT.M's functions on bytes, and Caché's on wide characters.

use super::process::{Process, integer_or};
use super::strings::{Characters, Span, piece_count};
use crate::encoding::text;
use crate::m::fault::{ErrorCode, MResult};
use crate::m::repertoire::StringForm;
use crate::m::string::Str;
use crate::m::value::Value;

/// The item at the position that the second argument gives, or -1.
fn at_position(arguments: &[Value], nth: impl FnOnce(usize) -> Option<u32>) -> MResult<Value> {
    let index = usize::try_from(integer_or(arguments, 1, 1)? - 1).ok();
    Ok(Value::integer(index.and_then(nth).map_or(-1, i64::from)))
}

fn codes(arguments: &[Value]) -> impl Iterator<Item = MResult<u32>> {
    arguments.iter().filter_map(|argument| {
        argument
            .to_integer()
            .map(|code| u32::try_from(code).ok())
            .transpose()
    })
}

/// A string as bytes. Only in UTF-8 do those differ from characters.
pub(super) fn as_bytes<'a>(process: &'a Process, string: &'a Str) -> Characters<'a> {
    let characters = process.repertoire.characters_of(string);
    Characters {
        is_known_bytewise: characters.is_known_bytewise
            || process.repertoire.form == StringForm::Utf8,
        ..characters
    }
}

pub(in crate::m) fn byte_ascii(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    Ok(Value::integer(
        as_bytes(process, &arguments[0].string()).code_at(integer_or(arguments, 1, 1)?),
    ))
}

pub(in crate::m) fn byte_char(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let mut string = Vec::new();
    for code in arguments {
        match process.repertoire.form {
            StringForm::Utf8 => string.extend(u8::try_from(code.to_integer()?).ok()),
            _ => process
                .repertoire
                .push_code_or_substitute(code.to_integer()?, &mut string),
        }
    }
    Ok(Value::text(string))
}

pub(in crate::m) fn byte_extract(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let (string, first) = (arguments[0].string(), integer_or(arguments, 1, 1)?);
    Ok(Value::text(
        &string
            [as_bytes(process, &string).range(Span::new(first, integer_or(arguments, 2, first)?))],
    ))
}

pub(in crate::m) fn byte_find(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let first = integer_or(arguments, 2, 1)?;
    Ok(Value::integer(
        as_bytes(process, &arguments[0].string()).find(&arguments[1].string(), first),
    ))
}

pub(in crate::m) fn byte_length(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let string = arguments[0].string();
    Ok(Value::integer(match arguments.get(1) {
        Some(delimiter) => piece_count(&string, &delimiter.string()),
        None => as_bytes(process, &string).count(),
    }))
}

pub(in crate::m) fn convert_case(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let (mode, repertoire) = (arguments[1].to_words().to_uppercase(), &process.repertoire);
    if !matches!(&*mode, "U" | "L" | "T") {
        return ErrorCode::ARGUMENT.raise("$ZCONVERT's second argument is \"U\", \"L\" or \"T\"");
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
    process.checked(&converted)
}

pub(in crate::m) fn is_unicode(process: &mut Process, _: &[Value]) -> MResult<Value> {
    Ok(process.repertoire.charset.codes.is_unicode().into())
}

/// The string's codes, with each surrogate pair as one.
fn wide_codes(process: &Process, string: &Value) -> Vec<u32> {
    process
        .repertoire
        .codes(&process.repertoire.export(&string.string()))
        .collect()
}

pub(in crate::m) fn wide_ascii(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    at_position(arguments, |index| {
        wide_codes(process, &arguments[0]).get(index).copied()
    })
}

pub(in crate::m) fn wide_char(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let mut string = Vec::new();
    for code in codes(arguments) {
        let code = code?;
        if let (false, StringForm::Utf16, Some(wide)) = (
            process.repertoire.push_code(code, &mut string),
            process.repertoire.form,
            char::from_u32(code),
        ) {
            string.extend_from_slice(&process.repertoire.import(wide.to_string().as_bytes()));
        }
    }
    Ok(Value::text(string))
}

pub(in crate::m) fn wide_length(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    Ok(Value::integer(wide_codes(process, &arguments[0]).len()))
}

pub(in crate::m) fn has_code_above<const LIMIT: u32>(
    process: &mut Process,
    arguments: &[Value],
) -> MResult<Value> {
    Ok(wide_codes(process, &arguments[0])
        .iter()
        .any(|&code| code > LIMIT)
        .into())
}

/// A number's `SIZE` bytes as characters, the low one first.
pub(in crate::m) fn word_char<const SIZE: usize>(
    process: &mut Process,
    arguments: &[Value],
) -> MResult<Value> {
    let numbers: Vec<u32> = codes(arguments).collect::<MResult<_>>()?;
    let words = numbers
        .into_iter()
        .filter(|&number| u64::from(number) >> (8 * SIZE) == 0);
    Ok(process.repertoire.of_bytes(
        &words
            .flat_map(|number| number.to_le_bytes().into_iter().take(SIZE))
            .collect::<Vec<u8>>(),
    ))
}

pub(in crate::m) fn word_ascii<const SIZE: usize>(
    process: &mut Process,
    arguments: &[Value],
) -> MResult<Value> {
    let codes: Vec<u32> = process.repertoire.codes(&arguments[0].string()).collect();
    at_position(arguments, |index| {
        Some(
            codes
                .get(index..index + SIZE)?
                .iter()
                .rev()
                .fold(0, |word, code| word << 8 | code & 0xFF),
        )
    })
}
