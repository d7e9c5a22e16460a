//! Converts exports: each string is unquoted, converted, and quoted again for the target's mode.
//!
//! `output` joins the inputs into one export. For each input it makes an `ExportConverter`, with
//! which the threads convert chunks. A node takes one of two ways, which give the same bytes:
//! `nodes` reads it, converts its strings and writes it, and `plain` converts a run of simple nodes
//! as text, which is several times faster.

mod chunk;
mod converter;
mod faults;
mod limits;
mod nodes;
mod output;
mod plain;
mod routines;
mod strings;
#[cfg(test)]
mod tests;
mod work;

pub(super) use output::ExportOutput;
