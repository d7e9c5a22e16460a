//! What can be wrong in a profile file.

use super::{Error, SetProblem};

/// A fault that keeps a profile from loading. `nearest` is a known name that may have been meant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ProfileProblem {
    /// In the TOML parser's own words.
    Syntax(String),
    MissingKey {
        key: &'static str,
        example: &'static str,
    },
    UnknownKey {
        key: String,
        nearest: Option<String>,
        known: Vec<&'static str>,
    },
    WrongType {
        key: String,
        expected: Expected,
        found: &'static str,
    },
    NotOneOf {
        choices: Vec<&'static str>,
        nearest: Option<String>,
    },
    /// A string that is no reference to M code, where nothing else but `otherwise` may stand.
    NotARoutine {
        otherwise: Expected,
    },
    NumberTooLarge,
    NewerFormat {
        found: i64,
        newest: i64,
    },
    NoSuchFormat {
        newest: i64,
    },
    BadName,
    UnknownProfile {
        name: String,
        nearest: Option<String>,
    },
    UnreadableParent(Error),
    /// The names around the circle, with the first again at the end.
    Circle(Vec<String>),
    TooManyAncestors {
        limit: usize,
    },

    UnknownEncoding {
        name: String,
        nearest: Option<String>,
    },
    StatefulEncoding,
    NumberingNotUnicode {
        encoding: String,
    },
    BadSubstitute,
    CodesNeedSingleBytes {
        encoding: String,
    },
    BadCode,
    CodesRunOver,

    PatternCodeIsE,
    BadPatternCode,
    NothingToInherit,
    BadSet(SetProblem),
    CodeOutOfRange {
        last: u32,
    },
    BadCodeRange,
    KeyIsNotOneCharacter,

    AlgorithmWithLevels,
    LevelCount {
        limit: usize,
    },
    NoSuchLevel {
        levels: usize,
    },
    TooManyWeights {
        levels: usize,
    },
    EmptyStringWeighed,
    ExpansionTooLong {
        limit: usize,
    },
    TooManyWeighed {
        limit: usize,
    },
    TooManyContractions {
        limit: usize,
    },
    BackwardRange,
    SeveralWeights,
    WeightOutOfRange {
        last: u32,
    },
    AnchorIsIgnored,
    TooManyFollowers {
        limit: u8,
    },
    PlaceIsTaken {
        by: String,
    },
}

/// What a key takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Expected {
    String,
    Boolean,
    Integer,
    List,
    Table,
    ListOfCharacters,
    TableOfReplacements,
    Nothing,
}

/// A value that loads, as it always has, but is evidently not what its writer meant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ProfileSlip {
    /// Text such as `U+0106` is read as its own letters and digits, and not as this character.
    SpelledCodePoint { written: String, character: char },
    /// An entry of `[codes]` changes a code that an earlier one has set.
    CodeSetTwice { code: u8 },
}
