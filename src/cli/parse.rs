//! Parses the command line, and notes what clap alone would pass over in silence.

use std::ffi::OsString;
use std::io;
use std::path::Path;

use clap::error::ErrorKind as ClapErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Command, CommandFactory, FromArgMatches, value_parser};

use super::console::{Status, report, say};
use super::wording::{Message, PLANNED};
use crate::diagnostic::Error;
use crate::show::as_text;
use crate::stream::{Output, standard_input_has_data};

/// What the command line asks for, or else the exit status, once the help or the mistake has been shown.
pub(super) fn parse<Parsed: CommandFactory + FromArgMatches>() -> Result<Parsed, Status> {
    let arguments: Vec<OsString> = std::env::args_os().collect();
    let parsed = matches(Parsed::command, &arguments)
        .and_then(|mut matches| Parsed::from_arg_matches_mut(&mut matches));
    parsed.map_err(|error| show(&error, &arguments))
}

/// An option that is given twice has its last value, as in GNU's programs. That is rare, so the
/// first try allows no repeats, and only a command line that has one is read again.
fn matches(command: fn() -> Command, arguments: &[OsString]) -> Result<ArgMatches, clap::Error> {
    match command().try_get_matches_from(arguments) {
        Err(error) if error.kind() == ClapErrorKind::ArgumentConflict => {}
        result => return result,
    }
    let mut lenient = command().args_override_self(true);
    let matches = lenient.try_get_matches_from_mut(arguments)?;
    lenient.build();
    if let Ok(all) = keeping_every_value(&lenient).try_get_matches_from(arguments) {
        note_overridden(&lenient, &all);
    }
    Ok(matches)
}

/// A command that takes what `command` does, and keeps each value of a repeated option.
fn keeping_every_value(command: &Command) -> Command {
    let copy = |original: &Arg| {
        let mut arg = Arg::new(original.get_id()).short(original.get_short());
        if let Some(long) = original.get_long() {
            let aliases = original.get_all_aliases().unwrap_or_default();
            arg = arg
                .long(long.to_owned())
                .aliases(aliases.into_iter().map(str::to_owned));
        }
        if !original.get_action().takes_values() {
            return arg.action(ArgAction::Count);
        }
        arg.action(if original.is_positional() {
            original.get_action().clone()
        } else {
            ArgAction::Append
        })
        .value_parser(value_parser!(OsString))
        .num_args(original.get_num_args().unwrap_or_default())
        .require_equals(original.is_require_equals_set())
        .allow_hyphen_values(original.is_allow_hyphen_values_set())
        .allow_negative_numbers(original.is_allow_negative_numbers_set())
    };
    Command::new(command.get_name().to_owned())
        .disable_help_flag(true)
        .disable_help_subcommand(true)
        .args(command.get_arguments().map(copy))
        .subcommands(command.get_subcommands().map(keeping_every_value))
}

/// Notes each option of `command` that takes one value, and was given several that differ.
fn note_overridden(command: &Command, all: &ArgMatches) {
    let is_given = |id: &str| {
        all.try_get_one::<u8>(id)
            .is_ok_and(|count| count > Some(&0))
    };
    if is_given("silent") || is_given("check_quietly") {
        return;
    }
    for arg in command
        .get_arguments()
        .filter(|arg| matches!(arg.get_action(), ArgAction::Set))
    {
        let values: Vec<_> = all
            .get_raw(arg.get_id().as_str())
            .into_iter()
            .flatten()
            .collect();
        if let Some(last) = values.last()
            && values.iter().any(|value| value != last)
        {
            let flag = match arg.get_short() {
                Some(short) => format!("-{short}"),
                None => format!("--{}", arg.get_long().unwrap_or_default()),
            };
            let last = as_text(last.as_encoded_bytes());
            say(format!(
                "{flag} takes one value and is given several, so only the last counts: '{last}'"
            ));
        }
    }
    if let Some((name, all)) = all.subcommand()
        && let Some(subcommand) = command.find_subcommand(name)
    {
        note_overridden(subcommand, all);
    }
}

/// Prints the help, the version or the mistake that `outcome` holds.
fn show(outcome: &clap::Error, arguments: &[OsString]) -> Status {
    if outcome.use_stderr() {
        // clap quotes the arguments as they are, so its text is escaped like any other.
        let text = outcome.render().to_string();
        let (headline, below) = text.split_once('\n').unwrap_or((&text, ""));
        let message = format!("{}\n", Message::from(headline).with_lines(below));
        let _ = io::Write::write_all(&mut io::stderr(), message.as_bytes());
        return Status::Trouble;
    }
    // clap prints for itself, to keep its colours. This has the output checked when it is closed.
    let printed =
        Output::create(Path::new("-")).and_then(|_| outcome.print().map_err(Error::write));
    if is_sort_by_sizes(arguments) {
        say(format!(
            "-h shows this help, and nothing is sorted; \
             --human-numeric-sort, for sizes such as 2G, {PLANNED}, so use GNU sort -h"
        ));
    }
    printed.map_or_else(|error| report(&error), |()| Status::Done)
}

/// Whether this is `sort -h` with something to sort, and so is GNU's option and no call for help.
fn is_sort_by_sizes(arguments: &[OsString]) -> bool {
    let [_, command, rest @ ..] = arguments else {
        return false;
    };
    let has_short_h = |argument: &OsString| matches!(argument.as_encoded_bytes(), [b'-', letters @ ..] if !letters.starts_with(b"-") && letters.contains(&b'h'));
    command == "sort"
        && rest.iter().any(has_short_h)
        && (rest != ["-h"] || standard_input_has_data())
}
