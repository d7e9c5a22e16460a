//! The `M>` prompt, which `mcharset run` shows on a terminal when it is given no code.

use std::io::{self, Write};

use rustyline::error::ReadlineError;

use super::process::CodeResult;
use crate::cli::console::{print_message, report_error};
use crate::diagnostic::{Error, Result};
use crate::m::{Interrupt, Machine};
use crate::stream::{catch_interrupts, take_interrupt};

const HOW_TO_LEAVE: &str = "to leave, type HALT or press Ctrl-D";

/// Runs each line that is typed, until the input ends or the code halts. After an M error or
/// Ctrl-C the prompt comes back. The outer error is for a terminal that cannot be read.
pub(super) fn run_prompt(machine: &mut Machine) -> Result<CodeResult> {
    catch_interrupts();
    machine.stop_at_interrupts();
    let mut editor = rustyline::DefaultEditor::new().map_err(terminal_error)?;
    let version = env!("CARGO_PKG_VERSION");
    show(&format!(
        "mcharset {version} runs M commands; {HOW_TO_LEAVE}\n"
    ));
    loop {
        let line = match editor.readline("M> ") {
            Ok(line) => line,
            Err(ReadlineError::Eof) => return Ok(Ok(())),
            // Ctrl-C discards the line that was being typed.
            Err(ReadlineError::Interrupted) => continue,
            Err(error) => return Err(terminal_error(error)),
        };
        editor.add_history_entry(&line).map_err(terminal_error)?;
        if asks_to_leave(&line) {
            print_message(HOW_TO_LEAVE);
        } else if let Err(ending) = run_and_report(machine, &line) {
            return Ok(Err(ending));
        }
    }
}

/// Whether `line` is what ends other prompts. M has no EXIT, and its QUIT ends only the line.
fn asks_to_leave(line: &str) -> bool {
    let line = line.trim().to_ascii_lowercase();
    let word = line.strip_suffix("()").unwrap_or(&line);
    matches!(word, "exit" | "quit" | "q")
}

/// Runs `line`, and prints any M error. It fails only with what ends the process.
fn run_and_report(machine: &mut Machine, line: &str) -> CodeResult {
    // A Ctrl-C that came before this line was not meant for it.
    take_interrupt();
    // The user may have written a routine since the last line.
    machine.look_for_new_routines();
    let result = machine.run_commands(line.as_bytes());
    let was_interrupted = take_interrupt();

    // What the line wrote is ended and shown, so that a message or the next prompt starts on a line
    // of its own. The terminal shows Ctrl-C as `^C`, which leaves a line open too.
    if was_interrupted && !machine.is_in_mid_line() {
        show("\n");
    }
    let ended = machine.end_line();
    let flushed = machine.flush();

    let Err(interrupt) = result.and(ended).and(flushed) else {
        return Ok(());
    };
    if !matches!(*interrupt, Interrupt::Fault(_)) {
        return Err(interrupt);
    }
    report_error(&interrupt.into_error());
    Ok(())
}

/// Writes `text` where messages go, so that it stays out of any file that takes the output.
fn show(text: &str) {
    // If standard error cannot be written, there is nowhere to report that.
    let _ = io::stderr().write_all(text.as_bytes());
}

fn terminal_error(error: ReadlineError) -> Error {
    Error::read("<stdin>", &io::Error::other(error))
}
