//! The arguments of `mcharset sort`, as they were typed.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{ArgGroup, Args, ValueHint};

use crate::cli::arguments::{
    CodeArguments, DestinationArguments, FormatValue, LineInputArguments, RunningArguments,
    TableArguments, one_of, parse_separator, parse_size,
};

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

/// Ends a note about `-R`, for a user who meant GNU sort's option of that name.
pub(super) const GNU_SORT_R_HINT: &str = "; there is no random order, for which use shuf";

#[derive(Args)]
#[command(after_help = AFTER_HELP, group = ArgGroup::new("mode"))]
pub(in crate::cli) struct SortArguments {
    /// The files to read; none or - is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(super) files: Vec<PathBuf>,

    /// Collate by this profile or profile file [default: UTF-8]
    #[arg(short, long, value_name = "PROFILE", help_heading = "Order")]
    pub(super) profile: Option<OsString>,

    /// Collate by CLDR's rules for a language, such as sv or de-u-co-phonebk
    #[arg(
        long,
        value_name = "TAG",
        conflicts_with = "profile",
        help_heading = "Order"
    )]
    pub(super) locale: Option<String>,

    /// Put canonic numbers first, by value, as M does
    #[arg(long, help_heading = "Order")]
    pub(super) numbers_first: bool,

    /// Reverse the order
    #[arg(short, long, help_heading = "Order")]
    pub(super) reverse: bool,

    /// Compare the numbers that keys begin with
    #[arg(short, long, help_heading = "Order")]
    pub(super) numeric_sort: bool,

    /// Compare small letters as capitals
    #[arg(short = 'f', long, help_heading = "Order")]
    pub(super) ignore_case: bool,

    /// Skip the blanks that keys begin with
    #[arg(short = 'b', long, help_heading = "Order")]
    pub(super) ignore_leading_blanks: bool,

    /// Sort by this part of each line; may be repeated
    #[arg(short, long, value_name = "KEY", help_heading = "Order")]
    pub(super) key: Vec<String>,

    /// Fields end at this character or string, and not at blanks
    #[arg(
        short = 't', long,
        value_name = "SEP",
        value_parser = parse_separator,
        allow_hyphen_values = true,
        help_heading = "Order"
    )]
    pub(super) field_separator: Option<String>,

    /// Leave lines with equal keys in input order
    #[arg(short, long, help_heading = "Order")]
    pub(super) stable: bool,

    /// Keep only the first of the lines with equal keys
    #[arg(short, long, help_heading = "Order")]
    pub(super) unique: bool,

    /// Only check the order, and name the first line out of it
    #[arg(
        short,
        long,
        group = "mode",
        conflicts_with_all = ["output", "in_place"],
        help_heading = "Other jobs"
    )]
    pub(super) check: bool,

    /// As --check, but only the exit status tells
    #[arg(
        short = 'C', long,
        group = "mode",
        conflicts_with_all = ["output", "in_place"],
        help_heading = "Other jobs"
    )]
    pub(super) check_quietly: bool,

    /// Merge files that are in order, and fail on one that is not
    #[arg(short, long, group = "mode", help_heading = "Other jobs")]
    pub(super) merge: bool,

    /// Print a hex key, a tab and the line, unsorted, for another engine to sort as bytes
    #[arg(
        long,
        group = "mode",
        conflicts_with_all = ["in_place", "header"],
        help_heading = "Other jobs"
    )]
    pub(super) emit_keys: bool,

    /// Show each line's keys, level by level
    #[arg(
        long,
        group = "mode",
        conflicts_with = "in_place",
        help_heading = "Other jobs"
    )]
    pub(super) debug: bool,

    #[command(flatten)]
    pub(super) input: LineInputArguments,

    /// Whether the input is an export, whose nodes go in $ORDER's order after its header
    #[arg(
        long,
        value_name = "KIND",
        value_parser = one_of(FormatValue::ALL_BUT_ROUTINES),
        ignore_case = true,
        default_value = "auto",
        help_heading = "Input"
    )]
    pub(super) format: FormatValue,

    /// Keep the first N lines in place
    #[arg(long, value_name = "N", help_heading = "Input")]
    pub(super) header: Option<usize>,

    /// Lines end in NUL
    #[arg(short, long, help_heading = "Input")]
    pub(super) zero_terminated: bool,

    #[command(flatten)]
    pub(super) destination: DestinationArguments,

    /// Sort by the value of this M expression of the line X
    #[arg(
        long,
        value_name = "EXPR",
        allow_hyphen_values = true,
        help_heading = "M code"
    )]
    pub(super) expr: Option<String>,

    #[command(flatten)]
    pub(super) code: CodeArguments,

    #[command(flatten)]
    pub(super) tables: TableArguments,

    #[command(flatten)]
    pub(super) running: RunningArguments,

    /// The same as -j
    #[arg(long, value_name = "N", help_heading = "Running")]
    pub(super) parallel: Option<NonZeroUsize>,

    /// Spill to disk past SIZE, such as 500M or 10% [default: 25% of the memory allowed]
    #[arg(
        short = 'S', long,
        value_name = "SIZE",
        value_parser = parse_size,
        help_heading = "Running"
    )]
    pub(super) buffer_size: Option<u64>,

    /// Spill to this folder [default: $TMPDIR or /tmp]
    #[arg(
        short = 'T', long,
        value_name = "DIR",
        value_hint = ValueHint::DirPath,
        help_heading = "Running"
    )]
    pub(super) temporary_directory: Option<PathBuf>,
}
