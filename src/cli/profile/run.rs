//! Runs the subcommands of `mcharset profile`.

use std::ffi::{OsStr, OsString};
use std::io::Write;
use std::ops::RangeInclusive;
use std::path::Path;

use super::arguments::{ProfileArguments, ProfileCommand};
use crate::cli::console::{
    print_message, print_result, report_error, usage_error, warning_reporter,
};
use crate::cli::status::ExitStatus;
use crate::cli::wording::{self, Message};
use crate::diagnostic::{Error, Result};
use crate::load::{TableFile, runtime_with_tables};
use crate::m::Limits;
use crate::profile::{
    CodeOptions, EncodingOrProfile, HookFailure, Profile, Sample, TEMPLATE, is_profile_name,
};
use crate::show::path_name;
use crate::stream::{Output, ReplaceOptions};

/// What is charted of a Unicode profile without `--codes`. All of its codes would be too many.
const DEFAULT_UNICODE_CODES: RangeInclusive<u32> = 0..=0xFF;

/// What is charted of any other profile without `--codes`: every code of one or two bytes.
const DEFAULT_OTHER_CODES: RangeInclusive<u32> = 0..=0xFFFF;

pub(in crate::cli) fn run(arguments: &ProfileArguments) -> Result<ExitStatus> {
    let code = CodeOptions::new(&arguments.routines, Limits::default(), &warning_reporter());
    let may_run_code = matches!(
        arguments.command,
        ProfileCommand::Table { .. } | ProfileCommand::Check { .. }
    );
    if !arguments.routines.is_empty() && !may_run_code {
        print_message("-R has no effect, as it is for M code and none runs here");
    }
    match &arguments.command {
        ProfileCommand::Show { profile } => print_result(Profile::load(Some(profile))?.source)?,
        ProfileCommand::Table {
            profile,
            codes,
            tables,
        } => print_table(profile, codes.clone(), &code, &tables.read()?)?,
        ProfileCommand::Check { profiles, tables } => {
            return Ok(check_profiles(profiles, &code, &tables.read()?));
        }
        ProfileCommand::New {
            name,
            extends,
            output,
        } => {
            write_new_profile(name, extends, output.as_deref().unwrap_or(Path::new("-")))?;
        }
    }
    Ok(ExitStatus::Success)
}

fn print_table(
    name: &OsStr,
    asked_codes: Option<RangeInclusive<u32>>,
    code: &CodeOptions,
    tables: &[TableFile],
) -> Result<()> {
    let profile = Profile::load_and_report(Some(name), &code.reporter)?;
    let profile_codes = &profile.charset.codes;
    if let Some(asked) = &asked_codes
        && *asked.start() >= profile_codes.limit()
    {
        print_message(format!(
            "--codes selects nothing, as this profile's codes end at {}",
            profile_codes.limit() - 1
        ));
    }
    let charted_codes = match asked_codes {
        Some(asked) => asked,
        None if profile_codes.is_unicode() => DEFAULT_UNICODE_CODES,
        None => DEFAULT_OTHER_CODES,
    };
    let runtime = runtime_with_tables(&profile, code, tables)?;
    print_result(profile.chart(charted_codes, &runtime)?)
}

/// Checks every profile, going on past one that has a fault.
fn check_profiles(names: &[OsString], code: &CodeOptions, tables: &[TableFile]) -> ExitStatus {
    let mut status = ExitStatus::Success;
    for name in names {
        let profile_status = check_profile(name, code, tables);
        status = status.max(profile_status.unwrap_or_else(|error| report_error(&error)));
    }
    status
}

/// Reports a hook's failure under the call that failed, as M code would write that.
fn report_hook_failure(path: &str, failure: HookFailure) -> ExitStatus {
    let argument = match failure.sample {
        Some(Sample::Code(code)) => format!("({code})"),
        Some(Sample::Text(text)) => format!("(\"{}\")", text.replace('"', "\"\"")),
        None => String::new(),
    };
    let call = format!("{path}: {}{argument}", failure.algoref);
    report_error(&failure.error.in_file(&call))
}

/// Loads a profile, tries its hooks, and looks for the encodings that it names. Other commands do
/// the last two only once they need them.
fn check_profile(name: &OsStr, code: &CodeOptions, tables: &[TableFile]) -> Result<ExitStatus> {
    let profile = Profile::load_and_report(Some(name), &code.reporter)?;
    let charset = &profile.charset;
    let path = path_name(name.as_ref());
    let failures = runtime_with_tables(&profile, code, tables)?.try_hooks(charset);
    let statuses = failures
        .into_iter()
        .map(|failure| report_hook_failure(&path, failure));
    if let Some(status) = statuses.max() {
        return Ok(status);
    }
    for (other_charset, _) in charset.input.iter().chain(&charset.output) {
        if let Err(error) = EncodingOrProfile::named(other_charset.as_ref()) {
            let prefix = format!("{path}: a conversion names an ");
            print_message(wording::error(&error).with_prefix(&prefix));
        }
    }
    let verdict = if profile.slips.is_empty() {
        "is sound"
    } else {
        "loads, but may not mean what it seems to"
    };
    let message = Message::from(format!("{path}: {} {verdict}", charset.name));
    print_result(format!("{message}\n"))?;
    Ok(ExitStatus::Success)
}

/// Writes the template of a profile called `name` that extends `parent`.
fn write_new_profile(name: &str, parent: &str, path: &Path) -> Result<()> {
    if !is_profile_name(name) {
        return Err(usage_error(format!(
            "'{name}' cannot name a profile; try a word such as YCLINIC"
        )));
    }
    if path.is_file() {
        return Err(usage_error(format!("{} exists already", path_name(path))));
    }
    // The parent is loaded only to refuse one that cannot be.
    Profile::load(Some(parent.as_ref()))?;
    let parent_in_toml = parent_reference(parent, path)
        .replace('\\', r"\\")
        .replace('"', r#"\""#);
    let text = TEMPLATE
        .replace("{name}", name)
        .replace("{extends}", &parent_in_toml);
    let mut output = Output::create(path)?;
    output.write_all(text.as_bytes()).map_err(Error::write)?;
    output.commit(ReplaceOptions::default())
}

/// How the new profile at `path` must name `parent`.
///
/// A path on the command line starts from the current folder, but one in a profile starts from that
/// profile's folder. So if the two may differ, the parent's path is made absolute.
fn parent_reference(parent: &str, path: &Path) -> String {
    let is_in_other_folder = path.parent().is_some_and(|folder| folder != "");
    if parent.ends_with(".toml")
        && is_in_other_folder
        && let Ok(absolute) = std::path::absolute(parent)
        && let Some(absolute) = absolute.to_str()
    {
        absolute.to_owned()
    } else {
        parent.to_owned()
    }
}
