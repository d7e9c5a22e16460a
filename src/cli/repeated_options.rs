//! Lets an option be given twice, and prints a note when that discards a value.
//!
//! As in GNU's programs, the last value counts: `-t , -t ';'` is `-t ';'`. clap can allow that, but
//! then forgets the earlier values. To find them, the command line is parsed once more, by a copy
//! of the command in which every option collects all of its values.

use std::ffi::{OsStr, OsString};

use clap::error::ErrorKind as ClapErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use super::console::print_message;
use crate::show::as_text;

/// The ids of the flags that silence notes: `translate --silent` and `sort --check-quietly`.
const SILENCING_FLAGS: [&str; 2] = ["silent", "check_quietly"];

/// Parses `arguments` by the command that `new_command` builds.
pub(super) fn parse_allowing_repeats(
    new_command: fn() -> Command,
    arguments: &[OsString],
) -> Result<ArgMatches, clap::Error> {
    // Repeats are rare, so the first try allows none. clap reports one as a conflict.
    match new_command().try_get_matches_from(arguments) {
        Err(error) if error.kind() == ClapErrorKind::ArgumentConflict => {}
        result => return result,
    }
    let mut lenient = new_command().args_override_self(true);
    let matches = lenient.try_get_matches_from_mut(arguments)?;
    lenient.build();
    if let Ok(all_values) = collecting_command(&lenient).try_get_matches_from(arguments) {
        note_discarded_values(&lenient, &all_values);
    }
    Ok(matches)
}

/// A command that takes what `command` does, and keeps each value of a repeated option.
fn collecting_command(command: &Command) -> Command {
    Command::new(command.get_name().to_owned())
        .disable_help_flag(true)
        .disable_help_subcommand(true)
        .args(command.get_arguments().map(collecting_argument))
        .subcommands(command.get_subcommands().map(collecting_command))
}

/// An argument that takes the same words of a command line as `original`, but checks none of them.
fn collecting_argument(original: &Arg) -> Arg {
    let mut copy = Arg::new(original.get_id()).short(original.get_short());
    if let Some(long) = original.get_long() {
        copy = copy.long(long.to_owned());
        if let Some(aliases) = original.get_all_aliases() {
            copy = copy.aliases(aliases.into_iter().map(str::to_owned));
        }
    }
    if !original.get_action().takes_values() {
        return copy.action(ArgAction::Count);
    }
    let action = if original.is_positional() {
        original.get_action().clone()
    } else {
        ArgAction::Append
    };
    let value_count = original
        .get_num_args()
        .expect("building a command gives each argument its number of values");
    copy.action(action)
        .value_parser(value_parser!(OsString))
        .num_args(value_count)
        .require_equals(original.is_require_equals_set())
        .allow_hyphen_values(original.is_allow_hyphen_values_set())
        .allow_negative_numbers(original.is_allow_negative_numbers_set())
}

/// Prints a note for each option of `command`, or of the subcommand in use, that takes one value
/// and was given several that differ. `all_values` is what its [`collecting_command`] parsed.
fn note_discarded_values(command: &Command, all_values: &ArgMatches) {
    if SILENCING_FLAGS.iter().any(|id| has_flag(all_values, id)) {
        return;
    }
    for argument in command.get_arguments() {
        if matches!(argument.get_action(), ArgAction::Set)
            && let Some(last) = last_of_differing_values(argument, all_values)
        {
            let flag = spelling(argument);
            let last = as_text(last.as_encoded_bytes());
            print_message(format!(
                "{flag} takes one value and is given several, so only the last counts: '{last}'"
            ));
        }
    }
    if let Some((name, subcommand_values)) = all_values.subcommand()
        && let Some(subcommand) = command.find_subcommand(name)
    {
        note_discarded_values(subcommand, subcommand_values);
    }
}

/// Whether the command has a flag with this `id`, and it was given.
fn has_flag(all_values: &ArgMatches, id: &str) -> bool {
    matches!(all_values.try_get_one::<u8>(id), Ok(Some(&count)) if count > 0)
}

/// The last value of `argument`, if it was given another value before.
fn last_of_differing_values<'a>(argument: &Arg, all_values: &'a ArgMatches) -> Option<&'a OsStr> {
    let mut values = all_values.get_raw(argument.get_id().as_str())?;
    let last = values.next_back()?;
    if values.any(|earlier| earlier != last) {
        Some(last)
    } else {
        None
    }
}

/// An option as it is typed, in its short form if it has one.
fn spelling(option: &Arg) -> String {
    match (option.get_short(), option.get_long()) {
        (Some(short), _) => format!("-{short}"),
        (None, Some(long)) => format!("--{long}"),
        (None, None) => unreachable!("an operand that takes one value cannot be given two"),
    }
}
