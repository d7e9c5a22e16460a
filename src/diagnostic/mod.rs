//! Errors, warnings and remedies, as values.
//!
//! The layers below `cli` say what they found, where, and what would cure it. They write no
//! sentence and spell no flag: `cli::wording` does both. So a command can act on a warning, as
//! `--in-place` does, and every message is escaped in one place.
//!
//! The strings here are facts as they were found, such as names and excerpts, and are not escaped.

mod concern;
mod error;
mod file_kind;
mod problem;
mod profile;
mod remedy;

pub(crate) use concern::{Concern, Outgrown, Warning};
pub use error::{Error, ErrorKind};
pub(crate) use error::{Result, system_reason};
pub(crate) use file_kind::{BinaryFormat, Container};
pub(crate) use problem::*;
pub(crate) use profile::{Expected, ProfileProblem, ProfileSlip};
pub(crate) use remedy::{Remedy, Setting};

/// What an error or a warning says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Diagnostic<Found> {
    /// The file that it is about, if it is about one.
    pub(crate) path: Option<String>,
    pub(crate) place: Option<Place>,
    pub(crate) found: Found,
    /// Alternatives, the likeliest first. A cure that is the same wherever this is found is not
    /// listed, as its wording needs nothing but the kind.
    pub(crate) remedies: Vec<Remedy>,
}

/// Where in a file something was found. Lines and columns count from 1, and offsets from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) line: u64,
    pub(crate) column: Option<u64>,
    /// Known only where the file is parsed as its own bytes.
    pub(crate) offset: Option<u64>,
    pub(crate) node: Option<NodePlace>,
}

/// The node of an export that holds a fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct NodePlace {
    pub(crate) reference: String,
    /// The name of its global, with the caret.
    pub(crate) global: String,
    /// Whether the string was taken for a `$LIST` by its look alone.
    pub(crate) is_guessed_list: bool,
    /// Whether its line is not UTF-8, though the header says that the export is.
    pub(crate) contradicts_mark: bool,
}

impl Place {
    pub(crate) fn line(line: u64) -> Self {
        Self {
            line,
            column: None,
            offset: None,
            node: None,
        }
    }

    pub(crate) fn position(line: u64, column: u64) -> Self {
        Self {
            column: Some(column),
            ..Self::line(line)
        }
    }
}

impl<Found> Diagnostic<Found> {
    pub(crate) fn new(found: Found) -> Self {
        Self {
            path: None,
            place: None,
            found,
            remedies: Vec::new(),
        }
    }

    pub(crate) fn in_file(self, path: &str) -> Self {
        Self {
            path: Some(path.to_owned()),
            ..self
        }
    }

    pub(crate) fn at(self, place: Place) -> Self {
        Self {
            place: Some(place),
            ..self
        }
    }

    pub(crate) fn with_remedy(mut self, remedy: Remedy) -> Self {
        self.remedies.push(remedy);
        self
    }
}

/// The `known` name that `typed` is most likely a misspelling of, if any is near.
pub(crate) fn nearest_name<'a>(
    typed: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    let fold = |name: &str| name.to_lowercase().replace(['-', '_', ' '], "");
    let typed = fold(typed);
    let scored = known
        .into_iter()
        .map(|name| (strsim::osa_distance(&typed, &fold(name)), name));
    let near = scored.filter(|&(distance, _)| distance <= typed.len().div_ceil(3));
    near.min_by_key(|&(distance, _)| distance)
        .map(|(_, name)| name.to_owned())
}
