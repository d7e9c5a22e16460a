//! The threads that a job runs on, and who hears how it is going.

use std::num::NonZeroUsize;
use std::sync::{Arc, OnceLock};

use rayon::{ThreadPool, ThreadPoolBuilder};

/// Small enough that a chunk and its output stay in a core's own cache.
const CHUNK_SIZE: usize = 256 * 1024;

/// Past this many threads a stream is bound by its reads and writes, and more only cost memory.
const MOST_STREAM_THREADS: usize = 16;

const MOST_THREADS: usize = 256;

/// Hears about a job while it runs.
pub(crate) trait Monitor: Send + Sync {
    /// So many more bytes are done.
    fn advance(&self, bytes: u64);

    /// The job starts on other work, of `total` bytes.
    fn phase(&self, verb: &'static str, total: u64);

    /// Something that the user should know, though the job goes on.
    fn note(&self, message: &str);
}

#[derive(Clone)]
pub(crate) struct Workers {
    threads: Option<NonZeroUsize>,
    pub(crate) chunk_size: usize,
    /// Whether a large file is mapped and not read. See `os::Mapping` for who may ask that.
    pub(crate) maps_files: bool,
    monitor: Option<Arc<dyn Monitor>>,
    /// Started on first use, so that a small input never pays for threads.
    pool: Arc<OnceLock<Option<ThreadPool>>>,
}

impl Default for Workers {
    fn default() -> Self {
        Self::new(None)
    }
}

impl Workers {
    /// By default there is a thread for each core.
    pub(crate) fn new(threads: Option<NonZeroUsize>) -> Self {
        Self { threads, chunk_size: CHUNK_SIZE, maps_files: false, monitor: None, pool: Arc::default() }
    }

    pub(crate) fn with_monitor(self, monitor: Arc<dyn Monitor>) -> Self {
        Self { monitor: Some(monitor), ..self }
    }

    /// The same threads, for work that the progress bar does not count.
    pub(crate) fn unwatched(&self) -> Self {
        Self { monitor: None, ..self.clone() }
    }

    /// As many threads again, for work that runs while these wait for it.
    pub(crate) fn relief(&self) -> Self {
        Self { pool: Arc::default(), ..self.clone() }
    }

    /// The threads, unless there is to be one or the system refuses more.
    pub(crate) fn pool(&self) -> Option<&ThreadPool> {
        let start = || {
            let threads = self.threads.or_else(|| std::thread::available_parallelism().ok())?.get().min(MOST_THREADS);
            (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads).build().ok())?
        };
        self.pool.get_or_init(start).as_ref()
    }

    pub(super) fn stream_threads(&self, pool: &ThreadPool) -> usize {
        pool.current_num_threads().min(if self.threads.is_some() { MOST_THREADS } else { MOST_STREAM_THREADS })
    }

    pub(crate) fn advance(&self, bytes: usize) {
        if let Some(monitor) = &self.monitor {
            monitor.advance(bytes as u64);
        }
    }

    pub(crate) fn phase(&self, verb: &'static str, total: u64) {
        if let Some(monitor) = &self.monitor {
            monitor.phase(verb, total);
        }
    }

    pub(crate) fn note(&self, message: &str) {
        if let Some(monitor) = &self.monitor {
            monitor.note(message);
        }
    }
}
