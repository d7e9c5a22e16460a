//! Everything that depends on the operating system. A port to one that is not Unix replaces this folder.

mod allocator;
mod cores;
mod mapping;
mod memory;
mod signals;
mod unix;

pub use allocator::ExitingAllocator;
pub(crate) use allocator::share_one_heap_if_addresses_are_limited;
pub(super) use cores::CoreTracker;
pub(super) use mapping::Mapping;
pub(crate) use memory::{is_memory_capped, memory_limit, prefault};
pub(super) use signals::remove_on_signal;
pub(crate) use unix::*;
