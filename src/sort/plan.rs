//! A sort's options, checked and made ready for use.

use std::path::PathBuf;

use super::idle_options::idle_options;
use super::keys::KeyMaker;
use super::options::SortOptions;
use super::record::LARGEST_BATCH;
use super::ties::TieRule;
use crate::diagnostic::{Concern, Result, Setting, Warning};
use crate::export::Format;
use crate::lines::{LineFormat, LineOptions};
use crate::load::runtime_with_tables;
use crate::m::Limits;
use crate::profile::{CodeOptions, EncodingOrProfile, Profile};
use crate::stream::{LineLimit, Pool, Reporter, is_memory_capped, memory_limit};

/// A batch is made of whole chunks, each of which grows by its keys. With little memory, chunks
/// shrink so that this many would fit, or a batch would overshoot its memory or leave much unused.
const CHUNKS_IN_A_BATCH: usize = 16;

/// Chunks shrink no further than this, because each costs a turn in the pipeline.
const SMALLEST_CHUNK: usize = 4096;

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

/// All that stays the same from one input or output to the next.
pub(super) struct SortPlan {
    pub(super) keys: KeyMaker,
    /// The rule for lines. An export has [its own](TieRule::for_nodes).
    pub(super) ties: TieRule,
    pub(super) lines: LineOptions,
    /// How many leading lines stay in place.
    pub(super) header_lines: usize,
    pub(super) format: Format,
    pub(super) is_reversed: bool,
    /// Whether the user asked for canonic numbers to come first, and did not get that by default.
    pub(super) chose_numbers_first: bool,
    /// An option that was given, and that an export cannot honour.
    pub(super) line_only_option: Option<Setting>,
    /// How many bytes a batch may take before it is spilled.
    pub(super) memory: usize,
    pub(super) temporary_folder: PathBuf,
    pub(super) pool: Pool,
    /// Sorts a full batch while the threads that read wait.
    pub(super) spill_pool: Pool,
    pub(super) reporter: Reporter,
}

impl SortPlan {
    pub(super) fn new(
        options: &SortOptions,
        mut pool: Pool,
        reporter: Reporter,
        limits: Limits,
    ) -> Result<Self> {
        let code = CodeOptions::new(
            &options.routines,
            limits.on_threads(pool.requested_threads),
            &reporter,
        );
        let profile = Profile::load_and_report(options.profile.as_deref(), &reporter)?;
        let mut lines = EncodingOrProfile::line_options(
            options.encoding.as_deref(),
            &profile,
            options.zero_terminated,
            &reporter,
        )?;
        let separator = match &options.separator {
            Some(typed) => Some(lines.separator(typed)?),
            None => None,
        };
        let runtime = runtime_with_tables(&profile, &code, &options.tables)?;
        let keys = KeyMaker::new(options, &profile.charset, separator, &runtime)?;
        lines.keeps_bad_bytes_raw = keys.collator.is_bytewise();

        let idle = idle_options(options, keys.specs());
        for concern in keys.collator.concerns().iter().cloned().chain(idle) {
            reporter.warn(Warning::new(concern));
        }

        let memory = batch_memory(options.memory, &reporter);
        let largest_chunk = (memory / CHUNKS_IN_A_BATCH).max(SMALLEST_CHUNK);
        pool.chunk_size = pool.chunk_size.min(largest_chunk);
        let temporary_folder = options.temporary_folder.clone();
        Ok(Self {
            keys,
            ties: TieRule::for_lines(options),
            lines,
            header_lines: options.header,
            format: options.format,
            is_reversed: options.reverse,
            chose_numbers_first: options.numbers_first
                || (options.profile.is_some() && profile.sets_numbers_first),
            line_only_option: line_only_option(options),
            memory,
            temporary_folder: temporary_folder.unwrap_or_else(std::env::temp_dir),
            spill_pool: pool.second_pool(),
            pool,
            reporter,
        })
    }

    /// The threads for reading lines of this `format`. They refuse a line that is too long for
    /// what `mode` does with it; [`LineLimit::for_copies`] says how the numbers were measured.
    pub(super) fn reading_pool(&self, mode: SortMode, format: &LineFormat) -> Pool {
        let to_sort = LineLimit::FEWEST_COPIES + self.keys.copies(format.may_be_decoded());
        let copies = match mode {
            SortMode::Sort | SortMode::Merge | SortMode::Check => to_sort,
            SortMode::EmitKeys => 3 * to_sort,
            SortMode::Debug => 64 + 4 * to_sort,
        };
        self.pool.with_line_limit(LineLimit::for_copies(copies))
    }
}

/// How many bytes a batch may take: what was `asked` for, or a quarter of what the process may use.
fn batch_memory(asked: Option<u64>, reporter: &Reporter) -> usize {
    let mut bytes = asked.unwrap_or_else(|| memory_limit() / 4);
    // The threads and the line that is being read need the other half.
    if bytes > memory_limit() / 2 && is_memory_capped() {
        bytes = memory_limit() / 2;
        reporter.warn(Warning::new(Concern::SortMemoryCut { bytes }));
    }
    usize::try_from(bytes.min(LARGEST_BATCH)).unwrap_or(usize::MAX)
}

/// The first of `options` that makes sense only for lines, and not for the nodes of an export.
fn line_only_option(options: &SortOptions) -> Option<Setting> {
    let settings = [
        (Setting::Key, !options.keys.is_empty()),
        (Setting::Separator, options.separator.is_some()),
        (Setting::Numeric, options.numeric),
        (Setting::IgnoreCase, options.ignore_case),
        (Setting::IgnoreBlanks, options.ignore_leading_blanks),
        (Setting::ZeroTerminated, options.zero_terminated),
        (Setting::Expression, options.expression.is_some()),
    ];
    let (setting, _) = settings.into_iter().find(|&(_, is_given)| is_given)?;
    Some(setting)
}
