//! `mcharset profile`, which shows, charts, checks or starts a profile.

mod arguments;
mod run;

pub(super) use arguments::ProfileArguments;
pub(super) use run::run;
