//! What is to be done to text, and the questions by which the fast paths are chosen.

use std::sync::Arc;

use super::char_map::CharMap;
use super::newline::NewlineRewriter;
use super::options::{InvalidPolicy, Normalization, TranslateOptions, UnmappablePolicy};
use super::policy::Policies;
use crate::encoding::{Encoding, Kernel};
use crate::profile::LineCode;
use crate::stream::LineLimit;

/// How many times its length a line may need in memory if decoding, edits or stand-ins can lengthen
/// it. [`LineLimit::for_copies`] says how such numbers are measured.
const COPIES_OF_GROWING_LINE: u64 = 36;

/// The options with every name looked up. The steps are listed in the order that they are taken.
#[derive(Clone)]
pub(super) struct Plan {
    /// The size in bytes of the fixed records to read.
    pub(super) from_records: Option<usize>,
    /// The input's encoding, unless a BOM or detection is yet to decide it.
    pub(super) from: Option<Encoding>,
    /// Whether `from` was detected, and not named.
    pub(super) is_detected: bool,
    /// The encoding of the lines that are not valid in `from`.
    pub(super) fallback: Option<Encoding>,
    /// Whether double encoding is undone.
    pub(super) repairs: bool,
    pub(super) normalization: Option<Normalization>,
    /// The user's M code for each line.
    pub(super) expression: Option<LineCode>,
    /// The profiles' M code for each line: first to change case, and then to convert.
    pub(super) hooks: Vec<LineCode>,
    pub(super) newlines: Option<NewlineRewriter>,
    pub(super) char_map: Option<Arc<CharMap>>,
    pub(super) to: Encoding,
    pub(super) policies: Policies,
    /// The size in bytes of the fixed records to write.
    pub(super) to_records: Option<usize>,

    pub(super) kernel: Kernel,
    /// Whether any M code may run. With detection, the hooks are not known until the input is.
    pub(super) runs_code: bool,
}

impl Plan {
    /// Returns the limit for a line or a record that is held whole.
    pub(super) fn line_limit(&self, options: &TranslateOptions) -> LineLimit {
        let stays_utf8 = self.from.as_ref().is_none_or(Encoding::is_utf8) && self.to.is_utf8();
        let is_edited =
            self.has_line_code() || self.char_map.is_some() || self.normalization.is_some();
        let keeps_size = stays_utf8 && !is_edited && options.invalid == InvalidPolicy::Error;
        if keeps_size {
            LineLimit::default()
        } else {
            LineLimit::for_copies(COPIES_OF_GROWING_LINE)
        }
    }

    /// Returns the names of the encodings that input in `from` is tried in.
    pub(super) fn tried(&self, from: &Encoding) -> Vec<String> {
        [from]
            .into_iter()
            .chain(&self.fallback)
            .map(|encoding| encoding.name().to_owned())
            .collect()
    }

    /// Yields each piece of M code that a line goes through, in order.
    pub(super) fn line_code(&self) -> impl Iterator<Item = &LineCode> {
        self.expression.iter().chain(&self.hooks)
    }

    pub(super) fn has_line_code(&self) -> bool {
        self.expression.is_some() || !self.hooks.is_empty()
    }

    /// Whether the text is repaired or normalized.
    pub(super) fn mends(&self) -> bool {
        self.repairs || self.normalization.is_some()
    }

    /// Whether line ends are rewritten, or characters are deleted or mapped.
    pub(super) fn edits(&self) -> bool {
        self.newlines.is_some() || self.char_map.is_some()
    }

    /// Whether UTF-8 that is misread as `from` comes out right, because it is then repaired.
    pub(super) fn repairs_utf8_read_as(&self, from: &Encoding) -> bool {
        self.repairs && matches!(from.name(), "ISO-8859-1" | "CP1252")
    }

    /// Whether each line or record is converted by itself.
    pub(super) fn goes_line_by_line(&self) -> bool {
        self.has_line_code() || self.from_records.is_some() || self.to_records.is_some()
    }

    /// Whether a line must not be split between chunks.
    pub(super) fn needs_whole_lines(&self) -> bool {
        self.goes_line_by_line() || self.repairs || self.fallback.is_some()
    }

    /// Whether each character is written as it is read, line ends aside.
    pub(super) fn only_converts(&self) -> bool {
        !self.mends() && !self.has_line_code() && self.char_map.is_none() && self.fallback.is_none()
    }

    /// Returns the plan for what frames the data, such as a header or a name, which is not edited.
    pub(super) fn without_edits(&self) -> Self {
        Self {
            expression: None,
            hooks: Vec::new(),
            newlines: None,
            char_map: None,
            ..self.clone()
        }
    }

    /// Returns the plan for a survey of an export, which must convert past each fault to learn
    /// which nodes would collide.
    pub(super) fn tolerant(&self) -> Self {
        let policies = self
            .policies
            .unchecked(InvalidPolicy::Escape, UnmappablePolicy::Transliterate);
        Self {
            policies,
            ..self.clone()
        }
    }
}
