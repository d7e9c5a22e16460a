//! Turns bytes, characters and paths into text for people to read.
//!
//! Input can hold control codes that a terminal would act on. [`printable`] and [`json_line`]
//! escape those. The other functions do not, as a message is escaped as a whole when it is shown.

use std::ops::Range;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

/// Whether a terminal would act on `character` in place of showing it. That is so of a control
/// code, a line or paragraph separator, and a mark that changes the direction of the text around
/// it.
pub(crate) fn is_terminal_control(character: char) -> bool {
    match character {
        // The line separator and the paragraph separator.
        '\u{2028}' | '\u{2029}' => true,
        // The Arabic letter mark, and the left-to-right and right-to-left marks.
        '\u{61C}' | '\u{200E}' | '\u{200F}' => true,
        // The directional embeddings and overrides, and the directional isolates.
        '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => true,
        _ => character.is_control(),
    }
}

/// `bytes` as a string, with an escape such as `\xFF` for each byte that is not UTF-8.
pub(crate) fn as_text(bytes: impl AsRef<[u8]>) -> String {
    let mut text = String::new();
    for piece in bytes.as_ref().utf8_chunks() {
        text.push_str(piece.valid());
        text.extend(piece.invalid().iter().map(|byte| format!("\\x{byte:02X}")));
    }
    text
}

/// As [`as_text`], with an escape for each character that a terminal would obey.
pub(crate) fn printable(bytes: impl AsRef<[u8]>) -> String {
    let mut shown = String::new();
    for character in as_text(bytes).chars() {
        if is_terminal_control(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// The name of a file for a message.
pub(crate) fn path_name(path: &Path) -> String {
    as_text(path.as_os_str().as_encoded_bytes())
}

/// The name of a file that is read, where `-` is standard input.
pub(crate) fn input_name(path: &Path) -> String {
    if path == "-" {
        "<stdin>".to_owned()
    } else {
        path_name(path)
    }
}

/// `object` as one line of JSON, with its line feed.
pub(crate) fn json_line(object: &serde_json::Value) -> String {
    let line = object.to_string();
    if !line.contains(is_terminal_control) {
        return line + "\n";
    }
    // JSON allows DEL, the C1 controls and direction marks without escapes. They can only be inside
    // strings, where an escape means the same, and all of them fit in four digits.
    let mut escaped = String::new();
    for character in line.chars() {
        if is_terminal_control(character) {
            escaped += &format!("\\u{:04x}", u32::from(character));
        } else {
            escaped.push(character);
        }
    }
    escaped + "\n"
}

/// Two digits for each byte, such as `e282ac`.
pub(crate) fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Names some bytes for a sentence, such as `byte 0xFF` or `bytes 0xE2 0x82`.
pub(crate) fn byte_names(bytes: &[u8]) -> String {
    let noun = if bytes.len() == 1 { "byte" } else { "bytes" };
    let numbers: Vec<String> = bytes.iter().map(|byte| format!("0x{byte:02X}")).collect();
    format!("{noun} {}", numbers.join(" "))
}

/// Whether `character` has a shape of its own on a terminal.
pub(crate) fn has_shape(character: char) -> bool {
    // Rust's `Debug` escapes what is not printable or is a combining mark. It also escapes quotes
    // and the backslash, which the first test lets through.
    character.is_ascii_graphic() || character.escape_debug().len() == 1
}

/// Names a character for a sentence, such as `U+20AC '€'`. One with no shape gets its number alone.
pub(crate) fn character_name(character: char) -> String {
    let number = format!("U+{:04X}", u32::from(character));
    if has_shape(character) {
        format!("{number} '{character}'")
    } else {
        number
    }
}

/// A count with its noun, such as `1 byte` or `2 bytes`.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    let ending = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{ending}")
}

/// The lines of `source` that hold the bytes at `span`, with carets under those. If `first_line` is
/// given, the lines are numbered, and that is the number of the first line of `source`.
pub(crate) fn excerpt(source: &str, first_line: Option<usize>, span: Range<usize>) -> String {
    // The span is widened to whole characters, and kept inside `source`.
    let start = source.floor_char_boundary(span.start);
    let end = source.ceil_char_boundary(span.end.max(span.start));
    let snippet = Snippet::source(source)
        .line_start(first_line.unwrap_or(1))
        .line_numbering(first_line.is_some())
        .annotation(AnnotationKind::Primary.span(start..end));
    Renderer::plain().render(&[Group::with_level(Level::ERROR).element(snippet)])
}
