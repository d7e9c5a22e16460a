//! The command line: a module for each command, and what the commands share.
//!
//! `commands` lists the commands. Each has a struct of clap arguments, which holds what was typed,
//! and a function that runs it. In the larger ones, `arguments` has that struct, `options` turns it
//! into the engine's options, `notes` finds the options that have no effect, and `run` runs it.
//!
//! clap makes the help, the manual pages and the completions out of doc comments. So the doc
//! comment of an argument is text for users, and a struct of arguments takes only `//` comments, as
//! a doc comment there would take the place of its command's description.

// The commands.
mod check;
mod completions;
mod detect;
mod evaluator;
mod list;
mod man;
mod profile;
mod search;
mod sort;
mod translate;

// What they share.
mod arguments;
mod commands;
mod console;
mod job;
mod parse;
mod progress;
mod repeated_options;
mod safeguard;
mod status;
mod wording;

use std::process::ExitCode;

use crate::encoding::Kernel;
use crate::stream::{ExitingAllocator, share_one_heap_if_addresses_are_limited};
use commands::CommandLine;
use console::{final_exit_code, print_message, report_error};
use status::ExitStatus;

/// The binary's allocator. It is no part of the library's API.
#[doc(hidden)]
pub const COMMAND_LINE_ALLOCATOR: ExitingAllocator = ExitingAllocator::new(wording::OUT_OF_MEMORY);

/// Runs the `mcharset` command with this process's arguments and standard streams.
pub fn run_command_line() -> ExitCode {
    share_one_heap_if_addresses_are_limited();
    let status = match parse::parse_arguments::<CommandLine>() {
        Ok(command_line) => run(command_line),
        Err(status) => status,
    };
    ExitCode::from(final_exit_code(status.code()))
}

fn run(command_line: CommandLine) -> ExitStatus {
    if let Some(name) = Kernel::misspelled_name() {
        print_message(format!(
            "MCHARSET_KERNEL={name} is ignored; \
             the kernels are plain, sse4.2, avx2, avx512 and neon"
        ));
    }
    command_line
        .run()
        .unwrap_or_else(|error| report_error(&error))
}
