//! The answer for an input whose structure gives its encoding away: UTF-16, UTF-32, or bytes that
//! are all valid UTF-8. Those include plain ASCII, and ISO-2022-JP, which has only 7-bit bytes.

use super::detection::{Confidence, Detection};
use super::survey::Survey;
use super::{family, preview, ranking, shortlist};
use crate::diagnostic::Obstacle;
use crate::encoding::Encoding;

/// For an input whose first block was taken for `encoding`, which is UTF-16 or UTF-32.
pub(super) fn detect_wide(survey: &Survey, encoding: &Encoding) -> Detection {
    if !survey.has_bom {
        // The family went to the best reading, however small its lead.
        let opening = family::opening(&survey.head);
        let readings = ranking::rank(&opening, |_| true);
        let ranked = shortlist::from_readings(readings, opening.len(), &[opening]);
        if ranked.confidence == Confidence::Low {
            return Detection {
                is_damaged: survey.has_invalid_units,
                ..ranked
            };
        }
    }
    let confidence = if survey.has_bom {
        Confidence::Certain
    } else if survey.has_invalid_units {
        Confidence::Low
    } else {
        Confidence::High
    };
    Detection {
        is_damaged: survey.has_invalid_units,
        ..Detection::only(encoding.clone(), wide_preview(survey, encoding), confidence)
    }
}

/// A line with characters outside ASCII if the input has one, and otherwise its first line.
fn wide_preview(survey: &Survey, encoding: &Encoding) -> String {
    if survey.utf8.is_found() {
        return preview::line(&Encoding::utf8(), &survey.utf8.best_line);
    }
    let (_, bom_length) = Encoding::of_input(Some(encoding), &survey.head);
    preview::line(encoding, &family::opening(&survey.head[bom_length..]))
}

/// For an input in which every line is valid UTF-8.
pub(super) fn detect_valid_utf8(survey: &Survey) -> Detection {
    if !survey.has_bom && !survey.utf8.is_found() {
        return detect_seven_bit(survey);
    }
    let confidence = if survey.has_bom || survey.utf8.is_ample() {
        Confidence::Certain
    } else {
        Confidence::High
    };
    let sample = preview::line(&Encoding::utf8(), &survey.utf8.best_line);
    Detection::only(Encoding::utf8(), sample, confidence)
}

/// For an input with no byte outside ASCII.
fn detect_seven_bit(survey: &Survey) -> Detection {
    let (name, line) = match survey.iso_2022_line.as_deref() {
        None => ("ASCII", &[][..]),
        // `ESC $ @` and `ESC $ B` select the two editions of JIS X 0208.
        Some(line @ [_, _, b'@' | b'B', ..]) => ("ISO-2022-JP", line),
        Some(_) => return Detection::blocked_by(Obstacle::OtherIso2022),
    };
    let encoding = Encoding::named(name).expect("ASCII and ISO-2022-JP are built in");
    let sample = preview::line(&encoding, line);
    Detection::only(encoding, sample, Confidence::Certain)
}
