//! The words that the options of `mcharset translate` take, such as `skip` in `--invalid skip`.
//!
//! Each enum mirrors one of the library's, so that clap stays out of the public API. A variant's
//! name in small letters is its word, and its doc comment is its help.

use clap::ValueEnum;

use crate::translate::{BomPolicy, InvalidPolicy, Newline, Normalization, UnmappablePolicy};

/// A value of `--invalid`.
#[derive(Clone, Copy, ValueEnum)]
pub(super) enum InvalidValue {
    /// Stop, and say where
    Error,
    /// Leave them out
    Skip,
    /// Write U+FFFD, or ? if TO lacks that
    Replace,
    /// Write each as \xFF
    Escape,
}

impl From<InvalidValue> for InvalidPolicy {
    fn from(value: InvalidValue) -> Self {
        match value {
            InvalidValue::Error => Self::Error,
            InvalidValue::Skip => Self::Skip,
            InvalidValue::Replace => Self::Replace,
            InvalidValue::Escape => Self::Escape,
        }
    }
}

/// A value of `--unmappable`.
#[derive(Clone, Copy, ValueEnum)]
pub(super) enum UnmappableValue {
    /// Stop, and say where
    Error,
    /// Leave them out
    Skip,
    /// Write ?
    Replace,
    /// Write the nearest text that TO has, or else ?
    Translit,
    /// Write each as \u{20AC}
    Escape,
    /// Write each as &#8364;
    Xml,
}

impl From<UnmappableValue> for UnmappablePolicy {
    fn from(value: UnmappableValue) -> Self {
        match value {
            UnmappableValue::Error => Self::Error,
            UnmappableValue::Skip => Self::Skip,
            UnmappableValue::Replace => Self::Replace,
            UnmappableValue::Translit => Self::Transliterate,
            UnmappableValue::Escape => Self::Escape,
            UnmappableValue::Xml => Self::Xml,
        }
    }
}

/// A value of `--bom`.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum BomValue {
    /// Write none
    Strip,
    /// Write one if the input has one
    Keep,
    /// Write one
    Add,
}

impl From<BomValue> for BomPolicy {
    fn from(value: BomValue) -> Self {
        match value {
            BomValue::Strip => Self::Strip,
            BomValue::Keep => Self::Keep,
            BomValue::Add => Self::Add,
        }
    }
}

/// A value of `--newline`.
#[derive(Clone, Copy, ValueEnum)]
pub(super) enum NewlineValue {
    /// Unix
    Lf,
    /// DOS and Windows
    Crlf,
    /// EBCDIC's byte 15
    Nel,
}

impl From<NewlineValue> for Newline {
    fn from(value: NewlineValue) -> Self {
        match value {
            NewlineValue::Lf => Self::Lf,
            NewlineValue::Crlf => Self::CrLf,
            NewlineValue::Nel => Self::Nel,
        }
    }
}

/// A value of `--normalize`.
#[derive(Clone, Copy, ValueEnum)]
pub(super) enum NormalizeValue {
    /// Compose letters and their accents
    Nfc,
    /// Take them apart
    Nfd,
    /// As nfc, and make ligatures and widths plain
    Nfkc,
    /// As nfd, and make ligatures and widths plain
    Nfkd,
}

impl From<NormalizeValue> for Normalization {
    fn from(value: NormalizeValue) -> Self {
        match value {
            NormalizeValue::Nfc => Self::Nfc,
            NormalizeValue::Nfd => Self::Nfd,
            NormalizeValue::Nfkc => Self::Nfkc,
            NormalizeValue::Nfkd => Self::Nfkd,
        }
    }
}
