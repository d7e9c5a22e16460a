//! GO, the standard's exchange format: a line for each reference, and another for its value.
//!
//! ```text
//! Patients~Format=5.S~
//! 01 Jan 2024  12:00 PM   Cache
//! ^A(1,"name")
//! The value, with no quotes
//! ```
//!
//! Subscripts are quoted as in ZWR. A value is not, so it cannot hold a line end.

use super::syntax::{ExportSyntax, HeaderLines, NodeSyntax, WrittenNode};
use crate::diagnostic::{ExportKind, ExportProblem, GoObstacle};
use crate::export::codes::Unquoter;
use crate::export::header;
use crate::export::node::{Node, TermSyntax};
use crate::export::parser::{BrokenNode, Parser};
use crate::export::plain::{PlainRecord, PlainScanner};
use crate::export::record::{Record, RecordLines};
use crate::export::reference::{begins_nodes, is_global_reference};
use crate::export::spelling::{GtmMode, Spelling};

pub(super) struct Go;

impl ExportSyntax for Go {
    /// Caché and MSM name their format on the first line.
    fn is_named_by(&self, header: HeaderLines) -> bool {
        header::contains(header.label, "~Format=5.S~")
            || header::contains(header.label, "(MSM format)")
    }

    fn begins_body(&self, _: HeaderLines, line: &[u8]) -> bool {
        is_global_reference(line)
    }

    fn has_first_record_at(&self, lines: &[&[u8]], at: usize) -> bool {
        begins_nodes(lines[at])
    }

    fn is_marked(&self, label: &[u8]) -> bool {
        header::has_gtm_mark(label)
    }

    fn rewrite_header(&self, lines: &mut [Vec<u8>], mode: GtmMode) {
        header::rewrite_for_gtm(lines, mode, false);
    }

    /// A value may look like a reference, so the pairs can be told only by counting from the start.
    fn whole_records(&self, lines: RecordLines, bytes: &[u8], _: usize) -> usize {
        let mut all = lines.format.lines(bytes);
        while let Some(line) = all.next() {
            if lines.begins_with_caret(&bytes[line.content.clone()]) && all.next().is_none() {
                return line.content.start;
            }
        }
        bytes.len()
    }

    fn has_value_lines(&self) -> bool {
        true
    }

    /// Nothing but its line end closes a value.
    fn may_be_cut(&self, _: &[u8]) -> bool {
        true
    }

    /// Some writers put blank lines or end marks between globals.
    fn allows_inner_fillers(&self) -> bool {
        true
    }

    fn nodes(&self) -> Option<&'static dyn NodeSyntax> {
        Some(&Self)
    }
}

impl NodeSyntax for Go {
    fn read(&self, record: &Record, unquoter: Unquoter, node: &mut Node) -> Result<(), BrokenNode> {
        let mut parser = Parser::new(record.line, unquoter, node);
        let has_name = parser.name()?;
        if !has_name || !record.line.starts_with(b"^") {
            return Err(parser.not_a_node(ExportKind::Go));
        }
        if let Err(broken) = parser.subscripts().and_then(|()| parser.expect_line_end()) {
            return Err(explain_equals_sign(broken, record.line));
        }
        let Some(value) = record.value else {
            return Err(BrokenNode::new(0, ExportProblem::NoValueLine));
        };
        node.value = node.add_term(TermSyntax::Raw, value);
        node.value.source = 0..value.len();
        Ok(())
    }

    fn write(
        &self,
        node: &Node,
        original: &Node,
        spelling: &Spelling,
        line: &mut Vec<u8>,
    ) -> WrittenNode {
        spelling.write_reference(node, line);
        let reference_length = line.len();
        let string = node.string(&node.value);
        let value = spelling.spelled(string);
        line.extend_from_slice(&spelling.ending);
        line.extend_from_slice(&value);

        let has_line_end_of_page = spelling
            .page()
            .is_some_and(|page| page.line_ends().after_first(string).is_some());
        // A loader may take a last CR for part of the line end. One that GO held before is no
        // worse.
        let had_final_return = matches!(original.value.syntax, TermSyntax::Raw)
            && original.string(&original.value).ends_with(b"\r");
        let obstacle = if value.contains(&b'\n') || has_line_end_of_page {
            Some(GoObstacle::LineFeed)
        } else if value.ends_with(b"\r") && !had_final_return {
            Some(GoObstacle::FinalReturn)
        } else if spelling.mode == GtmMode::Utf8 && str::from_utf8(&value).is_err() {
            Some(GoObstacle::BadBytes)
        } else {
            None
        };
        WrittenNode {
            reference_length,
            obstacle,
        }
    }

    /// A plain value is a line whose characters stay printable. Quotes in it mean nothing.
    fn plain_record(&self, scanner: &PlainScanner, bytes: &[u8]) -> Option<PlainRecord> {
        let reference_length = scanner.reference_length(bytes)?;
        let value_start = scanner.past_ending(bytes, reference_length)?;
        let mut stop = scanner.next_stop(bytes, value_start)?;
        while bytes[stop] == b'"' {
            stop = scanner.next_stop(bytes, stop + 1)?;
        }
        Some(PlainRecord {
            reference_length,
            length: scanner.past_ending(bytes, stop)?,
        })
    }
}

/// An `=` that is out of place in a reference most likely means that the file is ZWR.
#[cold]
fn explain_equals_sign(broken: BrokenNode, line: &[u8]) -> BrokenNode {
    let is_unexpected = matches!(*broken.problem, ExportProblem::UnexpectedInNode { .. });
    if is_unexpected && line.get(broken.at) == Some(&b'=') {
        BrokenNode::new(broken.at, ExportProblem::ValueInGoReference)
    } else {
        broken
    }
}
