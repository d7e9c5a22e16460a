//! Selects the nodes of an export by their values.

use super::scan::Found;
use super::{Scratch, Searcher};
use crate::diagnostic::Result;
use crate::export::Export;
use crate::lines::{LineChunk, TextBuffers};

impl Searcher {
    /// Leaves the runs of selected nodes, and their count, in `scratch`. Messages call the export `name`.
    pub(super) fn select_nodes(
        &self,
        export: &Export,
        name: &str,
        lines: &LineChunk,
        scratch: &mut Scratch,
    ) -> Result<()> {
        let Scratch {
            text: buffers,
            runs,
            count,
            runner,
            ..
        } = scratch;
        runs.clear();
        let mut found = Found { runs, count: 0 };
        let result = export.each_record(name, lines, |number, record, node| {
            let Some(node) = node else { return Ok(()) };
            let value = export.text(node.string(&node.value), buffers);
            let is_match = match &self.expression {
                Some(code) => code
                    .run(runner, |machine, hook| {
                        machine.hook_truth(hook, &value[self.tested(value)])
                    })
                    .map_err(|failure| failure.at_line(name, number))?,
                None => self.is_match(value),
            };
            if is_match != self.inverts {
                found.push(record.content.start..record.end);
            }
            Ok(())
        });
        *count = found.count;
        result
    }
}

/// The text of the value of the node that `bytes` are, unless they are a filler.
pub(super) fn value_of(export: &Export, bytes: &[u8]) -> Option<Vec<u8>> {
    let node = export.first_node(bytes)?;
    let mut buffers = TextBuffers::default();
    Some(export.text(node.string(&node.value), &mut buffers).to_vec())
}
