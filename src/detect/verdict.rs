//! From a survey of the input to an answer.

use super::family::{self, Family};
use super::ranking::{self, Reading, read};
use super::survey::Survey;
use super::{
    Candidate, Confidence, Detection, LineEndStyle, advantage, candidates, mixture, quote, records,
    sample,
};
use crate::diagnostic::Obstacle;
use crate::encoding::{BOM, Bom, Encoding, RECORD_TRAILERS, binary_format, sniff};

/// By how many bits the best text must beat the next, to be trusted.
const CLEAR_LEAD: f32 = 6.0;

/// A sample of this many bytes needs twice that lead, which would otherwise be all presumption.
const TINY_SAMPLE: f32 = 6.0;

/// How many readings are shown when the first is trusted, and when it is not.
const SHOWN: [usize; 2] = [3, 6];

/// Fewer bytes of UTF-8 than this may be valid by chance.
const AMPLE_UTF8: usize = 8;

pub(super) fn of(survey: &Survey) -> Detection {
    if let Some(container) = sniff::container(&survey.head) {
        return impassable(Obstacle::Container(container));
    }
    if let Some(format) = binary_format(&survey.head) {
        return impassable(Obstacle::Format(format));
    }
    let has_bom = Bom::of(&survey.head).is_some();
    let mut found = match &survey.family {
        Family::Wide(encoding) => wide(survey, encoding, has_bom),
        Family::Ascii if survey.legacy.excerpts.is_empty() => valid_utf8(survey, has_bom),
        Family::Ascii | Family::Ebcdic => legacy(survey, has_bom),
    };
    let Some(best) = found.candidates.first().map(|best| best.encoding.clone()) else {
        return found;
    };
    if !has_bom && is_binary(&best, &survey.head) {
        return impassable(Obstacle::Binary);
    }
    found.line_ends = survey.line_ends.style(best.is_unicode());
    found.needs_returns =
        found.line_ends == LineEndStyle::Cr && is_message_of_segments(&best, &survey.head);
    // A transfer often adds a line end or a Ctrl-Z after the last record.
    let added = RECORD_TRAILERS
        .into_iter()
        .find(|trailer| survey.tail.ends_with(trailer))
        .unwrap_or_default();
    let body = &survey.head[..survey
        .head
        .len()
        .min(usize::try_from(survey.length).unwrap_or(usize::MAX) - added.len())];
    let is_one_line = found.line_ends == LineEndStyle::None
        || added.ends_with(b"\n") && best.line_ends().after_first(body).is_none();
    if is_one_line && best.unit_size() == 1 && !has_bom {
        found.record_length =
            records::length(&survey.family, body, survey.length - added.len() as u64);
    }
    let is_double_encoded = survey.is_double_encoded && (best.is_unicode() || found.is_mixed);
    Detection {
        has_bom,
        is_double_encoded,
        is_unmarked_export: survey.is_unmarked_export,
        ..found
    }
}

/// Whether `head` begins an HL7 or ASTM message, whose standard ends each segment with a CR.
fn is_message_of_segments(encoding: &Encoding, head: &[u8]) -> bool {
    let start = read(encoding, &head[..head.len().min(64)]);
    // A capture keeps the control codes that framed the message on the wire.
    let start =
        start.trim_start_matches(|character: char| character.is_control() || character == BOM);
    let is_hl7 = |segment: &&str| {
        start
            .strip_prefix(segment)
            .is_some_and(|rest| rest.starts_with(|sign: char| sign.is_ascii_punctuation()))
    };
    ["MSH", "FHS", "BHS"].iter().any(is_hl7) || start.trim_start_matches('1').starts_with("H|\\^&")
}

fn impassable(obstacle: Obstacle) -> Detection {
    Detection {
        obstacle: Some(obstacle),
        ..Detection::default()
    }
}

fn only(encoding: Encoding, sample: String, confidence: Confidence) -> Detection {
    Detection {
        candidates: vec![Candidate {
            encoding,
            equivalents: Vec::new(),
            sample,
        }],
        confidence,
        ..Detection::default()
    }
}

fn wide(survey: &Survey, encoding: &Encoding, has_bom: bool) -> Detection {
    let opening = family::opening(&survey.head);
    let rivals =
        (!has_bom).then(|| ranked(ranking::rank(&opening, |_| true), opening.len(), &[opening]));
    let found = rivals
        .filter(|found| found.confidence == Confidence::Low)
        .unwrap_or_else(|| {
            let sample = match &survey.utf8_line {
                (_, 0) => quote::line(
                    encoding,
                    &family::opening(
                        &survey.head[Encoding::of_input(Some(encoding), &survey.head).1..],
                    ),
                ),
                (line, _) => quote::line(&Encoding::utf8(), line),
            };
            let confidence = match (has_bom, survey.has_bad_units) {
                (true, _) => Confidence::Certain,
                (false, false) => Confidence::High,
                (false, true) => Confidence::Low,
            };
            only(encoding.clone(), sample, confidence)
        });
    Detection {
        is_damaged: survey.has_bad_units,
        ..found
    }
}

fn valid_utf8(survey: &Survey, has_bom: bool) -> Detection {
    let (line, richness) = &survey.utf8_line;
    if has_bom || *richness > 0 {
        let is_certain = has_bom || survey.utf8_evidence >= AMPLE_UTF8;
        let confidence = if is_certain {
            Confidence::Certain
        } else {
            Confidence::High
        };
        return only(
            Encoding::utf8(),
            quote::line(&Encoding::utf8(), line),
            confidence,
        );
    }
    let (name, line) = match survey.shifted_line.as_deref() {
        None => ("ASCII", &[][..]),
        Some(line @ [_, _, b'@' | b'B', ..]) => ("ISO-2022-JP", line),
        Some(_) => return impassable(Obstacle::OtherIso2022),
    };
    let encoding = Encoding::named(name).unwrap_or_else(Encoding::utf8);
    let sample = quote::line(&encoding, line);
    only(encoding, sample, Confidence::Certain)
}

/// The readings of `words` from the input's lines that are not UTF-8, the likeliest first.
fn legacy_readings(survey: &Survey, words: &[u8]) -> Vec<Reading> {
    let is_ebcdic = matches!(survey.family, Family::Ebcdic);
    let mut readings = ranking::rank(words, |encoding| {
        encoding.unit_size() == 1 && (is_ebcdic || !encoding.is_ebcdic())
    });
    // Only a sample that left nothing out can show that a smaller set will do.
    if survey.legacy.is_complete() {
        for reading in readings.iter_mut().take(SHOWN[1]) {
            let agrees = |subset: &Encoding| {
                subset
                    .decode_character(b"\\")
                    .is_some_and(|sign| sign == '\\' || !may_hold_yen_codes(survey))
                    && read(subset, words) == read(&reading.encoding, words)
            };
            let subset = candidates::subsets(&reading.encoding).find(agrees);
            reading.encoding = subset.unwrap_or_else(|| reading.encoding.clone());
        }
    }
    readings
}

fn is_damaged(readings: &[Reading]) -> bool {
    readings
        .first()
        .is_some_and(|best| best.text.contains(char::REPLACEMENT_CHARACTER))
}

fn legacy(survey: &Survey, has_bom: bool) -> Detection {
    let excerpts = &survey.legacy.excerpts;
    let words = sample::words(excerpts, &survey.family);
    let readings = legacy_readings(survey, &words);
    let is_mostly_utf8 = mixture::is_mostly_utf8(excerpts);
    let is_cut_utf8 = is_mostly_utf8 && mixture::has_cut_characters(excerpts);
    let mixed = if is_cut_utf8 {
        None
    } else {
        mixed_within_lines(survey, &readings)
    };
    let is_utf8 = is_mostly_utf8 && survey.utf8_evidence >= AMPLE_UTF8
        || readings.first().is_some_and(|best| best.encoding.is_utf8());
    match mixed {
        Some(mixed) if mixed.confidence > Confidence::Low || !is_utf8 => return mixed,
        // A few stray bytes may not tell their encoding, though the rest is plainly UTF-8.
        Some(mixed) => {
            let stray_encoding = mixed.candidates.first().map(|best| best.encoding.clone());
            return Detection {
                stray_encoding,
                ..damaged_utf8(excerpts)
            };
        }
        None if is_mostly_utf8 && survey.utf8_evidence >= AMPLE_UTF8 => {
            return damaged_utf8(excerpts);
        }
        None => {}
    }
    let is_mixed = !is_utf8
        && (has_bom
            || readings
                .first()
                .is_some_and(|best| is_truly_utf8(&survey.utf8_line.0, &best.encoding, &words)));
    Detection {
        is_mixed,
        is_damaged: is_damaged(&readings),
        ..ranked(readings, words.len(), excerpts)
    }
}

fn damaged_utf8(excerpts: &[Vec<u8>]) -> Detection {
    let sample = quote::line(&Encoding::utf8(), &excerpts[0]);
    Detection {
        is_damaged: true,
        ..only(Encoding::utf8(), sample, Confidence::High)
    }
}

/// The answer for what is not UTF-8, if some lines have UTF-8 beside it. `readings` are of both together.
fn mixed_within_lines(survey: &Survey, readings: &[Reading]) -> Option<Detection> {
    if !matches!(survey.family, Family::Ascii) {
        return None;
    }
    // The UTF-8 may have misled the ranking, but it stands out against any legacy encoding.
    let legacy = readings
        .iter()
        .find(|reading| !reading.encoding.is_utf8())?;
    let rest = mixture::without_utf8(&survey.legacy.excerpts, &legacy.encoding)?;
    let words = sample::words(&rest, &survey.family);
    let mut readings = legacy_readings(survey, &words);
    readings.retain(|reading| !reading.encoding.is_utf8());
    let is_damaged = is_damaged(&readings);
    Some(Detection {
        is_mixed: true,
        has_mixed_lines: true,
        is_damaged,
        ..ranked(readings, words.len(), &rest)
    })
}

/// Whether the input may hold `\` or `~`, which SHIFT_JIS reads as other signs than CP932 does.
fn may_hold_yen_codes(survey: &Survey) -> bool {
    survey.length > survey.head.len() as u64 || memchr::memchr2(b'\\', b'~', &survey.head).is_some()
}

/// Whether a `line` that is valid UTF-8 reads much better so than in the `legacy` encoding of the `words`.
fn is_truly_utf8(line: &[u8], legacy: &Encoding, words: &[u8]) -> bool {
    // Where whole words are outside ASCII, a short line is often valid by chance.
    let is_dense = 3 * words.iter().filter(|byte| !byte.is_ascii()).count() > words.len();
    advantage(line, &Encoding::utf8(), legacy) > if is_dense { 30.0 } else { 8.0 }
}

/// The answer that the `readings` of a sample of `length` bytes give.
fn ranked(mut readings: Vec<Reading>, length: usize, excerpts: &[Vec<u8>]) -> Detection {
    let cost = |rank: usize| {
        readings
            .get(rank)
            .map_or(f32::INFINITY, |reading| reading.cost)
    };
    let (least, needed_lead) = (
        cost(0),
        CLEAR_LEAD * (1.0 + (TINY_SAMPLE / length as f32).powi(2)),
    );
    let is_trusted = cost(1) - least >= needed_lead
        && readings
            .first()
            .is_some_and(|best| best.makes_sense(length));
    // A reading with faults is no choice to offer, unless it is as good as any.
    readings.retain(|reading| {
        reading.cost - least < needed_lead || !reading.text.contains(char::REPLACEMENT_CHARACTER)
    });
    let near = readings
        .iter()
        .filter(|reading| reading.cost - least < 2.0 * needed_lead)
        .count();
    readings.truncate(if is_trusted {
        SHOWN[0]
    } else {
        near.clamp(SHOWN[0], SHOWN[1])
    });
    let samples = quote::lines(
        &readings
            .iter()
            .map(|reading| &reading.encoding)
            .collect::<Vec<_>>(),
        excerpts,
    );
    let candidate = |(
        Reading {
            encoding,
            equivalents,
            ..
        },
        sample,
    )| Candidate {
        encoding,
        equivalents,
        sample,
    };
    Detection {
        candidates: readings.into_iter().zip(samples).map(candidate).collect(),
        confidence: if is_trusted {
            Confidence::High
        } else {
            Confidence::Low
        },
        ..Detection::default()
    }
}

/// Whether `head` has too many control codes for text. A few may be separators, or damage.
pub(crate) fn is_binary(encoding: &Encoding, head: &[u8]) -> bool {
    let text = read(encoding, &head[..head.len().min(sniff::SAMPLE)]);
    let is_separator = |code: u8| matches!(code, 0 | 1 | 0x08 | 0x1C..=0x1F);
    let controls: Vec<u8> = text
        .bytes()
        .filter(|&code| family::is_stray_control(code))
        .collect();
    let (others, length) = (
        controls.iter().filter(|&&code| !is_separator(code)).count(),
        text.chars().count(),
    );
    controls.len() > 2 && (2 * controls.len() > length || 25 * others > length)
}

/// A stricter test than [`is_binary`], for a file that is about to be replaced. Text may have NULs
/// as padding, or other control codes as separators, but hardly both.
pub(crate) fn may_be_binary(encoding: &Encoding, head: &[u8]) -> bool {
    let text = read(encoding, &head[..head.len().min(sniff::SAMPLE)]);
    let others = text
        .bytes()
        .filter(|&code| code != 0 && family::is_stray_control(code))
        .count();
    is_binary(encoding, head) || text.contains('\0') && others >= 2
}
