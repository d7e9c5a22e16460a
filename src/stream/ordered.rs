//! Parallel work with its results taken in order, for data that is already in memory.
//!
//! These are the pipeline's last two steps, with nothing to read or cut.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::pool::Pool;
use super::turnstile::Turnstile;
use crate::diagnostic::Result;

impl Pool {
    /// Runs `work` for each index below `count` in parallel, and `commit` for each in order.
    ///
    /// `work` leaves its result in a scratch that the thread reuses, so it must first clear what an
    /// earlier index left there. Nothing is committed after an error.
    pub(crate) fn in_order<Scratch: Default>(
        &self,
        count: usize,
        work: impl Fn(usize, &mut Scratch) + Sync,
        commit: impl FnMut(&Scratch) -> Result<()> + Send,
    ) -> Result<()> {
        let next_index = AtomicUsize::new(0);
        let committer = Turnstile::new((commit, Ok(())));
        let run_thread = || {
            let mut scratch = Scratch::default();
            loop {
                let index = next_index.fetch_add(1, Ordering::Relaxed);
                if index >= count {
                    return;
                }
                work(index, &mut scratch);
                let committed = committer.pass(index as u64, |(commit, result)| {
                    *result = commit(&scratch);
                    if result.is_ok() { Some(()) } else { None }
                });
                if committed.is_none() {
                    return;
                }
            }
        };
        if count > 1
            && let Some(threads) = self.threads()
        {
            threads.broadcast(|_| run_thread());
        } else {
            run_thread();
        }
        let (_, result) = committer.into_inner();
        result
    }
}

#[cfg(test)]
mod tests {
    use std::num::NonZeroUsize;
    use std::time::Duration;

    use super::*;
    use crate::diagnostic::{Error, FileProblem};

    /// Every third index is slow, so that the ones after it are ready first.
    fn uneven_work(index: usize, scratch: &mut usize) {
        if index.is_multiple_of(3) {
            std::thread::sleep(Duration::from_micros(300));
        }
        *scratch = index;
    }

    #[test]
    fn results_are_committed_in_order() {
        for threads in 1..=4 {
            let pool = Pool::new(NonZeroUsize::new(threads));
            for count in [0, 1, 2, 50] {
                let mut committed = Vec::new();
                let commit = |&index: &usize| {
                    committed.push(index);
                    Ok(())
                };
                pool.in_order(count, uneven_work, commit).unwrap();
                assert_eq!(committed, Vec::from_iter(0..count), "{threads} threads");
            }
        }
    }

    #[test]
    fn the_first_error_is_returned_and_nothing_is_committed_after_it() {
        let error_at = |index: usize| Error::data(FileProblem::Shrank).at_line("f", index as u64);
        for threads in 1..=4 {
            let mut committed = Vec::new();
            let commit = |&index: &usize| {
                committed.push(index);
                if index >= 6 {
                    Err(error_at(index))
                } else {
                    Ok(())
                }
            };
            let result = Pool::new(NonZeroUsize::new(threads)).in_order(50, uneven_work, commit);
            assert_eq!(result, Err(error_at(6)));
            assert_eq!(committed, Vec::from_iter(0..=6));
        }
    }
}
