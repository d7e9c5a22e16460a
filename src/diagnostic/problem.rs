//! What an error found, by area. A profile's problems have a file of their own.

use std::ops::Range;

use super::{BinaryFormat, Container, Error, ProfileProblem, Setting, Warning};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Problem {
    File(FileProblem),
    Option(OptionProblem),
    Conversion(ConversionProblem),
    Export(ExportProblem),
    Sort(SortProblem),
    /// With the lines of the file that show it, where it has a place in one.
    Profile(ProfileProblem, Option<String>),
    Code(CodeProblem),
    /// Another error, met on the way through this file or line.
    Inner(Error),
    /// A mistake on the command line, which `cli` both finds and words.
    CommandLine(String),
}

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

/// A file cannot be read or written. Each `reason` is in the system's own words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum FileProblem {
    System {
        reason: String,
    },
    /// No `target` is standard output.
    CannotWrite {
        target: Option<String>,
        cause: Error,
    },
    NoNewFile {
        folder: String,
        reason: String,
    },
    NoBackup {
        backup: String,
        reason: String,
    },
    /// The new file has its name, but a power cut could still undo that.
    FolderNotSynced {
        folder: String,
        reason: String,
    },
    NoTemporaryFile {
        folder: String,
        reason: String,
    },
    InputIsOutput,
    Shrank,
    /// A page of a mapped file has gone.
    ShrankOrDiskFailed,
    ChangedWhileRead,
    /// The limits are in bytes.
    LineTooLong {
        offset: u64,
        limit: usize,
    },
    TooLarge {
        limit: u64,
    },
    /// Reading on would give nonsense, for the reason that this warning would have given.
    Misread(Box<Warning>),
    /// Replacing the file would damage it, for the reason that this warning gives.
    NotReplaced(Box<Warning>),
    /// A routine is in EBCDIC, and its profile is not.
    EbcdicSource,
    /// Lines are in EBCDIC, and no code page was named.
    UnnamedEbcdic,
    /// A profile or a file of patterns has a bad byte.
    InvalidDocument {
        byte: u8,
        encoding: String,
    },
    Undetected(Doubt),
}

/// Why detection gives no one encoding to read an input in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    NoText(Obstacle),
    /// Some lines are UTF-8, and the others are in this encoding.
    Mixed {
        other: String,
        is_within_lines: bool,
    },
    /// Each choice is an encoding and a sample as it reads. `setting` takes the one that is right.
    Choices {
        choices: Vec<(String, String)>,
        setting: Setting,
    },
    /// Some lines are UTF-8, and these are the choices for the others.
    MixedChoices {
        choices: Vec<(String, String)>,
    },
}

/// Why an input has no encoding at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    Container(Container),
    Format(BinaryFormat),
    /// It has too many control codes for text.
    Binary,
    /// It is ISO 2022, but not ISO-2022-JP.
    OtherIso2022,
}

/// An option's value is wrong, or the options cannot be honoured together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum OptionProblem {
    UnknownEncodingOrProfile {
        name: String,
        nearest: Option<String>,
    },
    UnsupportedEncoding {
        name: String,
    },
    /// The name is Python's or an editor's for UTF-8 with a BOM.
    MarkedUtf8,
    BadLanguageTag {
        tag: String,
    },
    BadSet {
        setting: Setting,
        written: String,
        problem: SetProblem,
    },
    BadKey {
        written: String,
        problem: KeyProblem,
    },
    BadPattern(PatternProblem),
    EmptySeparator,
    /// The policy of this setting writes a character that the target lacks.
    StandInLacking {
        setting: Setting,
        character: char,
        to: String,
    },
    LineEndLacking {
        to: String,
    },
    BomLacking {
        to: String,
    },
    RecordsOfExport(Setting),
    RecordTooLong {
        setting: Setting,
        limit: usize,
    },
    RecordsDoNotFit {
        setting: Setting,
        encoding: String,
        length: usize,
    },
    FallbackWithDetection,
    /// The two encodings write their line ends differently.
    FallbackCannotMix {
        from: String,
        fallback: String,
    },
    /// Every byte is valid in the first encoding.
    FallbackUnreachable {
        from: String,
        fallback: String,
    },
    /// Only globals can change their format.
    FormatNotWritable,
    FormatChangeOfText,
}

/// What is wrong with a set of characters, such as `a-z`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum SetProblem {
    UnknownClass(String),
    UnknownProperty(String),
    BackwardRange(char, char),
    BadByteEscape,
    BadUnicodeEscape,
    UnknownEscape(char),
}

/// What is wrong with a sort key, such as `2,2n`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum KeyProblem {
    Malformed,
    FieldZero,
    CharacterZero,
    UnknownLetter(char),
}

/// A pattern that does not parse.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PatternProblem {
    pub(crate) source: String,
    pub(crate) span: Range<usize>,
    /// M's error code and message, which the `?` operator gives to M code too.
    pub(crate) code: Option<&'static str>,
    pub(crate) message: String,
    pub(crate) likely_intent: Option<PatternIntent>,
}

/// What a pattern that does not parse was probably meant to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PatternIntent {
    RegularExpression,
    /// It begins with M's `?`.
    WithOperator,
    PlainText,
    /// A shell has taken the quotes off its literals.
    QuotedLiteral,
}

/// Text cannot be converted. `tried` names the encoding that it was read in, and any fallback.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ConversionProblem {
    Invalid {
        bytes: Vec<u8>,
        tried: Vec<String>,
    },
    /// The input ends in the middle of a character.
    Truncated {
        bytes: Vec<u8>,
        tried: Vec<String>,
    },
    /// `wider` is a superset of the target that has the character.
    Unmappable {
        character: char,
        to: String,
        wider: Option<String>,
    },
    CodeGaveBadByte(u8),
    ShortLastRecord {
        length: usize,
        size: usize,
    },
    LineExceedsRecord {
        length: usize,
        size: usize,
        to: String,
    },
}

/// The kinds of export that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ExportKind {
    Zwr,
    Go,
    Routines,
}

/// The kinds that cannot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UnreadableExport {
    GtmBinary,
    Gof,
    Xml,
}

/// A job that needs an export's nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NodeJob {
    Sort,
    Match,
    Load,
}

/// What a node's syntax calls for next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NodePart {
    CommaOrParenthesis,
    Parenthesis,
    EqualsSign,
    StringOrNumber,
    /// A literal, `$C()` or `$ZCH()`.
    StringPiece,
    LineEnd,
}

/// What keeps a value out of a GO export.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GoObstacle {
    LineFeed,
    FinalReturn,
    BadBytes,
}

/// An export cannot be read or written. Each `node` is a reference, such as `^A(1)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ExportProblem {
    Unreadable(UnreadableExport),
    BrokenHeader,
    /// A slow pipe's first lines were converted as text before they showed an export.
    HeaderTooLate,
    /// Its format is to be changed, and it is text.
    NoHeader,
    NoNodes(NodeJob),
    /// Lines around a match would part GO's references from their values.
    ContextInGo,
    /// Of these two inputs, only one is an export.
    MixedWithText {
        first: String,
        later: String,
    },
    MixedKinds {
        input: ExportKind,
        output: ExportKind,
    },
    StatefulTarget {
        to: String,
    },
    NelOutsideEbcdic,
    NotANode {
        start: String,
        kind: ExportKind,
    },
    /// It has an environment or the like after its caret.
    NotAPlainName {
        start: String,
    },
    /// The line stops where this part is due.
    NodeCutShort(NodePart),
    UnexpectedInNode {
        expected: NodePart,
        found: String,
    },
    NoValueInZwr,
    ValueInGoReference,
    NoValueLine,
    UnclosedString,
    CodeIsNoCharacter {
        encoding: String,
    },
    ListTooDeep {
        limit: usize,
    },
    NameSpoiled {
        node: String,
    },
    BytesNotCarried {
        node: String,
    },
    NotForGo {
        node: String,
        obstacle: GoObstacle,
    },
    /// The node at this place would overwrite `earlier`, and `count` nodes in all would do so.
    Collision {
        node: String,
        earlier: String,
        earlier_path: String,
        earlier_line: u64,
        count: u64,
        is_lossy: bool,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum SortProblem {
    NoMemory {
        needed: usize,
        reason: String,
    },
    /// The setting is for lines, and the input is an export.
    NotForExports(Setting, ExportKind),
    CannotMix {
        first: String,
        later: String,
        difference: InputDifference,
    },
    OutOfOrder {
        line: String,
        is_repeat: bool,
        is_merging: bool,
    },
}

/// Why two inputs cannot be sorted into one output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InputDifference {
    EncodingOrLineEnds,
    OnlyOneIsExport,
    FormatOrMode,
}

/// M code failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum CodeProblem {
    Raised(RaisedError),
    HaltedWithoutResult,
    NoRoutine { name: String, folders: Vec<String> },
}

/// An error of the M language that no trap caught. Its code and message are M's own, as M code
/// reads them in `$ECODE` and `$ZSTATUS`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct RaisedError {
    pub(crate) code: String,
    pub(crate) message: String,
    /// What failed outside M, such as reading a routine. It says more than the message does.
    pub(crate) cause: Option<Error>,
    /// Such as `LABEL+1^ROUTINE`. Empty outside a routine.
    pub(crate) place: String,
    /// The line, with a caret under the command. It may be empty.
    pub(crate) excerpt: String,
}
