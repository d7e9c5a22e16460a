//! Why the encoding of an input cannot be detected.

use crate::diagnostic::file_kind::{BinaryFormat, Container};
use crate::diagnostic::remedy::Setting;

/// Why detection gives no single encoding to read an input in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum DetectionProblem {
    /// The input is not text in any encoding that can be read.
    NoText(Obstacle),
    /// Some of the text is UTF-8, and the rest is in the `other` encoding. If `is_within_lines`, a
    /// single line can have both.
    Mixed {
        other: String,
        is_within_lines: bool,
    },
    /// Several encodings fit. Each choice is the name of one, and a sample of the input as read in
    /// it. The user gives the right one to `setting`.
    Choices {
        choices: Vec<(String, String)>,
        setting: Setting,
    },
    /// Some lines are UTF-8, and several encodings fit the others.
    MixedChoices { choices: Vec<(String, String)> },
}

/// Why an input cannot be read as text at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    Container(Container),
    Format(BinaryFormat),
    /// It has too many control codes for text.
    Binary,
    /// It is ISO 2022, but not ISO-2022-JP.
    OtherIso2022,
}
