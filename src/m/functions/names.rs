//! Variables' names as strings, such as `^A(1,"x")`, and the quoting that their subscripts have.

use super::process::{Process, integer_or};
use crate::encoding::text;
use crate::m::array::Key;
use crate::m::fault::{ErrorCode, MResult};
use crate::m::repertoire::{Repertoire, StringForm};
use crate::m::value::Value;
use crate::m::zwrite::{self, Piece, Quoted};
use crate::number::Decimal;

/// Appends a value as M code would write it.
pub(in crate::m) fn quoted(repertoire: &Repertoire, value: &Value, output: &mut Vec<u8>) {
    let string = value.string();
    if value.canonic().is_some() {
        output.extend_from_slice(&string);
        return;
    }
    match repertoire.form {
        StringForm::Bytes => zwrite::quote_bytes(&string, output),
        StringForm::Utf8 => zwrite::quote_utf8(&string, output),
        StringForm::Utf16 | StringForm::Table => {
            let characters = repertoire.characters(&string);
            let quoted = characters.map(|character| quoted_character(repertoire, character));
            zwrite::quote(quoted, output);
        }
    }
}

/// A character that is not printable is written by its code in the set, and not by its code point.
fn quoted_character<'c>(repertoire: &Repertoire, character: &'c [u8]) -> Quoted<'c> {
    let (unit, _) = text::first(character);
    if zwrite::is_printable(unit) {
        Quoted::Literal(character)
    } else {
        Quoted::Code(repertoire.code(character))
    }
}

/// The name of the node of `variable` that has these `keys`, as `$NAME` gives it.
pub(in crate::m) fn name_of(repertoire: &Repertoire, variable: &str, keys: &[Key]) -> Vec<u8> {
    let mut name = variable.as_bytes().to_vec();
    for (index, key) in keys.iter().enumerate() {
        name.push(if index == 0 { b'(' } else { b',' });
        quoted(repertoire, &key.value(), &mut name);
    }
    if !keys.is_empty() {
        name.push(b')');
    }
    name
}

/// Takes a canonic number or a quoted string off the front of `text`.
fn take_value(repertoire: &Repertoire, text: &mut &[u8]) -> Option<Value> {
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
        // A code that the set lacks adds nothing, as in `$CHAR`.
        Piece::Byte(byte) => drop(repertoire.push_code(byte.into(), &mut string)),
        Piece::Code(code) => drop(repertoire.push_code(code, &mut string)),
    });
    *text = &text[length.ok()?..];
    Some(Value::text(string))
}

/// Takes one byte off the front of `text` if it is among `wanted`, and says whether it was.
fn take_any(text: &mut &[u8], wanted: &[u8]) -> bool {
    match text.split_first() {
        Some((first, rest)) if wanted.contains(first) => {
            *text = rest;
            true
        }
        _ => false,
    }
}

/// Takes a variable's name, which has no caret, off the front of `text`.
fn take_variable<'t>(text: &mut &'t [u8]) -> Option<&'t [u8]> {
    let is_letter = |byte: u8| byte.is_ascii_alphabetic() || !byte.is_ascii();
    let (&first, rest) = text.split_first()?;
    if !is_letter(first) && first != b'%' && first != b'$' {
        return None;
    }
    let may_follow = |byte: &&u8| is_letter(**byte) || byte.is_ascii_digit();
    let length = 1 + rest.iter().take_while(may_follow).count();
    text.split_off(..length)
}

/// A name such as `^|"ENV"|A(1,"x")`, taken apart.
struct NameParts {
    /// Empty if the name has none.
    environment: Value,
    /// With its caret, if it is a global.
    variable: Value,
    subscripts: Vec<Value>,
}

impl NameParts {
    /// Fails unless `name` is as `$NAME` writes one.
    fn of(process: &Process, name: &Value) -> MResult<Self> {
        match Self::parse(process.repertoire, &name.string()) {
            Some(parts) => Ok(parts),
            None => ErrorCode::BAD_NAME.raise("this is not a name as $NAME writes one"),
        }
    }

    fn parse(repertoire: &Repertoire, mut text: &[u8]) -> Option<Self> {
        let caret: &[u8] = if take_any(&mut text, b"^") { b"^" } else { b"" };
        let mut environment = Value::EMPTY;
        if take_any(&mut text, b"|[") {
            environment = take_value(repertoire, &mut text)?;
            if !take_any(&mut text, b"|]") {
                return None;
            }
        }
        let variable = Value::text([caret, take_variable(&mut text)?].concat());

        let mut subscripts = Vec::new();
        if take_any(&mut text, b"(") {
            subscripts.push(take_value(repertoire, &mut text)?);
            while take_any(&mut text, b",") {
                subscripts.push(take_value(repertoire, &mut text)?);
            }
            text = text.strip_prefix(b")")?;
        }
        if !text.is_empty() {
            return None;
        }
        Some(Self {
            environment,
            variable,
            subscripts,
        })
    }
}

/// `$QLENGTH(NAME)`
pub(in crate::m) fn length(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let parts = NameParts::of(process, &arguments[0])?;
    Ok(Value::integer(parts.subscripts.len()))
}

/// `$QSUBSCRIPT(NAME,POSITION)`
pub(in crate::m) fn subscript(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let position = arguments[1].to_integer()?;
    if position < -1 {
        return ErrorCode::ARGUMENT.raise("$QSUBSCRIPT's position is at least -1");
    }
    let parts = NameParts::of(process, &arguments[0])?;
    Ok(match position {
        -1 => parts.environment,
        0 => parts.variable,
        _ => {
            let index = usize::try_from(position - 1).unwrap_or(usize::MAX);
            parts.subscripts.get(index).cloned().unwrap_or(Value::EMPTY)
        }
    })
}

/// `$ZWRITE(STRING,UNDOES)`. Undoing gives the empty string for what is not properly quoted.
pub(in crate::m) fn zwrite(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let undoes = integer_or(arguments, 1, 0)? != 0;
    if undoes {
        let string = arguments[0].string();
        let mut rest = &string[..];
        return match take_value(process.repertoire, &mut rest) {
            Some(value) if rest.is_empty() => Ok(value),
            _ => Ok(Value::EMPTY),
        };
    }
    let mut text = Vec::new();
    quoted(process.repertoire, &arguments[0], &mut text);
    process.checked(&text)
}
