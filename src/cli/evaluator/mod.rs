//! `mcharset eval` and `mcharset run`, the commands that run M code.

mod arguments;
mod eval;
mod process;
mod prompt;
mod run;

pub(super) use arguments::{EvalArguments, RunArguments};
pub(super) use eval::eval;
pub(super) use run::run;
