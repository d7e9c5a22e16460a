//! `mcharset sort`.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{ArgGroup, Args, ValueHint};

use super::Outcome;
use super::arguments::{
    Code, FORMATS, LineInput, Running, one_of, or_standard_input, separator, size,
};
use super::console::{Status, report, say};
use super::destination::{Destination, Job, Safeguard};
use crate::diagnostic::{ErrorKind, Result};
use crate::export::Format;
use crate::sort::{SortMode, SortOptions, Sorter};
use crate::stream::{Input, Output, Reporter};

const AFTER_HELP: &str = "\
Keys:
  KEY is FIELD[.CHARACTER][LETTERS], then perhaps a comma and the key's end in the same form.
  Fields and characters count from 1. The letters b, f, n and r apply those options to this
  key alone. Lines with equal keys go by their bytes, unless -s or -u is given.

Examples:
  mcharset sort -p ISO-8859-USA names.txt
  mcharset sort -p M -t '^' -k2,2 -k1,1r records.txt
  mcharset sort --locale sv -E cp1252 --header 1 --in-place people.csv
  mcharset sort -p M export.zwr -o ordered.zwr
  mcharset sort -p ASCII -S 2G -T /scratch huge.txt -o sorted.txt";

const R_IN_GNU_SORT: &str = "; there is no random order, for which use shuf";

#[derive(Args)]
#[command(after_help = AFTER_HELP, group = ArgGroup::new("mode"))]
pub(super) struct Sort {
    /// The files to read; none or - is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,

    /// Collate by this profile or profile file [default: UTF-8]
    #[arg(short, long, value_name = "PROFILE", help_heading = "Order")]
    profile: Option<OsString>,

    /// Collate by CLDR's rules for a language, such as sv or de-u-co-phonebk
    #[arg(
        long,
        value_name = "TAG",
        conflicts_with = "profile",
        help_heading = "Order"
    )]
    locale: Option<String>,

    /// Put canonic numbers first, by value, as M does
    #[arg(long, help_heading = "Order")]
    numbers_first: bool,

    /// Reverse the order
    #[arg(short, long, help_heading = "Order")]
    reverse: bool,

    /// Compare the numbers that keys begin with
    #[arg(short, long, help_heading = "Order")]
    numeric_sort: bool,

    /// Compare small letters as capitals
    #[arg(short = 'f', long, help_heading = "Order")]
    ignore_case: bool,

    /// Skip the blanks that keys begin with
    #[arg(short = 'b', long, help_heading = "Order")]
    ignore_leading_blanks: bool,

    /// Sort by this part of each line; may be repeated
    #[arg(short, long, value_name = "KEY", help_heading = "Order")]
    key: Vec<String>,

    /// Fields end at this character or string, and not at blanks
    #[arg(short = 't', long, value_name = "SEP", value_parser = separator, allow_hyphen_values = true, help_heading = "Order")]
    field_separator: Option<String>,

    /// Leave lines with equal keys in input order
    #[arg(short, long, help_heading = "Order")]
    stable: bool,

    /// Keep only the first of the lines with equal keys
    #[arg(short, long, help_heading = "Order")]
    unique: bool,

    /// Only check the order, and name the first line out of it
    #[arg(short, long, group = "mode", conflicts_with_all = ["output", "in_place"], help_heading = "Other jobs")]
    check: bool,

    /// As --check, but only the exit status tells
    #[arg(short = 'C', long, group = "mode", conflicts_with_all = ["output", "in_place"], help_heading = "Other jobs")]
    check_quietly: bool,

    /// Merge files that are in order, and fail on one that is not
    #[arg(short, long, group = "mode", help_heading = "Other jobs")]
    merge: bool,

    /// Print a hex key, a tab and the line, unsorted, for another engine to sort as bytes
    #[arg(long, group = "mode", conflicts_with_all = ["in_place", "header"], help_heading = "Other jobs")]
    emit_keys: bool,

    /// Show each line's keys, level by level
    #[arg(
        long,
        group = "mode",
        conflicts_with = "in_place",
        help_heading = "Other jobs"
    )]
    debug: bool,

    #[command(flatten)]
    input: LineInput,

    /// Whether the input is an export, whose nodes go in $ORDER's order after its header
    #[arg(long, value_name = "KIND", value_parser = one_of(&FORMATS[..4]), ignore_case = true, default_value = "auto", help_heading = "Input")]
    format: Format,

    /// Keep the first N lines in place
    #[arg(long, value_name = "N", help_heading = "Input")]
    header: Option<usize>,

    /// Lines end in NUL
    #[arg(short, long, help_heading = "Input")]
    zero_terminated: bool,

    #[command(flatten)]
    destination: Destination,

    /// Sort by the value of this M expression of the line X
    #[arg(
        long,
        value_name = "EXPR",
        allow_hyphen_values = true,
        help_heading = "M code"
    )]
    expr: Option<String>,

    #[command(flatten)]
    code: Code,

    #[command(flatten)]
    running: Running,

    /// The same as -j
    #[arg(long, value_name = "N", help_heading = "Running")]
    parallel: Option<NonZeroUsize>,

    /// Spill to disk past SIZE, such as 500M or 10% [default: 25% of the memory allowed]
    #[arg(short = 'S', long, value_name = "SIZE", value_parser = size, help_heading = "Running")]
    buffer_size: Option<u64>,

    /// Spill to this folder [default: $TMPDIR or /tmp]
    #[arg(short = 'T', long, value_name = "DIR", value_hint = ValueHint::DirPath, help_heading = "Running")]
    temporary_directory: Option<PathBuf>,
}

impl Sort {
    fn options(&self) -> Result<SortOptions> {
        Ok(SortOptions {
            profile: self.profile.clone(),
            locale: self.locale.clone(),
            numbers_first: self.numbers_first,
            encoding: self.input.encoding.clone(),
            keys: self.key.clone(),
            separator: self.field_separator.clone(),
            reverse: self.reverse,
            numeric: self.numeric_sort,
            ignore_case: self.ignore_case,
            ignore_leading_blanks: self.ignore_leading_blanks,
            unique: self.unique,
            stable: self.stable,
            zero_terminated: self.zero_terminated,
            format: self.format,
            header: self.header.unwrap_or(0),
            memory: self.buffer_size,
            temporary_folder: self.temporary_directory.clone(),
            expression: self.expr.clone(),
            routines: self.code.folders_unlike(R_IN_GNU_SORT)?,
            threads: None,
        })
    }

    fn mode(&self) -> SortMode {
        let modes = [
            (self.check || self.check_quietly, SortMode::Check),
            (self.merge, SortMode::Merge),
            (self.emit_keys, SortMode::EmitKeys),
            (self.debug, SortMode::Debug),
        ];
        modes
            .into_iter()
            .find(|(is_asked, _)| *is_asked)
            .map_or(SortMode::Sort, |(_, mode)| mode)
    }

    /// A note for each option that has no effect. The sorter itself finds those that its keys override.
    fn idle_options(&self, sorter: &Sorter) -> Vec<String> {
        let mut notes = self.code.idle_options(sorter.runs_code(), R_IN_GNU_SORT);
        notes.extend(self.destination.idle_options());
        if self.parallel.is_some() && self.parallel != self.running.threads {
            notes.push("--parallel has no effect, as -j takes its place".to_owned());
        }
        let holds_lines = !matches!(self.mode(), SortMode::Check | SortMode::EmitKeys);
        for (flag, is_given) in [
            ("-S", self.buffer_size.is_some()),
            ("-T", self.temporary_directory.is_some()),
        ] {
            if is_given && !holds_lines {
                notes.push(format!(
                    "{flag} has no effect, as -c and --emit-keys hold no lines to spill"
                ));
            }
        }
        notes
    }

    pub(super) fn run(mut self) -> Outcome {
        let inputs = or_standard_input(&self.files);
        self.running.threads = self.running.threads.or(self.parallel);
        let console = self.running.reporter(
            "reading",
            &inputs,
            self.destination.is_terminal(),
            self.check_quietly,
        );
        let safeguard = Safeguard::new(console, self.unique);
        let reporter = Reporter::new(safeguard.clone());
        let sorter = Sorter::with_pool(
            &self.options()?,
            self.running.pool(&reporter),
            reporter.clone(),
            self.code.limits(self.running.threads),
        )?;
        if !self.check_quietly {
            self.idle_options(&sorter).into_iter().for_each(say);
        }
        let outcome = |job| match self.sort(&sorter, &reporter, &safeguard, job) {
            Err(error) if self.check_quietly && error.kind() == ErrorKind::Data => {
                Status::DataSaidNo
            }
            outcome => outcome.unwrap_or_else(|error| report(&error)),
        };
        Ok(self
            .destination
            .jobs(&inputs)?
            .iter()
            .map(outcome)
            .max()
            .unwrap_or(Status::Done))
    }

    fn sort(
        &self,
        sorter: &Sorter,
        reporter: &Reporter,
        safeguard: &Safeguard,
        job: &Job,
    ) -> Outcome {
        let mut output = Output::create(job.output)?;
        let guard = output.guard();
        let replacing = job.replacing(&output);
        let protected: Vec<bool> = job
            .inputs
            .iter()
            .map(|path| job.must_protect(&output, path))
            .collect();
        let mut sorting = sorter.begin(self.mode(), &mut output);
        for (path, is_protected) in job.inputs.iter().zip(protected) {
            let mut input = Input::open(path)?.counted_by(reporter);
            guard.check(&input)?;
            let name = input.name().to_owned();
            safeguard.watch(&name, is_protected, || {
                sorting.add(&mut input, is_protected)
            })?;
        }
        sorting.finish()?;
        output.commit(replacing).map(|()| Status::Done)
    }
}
