//! Finds what an output's path leads to, and opens it in the way that suits that.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::replacement::{Replacement, folder_of};
use crate::diagnostic::Setting;
use crate::stream::os::{self, DescriptorOwner};
use crate::stream::temporary::{temporary_failure, temporary_file};

/// As many symbolic links as Linux follows in one path.
const MOST_LINKS: usize = 40;

/// A file system may report a failed write only to the next `close`, and only once. So standard
/// output is opened once and kept, and `close_standard_output` alone hears that report.
pub(super) static STANDARD_OUTPUT: OnceLock<File> = OnceLock::new();

pub(super) enum Destination {
    StandardOutput(&'static File),
    /// A device, a FIFO or standard error, which is written as the job goes.
    Direct(File),
    /// A regular file, or a name that is not yet taken. The `new` file takes the name on success.
    Replace {
        new: File,
        replacement: Box<Replacement>,
    },
    /// A regular file that was named by an open descriptor, such as `/dev/fd/3`. Its holder would
    /// not see a new file of the same name, so the result is `staged`, and copied in on success.
    Overwrite {
        staged: File,
        target: File,
    },
}

impl Destination {
    /// Opens `path`, where `-` is standard output. No existing file is changed yet.
    pub(super) fn open(path: &Path) -> io::Result<Self> {
        if path == "-" {
            return Self::standard_output();
        }
        let old = match fs::metadata(path) {
            Ok(metadata) => Some(metadata),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => None,
            Err(cause) => return Err(cause),
        };
        let is_special_file = old.as_ref().is_some_and(|old| !old.is_file());
        match follow_links(path) {
            // The shell has said with `>` or `>>` what becomes of these two files' old contents.
            LinkTarget::StandardOutput => Self::standard_output(),
            LinkTarget::StandardError => Ok(Self::Direct(os::duplicate(io::stderr())?)),
            _ if is_special_file => Ok(Self::Direct(File::options().append(true).open(path)?)),
            LinkTarget::OtherDescriptor => Self::staged_overwrite(path),
            LinkTarget::Path(target) => {
                let (new, replacement) = Replacement::begin(target, old)?;
                let replacement = Box::new(replacement);
                Ok(Self::Replace { new, replacement })
            }
        }
    }

    fn standard_output() -> io::Result<Self> {
        if let Some(file) = STANDARD_OUTPUT.get() {
            return Ok(Self::StandardOutput(file));
        }
        let file = os::duplicate(io::stdout())?;
        Ok(Self::StandardOutput(STANDARD_OUTPUT.get_or_init(|| file)))
    }

    fn staged_overwrite(path: &Path) -> io::Result<Self> {
        let target = File::options().write(true).open(path)?;
        let folder = std::env::temp_dir();
        let staged = temporary_file(&folder).map_err(|cause| {
            temporary_failure(&folder, &cause, Setting::TemporaryFolder).into_io(cause.kind())
        })?;
        Ok(Self::Overwrite { staged, target })
    }

    /// The file that the job's bytes are written to.
    pub(super) fn file(&self) -> &File {
        match self {
            Self::StandardOutput(file) => file,
            Self::Direct(file) => file,
            Self::Replace { new, .. } => new,
            Self::Overwrite { staged, .. } => staged,
        }
    }
}

/// Where a path leads once its symbolic links are followed.
enum LinkTarget {
    /// An ordinary name, whether or not a file has it. Replacing this one leaves the links intact.
    Path(PathBuf),
    StandardOutput,
    StandardError,
    /// Any other open descriptor, of this process or another.
    OtherDescriptor,
}

/// Follows links one at a time. `canonicalize` would fail on a link to a file that does not exist
/// yet, and would go through `/dev/fd/3` without saying that it is a descriptor.
fn follow_links(path: &Path) -> LinkTarget {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if let Some(owner) = os::descriptor_folder_owner(folder_of(&path)) {
            return match (owner, descriptor_number(&path)) {
                (DescriptorOwner::ThisProcess, Some(1)) => LinkTarget::StandardOutput,
                (DescriptorOwner::ThisProcess, Some(2)) => LinkTarget::StandardError,
                _ => LinkTarget::OtherDescriptor,
            };
        }
        let Ok(next) = fs::read_link(&path) else {
            break;
        };
        path = folder_of(&path).join(next);
    }
    LinkTarget::Path(path)
}

fn descriptor_number(path: &Path) -> Option<u32> {
    path.file_name().and_then(OsStr::to_str)?.parse().ok()
}
