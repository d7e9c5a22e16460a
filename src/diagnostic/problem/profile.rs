//! What can be wrong in a profile file.

use super::option::SetProblem;
use crate::diagnostic::error::Error;

/// A fault that keeps a profile from loading. Each `nearest` is a known name that may have been
/// meant, and each `limit` or `last` is the highest value allowed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ProfileProblem {
    // The file as a whole, and its place among its ancestors.
    /// The file is not TOML. The string is the parser's own message.
    Syntax(String),
    /// A required key is absent. `example` is a line that would supply it.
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
    /// A string is none of the words that its key takes.
    NotOneOf {
        choices: Vec<&'static str>,
        nearest: Option<String>,
    },
    /// A string does not refer to M code, as any string here must. The key `otherwise` takes this
    /// type.
    NotARoutine {
        otherwise: Expected,
    },
    NumberTooLarge,
    /// The file's `format` is newer than this program reads.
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
    /// The file of the profile that this one extends cannot be read.
    UnreadableParent(Error),
    /// Profiles extend each other in a cycle. These are their names, with the first again at the
    /// end.
    Cycle(Vec<String>),
    TooManyAncestors {
        limit: usize,
    },

    // The code table.
    UnknownEncoding {
        name: String,
        nearest: Option<String>,
    },
    /// The encoding has shift states, so a character has no single code in it.
    StatefulEncoding,
    /// The encoding is one of Unicode's, and the numbering is not.
    NumberingNotUnicode {
        encoding: String,
    },
    /// The substitute is not one character that the profile has.
    BadSubstitute,
    /// There is a `[codes]` table, and the encoding is not a single-byte one.
    CodesNeedSingleBytes {
        encoding: String,
    },
    /// A key of `[codes]` is not a number from 0 to 255.
    BadCode,
    /// An entry of `[codes]` has so many characters that they run past code 255.
    CodesRunOver,

    // Classes and conversions.
    /// The pattern code `E` matches everything, and cannot be changed.
    PatternCodeIsE,
    BadPatternCode,
    /// A class says `inherited = true`, and the parent has no list for it.
    NothingToInherit,
    BadSet(SetProblem),
    CodeOutOfRange {
        last: u32,
    },
    /// A range of codes is not a pair in rising order.
    BadCodeRange,
    KeyIsNotOneCharacter,

    // The collation.
    /// A collation has both an M routine and keys about levels or weights.
    AlgorithmWithLevels,
    LevelCount {
        limit: usize,
    },
    /// `backward` names a level that is not among the collation's `levels`.
    NoSuchLevel {
        levels: usize,
    },
    /// An element has more weights than the collation has `levels`.
    TooManyWeights {
        levels: usize,
    },
    EmptyStringWeighed,
    ExpansionTooLong {
        limit: usize,
    },
    /// Too many texts have been given weights.
    TooManyWeighed {
        limit: usize,
    },
    TooManyContractions {
        limit: usize,
    },
    BackwardRange,
    /// A text stands for one weight, but has several at that level.
    SeveralWeights,
    WeightOutOfRange {
        last: u32,
    },
    /// A key of `[collation.after]` has no first-level weight, so nothing can follow it.
    AnchorIsIgnored,
    TooManyFollowers {
        limit: u8,
    },
    /// A letter of `[collation.after]` would sort in the same place as the letter `by`.
    PlaceIsTaken {
        by: String,
    },
}

/// The type of value that a key takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Expected {
    String,
    Boolean,
    Integer,
    List,
    Table,
    ListOfCharacters,
    TableOfReplacements,
    /// No other type is allowed.
    Nothing,
}
