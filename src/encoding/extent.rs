//! Counting the lines and columns of undecoded bytes, so that a message can say where it applies.

use super::buffer::Buffer;
use super::decoder::Decoder;
use super::definition::Encoding;
use super::east_asian::Shift;
use super::kernel::Kernel;
use super::line_ends::LineEnds;
use super::utf8;

/// How far some input moves the cursor. The extent of `"ab\ncde"` is one line and three columns.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent {
    /// The number of line ends.
    pub(crate) lines: u64,
    /// The number of characters after the last line end.
    pub(crate) columns: u64,
}

impl Extent {
    /// Returns the extent of this input followed by `next`.
    pub(crate) fn then(self, next: Self) -> Self {
        let columns = if next.lines == 0 {
            self.columns + next.columns
        } else {
            next.columns
        };
        Self {
            lines: self.lines + next.lines,
            columns,
        }
    }
}

impl Encoding {
    /// Returns the extent of `bytes`, at whose start `shift` is in force. Only the last line is
    /// decoded, and each fault in it counts as one character.
    pub(crate) fn measure(
        &self,
        kernel: Kernel,
        line_ends: LineEnds,
        shift: Shift,
        bytes: &[u8],
        scratch: &mut Buffer,
    ) -> Extent {
        let (whole_lines, last_line) = match line_ends.after_last(bytes) {
            Some(end) => bytes.split_at(end),
            None => bytes.split_at(0),
        };
        let columns = if self.byte_characters().is_some() {
            last_line.len()
        } else {
            let decoder = self.decoder(kernel, self.shift_after(shift, whole_lines));
            count_columns(decoder, last_line, scratch)
        };
        Extent {
            lines: line_ends.count(kernel, whole_lines) as u64,
            columns: columns as u64,
        }
    }
}

/// Counts the characters and the faults of `bytes`.
fn count_columns(mut decoder: Decoder, mut bytes: &[u8], scratch: &mut Buffer) -> usize {
    let mut columns = 0;
    while !bytes.is_empty() {
        let (text, read) = decoder.text(bytes, scratch);
        columns += utf8::count_characters(text);
        bytes = &bytes[read..];
        if !bytes.is_empty() {
            columns += 1;
            bytes = &bytes[decoder.fault_length(bytes)..];
        }
    }
    columns
}
