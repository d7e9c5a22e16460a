//! Why a file cannot be read, written or replaced.

use super::detection::DetectionProblem;
use crate::diagnostic::concern::{Concern, Warning};
use crate::diagnostic::error::Error;
use crate::diagnostic::file_kind::Container;

/// A file cannot be read or written. Each `reason` is in the system's own words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum FileProblem {
    /// The system refused, and there is no more to say than its reason.
    System {
        reason: String,
    },
    /// Writing to `target` failed, where `None` is standard output.
    CannotWrite {
        target: Option<String>,
        cause: Error,
    },
    /// The file that was to replace the old one cannot be created in its folder.
    NoNewFile {
        folder: String,
        reason: String,
    },
    /// The old file cannot be kept under the name `backup`.
    NoBackup {
        backup: String,
        reason: String,
    },
    /// The new file has its name, but a power cut could still undo that.
    FolderNotSynced {
        folder: String,
        reason: String,
    },
    NoTemporaryFile {
        folder: String,
        reason: String,
    },
    /// The input is the very file that is being written, as after `>>`.
    InputIsOutput,
    /// The file became shorter while it was read.
    Shrank,
    /// A page of a mapped file cannot be read, and the system does not say why.
    ShrankOrDiskFailed,
    /// Another writer changed the file, so replacing it would lose that change.
    ChangedWhileRead,
    /// The line that begins at `offset` has more than `limit` bytes.
    LineTooLong {
        offset: u64,
        limit: usize,
    },
    /// A file that is read whole has more than `limit` bytes.
    TooLarge {
        limit: u64,
    },
    /// Reading on would give nonsense, for the reason that this warning gives.
    Misread(Box<Warning>),
    /// Replacing the file would damage it, for the reason that this warning gives.
    NotReplaced(Box<Warning>),
    /// A routine is in EBCDIC, and its profile is not.
    EbcdicSource,
    /// Lines are in EBCDIC, and no code page was named.
    UnnamedEbcdic,
    /// A profile or a file of patterns has a byte that is not valid in its encoding.
    InvalidDocument {
        byte: u8,
        encoding: String,
    },
    /// The encoding was to be detected, and detection found no single answer.
    Undetected(DetectionProblem),
}

impl Warning {
    /// The problem of a command that cannot go on after this warning.
    pub(crate) fn into_problem(self) -> FileProblem {
        FileProblem::Misread(Box::new(self))
    }
}

impl From<Container> for FileProblem {
    fn from(container: Container) -> Self {
        Warning::new(Concern::Container(container)).into_problem()
    }
}
