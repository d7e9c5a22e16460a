//! The pipeline's last two steps, for pieces of work that are already in memory.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::Pool;
use super::turnstile::Turnstile;
use crate::diagnostic::Result;

impl Pool {
    /// Runs `work` for each number below `count` in parallel, and `commit` for each in order.
    pub(crate) fn in_order<Scratch: Default>(
        &self,
        count: usize,
        work: impl Fn(usize, &mut Scratch) + Sync,
        commit: impl FnMut(&Scratch) -> Result<()> + Send,
    ) -> Result<()> {
        let (next, committer) = (AtomicUsize::new(0), Turnstile::new((commit, Ok(()))));
        let drain = || {
            let mut scratch = Scratch::default();
            while let Some(index) =
                Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < count)
            {
                work(index, &mut scratch);
                committer.pass(index as u64, |(commit, result)| {
                    *result = commit(&scratch);
                    result.is_ok().then_some(())
                })?;
            }
            Some(())
        };
        match (count > 1).then(|| self.threads()).flatten() {
            Some(pool) => drop(pool.broadcast(|_| drain())),
            None => drop(drain()),
        }
        committer.into_inner().1
    }
}
