//! Where in a file an error or a warning was found.

/// A position in a file. Lines and columns count from 1, and offsets from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct FilePosition {
    pub(crate) line: u64,
    pub(crate) column: Option<u64>,
    /// This is known only where the file is parsed as its own bytes, and not after decoding.
    pub(crate) offset: Option<u64>,
    /// This is set if the position is inside a node of an export.
    pub(crate) node: Option<NodeContext>,
}

/// The node of an export that holds a fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct NodeContext {
    /// The node's reference, such as `^A(1)`.
    pub(crate) reference: String,
    /// The name of its global, such as `^A`.
    pub(crate) global: String,
    /// Whether the string was taken for a `$LIST` by its look alone.
    pub(crate) is_guessed_list: bool,
    /// Whether its line is not UTF-8, though the header says that the export is.
    pub(crate) contradicts_mark: bool,
}

impl FilePosition {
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
