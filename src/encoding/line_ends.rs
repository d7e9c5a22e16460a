//! Finding and counting line ends in bytes that have not been decoded.

use super::code::Encoded;
use super::definition::Encoding;
use super::kernel::Kernel;

/// The character "next line", which is EBCDIC's own line end.
pub(crate) const NEL: char = '\u{85}';

const EBCDIC_NEL: u8 = 0x15;
const EBCDIC_SPACE: u8 = 0x40;

/// DOS's end-of-file mark.
pub(crate) const CONTROL_Z: u8 = 0x1A;

/// What may follow the last record in a file of fixed-length records, and is no part of it.
pub(crate) const RECORD_TRAILERS: [&[u8]; 3] = [&[CONTROL_Z], b"\r\n", b"\n"];

/// How an encoding writes the end of a line. The bytes to search must start between characters.
#[derive(Clone, Copy)]
pub(crate) enum LineEnds {
    /// Either of two bytes, which may be equal. Neither is ever part of another character.
    Bytes(u8, u8),
    /// A code unit of UTF-16 or UTF-32.
    Unit(Encoded),
    /// Nothing ends a line.
    Never,
}

impl LineEnds {
    /// Ends lines at one character, given as its bytes, or as `None` if the encoding lacks it.
    pub(crate) fn only(end: Option<Encoded>) -> Self {
        match end {
            Some(unit) if unit.len() > 1 => Self::Unit(unit),
            Some(byte) => Self::Bytes(byte[0], byte[0]),
            None => Self::Never,
        }
    }

    /// Returns the offset just past the first line end.
    #[inline]
    pub(crate) fn after_first(self, bytes: &[u8]) -> Option<usize> {
        match self {
            Self::Bytes(one, other) => memchr::memchr2(one, other, bytes).map(|at| at + 1),
            Self::Unit(unit) => offsets_after(unit, bytes).next(),
            Self::Never => None,
        }
    }

    /// Returns the offset just past the last line end.
    pub(crate) fn after_last(self, bytes: &[u8]) -> Option<usize> {
        match self {
            Self::Bytes(one, other) => memchr::memrchr2(one, other, bytes).map(|at| at + 1),
            Self::Unit(unit) => offsets_after(unit, bytes).next_back(),
            Self::Never => None,
        }
    }

    pub(crate) fn count(self, kernel: Kernel, bytes: &[u8]) -> usize {
        match self {
            Self::Bytes(one, other) if one == other => kernel.count_units(&[one], bytes),
            Self::Bytes(one, other) => {
                kernel.count_units(&[one], bytes) + kernel.count_units(&[other], bytes)
            }
            Self::Unit(unit) => kernel.count_units(&unit, bytes),
            Self::Never => 0,
        }
    }
}

/// Yields the offset just past each code unit of `bytes` that equals `unit`.
fn offsets_after(unit: Encoded, bytes: &[u8]) -> impl DoubleEndedIterator<Item = usize> {
    let size = unit.len();
    // Wide text is full of zeros, so the search is for another of the unit's bytes. If the line
    // end is NUL there is no other, and the first will do.
    let index = unit.iter().position(|&byte| byte != 0).unwrap_or(0);
    memchr::memchr_iter(unit[index], bytes)
        .filter(move |at| at % size == index)
        .map(move |at| at - index)
        .filter(move |&start| bytes[start..].starts_with(&unit))
        .map(move |start| start + size)
}

impl Encoding {
    pub(crate) fn is_ebcdic(&self) -> bool {
        self.byte_characters().is_some_and(|characters| {
            characters[usize::from(EBCDIC_SPACE)] == Some(' ')
                && characters[usize::from(EBCDIC_NEL)] == Some(NEL)
        })
    }

    /// Returns what ends a line: the line feed, and in EBCDIC [`NEL`] as well.
    pub(crate) fn line_ends(&self) -> LineEnds {
        match LineEnds::only(self.encode_character('\n')) {
            LineEnds::Bytes(line_feed, _) if self.is_ebcdic() => {
                LineEnds::Bytes(line_feed, EBCDIC_NEL)
            }
            ends => ends,
        }
    }

    /// Returns the bytes of Ctrl-Z, or no bytes if the encoding lacks it.
    pub(crate) fn end_of_file_mark(&self) -> Vec<u8> {
        match self.encode_character(CONTROL_Z.into()) {
            Some(mark) => mark.to_vec(),
            None => Vec::new(),
        }
    }
}
