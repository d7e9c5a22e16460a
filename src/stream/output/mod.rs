//! Where results go. A regular file is replaced in one step, and only if the job succeeds.
//!
//! A job writes to an [`Output`] and then commits it. `destination` decides from the path how the
//! bytes get there, and `replacement` is the way for a regular file.

mod destination;
mod loop_guard;
mod replacement;
#[cfg(test)]
mod tests;
mod writer;

pub(crate) use writer::{Output, ReplaceOptions, close_standard_output};
