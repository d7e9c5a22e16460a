//! Finds and reads the files of M routines.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::library::sorted_paths_in;
use super::resolved::Profile;
use crate::charset::Charset;
use crate::diagnostic::{CodeProblem, Concern, Error, Result};
use crate::encoding::{Encoding, read_source};
use crate::m::{Library, Limits};
use crate::show::path_name;
use crate::stream::Reporter;

/// The user's settings for running M code.
#[derive(Clone, Default)]
pub(crate) struct CodeOptions {
    /// The folders to search for routines, in order.
    pub(crate) folders: Vec<PathBuf>,
    /// The names and paths of routines that were given as files. They come before the folders.
    pub(crate) files: Vec<(String, PathBuf)>,
    pub(crate) limits: Limits,
    /// Is warned of routines that are in the wrong encoding.
    pub(crate) reporter: Reporter,
    /// The files that have had that warning. Each thread loads routines for itself, so the clones
    /// of these options share this set.
    warned_files: Arc<Mutex<HashSet<PathBuf>>>,
}

impl CodeOptions {
    pub(crate) fn new(folders: &[PathBuf], limits: Limits, reporter: &Reporter) -> Self {
        Self {
            folders: folders.to_vec(),
            limits,
            reporter: reporter.clone(),
            ..Self::default()
        }
    }
}

/// The name of the routine in the file at `path`, if that ends in `.m`. The file `_X.m` holds `%X`.
pub(crate) fn routine_name(path: &Path) -> Option<String> {
    if !path.extension()?.eq_ignore_ascii_case("m") {
        return None;
    }
    let stem = path.file_stem()?.to_str()?;
    match stem.strip_prefix('_') {
        Some(rest) => Some(format!("%{rest}")),
        None => Some(stem.to_owned()),
    }
}

/// The routines that M code can call.
pub(super) struct RoutineFiles {
    pub(super) options: CodeOptions,
    /// The profile's encoding, for a routine that is not in UTF-8.
    pub(super) encoding: Encoding,
}

impl RoutineFiles {
    /// The name and path of every routine, in the order of the search.
    fn all(&self) -> impl Iterator<Item = (String, PathBuf)> {
        let given = self.options.files.iter().cloned();
        let listed = self
            .options
            .folders
            .iter()
            .flat_map(|folder| sorted_paths_in(folder));
        given.chain(listed.filter_map(|path| Some((routine_name(&path)?, path))))
    }

    /// A path is never built from `name`, but only picked from a listing. So no name that M code
    /// makes up can lead out of the folders.
    fn find(&self, name: &str) -> Option<PathBuf> {
        let exact = self.all().find(|(routine, _)| routine == name);
        // Files that have been through Windows often come back in another case.
        let in_any_case = || {
            self.all()
                .find(|(routine, _)| routine.eq_ignore_ascii_case(name))
        };
        let (_, path) = exact.or_else(in_any_case)?;
        if path.is_file() { Some(path) } else { None }
    }

    fn warn_once_not_utf8(&self, path: &Path) {
        let is_first_time = self
            .options
            .warned_files
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(path.to_owned());
        if is_first_time {
            let warning = Concern::RoutineNotUtf8.about(&path_name(path));
            self.options.reporter.warn(warning);
        }
    }
}

impl Library for RoutineFiles {
    fn routine(&self, name: &str) -> Result<Vec<u8>> {
        let Some(path) = self.find(name) else {
            let folders = self.options.folders.iter().map(|folder| path_name(folder));
            return Err(Error::data(CodeProblem::NoRoutine {
                name: name.to_owned(),
                folders: folders.collect(),
            }));
        };
        let source = read_source(&path, &self.encoding)?;
        // Under another profile, such as ASCII, bytes that are not UTF-8 are meant as they are.
        if self.encoding.is_unicode() && str::from_utf8(&source).is_err() {
            self.warn_once_not_utf8(&path);
        }
        Ok(source)
    }

    fn routine_names(&self) -> Vec<String> {
        self.all().map(|(name, _)| name).collect()
    }

    /// A profile that does not load is left out.
    fn charsets(&self) -> Vec<Arc<Charset>> {
        let profiles = Profile::all().filter_map(Result::ok);
        profiles.map(|profile| profile.charset).collect()
    }
}
