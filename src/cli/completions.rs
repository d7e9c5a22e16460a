//! `mcharset completions`, which prints a shell's completion script.

use clap::{Args, Command};
use clap_complete::Shell;

use super::console::print_result;
use super::status::ExitStatus;
use crate::diagnostic::Result;

const AFTER_HELP: &str = "\
Examples:
  source <(mcharset completions bash)
  mcharset completions zsh > ~/.zfunc/_mcharset";

#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct CompletionsArguments {
    /// The shell that will load it
    shell: Shell,
}

/// Prints the script for `program`, which is clap's description of the whole command line.
pub(super) fn run(arguments: &CompletionsArguments, mut program: Command) -> Result<ExitStatus> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut program, "mcharset", &mut script);
    print_result(script)?;
    Ok(ExitStatus::Success)
}
