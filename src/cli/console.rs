//! Prints messages, warnings and errors on standard error, and short results on standard output.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use super::progress::{self, Progress};
use super::status::ExitStatus;
use super::wording::{self, Message};
use crate::diagnostic::{Error, ErrorKind, Problem, Result, Warning};
use crate::stream::{Monitor, Output, Phase, Reporter, close_standard_output};

/// `message` as standard error gets it: escaped, after the program's name, and with a line feed.
pub(super) fn format_message(message: impl Into<Message>) -> String {
    format!("mcharset: {}\n", message.into())
}

/// Prints `message` on standard error.
pub(super) fn print_message(message: impl Into<Message>) {
    let text = format_message(message);
    progress::with_bar_hidden(|| {
        // If standard error cannot be written, there is nowhere to report that.
        let _ = io::stderr().write_all(text.as_bytes());
    });
}

/// The error for a mistake on the command line.
pub(super) fn usage_error(sentence: impl Into<String>) -> Error {
    Error::usage(Problem::CommandLine(sentence.into()))
}

/// Prints `error`, and returns the exit status that it calls for.
pub(super) fn report_error(error: &Error) -> ExitStatus {
    // A reader that closes the pipe, as `head` does, has all that it wants.
    if error.kind() == ErrorKind::ClosedOutput {
        return ExitStatus::Success;
    }
    print_message(wording::error(error));
    if error.kind() == ErrorKind::Data {
        ExitStatus::DataFailure
    } else {
        ExitStatus::UsageOrIoFailure
    }
}

/// Closes standard output, and returns the number to exit with. That is `code`, unless closing
/// shows that the output was not stored.
pub(super) fn final_exit_code(code: u8) -> u8 {
    let Err(error) = close_standard_output() else {
        return code;
    };
    match report_error(&error) {
        ExitStatus::UsageOrIoFailure => ExitStatus::UsageOrIoFailure.code(),
        ExitStatus::Success | ExitStatus::DataFailure => code,
    }
}

/// Writes a result that is already whole in memory to standard output.
pub(super) fn print_result(result: impl AsRef<[u8]>) -> Result<()> {
    let mut output = Output::create(Path::new("-"))?;
    output.write_all(result.as_ref()).map_err(Error::write)
}

/// A reporter that prints warnings, for a command that has no progress bar.
pub(super) fn warning_reporter() -> Reporter {
    Reporter::new(Arc::new(Console::new(false, None)))
}

/// Shows an engine's warnings and progress on standard error.
pub(super) struct Console {
    /// Whether warnings are dropped.
    is_silent: bool,
    progress: Option<Progress>,
}

impl Console {
    pub(super) fn new(is_silent: bool, progress: Option<Progress>) -> Self {
        Self {
            is_silent,
            progress,
        }
    }
}

impl Monitor for Console {
    fn advance(&self, bytes: u64) {
        if let Some(progress) = &self.progress {
            progress.advance(bytes);
        }
    }

    fn begin_phase(&self, phase: Phase, total: u64) {
        let verb = match phase {
            Phase::Sorting => "sorting",
            Phase::Merging => "merging",
        };
        if let Some(progress) = &self.progress {
            progress.begin_phase(verb, total);
        }
    }

    fn warn(&self, warning: Warning) {
        if !self.is_silent {
            print_message(wording::warning(&warning));
        }
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        progress::clear_bar();
    }
}
