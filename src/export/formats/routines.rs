//! Routine archives, as `%RO` writes them: each routine's name, its lines, and an empty line.
//!
//! ```text
//! Saved routines
//! GT.M 01-JAN-2024 12:00:00
//! HELLO
//! HELLO write "Hello",!
//!
//! ```

use super::syntax::{ExportSyntax, HeaderLines, NodeSyntax};
use crate::export::header;
use crate::export::record::RecordLines;
use crate::export::reference::name_length;
use crate::export::spelling::GtmMode;

/// Caché ends the first line with one of these, to say whether the source is UTF-8.
const UTF8_MARK: &[u8] = b"^UTF8";
const RAW_MARK: &[u8] = b"^RAW";

pub(super) struct Routines;

fn leading_name(line: &[u8]) -> &[u8] {
    &line[..name_length(line)]
}

impl ExportSyntax for Routines {
    /// This is Caché's header.
    fn is_named_by(&self, header: HeaderLines) -> bool {
        header.stamp.starts_with(b"%RO") && header.label.contains(&b'^')
    }

    /// Any text may have a line of one word after a date, so only GT.M's stamp is trusted.
    fn begins_body(&self, header: HeaderLines, line: &[u8]) -> bool {
        header::is_gtm_stamp(header.stamp) && !line.is_empty() && leading_name(line) == line
    }

    /// A routine's name is followed by its first line, which begins with that name as a label.
    fn has_first_record_at(&self, lines: &[&[u8]], at: usize) -> bool {
        let [first, second, ..] = lines else {
            return false;
        };
        let name = leading_name(first);
        at == 0 && !name.is_empty() && leading_name(second) == name
    }

    fn is_marked(&self, label: &[u8]) -> bool {
        label.ends_with(UTF8_MARK)
    }

    /// Only Caché's header, which names its format, has a mark to change.
    fn rewrite_header(&self, lines: &mut [Vec<u8>], mode: GtmMode) {
        let Some(label) = lines.first_mut() else {
            return;
        };
        if !header::contains(label, "~Format=") {
            return;
        }
        if label.ends_with(UTF8_MARK) {
            label.truncate(label.len() - UTF8_MARK.len());
        } else if mode == GtmMode::Utf8 && label.ends_with(RAW_MARK) {
            label.truncate(label.len() - RAW_MARK.len());
        }
        if mode == GtmMode::Utf8 {
            label.extend_from_slice(UTF8_MARK);
        }
    }

    /// Chunks end after an empty line, so that each begins where a routine's name is due.
    fn whole_records(&self, lines: RecordLines, bytes: &[u8], seen: usize) -> usize {
        // The lines that were seen before had no empty one, and are not searched again.
        let seen = &bytes[..seen.min(bytes.len())];
        let start = lines.format.start_of_unended_line(seen);
        let new_lines = lines.format.lines(&bytes[start..]);
        match new_lines.filter(|line| line.content.is_empty()).last() {
            Some(empty_line) => start + empty_line.end,
            None => 0,
        }
    }

    /// A cut archive is known by the empty line that it lacks, which the conversion looks for.
    fn may_be_cut(&self, _: &[u8]) -> bool {
        false
    }

    fn allows_inner_fillers(&self) -> bool {
        true
    }

    fn nodes(&self) -> Option<&'static dyn NodeSyntax> {
        None
    }
}
