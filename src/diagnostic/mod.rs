//! Errors, warnings and remedies, as values.
//!
//! The layers below `cli` say what they found, where, and what would cure it. They write no
//! sentence and spell no flag: `cli::wording` does both. So a command can act on a warning, as
//! `--in-place` does, and every message is escaped in one place.
//!
//! An [`Error`] holds a [`Problem`], and a [`Warning`] holds a [`Concern`]. Each does so in a
//! [`Diagnostic`], which adds the file, the place in it, and any remedies.
//!
//! The strings here are facts as they were found, such as names and excerpts, and are not escaped.

mod concern;
mod error;
mod file_kind;
mod finding;
mod position;
mod problem;
mod remedy;
mod spelling;

pub(crate) use concern::{Concern, Outgrown, ProfileWarning, Warning};
pub use error::{Error, ErrorKind};
pub(crate) use error::{Result, system_reason};
pub(crate) use file_kind::{BinaryFormat, Container};
pub(crate) use finding::Diagnostic;
pub(crate) use position::{FilePosition, NodeContext};
pub(crate) use problem::*;
pub(crate) use remedy::{Remedy, Setting};
pub(crate) use spelling::nearest_name;
