//! Turns Ctrl-C into a flag, for a prompt that must outlive the work that Ctrl-C stops.

#![allow(unsafe_code)]

use std::sync::atomic::{AtomicBool, Ordering};

use libc::c_int;
use nix::sys::signal::{SaFlags, SigAction, SigHandler, SigSet, Signal, sigaction};

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

extern "C" fn on_interrupt(_signal: c_int) {
    IS_INTERRUPTED.store(true, Ordering::Relaxed);
}

/// From now on, Ctrl-C does not end the process, but makes [`is_interrupted`] true.
pub(crate) fn catch_interrupts() {
    // Without `SA_RESTART`, a read that is waiting returns, and its caller can look at the flag.
    let handler = SigHandler::Handler(on_interrupt);
    let action = SigAction::new(handler, SaFlags::empty(), SigSet::empty());
    // SAFETY: the handler only stores to an atomic.
    let installed = unsafe { sigaction(Signal::SIGINT, &action) };
    debug_assert!(installed.is_ok(), "SIGINT can be caught");
}

/// Whether a Ctrl-C has been caught since [`take_interrupt`] was last called.
pub(crate) fn is_interrupted() -> bool {
    IS_INTERRUPTED.load(Ordering::Relaxed)
}

/// As [`is_interrupted`], and forgets that Ctrl-C.
pub(crate) fn take_interrupt() -> bool {
    IS_INTERRUPTED.swap(false, Ordering::Relaxed)
}
