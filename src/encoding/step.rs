//! The result of decoding one character.

/// What some bytes begin with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// A character of this many bytes.
    Character(char, usize),
    /// An escape sequence of this many bytes, which stands for no character.
    Escape(usize),
    /// This many bytes that are not valid.
    Invalid(usize),
    /// The start of a character whose end is missing.
    Incomplete,
}

impl Step {
    /// Makes the step for `length` well-formed bytes, which are invalid if they have no character.
    #[inline]
    pub(super) fn character_or_invalid(character: Option<char>, length: usize) -> Self {
        match character {
            Some(character) => Self::Character(character, length),
            None => Self::Invalid(length),
        }
    }
}
