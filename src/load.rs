//! Fills an M machine's globals from an export, for `--load`.
//!
//! The one machine of `run` or `eval` is filled as the export is read. For hooks the nodes are
//! kept, as each thread has a machine of its own.
//!
//! The threads read and decode nodes in batches, and the machine's own thread stores them.

use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};

use crate::charset::CodeTable;
use crate::diagnostic::{Concern, Error, ErrorKind, NodeJob, Result};
use crate::export::{Export, Node};
use crate::input::{ExportChoice, Opener};
use crate::lines::{LineChunk, LineOptions, TextBuffers};
use crate::m::Machine;
use crate::profile::{CodeOptions, LookupTable, NodeBatch, Profile, Runtime};
use crate::show::path_name;
use crate::stream::{Flow, Input, LineLimit, Pool, Reporter};

/// How many batches may wait for the machine. The reader pauses at this, so memory stays bounded.
const WAITING_BATCHES: usize = 2;

/// How many times its length a record may need in memory, as it is unquoted, decoded and stored.
const COPIES_OF_RECORD: u64 = 24;

/// An export whose globals are lookup tables for hooks. Its bytes are kept, because a job may be
/// planned several times, and a pipe can be read only once.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct TableFile {
    pub(crate) path: PathBuf,
    bytes: Arc<Vec<u8>>,
}

impl TableFile {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let bytes = std::fs::read(path).map_err(|cause| Error::read(&path_name(path), &cause))?;
        Ok(Self {
            path: path.to_owned(),
            bytes: Arc::new(bytes),
        })
    }
}

impl std::fmt::Debug for TableFile {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.path.fmt(formatter)
    }
}

/// The runtime for the hooks of `profile`, whose lookup tables are the globals of these `files`.
pub(crate) fn runtime_with_tables(
    profile: &Profile,
    options: &CodeOptions,
    files: &[TableFile],
) -> Result<Runtime> {
    let mut tables = Vec::new();
    for file in files {
        let name = path_name(&file.path);
        let mut batches = Vec::new();
        let mut input = Input::from_reader(&name, &file.bytes[..]);
        read_nodes(
            &mut input,
            &profile.charset.codes,
            &options.reporter,
            |batch| {
                batches.push(batch);
                Ok(())
            },
        )
        // A table is part of the command, and not of the data that the command is run on.
        .map_err(|error| error.with_kind(ErrorKind::Usage))?;
        tables.push(LookupTable { name, batches });
    }
    Ok(profile.runtime(options).with_tables(tables))
}

/// What one thread makes of a chunk.
#[derive(Default)]
struct LoadWork {
    batch: NodeBatch,
    /// What stopped the reading. The batch holds the nodes before it.
    failure: Option<Error>,
    buffers: TextBuffers,
}

impl LoadWork {
    fn push(&mut self, export: &Export, line: u64, node: &Node) {
        let name_and_subscripts = std::iter::once(node.name()).chain(node.subscript_strings());
        for string in name_and_subscripts.chain([node.string(&node.value)]) {
            self.batch
                .push_string(export.text(string, &mut self.buffers));
        }
        self.batch.end_node(line);
    }
}

/// Loads `input`. Strings that are not UTF-8 are read in the encoding of the machine's own `codes`.
pub(crate) fn load(
    input: &mut Input,
    machine: &mut Machine,
    codes: &CodeTable,
    reporter: &Reporter,
) -> Result<()> {
    let name = input.name().to_owned();
    read_nodes(input, codes, reporter, |batch| batch.store(machine, &name))
}

/// Gives `take` the nodes of `input`, in order and on the caller's thread.
fn read_nodes(
    input: &mut Input,
    codes: &CodeTable,
    reporter: &Reporter,
    mut take: impl FnMut(NodeBatch) -> Result<()>,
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
        node_count += batch.node_count();
        take(batch)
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
                work.push(export, line, node);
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
