//! Scratch files, which hold what does not fit in memory and vanish when they are closed.

use std::fs::File;
use std::io;
use std::path::Path;

use super::os;
use crate::diagnostic::{Error, ErrorKind, FileProblem, Remedy, Setting, system_reason};
use crate::show::path_name;

/// Creates a file in `folder` that has no name, and that only its owner may read.
pub(crate) fn temporary_file(folder: &Path) -> io::Result<File> {
    let file = tempfile::tempfile_in(folder)?;
    os::make_private(&file)?;
    Ok(file)
}

/// The error for a temporary file in `folder` that cannot be made or used. It tells the user that
/// `setting` chooses another folder.
pub(crate) fn temporary_failure(folder: &Path, cause: &io::Error, setting: Setting) -> Error {
    let problem = FileProblem::NoTemporaryFile {
        folder: path_name(folder),
        reason: system_reason(cause),
    };
    Error::new(ErrorKind::Write, problem).with_remedy(Remedy::ChooseOtherFolder(setting))
}
