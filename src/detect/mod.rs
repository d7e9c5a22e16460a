//! Telling an input's encoding.
//!
//! The first block settles the `family`: UTF-16 or UTF-32, EBCDIC, or bytes that extend ASCII. A
//! `survey` of the whole input then keeps a few facts and a bounded `sample`. Where those leave the
//! answer open, `ranking` reads the sample in each of the `candidates`, and the text with the
//! least `cost` wins.

mod candidates;
mod compare;
mod cost;
mod detection;
mod family;
mod languages;
mod letters;
mod line_ends;
mod mixture;
mod quote;
mod ranking;
mod records;
mod sample;
mod signs;
mod survey;
#[cfg(test)]
mod tests;
mod verdict;
mod zwr;

pub(crate) use compare::{Utf8Finder, advantage};
pub(crate) use detection::{Candidate, Confidence, Detection};
pub(crate) use line_ends::LineEndStyle;
pub(crate) use records::record_length;
pub(crate) use verdict::may_be_binary;

use crate::encoding::Encoding;
use survey::Survey;

/// Input is surveyed in blocks of about this size, however it arrives.
const BLOCK: usize = 128 * 1024;

/// Takes a whole input, in pieces of any size, and says what it is.
#[derive(Default)]
pub(crate) struct Detector {
    pending: Vec<u8>,
    /// Begun once there is a whole block to tell the family by.
    survey: Option<Survey>,
}

/// The likeliest encoding of a few `bytes`, however much doubt there is.
pub(crate) fn best_guess(bytes: &[u8]) -> Option<Encoding> {
    let mut detector = Detector::default();
    detector.feed(bytes);
    detector
        .finish()
        .candidates
        .into_iter()
        .next()
        .map(|best| best.encoding)
}

impl Detector {
    pub(crate) fn feed(&mut self, mut bytes: &[u8]) {
        while let Some((rest_of_block, later)) = bytes.split_at_checked(BLOCK - self.pending.len())
        {
            self.pending.extend_from_slice(rest_of_block);
            let survey = self
                .survey
                .get_or_insert_with(|| Survey::new(&self.pending));
            let length = survey.family.safe_length(&self.pending);
            survey.add(&self.pending[..length]);
            self.pending.drain(..length);
            bytes = later;
        }
        self.pending.extend_from_slice(bytes);
    }

    pub(crate) fn finish(self) -> Detection {
        let mut survey = self.survey.unwrap_or_else(|| Survey::new(&self.pending));
        survey.add(&self.pending);
        verdict::of(&survey)
    }
}
