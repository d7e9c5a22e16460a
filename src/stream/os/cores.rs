//! Keeps threads that work in turns on different cores.
//!
//! Linux tends to wake a thread on its waker's core. Two that hand turns to each other can then
//! share one core for tens of milliseconds while another is idle, which doubles a short run.

use std::sync::atomic::AtomicUsize;

/// Stands for the core of a thread that has not yet reported one.
const UNKNOWN_CORE: usize = usize::MAX;

pub(crate) struct CoreTracker {
    /// The core that each thread was last seen on, by the thread's index.
    #[cfg_attr(not(target_os = "linux"), allow(dead_code))]
    last_cores: Vec<AtomicUsize>,
}

impl CoreTracker {
    pub(crate) fn new(threads: usize) -> Self {
        let last_cores = (0..threads)
            .map(|_| AtomicUsize::new(UNKNOWN_CORE))
            .collect();
        Self { last_cores }
    }

    /// A tracker that never moves a thread.
    pub(crate) fn disabled() -> Self {
        Self::new(0)
    }

    /// Moves the calling thread, whose index is `thread`, to a free core if it shares one.
    #[cfg(target_os = "linux")]
    pub(crate) fn keep_apart(&self, thread: usize) {
        use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};
        use std::sync::atomic::Ordering::Relaxed;

        let Some(own_core) = self.last_cores.get(thread) else {
            return;
        };
        let core = sched_getcpu();
        own_core.store(core, Relaxed);

        // Of two threads on one core, only the one with the higher index moves.
        let earlier_threads = &self.last_cores[..thread];
        if !earlier_threads
            .iter()
            .any(|other| other.load(Relaxed) == core)
        {
            return;
        }
        let Ok(allowed) = sched_getaffinity(None) else {
            return;
        };
        let mut free = allowed;
        for other in &self.last_cores {
            let taken = other.load(Relaxed);
            if taken < CpuSet::MAX_CPU {
                free.unset(taken);
            }
        }
        // Narrowing the affinity forces the move. Restoring it leaves the thread unpinned.
        if free.count() > 0 && sched_setaffinity(None, &free).is_ok() {
            let _ = sched_setaffinity(None, &allowed);
        }
    }

    #[cfg(not(target_os = "linux"))]
    pub(crate) fn keep_apart(&self, _thread: usize) {}
}
