//! The nodes of exports, decoded and ready to be stored in any number of machines.

use std::ops::Range;

use crate::diagnostic::Result;
use crate::m::Machine;

/// Some nodes of one export.
#[derive(Default)]
pub(crate) struct NodeBatch {
    /// The name, the subscripts and the value of each node, one after another.
    text: Vec<u8>,
    /// Where each of those is in `text`.
    strings: Vec<Range<usize>>,
    nodes: Vec<BatchedNode>,
}

struct BatchedNode {
    line: u64,
    /// Which of the batch's strings are its own.
    strings: Range<usize>,
}

impl NodeBatch {
    /// Adds the next string of a node: its name, then each subscript, and last its value.
    pub(crate) fn push_string(&mut self, string: &[u8]) {
        let start = self.text.len();
        self.text.extend_from_slice(string);
        self.strings.push(start..self.text.len());
    }

    /// Makes a node of the strings that were added since the last. It is at `line` of its export.
    pub(crate) fn end_node(&mut self, line: u64) {
        let first_string = self.nodes.last().map_or(0, |node| node.strings.end);
        let strings = first_string..self.strings.len();
        self.nodes.push(BatchedNode { line, strings });
    }

    pub(crate) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// Sets each node in `machine`. Messages call the export `name`.
    pub(crate) fn store(&self, machine: &mut Machine, name: &str) -> Result<()> {
        let ranges = self.strings.iter().cloned();
        let strings: Vec<&[u8]> = ranges.map(|range| &self.text[range]).collect();
        for node in &self.nodes {
            machine
                .load_node(&strings[node.strings.clone()])
                .map_err(|interrupt| interrupt.into_error().at_line(name, node.line))?;
        }
        Ok(())
    }
}

/// An export that hooks look things up in.
pub(crate) struct LookupTable {
    /// What messages call it.
    pub(crate) name: String,
    pub(crate) batches: Vec<NodeBatch>,
}
