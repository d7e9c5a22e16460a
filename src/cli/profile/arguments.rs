//! The arguments of `mcharset profile` and of its subcommands, as they were typed.

use std::ffi::OsString;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::{Args, Subcommand, ValueHint};

use crate::cli::arguments::TableArguments;

const AFTER_HELP: &str = "\
Examples:
  mcharset profile show FRENCH
  mcharset profile table ISO-8859-USA
  mcharset profile new YCLINIC --extends DEC -o clinic.toml
  mcharset profile check clinic.toml";

const SHOW_AFTER_HELP: &str = "\
Examples:
  mcharset profile show ISO-8859-USA > mine.toml";

const TABLE_AFTER_HELP: &str = "\
Examples:
  mcharset profile table DEC
  mcharset profile table FRENCH --codes 0x100-0x17F";

const CHECK_AFTER_HELP: &str = "\
Examples:
  mcharset profile check site/*.toml";

const NEW_AFTER_HELP: &str = "\
Examples:
  mcharset profile new YCLINIC --extends DEC -o clinic.toml";

#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub(in crate::cli) struct ProfileArguments {
    #[command(subcommand)]
    pub(super) command: ProfileCommand,

    /// Look for routines in DIR too; may be repeated
    #[arg(short = 'R', long, global = true, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub(super) routines: Vec<PathBuf>,
}

#[derive(Subcommand)]
pub(super) enum ProfileCommand {
    /// Print a profile's file
    #[command(after_help = SHOW_AFTER_HELP)]
    Show {
        /// A profile or profile file
        profile: OsString,
    },
    /// Print a profile's code chart, with each character's pattern codes and weights
    #[command(after_help = TABLE_AFTER_HELP)]
    Table {
        /// A profile or profile file
        profile: OsString,
        /// Show only these codes [default: all, or 0-255 of a Unicode profile]
        #[arg(long, value_name = "FIRST-LAST", value_parser = parse_code_range)]
        codes: Option<RangeInclusive<u32>>,
        #[command(flatten)]
        tables: TableArguments,
    },
    /// Load profiles, try their hooks on samples, and report their faults
    #[command(after_help = CHECK_AFTER_HELP)]
    Check {
        /// Profiles or profile files
        #[arg(required = true, value_name = "PROFILE")]
        profiles: Vec<OsString>,
        #[command(flatten)]
        tables: TableArguments,
    },
    /// Print a commented profile to start from
    #[command(after_help = NEW_AFTER_HELP)]
    New {
        /// Its name; the standard leaves those that begin with Y to users
        #[arg(default_value = "YNEW")]
        name: String,
        /// The profile that it inherits from
        #[arg(long, value_name = "PROFILE", default_value = "UTF-8")]
        extends: String,
        /// Write to FILE, which must not exist
        #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
        output: Option<PathBuf>,
    },
}

/// Parses a range of codes such as `160-255` or `0xA0-0xFF`, or a single code.
fn parse_code_range(written: &str) -> Result<RangeInclusive<u32>, String> {
    let (first, last) = written.split_once('-').unwrap_or((written, written));
    match (parse_code(first), parse_code(last)) {
        (Some(first), Some(last)) if first <= last => Ok(first..=last),
        _ => Err("write codes as 160-255 or 0xA0-0xFF".to_owned()),
    }
}

fn parse_code(written: &str) -> Option<u32> {
    match written.strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None => written.parse().ok(),
    }
}
