//! The arguments about M code: where its routines are, and the limits that it runs under.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::values::parse_size;
use crate::cli::console::{print_message, warning_reporter};
use crate::diagnostic::{Error, Result};
use crate::m::Limits;
use crate::profile::CodeOptions;
use crate::show::path_name;

#[derive(Args)]
#[command(next_help_heading = "M code")]
pub(in crate::cli) struct CodeArguments {
    /// Look for routines in DIR; may be repeated
    #[arg(short = 'R', long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    routines: Vec<PathBuf>,

    /// How deep calls may go [default: 10000]
    #[arg(long, value_name = "N", hide_short_help = true)]
    max_depth: Option<usize>,

    /// How deep parentheses, operators and blocks may nest [default: 500]
    #[arg(
        long,
        value_name = "N",
        hide_short_help = true,
        value_parser = clap::value_parser!(u32).range(1..=100_000)
    )]
    max_nesting: Option<u32>,

    /// How long a string may be [default: 1M]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, hide_short_help = true)]
    max_string: Option<u64>,

    /// How many steps code may take for one line of a file; eval and run have no such limit
    /// [default: 20000000]
    #[arg(long, value_name = "N", hide_short_help = true)]
    max_steps: Option<u64>,

    /// How much memory variables may take [default: 50% of the memory allowed]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, hide_short_help = true)]
    max_arrays: Option<u64>,
}

impl CodeArguments {
    /// The limits for code that runs on so many `threads`, which by default is one for each core.
    pub(in crate::cli) fn limits(&self, threads: Option<NonZeroUsize>) -> Limits {
        let defaults = Limits::default().on_threads(threads);
        let string = match self.max_string {
            Some(size) => size.min(u32::MAX.into()) as usize,
            None => defaults.string,
        };
        Limits {
            depth: self.max_depth.unwrap_or(defaults.depth),
            nesting: self.nesting_limit(&defaults),
            string,
            steps: self.max_steps.unwrap_or(defaults.steps),
            arrays: self.max_arrays,
            ..defaults
        }
    }

    /// `--max-nesting`, lowered with a note if the stack for it would not fit in memory. It is
    /// never lowered below the default.
    fn nesting_limit(&self, defaults: &Limits) -> usize {
        let Some(asked) = self.max_nesting else {
            return defaults.nesting;
        };
        let asked = asked as usize;
        if asked <= defaults.nesting || asked <= defaults.deepest_nesting() {
            return asked;
        }
        let allowed = defaults.deepest_nesting().max(defaults.nesting);
        print_message(format!(
            "--max-nesting is taken as {allowed}, which is all that the memory allows"
        ));
        allowed
    }

    pub(in crate::cli) fn has_step_limit(&self) -> bool {
        self.max_steps.is_some()
    }

    /// A note for each of these options that was given to a job that runs no M code.
    ///
    /// `r_hint` ends the note about `-R`, which means something else in grep and GNU sort.
    pub(in crate::cli) fn no_effect_notes(&self, runs_code: bool, r_hint: &str) -> Vec<String> {
        const NO_EFFECT: &str = "has no effect, as it is for M code and none runs here";
        let mut notes = Vec::new();
        if runs_code {
            return notes;
        }
        if !self.routines.is_empty() {
            notes.push(format!("-R {NO_EFFECT}{r_hint}"));
        }
        let limits = [
            ("--max-depth", self.max_depth.is_some()),
            ("--max-nesting", self.max_nesting.is_some()),
            ("--max-string", self.max_string.is_some()),
            ("--max-steps", self.max_steps.is_some()),
            ("--max-arrays", self.max_arrays.is_some()),
        ];
        for (flag, is_given) in limits {
            if is_given {
                notes.push(format!("{flag} {NO_EFFECT}"));
            }
        }
        notes
    }

    /// The folders that `-R` names. It is an error if one cannot be read.
    pub(in crate::cli) fn routine_folders(&self) -> Result<Vec<PathBuf>> {
        for folder in &self.routines {
            if let Err(cause) = folder.read_dir() {
                return Err(Error::read(&path_name(folder), &cause));
            }
        }
        Ok(self.routines.clone())
    }

    /// As [`Self::routine_folders`], but a failure also prints a note that ends in `r_hint`.
    ///
    /// In grep and GNU sort `-R` takes no value. If it was meant as theirs, it has taken the file
    /// or the pattern after it for a folder, and the error alone would not explain that.
    pub(in crate::cli) fn routine_folders_with_hint(&self, r_hint: &str) -> Result<Vec<PathBuf>> {
        let folders = self.routine_folders();
        if folders.is_err() {
            print_message(format!("-R takes a folder of M routines{r_hint}"));
        }
        folders
    }

    /// The options for code that runs on one thread, as that of `eval` and `run` does.
    pub(in crate::cli) fn single_thread_options(&self) -> Result<CodeOptions> {
        let folders = self.routine_folders()?;
        let limits = self.limits(Some(NonZeroUsize::MIN));
        Ok(CodeOptions::new(&folders, limits, &warning_reporter()))
    }
}
