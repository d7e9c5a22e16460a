//! The arguments of `mcharset translate`, as they were typed.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint};

use super::values::{BomValue, InvalidValue, NewlineValue, NormalizeValue, UnmappableValue};
use crate::cli::arguments::{
    CodeArguments, ConversionArguments, DestinationArguments, FormatValue, RunningArguments,
    TableArguments, one_of,
};

const AFTER_HELP: &str = r"TO may end in //TRANSLIT or //IGNORE, as for iconv.

Sets:
  A SET is characters, ranges (a-z), escapes (\n \t \\ \- \xE9 \u{20AC}) and tr's ASCII
  classes ([:digit:]). Edits apply in this order: repair, normalize, expr, newline, delete,
  keep, map, case.

Examples:
  mcharset translate -f cp1252 -t utf-8 old.txt > new.txt
  mcharset translate -f latin1 --in-place=.bak *.csv
  mcharset translate -f cp1252 export.zwr -o utf8.zwr
  mcharset translate --fallback cp1252 --repair mixed.txt
  mcharset translate -f IBM037 --from-records 80 cards.ebc
  mcharset translate -t ASCII//TRANSLIT names.txt
  mcharset translate --map '^' '\t' --delete '\r' records.txt";

#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub(in crate::cli) struct TranslateArguments {
    /// The files to read; none or - is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(super) files: Vec<PathBuf>,

    /// List the encodings
    #[arg(short, long)]
    pub(super) list: bool,

    #[command(flatten)]
    pub(super) conversion: ConversionArguments,

    /// What to do with bytes that are not valid in FROM [default: error]
    #[arg(
        long,
        value_name = "HOW",
        value_parser = one_of(InvalidValue::value_variants()),
        help_heading = "Faults"
    )]
    pub(super) invalid: Option<InvalidValue>,

    /// What to do with characters that TO lacks [default: error]
    #[arg(
        long,
        value_name = "HOW",
        value_parser = one_of(UnmappableValue::value_variants()),
        help_heading = "Faults"
    )]
    pub(super) unmappable: Option<UnmappableValue>,

    /// Undo double encoding, such as Ã© for é, and leave correct text alone
    #[arg(long, help_heading = "Faults")]
    pub(super) repair: bool,

    /// Skip both invalid bytes and unmappable characters
    #[arg(short = 'c', long, help_heading = "Faults")]
    pub(super) discard: bool,

    /// Print no counts or warnings, only errors
    #[arg(short, long, help_heading = "Faults")]
    pub(super) silent: bool,

    /// Name each file as it is read
    #[arg(long, help_heading = "Running")]
    pub(super) verbose: bool,

    /// Change each character of OLD to its partner in NEW, or delete it if it has none
    #[arg(
        long,
        num_args = 2,
        value_names = ["OLD", "NEW"],
        allow_hyphen_values = true,
        help_heading = "Edits"
    )]
    pub(super) map: Vec<String>,

    /// Delete the characters of SET
    #[arg(
        long,
        value_name = "SET",
        allow_hyphen_values = true,
        help_heading = "Edits"
    )]
    pub(super) delete: Vec<String>,

    /// Delete all but the characters of SET and line ends
    #[arg(
        long,
        value_name = "SET",
        allow_hyphen_values = true,
        help_heading = "Edits"
    )]
    pub(super) keep: Vec<String>,

    /// Change letters to upper case
    #[arg(long, conflicts_with = "lower", help_heading = "Edits")]
    pub(super) upper: bool,

    /// Change letters to lower case
    #[arg(long, help_heading = "Edits")]
    pub(super) lower: bool,

    /// Rewrite each LF, CRLF and CR, and EBCDIC's NEL, as this line end
    #[arg(
        long,
        value_name = "END",
        value_parser = one_of(NewlineValue::value_variants()),
        help_heading = "Edits"
    )]
    pub(super) newline: Option<NewlineValue>,

    /// Put the text in one of Unicode's normal forms
    #[arg(
        long,
        value_name = "FORM",
        value_parser = one_of(NormalizeValue::value_variants()),
        ignore_case = true,
        help_heading = "Edits"
    )]
    pub(super) normalize: Option<NormalizeValue>,

    /// Write each line as a record of N bytes, filled out with blanks
    #[arg(long, value_name = "N", help_heading = "Fixed records")]
    pub(super) to_records: Option<NonZeroUsize>,

    /// Write an export of globals in this format [default: the input's]
    #[arg(
        long,
        value_name = "KIND",
        value_parser = one_of(FormatValue::OF_GLOBALS),
        ignore_case = true,
        help_heading = "Exports"
    )]
    pub(super) to_format: Option<FormatValue>,

    /// Whether to write a byte order mark; plain UTF-16 and UTF-32 always get one [default: strip]
    #[arg(
        long,
        value_name = "HOW",
        value_parser = one_of(BomValue::value_variants()),
        help_heading = "Output"
    )]
    pub(super) bom: Option<BomValue>,

    #[command(flatten)]
    pub(super) destination: DestinationArguments,

    /// Replace each line X, or each value of an export, with the value of this M expression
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
}

impl TranslateArguments {
    /// Whether more is asked for than a change of encoding.
    pub(super) fn has_edits(&self) -> bool {
        let has_sets = !self.map.is_empty() || !self.delete.is_empty() || !self.keep.is_empty();
        let changes_text =
            self.upper || self.lower || self.normalize.is_some() || self.expr.is_some();
        has_sets || changes_text || self.newline.is_some()
    }
}
