//! Finds and reads the files of M routines.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use super::resolved::Profile;
use super::routine_folders::{Listing, Listings};
use super::routine_text::RoutineText;
use crate::charset::Charset;
use crate::diagnostic::{CodeProblem, Concern, Error, FilePosition, Result, Warning};
use crate::encoding::Encoding;
use crate::m::{Library, Limits, Literals, respace};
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
    /// Is warned of routines that are in the wrong encoding, and of no-break spaces.
    pub(crate) reporter: Reporter,
    shared: Arc<SharedFindings>,
}

/// Each thread loads routines for itself, so the clones of a [`CodeOptions`] share what is to be
/// found out, or said, only once.
#[derive(Default)]
struct SharedFindings {
    listings: Listings,
    /// The files that have had a warning about their encoding.
    warned_files: Mutex<HashSet<PathBuf>>,
    has_noted_spaces: AtomicBool,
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

/// The routines that M code can call.
pub(super) struct RoutineFiles {
    pub(super) options: CodeOptions,
    /// The profile's encoding, for a routine that is not in UTF-8.
    pub(super) encoding: Encoding,
}

impl RoutineFiles {
    /// The listing of each folder, in the order of the search. None is made before it is needed.
    fn listings(&self) -> impl Iterator<Item = Arc<Listing>> {
        let folders = self.options.folders.iter();
        folders.map(|folder| self.options.shared.listings.of(folder))
    }

    /// The path of the first routine that is called `name` in some case, and that `is_wanted`.
    fn first(&self, name: &str, is_wanted: impl Fn(&str) -> bool) -> Option<PathBuf> {
        let first_of = |routines: &[(String, PathBuf)]| {
            let (_, path) = routines.iter().find(|(routine, _)| is_wanted(routine))?;
            Some(path.clone())
        };
        if let Some(given) = first_of(&self.options.files) {
            return Some(given);
        }
        self.listings()
            .find_map(|listing| first_of(listing.namesakes(name)))
    }

    /// A path is never built from `name`, but only picked from a listing. So no name that M code
    /// makes up can lead out of the folders.
    fn find(&self, name: &str) -> Option<PathBuf> {
        let exact = self.first(name, |routine| routine == name);
        // Files that have been through Windows often come back in another case.
        let in_any_case = || self.first(name, |routine| routine.eq_ignore_ascii_case(name));
        let path = exact.or_else(in_any_case)?;
        if path.is_file() { Some(path) } else { None }
    }

    /// Warns of the encoding of the file at `path`, unless that has been done.
    fn warn_of_encoding(&self, path: &Path, concern: Concern) {
        let warned_files = &self.options.shared.warned_files;
        let is_first_time = warned_files
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(path.to_owned());
        if is_first_time {
            self.options.reporter.warn(concern.about(&path_name(path)));
        }
    }

    /// Gives `note`, unless any other code has had one. Code that was pasted has such spaces all
    /// over, so one note is enough.
    fn note_spaces_once(&self, note: Warning) {
        let has_noted = &self.options.shared.has_noted_spaces;
        if !has_noted.swap(true, Ordering::Relaxed) {
            self.options.reporter.warn(note);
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
        let text = RoutineText::read(&path, &self.encoding)?;
        if text.has_legacy_comments {
            let encoding = self.encoding.name().to_owned();
            self.warn_of_encoding(&path, Concern::CommentNotUtf8 { encoding });
        }
        // Under another profile, such as ASCII, bytes that are not UTF-8 are meant as they are.
        if self.encoding.is_unicode() && str::from_utf8(&text.source).is_err() {
            self.warn_of_encoding(&path, Concern::RoutineNotUtf8);
        }
        let Some(respaced) = respace(&text.source, Literals::EndWithLine) else {
            return Ok(text.source);
        };
        let note = Concern::NoBreakSpaces.about(&path_name(&path));
        self.note_spaces_once(note.at(FilePosition::line(respaced.first_line)));
        Ok(respaced.source)
    }

    fn routine_names(&self) -> Vec<String> {
        let given = self.options.files.iter();
        let mut names: Vec<String> = given.map(|(name, _)| name.clone()).collect();
        for listing in self.listings() {
            names.extend(listing.names().cloned());
        }
        names
    }

    fn forget_listings(&self) {
        self.options.shared.listings.forget();
    }

    fn note_no_break_spaces(&self) {
        self.note_spaces_once(Warning::new(Concern::NoBreakSpaces));
    }

    /// A profile that does not load is left out.
    fn charsets(&self) -> Vec<Arc<Charset>> {
        let profiles = Profile::all().filter_map(Result::ok);
        profiles.map(|profile| profile.charset).collect()
    }
}
