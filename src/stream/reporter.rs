//! Carries a job's warnings and progress to whoever started it.

use std::sync::{Arc, Mutex, PoisonError};

use crate::diagnostic::Warning;

/// A part of a job that comes after its input has been read.
#[derive(Clone, Copy)]
pub(crate) enum Phase {
    Sorting,
    Merging,
}

/// Receives a job's warnings and progress while it runs, from any of its threads.
pub(crate) trait Monitor: Send + Sync {
    fn warn(&self, warning: Warning);

    /// Is told that this many more bytes of the input, or of the current phase, are done.
    fn advance(&self, _bytes: u64) {}

    /// Is told that progress starts again from 0, for a phase that has `total` bytes to get
    /// through.
    fn begin_phase(&self, _phase: Phase, _total: u64) {}
}

/// A job's handle on its [`Monitor`]. The default has no monitor, and discards what it is told.
#[derive(Clone, Default)]
pub(crate) struct Reporter(Option<Arc<dyn Monitor>>);

impl Reporter {
    pub(crate) fn new(monitor: Arc<dyn Monitor>) -> Self {
        Self(Some(monitor))
    }

    pub(crate) fn warn(&self, warning: Warning) {
        if let Some(monitor) = &self.0 {
            monitor.warn(warning);
        }
    }

    pub(crate) fn advance(&self, bytes: usize) {
        if let Some(monitor) = &self.0 {
            monitor.advance(bytes as u64);
        }
    }

    pub(crate) fn begin_phase(&self, phase: Phase, total: u64) {
        if let Some(monitor) = &self.0 {
            monitor.begin_phase(phase, total);
        }
    }
}

/// A monitor that collects a job's warnings, for the caller to act on afterwards.
#[derive(Default)]
pub(crate) struct WarningLog(Mutex<Vec<Warning>>);

impl WarningLog {
    pub(crate) fn new() -> Arc<Self> {
        Arc::default()
    }

    /// Returns the warnings so far, and empties the log.
    pub(crate) fn take(&self) -> Vec<Warning> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Monitor for WarningLog {
    fn warn(&self, warning: Warning) {
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .push(warning);
    }
}
