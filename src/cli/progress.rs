//! The progress bar on standard error. It appears only once a job has proved to be long.

use std::fmt;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{HumanBytes, HumanDuration, ProgressBar, ProgressState, ProgressStyle};

use crate::stream::regular_size;

/// A job shows no bar until it has run this long. A shorter wait would make a bar flash by in quick
/// jobs, and a longer one would leave slow jobs without a sign of life.
const DELAY_BEFORE_BAR: Duration = Duration::from_millis(500);

/// A phase of fewer bytes shows no bar. If it takes long, that is a slow pipe or a person typing.
const MIN_BYTES_FOR_BAR: u64 = 1 << 20;

const TEMPLATE_WITH_TOTAL: &str = "{msg} {wide_bar} {bytes}/{total_bytes} {speed} {left} left";
const TEMPLATE_WITHOUT_TOTAL: &str = "{msg} {spinner} {bytes} {speed}";

/// Locks the bar that is on the terminal, if one is. It is global because any code may print a
/// message, and the bar must be hidden for each.
fn visible_bar() -> MutexGuard<'static, Option<ProgressBar>> {
    static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);
    BAR.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Takes any bar off the terminal while `print` runs, and then draws it again.
pub(super) fn with_bar_hidden(print: impl FnOnce()) {
    match &*visible_bar() {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}

/// Takes any bar off the terminal for good.
pub(super) fn clear_bar() {
    if let Some(bar) = visible_bar().take() {
        bar.finish_and_clear();
    }
}

/// The progress of a job, which goes through phases such as reading, sorting and merging.
pub(super) struct Progress {
    started: Instant,
    phase: Mutex<PhaseProgress>,
}

impl Progress {
    /// Starts with a phase called `verb` that reads `inputs`. Returns `None` if standard error is
    /// not a terminal.
    pub(super) fn on_terminal(verb: &'static str, inputs: &[PathBuf]) -> Option<Self> {
        if !io::stderr().is_terminal() {
            return None;
        }
        // The sum is `None` if any input has no size, as a pipe has none.
        let total: Option<u64> = inputs.iter().map(|path| regular_size(path)).sum();
        Some(Self {
            started: Instant::now(),
            phase: Mutex::new(PhaseProgress::new(verb, total)),
        })
    }

    /// Counts so many more bytes of the current phase as done.
    pub(super) fn advance(&self, bytes: u64) {
        let mut phase = self.lock_phase();
        phase.done += bytes;
        self.draw(&mut phase);
    }

    /// Starts a phase called `verb`, of `total` bytes.
    pub(super) fn begin_phase(&self, verb: &'static str, total: u64) {
        let mut phase = self.lock_phase();
        *phase = PhaseProgress::new(verb, Some(total));
        self.draw(&mut phase);
    }

    fn lock_phase(&self) -> MutexGuard<'_, PhaseProgress> {
        self.phase.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Brings the bar up to date, if the job is large and long enough to have one.
    fn draw(&self, phase: &mut PhaseProgress) {
        let known_size = phase.total.unwrap_or(phase.done);
        if known_size < MIN_BYTES_FOR_BAR || self.started.elapsed() < DELAY_BEFORE_BAR {
            return;
        }
        let mut visible = visible_bar();
        if !phase.has_bar {
            phase.has_bar = true;
            if let Some(earlier_bar) = visible.replace(phase.new_bar()) {
                earlier_bar.finish_and_clear();
            }
        }
        if let Some(bar) = &*visible {
            bar.set_position(phase.done);
        }
    }
}

/// The progress of one phase, in bytes.
struct PhaseProgress {
    verb: &'static str,
    total: Option<u64>,
    done: u64,
    started: Instant,
    has_bar: bool,
}

impl PhaseProgress {
    fn new(verb: &'static str, total: Option<u64>) -> Self {
        Self {
            verb,
            total,
            done: 0,
            started: Instant::now(),
            has_bar: false,
        }
    }

    fn new_bar(&self) -> ProgressBar {
        let (bar, template) = match self.total {
            Some(total) => (ProgressBar::new(total), TEMPLATE_WITH_TOTAL),
            None => (ProgressBar::no_length(), TEMPLATE_WITHOUT_TOTAL),
        };
        // The bar appears with some work done already, which indicatif's own estimates would take
        // as done in an instant. So the speed and the time left are averages over the whole phase.
        let style = ProgressStyle::with_template(template)
            .expect("both templates are well formed")
            .with_key("speed", write_speed)
            .with_key("left", write_time_left);
        bar.with_message(self.verb)
            .with_style(style)
            .with_elapsed(self.started.elapsed())
            .with_position(self.done)
    }
}

/// The average speed so far. It is never zero or infinite, so it is safe to divide by.
fn bytes_per_second(state: &ProgressState) -> f64 {
    state.pos().max(1) as f64 / state.elapsed().as_secs_f64().max(0.001)
}

fn write_speed(state: &ProgressState, text: &mut dyn fmt::Write) {
    let _ = write!(text, "{}/s", HumanBytes(bytes_per_second(state) as u64));
}

fn write_time_left(state: &ProgressState, text: &mut dyn fmt::Write) {
    let Some(total) = state.len() else { return };
    // A file that grows while it is read takes the position past the total.
    let bytes_left = total.saturating_sub(state.pos());
    let seconds_left = bytes_left as f64 / bytes_per_second(state);
    let time_left = Duration::from_secs(seconds_left as u64);
    let _ = write!(text, "{:#}", HumanDuration(time_left));
}
