//! Where `translate` and `sort` write, and what keeps them from replacing a file with a damaged one.

use std::collections::HashSet;
use std::ffi::{OsStr, OsString};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use clap::{Args, ValueHint};

use super::console::{mistake, say};
use crate::diagnostic::{Concern, Error, FileProblem, Remedy, Result, Warning};
use crate::show::path_name;
use crate::stream::{Monitor, Output, Phase, Replacing, Reporter};

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(super) struct Destination {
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

/// An output, and the inputs that make it.
pub(super) struct Job<'a> {
    pub(super) inputs: &'a [PathBuf],
    pub(super) output: &'a Path,
    is_in_place: bool,
    is_forced: bool,
    backup_suffix: Option<&'a OsStr>,
}

impl Destination {
    pub(super) fn jobs<'a>(&'a self, inputs: &'a [PathBuf]) -> Result<Vec<Job<'a>>> {
        let Some(suffix) = &self.in_place else {
            let output = self.output.as_deref().unwrap_or(Path::new("-"));
            return Ok(vec![Job {
                inputs,
                output,
                is_in_place: false,
                is_forced: self.force,
                backup_suffix: None,
            }]);
        };
        let backup_suffix = suffix.as_deref().filter(|suffix| !suffix.is_empty());
        // When a command with a wildcard is run again, the wildcard also finds the backups that it made.
        let mut backups = HashSet::new();
        if let Some(suffix) = backup_suffix {
            backups.extend(
                inputs
                    .iter()
                    .map(|path| [path.as_os_str(), suffix].join(OsStr::new(""))),
            );
        }
        let mut seen = HashSet::new();
        let mut jobs = Vec::new();
        for path in inputs {
            check_replaceable(path, suffix.is_some())?;
            if backups.contains(path.as_os_str()) {
                say(format!(
                    "{}: left alone, as it is the backup of another input",
                    path_name(path)
                ));
                continue;
            }
            // Converting a file twice, as through a link to it, would garble it.
            if seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())) {
                let inputs = std::slice::from_ref(path);
                jobs.push(Job {
                    inputs,
                    output: path,
                    is_in_place: true,
                    is_forced: self.force,
                    backup_suffix,
                });
            }
        }
        Ok(jobs)
    }

    pub(super) fn is_terminal(&self) -> bool {
        self.output.is_none() && self.in_place.is_none() && io::stdout().is_terminal()
    }

    /// A note for each of these options that has no effect.
    pub(super) fn idle_options(&self) -> Option<String> {
        let replaces_nothing = self.output.is_none() && self.in_place.is_none();
        (self.force && replaces_nothing)
            .then(|| "--force has no effect without --in-place or -o".to_owned())
    }
}

fn check_replaceable(path: &Path, has_suffix: bool) -> Result<()> {
    let name = path_name(path);
    if path == "-" {
        return Err(mistake(
            "--in-place needs files, and cannot replace standard input",
        ));
    }
    if path.metadata().is_ok_and(|about| !about.is_file()) {
        return Err(mistake(format!(
            "{name}: --in-place replaces only regular files"
        )));
    }
    let looks_like_suffix = name.starts_with(['.', '~']) && !name.contains('/');
    if looks_like_suffix && !has_suffix && !path.exists() {
        return Err(mistake(format!(
            "{name}: no such file; for a backup's ending, write --in-place={name}"
        )));
    }
    Ok(())
}

impl Job<'_> {
    /// Whether `output` would take the place of the input at `path`, and nothing forces that.
    pub(super) fn must_protect(&self, output: &Output, path: &Path) -> bool {
        !self.is_forced && output.replaces(path)
    }

    pub(super) fn replacing(&self, output: &Output) -> Replacing<'_> {
        Replacing {
            was_read: self.is_in_place || self.inputs.iter().any(|path| output.replaces(path)),
            spares_same: self.is_in_place,
            backup_suffix: self.backup_suffix,
        }
    }
}

/// The error for leaving the file at `path` alone, because of what `objection` says.
pub(super) fn not_replaced(path: &str, objection: Warning) -> Error {
    let place = objection.place.clone();
    let cause = Warning {
        path: None,
        place: None,
        ..objection
    }
    .with_remedy(Remedy::Force);
    let error = Error::data(FileProblem::NotReplaced(Box::new(cause))).in_file(path);
    match place {
        Some(place) => error.at(place),
        None => error,
    }
}

/// Stands between an engine and the console, and acts on the warnings about an input that is to
/// be replaced: one that means damage is held back, and becomes the reason for not replacing it.
pub(super) struct Safeguard {
    console: Reporter,
    /// Whether lines with equal keys are dropped, so that a misread key loses them.
    drops_lines: bool,
    state: Mutex<SafeguardState>,
}

#[derive(Default)]
struct SafeguardState {
    is_protecting: bool,
    objection: Option<Warning>,
}

impl Safeguard {
    pub(super) fn new(console: Reporter, drops_lines: bool) -> Arc<Self> {
        Arc::new(Self {
            console,
            drops_lines,
            state: Mutex::default(),
        })
    }

    fn state(&self) -> MutexGuard<'_, SafeguardState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs `work` on the input called `name`. If that `is_protected`, an objection to replacing it is an error.
    pub(super) fn watch(
        &self,
        name: &str,
        is_protected: bool,
        work: impl FnOnce() -> Result<()>,
    ) -> Result<()> {
        self.state().is_protecting = is_protected;
        let result = work();
        match std::mem::take(&mut *self.state()).objection {
            // A misread input often has a fault too, and the misreading is the cause to name.
            Some(objection) => Err(not_replaced(name, objection)),
            None => result,
        }
    }

    fn objects_to(&self, concern: &Concern) -> bool {
        concern.means_damage() || self.drops_lines && concern.means_false_keys()
    }
}

impl Monitor for Safeguard {
    fn warn(&self, warning: Warning) {
        let mut state = self.state();
        if state.is_protecting && self.objects_to(&warning.found) {
            state.objection.get_or_insert(warning);
        } else {
            self.console.warn(warning);
        }
    }

    fn advance(&self, bytes: u64) {
        self.console.advance(bytes as usize);
    }

    fn begin_phase(&self, phase: Phase, total: u64) {
        self.console.begin_phase(phase, total);
    }
}
