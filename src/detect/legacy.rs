//! The answer for an input that is EBCDIC, or has lines that are not valid UTF-8.
//!
//! Such an input is one of four things:
//!
//! - text in a legacy encoding, which is any that is not Unicode;
//! - that, with some whole lines in UTF-8;
//! - that, with UTF-8 even inside its lines;
//! - UTF-8 with some damage.

use super::compare::advantage;
use super::decode::decode_lossily;
use super::detection::{Confidence, Detection};
use super::ranking::{self, Reading};
use super::survey::Survey;
use super::{candidates, mixture, preview, sample, shortlist};
use crate::encoding::Encoding;

/// By how many bits a valid line must read better as UTF-8 than in the legacy encoding, for the
/// input to be a mixture of the two.
const MIXTURE_ADVANTAGE: f32 = 8.0;

/// The same where over a third of the legacy text is outside ASCII, as in Russian or Japanese.
/// There a short line is often valid UTF-8 by chance.
const MIXTURE_ADVANTAGE_IN_DENSE_TEXT: f32 = 30.0;

pub(super) fn detect(survey: &Survey) -> Detection {
    let excerpts = &survey.legacy.excerpts;
    let words = sample::distinct_words(excerpts, &survey.family);
    let readings = rank_words(survey, &words);
    let best = readings.first();

    let is_mostly_utf8 = mixture::is_mostly_utf8(excerpts);
    let is_plainly_utf8 = is_mostly_utf8 && survey.utf8.is_ample();
    let is_likely_utf8 = is_plainly_utf8 || best.is_some_and(|best| best.encoding.is_utf8());
    // The remains of a cut character are not text in any encoding, so they make no mixture.
    let is_cut_utf8 = is_mostly_utf8 && mixture::has_cut_characters(excerpts);

    if !is_cut_utf8 && let Some(mixed) = detect_mixture_within_lines(survey, &readings) {
        if mixed.confidence == Confidence::Low && is_likely_utf8 {
            // A few stray bytes may not tell their encoding, though the rest is plainly UTF-8.
            return Detection {
                stray_encoding: mixed.best_encoding().cloned(),
                ..damaged_utf8(&excerpts[0])
            };
        }
        return mixed;
    }
    if is_plainly_utf8 {
        return damaged_utf8(&excerpts[0]);
    }
    let is_mixed =
        !is_likely_utf8 && best.is_some_and(|best| has_utf8_lines(survey, &best.encoding, &words));
    Detection {
        is_mixed,
        is_damaged: best.is_some_and(Reading::has_faults),
        ..shortlist::from_readings(readings, words.len(), excerpts)
    }
}

fn damaged_utf8(damaged_excerpt: &[u8]) -> Detection {
    let sample = preview::line(&Encoding::utf8(), damaged_excerpt);
    Detection {
        is_damaged: true,
        ..Detection::only(Encoding::utf8(), sample, Confidence::High)
    }
}

/// Whether the input has true UTF-8 beside its `words` in the `legacy` encoding, and not just lines
/// that are valid by chance.
fn has_utf8_lines(survey: &Survey, legacy: &Encoding, words: &[u8]) -> bool {
    if survey.has_bom {
        return true;
    }
    let non_ascii_count = words.iter().filter(|byte| !byte.is_ascii()).count();
    let needed = if 3 * non_ascii_count > words.len() {
        MIXTURE_ADVANTAGE_IN_DENSE_TEXT
    } else {
        MIXTURE_ADVANTAGE
    };
    advantage(&survey.utf8.best_line, &Encoding::utf8(), legacy) > needed
}

/// If some lines have both UTF-8 and other text, the answer for the other text. `readings` are of
/// the two together.
fn detect_mixture_within_lines(survey: &Survey, readings: &[Reading]) -> Option<Detection> {
    if survey.family.is_ebcdic() {
        return None;
    }
    // The UTF-8 may have misled the ranking, but it stands out against any legacy encoding. So the
    // first ranking serves to take it out, and what is left is ranked again.
    let provisional = readings
        .iter()
        .find(|reading| !reading.encoding.is_utf8())?;
    let excerpts = mixture::without_utf8(&survey.legacy.excerpts, &provisional.encoding)?;
    let words = sample::distinct_words(&excerpts, &survey.family);
    let mut readings = rank_words(survey, &words);
    readings.retain(|reading| !reading.encoding.is_utf8());
    Some(Detection {
        is_mixed: true,
        has_mixed_lines: true,
        is_damaged: readings.first().is_some_and(Reading::has_faults),
        ..shortlist::from_readings(readings, words.len(), &excerpts)
    })
}

/// The readings of `words` from the input's sample, the likeliest first.
fn rank_words(survey: &Survey, words: &[u8]) -> Vec<Reading> {
    let may_be_ebcdic = survey.family.is_ebcdic();
    let mut readings = ranking::rank(words, |encoding| {
        encoding.unit_size() == 1 && (may_be_ebcdic || !encoding.is_ebcdic())
    });
    // Only a sample that left nothing out can show that a smaller set will do.
    if survey.legacy.is_complete() {
        for reading in readings.iter_mut().take(shortlist::MOST_SHOWN) {
            if let Some(subset) = smallest_subset(survey, &reading.encoding, words) {
                reading.encoding = subset;
            }
        }
    }
    readings
}

/// The smallest of the better known sets within `encoding` that reads the input just as it does,
/// such as GB2312 for GB18030.
fn smallest_subset(survey: &Survey, encoding: &Encoding, words: &[u8]) -> Option<Encoding> {
    candidates::subsets(encoding).find(|subset| {
        // SHIFT_JIS reads `\` and `~` as other signs than CP932 does, and lines of plain ASCII are
        // not in the sample.
        let keeps_backslash = subset.decode_character(b"\\") == Some('\\');
        if !keeps_backslash && may_hold_backslash_or_tilde(survey) {
            return false;
        }
        decode_lossily(subset, words) == decode_lossily(encoding, words)
    })
}

/// Only the first block is kept to search, so any longer input may.
fn may_hold_backslash_or_tilde(survey: &Survey) -> bool {
    survey.length > survey.head.len() as u64 || memchr::memchr2(b'\\', b'~', &survey.head).is_some()
}
