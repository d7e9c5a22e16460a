//! Decides whether an input needs a command, and whether that should go by what detection found or
//! by what the user asked for.

use super::advice::{Advice, Remark};
use super::draft::{Draft, SourceEncodings};
use super::refine::{Refiner, TargetFaults};
use super::summary::Summary;
use super::trial::TrialRunner;
use crate::detect::{Candidate, Confidence, Detection};
use crate::diagnostic::{Obstacle, Result, Setting};
use crate::encoding::Encoding;
use crate::translate::TranslateOptions;

/// Finds the command for one input.
pub(super) struct Adviser<'a> {
    pub(super) found: &'a Detection,
    /// The options that the user gave.
    pub(super) asked: &'a TranslateOptions,
    /// There is none if the input cannot be read again.
    pub(super) trials: Option<TrialRunner<'a>>,
}

impl Adviser<'_> {
    /// The command that turns the input into UTF-8 by its best candidate, unless it is that
    /// already.
    pub(super) fn for_detection(&self) -> Advice {
        let Some(best) = self.found.best_encoding() else {
            return Advice::default();
        };
        let draft = Draft::detected(self.found, best, self.asked);
        if !draft.edits_lines() && self.is_sound_utf8() {
            return Advice::default();
        }
        let mut remarks = Vec::new();
        let options = self.refiner(&mut remarks).settle_source(draft);
        self.conclude(options, remarks)
    }

    /// The command that gets past the faults in `summary`. The options that were asked for met them
    /// in converting to the encoding `to`.
    pub(super) fn for_findings(&self, summary: &Summary, to: &Encoding) -> Advice {
        let mut remarks = Vec::new();
        if summary.broken > 0 {
            remarks.push(Remark::BrokenLines);
        }
        if !summary.has_encoding_faults() {
            if summary.collisions > 0 {
                remarks.push(Remark::CollisionsRemain);
            }
            return Advice::without_command(remarks);
        }
        if let Some(obstacle) = self.obstacle_to_any_command(summary) {
            remarks.push(Remark::NotText(obstacle));
            return Advice::without_command(remarks);
        }

        let options = self.options_for_findings(summary, to, &mut remarks);
        let skips_globals = remarks
            .iter()
            .any(|remark| matches!(remark, Remark::GlobalsSkipped(_)));
        if summary.is_of_export() && !skips_globals {
            remarks.push(Remark::GlobalsMayBeBinary);
        }
        self.conclude(options, remarks)
    }

    /// Whether the input is surely UTF-8, with nothing in it that a conversion would change.
    fn is_sound_utf8(&self) -> bool {
        let found = self.found;
        if found.has_bom || found.is_damaged || found.is_double_encoded {
            return false;
        }
        let Ok(encoding) = found.trusted_encoding(Setting::From) else {
            return false;
        };
        // An export of UTF-8 that lacks the mark must be converted to get it.
        encoding.name() == "ASCII" || encoding.is_utf8() && !found.is_unmarked_export
    }

    /// Why the input is not text, if that is what explains the faults in `summary`.
    fn obstacle_to_any_command(&self, summary: &Summary) -> Option<Obstacle> {
        // An export may hold binary values, and its faults are then dealt with by global.
        if summary.is_of_export() {
            return None;
        }
        // If every byte is valid in the user's encoding, only a known binary format overrules that.
        match self.found.obstacle? {
            obstacle @ Obstacle::Format(_) => Some(obstacle),
            obstacle if summary.invalid > 0 => Some(obstacle),
            _ => None,
        }
    }

    fn options_for_findings(
        &self,
        summary: &Summary,
        to: &Encoding,
        remarks: &mut Vec<Remark>,
    ) -> Result<TranslateOptions> {
        let mut expected = TargetFaults {
            has_unmappable: summary.unmappable > 0,
            has_collisions: summary.collisions > 0,
        };
        let draft = match self.candidate_to_follow(summary) {
            None => Draft {
                options: self.asked.clone(),
                sources: vec![SourceEncodings::of(self.asked)],
                expects_invalid_bytes: summary.invalid > 0,
            },
            // The user's name for the encoding stays, with detection's edits and its other choices.
            Some(best) if self.reads_as_asked(best) => {
                let mut draft = Draft::detected(self.found, &best.encoding, self.asked);
                draft.sources[0] = SourceEncodings::of(self.asked);
                draft.expects_invalid_bytes = summary.invalid > 0;
                draft
            }
            Some(best) => {
                if self.found.confidence == Confidence::Low {
                    remarks.push(Remark::EncodingIsGuessed(best.encoding.name().to_owned()));
                }
                // Another encoding gives other characters, and only Unicode is sure to have them.
                expected.has_unmappable |= !to.is_unicode();
                Draft::detected(self.found, &best.encoding, self.asked)
            }
        };
        let mut refiner = self.refiner(remarks);
        let options = refiner.settle_source(draft)?;
        refiner.settle_target(options, to, expected)
    }

    /// Detection's best candidate, if the command should go by it and not by the user's options.
    fn candidate_to_follow(&self, summary: &Summary) -> Option<&Candidate> {
        let best = self.found.candidates.first()?;
        // A profile or a fallback says more than an encoding does, so it is given up only if bytes
        // are invalid in it.
        let is_plainly_named = self.asked_encoding().is_some() && self.asked.fallback.is_none();
        let is_trusted = self.found.confidence > Confidence::Low;
        if summary.invalid > 0 || is_trusted && is_plainly_named {
            Some(best)
        } else {
            None
        }
    }

    /// The source encoding that the user asked for. There is none if that was a profile or `auto`.
    fn asked_encoding(&self) -> Option<Encoding> {
        match &self.asked.from {
            Some(name) => Encoding::named(name.to_str()?),
            None => Some(Encoding::utf8()),
        }
    }

    /// Whether detection, by its `best` candidate, reads the input just as the user did.
    fn reads_as_asked(&self, best: &Candidate) -> bool {
        let Some(asked) = self.asked_encoding() else {
            return false;
        };
        !self.found.is_mixed
            && (best.encoding.name() == asked.name() || best.equivalents.contains(&asked.name()))
    }

    fn refiner<'r>(&'r self, remarks: &'r mut Vec<Remark>) -> Refiner<'r> {
        Refiner {
            asked: self.asked,
            trials: self.trials.as_ref(),
            remarks,
        }
    }

    /// The advice to run with `options`, with the remarks that apply to any command. If a trial
    /// failed, that is all that the advice says.
    fn conclude(&self, options: Result<TranslateOptions>, mut remarks: Vec<Remark>) -> Advice {
        let options = match options {
            Ok(options) => options,
            Err(error) => return Advice::without_command(vec![Remark::WouldFail(error)]),
        };
        if self.found.has_bom && options.to.is_none() {
            remarks.push(Remark::BomDropped);
        }
        if self.trials.is_none() {
            remarks.push(Remark::NotTried);
        }
        Advice {
            remarks,
            options: Some(options),
        }
    }
}
