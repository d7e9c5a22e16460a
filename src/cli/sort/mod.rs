//! `mcharset sort`, which sorts lines or the nodes of an export by a profile's collation.

mod arguments;
mod notes;
mod options;
mod run;

pub(super) use arguments::SortArguments;
pub(super) use run::run;
