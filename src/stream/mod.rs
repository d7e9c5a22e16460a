//! Moves bytes from an input to an output, on several threads and within a memory budget.
//!
//! | Module | Job |
//! |---|---|
//! | `input`, `rereader` | Opens an input, looks ahead in it, and reads it more than once |
//! | `pipeline` | Cuts an input into chunks, works on them in parallel, and commits them in order |
//! | `ordered` | Does the same for data that is already in memory |
//! | `pool`, `turnstile` | Holds the threads, and makes them take turns |
//! | `budget` | Works out how many threads and how long a line the memory allows |
//! | `output`, `temporary` | Writes results, replaces files atomically, and makes scratch files |
//! | `reporter` | Carries warnings and progress to whoever started the job |
//! | `os` | Holds everything that depends on the operating system |

mod budget;
mod input;
mod ordered;
mod os;
mod output;
mod pipeline;
mod pool;
mod reporter;
mod rereader;
mod temporary;
mod turnstile;

pub(crate) use budget::{LineLimit, thread_count};
pub(crate) use input::{Input, regular_size};
pub use os::ExitingAllocator;
pub(crate) use os::{
    catch_interrupts, is_interrupted, is_memory_capped, memory_limit, prefault, read_at,
    read_exact_at, share_one_heap_if_addresses_are_limited, standard_input_has_data,
    take_interrupt,
};
pub(crate) use output::{Output, ReplaceOptions, close_standard_output};
pub(crate) use pipeline::{Chunk, Flow, UncutBytes};
pub(crate) use pool::Pool;
pub(crate) use reporter::{Monitor, Phase, Reporter, WarningLog};
pub(crate) use rereader::Rereader;
pub(crate) use temporary::{temporary_failure, temporary_file};
