//! Keeps `translate` and `sort` from replacing an input with a damaged copy of it.
//!
//! An engine only warns when an input seems to be binary or misread. That is enough while the
//! input survives. If the output is to replace the input, such a warning becomes an error.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::diagnostic::{Concern, Error, FileProblem, Remedy, Result, Warning};
use crate::stream::{Monitor, Phase, Reporter};

/// The error for leaving the file at `path` alone, because of what `objection` says.
pub(super) fn not_replaced(path: &str, mut objection: Warning) -> Error {
    // The path and the place move from the warning to the error, so that they are printed once.
    objection.path = None;
    let place = objection.place.take();
    let cause = objection.with_remedy(Remedy::Force);
    let error = Error::data(FileProblem::NotReplaced(Box::new(cause))).in_file(path);
    match place {
        Some(place) => error.at(place),
        None => error,
    }
}

/// A [`Monitor`] between an engine and the console. It passes on everything but the warnings that
/// mean damage to a protected input. The first of those becomes the reason for not replacing it.
pub(super) struct Safeguard {
    console: Reporter,
    /// Whether lines with equal keys are dropped, as by `sort -u`. A misread key then loses lines.
    drops_lines: bool,
    current_input: Mutex<WatchedInput>,
}

/// What is known of the input that the engine is reading. Between inputs it is the default.
#[derive(Default)]
struct WatchedInput {
    is_protected: bool,
    /// The first warning that speaks against replacing it.
    objection: Option<Warning>,
}

impl Safeguard {
    pub(super) fn new(console: Reporter, drops_lines: bool) -> Arc<Self> {
        Arc::new(Self {
            console,
            drops_lines,
            current_input: Mutex::default(),
        })
    }

    /// Runs `read_input`, which has the engine read the input called `name`. If that input
    /// `is_protected`, a warning that speaks against replacing it is returned as an error.
    pub(super) fn watch(
        &self,
        name: &str,
        is_protected: bool,
        read_input: impl FnOnce() -> Result<()>,
    ) -> Result<()> {
        self.current_input().is_protected = is_protected;
        let result = read_input();
        let watched = std::mem::take(&mut *self.current_input());
        debug_assert!(is_protected || watched.objection.is_none());
        match watched.objection {
            // A misread input often has a fault too, and the misreading is the cause to name.
            Some(objection) => Err(not_replaced(name, objection)),
            None => result,
        }
    }

    fn current_input(&self) -> MutexGuard<'_, WatchedInput> {
        self.current_input
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    fn objects_to(&self, concern: &Concern) -> bool {
        concern.means_damage() || (self.drops_lines && concern.means_false_keys())
    }
}

impl Monitor for Safeguard {
    fn warn(&self, warning: Warning) {
        let mut input = self.current_input();
        if input.is_protected && self.objects_to(&warning.found) {
            input.objection.get_or_insert(warning);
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
