//! Refuses to read the file that is being written.

use std::fs::File;

use crate::diagnostic::{Error, FileProblem, Result};
use crate::stream::input::Input;
use crate::stream::os::{self, FileIdentity};

/// Stops a command such as `mcharset translate f >> f`, which would read its own output forever.
pub(crate) struct LoopGuard {
    /// This is `None` unless the output is a regular file. A terminal may well be both ends.
    output: Option<FileIdentity>,
}

impl LoopGuard {
    pub(super) fn new(output: &File) -> Self {
        Self {
            output: os::regular_file_identity(output),
        }
    }

    /// Fails if `input` is the file that is being written.
    pub(crate) fn check(&self, input: &Input) -> Result<()> {
        if let Some(output) = self.output
            && let Some(file) = input.file()
            && os::regular_file_identity(file) == Some(output)
        {
            return Err(Error::unreadable(input.name(), FileProblem::InputIsOutput));
        }
        Ok(())
    }
}
