//! The `M>` prompt, which `mcharset run` shows on a terminal when it is given no code.

use std::io;

use rustyline::error::ReadlineError;

use super::process::CodeResult;
use crate::cli::console::report_error;
use crate::diagnostic::{Error, Result};
use crate::m::{Interrupt, Machine};

/// Runs each line that is typed, until the input ends or the code halts. An M error is printed,
/// and the prompt comes back. The outer error is for a terminal that cannot be read.
pub(super) fn run_prompt(machine: &mut Machine) -> Result<CodeResult> {
    let mut editor = rustyline::DefaultEditor::new().map_err(terminal_error)?;
    loop {
        let line = match editor.readline("M> ") {
            Ok(line) => line,
            Err(ReadlineError::Eof) => return Ok(Ok(())),
            // Ctrl-C discards the line that was being typed.
            Err(ReadlineError::Interrupted) => continue,
            Err(error) => return Err(terminal_error(error)),
        };
        editor.add_history_entry(&line).map_err(terminal_error)?;
        let Err(interrupt) = run_line(machine, &line) else {
            continue;
        };
        if !matches!(*interrupt, Interrupt::Fault(_)) {
            return Ok(Err(interrupt));
        }
        report_error(&interrupt.into_error());
    }
}

/// Runs `line`. Even if it fails, what it wrote is ended and shown, so that a message or the next
/// prompt starts on a line of its own.
fn run_line(machine: &mut Machine, line: &str) -> CodeResult {
    let result = machine.run_commands(line.as_bytes());
    let ended = machine.end_line();
    let flushed = machine.flush();
    result.and(ended).and(flushed)
}

fn terminal_error(error: ReadlineError) -> Error {
    Error::read("<stdin>", &io::Error::other(error))
}
