//! Advice as a value: the `translate` command that would mend an input, and what to know beside it.
//! `cli/wording` turns it into sentences.

use crate::diagnostic::{Error, Obstacle};
use crate::translate::{InvalidPolicy, TranslateOptions, UnmappablePolicy};

#[derive(Default)]
pub(crate) struct Advice {
    pub(crate) remarks: Vec<Remark>,
    /// The options of the `translate` command. There are none if no command is needed, or none
    /// would help.
    pub(crate) options: Option<TranslateOptions>,
}

/// What the user should know beside the command.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Remark {
    /// Some lines, records or nodes cannot be read at all, and no option mends that.
    BrokenLines,
    /// There is no command, as the input is not text that can be read.
    NotText(Obstacle),
    /// Every character converts, but some nodes would overwrite others.
    CollisionsRemain,
    /// The command names this encoding, which is only the likeliest of several.
    EncodingIsGuessed(String),
    /// The input is an export, so its faults may be in binary values that should not be converted.
    GlobalsMayBeBinary,
    /// The command keeps the bytes of these globals, and so does not convert them.
    GlobalsSkipped(Vec<String>),
    /// The command gets past invalid bytes by this policy, and so is lossy.
    InvalidBytesLost(InvalidPolicy),
    /// The command gets past the characters that the encoding `to` lacks by this policy, and so is
    /// lossy.
    CharactersLost {
        policy: UnmappablePolicy,
        to: String,
    },
    /// The input has a BOM, and the command's output has none.
    BomDropped,
    /// The command has not been tried, as the input was a pipe, and too long to keep.
    NotTried,
    /// There is no command, as the best one stops with this error.
    WouldFail(Error),
}

impl Remark {
    /// Whether it says that the command loses data.
    pub(crate) fn is_loss(&self) -> bool {
        matches!(
            self,
            Self::InvalidBytesLost(_) | Self::CharactersLost { .. }
        )
    }
}

impl Advice {
    pub(super) fn without_command(remarks: Vec<Remark>) -> Self {
        Self {
            remarks,
            options: None,
        }
    }

    pub(crate) fn is_lossy(&self) -> bool {
        self.remarks.iter().any(Remark::is_loss)
    }
}
