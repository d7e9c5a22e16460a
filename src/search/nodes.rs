//! Selects the nodes of an export by their values.

use super::chunk::SearchedChunk;
use super::selector::Selector;
use crate::diagnostic::Result;
use crate::export::Export;
use crate::lines::{LineChunk, TextBuffers};

/// Leaves the selected nodes of `lines` in `chunk`. Fails at a broken node or if M code does, and
/// calls the input `name`.
pub(super) fn select_nodes(
    selector: &Selector,
    export: &Export,
    name: &str,
    lines: &LineChunk,
    chunk: &mut SearchedChunk,
) -> Result<()> {
    chunk.selected.clear();
    export.each_record(name, lines, |number, record, node| {
        // A blank line or an end mark has no value, and is not selected even if the test is
        // inverted.
        let Some(node) = node else { return Ok(()) };
        let value = export.text(node.string(&node.value), &mut chunk.text);
        let passes = match &selector.expression {
            Some(expression) => selector
                .is_true(expression, value, &mut chunk.runner)
                .map_err(|failure| failure.at_line(name, number))?,
            None => selector.is_match(value),
        };
        if passes != selector.inverts {
            chunk.selected.push(record.content.start..record.end);
        }
        Ok(())
    })
}

/// The decoded value of the node that `bytes` hold. A blank line or an end mark has none.
pub(super) fn value_of(export: &Export, bytes: &[u8]) -> Option<Vec<u8>> {
    let node = export.first_node(bytes)?;
    let mut buffers = TextBuffers::default();
    Some(export.text(node.string(&node.value), &mut buffers).to_vec())
}
