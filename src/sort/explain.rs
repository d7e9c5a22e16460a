//! Spells out the keys of a line or a node for people to read, as `--debug` asks.
//!
//! The keys are worked out again from the line, which runs any M code a second time. It has passed
//! once, so if it fails here, its result is shown as empty and the output goes on.

use super::entry::KeyedLine;
use super::keys::KeyMaker;
use crate::encoding::{Buffer, text};
use crate::export::Export;
use crate::lines::{LineFormat, TextBuffers};
use crate::profile::LineCodeRunner;
use crate::show::printable;

pub(super) fn as_utf8(format: &LineFormat, bytes: &[u8]) -> String {
    text::show(format.text(bytes, &mut TextBuffers::default()))
}

/// Gives the line of `entry`, and under it each of its keys.
pub(super) fn explain_line(entry: &KeyedLine, format: &LineFormat, keys: &KeyMaker) -> String {
    let mut buffers = TextBuffers::default();
    let line = format.text(entry.content, &mut buffers);
    let mut shown = text::show(line) + "\n";

    let mut computed = Buffer::default();
    // Any M code has already run on this line without a fault, when its key was made.
    let source = keys
        .key_source(line, &mut computed, &mut LineCodeRunner::default())
        .unwrap_or_default();
    let mut folded = Buffer::default();
    for (number, spec) in (1..).zip(keys.specs()) {
        let key_text = keys.key_text(spec, source, &mut folded);
        shown += &format!("  key {number}: {}", quoted(key_text));
        if spec.is_numeric {
            shown += ", by its leading number";
        }
        if spec.is_reversed {
            shown += ", reversed";
        }
        shown += "\n";
        if !spec.is_numeric {
            shown += &explain_collation(key_text, keys);
        }
    }
    shown
}

/// Gives the node of `entry`, and under it the key of each of its subscripts.
pub(super) fn explain_node(entry: &KeyedLine, export: &Export, keys: &KeyMaker) -> String {
    let mut line_buffers = TextBuffers::default();
    let mut string_buffers = TextBuffers::default();
    let parsable = export.parsable(entry.line, &mut line_buffers);
    let mut shown = text::show(export.strings.text(parsable, &mut string_buffers));
    if let Some(node) = export.first_node(entry.line) {
        for (number, term) in (1..).zip(&node.subscripts) {
            let subscript = export.text(node.string(term), &mut string_buffers);
            shown += &format!("  subscript {number}: {}\n", quoted(subscript));
            shown += &explain_collation(subscript, keys);
        }
    }
    shown
}

/// Gives the weights of `key_text` at each level, or what the profile's algorithm makes of it.
fn explain_collation(key_text: &[u8], keys: &KeyMaker) -> String {
    let Some(algorithm) = keys.algorithm_for(key_text) else {
        let levels = keys.collator.describe(key_text);
        return levels
            .iter()
            .map(|level| format!("    {level}\n"))
            .collect();
    };
    let mut result = Buffer::default();
    let _ = algorithm.run(&mut LineCodeRunner::default(), |machine, hook| {
        machine.hook_text(hook, key_text, &mut result)
    });
    format!("    by the algorithm: {}\n", quoted(&result))
}

fn quoted(key_text: &[u8]) -> String {
    format!("\"{}\"", printable(text::show(key_text)))
}
