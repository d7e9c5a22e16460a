//! The threads that a job runs on.

use std::num::NonZeroUsize;
use std::sync::{Arc, OnceLock};

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::budget::{LineLimit, thread_count};

/// Small enough that a chunk and its output stay in a core's own cache.
const CHUNK_SIZE: usize = 256 * 1024;

/// Past this many threads a stream is bound by its reads and writes, and more only cost memory.
const MOST_STREAM_THREADS: usize = 16;

/// Clones share the same threads.
#[derive(Clone)]
pub(crate) struct Pool {
    /// How many threads the user asked for, if any number.
    pub(crate) asked: Option<NonZeroUsize>,
    pub(crate) chunk_size: usize,
    /// How far a chunk may grow for the sake of one line.
    pub(crate) line_limit: LineLimit,
    /// Started on first use, so that a small input never pays for threads.
    threads: Arc<OnceLock<Option<ThreadPool>>>,
}

impl Default for Pool {
    fn default() -> Self {
        Self::new(None)
    }
}

impl Pool {
    /// By default there is a thread for each core.
    pub(crate) fn new(asked: Option<NonZeroUsize>) -> Self {
        Self {
            asked,
            chunk_size: CHUNK_SIZE,
            line_limit: LineLimit::default(),
            threads: Arc::default(),
        }
    }

    /// The same threads, for a job that holds lines of up to this length.
    pub(crate) fn with_line_limit(&self, line_limit: LineLimit) -> Self {
        Self {
            line_limit,
            ..self.clone()
        }
    }

    /// As many threads again, for work that runs while these wait for it.
    pub(crate) fn second_pool(&self) -> Self {
        Self {
            threads: Arc::default(),
            ..self.clone()
        }
    }

    /// The threads, unless there is to be one or the system refuses more.
    pub(crate) fn threads(&self) -> Option<&ThreadPool> {
        let start = || {
            let count = thread_count(self.asked);
            if count == 1 {
                return None;
            }
            ThreadPoolBuilder::new().num_threads(count).build().ok()
        };
        self.threads.get_or_init(start).as_ref()
    }

    pub(super) fn stream_threads(&self, threads: &ThreadPool) -> usize {
        threads.current_num_threads().min(if self.asked.is_some() {
            usize::MAX
        } else {
            MOST_STREAM_THREADS
        })
    }
}
