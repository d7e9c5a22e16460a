//! Sorts lines by a collation, in memory or past it, and prints their own bytes.
//!
//! All the keys of a line are made into one string of bytes, once. After that the sort only
//! compares bytes, and knows nothing of collations. A line takes these steps:
//!
//! 1. `lines` reads it, or `nodes` if the input is an export. `keys` makes its key, from the parts
//!    that `key_spec` picks.
//! 2. The line and its key are stored together as an *entry* (`entry`). Each entry also gets a
//!    *record* (`record`), which is an integer that stands for it in the sort.
//! 3. Entries gather in a `batch`, where `order` sorts their records. `ties` says what becomes of
//!    lines whose keys are equal.
//! 4. If all the lines fit in one batch, it is written out. Otherwise `spill` writes each full
//!    batch to disk as a sorted *run*, and `merge` combines the runs.
//!
//! `sorter` is the public face, `plan` has the options ready for use, and `sorting` takes the
//! inputs of one output through the steps.

mod batch;
mod check;
mod chunk;
mod emit;
mod entry;
mod explain;
mod fields;
mod first_input;
mod idle_options;
mod key_spec;
mod keys;
mod lines;
mod merge;
mod misreads;
mod nodes;
mod options;
mod order;
mod plan;
mod record;
mod sorter;
mod sorting;
mod spill;
#[cfg(test)]
mod tests;
mod ties;

pub use options::SortOptions;
pub(crate) use plan::SortMode;
pub use sorter::Sorter;
