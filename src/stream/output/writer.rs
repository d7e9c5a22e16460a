//! The output that a job writes to, and commits once it is whole.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::Path;

use super::destination::{Destination, STANDARD_OUTPUT};
use super::loop_guard::LoopGuard;
use super::replacement::Replacement;
use crate::diagnostic::{Error, ErrorKind, FileProblem, Result};
use crate::show::path_name;
use crate::stream::input::input_metadata;
use crate::stream::os;

/// A write of more than this would fill a pipe of Linux's default size, so it is worth enlarging.
const LARGE_WRITE: usize = 64 * 1024;

/// An unbuffered writer. If it is dropped and not committed, any old file stays as it was.
pub(crate) struct Output {
    /// Its name for messages, or `None` for `-`.
    name: Option<String>,
    destination: Destination,
    has_widened_pipe: bool,
}

/// The options for an output that takes the place of an old file.
#[derive(Clone, Copy, Default)]
pub(crate) struct ReplaceOptions<'a> {
    /// Whether the old file was an input. If so it is not replaced when another writer has changed
    /// it meanwhile, as that change would be lost.
    pub(crate) was_read: bool,
    /// Whether to keep the old file, with its times and links, if the new one has the same bytes.
    pub(crate) keeps_unchanged_file: bool,
    /// If given, the old contents are kept under the file's name with this added.
    pub(crate) backup_suffix: Option<&'a OsStr>,
}

impl Output {
    /// Opens an output to the file at `path`, or to standard output for `-`.
    pub(crate) fn create(path: &Path) -> Result<Self> {
        let name = if path == "-" {
            None
        } else {
            Some(path_name(path))
        };
        let destination =
            Destination::open(path).map_err(|cause| write_error(name.as_deref(), cause))?;
        Ok(Self {
            name,
            destination,
            has_widened_pipe: false,
        })
    }

    /// A check that an input is not the very file that this writes to.
    pub(crate) fn guard(&self) -> LoopGuard {
        LoopGuard::new(self.destination.file())
    }

    /// Whether this will take the place of the input at `path`, by whatever name.
    pub(crate) fn replaces(&self, path: &Path) -> bool {
        let old = match &self.destination {
            Destination::Replace { replacement, .. } => replacement.old_metadata().cloned(),
            Destination::Overwrite { target, .. } => target.metadata().ok(),
            Destination::StandardOutput(_) | Destination::Direct(_) => None,
        };
        let Some(old) = old else { return false };
        input_metadata(path).is_ok_and(|input| os::identity(&input) == os::identity(&old))
    }

    /// Finishes an output that is whole. Only here does an old file change.
    pub(crate) fn commit(self, options: ReplaceOptions) -> Result<()> {
        let name = self.name.as_deref();
        let failed = |cause| write_error(name, cause);
        match self.destination {
            Destination::StandardOutput(_) => Ok(()),
            Destination::Direct(file) => os::close(file).map_err(failed),
            Destination::Overwrite { staged, target } => overwrite(staged, target).map_err(failed),
            Destination::Replace { new, replacement } => {
                let name = name.expect("`-` is never replaced");
                commit_replacement(name, new, *replacement, options)
            }
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut file = self.destination.file();
        if bytes.len() > LARGE_WRITE && !self.has_widened_pipe {
            self.has_widened_pipe = true;
            os::widen_pipe(file);
        }
        loop {
            match file.write(bytes) {
                Ok(length) => return Ok(length),
                // Another process that shares the pipe may have made it non-blocking.
                Err(cause) if cause.kind() == io::ErrorKind::WouldBlock => {
                    os::wait_until_writable(file)
                }
                Err(cause) => return Err(naming_target(self.name.as_deref(), cause)),
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Gets the result onto the disk, checks that the old file is unchanged, and only then renames.
fn commit_replacement(
    name: &str,
    new: File,
    replacement: Replacement,
    options: ReplaceOptions,
) -> Result<()> {
    let failed = |cause| write_error(Some(name), cause);
    let keeps_old =
        options.keeps_unchanged_file && replacement.changes_nothing(&new).map_err(failed)?;
    if keeps_old {
        replacement.sync_old().map_err(failed)?;
    } else {
        replacement.copy_access_and_sync(&new).map_err(failed)?;
    }
    // This comes after the slow sync, to leave another writer the least time to slip in.
    if options.was_read && replacement.has_old_changed() {
        return Err(Error::unreadable(name, FileProblem::ChangedWhileRead));
    }
    if !keeps_old {
        replacement
            .finish(new, options.backup_suffix)
            .map_err(failed)
    } else if let Some(suffix) = options.backup_suffix {
        replacement.finish_as_backup(new, suffix).map_err(failed)
    } else {
        Ok(())
    }
}

/// Copies `staged` over `target`. Unlike a replacement, this can be interrupted halfway.
fn overwrite(mut staged: File, mut target: File) -> io::Result<()> {
    staged.rewind()?;
    let length = io::copy(&mut staged, &mut target)?;
    target.set_len(length)?;
    os::close(target)
}

/// Fails if what was written to standard output turns out not to have been stored.
pub(crate) fn close_standard_output() -> Result<()> {
    // Closing any copy of a descriptor has the file system flush the file.
    if let Some(file) = STANDARD_OUTPUT.get()
        && let Ok(copy) = file.try_clone()
    {
        os::close(copy).map_err(|cause| write_error(None, cause))?;
    }
    Ok(())
}

/// Adds the output's `name` to `cause`. The kind is kept, so a closed pipe is still known for one.
fn naming_target(name: Option<&str>, cause: io::Error) -> io::Error {
    let kind = cause.kind();
    let problem = FileProblem::CannotWrite {
        target: name.map(str::to_owned),
        cause: Error::write(cause),
    };
    Error::new(ErrorKind::Write, problem).into_io(kind)
}

fn write_error(name: Option<&str>, cause: io::Error) -> Error {
    Error::write(naming_target(name, cause))
}
