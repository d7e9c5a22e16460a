//! Atomic replacement: a new file takes the name of an old one in a single step, once it is whole.
//!
//! At every moment, a crash or a power cut included, the name leads to all of the old contents or
//! all of the new. The order of the steps is what makes that so:
//!
//! 1. [`Replacement::begin`] creates the new file in the target's folder, as a rename cannot cross
//!    file systems. It has no name where the system allows, so not even `kill -9` leaves it behind.
//!    Elsewhere it has a hidden name, which is removed on an error or a signal.
//! 2. The job writes it.
//! 3. [`Replacement::copy_access_and_sync`] waits until it is on the disk. Otherwise the rename
//!    could reach the disk first, and a power cut would leave the name on an empty file.
//! 4. [`Replacement::finish`] closes it, makes any backup, and renames it over the target. Then it
//!    syncs the folder, so that the rename lasts.
//!
//! A failure before the rename leaves the old file as it was. If there is no old file there is
//! nothing to lose, so both syncs are left out.

use std::ffi::OsStr;
use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::diagnostic::{Error, ErrorKind, FileProblem, system_reason};
use crate::show::path_name;
use crate::stream::os::{self, Visibility};

/// How many bytes of the old and the new file are compared at a time.
const COMPARISON_BLOCK_SIZE: u64 = 64 * 1024;

/// A replacement that is under way. Dropping it abandons the new file.
pub(super) struct Replacement {
    /// The path to be replaced, with its symbolic links followed.
    target: PathBuf,
    /// The file that was there when this began, if any.
    old: Option<Metadata>,
    /// The new file's name until the rename, if it has one.
    temporary_name: Option<TempPath>,
}

impl Replacement {
    /// Also returns the new file, which the caller writes and then hands to [`Self::finish`].
    pub(super) fn begin(target: PathBuf, old: Option<Metadata>) -> io::Result<(File, Self)> {
        // A rename needs only the folder to be writable, but a read-only file is meant to stay.
        if old.is_some() {
            os::check_writable(&target)?;
        }
        let Some(new) = os::create_unnamed(folder_of(&target), initial_visibility(&old)) else {
            return Self::begin_named(target, old);
        };
        let replacement = Self {
            target,
            old,
            temporary_name: None,
        };
        Ok((new, replacement))
    }

    /// As [`Self::begin`], for a file system such as NFS that has no files without names.
    fn begin_named(target: PathBuf, old: Option<Metadata>) -> io::Result<(File, Self)> {
        let visibility = initial_visibility(&old);
        let created = create_beside(&target, |path| os::create_named(path, visibility));
        let (new, name) = created.map_err(|cause| {
            write_failure(FileProblem::NoNewFile {
                folder: path_name(folder_of(&target)),
                reason: system_reason(&cause),
            })
        })?;
        let replacement = Self {
            target,
            old,
            temporary_name: Some(name),
        };
        Ok((new, replacement))
    }

    /// The file that was at the target when this began, if any.
    pub(super) fn old_metadata(&self) -> Option<&Metadata> {
        self.old.as_ref()
    }

    /// Whether the old file has been written to, removed or replaced since this began.
    pub(super) fn has_old_changed(&self) -> bool {
        let Some(old) = &self.old else { return false };
        match fs::metadata(&self.target) {
            Ok(current) => !os::is_same_version(old, &current),
            Err(_) => true,
        }
    }

    /// Whether the `new` file holds the same bytes as the old one.
    pub(super) fn changes_nothing(&self, new: &File) -> io::Result<bool> {
        let length = new.metadata()?.len();
        if self.old.as_ref().is_none_or(|old| old.len() != length) {
            return Ok(false);
        }
        let old = File::open(&self.target)?;
        let mut old_block = Vec::new();
        let mut new_block = Vec::new();
        for offset in (0..length).step_by(COMPARISON_BLOCK_SIZE as usize) {
            let size = COMPARISON_BLOCK_SIZE.min(length - offset) as usize;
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

    /// If there is an old file, gives `new` its owner and mode, and waits until `new` is on the
    /// disk.
    pub(super) fn copy_access_and_sync(&self, new: &File) -> io::Result<()> {
        if self.old.is_some() {
            os::copy_access(&self.target, new)?;
            new.sync_all()?;
        }
        Ok(())
    }

    /// Waits until the old file is on the disk, for when it already holds the result. Success then
    /// still means that the result is stored, whoever wrote it.
    pub(super) fn sync_old(&self) -> io::Result<()> {
        File::open(&self.target)?.sync_all()
    }

    /// Puts `new` in the old file's place. With a `backup_suffix`, the old file is first kept under
    /// its name plus that suffix, and it is an error if that name is taken.
    pub(super) fn finish(mut self, new: File, backup_suffix: Option<&OsStr>) -> io::Result<()> {
        let temporary_name = self.name_and_close(new)?;
        if let Some(suffix) = backup_suffix {
            let backup = self.backup_path(suffix);
            self.keep_old_as(&backup)
                .map_err(|cause| backup_failure(&backup, &cause))?;
        }
        temporary_name.persist(&self.target)?;
        if self.old.is_some() {
            let folder = folder_of(&self.target);
            os::sync_folder(folder).map_err(|cause| {
                write_failure(FileProblem::FolderNotSynced {
                    folder: path_name(folder),
                    reason: system_reason(&cause),
                })
            })?;
        }
        Ok(())
    }

    /// Leaves the old file in place, and makes `new`, which holds the same bytes, its backup. A
    /// hard link would not do, as it would change along with the file. An earlier backup is left
    /// alone.
    pub(super) fn finish_as_backup(mut self, new: File, suffix: &OsStr) -> io::Result<()> {
        let backup = self.backup_path(suffix);
        if backup.symlink_metadata().is_ok() {
            return Ok(());
        }
        if let Some(old) = &self.old
            && let Ok(modified) = old.modified()
        {
            // A file system that refuses this still holds a true copy.
            let _ = new.set_modified(modified);
        }
        self.copy_access_and_sync(&new)?;
        self.name_and_close(new)?
            .persist_noclobber(&backup)
            .map_err(|refusal| backup_failure(&backup, &refusal.error))
    }

    /// Closes `new` and returns its temporary name. An unnamed file gets one here, because a link
    /// cannot take an existing file's place, and only a rename can.
    fn name_and_close(&mut self, new: File) -> io::Result<TempPath> {
        let name = match self.temporary_name.take() {
            Some(name) => name,
            None => {
                let ((), name) = create_beside(&self.target, |path| os::give_name(&new, path))?;
                name
            }
        };
        // NFS may report a full disk only on closing, so that must come before the rename.
        os::close(new)?;
        Ok(name)
    }

    fn backup_path(&self, suffix: &OsStr) -> PathBuf {
        let mut path = self.target.clone().into_os_string();
        path.push(suffix);
        path.into()
    }

    /// Links the old file to `backup`, or copies it where there are no hard links. Renaming it
    /// would leave a moment with no file at the target.
    fn keep_old_as(&self, backup: &Path) -> io::Result<()> {
        if fs::hard_link(&self.target, backup).is_ok() {
            return Ok(());
        }
        let (mut copy, temporary_name) =
            create_beside(backup, |path| os::create_named(path, Visibility::OwnerOnly))?;
        io::copy(&mut File::open(&self.target)?, &mut copy)?;
        self.copy_access_and_sync(&copy)?;
        os::close(copy)?;
        Ok(temporary_name.persist_noclobber(backup)?)
    }
}

/// The old file may be private, and its mode is copied only at the end. Until then, nobody else may
/// read the new one.
fn initial_visibility(old: &Option<Metadata>) -> Visibility {
    match old {
        Some(_) => Visibility::OwnerOnly,
        None => Visibility::ByUmask,
    }
}

/// The folder that holds `path`, which is `.` for a bare name.
pub(super) fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}

/// Has `create` make a file with an unused, hidden name in the folder of `target`. The file is
/// removed when the returned name is dropped, or when a signal ends the process.
fn create_beside<T>(
    target: &Path,
    create: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<(T, TempPath)> {
    os::remove_on_signal(|| {
        let file = tempfile::Builder::new()
            .prefix(".mcharset-")
            .make_in(folder_of(target), create)?;
        Ok(file.into_parts())
    })
}

fn write_failure(problem: FileProblem) -> io::Error {
    Error::new(ErrorKind::Write, problem).into_io(io::ErrorKind::Other)
}

fn backup_failure(backup: &Path, cause: &io::Error) -> io::Error {
    write_failure(FileProblem::NoBackup {
        backup: path_name(backup),
        reason: system_reason(cause),
    })
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::io::{BufRead, BufReader, Write};
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, Stdio};

    use super::*;
    use crate::stream::output::tests::names_in;

    /// The variable that tells the child process which file to begin replacing.
    const TARGET: &str = "MCHARSET_TEST_TARGET";

    fn begin_named(target: &Path) -> (File, Replacement) {
        let (mut file, replacement) =
            Replacement::begin_named(target.into(), target.metadata().ok()).unwrap();
        file.write_all(b"new").unwrap();
        (file, replacement)
    }

    /// Linux's numbers for the fatal signals, less those that a child would inherit as ignored.
    fn fatal_signals_not_ignored() -> Vec<i32> {
        let status = fs::read_to_string("/proc/self/status").unwrap();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
        // Bit 0 of the mask is signal 1.
        let ignored = u64::from_str_radix(mask.unwrap().trim(), 16).unwrap();
        [1..=8, 10..=12, 14..=16, 24..=27, 29..=31, 34..=34, 64..=64]
            .into_iter()
            .flatten()
            .filter(|signal| (ignored >> (signal - 1)) & 1 == 0)
            .collect()
    }

    /// A signal must end a process, so this test runs itself as a child, which stops halfway
    /// through a replacement.
    #[test]
    fn every_fatal_signal_removes_a_named_temporary_file() {
        if let Some(target) = std::env::var_os(TARGET) {
            let _unfinished = begin_named(target.as_ref());
            println!("\nready");
            io::stdin().lines().for_each(drop);
            return;
        }
        for signal in fatal_signals_not_ignored() {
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
