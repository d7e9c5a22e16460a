//! Turns what detection found into a first draft of the `translate` command, which is yet to be
//! tried.

use std::ffi::OsString;

use crate::detect::{Detection, LineEndStyle};
use crate::encoding::Encoding;
use crate::translate::{Newline, TranslateOptions};

/// A command whose source encoding is still to be chosen.
pub(super) struct Draft {
    /// Its options, but for `from` and `fallback`.
    pub(super) options: TranslateOptions,
    /// The choices for those two, the best first. There is at least one.
    pub(super) sources: Vec<SourceEncodings>,
    /// Whether the first choice is thought to leave invalid bytes. It counts only if it cannot be
    /// tried.
    pub(super) expects_invalid_bytes: bool,
}

/// One way to read the input: an encoding, and perhaps another for the lines that are not valid in
/// that.
pub(super) struct SourceEncodings {
    pub(super) from: Option<OsString>,
    pub(super) fallback: Option<OsString>,
    /// Whether the fallback is only the likeliest of several.
    pub(super) is_guess: bool,
}

impl SourceEncodings {
    /// Those that `options` name.
    pub(super) fn of(options: &TranslateOptions) -> Self {
        Self {
            from: options.from.clone(),
            fallback: options.fallback.clone(),
            is_guess: false,
        }
    }

    fn only(encoding: &Encoding) -> Self {
        Self {
            from: Some(encoding.name().into()),
            fallback: None,
            is_guess: false,
        }
    }

    fn utf8_or(fallback: &Encoding) -> Self {
        Self {
            from: Some("UTF-8".into()),
            fallback: Some(fallback.name().into()),
            is_guess: false,
        }
    }
}

impl Draft {
    /// The options that were `asked` for, changed to read the input as detection `found` it. `best`
    /// is the encoding of its best candidate.
    pub(super) fn detected(found: &Detection, best: &Encoding, asked: &TranslateOptions) -> Self {
        Self {
            options: with_detected_edits(found, best, asked),
            sources: detected_sources(found, best),
            expects_invalid_bytes: found.is_damaged,
        }
    }

    /// Whether it changes how the input is cut into lines, or maps any character.
    pub(super) fn edits_lines(&self) -> bool {
        let options = &self.options;
        options.from_records.is_some() || options.newline.is_some() || !options.map.is_empty()
    }
}

fn detected_sources(found: &Detection, best: &Encoding) -> Vec<SourceEncodings> {
    let source = |encoding: &Encoding| {
        if found.is_mixed {
            SourceEncodings::utf8_or(encoding)
        } else {
            SourceEncodings::only(encoding)
        }
    };
    let mut sources = vec![source(best)];
    // A rare code may be missing from the sample that detection judged.
    sources.extend(best.wider().map(|wider| source(&wider)));
    if let Some(stray) = &found.stray_encoding {
        sources.push(SourceEncodings {
            is_guess: true,
            ..SourceEncodings::utf8_or(stray)
        });
    }
    sources
}

/// `asked`, with the records, the repair and the line ends that what was `found` calls for.
fn with_detected_edits(
    found: &Detection,
    best: &Encoding,
    asked: &TranslateOptions,
) -> TranslateOptions {
    let mut options = asked.clone();
    if options.from_records.is_none()
        && let Some(length) = found.record_length
    {
        options.from_records = length.try_into().ok();
    }
    options.repair = found.is_double_encoded || found.has_mixed_lines;
    match found.line_ends {
        LineEndStyle::Cr if !found.must_keep_returns => options.newline = Some(Newline::Lf),
        LineEndStyle::Nel | LineEndStyle::Mixed if best.is_ebcdic() => {
            options.newline = Some(Newline::Lf);
        }
        LineEndStyle::Nel => map_nel_to_line_feed(&mut options),
        _ => {}
    }
    options
}

/// Has `options` turn each NEL into a line feed, and leave all other line ends alone.
pub(super) fn map_nel_to_line_feed(options: &mut TranslateOptions) {
    options.map.push((r"\u{85}".to_owned(), r"\n".to_owned()));
}
