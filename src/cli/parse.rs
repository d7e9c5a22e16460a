//! Parses the command line, and prints the help, the version or the usage error that clap gives.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;

use clap::{CommandFactory, FromArgMatches};

use super::console::{print_message, report_error};
use super::repeated_options::parse_allowing_repeats;
use super::status::ExitStatus;
use super::wording::{Message, PLANNED};
use crate::diagnostic::Error;
use crate::stream::{Output, standard_input_has_data};

/// Parses this process's arguments. If they are wrong, or ask only for the help or the version, it
/// prints that and returns the status to exit with as the `Err`.
pub(super) fn parse_arguments<Parsed>() -> Result<Parsed, ExitStatus>
where
    Parsed: CommandFactory + FromArgMatches,
{
    let arguments: Vec<OsString> = std::env::args_os().collect();
    let parsed = parse_allowing_repeats(Parsed::command, &arguments)
        .and_then(|mut matches| Parsed::from_arg_matches_mut(&mut matches));
    match parsed {
        Ok(parsed) => Ok(parsed),
        Err(error) if error.use_stderr() => Err(print_usage_error(&error)),
        // clap returns the help and the version as errors too.
        Err(help) => Err(print_help(&help, &arguments)),
    }
}

fn print_usage_error(error: &clap::Error) -> ExitStatus {
    // clap quotes the arguments as they are, so its text is escaped like any other message.
    let text = error.render().to_string();
    let (headline, below) = text.split_once('\n').unwrap_or((&text, ""));
    let message = format!("{}\n", Message::from(headline).with_lines(below));
    let _ = io::stderr().write_all(message.as_bytes());
    ExitStatus::UsageOrIoFailure
}

fn print_help(help: &clap::Error, arguments: &[OsString]) -> ExitStatus {
    // clap prints for itself, to keep its colours. The `Output` is made only so that standard
    // output is checked when it is closed.
    let printed = Output::create(Path::new("-")).and_then(|_| help.print().map_err(Error::write));
    if is_human_numeric_sort(arguments) {
        print_message(format!(
            "-h shows this help, and nothing is sorted; \
             --human-numeric-sort, for sizes such as 2G, {PLANNED}, so use GNU sort -h"
        ));
    }
    match printed {
        Ok(()) => ExitStatus::Success,
        Err(error) => report_error(&error),
    }
}

/// Whether this is `sort -h` with something to sort. The user then meant GNU sort's `-h`, which
/// compares sizes such as 2G, and did not ask for help.
fn is_human_numeric_sort(arguments: &[OsString]) -> bool {
    let [_program, command, rest @ ..] = arguments else {
        return false;
    };
    if command != "sort" || !rest.iter().any(has_short_h) {
        return false;
    }
    rest != ["-h"] || standard_input_has_data()
}

/// Whether `argument` is `-h`, or a cluster of short options with it, such as `-rh`.
fn has_short_h(argument: &OsString) -> bool {
    match argument.as_encoded_bytes() {
        [b'-', b'-', ..] => false,
        [b'-', letters @ ..] => letters.contains(&b'h'),
        _ => false,
    }
}
