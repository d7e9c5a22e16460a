//! Regular files: reading by offset, telling them apart, creating them, and getting them to disk.

use std::fs::{File, Metadata};
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::fs::{FileExt, MetadataExt, OpenOptionsExt};
use std::path::Path;

use rustix::fs::{AtFlags, CWD};

use super::permissions::Visibility;

/// Reads at `offset` without using or moving the file's position.
pub(crate) fn read_at(file: &File, room: &mut [u8], offset: u64) -> io::Result<usize> {
    file.read_at(room, offset)
}

/// As [`read_at`], but fails unless it fills `room`.
pub(crate) fn read_exact_at(file: &File, room: &mut [u8], offset: u64) -> io::Result<()> {
    file.read_exact_at(room, offset)
}

/// A value that is the same for one file, by whatever name it is reached.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct FileIdentity {
    device: u64,
    inode: u64,
}

pub(crate) fn identity(metadata: &Metadata) -> FileIdentity {
    FileIdentity {
        device: metadata.dev(),
        inode: metadata.ino(),
    }
}

/// Returns `None` for a pipe, a terminal or anything else that is not a regular file.
pub(crate) fn regular_file_identity(file: &File) -> Option<FileIdentity> {
    match file.metadata() {
        Ok(metadata) if metadata.is_file() => Some(identity(&metadata)),
        _ => None,
    }
}

/// Whether these describe one file, with nothing done to it in between.
pub(crate) fn is_same_version(before: &Metadata, after: &Metadata) -> bool {
    // A writer can put the modification time back, but not the status change time.
    let times = |metadata: &Metadata| {
        [
            metadata.mtime(),
            metadata.mtime_nsec(),
            metadata.ctime(),
            metadata.ctime_nsec(),
        ]
    };
    identity(before) == identity(after)
        && before.len() == after.len()
        && times(before) == times(after)
}

/// Closes `file` and returns the result, which dropping it would ignore. On NFS or under a quota,
/// that result may be the only report of a failed write.
pub(crate) fn close(file: File) -> io::Result<()> {
    match nix::unistd::close(file) {
        Ok(()) | Err(nix::Error::EINTR) => Ok(()),
        Err(cause) => Err(cause.into()),
    }
}

/// Waits until the names in `folder` are on the disk, where that is possible.
pub(crate) fn sync_folder(folder: &Path) -> io::Result<()> {
    // A folder may be writable and not readable.
    let Ok(folder) = File::open(folder) else {
        return Ok(());
    };
    let Err(cause) = folder.sync_all() else {
        return Ok(());
    };
    match cause.raw_os_error() {
        // These are the ways in which a file system says that it cannot sync a folder.
        Some(libc::EINVAL | libc::ENOTSUP | libc::ENOSYS | libc::EBADF) => Ok(()),
        _ => Err(cause),
    }
}

/// Creates a file to write and read back. Fails if `path` is taken.
pub(crate) fn create_named(path: &Path, visibility: Visibility) -> io::Result<File> {
    File::options()
        .read(true)
        .write(true)
        .create_new(true)
        .mode(visibility.creation_mode())
        .open(path)
}

/// Creates a file in `folder` that vanishes on closing, unless [`give_name`] is called first.
/// Returns `None` where that cannot be done.
#[cfg(target_os = "linux")]
pub(crate) fn create_unnamed(folder: &Path, visibility: Visibility) -> Option<File> {
    let flags = rustix::fs::OFlags::TMPFILE.bits().cast_signed();
    let file = File::options()
        .read(true)
        .write(true)
        .custom_flags(flags)
        .mode(visibility.creation_mode())
        .open(folder)
        .ok()?;
    // Naming the file goes through `/proc`, which may not be mounted.
    let can_be_named = std::fs::metadata(descriptor_path(&file)).is_ok();
    if can_be_named { Some(file) } else { None }
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn create_unnamed(_folder: &Path, _visibility: Visibility) -> Option<File> {
    None
}

/// Links a file from [`create_unnamed`] to `path`. Fails if `path` is taken.
pub(crate) fn give_name(file: &File, path: &Path) -> io::Result<()> {
    let source = descriptor_path(file);
    rustix::fs::linkat(CWD, source, CWD, path, AtFlags::SYMLINK_FOLLOW)?;
    Ok(())
}

fn descriptor_path(file: &File) -> String {
    format!("/proc/self/fd/{}", file.as_raw_fd())
}

/// The process whose open descriptors a folder lists.
pub(crate) enum DescriptorOwner {
    ThisProcess,
    AnotherProcess,
}

/// Says whose descriptors `folder` lists, if it is one such as `/dev/fd` or `/proc/123/fd`.
pub(crate) fn descriptor_folder_owner(folder: &Path) -> Option<DescriptorOwner> {
    // Only these need looking up, as the caller follows a link from elsewhere until it reaches one.
    if !folder.starts_with("/dev") && !folder.starts_with("/proc") {
        return None;
    }
    let folder = folder.canonicalize().ok()?;
    if folder == Path::new("/dev/fd") {
        return Some(DescriptorOwner::ThisProcess);
    }
    if !folder.starts_with("/proc") || !folder.ends_with("fd") {
        return None;
    }
    match Path::new("/proc/self").canonicalize() {
        Ok(own) if folder.starts_with(&own) => Some(DescriptorOwner::ThisProcess),
        _ => Some(DescriptorOwner::AnotherProcess),
    }
}
