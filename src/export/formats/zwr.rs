//! ZWR, as GT.M's `mupip extract` and the ZWRITE command write it: a line for each node.
//!
//! ```text
//! GT.M MUPIP EXTRACT UTF-8
//! 01-JAN-2024  12:00:00 ZWR
//! ^A(1,"name")="two"_$C(13,10)_"lines"
//! ```

use super::syntax::{ExportSyntax, HeaderLines, NodeSyntax, WrittenNode};
use crate::diagnostic::{ExportKind, ExportProblem, NodePart};
use crate::export::codes::Unquoter;
use crate::export::header::{self, ZWR_WORD};
use crate::export::node::Node;
use crate::export::parser::{BrokenNode, Parser};
use crate::export::plain::{PlainRecord, PlainScanner};
use crate::export::record::{Record, RecordLines};
use crate::export::reference::{begins_assignment, begins_nodes, number_length};
use crate::export::spelling::{GtmMode, Spelling};

pub(super) struct Zwr;

impl ExportSyntax for Zwr {
    fn is_named_by(&self, header: HeaderLines) -> bool {
        header::ends_in_word(header.stamp, ZWR_WORD)
            && (header::has_time(header.stamp) || header::has_time(header.label))
    }

    fn begins_body(&self, _: HeaderLines, line: &[u8]) -> bool {
        line.starts_with(b"^") && begins_assignment(line)
    }

    fn has_first_record_at(&self, lines: &[&[u8]], at: usize) -> bool {
        begins_nodes(lines[at])
    }

    fn is_marked(&self, label: &[u8]) -> bool {
        header::has_gtm_mark(label)
    }

    fn rewrite_header(&self, lines: &mut [Vec<u8>], mode: GtmMode) {
        header::rewrite_for_gtm(lines, mode, true);
    }

    fn whole_records(&self, _: RecordLines, bytes: &[u8], _: usize) -> usize {
        bytes.len()
    }

    /// A string that is cut lacks its closing quote, but a number that is cut is still a number.
    fn may_be_cut(&self, line: &[u8]) -> bool {
        line.last().is_some_and(u8::is_ascii_digit)
    }

    fn allows_inner_fillers(&self) -> bool {
        false
    }

    fn nodes(&self) -> Option<&'static dyn NodeSyntax> {
        Some(&Self)
    }
}

impl NodeSyntax for Zwr {
    fn read(&self, record: &Record, unquoter: Unquoter, node: &mut Node) -> Result<(), BrokenNode> {
        let mut parser = Parser::new(record.line, unquoter, node);
        let has_name = parser.name()?;
        // ZWRITE also prints local variables, whose names have no caret.
        let is_variable =
            record.line.starts_with(b"^") || matches!(parser.rest(), [b'(' | b'=', ..]);
        if !has_name || !is_variable {
            return Err(parser.not_a_node(ExportKind::Zwr));
        }
        parser.subscripts()?;
        if parser.rest().is_empty() {
            return Err(parser.broken_here(ExportProblem::NoValueInZwr));
        }
        parser.expect(b'=', NodePart::EqualsSign)?;
        parser.value()?;
        parser.expect_line_end()
    }

    fn write(&self, node: &Node, _: &Node, spelling: &Spelling, line: &mut Vec<u8>) -> WrittenNode {
        spelling.write_reference(node, line);
        let reference_length = line.len();
        line.push(b'=');
        spelling.write_term(node, &node.value, line);
        WrittenNode {
            reference_length,
            obstacle: None,
        }
    }

    /// A plain value is a canonic number, or one literal whose characters stay printable.
    fn plain_record(&self, scanner: &PlainScanner, bytes: &[u8]) -> Option<PlainRecord> {
        let reference_length = scanner.reference_length(bytes)?;
        let value_start = reference_length + 1;
        let value_end = match &bytes[reference_length..] {
            [b'=', b'"', ..] => {
                let mut stop = scanner.next_stop(bytes, value_start + 1)?;
                while bytes[stop..].starts_with(b"\"\"") {
                    stop = scanner.next_stop(bytes, stop + 2)?;
                }
                if bytes[stop] != b'"' {
                    return None;
                }
                stop + 1
            }
            [b'=', value @ ..] => value_start + number_length(value)?,
            _ => return None,
        };
        Some(PlainRecord {
            reference_length,
            length: scanner.past_ending(bytes, value_end)?,
        })
    }
}
