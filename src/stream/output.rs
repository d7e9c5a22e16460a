//! Where results go. A regular file is replaced at once and only on success.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::replacement::{Replacement, folder_of};
use super::{Input, os};
use crate::diagnostic::{Error, ErrorKind, FileProblem, Remedy, Result, Setting, system_reason};
use crate::show::path_name;

/// As many links as Linux follows.
const MOST_LINKS: usize = 40;

/// Output past this much is worth a larger pipe.
const LARGE_WRITE: usize = 64 * 1024;

/// A file system may report a failed write only to the next `close`, and only once. So standard
/// output is opened once, and nothing closes it but [`close_standard_output`].
static STANDARD_OUTPUT: OnceLock<File> = OnceLock::new();

pub(crate) struct Output {
    /// Nothing for standard output.
    name: Option<String>,
    destination: Destination,
    is_widened: bool,
}

enum Destination {
    Standard(&'static File),
    /// A device, a FIFO or standard error, which is written as the job goes.
    Direct(File),
    Replacing(File, Box<Replacement>),
    /// A regular file that was named by an open descriptor, such as `/dev/fd/3`. Its holder would
    /// not see a new file of the same name, so the result is `staged`, and copied in on success.
    Overwriting {
        staged: File,
        target: File,
    },
}

/// What to heed when an output takes the place of an old file.
#[derive(Clone, Copy, Default)]
pub(crate) struct Replacing<'a> {
    /// The old file was read, so a change to it meanwhile would be lost.
    pub(crate) was_read: bool,
    /// The old file stays, with its times and links, if the new one is the same.
    pub(crate) spares_same: bool,
    pub(crate) backup_suffix: Option<&'a OsStr>,
}

/// Where a path leads, whether or not a file is there.
enum Resolved {
    Path(PathBuf),
    /// An open descriptor, with its number if it is this process's own.
    Descriptor(Option<u32>),
}

fn failure(target: &Option<String>, cause: io::Error) -> io::Error {
    let kind = cause.kind();
    let problem = FileProblem::CannotWrite {
        target: target.clone(),
        cause: Error::write(cause),
    };
    Error::new(ErrorKind::Write, problem).into_io(kind)
}

/// A file in `folder` that has no name, and that only its owner may read.
pub(crate) fn temporary_file(folder: &Path) -> io::Result<File> {
    tempfile::tempfile_in(folder).and_then(|file| os::make_private(&file).map(|()| file))
}

/// `setting` is what names the `folder` for temporary files.
pub(crate) fn temporary_failure(folder: &Path, cause: &io::Error, setting: Setting) -> Error {
    let problem = FileProblem::NoTemporaryFile {
        folder: path_name(folder),
        reason: system_reason(cause),
    };
    Error::new(ErrorKind::Write, problem).with_remedy(Remedy::ChooseOtherFolder(setting))
}

/// Fails if what was written to standard output turns out not to have been stored.
pub(crate) fn close_standard_output() -> Result<()> {
    // Closing any copy of a descriptor has the file system flush the file.
    let Some(copy) = STANDARD_OUTPUT.get().and_then(|file| file.try_clone().ok()) else {
        return Ok(());
    };
    os::close(copy).map_err(|cause| Error::write(failure(&None, cause)))
}

fn resolve(path: &Path) -> Resolved {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if let Some(is_own) = os::lists_descriptors(folder_of(&path)) {
            let number = path
                .file_name()
                .and_then(OsStr::to_str)
                .and_then(|name| name.parse().ok());
            return Resolved::Descriptor(if is_own { number } else { None });
        }
        let Ok(next) = fs::read_link(&path) else {
            break;
        };
        path = folder_of(&path).join(next);
    }
    Resolved::Path(path)
}

impl Destination {
    fn standard() -> io::Result<Self> {
        if let Some(file) = STANDARD_OUTPUT.get() {
            return Ok(Self::Standard(file));
        }
        let file = os::duplicate(io::stdout())?;
        Ok(Self::Standard(STANDARD_OUTPUT.get_or_init(|| file)))
    }

    fn open(path: &Path) -> io::Result<Self> {
        if path == "-" {
            return Self::standard();
        }
        let old = match fs::metadata(path) {
            Ok(metadata) => Some(metadata),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => None,
            Err(cause) => return Err(cause),
        };
        let is_regular = old.as_ref().is_none_or(|old| old.is_file());
        match resolve(path) {
            // The shell has said with `>` or `>>` what becomes of these two files' old contents.
            Resolved::Descriptor(Some(1)) => Self::standard(),
            Resolved::Descriptor(Some(2)) => Ok(Self::Direct(os::duplicate(io::stderr())?)),
            _ if !is_regular => Ok(Self::Direct(File::options().append(true).open(path)?)),
            Resolved::Descriptor(_) => {
                let target = File::options().write(true).open(path)?;
                let folder = std::env::temp_dir();
                let staged = temporary_file(&folder).map_err(|cause| {
                    temporary_failure(&folder, &cause, Setting::TemporaryFolder)
                        .into_io(cause.kind())
                })?;
                Ok(Self::Overwriting { staged, target })
            }
            Resolved::Path(target) => {
                let (file, replacement) = Replacement::begin(target, old)?;
                Ok(Self::Replacing(file, Box::new(replacement)))
            }
        }
    }

    fn file(&self) -> &File {
        match self {
            Self::Standard(file) => file,
            Self::Direct(file)
            | Self::Replacing(file, _)
            | Self::Overwriting { staged: file, .. } => file,
        }
    }
}

impl Output {
    /// The file at `path`, or standard output for `-`.
    pub(crate) fn create(path: &Path) -> Result<Self> {
        let name = (path != "-").then(|| path_name(path));
        let destination =
            Destination::open(path).map_err(|cause| Error::write(failure(&name, cause)))?;
        Ok(Self {
            name,
            destination,
            is_widened: false,
        })
    }

    pub(crate) fn guard(&self) -> LoopGuard {
        LoopGuard(os::regular_file_identity(self.destination.file()))
    }

    /// Whether this will take the place of the file at `path`, by whatever name.
    pub(crate) fn replaces(&self, path: &Path) -> bool {
        let old = match &self.destination {
            Destination::Replacing(_, replacement) => replacement.old.clone(),
            Destination::Overwriting { target, .. } => target.metadata().ok(),
            Destination::Standard(_) | Destination::Direct(_) => None,
        };
        let Some(old) = old else { return false };
        let other = if path == "-" {
            os::duplicate(io::stdin()).and_then(|file| file.metadata())
        } else {
            path.metadata()
        };
        other.is_ok_and(|other| os::identity(&other) == os::identity(&old))
    }

    /// Finishes an output that is whole. One that is dropped instead leaves any old file as it was.
    pub(crate) fn commit(self, replacing: Replacing) -> Result<()> {
        let failed = |cause: io::Error| Error::write(failure(&self.name, cause));
        let (file, replacement) = match self.destination {
            Destination::Standard(_) => return Ok(()),
            Destination::Direct(file) => return os::close(file).map_err(failed),
            Destination::Overwriting { staged, target } => {
                return overwrite(staged, target).map_err(failed);
            }
            Destination::Replacing(file, replacement) => (file, replacement),
        };
        let is_same =
            replacing.spares_same && replacement.changes_nothing(&file).map_err(failed)?;
        let synced = if is_same {
            replacement.sync_old()
        } else {
            replacement.prepare(&file)
        };
        synced.map_err(failed)?;
        // This comes after the slow sync, to leave a writer the least time to slip in.
        if replacing.was_read && replacement.has_old_changed() {
            return Err(Error::unreadable(
                self.name.as_deref().unwrap_or_default(),
                FileProblem::ChangedWhileRead,
            ));
        }
        match replacing.backup_suffix {
            None if is_same => Ok(()),
            Some(suffix) if is_same => replacement.finish_as_backup(file, suffix).map_err(failed),
            suffix => replacement.finish(file, suffix).map_err(failed),
        }
    }
}

fn overwrite(mut staged: File, mut target: File) -> io::Result<()> {
    staged.rewind()?;
    let length = io::copy(&mut staged, &mut target)?;
    target.set_len(length)?;
    os::close(target)
}

/// Refuses to read the file that is being written, as after `>>`, which would never end.
pub(crate) struct LoopGuard(Option<(u64, u64)>);

impl LoopGuard {
    pub(crate) fn check(&self, input: &Input) -> Result<()> {
        if self.0.is_some() && self.0 == input.file().and_then(os::regular_file_identity) {
            return Err(Error::unreadable(input.name(), FileProblem::InputIsOutput));
        }
        Ok(())
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut file = self.destination.file();
        if bytes.len() > LARGE_WRITE && !std::mem::replace(&mut self.is_widened, true) {
            os::widen_pipe(file);
        }
        loop {
            match file.write(bytes) {
                Err(cause) if cause.kind() == io::ErrorKind::WouldBlock => {
                    os::wait_until_writable(file)
                }
                result => return result.map_err(|cause| failure(&self.name, cause)),
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
