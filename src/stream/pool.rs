//! The threads that a job runs on, and the sizes of the pieces that they are given.
//!
//! `Pool::stream` in `pipeline` and `Pool::in_order` in `ordered` put the threads to work.

use std::num::NonZeroUsize;
use std::sync::{Arc, OnceLock};

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::budget::{LineLimit, thread_count};

/// This is small enough that a chunk and its output stay in a core's own cache. Smaller chunks
/// would take more system calls, and more waiting for turns.
const CHUNK_SIZE: usize = 256 * 1024;

/// Past this many threads a stream is bound by its reads and writes, and more only cost memory.
const MOST_STREAM_THREADS: usize = 16;

/// A handle on a set of threads. Its clones share those threads, but have sizes of their own.
#[derive(Clone)]
pub(crate) struct Pool {
    /// How many threads the user asked for, or `None` for one on each core.
    pub(crate) requested_threads: Option<NonZeroUsize>,
    /// How many bytes the pipeline reads at a time. A chunk is about this long.
    pub(crate) chunk_size: usize,
    /// How far a chunk may grow to hold one line.
    pub(crate) line_limit: LineLimit,
    /// The threads are started on first use, so that a small input never pays for them.
    threads: Arc<OnceLock<Option<ThreadPool>>>,
}

impl Default for Pool {
    fn default() -> Self {
        Self::new(None)
    }
}

impl Pool {
    /// A pool of the `asked` number of threads, or of one for each core, as far as memory allows.
    pub(crate) fn new(asked: Option<NonZeroUsize>) -> Self {
        Self {
            requested_threads: asked,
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

    /// A pool with the same settings and threads of its own. It is for parallel work inside a
    /// commit, during which this pool's threads are all waiting for their turns.
    pub(crate) fn second_pool(&self) -> Self {
        Self {
            threads: Arc::default(),
            ..self.clone()
        }
    }

    /// Starts the threads if need be. Returns `None` if the caller is to work alone, because one
    /// thread is wanted or the system refuses to start more.
    pub(crate) fn threads(&self) -> Option<&ThreadPool> {
        let start = || {
            let count = thread_count(self.requested_threads);
            if count == 1 {
                return None;
            }
            ThreadPoolBuilder::new().num_threads(count).build().ok()
        };
        self.threads.get_or_init(start).as_ref()
    }

    /// How many of `threads` the pipeline uses. A number that the user asked for is not capped.
    pub(super) fn stream_thread_count(&self, threads: &ThreadPool) -> usize {
        let available = threads.current_num_threads();
        match self.requested_threads {
            Some(_) => available,
            None => available.min(MOST_STREAM_THREADS),
        }
    }
}
