//! `$ZWIDTH`: how many columns a string takes, counted a character at a time as GT.M does.

use std::sync::LazyLock;

use unicode_width::UnicodeWidthChar;

use super::process::Process;
use crate::charset::{Ranges, TypedSet};
use crate::encoding::text;
use crate::m::fault::MResult;
use crate::m::repertoire::StringForm;
use crate::m::value::Value;

/// What takes no column: whatever cannot be printed, the marks that sit on another character, and
/// the vowels and final consonants that join a Hangul syllable.
static WITHOUT_WIDTH: LazyLock<Ranges> = LazyLock::new(|| {
    let set =
        TypedSet::parse("\\p{C}\\p{Zl}\\p{Zp}\\p{Mn}\\p{Me}\u{1160}-\u{11FF}\u{D7B0}-\u{D7FF}");
    set.expect("the set is well formed").to_ranges()
});

pub(in crate::m) fn width(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let string = arguments[0].string();
    process.meter.charge(string.len());
    if process.repertoire.form == StringForm::Bytes || string.is_ascii() {
        let is_control = |byte: u8| matches!(byte, ..0x20 | 0x7F..0xA0 | 0xFF);
        let shown = string.iter().filter(|&&byte| !is_control(byte));
        return Ok(Value::integer(shown.count()));
    }
    let text = process.repertoire.export(&string);
    // A bad byte is no character, and takes no column.
    let characters = text::units(&text).filter_map(char::from_u32);
    Ok(Value::integer(characters.map(columns_of).sum::<usize>()))
}

fn columns_of(character: char) -> usize {
    const SOFT_HYPHEN: char = '\u{AD}';
    if character != SOFT_HYPHEN && WITHOUT_WIDTH.has(character.into()) {
        0
    } else if character.width() == Some(2) {
        2
    } else {
        1
    }
}
