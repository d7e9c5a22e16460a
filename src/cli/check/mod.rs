//! `mcharset check`.

mod report;

use std::io::{self, BufWriter, IsTerminal};
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use super::Outcome;
use super::arguments::{Code, Running, or_standard_input};
use super::console::{Status, report, say};
use super::conversion::Conversion;
use crate::audit::Checker;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::stream::{Input, Output};
use crate::translate::TranslateOptions;
use report::Report;

const AFTER_HELP: &str = "\
Examples:
  mcharset check patients.txt
  mcharset check -f cp1252 -t latin1 *.csv
  mcharset check -f cp1252 -t ascii --json export.zwr";

#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Check {
    /// The files to read; none or - is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,

    /// Print a JSON object for each finding, and one for each file's summary, one to a line
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    conversion: Conversion,

    #[command(flatten)]
    code: Code,

    #[command(flatten)]
    running: Running,
}

impl Check {
    pub(super) fn run(&self) -> Outcome {
        let paths = or_standard_input(&self.files);
        let reporter = self
            .running
            .reporter("checking", &paths, io::stdout().is_terminal(), false);
        let options = TranslateOptions {
            routines: self.code.folders()?,
            ..self.conversion.options()
        };
        let checker = Checker::new(
            &options,
            self.running.pool(&reporter),
            reporter.clone(),
            self.code.limits(self.running.threads),
        )?;
        self.code
            .idle_options(checker.translator().runs_code(), "")
            .into_iter()
            .for_each(say);
        let (mut output, mut status) = (Output::create(Path::new("-"))?, Status::Done);
        let guard = output.guard();
        for path in &paths {
            let checked = Input::open(path).and_then(|input| {
                guard.check(&input)?;
                self.check(&checker, input.counted_by(&reporter), &mut output)
            });
            status = status.max(match checked {
                Ok(true) => Status::Done,
                Ok(false) => Status::DataSaidNo,
                // Only findings are written early enough to meet a closed pipe.
                Err(error) if error.kind() == ErrorKind::ClosedOutput => {
                    return Ok(Status::DataSaidNo);
                }
                Err(error) if error.kind() == ErrorKind::Write => return Err(error),
                Err(error) => report(&error),
            });
        }
        Ok(status)
    }

    /// Reports on `input`, and returns whether it is clean.
    fn check(&self, checker: &Checker, mut input: Input, output: &mut Output) -> Result<bool> {
        let to = checker.translator().target().name();
        let mut report = Report::new(
            BufWriter::with_capacity(1 << 16, output),
            &input,
            to,
            self.json,
        );
        let (summary, advice) = checker.check(&mut input, &mut report)?;
        report.summary(&summary, &advice).map_err(Error::write)?;
        if summary.is_clean() && !self.json {
            say(format!(
                "{}: no invalid bytes, and no characters that {to} lacks",
                input.name()
            ));
        }
        Ok(summary.is_clean())
    }
}
