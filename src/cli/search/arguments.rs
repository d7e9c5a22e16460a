//! The arguments of `mcharset match`, as they were typed.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{ArgAction, ArgGroup, Args, ColorChoice, ValueHint};

use crate::cli::arguments::{
    CodeArguments, FormatValue, LineInputArguments, RunningArguments, TableArguments, one_of,
    parse_separator,
};

const AFTER_HELP: &str = r#"Patterns:
  Each part is a count (3, 2.5, 1. or a lone point for any number), then codes, a "literal"
  or (choices,...). The codes are A letters, U upper, L lower, N digits, P punctuation and
  space, C controls, and E everything.

Examples:
  mcharset match '3N1"-"2N1"-"4N' records.txt
  mcharset match --contains -o '5N1"-"4N' addresses.txt
  mcharset match -E cp1252 -t '^' -k 2 -vn '1.U1","1.U' patients.txt
  mcharset match --json '3N(area)1"-"4N(line)' phones.txt
  mcharset match --format zwr --contains 1C export.zwr
  mcharset match --explain '1U1.L' names.txt"#;

/// Ends a note about `-R`, for a user who meant grep's option of that name.
pub(super) const GREP_R_HINT: &str = "; to search a folder, as with grep -R, use -r";

// `-h` is `--no-filename`, as in grep, so clap's own help flag gives way to one with no letter.
#[derive(Args)]
#[command(after_help = AFTER_HELP, disable_help_flag = true, group = ArgGroup::new("output_form"))]
#[command(
    group = ArgGroup::new("context_lines").multiple(true).conflicts_with_all(["json", "explain"])
)]
pub(in crate::cli) struct MatchArguments {
    // The id of an operand shows in the completion script for zsh.
    /// An M pattern, unless -e or -f gives them
    #[arg(id = "first", value_name = "PATTERN")]
    pub(super) first_operand: Option<OsString>,

    /// The files to read; none or - is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub(super) files: Vec<PathBuf>,

    /// Print help
    #[arg(long, action = ArgAction::Help)]
    help: (),

    /// Use this pattern; may be repeated
    #[arg(short = 'e', long, value_name = "PATTERN", help_heading = "Selection")]
    pub(super) pattern: Vec<String>,

    /// Use the patterns in FILE, one to a line
    #[arg(
        short,
        long,
        value_name = "FILE",
        value_hint = ValueHint::FilePath,
        help_heading = "Selection"
    )]
    pub(super) file: Vec<PathBuf>,

    /// Take pattern codes and ranges from this profile or profile file [default: UTF-8]
    #[arg(short, long, value_name = "PROFILE", help_heading = "Selection")]
    pub(super) profile: Option<OsString>,

    /// Match any part of a line, and not only all of it
    #[arg(long, help_heading = "Selection")]
    pub(super) contains: bool,

    /// Match letters in either case
    #[arg(short, long, help_heading = "Selection")]
    pub(super) ignore_case: bool,

    /// Select the lines that do not match
    #[arg(short = 'v', long, help_heading = "Selection")]
    pub(super) invert_match: bool,

    /// Pieces end at this character or string
    #[arg(
        short = 't', long,
        value_name = "SEP",
        value_parser = parse_separator,
        allow_hyphen_values = true,
        requires = "piece",
        help_heading = "Selection"
    )]
    pub(super) field_separator: Option<String>,

    /// Test only the Nth piece, as $PIECE gives it
    #[arg(
        short = 'k',
        long,
        value_name = "N",
        requires = "field_separator",
        help_heading = "Selection"
    )]
    pub(super) piece: Option<NonZeroUsize>,

    /// Leave each file after N selected lines
    #[arg(short, long, value_name = "N", help_heading = "Selection")]
    pub(super) max_count: Option<u64>,

    #[command(flatten)]
    pub(super) input: LineInputArguments,

    /// Read the input as an export: test each value, and print its node [default: text]
    #[arg(
        long,
        value_name = "KIND",
        value_parser = one_of(FormatValue::ALL_BUT_ROUTINES),
        ignore_case = true,
        conflicts_with = "zero_terminated",
        help_heading = "Input"
    )]
    pub(super) format: Option<FormatValue>,

    /// Search the files in folders too, without following links
    #[arg(short, long, help_heading = "Input")]
    pub(super) recursive: bool,

    /// Lines end in NUL
    #[arg(short, long, visible_alias = "null-data", help_heading = "Input")]
    pub(super) zero_terminated: bool,

    /// Print only how many lines are selected
    #[arg(short, long, conflicts_with_all = ["json", "explain"], help_heading = "Output")]
    pub(super) count: bool,

    /// Print only the names of the files with a selected line
    #[arg(short = 'l', long, conflicts_with_all = ["json", "explain"], help_heading = "Output")]
    pub(super) files_with_matches: bool,

    /// Print only the names of the files with none
    #[arg(
        short = 'L', long,
        overrides_with = "files_with_matches",
        conflicts_with_all = ["json", "explain"],
        help_heading = "Output"
    )]
    pub(super) files_without_match: bool,

    /// Print nothing, and stop at the first selected line
    #[arg(short, long, help_heading = "Output")]
    pub(super) quiet: bool,

    /// Print each matching piece on a line of its own
    #[arg(short, long, group = "output_form", help_heading = "Output")]
    pub(super) only_matching: bool,

    /// Print an object for each line, with its path, line, text and captures
    #[arg(long, group = "output_form", help_heading = "Output")]
    pub(super) json: bool,

    /// Show where each line stopped matching, and what was expected there
    #[arg(
        long,
        group = "output_form",
        conflicts_with_all = ["max_count", "invert_match"],
        help_heading = "Output"
    )]
    pub(super) explain: bool,

    /// Print the pattern as a regular expression, and read nothing
    #[arg(
        long,
        group = "output_form",
        conflicts_with_all = ["piece", "invert_match"],
        help_heading = "Output"
    )]
    pub(super) to_regex: bool,

    /// Put its number before each line
    #[arg(short = 'n', long, help_heading = "Output")]
    pub(super) line_number: bool,

    /// Put its file's name before each line [default with several files]
    #[arg(short = 'H', long, help_heading = "Output")]
    pub(super) with_filename: bool,

    /// Never put a file's name before a line
    #[arg(
        short = 'h',
        long,
        overrides_with = "with_filename",
        help_heading = "Output"
    )]
    pub(super) no_filename: bool,

    /// Show N lines after each selected line
    #[arg(
        short = 'A',
        long,
        value_name = "N",
        group = "context_lines",
        help_heading = "Output"
    )]
    pub(super) after_context: Option<usize>,

    /// Show N lines before each selected line
    #[arg(
        short = 'B',
        long,
        value_name = "N",
        group = "context_lines",
        help_heading = "Output"
    )]
    pub(super) before_context: Option<usize>,

    /// Show N lines on both sides
    #[arg(
        short = 'C',
        long,
        value_name = "N",
        group = "context_lines",
        help_heading = "Output"
    )]
    pub(super) context: Option<usize>,

    /// When to colour matches, names and numbers
    #[arg(
        long,
        alias = "colour",
        value_name = "WHEN",
        num_args = 0..=1,
        require_equals = true,
        help_heading = "Output"
    )]
    #[arg(default_value = "auto", default_missing_value = "auto")]
    pub(super) color: ColorChoice,

    /// Select the lines X for which this M expression is true, in place of a pattern
    #[arg(
        long,
        value_name = "EXPR",
        allow_hyphen_values = true,
        help_heading = "M code",
        conflicts_with_all = ["pattern", "file", "contains", "ignore_case", "explain", "to_regex"]
    )]
    pub(super) expr: Option<String>,

    #[command(flatten)]
    pub(super) code: CodeArguments,

    #[command(flatten)]
    pub(super) tables: TableArguments,

    #[command(flatten)]
    pub(super) running: RunningArguments,
}

impl MatchArguments {
    /// Whether `-l` or `-L` asks for the names of files in place of their lines.
    pub(super) fn lists_files(&self) -> bool {
        self.files_with_matches || self.files_without_match
    }

    /// Whether `-q`, `-c`, `-l` or `-L` keeps the selected lines from being printed.
    pub(super) fn hides_lines(&self) -> bool {
        self.quiet || self.count || self.lists_files()
    }

    /// Whether any of `-A`, `-B` and `-C` is given.
    pub(super) fn has_context(&self) -> bool {
        self.after_context.is_some() || self.before_context.is_some() || self.context.is_some()
    }
}
