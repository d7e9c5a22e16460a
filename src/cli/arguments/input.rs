//! The arguments that say which inputs a command reads, and in what encoding.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::Args;

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub(in crate::cli) struct LineInputArguments {
    /// The input's encoding, or auto to detect it [default: as its BOM says, or UTF-8]
    #[arg(short = 'E', long, value_name = "ENCODING")]
    pub(in crate::cli) encoding: Option<OsString>,
}

/// The `files`, or `-` for standard input if there are none.
pub(in crate::cli) fn or_standard_input(files: &[PathBuf]) -> Vec<PathBuf> {
    if files.is_empty() {
        vec!["-".into()]
    } else {
        files.to_vec()
    }
}
