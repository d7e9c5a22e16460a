//! What a warning found. The job goes on after one.

use super::{BinaryFormat, Container, Diagnostic, FileProblem, ProfileSlip, Setting};

pub(crate) type Warning = Diagnostic<Concern>;

/// Each `named` is the encoding that the input is read in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Concern {
    // The input is not what it is taken for.
    Container(Container),
    BinaryFormat(BinaryFormat),
    /// It has too many control codes for text, though its format is not known.
    BinaryData,
    OtherBom {
        bom: &'static str,
        named: String,
    },
    /// It is in this encoding, which does not even share its ASCII with the named one.
    LooksLike {
        encoding: String,
    },
    LooksEbcdic {
        named: String,
    },
    /// A conversion would garble it.
    Utf8Garbled {
        named: String,
    },
    SomeUtf8Garbled {
        named: String,
    },
    /// A line-wise command would compare it wrongly.
    Utf8Misread {
        named: String,
    },
    /// One line has both UTF-8 and the fallback encoding.
    LineMixesEncodings {
        fallback: String,
    },
    /// It reads far better in the encoding that it is to be converted to.
    AlreadyConverted {
        to: String,
    },
    /// Its bytes from 80 to 9F are controls in the named encoding, and signs in `windows`.
    WindowsBytes {
        named: String,
        windows: &'static str,
    },

    // How the input is read.
    Detected {
        encoding: String,
    },
    ReadAsEvident {
        encoding: String,
    },
    /// Lines that are not valid in `encoding` are read in the `fallback`, or byte by byte.
    BadBytes {
        encoding: String,
        fallback: Option<String>,
    },
    LinesEndInReturns,
    EndsInsideCharacter,
    LooksDoubleEncoded,
    /// Detection found records of this length.
    LooksLikeRecords {
        length: usize,
    },
    RecordHasLineEnd {
        record: u64,
    },
    LoneReturnsRewritten {
        count: u64,
    },

    // The lines or the fields are not what a line-wise command takes them for.
    RecordsReadAsLines {
        length: Option<usize>,
    },
    /// A quoted field of CSV goes on past the end of this line.
    CsvRecordSpansLines,
    /// A quoted field of CSV shifts or changes the key of this line.
    CsvFieldIsQuoted,
    /// None of so many lines has the separator. `likely` is one that they all have.
    NoSeparator {
        separator: String,
        lines: usize,
        likely: Option<char>,
    },
    /// None of so many lines has as many fields as a key needs.
    NoSuchField {
        field: usize,
        lines: usize,
        likely: Option<char>,
    },
    /// The first number is ordered by its value, and the second as a string.
    NonCanonicNumbers {
        canonic: String,
        other: String,
    },
    DecimalComma {
        number: String,
        /// Whether points part the thousands, as in `1.234,5`.
        has_grouping_points: bool,
        /// Whether some key is text, which rewriting the line's commas would change too.
        has_text_keys: bool,
    },
    GroupedDigits {
        number: String,
        has_text_keys: bool,
    },
    /// No key that is compared as a number begins with one, in so many lines.
    NoNumbers {
        lines: usize,
        first_key: String,
    },
    /// A later input begins with the first one's header, which is sorted as data.
    RepeatedHeader,

    // Exports.
    /// It is read as text.
    NodesWithoutHeader,
    /// It is read as nodes, of which a load would take the first for the header.
    ExportLacksHeader,
    ExportSearchedAsText,
    MarkedAsUtf8 {
        named: String,
    },
    UnmarkedUtf8,
    HeaderLeftOut,
    LastValueMayBeCut,
    LastRoutineMayBeCut,
    /// So many keys or values grow past GT.M's limit. The first is of this size.
    Outgrown {
        part: Outgrown,
        size: usize,
        limit: usize,
        count: u64,
    },
    ListsConverted {
        count: u64,
    },
    NoSuchGlobal {
        name: String,
    },
    LoadedBadBytes,
    NoNodes,
    /// The setting is for exports of globals, and no input is one.
    OnlyForExports(Setting),

    // Options and profiles.
    /// Each key has letters of its own, which take the setting's place.
    OverriddenByKeys(Setting),
    /// No key is compared as text.
    UnusedByNumbers(Setting),
    SeparatorWithoutKeys,
    KeyIsAlwaysEmpty {
        key: String,
    },
    /// More memory was asked for than the process may use, so it sorts in this many bytes.
    SortMemoryCut {
        bytes: u64,
    },
    /// The limit on memory, or on threads, allows only so many.
    ThreadsCut {
        asked: usize,
        used: usize,
    },
    /// `language` is that of the country whose code was given.
    UnknownLanguage {
        code: String,
        language: Option<String>,
    },
    LocaleSettingIgnored {
        setting: String,
    },
    /// The set has tr's `[x*]` or `[=x=]`, which is read as plain characters.
    TrSyntaxInSet {
        setting: Setting,
        piece: String,
    },
    /// An earlier edit deletes or maps this character, so a later one never meets it.
    MapIsShadowed {
        character: char,
    },
    UndefinedPatternCode {
        profile: String,
        code: String,
        nearest: Option<String>,
    },
    RoutineNotUtf8,
    /// A profile's `encoding-note`, in its writer's words.
    EncodingNote(String),
    ProfileSlip(ProfileSlip),
}

/// The part of a node that a conversion has made too large.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outgrown {
    Key,
    Value,
}

impl Concern {
    /// A warning of this, about the file at `path`.
    pub(crate) fn about(self, path: &str) -> Warning {
        Warning::new(self).in_file(path)
    }

    /// Whether the output is a garbled or torn form of the input, which it then must not replace.
    pub(crate) fn means_damage(&self) -> bool {
        matches!(
            self,
            Self::Container(_)
                | Self::BinaryFormat(_)
                | Self::BinaryData
                | Self::OtherBom { .. }
                | Self::LooksLike { .. }
                | Self::LooksEbcdic { .. }
                | Self::Utf8Garbled { .. }
                | Self::SomeUtf8Garbled { .. }
                | Self::LineMixesEncodings { .. }
                | Self::AlreadyConverted { .. }
                | Self::RecordsReadAsLines { .. }
                | Self::CsvRecordSpansLines
                | Self::NodesWithoutHeader
        )
    }

    /// Whether lines that differ may get equal keys, so that keeping one line for each key loses some.
    pub(crate) fn means_false_keys(&self) -> bool {
        matches!(
            self,
            Self::CsvFieldIsQuoted
                | Self::NoSeparator { .. }
                | Self::NoSuchField { .. }
                | Self::DecimalComma { .. }
                | Self::GroupedDigits { .. }
                | Self::NoNumbers { .. }
        )
    }
}

impl Warning {
    /// The problem of a command that cannot go on after this.
    pub(crate) fn into_problem(self) -> FileProblem {
        FileProblem::Misread(Box::new(self))
    }
}

impl From<Container> for FileProblem {
    fn from(container: Container) -> Self {
        Warning::new(Concern::Container(container)).into_problem()
    }
}
