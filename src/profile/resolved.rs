//! A profile once it is loaded, with all that it inherits filled in.

use std::path::PathBuf;
use std::sync::Arc;

use crate::charset::Charset;
use crate::diagnostic::Warning;

/// The rules of a character set, and what is known of the files that they came from.
#[derive(Clone)]
pub(crate) struct Profile {
    pub(crate) charset: Arc<Charset>,
    pub(crate) description: String,
    /// The text of its own file.
    pub(crate) source: String,
    /// Whether its own file sets `numbers-first`, and does not just inherit that.
    pub(crate) sets_numbers_first: bool,
    /// The warnings about likely mistakes in its ancestors' files and its own.
    pub(crate) slips: Vec<Warning>,
    /// What its writer wants a user to be told when its name is given in place of an encoding's.
    pub(super) encoding_note: Option<String>,
    /// The folders of its file and then of its ancestors', where its routines are looked for.
    pub(super) folders: Vec<PathBuf>,
}
