//! What detection found, and whether that is enough to convert by.

use super::LineEndStyle;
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
    /// Why there is no candidate, and what to do about it.
    pub(crate) obstacle: Option<String>,
    pub(crate) has_bom: bool,
    pub(crate) line_ends: LineEndStyle,
    pub(crate) record_length: Option<usize>,
    /// Whether some lines are UTF-8, and the candidates are for the other lines.
    pub(crate) is_mixed: bool,
    pub(crate) is_double_encoded: bool,
    /// Whether the best candidate leaves some bytes that are not valid.
    pub(crate) is_damaged: bool,
    /// Whether it is a ZWR export whose header lacks the UTF-8 mark.
    pub(crate) is_unmarked_export: bool,
}

impl Detection {
    /// The encoding to read all of the input in, or else a message that says what to choose from
    /// and to give it to this `option`.
    pub(crate) fn certain(&self, option: &str) -> Result<Encoding, String> {
        let Some(best) = self.candidates.first() else {
            return Err(self.obstacle.clone().unwrap_or_default());
        };
        let (name, choices) = (best.encoding.name(), self.choices());
        match (self.confidence > Confidence::Low, self.is_mixed) {
            (true, false) => Ok(best.encoding.clone()),
            (true, true) => Err(format!(
                "some lines are UTF-8 and some are {name}; translate -f UTF-8 --fallback {name} reads both"
            )),
            (false, false) => {
                Err(format!("cannot tell the encoding; choose the one that reads right with {option}{choices}"))
            }
            (false, true) => Err(format!(
                "some lines are UTF-8; for the others, choose the encoding that reads right \
                 with translate -f UTF-8 --fallback ENCODING{choices}"
            )),
        }
    }

    fn choices(&self) -> String {
        let width = self.candidates.iter().map(|candidate| candidate.encoding.name().len()).max().unwrap_or(0);
        let line = |candidate: &Candidate| format!("\n  {:width$}  {}", candidate.encoding.name(), candidate.sample);
        self.candidates.iter().map(line).collect()
    }
}
