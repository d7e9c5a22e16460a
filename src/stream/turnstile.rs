//! A lock that threads pass in the order of their tickets.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A turn usually comes sooner than a sleeping thread could be woken.
const PATIENCE: Duration = Duration::from_micros(100);

const CLOSED: u64 = u64::MAX;

pub(super) struct Turnstile<T> {
    turn: AtomicU64,
    /// The guarded value, and how many threads are asleep.
    state: Mutex<(T, usize)>,
    turned: Condvar,
}

impl<T> Turnstile<T> {
    pub(super) fn new(value: T) -> Self {
        Self {
            turn: AtomicU64::new(0),
            state: Mutex::new((value, 0)),
            turned: Condvar::new(),
        }
    }

    fn lock(&self) -> MutexGuard<'_, (T, usize)> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits until every earlier ticket has passed. False if the turnstile was closed.
    pub(super) fn wait_for(&self, ticket: u64) -> bool {
        let is_early = || self.turn.load(Ordering::Acquire) < ticket;
        let mut since = None;
        while is_early() && since.get_or_insert_with(Instant::now).elapsed() < PATIENCE {
            std::thread::yield_now();
        }
        if is_early() {
            let mut state = self.lock();
            state.1 += 1;
            self.turned
                .wait_while(state, |_| is_early())
                .unwrap_or_else(PoisonError::into_inner)
                .1 -= 1;
        }
        self.turn.load(Ordering::Acquire) != CLOSED
    }

    /// Runs `act` in the ticket's turn. If it gives `None`, no later ticket passes.
    pub(super) fn pass<R>(&self, ticket: u64, act: impl FnOnce(&mut T) -> Option<R>) -> Option<R> {
        if !self.wait_for(ticket) {
            return None;
        }
        let mut state = self.lock();
        let result = act(&mut state.0);
        self.advance(&state, if result.is_some() { ticket + 1 } else { CLOSED });
        result
    }

    pub(super) fn close(&self) {
        self.advance(&self.lock(), CLOSED);
    }

    fn advance(&self, state: &MutexGuard<(T, usize)>, turn: u64) {
        self.turn.fetch_max(turn, Ordering::Release);
        if state.1 > 0 {
            self.turned.notify_all();
        }
    }

    pub(super) fn into_inner(self) -> T {
        self.state
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
            .0
    }
}
