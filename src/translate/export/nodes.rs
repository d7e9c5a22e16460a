//! Converts one node: makes a new node from its converted strings, and has that written.

use super::converter::{ExportConverter, without_caret};
use super::limits::LONGEST_KEY;
use super::strings::{ListValue, StringConverter};
use super::work::{ChunkWork, NodePair, SourceLine};
use crate::diagnostic::{ExportProblem, NodeContext, Result};
use crate::encoding::text;
use crate::export::{
    GtmMode, Node, NodeWriter, Record, Term, TermSyntax, is_canonic, key_size, name_length,
};
use crate::lines::TextBuffers;
use crate::show::as_text;

/// A message shows at most this many bytes of a reference.
const LONGEST_SHOWN: usize = 400;

/// The node that is being converted, as it was read.
#[derive(Clone, Copy)]
struct OldNode<'a> {
    node: &'a Node,
    /// The line that has its reference.
    line: SourceLine<'a>,
    /// Whether its global is to be skipped, so that its strings keep their bytes.
    is_skipped: bool,
}

impl ExportConverter<'_> {
    /// Converts `nodes.old`, which was read from `record`, and appends it to the output. The record
    /// is at line `number`, and its places count from `offset` in the input.
    pub(super) fn convert_node(
        &self,
        writer: NodeWriter,
        record: &Record,
        number: u64,
        offset: u64,
        nodes: &mut NodePair,
        work: &mut ChunkWork,
    ) -> Result<()> {
        let skip_index = self.skip_index(nodes.old.name());
        if let Some(index) = skip_index
            && !work.skipped.contains(&index)
        {
            work.skipped.push(index);
        }
        let old = OldNode {
            node: &nodes.old,
            line: self.source_line(record.line, number, offset, record.content.start),
            is_skipped: skip_index.is_some(),
        };
        let value_line = match record.value {
            Some(line) => {
                let start = record.content.end.saturating_sub(line.len());
                self.source_line(line, number + 1, offset, start)
            }
            None => old.line,
        };
        let new = &mut nodes.new;

        let findings_at_start = work.findings.len();
        self.convert_reference(old, new, work)?;
        let findings_after_reference = work.findings.len();
        new.value = if writer.has_value_lines {
            let string =
                self.convert_string(old, &old.node.value, &self.values, value_line, work)?;
            new.add_term(TermSyntax::Raw, string)
        } else {
            self.convert_term(old, &old.node.value, &self.values, value_line, new, work)?
        };
        self.write_node(writer, old, new, work)?;

        if self.is_survey {
            let in_subscripts = findings_after_reference > findings_at_start;
            let in_value = work.findings.len() > findings_after_reference;
            work.count_node(old.node.name(), in_subscripts, in_value);
        }
        Ok(())
    }

    /// Begins `new` with the converted name and subscripts of `old`.
    fn convert_reference(&self, old: OldNode, new: &mut Node, work: &mut ChunkWork) -> Result<()> {
        let old_name = old.node.name();
        if old_name.is_ascii() {
            new.begin(old_name);
        } else {
            new.begin(&self.convert_name(old.line, old_name, work)?);
            let bare_name = without_caret(new.name());
            if bare_name.is_empty() || name_length(bare_name) < bare_name.len() {
                let node = self.shown(old);
                self.refuse(old.line, 0, ExportProblem::NameSpoiled { node }, work)?;
            }
        }
        // Subscripts run other M code than values do, so they have machines of their own.
        work.swap_runners();
        let result = self.convert_subscripts(old, new, work);
        work.swap_runners();
        result?;
        // In a key, a byte takes at most two and a subscript three more. Few come near the limit.
        if 2 * new.string_bytes() + 3 * new.subscripts.len() >= LONGEST_KEY {
            let old_size = || whole_key_size(old.node);
            let keys = &mut work.outgrown.keys;
            keys.check(old.line.number, whole_key_size(new), old_size);
        }
        Ok(())
    }

    fn convert_subscripts(&self, old: OldNode, new: &mut Node, work: &mut ChunkWork) -> Result<()> {
        for term in &old.node.subscripts {
            let old_string = old.node.string(term);
            // A number is never edited, however it was written, as that would move its node.
            if matches!(term.syntax, TermSyntax::Bare) || is_canonic(old_string) {
                let number = new.add_term(TermSyntax::Bare, old_string);
                new.subscripts.push(number);
                continue;
            }
            let mut subscript =
                self.convert_term(old, term, &self.subscripts, old.line, new, work)?;
            // An edit may leave a number, which has its one spelling without quotes.
            let spelled = self.writer.spelling.spelled(new.string(&subscript));
            if is_canonic(&spelled) {
                let number = spelled.into_owned();
                subscript = new.add_term(TermSyntax::Bare, &number);
            }
            new.subscripts.push(subscript);
        }
        Ok(())
    }

    /// Converts `term`, which stands in `line`, into a term of `new` that is written in the same
    /// way.
    fn convert_term(
        &self,
        old: OldNode,
        term: &Term,
        converter: &StringConverter,
        line: SourceLine,
        new: &mut Node,
        work: &mut ChunkWork,
    ) -> Result<Term> {
        let old_string = old.node.string(term);
        if let TermSyntax::List(old_items) = &term.syntax {
            let mut items = Vec::new();
            for item in old_items {
                items.push(match item.syntax {
                    TermSyntax::Bare => new.add_term(TermSyntax::Bare, old.node.string(item)),
                    _ => self.convert_term(old, item, converter, line, new, work)?,
                });
            }
            // Only the items are written. The old list stands in for the new where a size is
            // wanted.
            return Ok(new.add_term(TermSyntax::List(items), old_string));
        }
        let string = self.convert_string(old, term, converter, line, work)?;
        // A number may have been edited into a string, which needs quotes.
        let is_same_number = matches!(term.syntax, TermSyntax::Bare)
            && *self.writer.spelling.spelled(string) == *old_string;
        Ok(if is_same_number {
            new.add_term(TermSyntax::Bare, old_string)
        } else {
            new.add_term(TermSyntax::Quoted, string)
        })
    }

    /// Converts the string of `term`, which stands in `line`, as text or else as a list.
    fn convert_string<'s>(
        &self,
        old: OldNode<'s>,
        term: &Term,
        converter: &StringConverter,
        line: SourceLine,
        work: &'s mut ChunkWork,
    ) -> Result<&'s [u8]> {
        let string = old.node.string(term);
        if old.is_skipped {
            return Ok(string);
        }
        let export = self.source.export;
        let is_declared_list = matches!(term.syntax, TermSyntax::List(_));
        let list = if is_declared_list {
            ListValue::declared(string, export)
        } else if self.options.no_lists {
            None
        } else {
            ListValue::guessed(string, export)
        };
        let result = match &list {
            Some(list) => converter.convert_list(list, &mut work.strings),
            None => converter.convert_text(string, &mut work.strings),
        };
        if result.is_err() || !work.strings.faults.is_empty() {
            let node = NodeContext {
                reference: self.shown(old),
                global: as_text(old.node.name()),
                is_guessed_list: list.is_some() && !is_declared_list,
                contradicts_mark: export.header.is_marked && str::from_utf8(line.bytes).is_err(),
            };
            let map = export.source_map(line.bytes, term);
            self.report_faults(result, line, |at| map.place_of(at), Some(&node), work)?;
        }
        Ok(work.strings.converted())
    }

    /// Converts `name`, which begins `line` or is all of it, with no edits. It serves for the names
    /// of globals and routines, and for the lines of the header.
    pub(super) fn convert_name(
        &self,
        line: SourceLine,
        name: &[u8],
        work: &mut ChunkWork,
    ) -> Result<Vec<u8>> {
        // Around nodes the layout is ASCII in any target. An archive is text, and is all converted.
        if name.is_ascii() && self.node_writer.is_some() {
            return Ok(name.into());
        }
        let result = self.names.convert_text(name, &mut work.strings);
        self.report_faults(result, line, |at| at, None, work)?;
        let converted = work.strings.converted();
        Ok(self.writer.spelling.spelled(converted).into())
    }

    /// Appends `new` to the output, unless a loader would not get it back whole.
    fn write_node(
        &self,
        writer: NodeWriter,
        old: OldNode,
        new: &Node,
        work: &mut ChunkWork,
    ) -> Result<()> {
        let spelling = &self.writer.spelling;
        let written = writer.write(new, old.node, &mut work.line);
        self.log_reference(old, written.reference_length, work);
        if let Some(obstacle) = written.obstacle {
            let node = self.shown(old);
            self.refuse(
                old.line,
                0,
                ExportProblem::NotForGo { node, obstacle },
                work,
            )?;
        }
        let old_size = || old.node.string(&old.node.value).len();
        let new_size = new.string(&new.value).len();
        work.outgrown
            .values
            .check(old.line.number, new_size, old_size);
        if !spelling.can_carry(&work.line) {
            let node = self.shown(old);
            self.refuse(old.line, 0, ExportProblem::BytesNotCarried { node }, work)?;
        }
        work.line.extend_from_slice(&spelling.ending);
        self.drop_inner_fillers(work);
        work.text.output.push(&work.line);
        work.end_body_here();
        Ok(())
    }

    /// Logs the node if it might collide with another. Its new reference begins `work.line`.
    fn log_reference(&self, old: OldNode, new_length: usize, work: &mut ChunkWork) {
        // A control character may be part of a list, whose items can be written in several ways.
        let is_plain = |string: &[u8]| string.iter().all(|byte| matches!(byte, b' '..=b'~'));
        let may_collide = self.logs_every_reference
            || !is_plain(old.node.name())
            || !old.node.subscript_strings().all(is_plain);
        if old.is_skipped || !may_collide {
            return;
        }
        let old_mode = if self.source.export.strings.encoding.is_utf8() {
            GtmMode::Utf8
        } else {
            GtmMode::M
        };
        old_mode.write_canonic_reference(old.node, &mut work.old_reference);
        work.references.push(
            &work.old_reference,
            &work.line[..new_length],
            self.source.index,
            old.line.number,
        );
    }

    /// The reference of the node, for a message.
    fn shown(&self, old: OldNode) -> String {
        let reference = &old.line.bytes[..old.node.reference_length.min(LONGEST_SHOWN)];
        let mut buffers = TextBuffers::default();
        text::show(self.source.export.strings.text(reference, &mut buffers))
    }
}

/// How many bytes the reference of `node` takes as a key of GT.M's database.
fn whole_key_size(node: &Node) -> usize {
    let subscripts: usize = node.subscript_strings().map(key_size).sum();
    node.name().len() + 1 + subscripts
}
