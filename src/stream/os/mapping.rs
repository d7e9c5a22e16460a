//! Maps a file into memory, for work that takes less time than copying the file's bytes would.

#![allow(unsafe_code)]

use std::fs::File;
use std::ops::{Deref, Range};
use std::sync::{Mutex, PoisonError};

use memmap2::{Mmap, MmapOptions, UncheckedAdvice};

/// What the process prints as it ends, if a page of the latest mapping cannot be read.
static FAILURE_MESSAGE: Mutex<String> = Mutex::new(String::new());

/// The bytes of a mapped file.
///
/// If the file shrinks or its disk fails, the process ends with a message and status 2. So this is
/// only for a command that has nothing to clean up, and never for the library's callers.
pub(crate) struct Mapping(Mmap);

impl Mapping {
    /// Maps `range` of `file`. Returns `None` if the system refuses, and the caller then reads it.
    pub(crate) fn new(file: &File, failure_message: &str, range: &Range<u64>) -> Option<Self> {
        let length = usize::try_from(range.end - range.start).ok()?;
        *FAILURE_MESSAGE
            .lock()
            .unwrap_or_else(PoisonError::into_inner) = failure_message.to_owned();
        // SAFETY: the handler only makes calls that are safe in one.
        unsafe {
            libc::signal(
                libc::SIGBUS,
                on_missing_page as *const () as libc::sighandler_t,
            )
        };
        // SAFETY: no map of a file is proof against another writer. This one is read-only and is
        // only used as bytes, and a page that vanishes ends the process.
        let mapped = unsafe { MmapOptions::new().offset(range.start).len(length).map(file) };
        mapped.ok().map(Self)
    }

    /// Stops these bytes from counting as the process's memory. They can still be read.
    pub(crate) fn release(&self, range: Range<usize>) {
        // SAFETY: the pages of a shared, read-only map come back the same if they are touched
        // again.
        let _ = unsafe {
            self.0
                .unchecked_advise_range(UncheckedAdvice::DontNeed, range.start, range.len())
        };
    }
}

impl Deref for Mapping {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}

/// Handles the signal that touching a lost page raises.
extern "C" fn on_missing_page(_signal: libc::c_int) {
    // A second thread finds the lock taken, and faults again until the first has ended the process.
    if let Ok(message) = FAILURE_MESSAGE.try_lock() {
        // SAFETY: both calls are safe in a handler, and `message` is valid for its length.
        unsafe {
            libc::write(libc::STDERR_FILENO, message.as_ptr().cast(), message.len());
            libc::_exit(2);
        }
    }
}
