//! Fills an M machine's globals from an export.

use std::ops::Range;
use std::sync::mpsc;

use crate::charset::Codes;
use crate::diagnostic::{Concern, Error, NodeJob, Result};
use crate::export::{Export, Format, is_reference};
use crate::lines::{LineChunk, LineOptions, TextBuffers};
use crate::m::Machine;
use crate::stream::{Flow, Input, LineLimit, Pool, Reporter};

/// The nodes of a chunk.
#[derive(Default)]
struct Batch {
    /// Of each node's name, its subscripts and its value.
    text: Vec<u8>,
    strings: Vec<Range<usize>>,
    /// Each node's line, and which of the strings are its own.
    nodes: Vec<(u64, Range<usize>)>,
}

impl Batch {
    fn store(&self, machine: &mut Machine, name: &str) -> Result<()> {
        let strings: Vec<&[u8]> = self
            .strings
            .iter()
            .map(|range| &self.text[range.clone()])
            .collect();
        self.nodes.iter().try_for_each(|(line, own)| {
            let stored = machine.load_node(&strings[own.clone()]);
            stored.map_err(|interrupt| interrupt.into_error().at_line(name, *line))
        })
    }
}

/// Strings that are not UTF-8 are read in the encoding of the machine's own `codes`.
pub(crate) fn load(
    input: &mut Input,
    machine: &mut Machine,
    codes: &Codes,
    reporter: &Reporter,
) -> Result<()> {
    let (name, mut options) = (
        input.name().to_owned(),
        LineOptions::new(None, codes, false),
    );
    options.keeps_bad_bytes_raw = true;
    let lines = options.open(input, &Pool::default(), reporter)?;
    let recognised = Export::open(input, &lines, Format::Auto, &Reporter::default())?;
    let forced = || {
        let first_line = input
            .peek(|head| head.contains(&b'\n'))?
            .split(|&byte| byte == b'\n')
            .next();
        let format = if first_line.is_some_and(is_reference) {
            Format::Go
        } else {
            Format::Zwr
        };
        Export::open(input, &lines, format, reporter)
    };
    let Some(export) = recognised.map_or_else(forced, |export| Ok(Some(export)))? else {
        return Ok(());
    };
    export.require_nodes(&name, NodeJob::Load)?;
    let mut count = 0;
    let mut store = |batch: Batch| {
        count += batch.nodes.len();
        batch.store(machine, &name)
    };
    let saw_bad_bytes = read_beside(&export, input, reporter, &mut store).unwrap_or_else(|| {
        // With no second thread, all the nodes wait until they have been read.
        let (sender, batches) = mpsc::channel();
        let read = read_batches(&export, input, reporter, |batch| sender.send(batch).is_ok());
        batches.try_iter().try_for_each(&mut store).and(read)
    })?;
    if saw_bad_bytes && codes.is_unicode() {
        reporter.warn(Concern::LoadedBadBytes.about(&name));
    }
    if count == 0 {
        reporter.warn(Concern::NoNodes.about(&name));
    }
    Ok(())
}

/// A machine stays on its own thread, so the reading moves off it. Nothing if no thread can be started.
fn read_beside(
    export: &Export,
    input: &mut Input,
    reporter: &Reporter,
    store: impl FnMut(Batch) -> Result<()>,
) -> Option<Result<bool>> {
    let (sender, batches) = mpsc::sync_channel(2);
    std::thread::scope(|scope| {
        let read =
            move || read_batches(export, input, reporter, |batch| sender.send(batch).is_ok());
        let reader = std::thread::Builder::new().spawn_scoped(scope, read).ok()?;
        let stored = batches.into_iter().try_for_each(store);
        let read = reader
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        Some(stored.and(read))
    })
}

/// Hands the nodes to `send` until that says to stop, and returns whether any string had bad bytes.
fn read_batches(
    export: &Export,
    input: &mut Input,
    reporter: &Reporter,
    send: impl Fn(Batch) -> bool + Sync,
) -> Result<bool> {
    let name = input.name().to_owned();
    let work =
        |lines: &LineChunk, (batch, failure, buffers): &mut (Batch, Option<Error>, TextBuffers)| {
            *failure = read(export, &name, lines, batch, buffers).err();
        };
    let mut saw_bad_bytes = false;
    let pool = Pool::default().with_line_limit(LineLimit::for_copies(24));
    export.stream(
        &pool,
        reporter,
        input,
        Default::default,
        work,
        |_, (batch, failure, buffers)| {
            saw_bad_bytes |= buffers.saw_bad_bytes;
            let flow = if send(std::mem::take(batch)) {
                Flow::Continue(())
            } else {
                Flow::Break(())
            };
            failure.take().map_or(Ok(flow), Err)
        },
    )?;
    Ok(saw_bad_bytes)
}

fn read(
    export: &Export,
    name: &str,
    lines: &LineChunk,
    batch: &mut Batch,
    buffers: &mut TextBuffers,
) -> Result<()> {
    export.each_record(name, lines, |number, record, node| {
        let (Some(node), first) = (node, batch.strings.len()) else {
            return Ok(());
        };
        let strings = node
            .subscripts
            .iter()
            .chain([&node.value])
            .map(|term| node.string(term));
        for string in [&record.line[..node.name_length]]
            .into_iter()
            .chain(strings)
        {
            let start = batch.text.len();
            batch.text.extend_from_slice(export.text(string, buffers));
            batch.strings.push(start..batch.text.len());
        }
        batch.nodes.push((number, first..batch.strings.len()));
        Ok(())
    })
}
