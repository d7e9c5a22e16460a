//! The arguments that `translate` and `check` share: what the input is, and what it is to become.

use std::ffi::OsString;
use std::num::NonZeroUsize;

use clap::{Args, ValueEnum};

use super::values::{FormatValue, one_of};
use crate::translate::TranslateOptions;

#[derive(Args)]
#[command(next_help_heading = "Encodings")]
pub(in crate::cli) struct ConversionArguments {
    /// The input's encoding, profile or profile file, or auto to detect it [default: as its BOM
    /// says, or UTF-8]
    #[arg(short, long = "from-code", visible_alias = "from", value_name = "FROM")]
    pub(in crate::cli) from: Option<OsString>,

    /// The output's encoding, profile or profile file [default: UTF-8]
    #[arg(short, long = "to-code", visible_alias = "to", value_name = "TO")]
    pub(in crate::cli) to: Option<OsString>,

    /// Read a line that is not valid in FROM in this encoding, for files that mix two
    #[arg(long, value_name = "ENCODING")]
    fallback: Option<OsString>,

    /// The input is records of N bytes; each becomes a line, without its final blanks
    #[arg(long, value_name = "N", help_heading = "Fixed records")]
    from_records: Option<NonZeroUsize>,

    /// Whether the input is an export of an M system
    #[arg(
        long,
        value_name = "KIND",
        value_parser = one_of(FormatValue::value_variants()),
        ignore_case = true,
        default_value = "auto",
        help_heading = "Exports"
    )]
    format: FormatValue,

    /// Keep the bytes of this global as they are, for binary data; may be repeated
    #[arg(
        long,
        value_name = "NAME",
        value_delimiter = ',',
        help_heading = "Exports"
    )]
    skip_global: Vec<String>,

    /// Read a value as text even if it looks like a $LIST
    #[arg(long, help_heading = "Exports")]
    no_lists: bool,
}

impl ConversionArguments {
    /// Whether `-f` or `-t` is given.
    pub(in crate::cli) fn names_encoding(&self) -> bool {
        self.from.is_some() || self.to.is_some()
    }

    /// The options that these arguments set, with the defaults for all others.
    pub(in crate::cli) fn options(&self) -> TranslateOptions {
        TranslateOptions {
            from: self.from.clone(),
            to: self.to.clone(),
            fallback: self.fallback.clone(),
            from_records: self.from_records,
            format: self.format.into(),
            skip_globals: self.skip_global.clone(),
            no_lists: self.no_lists,
            ..TranslateOptions::default()
        }
    }
}
