//! What a sort can be asked to do.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use crate::export::Format;
use crate::load::TableFile;

/// The settings of a [`Sorter`](crate::Sorter). The default sorts whole lines by the UTF-8 profile.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SortOptions {
    /// The profile or profile file whose collation to use.
    pub profile: Option<OsString>,
    /// A language tag, for CLDR's collation in place of the profile's.
    pub locale: Option<String>,
    /// Puts canonic numbers first, by value, whatever the collation says.
    pub numbers_first: bool,
    /// The input's encoding. Without it a BOM decides, or else lines are UTF-8 where they can be.
    pub encoding: Option<OsString>,
    /// Keys, each written as for GNU sort's `-k`. Without any, the key is the line.
    pub keys: Vec<String>,
    /// What separates fields. Without it, a field starts at each run of blanks.
    pub separator: Option<String>,
    /// Reverses the order.
    pub reverse: bool,
    /// Compares the numbers that keys begin with.
    pub numeric: bool,
    /// Compares small letters as capitals.
    pub ignore_case: bool,
    /// Skips the blanks that keys begin with.
    pub ignore_leading_blanks: bool,
    /// Keeps only the first of the lines with equal keys.
    pub unique: bool,
    /// Leaves lines with equal keys in input order, and not in the order of their bytes.
    pub stable: bool,
    /// Lines end in NUL.
    pub zero_terminated: bool,
    /// Whether the input is an export, whose nodes are then put in the order of their subscripts.
    pub format: Format,
    /// How many leading lines stay in place.
    pub header: usize,
    /// How many bytes of lines to hold before spilling. Without it, a quarter of what the process
    /// may use.
    pub memory: Option<u64>,
    /// Where to spill. Without it, the system's temporary folder.
    pub temporary_folder: Option<PathBuf>,
    /// An M expression of the line `X`, whose value is sorted in the line's place.
    pub expression: Option<String>,
    /// Folders of M routines, besides those of the profile's own files.
    pub routines: Vec<PathBuf>,
    /// The exports whose globals M code may look things up in.
    pub(crate) tables: Vec<TableFile>,
    /// How many threads to use. Without it, one for each core.
    pub threads: Option<NonZeroUsize>,
}
