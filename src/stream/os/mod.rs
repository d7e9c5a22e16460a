//! Everything that depends on the operating system, and all of the crate's `unsafe` code.
//!
//! A port to a system that is not Unix replaces this folder. What only Linux has is an optimisation
//! or a safeguard that the other Unix systems go without.

mod allocator;
mod cores;
mod files;
mod interrupt;
mod mapping;
mod memory;
mod permissions;
mod pipes;
mod signals;

pub use allocator::ExitingAllocator;
pub(crate) use allocator::share_one_heap_if_addresses_are_limited;
pub(super) use cores::CoreTracker;
pub(super) use files::{
    DescriptorOwner, FileIdentity, close, create_named, create_unnamed, descriptor_folder_owner,
    give_name, identity, is_same_version, regular_file_identity, sync_folder,
};
pub(crate) use files::{read_at, read_exact_at};
pub(crate) use interrupt::{catch_interrupts, is_interrupted, take_interrupt};
pub(super) use mapping::Mapping;
pub(crate) use memory::{is_memory_capped, memory_limit, prefault};
pub(super) use permissions::{Visibility, check_writable, copy_access, make_private};
pub(crate) use pipes::standard_input_has_data;
pub(super) use pipes::{
    duplicate, is_readable, wait_until_readable, wait_until_writable, widen_pipe,
};
pub(super) use signals::remove_on_signal;
