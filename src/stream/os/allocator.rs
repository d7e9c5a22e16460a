//! Ends the program with a message when memory is refused, where Rust would abort.
//!
//! The limits in `stream::budget` are meant to refuse a job before this happens. This is for
//! whatever they do not count.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, Ordering};

use super::signals::remove_temporary_files;

/// The system's allocator, for the `mcharset` binary alone. When that has no memory to give, this
/// removes any temporary file, prints its message, and ends the process with status 2.
#[doc(hidden)]
pub struct ExitingAllocator {
    message: &'static str,
}

impl ExitingAllocator {
    pub(crate) const fn new(message: &'static str) -> Self {
        Self { message }
    }

    /// Returns what the system allocated, or ends the process if that is null.
    #[inline]
    fn exit_if_null(&self, memory: *mut u8) -> *mut u8 {
        if memory.is_null() {
            self.exit()
        } else {
            memory
        }
    }

    #[cold]
    fn exit(&self) -> ! {
        static IS_ENDING: AtomicBool = AtomicBool::new(false);
        // Several threads often run out together. The first ends the process, and the others sleep
        // until it has, so the message is printed once.
        while IS_ENDING.swap(true, Ordering::Relaxed) {
            std::thread::sleep(std::time::Duration::from_secs(1));
        }
        remove_temporary_files();
        // SAFETY: the message is valid for its length, and neither call allocates.
        unsafe {
            libc::write(
                libc::STDERR_FILENO,
                self.message.as_ptr().cast(),
                self.message.len(),
            );
            libc::_exit(2)
        }
    }
}

// SAFETY: each method hands its arguments to `System` under the same contract, and returns what
// that does.
unsafe impl GlobalAlloc for ExitingAllocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        self.exit_if_null(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        self.exit_if_null(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        self.exit_if_null(unsafe { System.realloc(memory, layout, new_size) })
    }

    #[inline]
    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}

/// Has all threads allocate from one heap if `ulimit -v` is set. Otherwise glibc gives each thread
/// a heap that reserves 64 MiB of addresses, and a few threads would use up the limit.
pub(crate) fn share_one_heap_if_addresses_are_limited() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if rustix::process::getrlimit(rustix::process::Resource::As)
        .current
        .is_some()
    {
        // SAFETY: it only sets a number that the allocator reads when a thread first allocates.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}
