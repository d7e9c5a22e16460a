//! `mcharset completions`.

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::console::print;
use super::{Mcharset, Outcome};

const AFTER_HELP: &str = "\
Examples:
  source <(mcharset completions bash)
  mcharset completions zsh > ~/.zfunc/_mcharset";

#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Completions {
    /// The shell that will load it
    shell: Shell,
}

impl Completions {
    pub(super) fn run(&self) -> Outcome {
        let mut script = Vec::new();
        clap_complete::generate(
            self.shell,
            &mut Mcharset::command(),
            "mcharset",
            &mut script,
        );
        print(script)
    }
}
