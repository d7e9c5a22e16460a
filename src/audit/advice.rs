//! The `translate` command that would mend an input.

use std::ffi::OsString;
use std::path::Path;

use super::summary::Summary;
use crate::encoding::Encoding;
use crate::encoding::detect::{Confidence, Detection, LineEndStyle};
use crate::error::{shell_path, shell_word};
use crate::export::Format;
use crate::translate::{InvalidPolicy, Newline, TranslateOptions, UnmappablePolicy};

#[derive(Default)]
pub(super) struct Advice {
    pub(super) remarks: Vec<String>,
    pub(super) command: Option<String>,
}

/// `options`, changed to read an input as the best candidate that was `found`. Nothing if there is none.
pub(crate) fn as_detected(found: &Detection, options: &TranslateOptions) -> Option<TranslateOptions> {
    let (best, mut options) = (&found.candidates.first()?.encoding, options.clone());
    let name = Some(best.name().into());
    (options.from, options.fallback) = if found.is_mixed { (Some("UTF-8".into()), name) } else { (name, None) };
    options.from_records = options.from_records.or_else(|| found.record_length?.try_into().ok());
    options.repair = found.is_double_encoded;
    if found.is_damaged {
        options.invalid = InvalidPolicy::Replace;
    }
    match (found.line_ends, best.is_ebcdic()) {
        (LineEndStyle::Cr, _) | (LineEndStyle::Nel | LineEndStyle::Mixed, true) => options.newline = Some(Newline::Lf),
        (LineEndStyle::Nel, false) => options.map.push((r"\u{85}".to_owned(), r"\n".to_owned())),
        _ => {}
    }
    Some(options)
}

/// The command line for those of the `options` that advice ever holds. No `path` is standard input.
pub(crate) fn command(options: &TranslateOptions, path: Option<&Path>) -> String {
    let word = |word: &str| Some(OsString::from(word));
    let format = match options.format {
        Format::Auto => None,
        Format::Text => word("text"),
        Format::Zwr => word("zwr"),
        Format::Go => word("go"),
        Format::Routines => word("ro"),
    };
    let unmappable = match options.unmappable {
        UnmappablePolicy::Transliterate => word("translit"),
        UnmappablePolicy::Escape => word("escape"),
        _ => None,
    };
    let invalid = match options.invalid {
        InvalidPolicy::Replace => word("replace"),
        InvalidPolicy::Escape => word("escape"),
        _ => None,
    };
    let valued = [
        ("-f", options.from.clone()),
        ("--fallback", options.fallback.clone()),
        ("-t", options.to.clone()),
        ("--from-records", options.from_records.map(|length| length.to_string().into())),
        ("--format", format),
        ("--invalid", invalid),
        ("--unmappable", unmappable),
        ("--newline", options.newline.and(word("lf"))),
    ];
    let valued = (valued.into_iter().filter_map(|(option, value)| Some((option, value?))))
        .chain(options.skip_globals.iter().map(|global| ("--skip-global", global.into())))
        .chain(options.routines.iter().map(|folder| ("--routines", folder.into())));
    let mut words = vec!["mcharset translate".to_owned()];
    words.extend(valued.map(|(option, value)| format!("{option} {}", shell_word(&value))));
    words.extend(
        options.map.iter().map(|(old, new)| format!("--map {} {}", shell_word(old.as_ref()), shell_word(new.as_ref()))),
    );
    let flags = [(options.repair, "--repair"), (options.no_lists, "--no-lists")];
    words.extend(flags.into_iter().filter(|&(is_set, _)| is_set).map(|(_, flag)| flag.to_owned()));
    words.extend(path.map(shell_path));
    words.join(" ")
}

/// `options` gave the findings in `summary`. If there are any, the encoding may be wrong, and what was `found` is heeded.
pub(super) fn for_findings(
    summary: &Summary,
    found: &Detection,
    options: &TranslateOptions,
    to: &Encoding,
    path: Option<&Path>,
) -> Advice {
    let mut remarks = Vec::new();
    if summary.broken > 0 {
        remarks.push("No option gets past a broken line: correct it, or get the file again.".to_owned());
    }
    if let Some(obstacle) = found.obstacle.as_ref().filter(|_| summary.invalid > 0) {
        remarks.push(format!("It cannot be mended as it is, because {obstacle}."));
        return Advice { remarks, command: None };
    } else if summary.invalid + summary.unmappable == 0 {
        remarks.extend(
            (summary.collisions > 0).then(|| "No option keeps these nodes apart: rename one of each pair.".to_owned()),
        );
        return Advice { remarks, command: None };
    }
    // A profile is more than its encoding, so it is replaced only if bytes are invalid in it.
    let named = options.from.as_ref().map_or(Some(Encoding::utf8()), |name| Encoding::named(name.to_str()?));
    let is_named = |name: &str| named.as_ref().is_some_and(|named| named.name() == name);
    let best = found.candidates.first();
    let is_as_named =
        best.is_some_and(|best| is_named(best.encoding.name()) || best.equivalents.iter().any(|name| is_named(name)));
    let is_heeded =
        summary.invalid > 0 || found.confidence > Confidence::Low && named.is_some() && options.fallback.is_none();
    let detected = as_detected(found, options).filter(|_| is_heeded);
    let is_read_anew = detected.is_some() && (!is_as_named || found.is_mixed);
    let mut mended = detected.unwrap_or_else(|| options.clone());
    if !is_read_anew {
        (mended.from, mended.fallback) = (options.from.clone(), options.fallback.clone());
        mended.invalid = if summary.invalid > 0 { InvalidPolicy::Replace } else { InvalidPolicy::Error };
    } else if let Some(best) = best.filter(|_| found.confidence == Confidence::Low) {
        remarks.push(format!("{} is only a guess: 'mcharset detect' shows how the others read.", best.encoding.name()));
    }
    // What another encoding will read is not known yet.
    if !to.is_unicode() && is_read_anew || summary.unmappable > 0 {
        mended.unmappable =
            if summary.collisions > 0 { UnmappablePolicy::Escape } else { UnmappablePolicy::Transliterate };
    }
    if !summary.globals.is_empty() {
        remarks.push("For a global that holds binary data, add --skip-global NAME.".to_owned());
        // Replacing could make two nodes one.
        mended.invalid = if mended.invalid == InvalidPolicy::Replace { InvalidPolicy::Escape } else { mended.invalid };
    }
    Advice { remarks, command: Some(command(&mended, path)) }
}
