//! What the user and the profile say about the lines of every input.

use std::ffi::OsStr;

use crate::charset::CodeTable;
use crate::diagnostic::Setting;
use crate::encoding::Encoding;

#[derive(Clone)]
pub(crate) struct LineOptions {
    /// The encoding that the user named. With none, a BOM decides, and otherwise UTF-8 is assumed.
    pub(crate) encoding: Option<Encoding>,
    /// Whether each input's encoding is to be detected.
    pub(crate) detects: bool,
    /// The setting that names the encoding, for messages.
    pub(crate) named_by: Setting,
    /// The characters of the profile.
    pub(crate) codes: CodeTable,
    /// Whether a NUL ends each line, in place of a line feed.
    pub(crate) is_zero_terminated: bool,
    /// Whether NULs are part of the text's layout, and so no sign of UTF-16.
    pub(crate) expects_nuls: bool,
    /// Whether to read a letter and its accents as one character.
    pub(crate) composes: bool,
    /// Whether UTF-8 with bad bytes can be used as it is, because only its bytes are compared.
    pub(crate) keeps_bad_bytes_raw: bool,
}

impl LineOptions {
    pub(crate) fn new(
        encoding: Option<Encoding>,
        codes: &CodeTable,
        is_zero_terminated: bool,
    ) -> Self {
        Self {
            encoding,
            detects: false,
            named_by: Setting::LineEncoding,
            codes: codes.clone(),
            is_zero_terminated,
            expects_nuls: is_zero_terminated,
            composes: !codes.is_ascii(),
            keeps_bad_bytes_raw: false,
        }
    }

    /// The options for ordinary lines in `encoding`, where no profile has a say.
    pub(crate) fn without_profile(encoding: Option<Encoding>) -> Self {
        Self::new(encoding, &CodeTable::default(), false)
    }

    /// Returns `text` as it would be read from a line, so that the two can be compared.
    pub(crate) fn composed(&self, text: &str) -> String {
        if self.composes {
            self.codes.composed(text)
        } else {
            text.to_owned()
        }
    }
}

/// Whether this name, given for an encoding, asks for detection.
pub(crate) fn is_auto(name: Option<&OsStr>) -> bool {
    name.is_some_and(|name| name.eq_ignore_ascii_case("auto"))
}
