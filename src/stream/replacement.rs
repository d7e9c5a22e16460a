//! A new file that takes the place of an old one in a single step, once it is whole.

use std::ffi::OsStr;
use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::os;
use crate::diagnostic::{Error, ErrorKind, FileProblem, system_reason};
use crate::show::path_name;

pub(super) struct Replacement {
    target: PathBuf,
    /// The file that was there when this began, if any.
    pub(super) old: Option<Metadata>,
    /// The new file's name for now. Where the system allows it has none, so not even `kill -9` strands it.
    temporary: Option<TempPath>,
}

fn as_io(problem: FileProblem) -> io::Error {
    Error::new(ErrorKind::Write, problem).into_io(io::ErrorKind::Other)
}

fn no_backup(backup: &Path, cause: &io::Error) -> io::Error {
    as_io(FileProblem::NoBackup {
        backup: path_name(backup),
        reason: system_reason(cause),
    })
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// Has `create` make a file of an unused name beside `target`, which a signal will not leave behind.
fn create_beside<T>(
    target: &Path,
    create: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<(T, TempPath)> {
    os::remove_on_signal(|| {
        Ok(tempfile::Builder::new()
            .prefix(".mcharset-")
            .make_in(folder_of(target), create)?
            .into_parts())
    })
}

impl Replacement {
    /// Also returns the new file, to be written and then handed back.
    pub(super) fn begin(target: PathBuf, old: Option<Metadata>) -> io::Result<(File, Self)> {
        if old.is_some() {
            os::check_writable(&target)?;
        }
        match os::create_unnamed(folder_of(&target), old.is_some()) {
            Some(file) => Ok((
                file,
                Self {
                    target,
                    old,
                    temporary: None,
                },
            )),
            None => Self::begin_named(target, old),
        }
    }

    /// For a file system, such as NFS, that has no files without names.
    pub(super) fn begin_named(target: PathBuf, old: Option<Metadata>) -> io::Result<(File, Self)> {
        // The old file may be private, and its mode is copied only at the end.
        let is_private = old.is_some();
        match create_beside(&target, |path| os::create_named(path, is_private)) {
            Ok((file, name)) => Ok((
                file,
                Self {
                    target,
                    old,
                    temporary: Some(name),
                },
            )),
            Err(cause) => {
                let folder = path_name(folder_of(&target));
                Err(as_io(FileProblem::NoNewFile {
                    folder,
                    reason: system_reason(&cause),
                }))
            }
        }
    }

    /// Whether the old file has been written to, or another put in its place, since this began.
    pub(super) fn has_old_changed(&self) -> bool {
        let Some(old) = &self.old else { return false };
        !fs::metadata(&self.target).is_ok_and(|now| os::is_same_version(old, &now))
    }

    /// Whether the `new` file holds the same bytes as the old one.
    pub(super) fn changes_nothing(&self, new: &File) -> io::Result<bool> {
        const BLOCK: u64 = 64 * 1024;
        let length = new.metadata()?.len();
        if self.old.as_ref().is_none_or(|old| old.len() != length) {
            return Ok(false);
        }
        let old = File::open(&self.target)?;
        let mut old_block = Vec::new();
        let mut new_block = Vec::new();
        for offset in (0..length).step_by(BLOCK as usize) {
            let size = BLOCK.min(length - offset) as usize;
            old_block.resize(size, 0);
            new_block.resize(size, 0);
            os::read_exact_at(&old, &mut old_block, offset)?;
            os::read_exact_at(new, &mut new_block, offset)?;
            if old_block != new_block {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Gives `new` the old file's owner and mode, and waits until it is on the disk. Otherwise a power
    /// cut could leave the name on an empty file, and the old data gone.
    pub(super) fn prepare(&self, new: &File) -> io::Result<()> {
        if self.old.is_some() {
            os::copy_access(&self.target, new)?;
            new.sync_all()?;
        }
        Ok(())
    }

    /// For an old file that stays. Success means that the result is on the disk, whoever wrote it.
    pub(super) fn sync_old(&self) -> io::Result<()> {
        File::open(&self.target)?.sync_all()
    }

    fn backup_path(&self, suffix: &OsStr) -> PathBuf {
        [self.target.as_os_str(), suffix]
            .join(OsStr::new(""))
            .into()
    }

    /// Gives `new` a temporary name if it has none, and closes it, which is when NFS reports a full disk.
    fn close(&mut self, new: File) -> io::Result<TempPath> {
        let name = match self.temporary.take() {
            Some(name) => name,
            None => create_beside(&self.target, |path| os::give_name(&new, path))?.1,
        };
        os::close(new)?;
        Ok(name)
    }

    /// Puts `new` in the old file's place, first keeping that under its name plus `backup_suffix`.
    pub(super) fn finish(mut self, new: File, backup_suffix: Option<&OsStr>) -> io::Result<()> {
        let name = self.close(new)?;
        if let Some(suffix) = backup_suffix {
            let backup = self.backup_path(suffix);
            self.keep_old_as(&backup)
                .map_err(|cause| no_backup(&backup, &cause))?;
        }
        name.persist(&self.target)?;
        if self.old.is_some() {
            let folder = folder_of(&self.target);
            os::sync_folder(folder).map_err(|cause| {
                as_io(FileProblem::FolderNotSynced {
                    folder: path_name(folder),
                    reason: system_reason(&cause),
                })
            })?;
        }
        Ok(())
    }

    fn keep_old_as(&self, backup: &Path) -> io::Result<()> {
        if fs::hard_link(&self.target, backup).is_ok() {
            return Ok(());
        }
        let (mut copy, name) = create_beside(backup, |path| os::create_named(path, true))?;
        io::copy(&mut File::open(&self.target)?, &mut copy)?;
        self.prepare(&copy)?;
        os::close(copy)?;
        Ok(name.persist_noclobber(backup)?)
    }

    /// Leaves the old file as it is, and makes `same`, which holds the same bytes, its backup. A link
    /// would not do, as it would change with the file. The backup of an earlier run stays.
    pub(super) fn finish_as_backup(mut self, same: File, suffix: &OsStr) -> io::Result<()> {
        let backup = self.backup_path(suffix);
        if backup.symlink_metadata().is_ok() {
            return Ok(());
        }
        if let Some(modified) = self.old.as_ref().and_then(|old| old.modified().ok()) {
            // A file system that refuses this still holds a true copy.
            let _ = same.set_modified(modified);
        }
        self.prepare(&same)?;
        self.close(same)?
            .persist_noclobber(&backup)
            .map_err(|refusal| no_backup(&backup, &refusal.error))
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::io::{BufRead, BufReader, Write};
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, Stdio};

    use super::*;

    const TARGET: &str = "MCHARSET_TEST_TARGET";

    fn names_in(folder: &Path) -> Vec<String> {
        let entries = folder.read_dir().unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    fn begin_named(target: &Path) -> (File, Replacement) {
        let (mut file, replacement) =
            Replacement::begin_named(target.into(), target.metadata().ok()).unwrap();
        file.write_all(b"new").unwrap();
        (file, replacement)
    }

    /// A signal must end a process, so this test runs itself as a child, which stops halfway through a replacement.
    #[test]
    fn every_fatal_signal_removes_a_named_temporary_file() {
        if let Some(target) = std::env::var_os(TARGET) {
            let _unfinished = begin_named(target.as_ref());
            println!("\nready");
            io::stdin().lines().for_each(drop);
            return;
        }
        let status = fs::read_to_string("/proc/self/status").unwrap();
        let ignored = status
            .lines()
            .find_map(|line| line.strip_prefix("SigIgn:"))
            .unwrap();
        let ignored = u64::from_str_radix(ignored.trim(), 16).unwrap();
        let signals = (1..=8)
            .chain(10..=12)
            .chain(14..=16)
            .chain(24..=27)
            .chain(29..=31)
            .chain([34, 64]);
        for signal in signals.filter(|signal| ignored >> (signal - 1) & 1 == 0) {
            let folder = tempfile::tempdir().unwrap();
            fs::write(folder.path().join("f"), "old").unwrap();
            let mut child = Command::new("bash")
                .args([
                    "-c",
                    r#"ulimit -c 0; exec "$0" every_fatal_signal_removes --nocapture"#,
                ])
                .arg(std::env::current_exe().unwrap())
                .env(TARGET, folder.path().join("f"))
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .spawn()
                .unwrap();
            let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
            assert!(lines.any(|line| line.unwrap() == "ready"));
            assert_eq!(names_in(folder.path()).len(), 2);

            let _open_until_it_dies = child.stdin.take();
            Command::new("bash")
                .args(["-c", &format!("kill -{signal} {}", child.id())])
                .status()
                .unwrap();
            assert_eq!(child.wait().unwrap().signal(), Some(signal));
            assert_eq!(names_in(folder.path()), ["f"], "signal {signal}");
            assert_eq!(fs::read(folder.path().join("f")).unwrap(), b"old");
        }
    }

    #[test]
    fn a_named_temporary_file_becomes_the_target_or_goes() {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("f");
        fs::write(&target, "old").unwrap();
        drop(begin_named(&target));
        assert_eq!(names_in(folder.path()), ["f"]);

        let (file, replacement) = begin_named(&target);
        assert!(!replacement.changes_nothing(&file).unwrap());
        replacement.finish(file, Some(".bak".as_ref())).unwrap();
        assert_eq!(names_in(folder.path()), ["f", "f.bak"]);
        assert_eq!(fs::read(&target).unwrap(), b"new");
        assert_eq!(fs::read(folder.path().join("f.bak")).unwrap(), b"old");
    }
}
