//! Why text cannot be converted from one encoding to another.

/// Text cannot be converted. Each `tried` names the encoding that it was read in, and any fallback.
/// Each `to` names the target encoding.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ConversionProblem {
    /// The bytes are no character in any encoding that was tried.
    Invalid { bytes: Vec<u8>, tried: Vec<String> },
    /// The input ends in the middle of a character.
    Truncated { bytes: Vec<u8>, tried: Vec<String> },
    /// The target lacks the character. `wider` names a superset of the target that has it.
    Unmappable {
        character: char,
        to: String,
        wider: Option<String>,
    },
    /// The result of M code has this byte, which is no character.
    CodeGaveBadByte(u8),
    /// The last fixed-length record has only `length` of its `size` bytes.
    ShortLastRecord { length: usize, size: usize },
    /// A line takes `length` bytes in the target, and a record has only `size`.
    LineExceedsRecord {
        length: usize,
        size: usize,
        to: String,
    },
}
