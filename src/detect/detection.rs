//! What detection found, and whether that is enough to convert by.

use super::line_ends::LineEndStyle;
use crate::diagnostic::{DetectionProblem, Obstacle, Setting};
use crate::encoding::Encoding;

/// How far the best candidate can be trusted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Confidence {
    /// Detection cannot tell: the best candidate, if there is one, is only a guess.
    #[default]
    Low,
    /// No other reading of the input is likely.
    High,
    /// A BOM or the structure of the bytes leaves no doubt.
    Certain,
}

impl Confidence {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Low => "low",
            Self::High => "high",
            Self::Certain => "certain",
        }
    }
}

/// One way to read the input.
pub(crate) struct Candidate {
    pub(crate) encoding: Encoding,
    /// Other likely encodings that give the same text.
    pub(crate) equivalents: Vec<&'static str>,
    /// Part of a line that sets this reading apart, safe to print. It is empty for plain ASCII.
    pub(crate) sample: String,
}

/// Everything that detection found out about one input.
#[derive(Default)]
pub(crate) struct Detection {
    /// The best, then the runners-up. No two give the same text. It is empty if the input is not
    /// text.
    pub(crate) candidates: Vec<Candidate>,
    pub(crate) confidence: Confidence,
    /// Why there is no candidate, if there is none.
    pub(crate) obstacle: Option<Obstacle>,
    pub(crate) has_bom: bool,
    pub(crate) line_ends: LineEndStyle,
    /// The length in bytes of each record, if the input is fixed records with no line ends.
    pub(crate) record_length: Option<usize>,
    /// Whether some of the input is UTF-8, and the candidates are for the rest.
    pub(crate) is_mixed: bool,
    /// Whether UTF-8 and the other encoding even share lines. This implies `is_mixed`.
    pub(crate) has_mixed_lines: bool,
    /// For UTF-8 with a few stray bytes, the encoding that those are likeliest to be in.
    pub(crate) stray_encoding: Option<Encoding>,
    /// Whether its lines end in CR because its format says so, as HL7 does.
    pub(crate) must_keep_returns: bool,
    /// Whether some of its text was encoded as UTF-8 twice, so that `é` shows as `Ã©`.
    pub(crate) is_double_encoded: bool,
    /// Whether the best candidate leaves some bytes that are not valid.
    pub(crate) is_damaged: bool,
    /// Whether it is a ZWR export whose header lacks the UTF-8 mark.
    pub(crate) is_unmarked_export: bool,
}

impl Detection {
    /// The answer for an input that no candidate can read.
    pub(super) fn blocked_by(obstacle: Obstacle) -> Self {
        Self {
            obstacle: Some(obstacle),
            ..Self::default()
        }
    }

    /// An answer with one candidate and no runners-up.
    pub(super) fn only(encoding: Encoding, sample: String, confidence: Confidence) -> Self {
        let candidate = Candidate {
            encoding,
            equivalents: Vec::new(),
            sample,
        };
        Self {
            candidates: vec![candidate],
            confidence,
            ..Self::default()
        }
    }

    /// The encoding of the best candidate, however much doubt there is.
    pub(crate) fn best_encoding(&self) -> Option<&Encoding> {
        self.candidates.first().map(|best| &best.encoding)
    }

    /// The encoding to read all of the input in, or else why there is no such encoding to trust.
    /// `setting` is the option by which the user can name one.
    pub(crate) fn trusted_encoding(&self, setting: Setting) -> Result<Encoding, DetectionProblem> {
        let Some(best) = self.best_encoding() else {
            return Err(DetectionProblem::NoText(
                self.obstacle.unwrap_or(Obstacle::Binary),
            ));
        };
        if self.confidence == Confidence::Low {
            let choices = self
                .candidates
                .iter()
                .map(|each| (each.encoding.name().to_owned(), each.sample.clone()))
                .collect();
            if self.is_mixed {
                return Err(DetectionProblem::MixedChoices { choices });
            }
            return Err(DetectionProblem::Choices { choices, setting });
        }
        if self.is_mixed {
            return Err(DetectionProblem::Mixed {
                other: best.name().to_owned(),
                is_within_lines: self.has_mixed_lines,
            });
        }
        Ok(best.clone())
    }
}
