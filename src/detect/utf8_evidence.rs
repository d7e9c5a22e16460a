//! What the survey keeps of the lines that are valid UTF-8.

/// How many lines outside ASCII are looked at in each stretch of valid text. That is enough to find
/// one that shows the text well, and spares a large UTF-8 input a visit to every line.
const LINES_TRIED: usize = 16;

/// How many bytes of a line are kept, and how many of those may come before its first one outside
/// ASCII.
const LONGEST_KEPT_LINE: usize = 1024;
const LONGEST_LEAD_IN: usize = LONGEST_KEPT_LINE / 4;

/// Fewer bytes outside ASCII than this may be valid UTF-8 by chance.
const AMPLE_BYTES: usize = 8;

#[derive(Default)]
pub(super) struct Utf8Evidence {
    /// Part of the line with the most bytes outside ASCII, of those that were looked at.
    pub(super) best_line: Vec<u8>,
    non_ascii_in_best_line: usize,
    /// The bytes outside ASCII in all the lines that were looked at.
    non_ascii_seen: usize,
}

impl Utf8Evidence {
    /// Looks at the first few `lines`. Each must be valid UTF-8, and not plain ASCII.
    pub(super) fn add<'l>(&mut self, lines: impl Iterator<Item = &'l [u8]>) {
        for line in lines.take(LINES_TRIED) {
            let ascii_length = encoding_rs::Encoding::ascii_valid_up_to(line);
            let start = ascii_length.saturating_sub(LONGEST_LEAD_IN);
            let part = &line[start..line.len().min(start + LONGEST_KEPT_LINE)];
            let non_ascii = part.iter().filter(|byte| !byte.is_ascii()).count();
            self.non_ascii_seen = self.non_ascii_seen.saturating_add(non_ascii);
            if non_ascii > self.non_ascii_in_best_line {
                self.best_line = part.to_vec();
                self.non_ascii_in_best_line = non_ascii;
            }
        }
    }

    /// Whether the input has any valid line that is not plain ASCII.
    pub(super) fn is_found(&self) -> bool {
        self.non_ascii_seen > 0
    }

    /// Whether the input has too much valid UTF-8 for that to be chance.
    pub(super) fn is_ample(&self) -> bool {
        self.non_ascii_seen >= AMPLE_BYTES
    }
}
