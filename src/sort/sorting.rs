//! One sort in progress: it takes in any number of inputs, and then writes one output.

use std::io::Write;

use super::batch::Batch;
use super::check::OrderCheck;
use super::chunk::{EntryBlock, InputSummary};
use super::emit::lines_with_keys;
use super::entry::KeyedLine;
use super::explain::{as_utf8, explain_line, explain_node};
use super::first_input::FirstInput;
use super::lines::LineReader;
use super::nodes::{NodeReader, prepare_export};
use super::plan::{SortMode, SortPlan};
use super::spill::{MergeSettings, Spill};
use crate::diagnostic::{Error, Result};
use crate::encoding::Buffer;
use crate::export::Export;
use crate::input::{ExportChoice, OpenedLines, Opener, about_binary};
use crate::lines::LineFormat;
use crate::stream::{Input, Phase};

pub(crate) struct Sorting<'a> {
    plan: &'a SortPlan,
    mode: SortMode,
    sink: &'a mut (dyn Write + Send),
    /// The first input that is not empty.
    first: Option<FirstInput>,
    batch: Batch,
    /// Made when the first batch is full.
    spill: Option<Spill>,
    /// The size of the largest block so far. No entry is longer.
    longest_block: usize,
    /// How many lines [`SortMode::EmitKeys`] has printed.
    lines_emitted: u64,
    has_warned_of_bad_bytes: bool,
    /// Whether any input ended in DOS's end-of-file mark. The output then ends in one too.
    had_control_z: bool,
}

impl<'a> Sorting<'a> {
    pub(super) fn new(
        plan: &'a SortPlan,
        mode: SortMode,
        sink: &'a mut (dyn Write + Send),
    ) -> Self {
        Self {
            plan,
            mode,
            sink,
            first: None,
            batch: Batch::new(plan.ties, plan.memory),
            spill: None,
            longest_block: 0,
            lines_emitted: 0,
            has_warned_of_bad_bytes: false,
            had_control_z: false,
        }
    }

    /// Reads all of `input`. If it `is_replaced` by the output, it is looked at more closely for
    /// signs that sorting would damage it.
    pub(crate) fn add(&mut self, input: &mut Input, is_replaced: bool) -> Result<()> {
        if input.peek(|head| !head.is_empty())?.is_empty() {
            return Ok(());
        }
        let opened = self.open(input, is_replaced)?;
        let header = self.admit(input, &opened.format, opened.export.as_ref())?;
        let summary = self.read(input, &opened, &header, is_replaced)?;

        self.had_control_z |= summary.had_control_z;
        if summary.saw_bad_bytes && !self.has_warned_of_bad_bytes {
            self.has_warned_of_bad_bytes = true;
            let concern = opened.format.bad_bytes_concern();
            self.plan.reporter.warn(concern.about(input.name()));
        }
        Ok(())
    }

    /// Works out what `input` is. Refuses an export that cannot be sorted, and warns of a binary
    /// file.
    fn open(&self, input: &mut Input, is_replaced: bool) -> Result<OpenedLines> {
        let plan = self.plan;
        let opener = Opener {
            pool: &plan.pool,
            reporter: &plan.reporter,
        };
        let mut opened = opener.open_lines(input, &plan.lines, ExportChoice::As(plan.format))?;
        if let Some(export) = &mut opened.export {
            prepare_export(plan, export, input.name(), self.mode)?;
        } else {
            let head = input.peeked();
            if let Some(concern) = about_binary(&opened.format.encoding, head, is_replaced) {
                plan.reporter.warn(concern.about(input.name()));
            }
        }
        Ok(opened)
    }

    /// Accepts `input` as the first, or as one that may follow the first. Returns the header that
    /// has been taken off it.
    fn admit(
        &mut self,
        input: &mut Input,
        format: &LineFormat,
        export: Option<&Export>,
    ) -> Result<Vec<u8>> {
        // A check writes no lines, so each of its inputs stands alone.
        let first = match &self.first {
            Some(first) if self.mode != SortMode::Check => first,
            _ => return self.admit_first(input, format, export),
        };
        first.require_alike(input, format, export)?;
        if let Some(export) = export {
            return Ok(export.header.bytes.clone());
        }
        first.warn_if_header_repeats(input, &self.plan.reporter)?;
        Ok(Vec::new())
    }

    fn admit_first(
        &mut self,
        input: &mut Input,
        format: &LineFormat,
        export: Option<&Export>,
    ) -> Result<Vec<u8>> {
        self.batch.ties = match export {
            Some(_) => self.plan.ties.for_nodes(),
            None => self.plan.ties,
        };
        let first = FirstInput::new(input, format, export, self.plan.header_lines)?;
        Ok(self.first.insert(first).header.clone())
    }

    /// Makes entries of what follows the `header`, and does with them what the mode says.
    fn read(
        &mut self,
        input: &mut Input,
        opened: &OpenedLines,
        header: &[u8],
        is_replaced: bool,
    ) -> Result<InputSummary> {
        let plan = self.plan;
        let format = &opened.format;
        let pool = plan.reading_pool(self.mode, format);
        let mut order = OrderCheck::new(input.name(), opened, header, self.mode, self.batch.ties);
        let take = |block: EntryBlock| match self.mode {
            SortMode::Sort | SortMode::Debug => self.keep(block),
            // Inputs that are in order already are sorted like any others, once that is checked.
            SortMode::Merge => {
                order.check(block)?;
                self.keep(block)
            }
            SortMode::Check => order.check(block),
            SortMode::EmitKeys => self.emit(block, format),
        };
        match &opened.export {
            Some(export) => NodeReader { plan, export }.read(&pool, input, take),
            None => LineReader { plan, format }.read(&pool, input, header, is_replaced, take),
        }
    }

    fn emit(&mut self, block: EntryBlock, format: &LineFormat) -> Result<()> {
        let keyed = lines_with_keys(block, format, self.batch.ties, &mut self.lines_emitted);
        self.sink.write_all(&keyed).map_err(Error::write)
    }

    fn keep(&mut self, block: EntryBlock) -> Result<()> {
        if !self.batch.has_room_for(block) {
            self.spill_batch()?;
        }
        self.longest_block = self.longest_block.max(block.entries.len());
        self.batch.push(block)
    }

    /// Sorts the batch and moves it to disk as one run. Entries keep their keys for the merge.
    fn spill_batch(&mut self) -> Result<()> {
        let spill = match &mut self.spill {
            Some(spill) => spill,
            none => none.insert(Spill::new(&self.plan.temporary_folder)?),
        };
        self.batch.drain(
            &self.plan.spill_pool,
            |entry, output| output.push(entry.stored),
            |entries, _| spill.append(entries),
        )?;
        spill.end_run();
        Ok(())
    }

    /// Writes the header and the sorted lines, in the modes that have held them back.
    pub(crate) fn finish(mut self) -> Result<()> {
        if matches!(self.mode, SortMode::Check | SortMode::EmitKeys) {
            return Ok(());
        }
        let Some(first) = self.first.take() else {
            return Ok(());
        };
        // A merge reads only from disk, so the last batch must follow the others there.
        if self.spill.is_some() {
            self.spill_batch()?;
        }

        let plan = self.plan;
        let front = self.front_of_output(&first);
        let is_explained = self.mode == SortMode::Debug;
        let render = |entry: &KeyedLine, output: &mut Buffer| {
            if is_explained {
                output.push(explain(plan, &first, entry).as_bytes());
            } else {
                output.push(entry.line);
            }
        };
        let mut write = |bytes: &[u8], stored_size: usize| {
            plan.reporter.advance(stored_size);
            self.sink.write_all(bytes).map_err(Error::write)
        };

        write(&front, 0)?;
        if let Some(spill) = self.spill {
            let settings = MergeSettings {
                ties: self.batch.ties,
                memory: plan.memory,
                longest_entry: self.longest_block,
            };
            // The merge needs the memory that the batch has held.
            drop(self.batch);
            spill.drain(&plan.reporter, settings, render, &mut write)?;
        } else {
            let total = self.batch.stored_size() as u64;
            plan.reporter.begin_phase(Phase::Sorting, total);
            self.batch.drain(&plan.pool, render, &mut write)?;
        }
        if self.had_control_z {
            write(&first.format.encoding.end_of_file_mark(), 0)?;
        }
        self.sink.flush().map_err(Error::write)
    }

    /// What is written before the sorted lines.
    fn front_of_output(&self, first: &FirstInput) -> Vec<u8> {
        if self.mode == SortMode::Debug {
            as_utf8(&first.format, &first.header).into()
        } else {
            [&first.format.bom[..], &first.header].concat()
        }
    }
}

fn explain(plan: &SortPlan, first: &FirstInput, entry: &KeyedLine) -> String {
    match &first.export {
        Some(export) => explain_node(entry, export, &plan.keys),
        None => explain_line(entry, &first.format, &plan.keys),
    }
}
