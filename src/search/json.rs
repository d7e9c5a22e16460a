//! A selected line or node as one line of JSON, with what the pattern captured in it.

use serde_json::{Map, Value, json};

use super::selector::Selector;
use crate::encoding::text;
use crate::show::{hexadecimal, json_line};

pub(super) struct JsonLine<'a> {
    /// The name of the input.
    pub(super) name: &'a [u8],
    pub(super) number: u64,
    /// The line's own bytes, without its line end.
    pub(super) content: &'a [u8],
    /// What those decode to.
    pub(super) text: &'a [u8],
    /// If the line is a node, its value, which the pattern saw in place of the text.
    pub(super) value: Option<&'a [u8]>,
}

impl JsonLine<'_> {
    pub(super) fn render(&self, selector: &Selector) -> String {
        let mut object = json!({
            "path": String::from_utf8_lossy(self.name),
            "line": self.number,
            "text": as_string(self.text),
            "captures": captures(selector, self.value.unwrap_or(self.text)),
        });
        // JSON cannot hold bad bytes, so a line that has any is also given in hexadecimal.
        if str::from_utf8(self.text).is_err() {
            object["bytes"] = hexadecimal(self.content).into();
        }
        if let Some(value) = self.value {
            object["value"] = as_string(value).into();
        }
        json_line(&object)
    }
}

/// What the pattern captures in `text`, by the name of each variable. The captures are those of the
/// first matching piece that is not empty, or of the first piece if all are.
fn captures(selector: &Selector, text: &[u8]) -> Map<String, Value> {
    let mut captures = Map::new();
    let variables = selector.pattern.destinations();
    if variables.is_empty() {
        return captures;
    }
    let pieces = selector.matching_pieces(text);
    let first_nonempty = pieces.iter().find(|piece| !piece.is_empty());
    if let Some(piece) = first_nonempty.or(pieces.first()) {
        let piece = &text[piece.clone()];
        for (index, range) in selector.pattern.captures(piece) {
            captures.insert(variables[index].clone(), as_string(&piece[range]).into());
        }
    }
    captures
}

/// Gives `text` with U+FFFD for each bad byte.
fn as_string(text: &[u8]) -> String {
    text::units(text)
        .map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}
