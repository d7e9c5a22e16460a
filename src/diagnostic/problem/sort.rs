//! Why inputs cannot be sorted or merged, or are not in order.

use super::export::ExportKind;
use crate::diagnostic::remedy::Setting;

/// A sort, a merge or a check of order has failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum SortProblem {
    /// The system refused `needed` bytes, for this `reason`.
    NoMemory { needed: usize, reason: String },
    /// The setting is for lines, and the input is an export.
    NotForExports(Setting, ExportKind),
    /// The inputs with these names cannot be sorted into one output.
    CannotMix {
        first: String,
        later: String,
        difference: InputDifference,
    },
    /// The line comes too late in an input that should be sorted. If `is_repeat`, it has the key of
    /// the line before, and keys were to be unique.
    OutOfOrder {
        line: String,
        is_repeat: bool,
        /// Whether this was found by `-m`, which needs sorted inputs, and not by a check.
        is_merging: bool,
    },
}

/// Why two inputs cannot be sorted into one output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InputDifference {
    EncodingOrLineEnds,
    OnlyOneIsExport,
    /// Both are exports, but they differ in format or in whether they are in UTF-8 mode.
    FormatOrMode,
}
