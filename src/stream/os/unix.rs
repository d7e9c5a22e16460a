//! Files and pipes on Unix. What only Linux has is an optimisation that the rest go without.

use std::fs::{self, File, Metadata, Permissions};
use std::io;
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::fs::{
    FileExt, FileTypeExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown,
};
use std::path::Path;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Access, AtFlags, CWD};

/// A standard stream as an unbuffered file.
pub(crate) fn duplicate(stream: impl AsFd) -> io::Result<File> {
    Ok(stream.as_fd().try_clone_to_owned()?.into())
}

pub(crate) fn read_at(file: &File, room: &mut [u8], offset: u64) -> io::Result<usize> {
    file.read_at(room, offset)
}

pub(crate) fn read_exact_at(file: &File, room: &mut [u8], offset: u64) -> io::Result<()> {
    file.read_exact_at(room, offset)
}

/// Whether a read would return, now or within `patience`.
pub(crate) fn is_readable(file: &File, patience: Duration) -> bool {
    poll(
        &mut [PollFd::new(file, PollFlags::IN)],
        Some(&patience.try_into().unwrap_or(Timespec::default())),
    ) == Ok(1)
}

/// Whether standard input is a file with something in it, or a pipe that has or may yet have. Nothing is read.
pub(crate) fn standard_input_has_data() -> bool {
    /// Long enough for a parent that has nothing to send to close the pipe.
    const PATIENCE: Duration = Duration::from_millis(200);
    let Ok(input) = duplicate(io::stdin()) else {
        return false;
    };
    match input.metadata() {
        Ok(about) if about.file_type().is_fifo() => {
            let has_ended =
                is_readable(&input, PATIENCE) && rustix::io::ioctl_fionread(&input) == Ok(0);
            !has_ended
        }
        Ok(about) => about.is_file() && about.len() > 0,
        Err(_) => false,
    }
}

pub(crate) fn wait_until_readable(file: &File) {
    let _ = poll(&mut [PollFd::new(file, PollFlags::IN)], None);
}

pub(crate) fn wait_until_writable(file: &File) {
    let _ = poll(&mut [PollFd::new(file, PollFlags::OUT)], None);
}

/// Lets a pipe hold several chunks, so that its two ends run side by side. Anything else is left alone.
pub(crate) fn widen_pipe(_file: &File) {
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(_file, 1 << 20);
}

/// The same for one file by whatever name.
pub(crate) fn identity(about: &Metadata) -> (u64, u64) {
    (about.dev(), about.ino())
}

pub(crate) fn regular_file_identity(file: &File) -> Option<(u64, u64)> {
    file.metadata()
        .ok()
        .filter(|about| about.is_file())
        .map(|about| identity(&about))
}

/// Whether these describe one file with nothing done to it in between. A writer can put the
/// modification time back, but not the time of the last change.
pub(crate) fn is_same_version(before: &Metadata, after: &Metadata) -> bool {
    let times = |about: &Metadata| {
        [
            about.mtime(),
            about.mtime_nsec(),
            about.ctime(),
            about.ctime_nsec(),
        ]
    };
    identity(before) == identity(after)
        && before.len() == after.len()
        && times(before) == times(after)
}

/// Dropping a file ignores the result, which on NFS or under a quota may be the only word of a failed write.
pub(crate) fn close(file: File) -> io::Result<()> {
    match nix::unistd::close(file) {
        Ok(()) | Err(nix::Error::EINTR) => Ok(()),
        Err(cause) => Err(cause.into()),
    }
}

/// Waits until the names in `folder` are on the disk.
pub(crate) fn sync_folder(folder: &Path) -> io::Result<()> {
    // A folder may be writable and not readable, and some file systems cannot sync one.
    let Ok(folder) = File::open(folder) else {
        return Ok(());
    };
    match folder.sync_all() {
        Err(cause)
            if matches!(
                cause.raw_os_error(),
                Some(libc::EINVAL | libc::ENOTSUP | libc::ENOSYS | libc::EBADF)
            ) =>
        {
            Ok(())
        }
        result => result,
    }
}

pub(crate) fn check_writable(path: &Path) -> io::Result<()> {
    Ok(rustix::fs::access(path, Access::WRITE_OK)?)
}

fn creation_mode(is_private: bool) -> u32 {
    if is_private { 0o600 } else { 0o666 }
}

pub(crate) fn make_private(file: &File) -> io::Result<()> {
    let is_private = file.metadata()?.mode() & 0o077 == 0;
    if is_private {
        Ok(())
    } else {
        file.set_permissions(Permissions::from_mode(creation_mode(true)))
    }
}

pub(crate) fn create_named(path: &Path, is_private: bool) -> io::Result<File> {
    File::options()
        .read(true)
        .write(true)
        .create_new(true)
        .mode(creation_mode(is_private))
        .open(path)
}

/// If `folder` lists open descriptors, as `/dev/fd` does: whether they are this process's own.
pub(crate) fn lists_descriptors(folder: &Path) -> Option<bool> {
    // Only these need looking up, and a link from elsewhere is followed until it reaches one.
    if !folder.starts_with("/dev") && !folder.starts_with("/proc") {
        return None;
    }
    let real = folder.canonicalize().ok()?;
    if real == Path::new("/dev/fd") {
        return Some(true);
    }
    let is_own = || {
        Path::new("/proc/self")
            .canonicalize()
            .is_ok_and(|own| real.starts_with(own))
    };
    (real.starts_with("/proc") && real.ends_with("fd")).then(is_own)
}

fn descriptor_path(file: &File) -> String {
    format!("/proc/self/fd/{}", file.as_raw_fd())
}

/// A file in `folder` that vanishes unless [`give_name`] is called, where the system has those.
#[cfg(target_os = "linux")]
pub(crate) fn create_unnamed(folder: &Path, is_private: bool) -> Option<File> {
    let flags = rustix::fs::OFlags::TMPFILE.bits().cast_signed();
    let file = File::options()
        .read(true)
        .write(true)
        .custom_flags(flags)
        .mode(creation_mode(is_private))
        .open(folder)
        .ok()?;
    fs::metadata(descriptor_path(&file)).is_ok().then_some(file)
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn create_unnamed(_folder: &Path, _is_private: bool) -> Option<File> {
    None
}

pub(crate) fn give_name(file: &File, path: &Path) -> io::Result<()> {
    Ok(rustix::fs::linkat(
        CWD,
        descriptor_path(file),
        CWD,
        path,
        AtFlags::SYMLINK_FOLLOW,
    )?)
}

/// Gives `new` the owner, group, attributes and mode of the file at `old`, as far as we may.
pub(crate) fn copy_access(old: &Path, new: &File) -> io::Result<()> {
    let about = fs::metadata(old)?;
    let keeps_owner = fchown(new, Some(about.uid()), None).is_ok();
    let keeps_group = fchown(new, None, Some(about.gid())).is_ok();
    #[cfg(target_os = "linux")]
    copy_attributes(old, new);
    // What the old owner or group was allowed must not pass to another.
    let withheld = if keeps_owner { 0 } else { 0o4000 } | if keeps_group { 0 } else { 0o2070 };
    let mode = about.mode() & 0o7777 & !withheld;
    if new.metadata()?.mode() & 0o7777 == mode {
        Ok(())
    } else {
        new.set_permissions(Permissions::from_mode(mode))
    }
}

/// Extended attributes, among them access control lists.
#[cfg(target_os = "linux")]
fn copy_attributes(old: &Path, new: &File) {
    const LARGEST: usize = 64 * 1024;
    let (mut names, mut value) = (vec![0; LARGEST], vec![0; LARGEST]);
    // A list inherited from the folder could allow more than the old file did.
    let _ = rustix::fs::fremovexattr(new, "system.posix_acl_access");
    let length = rustix::fs::listxattr(old, &mut names[..]).unwrap_or(0);
    for name in names[..length]
        .split(|&byte| byte == 0)
        .filter(|name| !name.is_empty())
    {
        if let Ok(length) = rustix::fs::getxattr(old, name, &mut value[..]) {
            let _ =
                rustix::fs::fsetxattr(new, name, &value[..length], rustix::fs::XattrFlags::empty());
        }
    }
}
