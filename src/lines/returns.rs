//! Tells whether the lines of an input end in a carriage return alone, as on the classic Mac OS.

use std::time::Duration;

use crate::diagnostic::Result;
use crate::encoding::{Encoding, LineEnds};
use crate::stream::Input;

/// How many bytes of an input are searched for the end of its first line.
pub(crate) const FIRST_LINE_WINDOW: usize = 64 * 1024;

/// A return this near the window's end may be half of a CRLF whose line feed is just outside.
const WINDOW_MARGIN: usize = 8;

/// Whether `head`, the start of an input, has a carriage return and no other line end.
pub(super) fn has_only_returns(encoding: &Encoding, head: &[u8]) -> bool {
    if encoding.line_ends().after_first(head).is_some() {
        return false;
    }
    let returns = LineEnds::only(encoding.encode_character('\r'));
    returns
        .after_first(head)
        .is_some_and(|end| end + WINDOW_MARGIN < FIRST_LINE_WINDOW)
}

/// Whether the lines of `input` end in CR alone, as far as a pipe shows within `patience`.
pub(crate) fn end_in_returns(
    input: &mut Input,
    encoding: &Encoding,
    patience: Option<Duration>,
) -> Result<bool> {
    let (head, _) = input.peek_within(patience, |head| {
        head.len() >= FIRST_LINE_WINDOW || encoding.line_ends().after_first(head).is_some()
    })?;
    let window = &head[..head.len().min(FIRST_LINE_WINDOW)];
    Ok(has_only_returns(encoding, window))
}
