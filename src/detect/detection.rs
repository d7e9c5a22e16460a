//! What detection found, and whether that is enough to convert by.

use super::LineEndStyle;
use crate::diagnostic::{Doubt, Obstacle, Setting};
use crate::encoding::Encoding;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Confidence {
    /// It cannot tell: the best candidate, if there is one, is only a guess.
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
    /// Part of a line that sets this reading apart, safe to print. Empty for plain ASCII.
    pub(crate) sample: String,
}

#[derive(Default)]
pub(crate) struct Detection {
    /// The best, then the runners-up. No two give the same text. None if the input is not text.
    pub(crate) candidates: Vec<Candidate>,
    pub(crate) confidence: Confidence,
    /// Why there is no candidate.
    pub(crate) obstacle: Option<Obstacle>,
    pub(crate) has_bom: bool,
    pub(crate) line_ends: LineEndStyle,
    pub(crate) record_length: Option<usize>,
    /// Whether some lines are UTF-8, and the candidates are for the other lines.
    pub(crate) is_mixed: bool,
    /// Whether UTF-8 and the other encoding even share lines.
    pub(crate) has_mixed_lines: bool,
    /// For UTF-8 with a few stray bytes: the encoding that those are likeliest to be in.
    pub(crate) stray_encoding: Option<Encoding>,
    /// Whether its lines end in CR because its format says so, as HL7 does.
    pub(crate) needs_returns: bool,
    pub(crate) is_double_encoded: bool,
    /// Whether the best candidate leaves some bytes that are not valid.
    pub(crate) is_damaged: bool,
    /// Whether it is a ZWR export whose header lacks the UTF-8 mark.
    pub(crate) is_unmarked_export: bool,
}

impl Detection {
    /// The encoding to read all of the input in, or else what there is to choose from and to give to `setting`.
    pub(crate) fn certain(&self, setting: Setting) -> Result<Encoding, Doubt> {
        let Some(best) = self.candidates.first() else {
            return Err(Doubt::NoText(self.obstacle.unwrap_or(Obstacle::Binary)));
        };
        let choice = |candidate: &Candidate| {
            (
                candidate.encoding.name().to_owned(),
                candidate.sample.clone(),
            )
        };
        let choices = self.candidates.iter().map(choice).collect();
        match (self.confidence > Confidence::Low, self.is_mixed) {
            (true, false) => Ok(best.encoding.clone()),
            (true, true) => Err(Doubt::Mixed {
                other: best.encoding.name().to_owned(),
                is_within_lines: self.has_mixed_lines,
            }),
            (false, false) => Err(Doubt::Choices { choices, setting }),
            (false, true) => Err(Doubt::MixedChoices { choices }),
        }
    }
}
