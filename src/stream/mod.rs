//! Moving bytes: inputs, the one ordered parallel pipeline, and atomic output.

mod input;
mod ordered;
mod os;
mod output;
mod pipeline;
mod pool;
mod reporter;
mod turnstile;

pub(crate) use input::{Input, regular_size};
pub(crate) use os::{memory_limit, prefault, read_at, read_exact_at};
pub(crate) use output::{Output, temporary_failure, temporary_file};
pub(crate) use pipeline::{Chunk, Flow, Window};
pub(crate) use pool::Pool;
pub(crate) use reporter::{Monitor, Phase, Reporter};
