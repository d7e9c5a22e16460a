//! Parses the value of `-f` or `-t`, which may end in iconv's suffixes, as `ASCII//TRANSLIT` does.

use std::ffi::{OsStr, OsString};

use crate::cli::console::usage_error;
use crate::diagnostic::Result;

/// The name of an encoding or a profile, and the suffixes that followed it.
#[derive(Default)]
pub(super) struct IconvName {
    /// `None` if the option is not given, or has nothing before its suffixes.
    pub(super) name: Option<OsString>,
    /// Whether it has `//TRANSLIT`.
    pub(super) has_translit: bool,
    /// Whether it has `//IGNORE`.
    pub(super) has_ignore: bool,
}

impl IconvName {
    /// Suffixes may be in either case, and may be joined as `//TRANSLIT//IGNORE` or as
    /// `//TRANSLIT,IGNORE`.
    pub(super) fn parse(written: Option<&OsStr>) -> Result<Self> {
        let mut parsed = Self::default();
        let Some(written) = written else {
            return Ok(parsed);
        };
        let (name, suffixes) = split_at_suffixes(written);
        if !name.is_empty() {
            parsed.name = Some(name.to_owned());
        }
        for suffix in suffixes.split(['/', ',']) {
            match suffix.to_uppercase().as_str() {
                "" => {}
                "TRANSLIT" => parsed.has_translit = true,
                "IGNORE" => parsed.has_ignore = true,
                _ => {
                    return Err(usage_error(format!(
                        "unknown suffix //{suffix}; there are //TRANSLIT and //IGNORE"
                    )));
                }
            }
        }
        Ok(parsed)
    }
}

/// What comes before the first `//`, and what comes after it.
fn split_at_suffixes(written: &OsStr) -> (&OsStr, &str) {
    // In the path of a profile file, as in `site//clinic.toml`, two slashes begin no suffix.
    if let Some(text) = written.to_str()
        && !text.ends_with(".toml")
        && let Some((name, suffixes)) = text.split_once("//")
    {
        (OsStr::new(name), suffixes)
    } else {
        (written, "")
    }
}

/// The values of `-f` and `-t`.
pub(super) struct EncodingNames {
    pub(super) from: IconvName,
    pub(super) to: IconvName,
}
