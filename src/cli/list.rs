//! `mcharset list`.

use clap::{Args, ValueEnum};

use super::Outcome;
use super::console::{print, say};
use crate::charset::Charset;
use crate::encoding::catalog;
use crate::profile::Profile;
use crate::show::printable;

const AFTER_HELP: &str = "\
Examples:
  mcharset list profiles
  mcharset list encodings | grep -i latin";

#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct List {
    /// What to list [default: both]
    #[arg(value_enum)]
    what: Option<What>,
}

#[derive(Clone, Copy, ValueEnum)]
enum What {
    Encodings,
    Profiles,
}

fn encoding_lines() -> String {
    catalog()
        .map(|entry| entry.names().collect::<Vec<_>>().join(" ") + "\n")
        .collect()
}

fn profile_lines() -> String {
    let line = |profile: Profile| {
        let Charset {
            name,
            aliases,
            codes,
            ..
        } = &*profile.charset;
        let also = if aliases.is_empty() {
            String::new()
        } else {
            format!(" (also {})", aliases.join(", "))
        };
        format!(
            "{name:15} {:11} {}{also}",
            codes.encoding.name(),
            printable(&profile.description)
        )
        .trim_end()
        .to_owned()
            + "\n"
    };
    Profile::all()
        .filter_map(|profile| {
            profile
                .inspect_err(|error| say(super::wording::error(error)))
                .ok()
        })
        .map(line)
        .collect()
}

pub(super) fn encodings() -> Outcome {
    print(encoding_lines())
}

impl List {
    pub(super) fn run(&self) -> Outcome {
        match self.what {
            Some(What::Encodings) => encodings(),
            Some(What::Profiles) => print(profile_lines()),
            None => print(format!(
                "Encodings:\n{}\nProfiles:\n{}",
                encoding_lines(),
                profile_lines()
            )),
        }
    }
}
