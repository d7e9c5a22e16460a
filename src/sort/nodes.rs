//! Entries for the nodes of an export, with keys that order them as `$ORDER` does.

use super::entry::{Block, FILLER_KEY, KeyedLine};
use super::keys::KeyScratch;
use super::order::make_records;
use super::reader::{Findings, Scratch};
use super::{SortMode, SortOptions, Sorter};
use crate::collate::seal;
use crate::diagnostic::{Error, NodeJob, Result, Setting, SortProblem};
use crate::encoding::{Buffer, text};
use crate::export::{Export, Node};
use crate::lines::{LineChunk, TextBuffers};
use crate::show::printable;
use crate::stream::{Flow, Input, Pool};

/// The first of `options` that makes sense only for lines.
pub(super) fn line_option(options: &SortOptions) -> Option<Setting> {
    let given = [
        (!options.keys.is_empty(), Setting::Key),
        (options.separator.is_some(), Setting::Separator),
        (options.numeric, Setting::Numeric),
        (options.ignore_case, Setting::IgnoreCase),
        (options.ignore_leading_blanks, Setting::IgnoreBlanks),
        (options.zero_terminated, Setting::ZeroTerminated),
        (options.expression.is_some(), Setting::Expression),
    ];
    given
        .into_iter()
        .find(|&(is_given, _)| is_given)
        .map(|(_, option)| option)
}

impl Sorter {
    /// Readies `export`, which messages call `name`, or says why it cannot be sorted.
    pub(super) fn prepare(&self, export: &mut Export, name: &str, mode: SortMode) -> Result<()> {
        export.require_nodes(name, NodeJob::Sort)?;
        let obstacle = self
            .line_option
            .or(
                (self.header > 0 && self.header as u64 != export.header.count)
                    .then_some(Setting::Header),
            )
            .or((mode == SortMode::EmitKeys && export.has_value_lines())
                .then_some(Setting::EmitKeys));
        if let Some(option) = obstacle {
            return Err(
                Error::usage(SortProblem::NotForExports(option, export.kind)).in_file(name),
            );
        }
        // GT.M compares the bytes that it is given.
        if !self.keys.collator.is_bytewise() {
            export.read_strings_in(export.strings.composed_for(&self.lines));
        }
        Ok(())
    }

    pub(super) fn read_nodes(
        &self,
        pool: &Pool,
        export: &Export,
        input: &mut Input,
        mut take: impl FnMut(Block) -> Result<()> + Send,
    ) -> Result<Findings> {
        let (name, mut findings) = (input.name().to_owned(), Findings::default());
        let work = |lines: &LineChunk, (scratch, failure): &mut (Scratch, Option<Error>)| {
            *failure = self.make_node_entries(export, &name, lines, scratch).err();
        };
        export.stream(
            pool,
            &self.reporter,
            input,
            Default::default,
            work,
            |lines, (scratch, failure)| {
                findings.had_control_z |= lines.had_control_z;
                findings.saw_bad_bytes |=
                    scratch.text.saw_bad_bytes && !self.keys.collator.is_bytewise();
                take(Block {
                    entries: &scratch.entries,
                    records: &scratch.records,
                })?;
                failure.take().map_or(Ok(Flow::Continue(())), Err)
            },
        )?;
        Ok(findings)
    }

    fn make_node_entries(
        &self,
        export: &Export,
        name: &str,
        lines: &LineChunk,
        scratch: &mut Scratch,
    ) -> Result<()> {
        let Scratch {
            text,
            keys,
            entries,
            records,
            ..
        } = scratch;
        entries.clear();
        records.clear();
        let result = export.each_record(name, lines, |number, record, node| {
            let (start, mut keyed) = (entries.len(), Ok(()));
            let write_key = |key: &mut Buffer| {
                keyed = self.push_node_key(export, node, key, (&mut *text, &mut *keys));
                true
            };
            let whole = &lines.bytes[record.content.start..record.end];
            if record.end > record.content.end {
                KeyedLine::push(write_key, whole, record.content.len(), entries);
            } else {
                KeyedLine::push(
                    write_key,
                    &[whole, &export.lines.usual_ending].concat(),
                    whole.len(),
                    entries,
                );
            }
            keyed
                .map_err(|failure| failure.at_line(name, number))
                .inspect_err(|_| entries.truncate(start))?;
            Ok(())
        });
        make_records(entries, records);
        result
    }

    #[inline]
    fn push_node_key(
        &self,
        export: &Export,

        node: Option<&Node>,
        key: &mut Buffer,
        (buffers, scratch): (&mut TextBuffers, &mut KeyScratch),
    ) -> Result<()> {
        let first = key.len();
        let Some(node) = node else {
            key.push(FILLER_KEY);
            return Ok(());
        };
        // In M mode the order is that of the bytes, whatever they stand for.
        let is_raw = self.keys.collator.is_bytewise() && !self.lines.composes;
        key.push(node.name());
        key.push_byte(0);
        for string in node.subscript_strings() {
            let start = key.len();
            let is_told_apart = self.keys.push_subscript(
                if is_raw {
                    string
                } else {
                    export.text(string, buffers)
                },
                key,
                scratch,
            )?;
            seal(key, start, false);
            // Subscripts that collate alike must still keep their descendants apart.
            if !is_told_apart {
                let start = key.len();
                key.push(string);
                seal(key, start, false);
            }
        }
        if self.is_reversed {
            seal(key, first, true);
        }
        Ok(())
    }

    /// An entry with each of its subscripts' keys, for people to read.
    pub(super) fn explained_node(&self, export: &Export, entry: &KeyedLine) -> String {
        let mut buffers = TextBuffers::default();
        let mut strings = TextBuffers::default();
        let parsable = export.parsable(entry.line, &mut buffers);
        let mut shown = text::show(export.strings.text(parsable, &mut strings));
        if let Some(node) = export.first_node(entry.line) {
            for (number, term) in (1..).zip(&node.subscripts) {
                let subscript = export.text(node.string(term), &mut strings);
                shown += &format!(
                    "  subscript {number}: \"{}\"\n",
                    printable(text::show(subscript))
                );
                shown += &self.keys.describe_collated(subscript);
            }
        }
        shown
    }
}
