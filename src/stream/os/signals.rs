//! Removes temporary files when a signal ends the process, as destructors do not run then.
//!
//! The handler does the removing itself. It needs no thread, so it works where none can be started.

#![allow(unsafe_code)]

use std::ffi::CString;
use std::os::unix::ffi::OsStrExt;
use std::sync::{Mutex, Once, PoisonError};
use std::time::Duration;
use std::{io, mem, ptr};

use libc::c_int;
use nix::sys::signal::{SigSet, SigmaskHow};
use tempfile::TempPath;

/// The paths to remove. They are kept as C strings, because a handler may not allocate.
static TEMPORARY_FILES: Mutex<Vec<CString>> = Mutex::new(Vec::new());

/// How many times a dying process tries for the lock on the paths, a millisecond apart.
const LOCK_ATTEMPTS: u32 = 1000;

/// Every signal that can be caught, and that ends the process if it is not.
fn fatal_signals() -> Vec<c_int> {
    use libc::*;
    #[cfg_attr(not(target_os = "linux"), allow(unused_mut))]
    let mut signals = vec![
        SIGHUP, SIGINT, SIGQUIT, SIGILL, SIGTRAP, SIGABRT, SIGBUS, SIGFPE, SIGUSR1, SIGSEGV,
        SIGUSR2, SIGPIPE, SIGALRM, SIGTERM, SIGXCPU, SIGXFSZ, SIGVTALRM, SIGPROF, SIGSYS,
    ];
    #[cfg(target_os = "linux")]
    signals.extend(
        [SIGSTKFLT, SIGIO, SIGPWR]
            .into_iter()
            .chain(SIGRTMIN()..=SIGRTMAX()),
    );
    signals
}

/// Installs the handler for `signal`, if the signal would end the process as things stand.
fn install_handler(signal: c_int) {
    // SAFETY: all zeros is a valid `sigaction`, both pointers are to live values, and the handler
    // only makes calls that are safe in one.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action);
        // A signal that is ignored, as under `nohup`, or that a profiler handles, is not fatal.
        // Rust has a handler for SIGSEGV and SIGBUS, but that only reports a stack overflow and
        // dies.
        let is_fatal =
            action.sa_sigaction == libc::SIG_DFL || matches!(signal, libc::SIGSEGV | libc::SIGBUS);
        if is_fatal {
            action.sa_sigaction = on_fatal_signal as *const () as libc::sighandler_t;
            action.sa_flags = libc::SA_ONSTACK;
            libc::sigfillset(&mut action.sa_mask);
            libc::sigaction(signal, &action, ptr::null_mut());
        }
    }
}

extern "C" fn on_fatal_signal(signal: c_int) {
    remove_temporary_files();
    // SAFETY: both calls are safe in a handler. The signal is delivered again once this returns.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}

/// Removes the listed files, in a process that is about to end. This neither allocates nor blocks
/// for long, so a signal handler or a failing allocator may call it.
pub(super) fn remove_temporary_files() {
    // Another thread holds the lock only while it makes a file. The wait is bounded because this
    // thread may be the holder, if it ran out of memory or aborted just then.
    for _ in 0..LOCK_ATTEMPTS {
        if let Ok(files) = TEMPORARY_FILES.try_lock() {
            for path in files.iter() {
                let _ = rustix::fs::unlink(path.as_c_str());
            }
            // The lock stays taken, so that no new file appears before the process ends.
            return mem::forget(files);
        }
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// Runs `create`, and has its file removed if a signal ends the process.
pub(crate) fn remove_on_signal<T>(
    create: impl FnOnce() -> io::Result<(T, TempPath)>,
) -> io::Result<(T, TempPath)> {
    static INSTALL_HANDLERS: Once = Once::new();
    INSTALL_HANDLERS.call_once(|| fatal_signals().into_iter().for_each(install_handler));

    // Signals are blocked here, or a handler on this thread could miss a file that is made and not
    // yet listed. A handler on another thread waits for the lock.
    let old_mask = SigSet::all().thread_swap_mask(SigmaskHow::SIG_BLOCK)?;
    let mut files = TEMPORARY_FILES
        .lock()
        .unwrap_or_else(PoisonError::into_inner);
    // Files that have since been renamed or removed are dropped, so the list stays short.
    files.retain(|path| rustix::fs::lstat(path.as_c_str()).is_ok());
    let created = create();
    if let Ok((_, path)) = &created {
        // The system has just taken this path, so it holds no NUL.
        if let Ok(path) = CString::new(path.as_os_str().as_bytes()) {
            files.push(path);
        }
    }
    drop(files);
    old_mask.thread_set_mask()?;
    created
}
