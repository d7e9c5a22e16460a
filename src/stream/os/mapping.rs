//! A file's bytes without a copy, for work that is quicker than the copy would be.

#![allow(unsafe_code)]

use std::fs::File;
use std::ops::{Deref, Range};
use std::sync::{Mutex, PoisonError};

use memmap2::{Mmap, MmapOptions, UncheckedAdvice};

/// What to say if a page of the latest mapping cannot be had.
static LAST_WORDS: Mutex<String> = Mutex::new(String::new());

/// If its file shrinks or its disk fails, the process ends with a message and status 2. So it is only
/// for a command that has nothing to clean up, and never for the library's callers.
pub(crate) struct Mapping(Mmap);

impl Mapping {
    /// Nothing if the system will not map this file, which can then be read.
    pub(crate) fn new(file: &File, failure_message: &str, range: &Range<u64>) -> Option<Self> {
        let length = usize::try_from(range.end - range.start).ok()?;
        *LAST_WORDS.lock().unwrap_or_else(PoisonError::into_inner) = failure_message.to_owned();
        // SAFETY: the handler only makes calls that are safe in one.
        unsafe {
            libc::signal(
                libc::SIGBUS,
                on_missing_page as *const () as libc::sighandler_t,
            )
        };
        // SAFETY: no map of a file is proof against another writer. This one is read-only and is
        // only used as bytes, and a page that vanishes ends the process.
        unsafe { MmapOptions::new().offset(range.start).len(length).map(file) }
            .ok()
            .map(Self)
    }

    /// Stops these bytes from counting as the process's memory.
    pub(crate) fn release(&self, range: Range<usize>) {
        // SAFETY: the pages of a shared, read-only map come back the same if they are touched again.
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

/// A second thread finds the lock taken, and faults again until the first has ended the process.
extern "C" fn on_missing_page(_signal: libc::c_int) {
    if let Ok(words) = LAST_WORDS.try_lock() {
        // SAFETY: both calls are safe in a handler, and `words` is valid for its length.
        unsafe {
            libc::write(libc::STDERR_FILENO, words.as_ptr().cast(), words.len());
            libc::_exit(2);
        }
    }
}
