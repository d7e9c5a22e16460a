//! Removes temporary files when a signal ends the process, as destructors do not run then.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::{fs, io};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::{iterator::Signals, low_level};
use tempfile::TempPath;

fn temporary_files() -> MutexGuard<'static, Vec<PathBuf>> {
    static FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A bit for each signal that we were started ignoring, as under `nohup`. Where the system does
/// not tell, hang-ups are left alone.
fn ignored_signals() -> u64 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.unwrap_or(1 << (SIGHUP - 1))
}

fn watch() -> io::Result<()> {
    let ignored = ignored_signals();
    let fatal = [SIGHUP, SIGINT, SIGQUIT, SIGTERM].into_iter().filter(|signal| ignored >> (signal - 1) & 1 == 0);
    let mut signals = Signals::new(fatal)?;
    let clean_up = move || {
        for signal in signals.forever() {
            // The lock is held to the end, so that no new file appears meanwhile.
            let files = temporary_files();
            files.iter().for_each(|path| drop(fs::remove_file(path)));
            let _ = low_level::emulate_default_handler(signal);
        }
    };
    std::thread::Builder::new().spawn(clean_up).map(drop)
}

/// Runs `create`, and has its file removed if a signal ends the process.
pub(crate) fn remove_on_signal<T>(create: impl FnOnce() -> io::Result<(T, TempPath)>) -> io::Result<(T, TempPath)> {
    static WATCH: Once = Once::new();
    WATCH.call_once(|| drop(watch()));
    let mut files = temporary_files();
    files.retain(|path| path.exists());
    create().inspect(|(_, path)| files.push(path.to_path_buf()))
}
