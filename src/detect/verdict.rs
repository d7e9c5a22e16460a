//! Turns the survey of an input into the answer: rules out what is not text, has the encoding
//! chosen in the way that suits the input's family, and adds what depends on that choice.

use super::detection::Detection;
use super::family::Family;
use super::line_ends::LineEndStyle;
use super::survey::Survey;
use super::{binary, layout, legacy, unicode};
use crate::diagnostic::Obstacle;
use crate::encoding::{binary_format, sniff};

pub(super) fn of(survey: &Survey) -> Detection {
    if let Some(container) = sniff::container(&survey.head) {
        return Detection::blocked_by(Obstacle::Container(container));
    }
    if let Some(format) = binary_format(&survey.head) {
        return Detection::blocked_by(Obstacle::Format(format));
    }
    let found = match &survey.family {
        Family::Wide(encoding) => unicode::detect_wide(survey, encoding),
        Family::Ascii if survey.legacy.excerpts.is_empty() => unicode::detect_valid_utf8(survey),
        Family::Ascii | Family::Ebcdic => legacy::detect(survey),
    };
    let Some(best) = found.best_encoding() else {
        return found;
    };
    // Which bytes are control codes depends on the encoding, so this test cannot come sooner.
    if !survey.has_bom && binary::is_binary(best, &survey.head) {
        return Detection::blocked_by(Obstacle::Binary);
    }

    let line_ends = survey.line_ends.style(best.is_unicode());
    Detection {
        has_bom: survey.has_bom,
        line_ends,
        must_keep_returns: line_ends == LineEndStyle::Cr
            && layout::is_hl7_or_astm(best, &survey.head),
        record_length: layout::record_length(survey, best, line_ends),
        // In an input that is all in a legacy encoding, any valid UTF-8 was so by chance.
        is_double_encoded: survey.is_double_encoded && (best.is_unicode() || found.is_mixed),
        is_unmarked_export: survey.is_unmarked_export,
        ..found
    }
}
