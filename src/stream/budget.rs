//! Shares out the memory that the process may use.
//!
//! A job that outgrew its memory would be killed or refused by the system, with no word of which
//! line was to blame. So the things that can grow are each held to a share of `memory_limit`:
//!
//! | Share | For | Enforced by |
//! |---|---|---|
//! | A quarter | The threads' stacks, and the buffers of their chunks | [`thread_count`] |
//! | Half | One long line with all its copies, or the variables of M code | [`LineLimit`], `m` |
//! | A quarter | The lines that a sort holds | `sort` |
//!
//! Nothing counts allocations here. Each limit is worked out beforehand from an estimate of what a
//! thread or a byte of a line costs. With 1 GiB, for example, there are at most 21 threads
//! (256 MiB at 12 MiB each), and a job that makes 8 copies takes lines of up to 64 MiB.

use std::num::NonZeroUsize;
use std::sync::LazyLock;

use super::os::memory_limit;
use crate::diagnostic::{Error, FileProblem};

/// No job has more threads than this, whatever is asked for.
const MOST_THREADS: usize = 256;

/// What one thread is taken to cost. That is two stacks of 2 MiB, as a sort has two pools, and a
/// chunk with the largest output that it can have, which is sort keys or the findings of a check.
const MEMORY_PER_THREAD: u64 = 12 << 20;

/// How many threads to use: the number `asked` for, or one for each core, as far as memory allows.
pub(crate) fn thread_count(asked: Option<NonZeroUsize>) -> usize {
    static CORES: LazyLock<usize> =
        LazyLock::new(|| std::thread::available_parallelism().map_or(1, NonZeroUsize::get));
    let wanted = asked.map_or_else(|| *CORES, NonZeroUsize::get);
    // One thread is always allowed, and finding the limit means reading several files.
    if wanted == 1 {
        return 1;
    }
    wanted.min(most_threads_within(memory_limit()))
}

fn most_threads_within(memory: u64) -> usize {
    let share = memory / 4;
    (share / MEMORY_PER_THREAD).clamp(1, MOST_THREADS as u64) as usize
}

/// How long a line may be, in a job that must hold each line whole.
#[derive(Clone, Copy)]
pub(crate) struct LineLimit {
    /// How many bytes of memory the job may take for each byte of the line.
    copies: u64,
}

/// The limit of a job that only decodes a line and writes it.
impl Default for LineLimit {
    fn default() -> Self {
        Self::for_copies(Self::FEWEST_COPIES)
    }
}

impl LineLimit {
    /// No line is longer than this, however much memory there is.
    const LONGEST: usize = 1 << 30;

    /// A line this short is allowed in any memory, so the system need not be asked about it.
    const ALWAYS_ALLOWED: usize = 1 << 20;

    /// The copies that every job makes: the line itself, its UTF-8 text of up to three bytes for
    /// each byte, and the output, in buffers that grow by doubling.
    pub(crate) const FEWEST_COPIES: u64 = 8;

    /// The limit of a job that takes up to `copies` bytes of memory for each byte of a line.
    ///
    /// Each job's number is its peak use of address space, rounded up. That was measured on lines
    /// of 4 MB of bad bytes, control codes, accents and ideographs. `tests/cli/limits.rs` tries the
    /// jobs under a cap on memory.
    pub(crate) fn for_copies(copies: u64) -> Self {
        debug_assert!(copies > 0);
        Self { copies }
    }

    /// The length of the longest line that is allowed.
    pub(crate) fn bytes(self) -> usize {
        self.bytes_within(memory_limit())
    }

    fn bytes_within(self, memory: u64) -> usize {
        let share = memory / 2;
        (share / self.copies).clamp(Self::ALWAYS_ALLOWED as u64, Self::LONGEST as u64) as usize
    }

    /// Whether a line of this `length` is too long.
    pub(crate) fn is_exceeded_by(self, length: usize) -> bool {
        length > Self::ALWAYS_ALLOWED && length > self.bytes()
    }

    /// Whether a line of this `length` is too long for all the `threads` to hold one each.
    ///
    /// The limit is for one line. Lines that are held side by side may together come to a quarter
    /// of it, and the pipeline takes any longer ones one at a time.
    pub(super) fn exceeds_thread_share(self, length: usize, threads: usize) -> bool {
        length > self.bytes() / (4 * threads)
    }

    /// The error for too long a line at `offset` in the input called `name`.
    pub(crate) fn error(self, name: &str, offset: u64) -> Error {
        let limit = self.bytes();
        Error::unreadable(name, FileProblem::LineTooLong { offset, limit })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MIB: usize = 1 << 20;
    const GIB: u64 = 1 << 30;

    /// So many copies leave the shortest limit, 1 MiB, on any machine.
    const TIGHTEST: LineLimit = LineLimit { copies: u64::MAX };

    #[test]
    fn threads_get_a_quarter_of_the_memory() {
        assert_eq!(most_threads_within(0), 1);
        assert_eq!(most_threads_within((96 << 20) - 1), 1);
        assert_eq!(most_threads_within(96 << 20), 2);
        assert_eq!(most_threads_within(GIB), 21);
        assert_eq!(most_threads_within(u64::MAX), 256);
    }

    #[test]
    fn no_more_threads_are_used_than_are_asked_for_or_allowed() {
        assert_eq!(thread_count(NonZeroUsize::new(1)), 1);
        assert!((1..=3).contains(&thread_count(NonZeroUsize::new(3))));
        assert!((1..=256).contains(&thread_count(Some(NonZeroUsize::MAX))));
    }

    #[test]
    fn a_line_and_its_copies_get_half_of_the_memory() {
        assert_eq!(LineLimit::default().bytes_within(GIB), 64 * MIB);
        assert_eq!(LineLimit::for_copies(32).bytes_within(GIB), 16 * MIB);
    }

    #[test]
    fn the_line_limit_is_from_a_mebibyte_to_a_gibibyte() {
        assert_eq!(LineLimit::default().bytes_within(0), MIB);
        assert_eq!(LineLimit::default().bytes_within(u64::MAX), 1024 * MIB);
    }

    #[test]
    fn a_line_of_exactly_the_limit_is_allowed() {
        for limit in [TIGHTEST, LineLimit::default()] {
            assert!(!limit.is_exceeded_by(limit.bytes()));
            assert!(limit.is_exceeded_by(limit.bytes() + 1));
        }
    }

    #[test]
    fn the_threads_share_a_quarter_of_the_line_limit() {
        assert!(!TIGHTEST.exceeds_thread_share(MIB / 8, 2));
        assert!(TIGHTEST.exceeds_thread_share(MIB / 8 + 1, 2));
        assert!(TIGHTEST.exceeds_thread_share(MIB / 8, 3));
    }
}
