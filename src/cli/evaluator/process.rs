//! Sets up the M process of `eval` and `run`, and turns its end into an exit status.

use std::io::{self, BufWriter, IsTerminal, LineWriter, Write};
use std::path::Path;

use super::arguments::ProcessArguments;
use crate::cli::console::{final_exit_code, print_message, usage_error};
use crate::cli::status::ExitStatus;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::lines::TextReader;
use crate::load::load;
use crate::m::{Interrupt, Machine, Terminal};
use crate::profile::{CodeOptions, Profile};
use crate::show::as_text;
use crate::stream::{Input, Output};

/// The buffer for output that goes to a file or a pipe. A larger one makes fewer system calls, and
/// holds output back for longer.
const OUTPUT_BUFFER_SIZE: usize = 64 << 10;

/// How M code ended: by running to its end, or by an M error, a `HALT` or a failed stream.
pub(super) type CodeResult = Result<(), Box<Interrupt>>;

/// An M process that reads standard input and writes standard output.
pub(super) struct Process {
    pub(super) machine: Machine,
    pub(super) profile: Profile,
}

impl Process {
    /// Makes the process, and fills its variables as `--load` and `--set` ask.
    pub(super) fn start(arguments: &ProcessArguments, mut options: CodeOptions) -> Result<Self> {
        if arguments.code.has_step_limit() {
            print_message(
                "--max-steps has no effect here: \
                 it bounds the code for one line of a file, in the other commands",
            );
        }
        if options.folders.is_empty() {
            options.folders.push(".".into());
        }
        let profile = Profile::load_and_report(arguments.profile.as_deref(), &options.reporter)?;
        let output = buffered_standard_output()?;
        let runtime = profile.runtime(&options);
        let input = TextReader::new(Input::open(Path::new("-"))?);
        let mut machine = runtime.machine(Some(Terminal::new(input, output)));
        for path in &arguments.load {
            let mut export = Input::open(path)?;
            load(
                &mut export,
                &mut machine,
                &profile.charset.codes,
                &options.reporter,
            )?;
        }
        for assignment in &arguments.set {
            set_variable(&mut machine, assignment.as_encoded_bytes())?;
        }
        Ok(Self { machine, profile })
    }

    /// Ends the process, whose code ended with `result`. After a `HALT` with a status other than 0
    /// it does not return, but exits with that status.
    pub(super) fn finish(mut self, result: CodeResult) -> Result<ExitStatus> {
        // What the code wrote must come before any message about how it ended.
        let flushed = self.machine.flush();
        // Freeing large arrays node by node would only delay the exit.
        std::mem::forget(self.machine);
        let Err(interrupt) = result.and(flushed) else {
            return Ok(ExitStatus::Success);
        };
        match *interrupt {
            Interrupt::Halt(0) => Ok(ExitStatus::Success),
            Interrupt::Halt(code) => std::process::exit(final_exit_code(code).into()),
            other => Err(other.into_error()),
        }
    }
}

fn buffered_standard_output() -> Result<Box<dyn Write>> {
    let output = Output::create(Path::new("-"))?;
    if io::stdout().is_terminal() {
        Ok(Box::new(LineWriter::new(output)))
    } else {
        Ok(Box::new(BufWriter::with_capacity(
            OUTPUT_BUFFER_SIZE,
            output,
        )))
    }
}

/// Carries out one `--set NAME=VALUE`. Any failure is a usage error that quotes the option.
fn set_variable(machine: &mut Machine, assignment: &[u8]) -> Result<()> {
    let in_option = |error: Error| {
        let option = format!("--set '{}'", as_text(assignment));
        error.with_kind(ErrorKind::Usage).in_file(&option)
    };
    let Some(equals) = assignment.iter().position(|&byte| byte == b'=') else {
        return Err(in_option(usage_error("write NAME=VALUE")));
    };
    let name = &assignment[..equals];
    let value = &assignment[equals + 1..];
    machine
        .set_variable(name, value)
        .map_err(|interrupt| in_option(interrupt.into_error()))
}
