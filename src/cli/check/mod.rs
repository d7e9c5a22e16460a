//! `mcharset check`, which lists what would stop a conversion and how to mend it.

mod json_report;
mod report;
mod text_report;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use super::arguments::{
    CodeArguments, ConversionArguments, Reporting, RunningArguments, TableArguments,
    or_standard_input,
};
use super::console::{print_message, report_error};
use super::status::ExitStatus;
use crate::audit::Checker;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::stream::{Input, Output};
use crate::translate::TranslateOptions;
use json_report::JsonReport;
use report::Report;
use text_report::TextReport;

const AFTER_HELP: &str = "\
Examples:
  mcharset check patients.txt
  mcharset check -f cp1252 -t latin1 *.csv
  mcharset check -f cp1252 -t ascii --json export.zwr";

#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct CheckArguments {
    /// The files to read; none or - is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,

    /// Print a JSON object for each finding, and one for each file's summary, one to a line
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    conversion: ConversionArguments,

    #[command(flatten)]
    code: CodeArguments,

    #[command(flatten)]
    tables: TableArguments,

    #[command(flatten)]
    running: RunningArguments,
}

pub(super) fn run(arguments: &CheckArguments) -> Result<ExitStatus> {
    let paths = or_standard_input(&arguments.files);
    let reporter = arguments.running.reporter(Reporting {
        verb: "checking",
        inputs: &paths,
        prints_to_terminal: io::stdout().is_terminal(),
        is_silent: false,
    });
    let options = TranslateOptions {
        routines: arguments.code.routine_folders()?,
        tables: arguments.tables.read()?,
        ..arguments.conversion.options()
    };
    let checker = Checker::new(
        &options,
        arguments.running.pool(&reporter),
        reporter.clone(),
        arguments.code.limits(arguments.running.threads),
    )?;
    let runs_code = checker.translator().runs_code();
    let mut notes = arguments.code.no_effect_notes(runs_code, "");
    notes.extend(arguments.tables.no_effect_note(runs_code));
    for note in notes {
        print_message(note);
    }

    let mut output = Output::create(Path::new("-"))?;
    let loop_guard = output.guard();
    let mut status = ExitStatus::Success;
    for path in &paths {
        let checked = Input::open(path).and_then(|input| {
            loop_guard.check(&input)?;
            check_input(
                arguments,
                &checker,
                &mut input.counted_by(&reporter),
                &mut output,
            )
        });
        let input_status = match checked {
            Ok(input_status) => input_status,
            // Only findings are written early enough to meet a closed pipe.
            Err(error) if error.kind() == ErrorKind::ClosedOutput => {
                return Ok(ExitStatus::DataFailure);
            }
            Err(error) if error.kind() == ErrorKind::Write => return Err(error),
            Err(error) => report_error(&error),
        };
        status = status.max(input_status);
    }
    Ok(status)
}

/// Writes the report on one input. The status is a success only if there are no findings.
fn check_input(
    arguments: &CheckArguments,
    checker: &Checker,
    input: &mut Input,
    output: &mut Output,
) -> Result<ExitStatus> {
    let target = checker.translator().target().name();
    let mut report: Box<dyn Report> = if arguments.json {
        Box::new(JsonReport::new(output, input))
    } else {
        Box::new(TextReport::new(output, input, target))
    };
    let (summary, advice) = checker.check(input, report.as_mut())?;
    report.finish(&summary, &advice).map_err(Error::write)?;
    if !summary.is_clean() {
        return Ok(ExitStatus::DataFailure);
    }
    if !arguments.json {
        print_message(format!(
            "{}: no invalid bytes, and no characters that {target} lacks",
            input.name()
        ));
    }
    Ok(ExitStatus::Success)
}
