//! Finds the fields of a line, as GNU sort does.
//!
//! With a separator, fields are what lies between separators. Without one, a field is a run of
//! blanks and the word after it, so the fields of `a  b` are `a` and `  b`.

use crate::lines::Separator;

/// A line feed can be in a line only under `-z`, where GNU sort also takes it for a blank.
fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n')
}

/// How many blanks `text` begins with.
pub(super) fn count_blanks(text: &[u8]) -> usize {
    text.iter().take_while(|byte| is_blank(byte)).count()
}

/// Where the field that begins at `start` ends.
#[inline]
pub(super) fn field_end(line: &[u8], separator: Option<&Separator>, start: usize) -> usize {
    if let Some(separator) = separator {
        return separator.next(line, start).start;
    }
    let word_start = start + count_blanks(&line[start..]);
    let word = line[word_start..].iter().take_while(|byte| !is_blank(byte));
    word_start + word.count()
}

/// Where the field begins that is `count` fields after the one at `start`. If there are too few
/// fields, that is the end of the line.
#[inline]
pub(super) fn skip_fields(
    line: &[u8],
    separator: Option<&Separator>,
    start: usize,
    count: usize,
) -> usize {
    if let Some(separator) = separator {
        return separator.skip(line, start, count);
    }
    let mut at = start;
    for _ in 0..count {
        if at >= line.len() {
            return line.len();
        }
        at = field_end(line, None, at);
    }
    at
}
