//! `mcharset profile`.

use std::ffi::OsString;
use std::io::Write;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::{Args, Subcommand, ValueHint};

use super::Outcome;
use super::console::{Status, mistake, notes, print, report, say};
use super::wording::{self, Message};
use crate::diagnostic::Error;
use crate::m::Limits;
use crate::profile::{CodeOptions, EncodingOrProfile, Profile, TEMPLATE, is_profile_name};
use crate::show::path_name;
use crate::stream::{Output, Replacing};

const AFTER_HELP: &str = "\
Examples:
  mcharset profile show FRENCH
  mcharset profile table ISO-8859-USA
  mcharset profile new YCLINIC --extends DEC -o clinic.toml
  mcharset profile check clinic.toml";

#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct ProfileCommand {
    #[command(subcommand)]
    action: Action,

    /// Look for routines in DIR too; may be repeated
    #[arg(short = 'R', long, global = true, value_name = "DIR", value_hint = ValueHint::DirPath)]
    routines: Vec<PathBuf>,
}

#[derive(Subcommand)]
enum Action {
    /// Print a profile's file
    #[command(after_help = "Examples:\n  mcharset profile show ISO-8859-USA > mine.toml")]
    Show {
        /// A profile or profile file
        profile: OsString,
    },
    /// Print a profile's code chart, with each character's pattern codes and weights
    #[command(
        after_help = "Examples:\n  mcharset profile table DEC\n  mcharset profile table FRENCH --codes 0x100-0x17F"
    )]
    Table {
        /// A profile or profile file
        profile: OsString,
        /// Show only these codes [default: all, or 0-255 of a Unicode profile]
        #[arg(long, value_name = "FIRST-LAST", value_parser = code_range)]
        codes: Option<RangeInclusive<u32>>,
    },
    /// Load profiles and report their faults
    #[command(after_help = "Examples:\n  mcharset profile check site/*.toml")]
    Check {
        /// Profiles or profile files
        #[arg(required = true, value_name = "PROFILE")]
        profiles: Vec<OsString>,
    },
    /// Print a commented profile to start from
    #[command(
        after_help = "Examples:\n  mcharset profile new YCLINIC --extends DEC -o clinic.toml"
    )]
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

fn code_range(written: &str) -> Result<RangeInclusive<u32>, String> {
    let code = |text: &str| {
        text.strip_prefix("0x")
            .map_or(text.parse(), |digits| u32::from_str_radix(digits, 16))
    };
    let (first, last) = written.split_once('-').unwrap_or((written, written));
    code(first)
        .and_then(|first| Ok(first..=code(last)?))
        .ok()
        .filter(|range| !range.is_empty())
        .ok_or_else(|| "write codes as 160-255 or 0xA0-0xFF".to_owned())
}

impl ProfileCommand {
    pub(super) fn run(&self) -> Outcome {
        let code = CodeOptions::new(&self.routines, Limits::default(), &notes());
        if !self.routines.is_empty()
            && matches!(self.action, Action::Show { .. } | Action::New { .. })
        {
            say("-R has no effect, as it is for M code and none runs here");
        }
        match &self.action {
            Action::Show { profile } => print(Profile::load(Some(profile))?.source),
            Action::Table { profile, codes } => {
                let profile = Profile::load_and_report(Some(profile), &code.reporter)?;
                if let Some(codes) = codes
                    && *codes.start() >= profile.charset.codes.limit()
                {
                    say(format!(
                        "--codes selects nothing, as this profile's codes end at {}",
                        profile.charset.codes.limit() - 1
                    ));
                }
                let all = 0..=if profile.charset.codes.is_unicode() {
                    0xFF
                } else {
                    0xFFFF
                };
                print(profile.chart(codes.clone().unwrap_or(all), &profile.runtime(&code))?)
            }
            Action::Check { profiles } => {
                let statuses = profiles
                    .iter()
                    .map(|name| check(name, &code).unwrap_or_else(|error| report(&error)));
                Ok(statuses.max().unwrap_or(Status::Done))
            }
            Action::New {
                name,
                extends,
                output,
            } => new(name, extends, output.clone().unwrap_or("-".into())),
        }
    }
}

fn check(name: &OsString, code: &CodeOptions) -> Outcome {
    let profile = Profile::load_and_report(Some(name), &code.reporter)?;
    let runtime = profile.runtime(code);
    let path = path_name(name.as_ref());
    for algoref in profile.charset.algorefs() {
        runtime
            .algoref_code(algoref)
            .map_err(|error| error.in_file(&format!("{path}: {algoref}")))?;
    }
    for (other, _) in profile.charset.input.iter().chain(&profile.charset.output) {
        if let Err(error) = EncodingOrProfile::named(other.as_ref()) {
            say(wording::error(&error).after(&format!("{path}: a conversion names an ")));
        }
    }
    let verdict = if profile.slips.is_empty() {
        "is sound"
    } else {
        "loads, but may not mean what it seems to"
    };
    print(format!(
        "{}\n",
        Message::from(format!("{path}: {} {verdict}", profile.charset.name))
    ))
}

fn new(name: &str, extends: &str, path: PathBuf) -> Outcome {
    if !is_profile_name(name) {
        return Err(mistake(format!(
            "'{name}' cannot name a profile; try a word such as YCLINIC"
        )));
    } else if path.is_file() {
        return Err(mistake(format!("{} exists already", path_name(&path))));
    }
    Profile::load(Some(extends.as_ref()))?;
    // A parent's path is read from its heir's folder.
    let is_elsewhere =
        extends.ends_with(".toml") && path.parent().is_some_and(|folder| folder != "");
    let absolute = std::path::absolute(extends).ok().filter(|_| is_elsewhere);
    let extends = absolute
        .as_ref()
        .and_then(|path| path.to_str())
        .unwrap_or(extends);
    let text = TEMPLATE.replace("{name}", name).replace(
        "{extends}",
        &extends.replace('\\', "\\\\").replace('"', "\\\""),
    );
    let mut output = Output::create(&path)?;
    output.write_all(text.as_bytes()).map_err(Error::write)?;
    output.commit(Replacing::default()).map(|()| Status::Done)
}
