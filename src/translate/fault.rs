//! What stops a conversion, as the thread that meets it knows it.

use crate::diagnostic::{Error, Problem};

/// How many bytes are kept from the start of an invalid sequence. No character is longer, so they
/// show whether some other encoding could read it.
pub(super) const BYTES_AHEAD: usize = 4;

pub(super) struct Fault {
    /// Its offset in the bytes that were being converted. Each caller that passed on only a part of
    /// its bytes adds that part's start, so in the end this is an offset in the chunk.
    pub(super) at: usize,
    pub(super) kind: FaultKind,
}

pub(crate) enum FaultKind {
    /// A sequence is not valid in the input's encoding.
    Invalid {
        /// The bytes from its start on, padded with zeros.
        ahead: [u8; BYTES_AHEAD],
        /// How many of those belong to it.
        length: usize,
        /// Whether more bytes could have made it a character.
        is_incomplete: bool,
    },
    /// The target lacks this character.
    Unmappable(char),
    /// The line as a whole could not be converted. The error has no place yet.
    Failed(Error),
}

impl Fault {
    /// Makes the fault of a whole line or record, which cannot be converted because of `problem`.
    pub(super) fn of_line(problem: impl Into<Problem>) -> Self {
        Self::of_error(Error::data(problem))
    }

    /// Makes the fault of a whole line or record, whose conversion failed with `error`.
    pub(super) fn of_error(error: Error) -> Self {
        Self {
            at: 0,
            kind: FaultKind::Failed(error),
        }
    }

    /// Moves the fault to the start of its text. That is for text that was rewritten before it was
    /// converted, whose offsets are not those of the input.
    pub(super) fn at_start(self) -> Self {
        Self { at: 0, ..self }
    }

    /// Places a fault that was found in the part of some bytes that begins at `start`.
    pub(super) fn offset_by(self, start: usize) -> Self {
        Self {
            at: start + self.at,
            ..self
        }
    }
}

impl FaultKind {
    /// Describes the invalid sequence of this `length` that `bytes` begin with.
    pub(super) fn invalid(bytes: &[u8], length: usize, is_incomplete: bool) -> Self {
        Self::Invalid {
            ahead: std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(0)),
            length: length.min(BYTES_AHEAD),
            is_incomplete,
        }
    }
}
