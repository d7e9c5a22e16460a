//! What a warning found. Unlike an error, a warning lets the job go on.

use super::file_kind::{BinaryFormat, Container};
use super::finding::Diagnostic;
use super::remedy::Setting;

pub(crate) type Warning = Diagnostic<Concern>;

/// What a [`Warning`] found. Each `named` is the encoding that the input is read in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Concern {
    // The input is not what it is taken for.
    Container(Container),
    BinaryFormat(BinaryFormat),
    /// The input has too many control codes for text, though its format is not known.
    BinaryData,
    /// The input begins with the BOM of the encoding `bom`.
    OtherBom {
        bom: &'static str,
        named: String,
    },
    /// The input seems to be in this encoding, which differs from the named one even for ASCII.
    LooksLike {
        encoding: String,
    },
    LooksEbcdic {
        named: String,
    },
    /// The input is UTF-8, which converting it from the named encoding garbles.
    Utf8Garbled {
        named: String,
    },
    /// As `Utf8Garbled`, but only part of the input is UTF-8.
    SomeUtf8Garbled {
        named: String,
    },
    /// The input is UTF-8, which a sort or a search in the named encoding compares wrongly.
    Utf8Misread {
        named: String,
    },
    /// One line has both UTF-8 and the fallback encoding.
    LineMixesEncodings {
        fallback: String,
    },
    /// The input reads far better in the encoding that it is to be converted to.
    AlreadyConverted {
        to: String,
    },
    /// The input has bytes from 0x80 to 0x9F. They are control codes in the named encoding, but
    /// quotes and dashes in the code page `windows`.
    WindowsBytes {
        named: String,
        windows: &'static str,
    },

    // How the input is read.
    /// Detection was asked for, and chose this encoding.
    Detected {
        encoding: String,
    },
    /// No encoding was named, and the input is read in this one because it looks like it.
    ReadAsEvident {
        encoding: String,
    },
    /// Lines that are not valid in `encoding` are read in the `fallback`, or byte by byte.
    BadBytes {
        encoding: String,
        fallback: Option<String>,
    },
    /// The lines end in CR alone, and are read so.
    LinesEndInReturns,
    EndsInsideCharacter,
    /// Some text seems to have been encoded as UTF-8 twice, as in `Ã©` for `é`.
    LooksDoubleEncoded,
    /// Detection found fixed records of this length.
    LooksLikeRecords {
        length: usize,
    },
    /// The fixed record with this number has a line end in it, so it makes more than one line.
    RecordHasLineEnd {
        record: u64,
    },
    /// This many CRs inside lines were taken for line ends, and rewritten as such.
    LoneReturnsRewritten {
        count: u64,
    },

    // The lines or the fields are not what a line-wise command takes them for.
    /// The input seems to be fixed records, of this length if that is known.
    RecordsReadAsLines {
        length: Option<usize>,
    },
    /// A quoted field of CSV goes on past the end of this line.
    CsvRecordSpansLines,
    /// A quoted field of CSV shifts or changes the key of this line.
    CsvFieldIsQuoted,
    /// None of the first `lines` lines has the separator. `likely` is one that they all have.
    NoSeparator {
        separator: String,
        lines: usize,
        likely: Option<char>,
    },
    /// None of the first `lines` lines has the `field` that a key needs.
    NoSuchField {
        field: usize,
        lines: usize,
        likely: Option<char>,
    },
    /// M orders only a canonic number, such as `1.5`, by its value. The `other`, such as `1.50`, is
    /// ordered as a string.
    NonCanonicNumbers {
        canonic: String,
        other: String,
    },
    /// A numeric key such as `1,5` is read only as far as its comma.
    DecimalComma {
        number: String,
        /// Whether points separate the thousands, as in `1.234,5`.
        has_grouping_points: bool,
        /// Whether some key is text, which rewriting the line's commas would change too.
        has_text_keys: bool,
    },
    /// A numeric key such as `1,234` is read only as far as its comma.
    GroupedDigits {
        number: String,
        has_text_keys: bool,
    },
    /// In the first `lines` lines, no key that is compared as a number begins with one.
    NoNumbers {
        lines: usize,
        first_key: String,
    },
    /// A later input begins with the first one's header, which is sorted as data.
    RepeatedHeader,

    // Exports.
    /// The input looks like ZWR but has no header, so it is read as text.
    NodesWithoutHeader,
    /// The input is read as nodes but has no header, so a load would take its first nodes for one.
    ExportLacksHeader,
    ExportSearchedAsText,
    /// The header says that the export is UTF-8, but it is read in the named encoding.
    MarkedAsUtf8 {
        named: String,
    },
    /// The header does not say that the export is UTF-8, but its data is, and is read so.
    UnmarkedUtf8,
    /// The header of a later input is dropped, as the output already has one.
    HeaderLeftOut,
    /// The last value has no line end, so the file may be truncated.
    LastValueMayBeCut,
    /// No empty line ends the last routine, so the file may be truncated.
    LastRoutineMayBeCut,
    /// Conversion makes `count` keys or values larger than GT.M's `limit`. The first has `size`
    /// bytes.
    Outgrown {
        part: Outgrown,
        size: usize,
        limit: usize,
        count: u64,
    },
    /// This many values were taken for `$LIST`s, and converted item by item.
    ListsConverted {
        count: u64,
    },
    /// A global that was to be skipped is not in the input.
    NoSuchGlobal {
        name: String,
    },
    /// Some strings that were loaded for M code are not UTF-8, and keep their bytes.
    LoadedBadBytes,
    NoNodes,
    /// The setting is for exports of globals, and no input is one.
    OnlyForExports(Setting),

    // Options and profiles.
    /// The setting has no effect, as each sort key has option letters of its own.
    OverriddenByKeys(Setting),
    /// The setting has no effect, as no key is compared as text.
    UnusedByNumbers(Setting),
    SeparatorWithoutKeys,
    /// The sort key ends before it begins.
    KeyIsAlwaysEmpty {
        key: String,
    },
    /// More memory was asked for than the process may use, so the sort uses this many bytes.
    SortMemoryCut {
        bytes: u64,
    },
    /// The limits on memory and threads allow fewer threads than were asked for.
    ThreadsCut {
        asked: usize,
        used: usize,
    },
    /// A locale's language `code` is unknown. If it is a country's code, `language` is that
    /// country's.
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
    /// A routine is UTF-8 but for some comments, which are read in the profile's `encoding`.
    CommentNotUtf8 {
        encoding: String,
    },
    /// M code has U+00A0 outside its strings and comments, where it is read as a space.
    NoBreakSpaces,
    /// The `encoding-note` of a profile that was named in place of an encoding.
    EncodingNote(String),
    ProfileWarning(ProfileWarning),
}

/// The part of a node that a conversion has made too large.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outgrown {
    Key,
    Value,
}

/// A value in a profile that loads, but is evidently not what its writer meant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ProfileWarning {
    /// Text such as `U+0106` is read as its own letters and digits, and not as this character.
    SpelledCodePoint { written: String, character: char },
    /// An entry of `[codes]` changes a code that an earlier one has set.
    CodeSetTwice { code: u8 },
}

impl Concern {
    /// Makes a warning about the file at `path`.
    pub(crate) fn about(self, path: &str) -> Warning {
        Warning::new(self).in_file(path)
    }

    /// Whether this means that the output is garbled, or has records torn apart. Such an output
    /// must not replace its input.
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

    /// Whether this means that lines may get equal keys by mistake. Keeping one line for each key
    /// would then lose data.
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
