//! Loads a profile: first the one that it extends, and then its own file's changes to that.

use std::ffi::OsStr;
use std::sync::Arc;

use super::document::Document;
use super::items::{Item, ParsedDocument, Table};
use super::resolved::Profile;
use super::{classes, codes, collation, conversions, library, slips};
use crate::charset::Charset;
use crate::diagnostic::{Error, Problem, ProfileProblem, Result};
use crate::stream::Reporter;

/// The newest version of the file format.
const NEWEST_FORMAT: i64 = 1;

/// The profile of a command that names none, and the parent of a profile that names none.
const DEFAULT_PROFILE: &str = "UTF-8";

/// Each ancestor is loaded by a recursive call, so this bounds the use of the stack.
const MOST_ANCESTORS: usize = 64;

const TOP_LEVEL_KEYS: &[&str] = &[
    "format",
    "name",
    "aliases",
    "description",
    "extends",
    "encoding",
    "encoding-note",
    "numbering",
    "substitute",
    "ident",
    "codes",
    "patcodes",
    "case",
    "collation",
    "input",
    "output",
];

impl Profile {
    /// Loads the profile with this name or path, or the default one.
    pub(crate) fn load(name: Option<&OsStr>) -> Result<Self> {
        let name = name.unwrap_or(DEFAULT_PROFILE.as_ref());
        match Self::find(name)? {
            Some(profile) => Ok(profile),
            None => Err(unplaced_error(library::unknown_profile(
                &name.to_string_lossy(),
            ))),
        }
    }

    /// As [`Self::load`], and warns `reporter` of any likely mistakes in the profile's files.
    pub(crate) fn load_and_report(name: Option<&OsStr>, reporter: &Reporter) -> Result<Self> {
        let profile = Self::load(name)?;
        for slip in &profile.slips {
            reporter.warn(slip.clone());
        }
        Ok(profile)
    }

    /// As [`Self::load`], but returns `None` for a name that no profile has.
    pub(crate) fn find(name: &OsStr) -> Result<Option<Self>> {
        match library::find(name, None)? {
            Some(document) => resolve(&document, &mut Vec::new()).map(Some),
            None => Ok(None),
        }
    }

    /// Loads the built-in profiles, and then those on `MCHARSET_PATH`.
    pub(crate) fn all() -> impl Iterator<Item = Result<Self>> {
        library::all(None).map(|document| resolve(&document?, &mut Vec::new()))
    }
}

/// A profile that is waiting for its parent to be loaded.
struct PendingProfile {
    /// The [`Document::identity`] of its file.
    file: String,
    name: String,
}

/// Loads `document` and its ancestors.
///
/// `pending` is the chain of `extends` that led here, from the profile that was asked for. A parent
/// that is already in that chain would make a cycle.
fn resolve(document: &Document, pending: &mut Vec<PendingProfile>) -> Result<Profile> {
    let parsed = ParsedDocument::parse(document)?;
    let top = parsed.top_table();
    // The format is checked first, as a newer one may have keys that this version does not know.
    check_format(top)?;
    top.allow_only(TOP_LEVEL_KEYS)?;
    let name = read_name(top.required("name", "name = \"YCLINIC\"")?)?;
    pending.push(PendingProfile {
        file: document.identity(),
        name: name.clone(),
    });

    let mut folders = Vec::from_iter(document.folder().map(ToOwned::to_owned));
    let mut slips = Vec::new();
    let mut charset = match resolve_parent(document, top.get("extends"), pending)? {
        Some(parent) => {
            folders.extend(parent.folders);
            slips.extend(parent.slips);
            Arc::unwrap_or_clone(parent.charset)
        }
        None => Charset::default(),
    };
    charset.name = name;
    charset.aliases = read_aliases(top)?;
    // The codes come first, as the other parts may give characters by their codes.
    codes::read(top, &mut charset)?;
    classes::read(top, &mut charset)?;
    conversions::read(top, &mut charset)?;
    collation::read(top, &mut charset)?;
    slips.extend(slips::find(top));

    Ok(Profile {
        charset: Arc::new(charset),
        description: optional_text(top, "description")?.unwrap_or_default(),
        source: document.text().to_owned(),
        sets_numbers_first: top
            .items_of("collation")?
            .any(|item| item.key() == "numbers-first"),
        slips,
        encoding_note: optional_text(top, "encoding-note")?,
        folders,
    })
}

/// Loads the profile that `document` extends. Only the default profile has none.
fn resolve_parent(
    document: &Document,
    extends: Option<Item>,
    pending: &mut Vec<PendingProfile>,
) -> Result<Option<Profile>> {
    let name = match extends {
        Some(item) => item.string()?,
        None => DEFAULT_PROFILE,
    };
    let error = |problem| match extends {
        Some(item) => item.error(problem),
        None => unplaced_error(problem),
    };
    let parent = match library::find(name.as_ref(), document.folder()) {
        Ok(Some(parent)) => parent,
        Ok(None) => return Err(error(library::unknown_profile(name))),
        Err(cause) => return Err(error(ProfileProblem::UnreadableParent(cause))),
    };

    let parent_file = parent.identity();
    if let Some(start) = pending
        .iter()
        .position(|profile| profile.file == parent_file)
    {
        // The default profile names no parent, and so finds itself.
        if extends.is_none() {
            return Ok(None);
        }
        let cycle = pending[start..].iter().chain([&pending[start]]);
        let names = cycle.map(|profile| profile.name.clone()).collect();
        return Err(error(ProfileProblem::Cycle(names)));
    }
    if pending.len() > MOST_ANCESTORS {
        let limit = MOST_ANCESTORS;
        return Err(error(ProfileProblem::TooManyAncestors { limit }));
    }
    resolve(&parent, pending).map(Some)
}

/// The error for a problem that has no place in any file.
fn unplaced_error(problem: ProfileProblem) -> Error {
    Error::usage(Problem::Profile(problem, None))
}

fn check_format(top: Table) -> Result<()> {
    let item = top.required("format", "format = 1")?;
    let newest = NEWEST_FORMAT;
    match item.integer()? {
        NEWEST_FORMAT => Ok(()),
        found if found > newest => Err(item.error(ProfileProblem::NewerFormat { found, newest })),
        _ => Err(item.error(ProfileProblem::NoSuchFormat { newest })),
    }
}

/// Whether `name` follows the draft M standard's rule for the name of a character set.
pub(crate) fn is_profile_name(name: &str) -> bool {
    let is_allowed =
        |character: char| character.is_alphanumeric() || "-_%*./+:$!@".contains(character);
    name.starts_with(|first: char| first.is_alphabetic() || first == '%')
        && name.chars().all(is_allowed)
}

fn read_name(item: Item) -> Result<String> {
    let name = item.string()?;
    if !is_profile_name(name) {
        return Err(item.error(ProfileProblem::BadName));
    }
    Ok(name.to_owned())
}

/// A profile's aliases are its own, and are not inherited.
fn read_aliases(top: Table) -> Result<Vec<String>> {
    match top.get("aliases") {
        Some(aliases) => aliases.list()?.into_iter().map(read_name).collect(),
        None => Ok(Vec::new()),
    }
}

fn optional_text(top: Table, key: &str) -> Result<Option<String>> {
    match top.get(key) {
        Some(item) => Ok(Some(item.string()?.to_owned())),
        None => Ok(None),
    }
}
