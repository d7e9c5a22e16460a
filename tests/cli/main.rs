//! The command line, run as users run it.
//!
//! A test that is only commands, inputs and outputs is data in `tests/cases`, which `cases` runs.
//! The other modules compute an input or an answer, or need signals, open pipes or limits.

mod advice;
mod cases;
mod check;
mod detect;
mod docs;
mod evaluator;
mod exports;
mod faults;
mod files;
mod help;
mod limits;
mod pipes;
mod profiles;
mod replacing;
mod search;
mod shortcuts;
mod sort;
mod standard_tables;
mod support;
mod table_a2;
mod translate;
mod warnings;
