//! Strings as bytes, and GT.M's `$ZJUSTIFY`, `$ZSUBSTR` and `$ZTRANSLATE`, which count in them.
//!
//! Only in UTF-8 are a string's bytes not its characters. In any other set, a byte is the character
//! that has that code.

use super::codes::as_bytes;
use super::process::{Process, integer_or};
use super::strings::Span;
use super::translation::Translation;
use crate::m::fault::{ErrorCode, MResult};
use crate::m::repertoire::StringForm;
use crate::m::value::Value;

fn is_held_as_bytes(process: &Process) -> bool {
    matches!(
        process.repertoire.form,
        StringForm::Bytes | StringForm::Utf8
    )
}

/// The bytes that `value` stands for. It fails on a character whose code is too large for one.
pub(super) fn bytes_of(process: &Process, value: &Value) -> MResult<Vec<u8>> {
    let string = value.string();
    process.meter.charge(string.len());
    if is_held_as_bytes(process) {
        return Ok(string.to_vec());
    }
    let mut bytes = Vec::with_capacity(string.len());
    for code in process.repertoire.codes(&string) {
        match u8::try_from(code) {
            Ok(byte) => bytes.push(byte),
            Err(_) => return ErrorCode::CHARACTER.raise(format!("code {code} is not a byte")),
        }
    }
    Ok(bytes)
}

/// The string that stands for `bytes`. It fails on a byte that is no code of the process's set.
pub(super) fn string_of(process: &Process, bytes: &[u8]) -> MResult<Value> {
    if is_held_as_bytes(process) {
        return process.checked(bytes);
    }
    let mut string = Vec::with_capacity(bytes.len());
    for &byte in bytes {
        if !process.repertoire.push_code(byte.into(), &mut string) {
            let name = &process.repertoire.charset.name;
            return ErrorCode::CHARACTER.raise(format!("character set {name} has no code {byte}"));
        }
    }
    process.checked(&string)
}

/// `$ZJUSTIFY(STRING,BYTES)`
pub(in crate::m) fn justify(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let string = arguments[0].string();
    let width = usize::try_from(arguments[1].to_integer()?).unwrap_or(0);
    let padding = width.saturating_sub(as_bytes(process, &string).count());
    process.meter.check_length(padding)?;
    let mut padded = vec![b' '; padding];
    padded.extend_from_slice(&string);
    process.checked(&padded)
}

/// `$ZSUBSTR(STRING,FIRST,BYTES)`: the whole characters, from the character at `FIRST` on, that fit
/// in so many bytes.
pub(in crate::m) fn substring(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let repertoire = process.repertoire;
    let string = arguments[0].string();
    let first = arguments[1].to_integer()?;
    let mut room = integer_or(arguments, 2, i64::MAX)?;
    let start = repertoire
        .characters_of(&string)
        .range(Span::new(first, 0))
        .start;
    let mut end = start;
    for character in repertoire.characters(&string[start..]) {
        let size = match repertoire.form {
            StringForm::Utf8 => character.len() as i64,
            _ => 1,
        };
        if size > room {
            break;
        }
        room -= size;
        end += character.len();
    }
    process.checked(&string[start..end])
}

/// `$ZTRANSLATE(STRING,OLD,NEW)`
pub(in crate::m) fn translate(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let mut string = arguments[0].string().to_vec();
    let old = arguments[1].string();
    let new = arguments
        .get(2)
        .cloned()
        .unwrap_or(Value::EMPTY)
        .into_string();
    process.meter.charge(old.len());
    if !is_held_as_bytes(process) {
        let translation = Translation::new(process.repertoire, &old, &new);
        translation.apply(process.repertoire, process.meter, &mut string, 0)?;
        return Ok(Value::text(string));
    }
    let mut images: [Option<u8>; 256] = std::array::from_fn(|byte| Some(byte as u8));
    // The first place of a byte is the one that counts, so it is entered last.
    for (index, &byte) in old.iter().enumerate().rev() {
        images[usize::from(byte)] = new.get(index).copied();
    }
    let translated = string.iter().filter_map(|&byte| images[usize::from(byte)]);
    process.checked(&translated.collect::<Vec<u8>>())
}
