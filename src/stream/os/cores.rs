//! Keeps threads that work in turns on different cores.
//!
//! Linux tends to wake a thread on its waker's core. Two that hand chunks to each other can then
//! share one core for tens of milliseconds while another is idle, which doubles a short run.

use std::sync::atomic::AtomicUsize;

/// The core that each thread was last seen on.
pub(crate) struct CoreTracker(
    #[cfg_attr(not(target_os = "linux"), allow(dead_code))] Vec<AtomicUsize>,
);

impl CoreTracker {
    pub(crate) fn new(threads: usize) -> Self {
        Self((0..threads).map(|_| AtomicUsize::new(usize::MAX)).collect())
    }

    /// Moves the calling thread to a free core if it shares one. It is not pinned there.
    #[cfg(target_os = "linux")]
    pub(crate) fn keep_apart(&self, seat: usize) {
        use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};
        use std::sync::atomic::Ordering::Relaxed;

        let Some(own) = self.0.get(seat) else { return };
        let core = sched_getcpu();
        own.store(core, Relaxed);
        let cores = || self.0.iter().map(|seat| seat.load(Relaxed));
        if cores().take(seat).any(|other| other == core)
            && let Ok(allowed) = sched_getaffinity(None)
        {
            let mut free = allowed;
            cores()
                .filter(|&taken| taken < CpuSet::MAX_CPU)
                .for_each(|taken| free.unset(taken));
            if free.count() > 0 && sched_setaffinity(None, &free).is_ok() {
                let _ = sched_setaffinity(None, &allowed);
            }
        }
    }

    #[cfg(not(target_os = "linux"))]
    pub(crate) fn keep_apart(&self, _seat: usize) {}
}
