//! The arguments that say where `translate` and `sort` write, and the jobs that follow from them.

use std::collections::HashSet;
use std::ffi::{OsStr, OsString};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use crate::cli::console::{print_message, usage_error};
use crate::cli::job::OutputJob;
use crate::diagnostic::Result;
use crate::show::path_name;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(in crate::cli) struct DestinationArguments {
    /// Write to FILE, replacing it only on success; it may be one of the inputs
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    /// Replace each input, only on success; with SUFFIX, keep the old file under that ending
    #[arg(
        long,
        value_name = "SUFFIX",
        require_equals = true,
        conflicts_with = "output"
    )]
    in_place: Option<Option<OsString>>,

    /// Replace an input even if it seems to be binary, misread or converted already
    #[arg(long)]
    force: bool,
}

impl DestinationArguments {
    /// One job for all the `inputs`, or with `--in-place` a job for each.
    pub(in crate::cli) fn jobs<'a>(&'a self, inputs: &'a [PathBuf]) -> Result<Vec<OutputJob<'a>>> {
        if let Some(suffix) = &self.in_place {
            return self.in_place_jobs(inputs, suffix.as_deref());
        }
        Ok(vec![OutputJob {
            inputs,
            output: self.output.as_deref().unwrap_or(Path::new("-")),
            is_in_place: false,
            is_forced: self.force,
            backup_suffix: None,
        }])
    }

    fn in_place_jobs<'a>(
        &self,
        inputs: &'a [PathBuf],
        suffix: Option<&'a OsStr>,
    ) -> Result<Vec<OutputJob<'a>>> {
        let backup_suffix = suffix.filter(|suffix| !suffix.is_empty());
        // When a command with a wildcard is run again, the wildcard also finds the backups that
        // the first run made.
        let mut backups = HashSet::new();
        if let Some(suffix) = backup_suffix {
            for path in inputs {
                let mut backup = path.as_os_str().to_owned();
                backup.push(suffix);
                backups.insert(backup);
            }
        }
        let mut seen = HashSet::new();
        let mut jobs = Vec::new();
        for path in inputs {
            check_replaceable(path, suffix.is_some())?;
            if backups.contains(path.as_os_str()) {
                print_message(format!(
                    "{}: left alone, as it is the backup of another input",
                    path_name(path)
                ));
                continue;
            }
            // Converting a file twice, as through a link to it, would garble it. A path that does
            // not resolve keeps its job, which reports why the file cannot be opened.
            let real_path = path.canonicalize().unwrap_or_else(|_| path.clone());
            if seen.insert(real_path) {
                jobs.push(OutputJob {
                    inputs: std::slice::from_ref(path),
                    output: path,
                    is_in_place: true,
                    is_forced: self.force,
                    backup_suffix,
                });
            }
        }
        Ok(jobs)
    }

    fn names_no_file(&self) -> bool {
        self.output.is_none() && self.in_place.is_none()
    }

    /// Whether the results go to a terminal.
    pub(in crate::cli) fn is_terminal(&self) -> bool {
        self.names_no_file() && io::stdout().is_terminal()
    }

    /// A note if `--force` is given where no file can be replaced.
    pub(in crate::cli) fn no_effect_note(&self) -> Option<String> {
        if self.force && self.names_no_file() {
            Some("--force has no effect without --in-place or -o".to_owned())
        } else {
            None
        }
    }
}

/// Fails unless `--in-place` can replace what is at `path`.
fn check_replaceable(path: &Path, has_suffix: bool) -> Result<()> {
    let name = path_name(path);
    if path == "-" {
        return Err(usage_error(
            "--in-place needs files, and cannot replace standard input",
        ));
    }
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return Err(usage_error(format!(
            "{name}: --in-place replaces only regular files"
        )));
    }
    // In `--in-place .bak`, with a space for the equals sign, `.bak` is taken for a file.
    let looks_like_suffix = name.starts_with(['.', '~']) && !name.contains('/');
    if looks_like_suffix && !has_suffix && !path.exists() {
        return Err(usage_error(format!(
            "{name}: no such file; for a backup's ending, write --in-place={name}"
        )));
    }
    Ok(())
}
