//! An evaluator for the M language: ANSI 1995, with parts of the draft, of GT.M and of Caché.
//!
//! Code goes through four stages. A line goes through the first three only when it is first
//! reached, and a string that is used as code only when it is first used.
//!
//! | Stage | Module | From, to |
//! |---|---|---|
//! | Parse | `syntax` | Source to a tree |
//! | Analyse | `analyse` | A tree to its effects |
//! | Compile | `compile` | A tree to closures, with each name resolved to a slot |
//! | Run | `machine` | Closures to what they do to a [`Machine`] |
//!
//! Below the machine are its data (`value`, `string`, `array`, `variables`, `repertoire`) and the
//! `functions` that need no more than values. Above all of them, `session` and `hook` are the two
//! ways that the rest of the program runs code: as a process, and once for each line of a file.

mod analyse;
mod array;
mod compile;
mod conversion_hook;
mod fault;
mod functions;
mod hook;
mod library;
mod limits;
mod long_string;
mod machine;
mod numbered;
mod repertoire;
mod scan;
mod session;
mod string;
mod syntax;
mod value;
mod variables;
pub(crate) mod zwrite;

pub(crate) use fault::Interrupt;
pub(crate) use hook::Hook;
pub(crate) use library::Library;
pub(crate) use limits::Limits;
pub(crate) use machine::{Machine, Terminal};
pub(crate) use repertoire::Direction;
pub(crate) use syntax::{Literals, Region, regions, respace};
