//! What can be wrong with the options of a job, including the sets, keys and patterns in them.

use std::ops::Range;

use crate::diagnostic::remedy::Setting;

/// An option's value is wrong, or the options cannot be honoured together. Each `to` is the name of
/// the target encoding, and each `written` is a value as the user gave it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum OptionProblem {
    /// `nearest` is a known name that may have been meant.
    UnknownEncodingOrProfile {
        name: String,
        nearest: Option<String>,
    },
    /// The name is that of a real encoding, which this program does not convert.
    UnsupportedEncoding {
        name: String,
    },
    /// The name is one such as `UTF-8-SIG`, by which other programs mean UTF-8 with a BOM.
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
    /// The policy that `setting` chooses would write a replacement `character` that the target
    /// lacks.
    ReplacementLacking {
        setting: Setting,
        character: char,
        to: String,
    },
    /// The target has no code for the line end that was asked for.
    LineEndLacking {
        to: String,
    },
    /// A BOM was asked for, and the target is not a Unicode encoding.
    BomLacking {
        to: String,
    },
    /// The setting asks for fixed-length records, and the input is an export.
    RecordsOfExport(Setting),
    /// The length of a fixed record is more than `limit` bytes.
    RecordTooLong {
        setting: Setting,
        limit: usize,
    },
    /// Text in this encoding cannot be laid out in records of `length` bytes.
    RecordsDoNotFit {
        setting: Setting,
        encoding: String,
        length: usize,
    },
    /// A fallback encoding was given, and the first encoding is to be detected.
    FallbackWithDetection,
    /// The two encodings write their line ends differently, so no file can mix their lines.
    FallbackCannotMix {
        from: String,
        fallback: String,
    },
    /// Every byte is valid in the first encoding, so the fallback would never be used.
    FallbackUnreachable {
        from: String,
        fallback: String,
    },
    /// An export can be changed only to one of the formats for globals, ZWR and GO.
    FormatNotWritable,
    /// An export format was asked for, and the input is declared to be plain text.
    FormatChangeOfText,
}

/// What is wrong with a set of characters, such as `a-z`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum SetProblem {
    /// There is no class `[:name:]`.
    UnknownClass(String),
    /// The name in `\p{name}` is no Unicode category or script.
    UnknownProperty(String),
    BackwardRange(char, char),
    /// `\x` is not followed by two hexadecimal digits.
    BadByteEscape,
    /// `\u` is not followed by a code point in braces.
    BadUnicodeEscape,
    UnknownEscape(char),
}

/// What is wrong with a sort key, such as `2,2n`. Its fields and characters count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum KeyProblem {
    Malformed,
    FieldZero,
    CharacterZero,
    UnknownLetter(char),
}

/// An M pattern that does not parse.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PatternProblem {
    pub(crate) source: String,
    /// The bytes of `source` that are at fault.
    pub(crate) span: Range<usize>,
    /// M's code for this error, if it has one. The `?` operator gives M code the same code and
    /// message.
    pub(crate) code: Option<&'static str>,
    pub(crate) message: String,
    pub(crate) likely_intent: Option<PatternIntent>,
}

/// What a pattern that does not parse was probably meant to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PatternIntent {
    RegularExpression,
    /// It begins with `?`, which is M's operator and not part of the pattern.
    WithOperator,
    /// It is text to look for, with no count or quotes.
    PlainText,
    /// A shell has taken the quotes off its literals.
    QuotedLiteral,
}
