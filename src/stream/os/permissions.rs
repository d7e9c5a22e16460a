//! Who may use a file: its owner, its mode and its access control list.

use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;

use rustix::fs::Access;

// A mode has four octal digits: the special bits, and then the rights of the owner, the group and
// everyone else. The bits above those give the type of the file.
const PERMISSION_BITS: u32 = 0o7777;
const SET_USER_ID: u32 = 0o4000;
const SET_GROUP_ID: u32 = 0o2000;
const GROUP_RIGHTS: u32 = 0o0070;
const OTHERS_RIGHTS: u32 = 0o0007;

/// Who may read and write a file that is being created.
#[derive(Clone, Copy)]
pub(crate) enum Visibility {
    OwnerOnly,
    /// Whoever the user's umask allows, as for any new file.
    ByUmask,
}

impl Visibility {
    pub(super) fn creation_mode(self) -> u32 {
        match self {
            Self::OwnerOnly => 0o600,
            Self::ByUmask => 0o666,
        }
    }
}

pub(crate) fn check_writable(path: &Path) -> io::Result<()> {
    Ok(rustix::fs::access(path, Access::WRITE_OK)?)
}

/// Lets nobody but its owner use `file`.
pub(crate) fn make_private(file: &File) -> io::Result<()> {
    let is_shared = file.metadata()?.mode() & (GROUP_RIGHTS | OTHERS_RIGHTS) != 0;
    if is_shared {
        let mode = Visibility::OwnerOnly.creation_mode();
        file.set_permissions(Permissions::from_mode(mode))?;
    }
    Ok(())
}

/// Gives `new` the owner, group, extended attributes and mode of the file at `old`, as far as this
/// process is allowed to.
pub(crate) fn copy_access(old: &Path, new: &File) -> io::Result<()> {
    let old_metadata = fs::metadata(old)?;
    let keeps_owner = fchown(new, Some(old_metadata.uid()), None).is_ok();
    let keeps_group = fchown(new, None, Some(old_metadata.gid())).is_ok();
    #[cfg(target_os = "linux")]
    copy_extended_attributes(old, new);

    // The mode is set last, as a change of owner clears the special bits. What the old owner or
    // group was allowed must not pass to another.
    let mut mode = old_metadata.mode() & PERMISSION_BITS;
    if !keeps_owner {
        mode &= !SET_USER_ID;
    }
    if !keeps_group {
        mode &= !(SET_GROUP_ID | GROUP_RIGHTS);
    }
    if new.metadata()?.mode() & PERMISSION_BITS != mode {
        new.set_permissions(Permissions::from_mode(mode))?;
    }
    Ok(())
}

/// Copies the attributes that can be copied. An access control list is one of them.
#[cfg(target_os = "linux")]
fn copy_extended_attributes(old: &Path, new: &File) {
    use rustix::fs::{XattrFlags, fremovexattr, fsetxattr, getxattr, listxattr};

    /// Linux's limit on the size of one value, and on that of the list of names.
    const SIZE_LIMIT: usize = 64 * 1024;

    // A list inherited from the folder could allow more than the old file did.
    let _ = fremovexattr(new, "system.posix_acl_access");

    let mut names = vec![0; SIZE_LIMIT];
    let Ok(names_length) = listxattr(old, &mut names[..]) else {
        return;
    };
    let mut value = vec![0; SIZE_LIMIT];
    for name in names[..names_length].split(|&byte| byte == 0) {
        if !name.is_empty()
            && let Ok(length) = getxattr(old, name, &mut value[..])
        {
            let _ = fsetxattr(new, name, &value[..length], XattrFlags::empty());
        }
    }
}
