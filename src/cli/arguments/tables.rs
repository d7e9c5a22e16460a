//! The argument that gives hooks their lookup tables.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use crate::cli::console::usage_error;
use crate::diagnostic::Result;
use crate::load::TableFile;

#[derive(Args)]
pub(in crate::cli) struct TableArguments {
    /// Fill globals from this ZWR or GO export, for M code to look things up in; may be repeated
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    load: Vec<PathBuf>,
}

impl TableArguments {
    pub(in crate::cli) fn read(&self) -> Result<Vec<TableFile>> {
        if self.load.iter().any(|path| path == Path::new("-")) {
            return Err(usage_error(
                "--load takes a file here, and not standard input",
            ));
        }
        self.load.iter().map(|path| TableFile::read(path)).collect()
    }

    pub(in crate::cli) fn no_effect_note(&self, runs_code: bool) -> Option<String> {
        if runs_code || self.load.is_empty() {
            return None;
        }
        Some("--load has no effect, as it is for M code and none runs here".to_owned())
    }
}
