//! One character's bytes, as a short array or as a number.
//!
//! The number is called the character's *code*. It is the bytes read in big-endian order, so the
//! bytes `82 A0` have the code `0x82A0`. The tables are written in codes.

/// The most bytes that a character has in any encoding.
pub(super) const LONGEST_CHARACTER: usize = 4;

/// One character's bytes in some encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Encoded {
    /// The bytes past `length` are zero, so that equal characters compare as equal.
    padded: [u8; LONGEST_CHARACTER],
    length: u8,
}

impl Encoded {
    pub(super) fn new(bytes: &[u8]) -> Self {
        Self::from_padded(zero_padded(bytes), bytes.len())
    }

    /// Takes the first `length` bytes of `padded`, whose other bytes must be zero.
    #[inline]
    pub(super) fn from_padded(padded: [u8; LONGEST_CHARACTER], length: usize) -> Self {
        debug_assert!((1..=LONGEST_CHARACTER).contains(&length));
        debug_assert!(padded[length..].iter().all(|&byte| byte == 0));
        Self {
            padded,
            length: length as u8,
        }
    }

    /// Takes the bytes of `code`, less its leading zeros. The code 0 is one zero byte. This suits
    /// code pages and the East Asian encodings, where no longer character begins with zero.
    pub(crate) fn from_code(code: u32) -> Self {
        let unused_bytes = (code | 1).leading_zeros() / u8::BITS;
        let padded = (code << (u8::BITS * unused_bytes)).to_be_bytes();
        Self::from_padded(padded, LONGEST_CHARACTER - unused_bytes as usize)
    }

    /// Returns the bytes with zeros after them, which can be copied in one move.
    #[inline]
    pub(super) fn padded(self) -> [u8; LONGEST_CHARACTER] {
        self.padded
    }
}

impl std::ops::Deref for Encoded {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.padded[..self.length.into()]
    }
}

/// Reads `bytes` as one big-endian number.
pub(crate) fn code_of(bytes: &[u8]) -> u32 {
    bytes
        .iter()
        .fold(0, |code, &byte| (code << u8::BITS) | u32::from(byte))
}

/// Returns the first `N` of `bytes`, with zeros in place of any that are missing.
#[inline]
pub(super) fn zero_padded<const N: usize>(bytes: &[u8]) -> [u8; N] {
    std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(0))
}
