//! The command line, run as users run it.

mod advice;
mod detect;
mod docs;
mod evaluator;
mod exports;
mod faults;
mod files;
mod fuzzed;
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
mod translate;
mod untidy;
mod warnings;
