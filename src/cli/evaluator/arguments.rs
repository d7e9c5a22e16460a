//! The arguments of `mcharset eval` and `mcharset run`, as they were typed.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, ValueHint};

use crate::cli::arguments::CodeArguments;

const EVAL_AFTER_HELP: &str = r#"Examples:
  mcharset eval '$PIECE("DOE^JANE","^",2)' '1/3'
  mcharset eval -p DOS --set X=é '$ASCII(X)'
  mcharset eval -R routines '$$KEY^CLINIC("Zoë")'"#;

const RUN_AFTER_HELP: &str = r#"Examples:
  mcharset run -R routines LABEL^ROUTINE < visits.txt
  mcharset run hello.m
  mcharset run --load export.zwr -c 'zwrite ^DPT(1,*)'
  mcharset run -p JIS90 -c 'for i=9250:2:9258 write $char(i)'"#;

// What both commands take: the state of the M process before their code runs.
#[derive(Args)]
pub(super) struct ProcessArguments {
    /// The process's character set: a profile or profile file [default: UTF-8]
    #[arg(short, long, value_name = "PROFILE")]
    pub(super) profile: Option<OsString>,

    /// Set a variable first; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    pub(super) set: Vec<OsString>,

    /// Fill globals from this ZWR or GO export first; may be repeated
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(super) load: Vec<PathBuf>,

    #[command(flatten)]
    pub(super) code: CodeArguments,
}

#[derive(Args)]
#[command(after_help = EVAL_AFTER_HELP)]
pub(in crate::cli) struct EvalArguments {
    /// M expressions; put -- before one that begins with a minus
    #[arg(required = true, value_name = "EXPR", allow_negative_numbers = true)]
    pub(super) expressions: Vec<OsString>,

    #[command(flatten)]
    pub(super) process: ProcessArguments,
}

#[derive(Args)]
#[command(after_help = RUN_AFTER_HELP)]
pub(in crate::cli) struct RunArguments {
    /// [LABEL]^ROUTINE, or a file such as FILE.m [default: commands from standard input]
    #[arg(value_name = "ROUTINE", value_hint = ValueHint::FilePath)]
    pub(super) entry: Option<OsString>,

    /// Words for the routine, which finds them in $ZCMDLINE; put -- before one that begins with a minus
    #[arg(value_name = "WORD")]
    pub(super) words: Vec<OsString>,

    /// Run these commands
    #[arg(
        short,
        long,
        value_name = "COMMANDS",
        conflicts_with = "entry",
        allow_hyphen_values = true
    )]
    pub(super) commands: Option<OsString>,

    #[command(flatten)]
    pub(super) process: ProcessArguments,
}
