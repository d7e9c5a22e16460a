//! Sorted runs on disk, for input that does not fit in memory.
//!
//! The runs lie end to end in one anonymous file, so any number of them take one descriptor, and
//! nothing is left behind however the process ends. They stay in input order through every pass of
//! the merge, which is what keeps the sort stable.

use std::fs::File;
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::entry::KeyedLine;
use super::merge::{RunReader, merge};
use super::ties::TieRule;
use crate::diagnostic::{Error, Result, Setting};
use crate::encoding::Buffer;
use crate::stream::{Phase, Reporter, memory_limit, temporary_failure, temporary_file};

/// The bounds on how much of a run is read at a time. Smaller reads would spend their time in the
/// system, and larger ones would take memory to save few calls.
const SMALLEST_READ: usize = 16 * 1024;
const LARGEST_READ: usize = 256 * 1024;

/// This many runs of ordinary lines are merged at once however little memory was asked for,
/// because each further pass copies all the data.
const SMALLEST_FAN_IN: usize = 8;

/// This is more than the entries of any chunk of ordinary lines take.
const LONG_ENTRY: usize = 2 << 20;

#[derive(Clone, Copy)]
pub(super) struct MergeSettings {
    pub(super) ties: TieRule,
    /// The sort's memory, of which half is for reading runs.
    pub(super) memory: usize,
    /// No entry is longer than this.
    pub(super) longest_entry: usize,
}

impl MergeSettings {
    /// How many runs may be merged at once. It is at least two, so each pass leaves fewer.
    fn fan_in(self) -> usize {
        let usual = (self.memory / 2 / SMALLEST_READ).max(SMALLEST_FAN_IN);
        if self.longest_entry <= LONG_ENTRY {
            return usual;
        }
        // Each run holds its current entry whole, in a buffer that grows by doubling.
        let largest_buffer = 2 * self.longest_entry;
        let for_buffers = usize::try_from(memory_limit() / 4).unwrap_or(usize::MAX);
        usual.min(for_buffers / largest_buffer).max(2)
    }

    fn read_size(self, run_count: usize) -> usize {
        (self.memory / 2 / run_count).clamp(SMALLEST_READ, LARGEST_READ)
    }
}

pub(super) struct Spill {
    folder: PathBuf,
    file: File,
    /// Where each finished run is in the file.
    runs: Vec<Range<u64>>,
    length: u64,
}

impl Spill {
    pub(super) fn new(folder: &Path) -> Result<Self> {
        let file = temporary_file(folder).map_err(|cause| spill_error(folder, &cause))?;
        Ok(Self {
            folder: folder.to_owned(),
            file,
            runs: Vec::new(),
            length: 0,
        })
    }

    /// Adds sorted `entries` to the run that is being written.
    pub(super) fn append(&mut self, entries: &[u8]) -> Result<()> {
        self.length += entries.len() as u64;
        self.file
            .write_all(entries)
            .map_err(|cause| spill_error(&self.folder, &cause))
    }

    /// Makes a run of all that has been appended since the last one.
    pub(super) fn end_run(&mut self) {
        let start = self.runs.last().map_or(0, |run| run.end);
        self.runs.push(start..self.length);
    }

    /// Merges all the runs, in several passes if they are many. `render` and `write` are as for
    /// [`merge`].
    pub(super) fn drain(
        mut self,
        reporter: &Reporter,
        settings: MergeSettings,
        render: impl Fn(&KeyedLine, &mut Buffer),
        mut write: impl FnMut(&[u8], usize) -> Result<()>,
    ) -> Result<()> {
        let fan_in = settings.fan_in();
        while self.runs.len() > fan_in {
            self = self.merge_into_fewer(reporter, settings, fan_in)?;
        }
        reporter.begin_phase(Phase::Merging, self.length);
        self.merge_runs(&self.runs, settings, &render, &mut write)
    }

    /// Merges each `fan_in` neighbouring runs into one run of a new file.
    fn merge_into_fewer(
        &self,
        reporter: &Reporter,
        settings: MergeSettings,
        fan_in: usize,
    ) -> Result<Self> {
        reporter.begin_phase(Phase::Merging, self.length);
        let mut merged = Self::new(&self.folder)?;
        let keep_whole = |entry: &KeyedLine, output: &mut Buffer| output.push(entry.stored);
        for neighbours in self.runs.chunks(fan_in) {
            let mut append = |entries: &[u8], stored_size: usize| {
                reporter.advance(stored_size);
                merged.append(entries)
            };
            self.merge_runs(neighbours, settings, &keep_whole, &mut append)?;
            merged.end_run();
        }
        Ok(merged)
    }

    fn merge_runs(
        &self,
        runs: &[Range<u64>],
        settings: MergeSettings,
        render: &impl Fn(&KeyedLine, &mut Buffer),
        write: &mut dyn FnMut(&[u8], usize) -> Result<()>,
    ) -> Result<()> {
        let read_size = settings.read_size(runs.len());
        let readers = runs
            .iter()
            .map(|run| RunReader::new(&self.file, run.clone(), read_size))
            .collect();
        let read_error = |cause| spill_error(&self.folder, &cause);
        merge(readers, settings.ties, render, write, read_error)
    }
}

fn spill_error(folder: &Path, cause: &io::Error) -> Error {
    temporary_failure(folder, cause, Setting::SpillFolder)
}
