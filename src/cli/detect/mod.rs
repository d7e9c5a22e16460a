//! `mcharset detect`, which tells the encoding of files.

mod report;

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::arguments::{Reporting, RunningArguments, or_standard_input};
use super::console::{print_result, report_error};
use super::status::ExitStatus;
use crate::audit::diagnose;
use crate::diagnostic::Result;
use crate::stream::Input;
use report::DetectionReport;

const AFTER_HELP: &str = "\
Exit status:
  0  every file was told
  1  a file could be in several encodings, or is not text
  2  a file cannot be read

Examples:
  mcharset detect patients.txt
  mcharset detect --json exports/*.zwr
  gzip -dc claims.dat.gz | mcharset detect";

#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct DetectArguments {
    /// The files to read; none or - is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,

    /// Print a JSON object for each file, one to a line
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    running: RunningArguments,
}

pub(super) fn run(arguments: &DetectArguments) -> Result<ExitStatus> {
    let paths = or_standard_input(&arguments.files);
    let reporter = arguments.running.reporter(Reporting {
        verb: "reading",
        inputs: &paths,
        prints_to_terminal: io::stdout().is_terminal(),
        is_silent: false,
    });
    let pool = arguments.running.pool(&reporter);
    let mut status = ExitStatus::Success;
    for path in &paths {
        let diagnosed = Input::open(path)
            .and_then(|input| diagnose(&mut input.counted_by(&reporter), &pool, &reporter));
        let (detection, advice) = match diagnosed {
            Ok(diagnosis) => diagnosis,
            Err(error) => {
                status = status.max(report_error(&error));
                continue;
            }
        };
        let report = DetectionReport {
            path,
            detection: &detection,
            advice: &advice,
        };
        if arguments.json {
            print_result(report.to_json())?;
        } else {
            print_result(report.to_text())?;
        }
        if !report.is_conclusive() {
            status = status.max(ExitStatus::DataFailure);
        }
    }
    Ok(status)
}
