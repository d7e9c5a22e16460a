//! What an error found. Each area of the program has a file for its problems.

mod code;
mod conversion;
mod detection;
mod export;
mod file;
mod option;
mod profile;
mod sort;

pub(crate) use code::{CodeProblem, RaisedError};
pub(crate) use conversion::ConversionProblem;
pub(crate) use detection::{DetectionProblem, Obstacle};
pub(crate) use export::{
    ExportKind, ExportProblem, GoObstacle, NodeJob, NodePart, UnreadableExport,
};
pub(crate) use file::FileProblem;
pub(crate) use option::{KeyProblem, OptionProblem, PatternIntent, PatternProblem, SetProblem};
pub(crate) use profile::{Expected, ProfileProblem};
pub(crate) use sort::{InputDifference, SortProblem};

use super::error::Error;

/// What an [`Error`] found, by area.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Problem {
    File(FileProblem),
    Option(OptionProblem),
    Conversion(ConversionProblem),
    Export(ExportProblem),
    Sort(SortProblem),
    /// The string quotes the lines of the profile that show the problem, if it has a place in one.
    Profile(ProfileProblem, Option<String>),
    Code(CodeProblem),
    /// Another error, which may have a file and a place of its own, such as a routine's.
    Inner(Error),
    /// A mistake on the command line, which `cli` both finds and words.
    CommandLine(String),
}

/// Lets each area's problem be passed where a [`Problem`] is wanted, as to `Error::data`.
macro_rules! problem_from {
    ($($variant:ident($area:ty)),*) => {$(
        impl From<$area> for Problem {
            fn from(problem: $area) -> Self {
                Self::$variant(problem)
            }
        }
    )*};
}

problem_from!(
    File(FileProblem),
    Option(OptionProblem),
    Conversion(ConversionProblem),
    Export(ExportProblem),
    Sort(SortProblem),
    Code(CodeProblem)
);
