//! `mcharset check`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use super::Outcome;
use super::arguments::{Code, Running, or_standard_input};
use super::console::{Status, report};
use super::conversion::Conversion;
use crate::audit::Checker;
use crate::error::ErrorKind;
use crate::stream::{Input, Output};
use crate::translate::TranslateOptions;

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
        let workers = self.running.workers("checking", &paths, io::stdout().is_terminal(), false);
        let options = TranslateOptions { routines: self.code.options()?.folders, ..self.conversion.options() };
        let checker = Checker::new(&options, self.json, workers, self.code.limits())?;
        let (mut output, mut status) = (Output::create(Path::new("-"))?, Status::Done);
        let guard = output.guard();
        for path in &paths {
            let checked = Input::open(path)
                .and_then(|mut input| guard.check(&input).and_then(|()| checker.check(&mut input, &mut output)));
            status = status.max(match checked {
                Ok(true) => Status::Done,
                Ok(false) => Status::DataSaidNo,
                // Only findings are written early enough to meet a closed pipe.
                Err(error) if error.kind() == ErrorKind::ClosedOutput => return Ok(Status::DataSaidNo),
                Err(error) if error.kind() == ErrorKind::Write => return Err(error),
                Err(error) => report(&error),
            });
        }
        Ok(status)
    }
}
