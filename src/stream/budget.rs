//! Shares out the memory that the process may use, so that a job stops at a limit and not at the system's refusal.
//!
//! | Share | For |
//! |---|---|
//! | A quarter | The threads: their stacks, and the buffers of the chunks that they work on |
//! | Half | One long line with all its copies, or the variables of M code |
//! | A quarter | The lines that a sort holds |

use std::num::NonZeroUsize;
use std::sync::LazyLock;

use super::os::memory_limit;
use crate::diagnostic::{Error, FileProblem};

const MOST_THREADS: usize = 256;

/// Two stacks of 2 MiB, as a sort has two pools, and a chunk with its largest output, which is sort keys or findings.
const MEMORY_FOR_A_THREAD: u64 = 12 << 20;

/// The threads to use for the number that was `asked` for, which by default is one for each core.
pub(crate) fn thread_count(asked: Option<NonZeroUsize>) -> usize {
    static CORES: LazyLock<usize> =
        LazyLock::new(|| std::thread::available_parallelism().map_or(1, NonZeroUsize::get));
    let wanted = asked.map_or_else(|| *CORES, NonZeroUsize::get);
    if wanted == 1 {
        return 1;
    }
    let affordable =
        usize::try_from(memory_limit() / 4 / MEMORY_FOR_A_THREAD).unwrap_or(usize::MAX);
    wanted.min(affordable).clamp(1, MOST_THREADS)
}

/// How long a line may be in a job that holds it whole.
#[derive(Clone, Copy)]
pub(crate) struct LineLimit {
    /// How many bytes of memory the job may take for each byte of the line.
    copies: u64,
}

/// For a job that only decodes a line and writes it.
impl Default for LineLimit {
    fn default() -> Self {
        Self::for_copies(Self::FEWEST_COPIES)
    }
}

impl LineLimit {
    /// No line is longer than this, however much memory there is.
    const LONGEST: usize = 1 << 30;

    /// The line, its text of up to three bytes for each, and the output, in buffers that grow by doubling.
    pub(crate) const FEWEST_COPIES: u64 = 8;

    /// A line this short is allowed in any memory, so the system need not be asked about it.
    const ALWAYS_ALLOWED: usize = 1 << 20;

    /// Each job's `copies` are its peak of addresses, measured on lines of 4 MB of bad bytes, control codes,
    /// accents and ideographs, and rounded up. `tests/cli/limits.rs` tries them under a cap.
    pub(crate) fn for_copies(copies: u64) -> Self {
        Self { copies }
    }

    pub(crate) fn bytes(self) -> usize {
        let affordable = usize::try_from(memory_limit() / 2 / self.copies).unwrap_or(usize::MAX);
        affordable.clamp(Self::ALWAYS_ALLOWED, Self::LONGEST)
    }

    pub(crate) fn is_passed_by(self, length: usize) -> bool {
        length > Self::ALWAYS_ALLOWED && length > self.bytes()
    }

    /// Whether a line of this `length` is too long for each of so many `threads` to hold one at once.
    pub(super) fn needs_solitude(self, length: usize, threads: usize) -> bool {
        length > self.bytes() / (4 * threads)
    }

    /// The error for a line at `offset` of the input called `name`.
    pub(crate) fn error(self, name: &str, offset: u64) -> Error {
        Error::unreadable(
            name,
            FileProblem::LineTooLong {
                offset,
                limit: self.bytes(),
            },
        )
    }
}
