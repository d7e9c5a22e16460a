//! One output of `translate` or `sort`, and the inputs that make it.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use crate::stream::{Output, ReplaceOptions};

/// An output to write. In its paths, `-` is standard input or standard output.
pub(super) struct OutputJob<'a> {
    pub(super) inputs: &'a [PathBuf],
    pub(super) output: &'a Path,
    /// Whether `--in-place` is given, in which case the one input is also the output.
    pub(super) is_in_place: bool,
    /// Whether `--force` is given.
    pub(super) is_forced: bool,
    /// If there is one, the replaced file is kept under its name with this added.
    pub(super) backup_suffix: Option<&'a OsStr>,
}

/// One of the inputs of an [`OutputJob`].
pub(super) struct JobInput<'a> {
    pub(super) path: &'a Path,
    /// Whether the output would replace this file and `--force` is not given. Any sign that the
    /// output would be a damaged copy of it must then stop the job.
    pub(super) is_protected: bool,
}

impl OutputJob<'_> {
    /// The inputs in order, each with whether it must be protected from the opened `output`.
    pub(super) fn inputs_for(&self, output: &Output) -> Vec<JobInput<'_>> {
        self.inputs
            .iter()
            .map(|path| JobInput {
                path,
                is_protected: !self.is_forced && output.replaces(path),
            })
            .collect()
    }

    /// How `output` is to take the place of an old file when it is committed.
    pub(super) fn replacing(&self, output: &Output) -> ReplaceOptions<'_> {
        ReplaceOptions {
            was_read: self.is_in_place || self.inputs.iter().any(|path| output.replaces(path)),
            keeps_unchanged_file: self.is_in_place,
            backup_suffix: self.backup_suffix,
        }
    }
}
