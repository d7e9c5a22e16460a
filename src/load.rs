//! Fills an M machine's globals from an export, for `--load`.
//!
//! The threads read and decode nodes in batches, and the machine's own thread stores them.

use std::ops::Range;
use std::sync::mpsc;

use crate::charset::CodeTable;
use crate::diagnostic::{Concern, Error, NodeJob, Result};
use crate::export::{Export, Node};
use crate::input::{ExportChoice, Opener};
use crate::lines::{LineChunk, LineOptions, TextBuffers};
use crate::m::Machine;
use crate::stream::{Flow, Input, LineLimit, Pool, Reporter};

/// How many batches may wait for the machine. The reader pauses at this, so memory stays bounded.
const WAITING_BATCHES: usize = 2;

/// How many times its length a record may need in memory, as it is unquoted, decoded and stored.
const COPIES_OF_RECORD: u64 = 24;

/// The nodes of one chunk, decoded.
#[derive(Default)]
struct NodeBatch {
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
    fn push(&mut self, export: &Export, line: u64, node: &Node, buffers: &mut TextBuffers) {
        let first_string = self.strings.len();
        let name_and_subscripts = std::iter::once(node.name()).chain(node.subscript_strings());
        for string in name_and_subscripts.chain([node.string(&node.value)]) {
            let start = self.text.len();
            self.text.extend_from_slice(export.text(string, buffers));
            self.strings.push(start..self.text.len());
        }
        self.nodes.push(BatchedNode {
            line,
            strings: first_string..self.strings.len(),
        });
    }

    /// Sets each node in `machine`. Messages call the export `name`.
    fn store(&self, machine: &mut Machine, name: &str) -> Result<()> {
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

/// What one thread makes of a chunk.
#[derive(Default)]
struct LoadWork {
    batch: NodeBatch,
    /// What stopped the reading. The batch holds the nodes before it.
    failure: Option<Error>,
    buffers: TextBuffers,
}

/// Loads `input`. Strings that are not UTF-8 are read in the encoding of the machine's own `codes`.
pub(crate) fn load(
    input: &mut Input,
    machine: &mut Machine,
    codes: &CodeTable,
    reporter: &Reporter,
) -> Result<()> {
    let name = input.name().to_owned();
    let mut options = LineOptions::new(None, codes, false);
    options.keeps_bad_bytes_raw = true;
    let opener = Opener {
        pool: &Pool::default(),
        reporter,
    };
    let opened = opener.open_lines(input, &options, ExportChoice::Nodes)?;
    let Some(export) = opened.export else {
        return Ok(());
    };
    export.require_nodes(&name, NodeJob::Load)?;

    let mut node_count = 0;
    let mut store = |batch: NodeBatch| {
        node_count += batch.nodes.len();
        batch.store(machine, &name)
    };
    let saw_bad_bytes = match store_while_reading(&export, input, reporter, &mut store) {
        Some(result) => result?,
        None => store_after_reading(&export, input, reporter, &mut store)?,
    };
    if saw_bad_bytes && codes.is_unicode() {
        reporter.warn(Concern::LoadedBadBytes.about(&name));
    }
    if node_count == 0 {
        reporter.warn(Concern::NoNodes.about(&name));
    }
    Ok(())
}

/// Reads on a new thread, as a machine cannot leave its own, and returns whether any string had bad
/// bytes. If no thread can be started, it reads nothing and returns nothing.
fn store_while_reading(
    export: &Export,
    input: &mut Input,
    reporter: &Reporter,
    store: impl FnMut(NodeBatch) -> Result<()>,
) -> Option<Result<bool>> {
    let (sender, batches) = mpsc::sync_channel(WAITING_BATCHES);
    std::thread::scope(|scope| {
        let read =
            move || read_batches(export, input, reporter, |batch| sender.send(batch).is_ok());
        let reader = std::thread::Builder::new().spawn_scoped(scope, read).ok()?;
        // A failure here drops the receiver, which tells the reader to stop.
        let stored = batches.into_iter().try_for_each(store);
        let read = match reader.join() {
            Ok(read) => read,
            Err(panic) => std::panic::resume_unwind(panic),
        };
        Some(stored.and(read))
    })
}

/// Does the same on one thread, where all the nodes must wait until they have been read.
fn store_after_reading(
    export: &Export,
    input: &mut Input,
    reporter: &Reporter,
    store: impl FnMut(NodeBatch) -> Result<()>,
) -> Result<bool> {
    let (sender, batches) = mpsc::channel();
    let read = read_batches(export, input, reporter, |batch| sender.send(batch).is_ok());
    batches.try_iter().try_for_each(store)?;
    read
}

/// Hands the nodes to `send` until that returns false, and returns whether any string had bad
/// bytes.
fn read_batches(
    export: &Export,
    input: &mut Input,
    reporter: &Reporter,
    send: impl Fn(NodeBatch) -> bool + Sync,
) -> Result<bool> {
    let name = input.name().to_owned();
    let read = |lines: &LineChunk, work: &mut LoadWork| {
        let result = export.each_record(&name, lines, |line, _, node| {
            if let Some(node) = node {
                work.batch.push(export, line, node, &mut work.buffers);
            }
            Ok(())
        });
        work.failure = result.err();
    };
    let mut saw_bad_bytes = false;
    let commit = |_: &LineChunk, work: &mut LoadWork| {
        saw_bad_bytes |= work.buffers.saw_bad_bytes;
        let wants_more = send(std::mem::take(&mut work.batch));
        match work.failure.take() {
            Some(failure) => Err(failure),
            None if wants_more => Ok(Flow::Continue(())),
            None => Ok(Flow::Break(())),
        }
    };
    let pool = Pool::default().with_line_limit(LineLimit::for_copies(COPIES_OF_RECORD));
    export.stream(&pool, reporter, input, LoadWork::default, read, commit)?;
    Ok(saw_bad_bytes)
}
