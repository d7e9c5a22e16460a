//! Gathers an input into blocks for the survey, and gives the verdict at its end.

use super::detection::Detection;
use super::survey::Survey;
use super::verdict;
use crate::encoding::Encoding;

/// Input is surveyed in blocks of about this size, so the answer does not depend on how it arrives.
/// The first block is also all that is searched for the length of fixed records, and it holds
/// three of the longest.
pub(super) const BLOCK_SIZE: usize = 128 * 1024;

/// Takes a whole input, in pieces of any size, and says what it is.
#[derive(Default)]
pub(crate) struct Detector {
    /// The bytes that are not yet surveyed, which are always less than a block.
    pending: Vec<u8>,
    /// Begun once there is a whole block to tell the family by.
    survey: Option<Survey>,
}

impl Detector {
    pub(crate) fn feed(&mut self, mut bytes: &[u8]) {
        while let Some((rest_of_block, later)) =
            bytes.split_at_checked(BLOCK_SIZE - self.pending.len())
        {
            self.pending.extend_from_slice(rest_of_block);
            self.survey_pending_block();
            bytes = later;
        }
        self.pending.extend_from_slice(bytes);
    }

    /// Surveys the pending block up to a safe cut. What follows the cut begins the next block.
    fn survey_pending_block(&mut self) {
        debug_assert_eq!(self.pending.len(), BLOCK_SIZE);
        let survey = self
            .survey
            .get_or_insert_with(|| Survey::new(&self.pending));
        let length = survey.family.safe_length(&self.pending);
        debug_assert!(length > 0, "a block must make room for more input");
        survey.add(&self.pending[..length]);
        self.pending.drain(..length);
    }

    pub(crate) fn finish(self) -> Detection {
        let mut survey = self.survey.unwrap_or_else(|| Survey::new(&self.pending));
        survey.add(&self.pending);
        verdict::of(&survey)
    }
}

/// The likeliest encoding of a few `bytes`, however much doubt there is. There is none if they are
/// not text.
pub(crate) fn best_guess(bytes: &[u8]) -> Option<Encoding> {
    let mut detector = Detector::default();
    detector.feed(bytes);
    detector.finish().best_encoding().cloned()
}
