//! Turns the nodes of an export into entries, with keys that order them as `$ORDER` does.
//!
//! The key of `^A(1,"x")` is the name, a zero, and then each subscript's key, sealed so that the
//! next may follow it. A node's key is thus the start of its descendants' keys, and sorts before
//! them.

use super::chunk::{ChunkEntries, EntryBlock, InputSummary};
use super::entry::{FILLER_KEY, KeyedLine};
use super::keys::KeyScratch;
use super::plan::{SortMode, SortPlan};
use super::record::make_records;
use crate::collate::seal;
use crate::diagnostic::{Error, NodeJob, Result, Setting, SortProblem};
use crate::encoding::Buffer;
use crate::export::{Export, Node};
use crate::lines::{LineChunk, TextBuffers};
use crate::stream::{Flow, Input, Pool};

/// Readies `export`, which messages call `name`, or says why it cannot be sorted.
pub(super) fn prepare_export(
    plan: &SortPlan,
    export: &mut Export,
    name: &str,
    mode: SortMode,
) -> Result<()> {
    export.require_nodes(name, NodeJob::Sort)?;
    if let Some(option) = unsuitable_option(plan, export, mode) {
        let problem = SortProblem::NotForExports(option, export.kind);
        return Err(Error::usage(problem).in_file(name));
    }
    // In the order of bytes nothing is composed, because GT.M compares the bytes that it is given.
    if !plan.keys.collator.is_bytewise() {
        export.read_strings_in(export.strings.composed_for(&plan.lines));
    }
    Ok(())
}

/// An option that was given, and that `export` cannot honour.
fn unsuitable_option(plan: &SortPlan, export: &Export, mode: SortMode) -> Option<Setting> {
    if plan.line_only_option.is_some() {
        plan.line_only_option
    } else if plan.header_lines > 0 && plan.header_lines as u64 != export.header.count {
        Some(Setting::Header)
    } else if mode == SortMode::EmitKeys && export.has_value_lines() {
        // The engine that sorts by the keys would part each node's two lines.
        Some(Setting::EmitKeys)
    } else {
        None
    }
}

pub(super) struct NodeReader<'a> {
    pub(super) plan: &'a SortPlan,
    pub(super) export: &'a Export,
}

impl NodeReader<'_> {
    /// Gives `take` the entries of each chunk of `input`, in order.
    pub(super) fn read(
        &self,
        pool: &Pool,
        input: &mut Input,
        mut take: impl FnMut(EntryBlock) -> Result<()> + Send,
    ) -> Result<InputSummary> {
        let Self { plan, export } = *self;
        let name = input.name().to_owned();
        let mut summary = InputSummary::default();
        let work = |lines: &LineChunk, chunk: &mut ChunkEntries| {
            chunk.failure = self.make_entries(&name, lines, chunk).err();
        };
        let commit = |lines: &LineChunk, chunk: &mut ChunkEntries| {
            summary.had_control_z |= lines.had_control_z;
            summary.saw_bad_bytes |= chunk.text.saw_bad_bytes && !plan.keys.collator.is_bytewise();
            take(chunk.block())?;
            match chunk.failure.take() {
                Some(failure) => Err(failure),
                None => Ok(Flow::Continue(())),
            }
        };
        let new_chunk = ChunkEntries::default;
        export.stream(pool, &plan.reporter, input, new_chunk, work, commit)?;
        Ok(summary)
    }

    /// Fills `chunk` with an entry for each node or filler. If it fails, the entries before the
    /// failure are there.
    fn make_entries(&self, name: &str, lines: &LineChunk, chunk: &mut ChunkEntries) -> Result<()> {
        let export = self.export;
        let entries = &mut chunk.entries;
        entries.clear();
        chunk.records.clear();
        let result = export.each_record(name, lines, |number, record, node| {
            let entry_start = entries.len();
            let mut key_result = Ok(());
            let write_key = |key: &mut Buffer| {
                key_result = self.push_key(node, key, &mut chunk.text, &mut chunk.key_scratch);
                true
            };
            let whole = &lines.bytes[record.content.start..record.end];
            if record.end > record.content.end {
                KeyedLine::push(write_key, whole, record.content.len(), entries);
            } else {
                // The last node may move, so it needs a line end.
                let ended = [whole, &export.lines.usual_ending].concat();
                KeyedLine::push(write_key, &ended, whole.len(), entries);
            }
            if let Err(failure) = key_result {
                entries.truncate(entry_start);
                return Err(failure.at_line(name, number));
            }
            Ok(())
        });
        make_records(entries, &mut chunk.records);
        result
    }

    /// Appends the key of `node`, or that of a filler if there is none. Fails if M code does.
    #[inline]
    fn push_key(
        &self,
        node: Option<&Node>,
        key: &mut Buffer,
        buffers: &mut TextBuffers,
        scratch: &mut KeyScratch,
    ) -> Result<()> {
        let Some(node) = node else {
            key.push(FILLER_KEY);
            return Ok(());
        };
        let keys = &self.plan.keys;
        // In M mode the order is that of the bytes, whatever they stand for.
        let is_raw = keys.collator.is_bytewise() && !self.plan.lines.composes;
        let key_start = key.len();
        key.push(node.name());
        key.push_byte(0);
        for string in node.subscript_strings() {
            let text = if is_raw {
                string
            } else {
                self.export.text(string, buffers)
            };
            let subscript_start = key.len();
            keys.push_subscript(text, key, scratch)?;
            seal(key, subscript_start, false);
            // Subscripts that collate alike must still keep their descendants apart.
            if !keys.is_key_unique(text) {
                let string_start = key.len();
                key.push(string);
                seal(key, string_start, false);
            }
        }
        if self.plan.is_reversed {
            seal(key, key_start, true);
        }
        Ok(())
    }
}
