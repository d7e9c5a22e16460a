//! The stand-ins that are written for what cannot be converted, and the count of such losses.

use std::borrow::Cow;

use super::options::{InvalidPolicy, UnmappablePolicy};
use crate::diagnostic::{Error, OptionProblem, Result, Setting};
use crate::encoding::Encoding;

/// What did not reach the output as it was, because the options said so.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Losses {
    /// Bytes that were not valid in the input's encoding.
    pub invalid: u64,
    /// Characters that the output's encoding lacks.
    pub unmappable: u64,
    /// Characters that were deleted on request.
    pub deleted: u64,
    /// Lines, or strings of an export, that were read in the fallback encoding.
    pub fallen_back: u64,
    /// Characters that were restored from double encoding.
    pub repaired: u64,
}

impl Losses {
    /// Whether a policy has passed over anything invalid or unmappable.
    pub(super) fn has_faults(&self) -> bool {
        self.invalid + self.unmappable > 0
    }
}

impl std::ops::AddAssign for Losses {
    fn add_assign(&mut self, more: Self) {
        self.invalid += more.invalid;
        self.unmappable += more.unmappable;
        self.deleted += more.deleted;
        self.fallen_back += more.fallen_back;
        self.repaired += more.repaired;
    }
}

/// Chooses the stand-ins for one target.
#[derive(Clone)]
pub(super) struct Policies {
    invalid: InvalidPolicy,
    unmappable: UnmappablePolicy,
    to: Encoding,
}

impl Policies {
    /// Fails if `to` lacks a character that a stand-in may need, so writing one can never fail.
    pub(super) fn new(
        invalid: InvalidPolicy,
        unmappable: UnmappablePolicy,
        to: &Encoding,
    ) -> Result<Self> {
        let for_invalid = match invalid {
            InvalidPolicy::Replace if !to.has(char::REPLACEMENT_CHARACTER) => "?",
            InvalidPolicy::Escape => "\\x0123456789ABCDEF",
            _ => "",
        };
        let for_unmappable = match unmappable {
            UnmappablePolicy::Replace | UnmappablePolicy::Transliterate => "?",
            UnmappablePolicy::Escape => "\\u{}0123456789ABCDEF",
            UnmappablePolicy::Xml => "&#;0123456789",
            _ => "",
        };
        for (setting, needed) in [
            (Setting::Invalid, for_invalid),
            (Setting::Unmappable, for_unmappable),
        ] {
            if let Some(missing) = needed.chars().find(|&character| !to.has(character)) {
                return Err(Error::usage(OptionProblem::ReplacementLacking {
                    setting,
                    character: missing,
                    to: to.name().to_owned(),
                }));
            }
        }
        Ok(Self {
            invalid,
            unmappable,
            to: to.clone(),
        })
    }

    /// Returns other policies for the same target. It may lack their stand-ins, so they serve only
    /// for text that is not written.
    pub(super) fn unchecked(&self, invalid: InvalidPolicy, unmappable: UnmappablePolicy) -> Self {
        Self {
            invalid,
            unmappable,
            to: self.to.clone(),
        }
    }

    /// Whether no stand-in is ever written in `to`, so that none can be mistaken for other text.
    pub(super) fn keep_characters_apart(&self, to: &Encoding) -> bool {
        self.invalid == InvalidPolicy::Error
            && (self.unmappable == UnmappablePolicy::Error || to.is_utf8())
    }

    /// Returns the stand-in for invalid `bytes`, or `None` if the conversion must stop.
    pub(super) fn for_invalid(&self, bytes: &[u8]) -> Option<Cow<'static, str>> {
        let stand_in = match self.invalid {
            InvalidPolicy::Error => return None,
            InvalidPolicy::Skip => "".into(),
            InvalidPolicy::Replace if self.to.has(char::REPLACEMENT_CHARACTER) => "\u{FFFD}".into(),
            InvalidPolicy::Replace => "?".into(),
            InvalidPolicy::Escape => bytes.iter().map(|byte| format!("\\x{byte:02X}")).collect(),
        };
        Some(stand_in)
    }

    /// Returns the stand-in for a `character` that the target lacks, or `None` if the conversion
    /// must stop.
    pub(super) fn for_unmappable(&self, character: char) -> Option<Cow<'static, str>> {
        let stand_in = match self.unmappable {
            UnmappablePolicy::Error => return None,
            UnmappablePolicy::Skip => "".into(),
            UnmappablePolicy::Replace => "?".into(),
            UnmappablePolicy::Transliterate => self.to.best_fit(character).unwrap_or("?").into(),
            UnmappablePolicy::Escape => format!("\\u{{{:X}}}", u32::from(character)).into(),
            UnmappablePolicy::Xml => format!("&#{};", u32::from(character)).into(),
        };
        Some(stand_in)
    }
}
