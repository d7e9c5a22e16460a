//! Sorts lines by a collation, in memory or past it, and prints their own bytes.

mod batch;
mod entry;
mod idle_options;
mod key_spec;
mod keys;
mod merge;
mod misreads;
mod nodes;
mod options;
mod order;
mod reader;
mod show;
mod spill;
#[cfg(test)]
mod tests;

use std::io::{Read, Write};
use std::path::PathBuf;

pub use options::SortOptions;

use crate::diagnostic::{Concern, Error, InputDifference, Result, Setting, SortProblem, Warning};
use crate::encoding::Buffer;
use crate::export::{Export, Format};
use crate::input::{ExportChoice, OpenedLines, Opener, about_binary};
use crate::lines::{LineFormat, LineOptions};
use crate::m::Limits;
use crate::profile::{CodeOptions, EncodingOrProfile, Profile};
use crate::stream::{Input, LineLimit, Phase, Pool, Reporter, is_memory_capped, memory_limit};
use batch::Batch;
use entry::{Block, KeyedLine, Ties};
use keys::KeyMaker;
use reader::OrderCheck;
use spill::Spill;

/// A record has room for offsets up to this.
const MOST_MEMORY: u64 = 1 << 43;

/// Sorts lines as its [`SortOptions`] say.
///
/// ```
/// let mut options = mcharset::SortOptions::default();
/// options.profile = Some("FRENCH".into());
/// let mut sorted = Vec::new();
/// mcharset::Sorter::new(&options)?.sort("words", "coté\ncôte\ncote\n".as_bytes(), &mut sorted)?;
/// assert_eq!(sorted, "cote\ncôte\ncoté\n".as_bytes());
/// # Ok::<(), mcharset::Error>(())
/// ```
pub struct Sorter {
    keys: KeyMaker,
    ties: Ties,
    lines: LineOptions,
    header: usize,
    format: Format,
    is_reversed: bool,
    /// Whether the user asked for canonic numbers to come first, and did not just get that by default.
    chose_numbers_first: bool,
    /// An option that was given, and that an export cannot honour.
    line_option: Option<Setting>,
    memory: usize,
    temporary_folder: PathBuf,
    pool: Pool,
    /// Sorts a full batch while the threads that read wait.
    spill_pool: Pool,
    reporter: Reporter,
}

/// What is done with the lines.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SortMode {
    Sort,
    /// As `Sort`, but each input must be in order already.
    Merge,
    /// Only finds the first line that is out of order.
    Check,
    /// Prints each line after its key, unsorted.
    EmitKeys,
    /// As `Sort`, with each line's keys spelled out.
    Debug,
}

/// How many bytes of entries to hold before spilling.
fn memory_to_sort_in(asked: Option<u64>, reporter: &Reporter) -> usize {
    let mut bytes = asked.unwrap_or_else(|| memory_limit() / 4);
    // The threads and the line that is being read need the rest.
    if bytes > memory_limit() / 2 && is_memory_capped() {
        bytes = memory_limit() / 2;
        reporter.warn(Warning::new(Concern::SortMemoryCut { bytes }));
    }
    usize::try_from(bytes.min(MOST_MEMORY)).unwrap_or(usize::MAX)
}

impl Sorter {
    /// Fails on an unknown name, or a faulty profile or key.
    pub fn new(options: &SortOptions) -> Result<Self, Error> {
        Self::with_pool(
            options,
            Pool::new(options.threads),
            Reporter::default(),
            Limits::default(),
        )
    }

    pub(crate) fn with_pool(
        options: &SortOptions,
        mut pool: Pool,
        reporter: Reporter,
        limits: Limits,
    ) -> Result<Self> {
        let code = CodeOptions::new(&options.routines, limits.on_threads(pool.asked), &reporter);
        let profile = Profile::load_and_report(options.profile.as_deref(), &reporter)?;
        let mut lines = EncodingOrProfile::line_options(
            options.encoding.as_deref(),
            &profile,
            options.zero_terminated,
            &reporter,
        )?;
        let separator = options
            .separator
            .as_deref()
            .map(|typed| lines.separator(typed))
            .transpose()?;
        let keys = KeyMaker::new(
            options,
            &profile.charset,
            separator,
            &profile.runtime(&code),
        )?;
        let idle = idle_options::idle_options(options, keys.specs());
        for concern in keys.collator.concerns().iter().cloned().chain(idle) {
            reporter.warn(Warning::new(concern));
        }
        lines.keeps_bad_bytes_raw = keys.collator.is_bytewise();
        let memory = memory_to_sort_in(options.memory, &reporter);
        // A batch is made of whole chunks, each of which grows by its keys.
        pool.chunk_size = pool.chunk_size.min((memory / 16).max(4096));
        let ties = match options {
            SortOptions { unique: true, .. } => Ties::KeepFirst,
            SortOptions { stable: true, .. } => Ties::InputOrder,
            SortOptions { reverse: true, .. } => Ties::ReversedBytes,
            _ => Ties::Bytes,
        };
        let temporary_folder = options
            .temporary_folder
            .clone()
            .unwrap_or_else(std::env::temp_dir);
        Ok(Self {
            keys,
            ties,
            lines,
            header: options.header,
            format: options.format,
            is_reversed: options.reverse,
            chose_numbers_first: options.numbers_first
                || options.profile.is_some() && profile.places_numbers,
            line_option: nodes::line_option(options),
            memory,
            temporary_folder,
            spill_pool: pool.second_pool(),
            pool,
            reporter,
        })
    }

    /// Sorts all of `input`, which messages call `name`.
    pub fn sort(
        &self,
        name: &str,
        input: impl Read + Send,
        mut output: impl Write + Send,
    ) -> Result<(), Error> {
        let mut sorting = self.begin(SortMode::Sort, &mut output);
        sorting.add(&mut Input::from_reader(name, input), false)?;
        sorting.finish()
    }

    /// The threads, for reading lines of this `format` to do what `mode` says.
    fn pool_for(&self, mode: SortMode, format: &LineFormat) -> Pool {
        let copies = LineLimit::FEWEST_COPIES + self.keys.copies(format.may_be_decoded());
        let copies = match mode {
            SortMode::Sort | SortMode::Merge | SortMode::Check => copies,
            SortMode::EmitKeys => 3 * copies,
            SortMode::Debug => 64 + 4 * copies,
        };
        self.pool.with_line_limit(LineLimit::for_copies(copies))
    }

    pub(crate) fn runs_code(&self) -> bool {
        self.keys.runs_code()
    }

    pub(crate) fn begin<'a>(
        &'a self,
        mode: SortMode,
        sink: &'a mut (dyn Write + Send),
    ) -> Sorting<'a> {
        let batch = Batch::new(self.ties, self.memory);
        Sorting {
            sorter: self,
            mode,
            sink,
            first: None,
            export: None,
            header: Vec::new(),
            front: Vec::new(),
            batch,
            spill: None,
            longest_block: 0,
            lines_emitted: 0,
            has_noted: false,
            had_control_z: false,
        }
    }
}

/// One output, made of any number of inputs.
pub(crate) struct Sorting<'a> {
    sorter: &'a Sorter,
    mode: SortMode,
    sink: &'a mut (dyn Write + Send),
    /// The name and format of the first input that is not empty.
    first: Option<(String, LineFormat)>,
    /// There if that is an export.
    export: Option<Export>,
    /// Its header as it was read, and what is written before the sorted lines.
    header: Vec<u8>,
    front: Vec<u8>,
    batch: Batch,
    spill: Option<Spill>,
    /// No entry is longer than this.
    longest_block: usize,
    lines_emitted: u64,
    has_noted: bool,
    had_control_z: bool,
}

impl Sorting<'_> {
    /// An input that `is_replaced` by the output is looked at more closely.
    pub(crate) fn add(&mut self, input: &mut Input, is_replaced: bool) -> Result<()> {
        let (sorter, name) = (self.sorter, input.name().to_owned());
        if input.peek(|head| !head.is_empty())?.is_empty() {
            return Ok(());
        }
        let opener = Opener {
            pool: &sorter.pool,
            reporter: &sorter.reporter,
        };
        let OpenedLines { format, mut export } =
            opener.open_lines(input, &sorter.lines, ExportChoice::As(sorter.format))?;
        if let Some(export) = &mut export {
            sorter.prepare(export, &name, self.mode)?;
        } else if let Some(concern) =
            about_binary(&format.encoding, input.peek(|_| true)?, is_replaced)
        {
            sorter.reporter.warn(concern.about(&name));
        }
        let header = self.admit(input, &format, export.as_ref())?;
        let pool = sorter.pool_for(self.mode, &format);
        let ties = self.batch.ties;
        let mut order = OrderCheck {
            name: name.clone(),
            format: &format,
            ties,
            is_strict: self.mode == SortMode::Check && ties.drops_any(),
            has_nodes: export.is_some(),
            is_merging: self.mode == SortMode::Merge,
            lines_seen: format.count_lines(&header),
            last: Vec::new(),
        };
        let take = |block: Block| match self.mode {
            SortMode::Sort | SortMode::Debug => self.keep(block),
            SortMode::Merge => order.check(block).and_then(|()| self.keep(block)),
            SortMode::Check => order.check(block),
            SortMode::EmitKeys => {
                let keyed = show::with_keys(block, &format, ties, &mut self.lines_emitted);
                self.sink.write_all(&keyed).map_err(Error::write)
            }
        };
        let findings = match &export {
            Some(export) => sorter.read_nodes(&pool, export, input, take)?,
            None => sorter.read(&pool, &format, input, &header, is_replaced, take)?,
        };
        self.had_control_z |= findings.had_control_z;
        if findings.saw_bad_bytes && !std::mem::replace(&mut self.has_noted, true) {
            sorter
                .reporter
                .warn(format.bad_bytes_concern().about(&name));
        }
        Ok(())
    }

    /// Takes the header off the first input, and returns it. Refuses a later
    /// input whose lines cannot share a file with the first one's.
    fn admit(
        &mut self,
        input: &mut Input,
        format: &LineFormat,
        export: Option<&Export>,
    ) -> Result<Vec<u8>> {
        let shape =
            |format: &LineFormat| (format.encoding.encode_character('A'), format.terminator);
        let kind =
            |export: Option<&Export>| export.map(|export| (export.kind, export.header.is_marked));
        let is_alike = |first: &Export| {
            export.is_some_and(|export| export.header.count == 0 && export.kind == first.kind)
        };
        if let Some((name, first)) = self.first.as_ref().filter(|_| self.mode != SortMode::Check) {
            let difference = if shape(first) != shape(format) {
                InputDifference::EncodingOrLineEnds
            } else if export.is_some() != self.export.is_some() {
                InputDifference::OnlyOneIsExport
            } else if kind(export) != kind(self.export.as_ref())
                && !self.export.as_ref().is_some_and(is_alike)
            {
                InputDifference::FormatOrMode
            } else if let Some(export) = export {
                return Ok(export.header.bytes.clone());
            } else {
                self.warn_if_header_repeats(input)?;
                return Ok(Vec::new());
            };
            return Err(Error::usage(SortProblem::CannotMix {
                first: name.clone(),
                later: input.name().to_owned(),
                difference,
            }));
        }
        (self.first, self.export) = (
            Some((input.name().to_owned(), format.clone())),
            export.cloned(),
        );
        // Of two nodes with one reference the later wins when they are loaded, so their order is kept.
        self.batch.ties = match (export, self.sorter.ties) {
            (Some(_), Ties::KeepFirst) => Ties::KeepDistinct,
            (Some(_), _) => Ties::InputOrder,
            (None, ties) => ties,
        };
        let mut header = match export {
            Some(export) => export.header.bytes.clone(),
            None => format.take_lines(input, self.sorter.header)?,
        };
        let last = format.lines(&header).last();
        if last.is_some_and(|line| line.end == line.content.end) {
            header.extend(&format.usual_ending);
        }
        match self.mode {
            SortMode::Sort | SortMode::Merge => self.front = [&format.bom[..], &header].concat(),
            SortMode::Debug => self.front = show::as_utf8(format, &header).into(),
            SortMode::Check | SortMode::EmitKeys => {}
        }
        self.header.clone_from(&header);
        Ok(header)
    }

    fn warn_if_header_repeats(&self, input: &mut Input) -> Result<()> {
        let header = &self.header;
        if !header.is_empty()
            && input
                .peek(|head| head.len() >= header.len())?
                .starts_with(header)
        {
            self.sorter
                .reporter
                .warn(Concern::RepeatedHeader.about(input.name()));
        }
        Ok(())
    }

    fn keep(&mut self, block: Block) -> Result<()> {
        if !self.batch.has_room_for(block) {
            self.spill_batch()?;
        }
        self.longest_block = self.longest_block.max(block.entries.len());
        self.batch.push(block)
    }

    fn spill_batch(&mut self) -> Result<()> {
        let sorter = self.sorter;
        let spill = match &mut self.spill {
            Some(spill) => spill,
            none => none.insert(Spill::new(&sorter.temporary_folder)?),
        };
        self.batch.drain(
            &sorter.spill_pool,
            |entry, output| output.push(entry.stored),
            |entries, _| spill.append(entries),
        )?;
        spill.end_run();
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        let sorter = self.sorter;
        let (export, ties) = (self.export.take(), self.batch.ties);
        let Some((_, format)) = self
            .first
            .take()
            .filter(|_| !matches!(self.mode, SortMode::Check | SortMode::EmitKeys))
        else {
            return Ok(());
        };
        if self.spill.is_some() {
            self.spill_batch()?;
        }
        let render = |entry: &KeyedLine, output: &mut Buffer| match self.mode {
            SortMode::Debug if let Some(export) = &export => {
                output.push(sorter.explained_node(export, entry).as_bytes())
            }
            SortMode::Debug => {
                output.push(show::explained(entry, &format, &sorter.keys).as_bytes())
            }
            _ => output.push(entry.line),
        };
        let mut write = |bytes: &[u8], stored: usize| {
            sorter.reporter.advance(stored);
            self.sink.write_all(bytes).map_err(Error::write)
        };
        write(&self.front, 0)?;
        match self.spill {
            Some(spill) => {
                drop(self.batch);
                spill.drain(
                    &sorter.reporter,
                    (ties, sorter.memory),
                    self.longest_block,
                    render,
                    &mut write,
                )?;
            }
            None => {
                sorter
                    .reporter
                    .begin_phase(Phase::Sorting, self.batch.stored_bytes as u64);
                self.batch.drain(&sorter.pool, render, &mut write)?;
            }
        }
        if self.had_control_z {
            write(&format.encoding.end_of_file_mark(), 0)?;
        }
        self.sink.flush().map_err(Error::write)
    }
}
