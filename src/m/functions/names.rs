//! Variables' names as strings, and the quoting that they use.

use super::process::{Process, integer_or};
use crate::m::array::Key;
use crate::m::fault::{ErrorCode, MResult};
use crate::m::repertoire::{Repertoire, StringForm};
use crate::m::value::Value;
use crate::m::zwrite::{self, Piece, Quoted};
use crate::number::Decimal;

/// Appends a value as M code would write it.
pub(in crate::m) fn quoted(repertoire: &Repertoire, value: &Value, output: &mut Vec<u8>) {
    let string = value.string();
    match repertoire.form {
        _ if value.canonic().is_some() => output.extend_from_slice(&string),
        StringForm::Bytes => zwrite::quote_bytes(&string, output),
        StringForm::Utf8 => zwrite::quote_utf8(&string, output),
        StringForm::Utf16 | StringForm::Table => {
            let is_printable =
                |character: &[u8]| zwrite::is_printable(crate::encoding::text::first(character).0);
            let characters = repertoire.characters(&string);
            zwrite::quote(
                characters.map(|own| {
                    if is_printable(own) {
                        Quoted::Literal(own)
                    } else {
                        Quoted::Code(repertoire.code(own))
                    }
                }),
                output,
            );
        }
    }
}

pub(in crate::m) fn name_of(repertoire: &Repertoire, variable: &str, keys: &[Key]) -> Vec<u8> {
    let mut name = variable.as_bytes().to_vec();
    for (index, key) in keys.iter().enumerate() {
        name.push(if index == 0 { b'(' } else { b',' });
        quoted(repertoire, &key.value(), &mut name);
    }
    name.extend((!keys.is_empty()).then_some(b')'));
    name
}

/// Takes a canonic number or a quoted string off the front of `text`.
fn unquoted(repertoire: &Repertoire, text: &mut &[u8]) -> Option<Value> {
    let digits = text
        .iter()
        .take_while(|byte| matches!(byte, b'-' | b'.' | b'0'..=b'9'))
        .count();
    if digits > 0 {
        return Decimal::canonic(text.split_off(..digits)?).map(Value::Number);
    }
    let mut string = Vec::new();
    let length = zwrite::unquote(text, |piece| match piece {
        Piece::Literal(literal) => string.extend_from_slice(literal),
        Piece::Byte(byte) if repertoire.form == StringForm::Utf8 => string.push(byte),
        Piece::Byte(byte) => drop(repertoire.push_code(byte.into(), &mut string)),
        Piece::Code(code) => drop(repertoire.push_code(code, &mut string)),
    });
    *text = &text[length.ok()?..];
    Some(Value::text(string))
}

/// A name's environment, its variable, then its subscripts.
fn split(repertoire: &Repertoire, name: &[u8]) -> Option<Vec<Value>> {
    let (caret, mut rest) = name.split_at(usize::from(name.starts_with(b"^")));
    let mut parts = vec![Value::EMPTY];
    if let Some(inside) = rest.strip_prefix(b"|").or(rest.strip_prefix(b"[")) {
        rest = inside;
        parts[0] = unquoted(repertoire, &mut rest)?;
        rest = rest.strip_prefix(b"|").or(rest.strip_prefix(b"]"))?;
    }
    let fits = |&(index, byte): &(usize, &u8)| {
        byte.is_ascii_alphabetic()
            || *byte >= 0x80
            || if index == 0 {
                b"%$".contains(byte)
            } else {
                byte.is_ascii_digit()
            }
    };
    let variable = rest
        .split_off(..rest.iter().enumerate().take_while(fits).count())
        .filter(|variable| !variable.is_empty())?;
    parts.push(Value::text([caret, variable].concat()));
    while let Some(after) = rest.strip_prefix(if parts.len() == 2 { b"(" } else { b"," }) {
        rest = after;
        parts.push(unquoted(repertoire, &mut rest)?);
    }
    (rest == if parts.len() == 2 { &b""[..] } else { b")" }).then_some(parts)
}

fn parts(process: &Process, name: &Value) -> MResult<Vec<Value>> {
    split(process.repertoire, &name.string()).map_or_else(
        || ErrorCode::BAD_NAME.raise("this is not a name as $NAME writes one"),
        Ok,
    )
}

pub(in crate::m) fn length(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    Ok(Value::integer(parts(process, &arguments[0])?.len() - 2))
}

pub(in crate::m) fn subscript(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let index = usize::try_from(arguments[1].to_integer()? + 1)
        .or_else(|_| ErrorCode::ARGUMENT.raise("$QSUBSCRIPT's position is at least -1"))?;
    Ok(parts(process, &arguments[0])?
        .get(index)
        .cloned()
        .unwrap_or(Value::EMPTY))
}

pub(in crate::m) fn zwrite(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    if integer_or(arguments, 1, 0)? != 0 {
        let string = arguments[0].string();
        let mut rest = &string[..];
        return Ok(unquoted(process.repertoire, &mut rest)
            .filter(|_| rest.is_empty())
            .unwrap_or(Value::EMPTY));
    }
    let mut text = Vec::new();
    quoted(process.repertoire, &arguments[0], &mut text);
    process.checked(&text)
}
