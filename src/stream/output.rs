//! Where results go. A regular file is replaced at once and only on success.

use std::ffi::OsStr;
use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::{Input, os};
use crate::diagnostic::{Error, ErrorKind, FileProblem, Remedy, Result, Setting, system_reason};
use crate::show::path_name;

/// As many links as Linux follows.
const MOST_LINKS: usize = 40;

/// Output past this much is worth a larger pipe.
const LARGE_WRITE: usize = 64 * 1024;

pub(crate) struct Output {
    /// Nothing for standard output.
    name: Option<String>,
    file: File,
    replacement: Option<Replacement>,
    is_widened: bool,
}

/// A file being written that will take the place of `target`.
struct Replacement {
    target: PathBuf,
    exists: bool,
    /// Its name for now. Where the system allows it has none, so not even `kill -9` strands it.
    temporary: Option<TempPath>,
}

fn failure(target: &Option<String>, cause: io::Error) -> io::Error {
    let kind = cause.kind();
    let problem = FileProblem::CannotWrite { target: target.clone(), cause: Error::write(cause) };
    Error::new(ErrorKind::Write, problem).into_io(kind)
}

fn as_io(problem: FileProblem) -> io::Error {
    Error::new(ErrorKind::Write, problem).into_io(io::ErrorKind::Other)
}

/// A file in `folder` that has no name, and that only its owner may read.
pub(crate) fn temporary_file(folder: &Path) -> io::Result<File> {
    tempfile::tempfile_in(folder).and_then(|file| os::make_private(&file).map(|()| file))
}

/// `setting` is what names the `folder` for temporary files.
pub(crate) fn temporary_failure(folder: &Path, cause: &io::Error, setting: Setting) -> Error {
    let problem = FileProblem::NoTemporaryFile { folder: path_name(folder), reason: system_reason(cause) };
    Error::new(ErrorKind::Write, problem).with_remedy(Remedy::ChooseOtherFolder(setting))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Has `create` make a file of an unused name beside `target`, which a signal will not leave behind.
fn create_beside<T>(target: &Path, create: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, TempPath)> {
    os::remove_on_signal(|| {
        Ok(tempfile::Builder::new().prefix(".mcharset-").make_in(folder_of(target), create)?.into_parts())
    })
}

/// Where `path` leads, whether or not a file is there. Nothing for an open descriptor such as
/// `/dev/stdout`, whose file belongs to whoever opened it.
fn follow_links(path: &Path) -> Option<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if os::names_a_descriptor(&path) {
            return None;
        }
        let Ok(next) = fs::read_link(&path) else { break };
        path = folder_of(&path).join(next);
    }
    Some(path)
}

impl Replacement {
    fn begin(target: PathBuf, old: Option<&Metadata>) -> io::Result<(File, Self)> {
        if old.is_some() {
            os::check_writable(&target)?;
        }
        let is_private = old.is_some();
        let (file, temporary) = match os::create_unnamed(folder_of(&target), is_private) {
            Some(file) => (file, None),
            None => match create_beside(&target, |path| os::create_named(path, is_private)) {
                Ok((file, name)) => (file, Some(name)),
                Err(cause) => {
                    let folder = path_name(folder_of(&target));
                    return Err(as_io(FileProblem::NoNewFile { folder, reason: system_reason(&cause) }));
                }
            },
        };
        Ok((file, Self { target, exists: old.is_some(), temporary }))
    }

    fn finish(self, file: &File, backup: Option<PathBuf>) -> io::Result<()> {
        if self.exists {
            os::copy_access(&self.target, file)?;
            // Otherwise a power cut could leave the name on an empty file, and the old data gone.
            file.sync_all()?;
        }
        if let Some(backup) = backup {
            let copy = |_| {
                create_beside(&backup, |path| fs::copy(&self.target, path))?
                    .1
                    .persist_noclobber(&backup)
                    .map_err(|e| e.error)
            };
            fs::hard_link(&self.target, &backup).or_else(copy).map_err(|cause| {
                as_io(FileProblem::NoBackup { backup: path_name(&backup), reason: system_reason(&cause) })
            })?;
        }
        let temporary = match self.temporary {
            Some(temporary) => temporary,
            None => create_beside(&self.target, |path| os::give_name(file, path))?.1,
        };
        Ok(temporary.persist(&self.target)?)
    }
}

impl Output {
    /// The file at `path`, or standard output for `-`. A device or a FIFO is written directly.
    pub(crate) fn create(path: &Path) -> Result<Self> {
        let name = (path != "-").then(|| path_name(path));
        let (file, replacement) = Self::open(path).map_err(|cause| Error::write(failure(&name, cause)))?;
        Ok(Self { name, file, replacement, is_widened: false })
    }

    fn open(path: &Path) -> io::Result<(File, Option<Replacement>)> {
        if path == "-" {
            return Ok((os::duplicate(io::stdout())?, None));
        }
        let old = match fs::metadata(path) {
            Ok(metadata) => Some(metadata),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => None,
            Err(cause) => return Err(cause),
        };
        match follow_links(path).filter(|_| old.as_ref().is_none_or(Metadata::is_file)) {
            Some(target) => {
                Replacement::begin(target, old.as_ref()).map(|(file, replacement)| (file, Some(replacement)))
            }
            None => Ok((File::options().append(true).open(path)?, None)),
        }
    }

    pub(crate) fn guard(&self) -> LoopGuard {
        LoopGuard(os::regular_file_identity(&self.file))
    }

    /// Puts the new file in the old one's place, first keeping that under its name plus `backup_suffix`.
    /// An output that is dropped instead leaves the old file as it was.
    pub(crate) fn commit(self, backup_suffix: Option<&OsStr>) -> Result<()> {
        let Some(replacement) = self.replacement else { return Ok(()) };
        let backup = backup_suffix.map(|suffix| [replacement.target.as_os_str(), suffix].join(OsStr::new("")).into());
        replacement.finish(&self.file, backup).map_err(|cause| Error::write(failure(&self.name, cause)))
    }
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
        if bytes.len() > LARGE_WRITE && !std::mem::replace(&mut self.is_widened, true) {
            os::widen_pipe(&self.file);
        }
        loop {
            match self.file.write(bytes) {
                Err(cause) if cause.kind() == io::ErrorKind::WouldBlock => os::wait_until_writable(&self.file),
                result => return result.map_err(|cause| failure(&self.name, cause)),
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
