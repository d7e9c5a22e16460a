//! Decides whether the best of some ranked readings can be trusted, and which of them to show.

use super::detection::{Candidate, Confidence, Detection};
use super::preview;
use super::ranking::Reading;
use crate::encoding::Encoding;

/// By how many bits the best reading must beat the next to be trusted, which makes it 64 times as
/// likely. A higher value gives fewer wrong answers and more refusals.
const CLEAR_LEAD: f32 = 6.0;

/// A sample of this many bytes needs twice that lead, as the rarity of the encodings would
/// otherwise decide it alone. The extra lead falls with the square of the sample's length.
const TINY_SAMPLE_LENGTH: f32 = 6.0;

/// How many readings are shown if the first is trusted. Otherwise all that come near it are, from
/// that many up to [`MOST_SHOWN`].
const FEWEST_SHOWN: usize = 3;
pub(super) const MOST_SHOWN: usize = 6;

/// The answer that `readings` give. They are of a sample of `byte_count` bytes, the likeliest
/// first. The lines that are shown for them come from `excerpts`.
pub(super) fn from_readings(
    mut readings: Vec<Reading>,
    byte_count: usize,
    excerpts: &[Vec<u8>],
) -> Detection {
    let Some(best) = readings.first() else {
        return Detection::default();
    };
    let best_cost = best.cost;
    let gap = |reading: &Reading| reading.cost - best_cost;
    let needed_lead = CLEAR_LEAD * (1.0 + (TINY_SAMPLE_LENGTH / byte_count as f32).powi(2));
    let has_clear_lead = readings.get(1).is_none_or(|next| gap(next) >= needed_lead);
    let is_trusted = has_clear_lead && best.is_plausible(byte_count);

    // A reading with faults is no choice to offer, unless it is about as good as the best.
    readings.retain(|reading| gap(reading) < needed_lead || !reading.has_faults());
    let confidence = if is_trusted {
        readings.truncate(FEWEST_SHOWN);
        Confidence::High
    } else {
        let is_near = |reading: &&Reading| gap(reading) < 2.0 * needed_lead;
        let near_count = readings.iter().filter(is_near).count();
        readings.truncate(near_count.clamp(FEWEST_SHOWN, MOST_SHOWN));
        Confidence::Low
    };
    Detection {
        candidates: with_previews(readings, excerpts),
        confidence,
        ..Detection::default()
    }
}

fn with_previews(readings: Vec<Reading>, excerpts: &[Vec<u8>]) -> Vec<Candidate> {
    let encodings: Vec<&Encoding> = readings.iter().map(|reading| &reading.encoding).collect();
    let previews = preview::contrasting_lines(&encodings, excerpts);
    readings
        .into_iter()
        .zip(previews)
        .map(|(reading, sample)| Candidate {
            encoding: reading.encoding,
            equivalents: reading.equivalents,
            sample,
        })
        .collect()
}
