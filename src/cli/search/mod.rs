//! `mcharset match`, which prints the lines that an M pattern matches.

mod arguments;
mod files;
mod notes;
mod options;
mod run;

pub(super) use arguments::MatchArguments;
pub(super) use run::run;
