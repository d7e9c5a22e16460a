//! What a search can be asked to do.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use crate::export::Format;
use crate::load::TableFile;

/// The settings of a [`Searcher`](crate::Searcher).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SearchOptions {
    /// M patterns. A line is selected if any of them matches it.
    pub patterns: Vec<String>,
    /// The profile or profile file that gives the pattern codes their meaning.
    pub profile: Option<OsString>,
    /// The input's encoding. Without it a BOM decides, or else lines are UTF-8 where they can be.
    pub encoding: Option<OsString>,
    /// A pattern may match any part of a line, and not only all of it.
    pub contains: bool,
    /// Letters match in either case.
    pub ignore_case: bool,
    /// Selects the lines that do not match.
    pub invert: bool,
    /// Tests one piece of each line, as `$PIECE` gives it: the separator, and the piece's number.
    pub piece: Option<(String, NonZeroUsize)>,
    /// Whether the input is an export, whose values are then tested. Without it, it is text.
    pub format: Option<Format>,
    /// Lines end in NUL.
    pub zero_terminated: bool,
    /// An M expression of the line `X`, which selects the lines where it is true, in place of
    /// patterns.
    pub expression: Option<String>,
    /// Folders of M routines, besides those of the profile's own files.
    pub routines: Vec<PathBuf>,
    /// The exports whose globals M code may look things up in.
    pub(crate) tables: Vec<TableFile>,
    /// How many threads to use. Without it, one for each core.
    pub threads: Option<NonZeroUsize>,
}

/// What is printed for a selected line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum OutputForm {
    #[default]
    Line,
    /// Each matching piece.
    Pieces,
    /// A line of JSON, with what the pattern captured.
    Json,
    /// For every line, selected or not, where it stopped matching.
    Explanation,
    /// The lines are only counted.
    Nothing,
}

/// How the results of a search are printed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Printing {
    pub(crate) form: OutputForm,
    pub(crate) shows_names: bool,
    /// Whether control codes in a name are escaped. A terminal would obey them, but a script needs
    /// the name as it is.
    pub(crate) escapes_names: bool,
    pub(crate) shows_numbers: bool,
    pub(crate) has_colors: bool,
    /// How many lines to show before each selected line and after it, if context is asked for.
    pub(crate) context: Option<(usize, usize)>,
    /// How many lines of an input to select before leaving it.
    pub(crate) limit: Option<u64>,
}
