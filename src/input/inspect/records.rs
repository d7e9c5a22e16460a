//! Notices fixed records, which have no line ends, where lines were expected.

use crate::detect::record_length;
use crate::diagnostic::Concern;
use crate::lines::LineFormat;

/// No line that was meant for a printer or a terminal is longer.
const LONGEST_PRINTED_LINE: usize = 160;

/// A line shorter than this cannot show that it has a pattern.
const SHORTEST_RECORDS: usize = 24;

/// Says if the input that begins with `start` is fixed records. `first_line_length` is the whole
/// length of its first line, which may be more than `start` holds.
pub(super) fn about_records(
    format: &LineFormat,
    start: &[u8],
    first_line_length: usize,
) -> Option<Concern> {
    if format.encoding.unit_size() > 1 || format.terminator == 0 {
        return None;
    }
    let is_ebcdic = format.is_ebcdic();
    let has_several_lines = format.line_at(start, 0).end < start.len();
    if has_several_lines {
        let is_packed = is_ebcdic && has_packed_fields(start);
        return is_packed.then_some(Concern::RecordsReadAsLines { length: None });
    }
    if first_line_length < SHORTEST_RECORDS {
        return None;
    }
    let line = &start[..first_line_length.min(start.len())];
    let length = record_length(is_ebcdic, line, first_line_length as u64);
    let is_records = length.is_some() || (is_ebcdic && first_line_length > LONGEST_PRINTED_LINE);
    is_records.then_some(Concern::RecordsReadAsLines { length })
}

/// Whether EBCDIC `bytes` hold numbers that are not text. Their "line ends" are then only digits
/// that happen to have those bytes.
fn has_packed_fields(bytes: &[u8]) -> bool {
    /// EBCDIC's control characters are the bytes below its blank.
    const BLANK: u8 = 0x40;
    /// Tab, form feed, CR, the two shifts, and the two line ends.
    const CONTROLS_OF_TEXT: [u8; 7] = [0x05, 0x0C, 0x0D, 0x0E, 0x0F, 0x15, 0x25];
    let is_foreign = |byte: &&u8| **byte < BLANK && !CONTROLS_OF_TEXT.contains(byte);
    let foreign = bytes.iter().filter(is_foreign).count();
    // A few stray controls are found in text too, so it takes eight, and one byte in fifty.
    foreign >= 8 && 50 * foreign > bytes.len()
}
