//! Selects the lines that M patterns match, and prints their own bytes.
//!
//! An input is cut into chunks of whole lines. Any thread may take a chunk through two steps:
//!
//! 1. `scan` finds the selected lines, or `nodes` does if the input is an export. `selector` has
//!    the test that they apply.
//! 2. `printer` writes what is printed for those lines, with the help of `markup`, `json` and
//!    `explain`. `chunk` holds the results.
//!
//! Whatever depends on earlier chunks is then done in input order. `output` stops at the limit on
//! lines, `context` adds the lines around the selected ones, and `inspection` warns of misread
//! input.
//!
//! `searcher` is the public face, `plan` has the options ready for use, and `searching` takes each
//! input through the steps.

mod chunk;
mod context;
mod explain;
mod inspection;
mod json;
mod markup;
mod nodes;
mod options;
mod output;
mod patterns;
mod plan;
mod printer;
mod scan;
mod searcher;
mod searching;
mod selector;
#[cfg(test)]
mod tests;

pub use options::SearchOptions;
pub(crate) use options::{OutputForm, Printing};
pub(crate) use patterns::read_patterns;
pub use searcher::Searcher;
pub(crate) use searching::Search;
