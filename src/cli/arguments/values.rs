//! Parsers for the values of options that several commands take.

use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::export::Format;
use crate::stream::memory_limit;

/// A parser that takes the words of these `values`.
///
/// Unlike the parser that clap gives a [`ValueEnum`], it can take just some of the variants, and it
/// refuses a word that is not UTF-8 with the same message as options that take text do.
pub(in crate::cli) fn one_of<T>(values: &[T]) -> impl TypedValueParser<Value = T> + use<T>
where
    T: ValueEnum + Send + Sync + 'static,
{
    let words = PossibleValuesParser::new(values.iter().filter_map(T::to_possible_value));
    // By then `words` has refused a word in the wrong case, unless the option ignores case.
    let ignore_case = true;
    words.try_map(move |word| T::from_str(&word, ignore_case))
}

/// A value of `--format` or `--to-format`. It mirrors [`Format`], so that clap stays out of the
/// public API.
#[derive(Clone, Copy, ValueEnum)]
pub(in crate::cli) enum FormatValue {
    /// An export if it has an export's header
    Auto,
    /// Text, whatever its first lines say
    Text,
    /// Globals, a node to a line
    Zwr,
    /// Globals, in pairs of lines
    Go,
    /// A routine archive
    #[value(name = "ro")]
    Routines,
}

impl FormatValue {
    /// What `sort` and `match` can read. A routine archive has no nodes for them to work on.
    pub(in crate::cli) const ALL_BUT_ROUTINES: &[Self] =
        &[Self::Auto, Self::Text, Self::Zwr, Self::Go];

    /// The formats that an export of globals can be written in.
    pub(in crate::cli) const OF_GLOBALS: &[Self] = &[Self::Zwr, Self::Go];
}

impl From<FormatValue> for Format {
    fn from(value: FormatValue) -> Self {
        match value {
            FormatValue::Auto => Self::Auto,
            FormatValue::Text => Self::Text,
            FormatValue::Zwr => Self::Zwr,
            FormatValue::Go => Self::Go,
            FormatValue::Routines => Self::Routines,
        }
    }
}

/// Parses a field separator. `\t` and `\0` stand for a tab and a NUL, which are hard to type in a
/// shell.
pub(in crate::cli) fn parse_separator(written: &str) -> Result<String, String> {
    match written {
        "" => Err("a separator cannot be empty".to_owned()),
        r"\t" => Ok("\t".to_owned()),
        r"\0" => Ok("\0".to_owned()),
        _ => Ok(written.to_owned()),
    }
}

/// Parses a size as GNU sort does, and returns it in bytes. `100b` is 100 bytes, `100` is 100 KiB,
/// and `10%` is a tenth of the memory that the process is allowed.
pub(in crate::cli) fn parse_size(written: &str) -> Result<u64, String> {
    let malformed = || "a size is a whole number, then b, K, M, G, T or %".to_owned();
    let suffix = written.trim_start_matches(|character: char| character.is_ascii_digit());
    let digits = &written[..written.len() - suffix.len()];
    let unit = match suffix.to_uppercase().as_str() {
        "B" => 1,
        "" | "K" | "KB" | "KIB" => 1 << 10,
        "M" | "MB" | "MIB" => 1 << 20,
        "G" | "GB" | "GIB" => 1 << 30,
        "T" | "TB" | "TIB" => 1 << 40,
        "%" => memory_limit() / 100,
        _ => return Err(malformed()),
    };
    let count: u64 = digits.parse().map_err(|_| malformed())?;
    Ok(count.saturating_mul(unit))
}
