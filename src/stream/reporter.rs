//! Where a job sends its warnings and its progress.

use std::sync::{Arc, Mutex, PoisonError};

use crate::diagnostic::Warning;

/// A part of a job that comes after its input has been read.
#[derive(Clone, Copy)]
pub(crate) enum Phase {
    Sorting,
    Merging,
}

/// Hears about a job while it runs.
pub(crate) trait Monitor: Send + Sync {
    fn warn(&self, warning: Warning);

    /// So many more bytes are done.
    fn advance(&self, _bytes: u64) {}

    /// The job starts on other work, of `total` bytes.
    fn begin_phase(&self, _phase: Phase, _total: u64) {}
}

/// A handle on a [`Monitor`]. The default has none, and drops what it is told.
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

/// Keeps the warnings of a job, for its caller to act on.
#[derive(Default)]
pub(crate) struct WarningLog(Mutex<Vec<Warning>>);

impl WarningLog {
    pub(crate) fn new() -> Arc<Self> {
        Arc::default()
    }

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
