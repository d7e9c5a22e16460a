//! The parts that an error and a warning have in common.

use super::position::FilePosition;
use super::remedy::Remedy;

/// What was found, where, and what would cure it. `Found` is `Problem` for an error, and `Concern`
/// for a warning.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Diagnostic<Found> {
    /// The file that it is about, if it is about one.
    pub(crate) path: Option<String>,
    pub(crate) place: Option<FilePosition>,
    pub(crate) found: Found,
    /// Alternative cures, with the likeliest first. A cure that always goes with this kind of
    /// finding is not listed, as it is part of the finding's own sentence.
    pub(crate) remedies: Vec<Remedy>,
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

    pub(crate) fn at(self, place: FilePosition) -> Self {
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
