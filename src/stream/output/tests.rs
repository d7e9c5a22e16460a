//! Tests of what becomes of the files in a folder when an output is committed or dropped.

use std::fs::{self, File, Permissions};
use std::io::Write;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::writer::{Output, ReplaceOptions};
use crate::diagnostic::{ErrorKind, FileProblem, Problem};

const IN_PLACE: ReplaceOptions = ReplaceOptions {
    was_read: true,
    keeps_unchanged_file: true,
    backup_suffix: None,
};

fn in_place_with_backup() -> ReplaceOptions<'static> {
    ReplaceOptions {
        backup_suffix: Some(".bak".as_ref()),
        ..IN_PLACE
    }
}

pub(super) fn names_in(folder: &Path) -> Vec<String> {
    let entries = folder.read_dir().unwrap();
    let mut names: Vec<_> = entries
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

/// A folder with one file, `f`, which holds `old`.
fn folder_with_old_file() -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("f");
    fs::write(&path, "old").unwrap();
    (folder, path)
}

fn written(path: &Path, text: &str) -> Output {
    let mut output = Output::create(path).unwrap();
    output.write_all(text.as_bytes()).unwrap();
    output
}

fn contents(path: impl AsRef<Path>) -> String {
    fs::read_to_string(path).unwrap()
}

fn inode(path: impl AsRef<Path>) -> u64 {
    fs::metadata(path).unwrap().ino()
}

#[test]
fn the_old_file_stays_until_the_commit_and_passes_on_its_mode() {
    let (folder, path) = folder_with_old_file();
    fs::set_permissions(&path, Permissions::from_mode(0o640)).unwrap();
    let output = written(&path, "new");
    assert_eq!(contents(&path), "old");

    output.commit(ReplaceOptions::default()).unwrap();
    assert_eq!(contents(&path), "new");
    assert_eq!(path.metadata().unwrap().mode() & 0o7777, 0o640);
    assert_eq!(names_in(folder.path()), ["f"]);
}

#[test]
fn a_dropped_output_leaves_no_trace() {
    let (folder, path) = folder_with_old_file();
    drop(written(&path, "new"));
    drop(written(&folder.path().join("absent"), "new"));
    assert_eq!(contents(&path), "old");
    assert_eq!(names_in(folder.path()), ["f"]);
}

#[test]
fn a_symbolic_link_stays_and_its_target_is_replaced() {
    let (folder, path) = folder_with_old_file();
    let link = folder.path().join("link");
    symlink("f", &link).unwrap();
    let output = written(&link, "new");
    assert!(output.replaces(&path));
    assert!(!output.replaces(folder.path()));

    output.commit(ReplaceOptions::default()).unwrap();
    assert!(link.is_symlink());
    assert_eq!(contents(&path), "new");
}

#[test]
fn an_input_that_changed_meanwhile_is_not_replaced() {
    let (folder, path) = folder_with_old_file();
    let output = written(&path, "new");
    fs::write(&path, "another writer's").unwrap();

    let error = output.commit(IN_PLACE).unwrap_err();
    assert_eq!(
        error.details().found,
        Problem::File(FileProblem::ChangedWhileRead)
    );
    assert_eq!(contents(&path), "another writer's");
    assert_eq!(names_in(folder.path()), ["f"]);
}

#[test]
fn a_file_that_would_not_change_is_kept_and_its_backup_is_a_copy() {
    let (folder, path) = folder_with_old_file();
    let old_inode = inode(&path);
    written(&path, "old").commit(IN_PLACE).unwrap();
    written(&path, "old")
        .commit(in_place_with_backup())
        .unwrap();

    let backup = folder.path().join("f.bak");
    assert_eq!(inode(&path), old_inode);
    assert_ne!(inode(&backup), old_inode);
    assert_eq!(contents(&backup), "old");
}

#[test]
fn a_difference_in_the_last_byte_of_a_long_file_is_noticed() {
    let (_folder, path) = folder_with_old_file();
    let start = "x".repeat(200_000);
    fs::write(&path, format!("{start}a")).unwrap();
    written(&path, &format!("{start}b"))
        .commit(IN_PLACE)
        .unwrap();
    assert!(contents(&path).ends_with('b'));
}

#[test]
fn a_backup_is_made_once_and_never_overwritten() {
    let (folder, path) = folder_with_old_file();
    written(&path, "new")
        .commit(in_place_with_backup())
        .unwrap();
    let second = written(&path, "newer").commit(in_place_with_backup());

    assert_eq!(second.unwrap_err().kind(), ErrorKind::Write);
    assert_eq!(contents(&path), "new");
    assert_eq!(contents(folder.path().join("f.bak")), "old");
    assert_eq!(names_in(folder.path()), ["f", "f.bak"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_named_by_its_descriptor_is_overwritten_for_its_holder_to_see() {
    use std::os::fd::AsRawFd;

    let (_folder, path) = folder_with_old_file();
    let held = File::open(&path).unwrap();
    let output = written(format!("/dev/fd/{}", held.as_raw_fd()).as_ref(), "n");
    assert_eq!(contents(&path), "old");

    output.commit(ReplaceOptions::default()).unwrap();
    assert_eq!(std::io::read_to_string(held).unwrap(), "n");
}
