//! Lists the files that `mcharset match` searches, walking folders for `-r`.

use std::io;
use std::iter;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::cli::arguments::or_standard_input;
use crate::diagnostic::{Error, Result};
use crate::show::path_name;

pub(super) struct FileToSearch {
    pub(super) path: PathBuf,
    /// Whether `-r` found it in a folder, and the user did not name it.
    pub(super) is_from_folder: bool,
}

/// Files in the order of searching. An error stands for a folder or an entry that cannot be read.
type Files = Box<dyn Iterator<Item = Result<FileToSearch>>>;

/// The files that the `operands` stand for. Folders are read only as the iterator reaches them.
pub(super) fn files_to_search(operands: &[PathBuf], is_recursive: bool) -> Files {
    if is_recursive && operands.is_empty() {
        return files_in_current_folder();
    }
    let operands = or_standard_input(operands).into_iter();
    Box::new(operands.flat_map(move |operand| files_of_operand(operand, is_recursive)))
}

/// As in grep, `-r` with no operand searches the current folder, and names have no `./` in front.
fn files_in_current_folder() -> Files {
    Box::new(files_of_operand(".".into(), true).map(|file| {
        let mut file = file?;
        if file.is_from_folder
            && let Ok(relative) = file.path.strip_prefix(".")
        {
            file.path = relative.to_owned();
        }
        Ok(file)
    }))
}

fn files_of_operand(operand: PathBuf, is_recursive: bool) -> Files {
    if is_recursive && operand != Path::new("-") && operand.is_dir() {
        return files_in_folder(operand);
    }
    Box::new(iter::once(Ok(FileToSearch {
        path: operand,
        is_from_folder: false,
    })))
}

/// The regular files at any depth in `folder`, in order of name. Links in it are not followed.
fn files_in_folder(folder: PathBuf) -> Files {
    let entries = WalkDir::new(&folder).sort_by_file_name().into_iter();
    Box::new(entries.filter_map(move |entry| match entry {
        Ok(entry) if entry.file_type().is_file() => Some(Ok(FileToSearch {
            path: entry.into_path(),
            is_from_folder: true,
        })),
        Ok(_) => None,
        Err(error) => Some(Err(walk_error(&error, &folder))),
    }))
}

fn walk_error(error: &walkdir::Error, folder: &Path) -> Error {
    let name = path_name(error.path().unwrap_or(folder));
    match error.io_error() {
        Some(cause) => Error::read(&name, cause),
        // Only a loop of links has no I/O error behind it.
        None => Error::read(&name, &io::ErrorKind::Other.into()),
    }
}
