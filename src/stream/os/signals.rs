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

/// The names are kept as C strings, as a handler may not allocate.
static FILES: Mutex<Vec<CString>> = Mutex::new(Vec::new());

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

fn catch(signal: c_int) {
    // SAFETY: all zeros is a valid `sigaction`, both pointers are to live values, and the handler
    // only makes calls that are safe in one.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action);
        // A signal that is ignored, as under `nohup`, or that a profiler handles, is not fatal. Rust's
        // own handler for these two only names a stack overflow before the process dies.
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

/// For a process that is about to end. It neither allocates nor blocks for long.
pub(super) fn remove_temporary_files() {
    // Another thread holds the lock only while it makes a file. The wait is bounded because this
    // thread may be the holder, if it ran out of memory or aborted just then.
    for _ in 0..1000 {
        if let Ok(files) = FILES.try_lock() {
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
    static CATCH: Once = Once::new();
    CATCH.call_once(|| fatal_signals().into_iter().for_each(catch));

    // A handler on this thread would find a file that is made and not yet listed, so signals wait.
    let old_mask = SigSet::all().thread_swap_mask(SigmaskHow::SIG_BLOCK)?;
    let mut files = FILES.lock().unwrap_or_else(PoisonError::into_inner);
    files.retain(|path| rustix::fs::lstat(path.as_c_str()).is_ok());
    let created = create();
    if let Ok((_, path)) = &created {
        files.extend(CString::new(path.as_os_str().as_bytes()));
    }
    drop(files);
    old_mask.thread_set_mask()?;
    created
}
