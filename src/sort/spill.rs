//! Sorted runs on disk. They share one anonymous file, so any number of them take one descriptor,
//! and nothing is left behind however the process ends.

use std::fs::File;
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::entry::{KeyedLine, Ties};
use super::merge::{Run, merge};
use crate::diagnostic::{Error, Result, Setting};
use crate::encoding::Buffer;
use crate::stream::{Phase, Reporter, memory_limit, temporary_failure, temporary_file};

/// Smaller reads of each run would spend their time in the system.
const SMALLEST_READ: usize = 16 * 1024;
const LARGEST_READ: usize = 256 * 1024;

/// Longer than the entries of any chunk of ordinary lines.
const LONG_ENTRY: usize = 2 << 20;

pub(super) struct Spill {
    folder: PathBuf,
    file: File,
    runs: Vec<Range<u64>>,
    length: u64,
}

fn failure(folder: &Path, cause: &io::Error) -> Error {
    temporary_failure(folder, cause, Setting::SpillFolder)
}

impl Spill {
    pub(super) fn new(folder: &Path) -> Result<Self> {
        let file = temporary_file(folder).map_err(|cause| failure(folder, &cause))?;
        Ok(Self {
            folder: folder.to_owned(),
            file,
            runs: Vec::new(),
            length: 0,
        })
    }

    pub(super) fn append(&mut self, entries: &[u8]) -> Result<()> {
        self.length += entries.len() as u64;
        self.file
            .write_all(entries)
            .map_err(|cause| failure(&self.folder, &cause))
    }

    pub(super) fn end_run(&mut self) {
        self.runs
            .push(self.runs.last().map_or(0, |run| run.end)..self.length);
    }

    /// Merges the runs within `memory`, in several passes if they are many. No entry is longer than `longest`.
    pub(super) fn drain(
        mut self,
        reporter: &Reporter,
        (ties, memory): (Ties, usize),
        longest: usize,
        render: impl Fn(&KeyedLine, &mut Buffer),
        mut write: impl FnMut(&[u8], usize) -> Result<()>,
    ) -> Result<()> {
        let mut width = (memory / 2 / SMALLEST_READ).max(8);
        // Each run holds its current entry whole, in a buffer that grows by doubling.
        if longest > LONG_ENTRY {
            width = width
                .min(usize::try_from(memory_limit() / 4).unwrap_or(usize::MAX) / (2 * longest))
                .max(2);
        }
        while self.runs.len() > width {
            reporter.begin_phase(Phase::Merging, self.length);
            let mut merged = Self::new(&self.folder)?;
            for group in self.runs.chunks(width) {
                self.merge(
                    group,
                    (ties, memory),
                    &|entry, output| output.push(entry.stored),
                    &mut |entries, stored| {
                        reporter.advance(stored);
                        merged.append(entries)
                    },
                )?;
                merged.end_run();
            }
            self = merged;
        }
        reporter.begin_phase(Phase::Merging, self.length);
        self.merge(&self.runs, (ties, memory), &render, &mut write)
    }

    fn merge(
        &self,
        runs: &[Range<u64>],
        (ties, memory): (Ties, usize),
        render: &impl Fn(&KeyedLine, &mut Buffer),
        write: &mut dyn FnMut(&[u8], usize) -> Result<()>,
    ) -> Result<()> {
        let read_size = (memory / 2 / runs.len().max(1)).clamp(SMALLEST_READ, LARGEST_READ);
        let runs = runs
            .iter()
            .map(|range| Run::new(&self.file, range.clone(), read_size))
            .collect();
        merge(runs, ties, render, write, |cause| {
            failure(&self.folder, &cause)
        })
    }
}
