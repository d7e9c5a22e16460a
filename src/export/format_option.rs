//! The option by which a user says what an input is, or what to write.

use super::formats::syntax_of;
use crate::diagnostic::ExportKind;

/// Whether an input is an export of an M system, and of which kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// An export if it has an export's header, and otherwise text.
    #[default]
    Auto,
    /// Text, whatever its first lines say.
    Text,
    /// Globals, with a line for each node: `^A(1)="x"`.
    Zwr,
    /// Globals, with a line for each reference and another for its value.
    Go,
    /// An archive of routines, as `%RO` writes it.
    Routines,
}

impl Format {
    /// The kind of export that this names, if it names one.
    pub(crate) fn kind(self) -> Option<ExportKind> {
        match self {
            Self::Auto | Self::Text => None,
            Self::Zwr => Some(ExportKind::Zwr),
            Self::Go => Some(ExportKind::Go),
            Self::Routines => Some(ExportKind::Routines),
        }
    }

    /// Whether this names an export of globals, and not text or routines.
    pub(crate) fn has_nodes(self) -> bool {
        self.kind()
            .is_some_and(|kind| syntax_of(kind).nodes().is_some())
    }
}
