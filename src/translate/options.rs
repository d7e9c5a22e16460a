//! What a translation can be asked to do.

use std::ffi::OsString;
use std::num::NonZeroUsize;

use crate::export::Format;
use crate::load::TableFile;

/// The settings of a [`Translator`](crate::Translator). Start from the default, which copies valid
/// UTF-8.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TranslateOptions {
    /// The input's encoding, profile or profile file, or `auto` to detect it. Without it a BOM
    /// decides, or else it is UTF-8.
    pub from: Option<OsString>,
    /// The output's encoding, profile or profile file. Without it, UTF-8.
    pub to: Option<OsString>,
    /// What becomes of bytes that are not valid in the input's encoding.
    pub invalid: InvalidPolicy,
    /// What becomes of characters that the output's encoding lacks.
    pub unmappable: UnmappablePolicy,
    /// Whether the output begins with a byte order mark.
    pub bom: BomPolicy,
    /// The line end to write in place of each LF, CRLF or CR.
    pub newline: Option<Newline>,
    /// Pairs of sets, such as `a-z` and `A-Z`: each character of the first becomes its partner in
    /// the second, or is deleted if it has none.
    pub map: Vec<(String, String)>,
    /// Sets of characters to delete.
    pub delete: Vec<String>,
    /// Sets of characters to keep. If there are any, all else but line ends is deleted.
    pub keep: Vec<String>,
    /// The case to put letters in.
    pub case: Option<Case>,
    /// The encoding of the lines that are not valid in the input's own.
    pub fallback: Option<OsString>,
    /// Undoes the double encoding of UTF-8 that was once read as windows-1252 or Latin-1.
    pub repair: bool,
    /// The normal form to put the text in.
    pub normalization: Option<Normalization>,
    /// The input is records of this many bytes, each of which becomes a line without its final
    /// blanks.
    pub from_records: Option<NonZeroUsize>,
    /// Each line becomes a record of this many bytes, filled out with blanks.
    pub to_records: Option<NonZeroUsize>,
    /// Whether the input is an export.
    pub format: Format,
    /// The kind of export to write, [`Format::Zwr`] or [`Format::Go`]. Without it, the input's own.
    pub to_format: Option<Format>,
    /// Globals of an export whose bytes stay as they are.
    pub skip_globals: Vec<String>,
    /// Reads a value of an export as text even if it looks like a `$LIST`.
    pub no_lists: bool,
    /// An M expression of the line `X`, whose value replaces the line.
    pub expression: Option<String>,
    /// Folders of M routines, besides those of the profile's own files.
    pub routines: Vec<std::path::PathBuf>,
    /// The exports whose globals M code may look things up in.
    pub(crate) tables: Vec<TableFile>,
    /// How many threads to use. Without it, one for each core.
    pub threads: Option<NonZeroUsize>,
}

/// What becomes of bytes that are not valid in the input's encoding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum InvalidPolicy {
    /// Stop with an error.
    #[default]
    Error,
    /// Leave them out.
    Skip,
    /// Write U+FFFD, or `?` if the output's encoding lacks that.
    Replace,
    /// Write each as `\xFF`.
    Escape,
}

/// What becomes of characters that the output's encoding lacks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum UnmappablePolicy {
    /// Stop with an error.
    #[default]
    Error,
    /// Leave them out.
    Skip,
    /// Write `?`.
    Replace,
    /// Write the nearest text, such as `EUR` for `€`, or else `?`.
    Transliterate,
    /// Write each as `\u{20AC}`.
    Escape,
    /// Write each as `&#8364;`.
    Xml,
}

/// Whether the output begins with a byte order mark. Plain `UTF-16` and `UTF-32` always do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BomPolicy {
    /// Write no mark.
    #[default]
    Strip,
    /// Write one if the input has one, and the output's encoding can.
    Keep,
    /// Always write one.
    Add,
}

/// A line end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Newline {
    /// A line feed, as on Unix.
    Lf,
    /// A carriage return and a line feed, as on DOS and Windows.
    CrLf,
    /// U+0085, which is EBCDIC's own line end.
    Nel,
}

/// A letter case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Case {
    /// Capitals.
    Upper,
    /// Small letters.
    Lower,
}

/// One of Unicode's normal forms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Normalization {
    /// Letters and their accents are composed.
    Nfc,
    /// Letters and their accents are taken apart.
    Nfd,
    /// As `Nfc`, and ligatures, widths and their like become plain characters.
    Nfkc,
    /// As `Nfd`, and ligatures, widths and their like become plain characters.
    Nfkd,
}
