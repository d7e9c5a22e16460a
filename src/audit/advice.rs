//! The `translate` command that would mend an input.

use super::summary::Summary;
use crate::diagnostic::Obstacle;
use crate::encoding::Encoding;
use crate::encoding::detect::{Confidence, Detection, LineEndStyle};

use crate::translate::{InvalidPolicy, Newline, TranslateOptions, UnmappablePolicy};

#[derive(Default)]
pub(crate) struct Advice {
    pub(crate) remarks: Vec<Remark>,
    /// The options of the `translate` command.
    pub(crate) options: Option<TranslateOptions>,
}

/// What the user should know beside the command.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Remark {
    BrokenLines,
    NotText(Obstacle),
    CollisionsRemain,
    EncodingIsGuessed(String),
    GlobalsMayBeBinary,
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

/// `options` gave the findings in `summary`. If there are any, the encoding may be wrong, and what was `found` is heeded.
pub(super) fn for_findings(summary: &Summary, found: &Detection, options: &TranslateOptions, to: &Encoding) -> Advice {
    let mut remarks = Vec::new();
    if summary.broken > 0 {
        remarks.push(Remark::BrokenLines);
    }
    if let Some(obstacle) = found.obstacle.filter(|_| summary.invalid > 0) {
        remarks.push(Remark::NotText(obstacle));
        return Advice { remarks, options: None };
    } else if summary.invalid + summary.unmappable == 0 {
        remarks.extend((summary.collisions > 0).then_some(Remark::CollisionsRemain));
        return Advice { remarks, options: None };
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
        remarks.push(Remark::EncodingIsGuessed(best.encoding.name().to_owned()));
    }
    // What another encoding will read is not known yet.
    if !to.is_unicode() && is_read_anew || summary.unmappable > 0 {
        mended.unmappable =
            if summary.collisions > 0 { UnmappablePolicy::Escape } else { UnmappablePolicy::Transliterate };
    }
    if !summary.globals.is_empty() {
        remarks.push(Remark::GlobalsMayBeBinary);
        // Replacing could make two nodes one.
        mended.invalid = if mended.invalid == InvalidPolicy::Replace { InvalidPolicy::Escape } else { mended.invalid };
    }
    Advice { remarks, options: Some(mended) }
}
