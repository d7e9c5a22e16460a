//! Standard error: messages, the progress bar and the exit status.

use std::fmt;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{HumanBytes, HumanDuration, ProgressBar, ProgressState, ProgressStyle};

use super::wording::{self, Message};
use crate::diagnostic::{Error, ErrorKind, Problem, Result, Warning};
use crate::stream::{Monitor, Output, Phase, Reporter, close_standard_output, regular_size};

/// Work that ends sooner than this shows no bar.
const SHORT_WORK: Duration = Duration::from_millis(500);

const SIZED: &str = "{msg} {wide_bar} {bytes}/{total_bytes} {speed} {left} left";
const UNSIZED: &str = "{msg} {spinner} {bytes} {speed}";

/// The exit status. Of several, the greatest stands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    Done = 0,
    DataSaidNo = 1,
    Trouble = 2,
}

/// The bar on the terminal, which every message must step around.
fn bar() -> MutexGuard<'static, Option<ProgressBar>> {
    static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);
    BAR.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What standard error gets for `message`.
pub(super) fn as_printed(message: impl Into<Message>) -> String {
    format!("mcharset: {}\n", message.into())
}

pub(super) fn say(message: impl Into<Message>) {
    let text = as_printed(message);
    // With standard error gone there is no one left to tell.
    let write = || drop(io::stderr().write_all(text.as_bytes()));
    bar().as_ref().map_or_else(write, |bar| bar.suspend(write));
}

/// The error for a mistake on the command line.
pub(super) fn mistake(sentence: impl Into<String>) -> Error {
    Error::usage(Problem::CommandLine(sentence.into()))
}

/// Shows `error`, and returns the status that it calls for.
pub(super) fn report(error: &Error) -> Status {
    if error.kind() == ErrorKind::ClosedOutput {
        return Status::Done;
    }
    say(wording::error(error));
    if error.kind() == ErrorKind::Data {
        Status::DataSaidNo
    } else {
        Status::Trouble
    }
}

/// The process's exit status: `status`, unless standard output turns out not to have been stored.
pub(super) fn finish(status: u8) -> u8 {
    match close_standard_output() {
        Err(error) if report(&error) == Status::Trouble => Status::Trouble as u8,
        _ => status,
    }
}

/// Writes a command's whole result to standard output.
pub(super) fn print(result: impl AsRef<[u8]>) -> Result<Status> {
    Output::create(Path::new("-"))?
        .write_all(result.as_ref())
        .map_err(Error::write)?;
    Ok(Status::Done)
}

/// Shows the warnings of a job that has no progress bar.
pub(super) fn notes() -> Reporter {
    Reporter::new(Arc::new(Console::new(false)))
}

/// Shows a job's notes and progress.
pub(super) struct Console {
    is_silent: bool,
    progress: Option<Progress>,
}

struct Progress {
    started: Instant,
    phase: Mutex<PhaseProgress>,
}

struct PhaseProgress {
    verb: &'static str,
    total: Option<u64>,
    done: u64,
    started: Instant,
    is_shown: bool,
}

impl PhaseProgress {
    fn new(verb: &'static str, total: Option<u64>) -> Self {
        Self {
            verb,
            total,
            done: 0,
            started: Instant::now(),
            is_shown: false,
        }
    }

    /// The bar appears with some work done, which indicatif's own estimate would count as done at once.
    fn bar(&self) -> ProgressBar {
        let speed = |state: &ProgressState| {
            state.pos().max(1) as f64 / state.elapsed().as_secs_f64().max(0.001)
        };
        let left = move |state: &ProgressState| {
            Duration::from_secs(
                (state.len().unwrap_or(0).saturating_sub(state.pos()) as f64 / speed(state)) as u64,
            )
        };
        let style =
            ProgressStyle::with_template(if self.total.is_some() { SIZED } else { UNSIZED })
                .unwrap_or_else(|_| ProgressStyle::default_bar())
                .with_key(
                    "speed",
                    move |state: &ProgressState, text: &mut dyn fmt::Write| {
                        let _ = write!(text, "{}/s", HumanBytes(speed(state) as u64));
                    },
                )
                .with_key(
                    "left",
                    move |state: &ProgressState, text: &mut dyn fmt::Write| {
                        let _ = write!(text, "{:#}", HumanDuration(left(state)));
                    },
                );
        let bar = self
            .total
            .map_or_else(ProgressBar::no_length, ProgressBar::new);
        bar.with_message(self.verb)
            .with_style(style)
            .with_elapsed(self.started.elapsed())
            .with_position(self.done)
    }
}

impl Progress {
    fn update(&self, change: impl FnOnce(&mut PhaseProgress)) {
        /// Less than this is a slow pipe or a person typing, not long work.
        const LITTLE: u64 = 1 << 20;
        let phase = &mut *self.phase.lock().unwrap_or_else(PoisonError::into_inner);
        change(phase);
        if phase.total.unwrap_or(phase.done) < LITTLE || self.started.elapsed() < SHORT_WORK {
            return;
        }
        let mut bar = bar();
        if !std::mem::replace(&mut phase.is_shown, true) {
            bar.replace(phase.bar())
                .inspect(|old| old.finish_and_clear());
        }
        bar.as_ref().inspect(|bar| bar.set_position(phase.done));
    }
}

impl Console {
    pub(super) fn new(is_silent: bool) -> Self {
        Self {
            is_silent,
            progress: None,
        }
    }

    /// Shows a bar for the reading of `inputs`, if standard error is a terminal.
    pub(super) fn with_progress(mut self, verb: &'static str, inputs: &[PathBuf]) -> Self {
        if io::stderr().is_terminal() {
            let total = inputs.iter().map(|path| regular_size(path)).sum();
            self.progress = Some(Progress {
                started: Instant::now(),
                phase: Mutex::new(PhaseProgress::new(verb, total)),
            });
        }
        self
    }
}

impl Monitor for Console {
    fn advance(&self, bytes: u64) {
        self.progress
            .as_ref()
            .inspect(|progress| progress.update(|phase| phase.done += bytes));
    }

    fn begin_phase(&self, phase: Phase, total: u64) {
        let verb = match phase {
            Phase::Sorting => "sorting",
            Phase::Merging => "merging",
        };
        let next = PhaseProgress::new(verb, Some(total));
        self.progress
            .as_ref()
            .inspect(|progress| progress.update(|phase| *phase = next));
    }

    fn warn(&self, warning: Warning) {
        if !self.is_silent {
            say(wording::warning(&warning));
        }
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        bar().take().inspect(|bar| bar.finish_and_clear());
    }
}
