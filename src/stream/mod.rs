//! Moving bytes: inputs, the one ordered parallel pipeline, and atomic output.

mod budget;
mod input;
mod ordered;
mod os;
mod output;
mod pipeline;
mod pool;
mod replacement;
mod reporter;
mod rereader;
mod turnstile;

pub(crate) use budget::{LineLimit, thread_count};
pub(crate) use input::{Input, regular_size};
pub use os::ExitingAllocator;
pub(crate) use os::{
    is_memory_capped, memory_limit, prefault, read_at, read_exact_at,
    share_one_heap_if_addresses_are_limited, standard_input_has_data,
};
pub(crate) use output::{
    Output, Replacing, close_standard_output, temporary_failure, temporary_file,
};
pub(crate) use pipeline::{Chunk, Flow, UncutBytes};
pub(crate) use pool::Pool;
pub(crate) use reporter::{Monitor, Phase, Reporter, WarningLog};
pub(crate) use rereader::Rereader;
