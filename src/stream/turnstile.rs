//! A lock that threads take in the order of their tickets.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// How long a thread polls for its turn before it sleeps. A turn usually comes sooner than a
/// sleeping thread could be woken, but polling for longer would waste a core on a slow one.
const POLLING_TIME: Duration = Duration::from_micros(100);

/// The turn of a closed turnstile. It is above every ticket, so it ends every wait.
const CLOSED: u64 = u64::MAX;

/// Guards a value that ticket 0 uses first, then ticket 1, and so on.
///
/// The caller hands out the tickets. Each must pass exactly once, or else the turnstile must be
/// closed, because all later tickets wait for it.
pub(super) struct Turnstile<T> {
    /// The ticket that may pass next. It only rises, and only while `state` is locked, so a thread
    /// that checks it under that lock and then sleeps cannot miss its wake-up.
    turn: AtomicU64,
    state: Mutex<Guarded<T>>,
    turn_changed: Condvar,
}

struct Guarded<T> {
    value: T,
    /// How many threads are asleep. Waking is a system call, which is saved if there are none.
    sleepers: usize,
}

impl<T> Turnstile<T> {
    pub(super) fn new(value: T) -> Self {
        Self {
            turn: AtomicU64::new(0),
            state: Mutex::new(Guarded { value, sleepers: 0 }),
            turn_changed: Condvar::new(),
        }
    }

    /// Waits until every earlier ticket has passed. Returns false if the turnstile is closed.
    pub(super) fn wait_for(&self, ticket: u64) -> bool {
        let is_early = || self.turn.load(Ordering::Acquire) < ticket;
        if is_early() {
            let started = Instant::now();
            while is_early() && started.elapsed() < POLLING_TIME {
                std::thread::yield_now();
            }
        }
        if is_early() {
            let mut state = self.lock();
            state.sleepers += 1;
            let woken = self.turn_changed.wait_while(state, |_| is_early());
            let mut state = woken.unwrap_or_else(PoisonError::into_inner);
            state.sleepers -= 1;
        }
        self.turn.load(Ordering::Acquire) != CLOSED
    }

    /// Waits for the turn of `ticket`, and returns what `act` makes of the value. If that is
    /// `None`, the turnstile closes. Once it is closed, this returns `None` without calling `act`.
    pub(super) fn pass<R>(&self, ticket: u64, act: impl FnOnce(&mut T) -> Option<R>) -> Option<R> {
        if !self.wait_for(ticket) {
            return None;
        }
        let mut state = self.lock();
        debug_assert!(
            [ticket, CLOSED].contains(&self.turn.load(Ordering::Relaxed)),
            "ticket {ticket} passed twice"
        );
        let result = act(&mut state.value);
        let next_turn = if result.is_some() { ticket + 1 } else { CLOSED };
        self.advance(&state, next_turn);
        result
    }

    /// Turns away every thread that is waiting, and every one that comes later.
    pub(super) fn close(&self) {
        self.advance(&self.lock(), CLOSED);
    }

    pub(super) fn into_inner(self) -> T {
        let state = self.state.into_inner();
        state.unwrap_or_else(PoisonError::into_inner).value
    }

    /// A poisoned lock is taken all the same, so that a thread that panics can still close this.
    fn lock(&self) -> MutexGuard<'_, Guarded<T>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn advance(&self, state: &MutexGuard<Guarded<T>>, turn: u64) {
        // Taking the larger value keeps a closed turnstile closed.
        self.turn.fetch_max(turn, Ordering::Release);
        if state.sleepers > 0 {
            self.turn_changed.notify_all();
        }
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;

    fn wait_until_asleep<T>(turnstile: &Turnstile<T>, sleepers: usize) {
        while turnstile.lock().sleepers < sleepers {
            thread::yield_now();
        }
    }

    fn record(turnstile: &Turnstile<Vec<u64>>, ticket: u64) -> Option<()> {
        turnstile.pass(ticket, |passed| {
            passed.push(ticket);
            Some(())
        })
    }

    #[test]
    fn tickets_pass_in_order_though_the_first_comes_last() {
        let turnstile = &Turnstile::new(Vec::new());
        thread::scope(|scope| {
            for ticket in [3, 1, 4, 2] {
                scope.spawn(move || record(turnstile, ticket));
            }
            wait_until_asleep(turnstile, 4);
            record(turnstile, 0);
        });
        assert_eq!(turnstile.lock().value, [0, 1, 2, 3, 4]);
        assert_eq!(turnstile.lock().sleepers, 0);
    }

    #[test]
    fn a_turn_that_gives_nothing_turns_later_tickets_away() {
        let turnstile = Turnstile::new(Vec::new());
        assert_eq!(record(&turnstile, 0), Some(()));
        assert_eq!(turnstile.pass(1, |_| None::<()>), None);
        assert_eq!(record(&turnstile, 2), None);
        assert_eq!(turnstile.into_inner(), [0]);
    }

    #[test]
    fn closing_wakes_a_sleeping_thread() {
        let turnstile = Turnstile::new(());
        thread::scope(|scope| {
            let waiter = scope.spawn(|| turnstile.wait_for(5));
            wait_until_asleep(&turnstile, 1);
            turnstile.close();
            assert!(!waiter.join().unwrap());
        });
    }

    #[test]
    fn waiting_does_not_use_up_the_turn() {
        let turnstile = Turnstile::new(Vec::new());
        assert!(turnstile.wait_for(0));
        assert_eq!(record(&turnstile, 0), Some(()));
    }
}
