//! `mcharset list`, which lists the encodings and the profiles.

use clap::{Args, ValueEnum};

use super::console::{print_message, print_result};
use super::status::ExitStatus;
use super::wording;
use crate::diagnostic::Result;
use crate::encoding::catalog;
use crate::profile::Profile;
use crate::show::printable;

const AFTER_HELP: &str = "\
Examples:
  mcharset list profiles
  mcharset list encodings | grep -i latin";

#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct ListArguments {
    /// What to list [default: both]
    #[arg(value_enum)]
    what: Option<Listing>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Listing {
    Encodings,
    Profiles,
}

pub(super) fn run(arguments: &ListArguments) -> Result<ExitStatus> {
    let text = match arguments.what {
        Some(Listing::Encodings) => encoding_lines(),
        Some(Listing::Profiles) => profile_lines(),
        None => format!(
            "Encodings:\n{}\nProfiles:\n{}",
            encoding_lines(),
            profile_lines()
        ),
    };
    print_result(text)?;
    Ok(ExitStatus::Success)
}

/// A line for each encoding, with all of its names.
pub(super) fn encoding_lines() -> String {
    catalog()
        .map(|entry| entry.names().collect::<Vec<_>>().join(" ") + "\n")
        .collect()
}

/// A line for each profile. One that does not load gets a message on standard error instead.
fn profile_lines() -> String {
    let mut lines = String::new();
    for profile in Profile::all() {
        match profile {
            Ok(profile) => lines += &profile_line(&profile),
            Err(error) => print_message(wording::error(&error)),
        }
    }
    lines
}

fn profile_line(profile: &Profile) -> String {
    let charset = &profile.charset;
    let encoding = charset.codes.encoding.name();
    let description = printable(&profile.description);
    let mut line = format!("{:15} {encoding:11} {description}", charset.name);
    if !charset.aliases.is_empty() {
        line += &format!(" (also {})", charset.aliases.join(", "));
    }
    format!("{}\n", line.trim_end())
}
