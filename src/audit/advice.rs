//! The command that would mend an input.

use std::ffi::OsStr;
use std::path::Path;

use super::summary::Summary;
use crate::encoding::Encoding;
use crate::encoding::detect::{Confidence, Detection};
use crate::error::{shell_path, shell_word};
use crate::export::Format;
use crate::translate::TranslateOptions;

#[derive(Default)]
pub(super) struct Advice {
    pub(super) remarks: Vec<String>,
    pub(super) command: Option<String>,
}

/// A `detection` is there if some bytes are invalid, as the encoding may then be wrong.
pub(super) fn for_findings(
    summary: &Summary,
    detection: Option<&Detection>,
    options: &TranslateOptions,
    to: &Encoding,
    path: Option<&Path>,
) -> Advice {
    let mut advice = Advice::default();
    if summary.broken > 0 {
        advice.remarks.push("No option gets past a broken line: correct it, or get the file again.".to_owned());
    }
    if let Some(obstacle) =
        detection.filter(|found| found.candidates.is_empty()).and_then(|found| found.obstacle.as_ref())
    {
        advice.remarks.push(format!("It cannot be mended as it is, because {obstacle}."));
        return advice;
    } else if summary.invalid + summary.unmappable + summary.collisions == 0 {
        return advice;
    }
    let (mut from, mut fallback, mut records) =
        (options.from.clone(), options.fallback.clone(), options.from_records.map(usize::from));
    let mut more = Vec::new();
    let other = detection
        .filter(|found| !found.is_damaged)
        .and_then(|found| Some((found, &found.candidates.first()?.encoding)));
    let named = from.as_ref().map_or(Some(Encoding::utf8()), |name| Encoding::named(name.to_str()?));
    let other = other.filter(|(_, best)| named.as_ref().is_none_or(|named| named.name() != best.name()));
    match other {
        Some((found, best)) => {
            let name = Some(best.name().into());
            (from, fallback) = if found.is_mixed { (None, name) } else { (name, None) };
            records = records.or(found.record_length);
            more.extend(found.is_double_encoded.then_some("--repair"));
            if found.confidence == Confidence::Low {
                advice
                    .remarks
                    .push(format!("{} is only a guess: 'mcharset detect' shows how the others read.", best.name()));
            }
        }
        None => more.extend(
            detection.map(|_| if summary.globals.is_empty() { "--invalid replace" } else { "--invalid escape" }),
        ),
    }
    // What another encoding will read is not known yet.
    if summary.unmappable > 0 || other.is_some() && !to.is_unicode() {
        more.push(if summary.collisions > 0 { "--unmappable escape" } else { "--unmappable translit" });
    } else if summary.collisions > 0 {
        advice.remarks.push("No option keeps these nodes apart: rename one of each pair.".to_owned());
    }
    if !summary.globals.is_empty() && summary.invalid + summary.unmappable > 0 {
        advice.remarks.push("For a global that holds binary data, add --skip-global NAME.".to_owned());
    }
    let format = match options.format {
        Format::Auto => None,
        Format::Text => Some("text"),
        Format::Zwr => Some("zwr"),
        Format::Go => Some("go"),
        Format::Routines => Some("ro"),
    };
    let records = records.map(|length| length.to_string());
    let valued = [
        ("-f", from.as_deref()),
        ("--fallback", fallback.as_deref()),
        ("-t", options.to.as_deref()),
        ("--from-records", records.as_deref().map(OsStr::new)),
        ("--format", format.map(OsStr::new)),
    ];
    let words = valued.into_iter().filter_map(|(option, value)| Some((option, value?)));
    let words = words.chain(options.skip_globals.iter().map(|global| ("--skip-global", global.as_ref())));
    let words = words.chain(options.routines.iter().map(|folder| ("--routines", folder.as_os_str())));
    let words = words.map(|(option, value)| format!("{option} {}", shell_word(value)));
    let words = words.chain(options.no_lists.then_some("--no-lists").into_iter().chain(more.clone()).map(String::from));
    let is_of_use = other.is_some() || !more.is_empty();
    advice.command = is_of_use.then(|| {
        ["mcharset translate".to_owned()]
            .into_iter()
            .chain(words)
            .chain(path.map(shell_path))
            .collect::<Vec<_>>()
            .join(" ")
    });
    advice
}
