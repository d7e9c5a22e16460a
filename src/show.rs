//! Bytes, characters and paths as text that people can read, and that a terminal will not obey.

use std::ops::Range;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

/// Whether a terminal would obey `character` in place of showing it: a control code, a line or
/// paragraph separator, or a mark that changes the direction of the text around it.
pub(crate) fn is_obeyed(character: char) -> bool {
    let changes_direction = matches!(character, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    character.is_control() || changes_direction || matches!(character, '\u{2028}' | '\u{2029}')
}

/// `bytes` as a string, with each byte that is not UTF-8 written as `\xFF`. Nothing else is escaped.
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
        if is_obeyed(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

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

/// `object` on a line. JSON allows DEL, the C1 controls and direction marks bare, so they are escaped here.
pub(crate) fn json_line(object: &serde_json::Value) -> String {
    let mut line = object.to_string();
    if line.contains(is_obeyed) {
        let escaped = |c: char| {
            if is_obeyed(c) {
                format!("\\u{:04x}", u32::from(c))
            } else {
                c.into()
            }
        };
        line = line.chars().map(escaped).collect();
    }
    line + "\n"
}

pub(crate) fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// `byte 0xFF`, `bytes 0xE2 0x82`.
pub(crate) fn byte_names(bytes: &[u8]) -> String {
    let numbers: Vec<String> = bytes.iter().map(|byte| format!("0x{byte:02X}")).collect();
    format!(
        "byte{} {}",
        if bytes.len() == 1 { "" } else { "s" },
        numbers.join(" ")
    )
}

/// Whether `character` has a shape of its own on a terminal.
pub(crate) fn has_shape(character: char) -> bool {
    character.is_ascii_graphic() || character.escape_debug().len() == 1
}

/// `U+20AC '€'`, or the number alone for a character that has no shape.
pub(crate) fn character_name(character: char) -> String {
    let number = format!("U+{:04X}", u32::from(character));
    if has_shape(character) {
        format!("{number} '{character}'")
    } else {
        number
    }
}

/// `1 byte`, `2 bytes`.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The lines of `source` that hold `span`, with carets under it. `source` begins at `first_line`.
pub(crate) fn excerpt(source: &str, first_line: Option<usize>, span: Range<usize>) -> String {
    let span =
        source.floor_char_boundary(span.start)..source.ceil_char_boundary(span.end.max(span.start));
    let snippet = Snippet::source(source)
        .line_start(first_line.unwrap_or(1))
        .line_numbering(first_line.is_some());
    let group = Group::with_level(Level::ERROR)
        .element(snippet.annotation(AnnotationKind::Primary.span(span)));
    Renderer::plain().render(&[group])
}
