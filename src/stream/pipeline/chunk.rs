//! What the pipeline hands to its caller's `cut`, `work` and `commit`.

use std::ops::ControlFlow;

use crate::encoding::LineEnds;
use crate::stream::budget::LineLimit;

/// The size of a UTF-32 code unit, which is a multiple of every other encoding's.
const WIDEST_CODE_UNIT: usize = 4;

/// A stretch of input that can be worked on without the bytes around it.
pub(crate) struct Chunk<'a, Mark> {
    pub(crate) bytes: &'a [u8],
    /// The offset in the input of its first byte.
    pub(crate) offset: u64,
    /// Whether the input is known to end here. If the end is found only by a later read, no chunk
    /// says so, as the caller is never given an empty chunk.
    pub(crate) is_last: bool,
    /// What the caller's `cut` noted about it, such as the number of its first line.
    pub(crate) mark: Mark,
}

/// Whether the pipeline goes on after a chunk is committed.
pub(crate) type Flow = ControlFlow<()>;

/// The bytes from which the caller cuts the next chunk: the remainder, and then a new block.
pub(crate) struct UncutBytes<'a> {
    pub(crate) bytes: &'a [u8],
    /// The length of the remainder. The previous cut saw those bytes and left them, so they need
    /// not be searched again.
    pub(crate) seen: usize,
    /// Whether the input ends here. Then all the bytes become the chunk, whatever the cut says.
    pub(crate) is_last: bool,
    pub(crate) line_limit: LineLimit,
}

impl UncutBytes<'_> {
    /// Whether there are more bytes here than one line may have.
    pub(crate) fn is_too_long(&self) -> bool {
        self.line_limit.is_exceeded_by(self.bytes.len())
    }

    /// The length of the whole lines at the start, which is 0 if the first line has not yet ended.
    /// Returns `None` if that line has not ended and is already too long.
    pub(crate) fn whole_lines(&self, ends: LineEnds) -> Option<usize> {
        // Searching the remainder again would make a long line take quadratic time. The search must
        // start on a code unit, as a block may have ended in the middle of a UTF-16 or UTF-32 one.
        let search_start = self.seen - self.seen % WIDEST_CODE_UNIT;
        match ends.after_last(&self.bytes[search_start..]) {
            Some(length) => Some(search_start + length),
            None if self.is_too_long() => None,
            None => Some(0),
        }
    }
}
