//! Reads an export of any format: its header, and then its records and their nodes.

use super::codes::{CodeMeaning, SourceMap, Unquoter};
use super::format_option::Format;
use super::formats::{ExportSyntax, NodeSyntax, syntax_of};
use super::header::Header;
use super::node::{Node, Term};
use super::parser::{BrokenNode, Parser};
use super::recognise::{Recognition, is_carrier, recognise};
use super::record::{Record, RecordLines, is_filler_line};
use super::reference::is_global_reference;
use crate::diagnostic::{Concern, Error, ExportKind, ExportProblem, NodeJob, Result};
use crate::encoding::Encoding;
use crate::lines::{Line, LineChunk, LineFormat, TextBuffers};
use crate::stream::{Flow, Input, Pool, Reporter};

/// An export whose header has been read, and which knows how to read the rest.
#[derive(Clone)]
pub(crate) struct Export {
    pub(crate) kind: ExportKind,
    pub(crate) header: Header,
    /// How the file writes its lines.
    pub(crate) lines: LineFormat,
    /// How its strings are decoded, once they are unquoted.
    pub(crate) strings: LineFormat,
    /// Whether its quotes and commas are not ASCII's, as in EBCDIC or UTF-16. Its lines are then
    /// decoded before they are parsed, which leaves their strings in UTF-8.
    pub(crate) is_carried: bool,
    syntax: &'static dyn ExportSyntax,
    /// Unset for a routine archive.
    node_syntax: Option<&'static dyn NodeSyntax>,
    code_meaning: CodeMeaning,
    /// Whether a string of ASCII bytes is its own text.
    decodes_ascii_as_itself: bool,
}

impl Export {
    /// Takes the header off `input`, which writes its lines as `lines` says. If the input is text,
    /// it takes nothing and returns nothing.
    pub(crate) fn open(
        input: &mut Input,
        lines: &LineFormat,
        format: Format,
        reporter: &Reporter,
    ) -> Result<Option<Self>> {
        let is_zero_terminated = lines.terminator == 0;
        if format == Format::Text || (format == Format::Auto && is_zero_terminated) {
            return Ok(None);
        }
        let name = input.name().to_owned();
        let head = input.peek(|head| {
            recognise(&lines.encoding, head, false, format) != Recognition::Undecided
        })?;
        let is_carried = is_carrier(&lines.encoding, head);
        let recognition = recognise(&lines.encoding, head, true, format);
        let Some((kind, header_lines)) = recognition.report(&name, reporter)? else {
            return Ok(None);
        };
        let header_bytes = lines.take_lines(input, header_lines)?;
        let export = Self::new(kind, lines.uncomposed(), is_carried, header_bytes);
        Ok(Some(export))
    }

    /// Opens an input that is known to hold nodes, even if it has no header to show that.
    pub(crate) fn open_nodes(
        input: &mut Input,
        lines: &LineFormat,
        reporter: &Reporter,
    ) -> Result<Option<Self>> {
        let silent = Reporter::default();
        if let Some(export) = Self::open(input, lines, Format::Auto, &silent)? {
            return Ok(Some(export));
        }
        let head = input.peek(|head| head.contains(&b'\n'))?;
        let first_line = match memchr::memchr(b'\n', head) {
            Some(end) => &head[..end],
            None => head,
        };
        let format = if is_global_reference(first_line.trim_ascii_end()) {
            Format::Go
        } else {
            Format::Zwr
        };
        Self::open(input, lines, format, reporter)
    }

    fn new(kind: ExportKind, mut lines: LineFormat, is_carried: bool, header: Vec<u8>) -> Self {
        let syntax = syntax_of(kind);
        let mut buffers = TextBuffers::default();
        let header_text = if is_carried {
            lines.text(&header, &mut buffers)
        } else {
            &header
        };
        let header_lines = lines
            .with_text(&header, header_text)
            .map(|(_, line)| line.to_vec())
            .collect();
        let header = Header::new(header, header_lines, |label| syntax.is_marked(label));
        // A value that has its own line may end in a CR, which is then data.
        if syntax.has_value_lines() {
            lines.keep_unusual_returns();
        }
        let strings = if is_carried {
            lines.in_encoding(Encoding::utf8())
        } else {
            lines.clone()
        };
        let mut export = Self {
            kind,
            header,
            lines,
            strings: strings.clone(),
            is_carried,
            syntax,
            node_syntax: syntax.nodes(),
            code_meaning: CodeMeaning::Bytes,
            decodes_ascii_as_itself: false,
        };
        export.read_strings_in(strings);
        export
    }

    /// Has its strings decoded as `strings` says, which also settles what `$C()` means.
    pub(crate) fn read_strings_in(&mut self, strings: LineFormat) {
        self.code_meaning = if let Some(page) = self.carrier_page() {
            CodeMeaning::Page(Box::new(page))
        } else if !strings.encoding.is_utf8() {
            CodeMeaning::Bytes
        } else if self.is_carried || self.header.is_marked {
            CodeMeaning::Characters
        } else if self.header.shows_mode {
            CodeMeaning::Bytes
        } else {
            CodeMeaning::BytesOrCharacters
        };
        self.decodes_ascii_as_itself = strings.encoding.decodes_ascii_as_itself();
        self.strings = strings;
    }

    /// The character of each byte, if the whole file is in a code page.
    fn carrier_page(&self) -> Option<[Option<char>; 256]> {
        if !self.is_carried {
            return None;
        }
        // For reading lines, EBCDIC's two line ends were made one. `$C()` must tell them apart.
        let original = Encoding::named(self.lines.encoding.name());
        let encoding = original.as_ref().unwrap_or(&self.lines.encoding);
        encoding.byte_characters().copied()
    }

    /// Whether it holds globals, and not routines.
    pub(crate) fn has_nodes(&self) -> bool {
        self.node_syntax.is_some()
    }

    /// Fails for a routine archive, as `job` needs nodes. Messages call the input `name`.
    pub(crate) fn require_nodes(&self, name: &str, job: NodeJob) -> Result<()> {
        if self.has_nodes() {
            Ok(())
        } else {
            Err(Error::usage(ExportProblem::NoNodes(job)).in_file(name))
        }
    }

    /// Whether a node takes two lines, because its value has one of its own.
    pub(crate) fn has_value_lines(&self) -> bool {
        self.syntax.has_value_lines()
    }

    /// Whether its strings are characters, as in UTF-8 mode, and not bytes.
    pub(crate) fn holds_characters(&self) -> bool {
        !matches!(self.code_meaning, CodeMeaning::Bytes)
    }

    /// Runs the body of `input` through the pipeline, in chunks of whole nodes or whole routines.
    pub(crate) fn stream<Scratch>(
        &self,
        pool: &Pool,
        reporter: &Reporter,
        input: &mut Input,
        new_scratch: impl Fn() -> Scratch + Sync,
        work: impl Fn(&LineChunk, &mut Scratch) + Sync,
        mut commit: impl FnMut(&LineChunk, &mut Scratch) -> Result<Flow> + Send,
    ) -> Result<()> {
        let mut lines = self.lines.clone();
        lines.is_numbered = true;
        lines.lines_before = self.header.count;
        let whole_records =
            |bytes: &[u8], seen: usize| self.syntax.whole_records(self.record_lines(), bytes, seen);
        let name = input.name().to_owned();
        let commit_and_check = |chunk: &LineChunk, scratch: &mut Scratch| {
            let flow = commit(chunk, scratch)?;
            if self.may_be_cut(chunk.bytes) {
                reporter.warn(Concern::LastValueMayBeCut.about(&name));
            }
            Ok(flow)
        };
        lines.stream_groups(
            pool,
            input,
            whole_records,
            new_scratch,
            work,
            commit_and_check,
        )
    }

    /// Whether `bytes` end in a value that nothing closes. Only the last chunk can, as the others
    /// end in a line end.
    fn may_be_cut(&self, bytes: &[u8]) -> bool {
        let unended = &bytes[self.lines.start_of_unended_line(bytes)..];
        let mut buffers = TextBuffers::default();
        let line = self.parsable(unended, &mut buffers).trim_ascii_end();
        !is_filler_line(line) && self.syntax.may_be_cut(line)
    }

    /// Has `visit` see each record of `lines`, with the number of its first line, and with its node
    /// unless it is a filler. It fails at a broken record, and calls the input `name`.
    #[inline]
    pub(crate) fn each_record(
        &self,
        name: &str,
        lines: &LineChunk,
        mut visit: impl FnMut(u64, &Record, Option<&Node>) -> Result<()>,
    ) -> Result<()> {
        let mut buffers = TextBuffers::default();
        let mut node = Node::default();
        let mut number = lines.first_number;
        for record in self.records(lines.bytes, self.parsable(lines.bytes, &mut buffers)) {
            if record.is_filler() {
                visit(number, &record, None)?;
            } else {
                self.read_node(&record, &mut node)
                    .map_err(|broken| broken.into_error(name, number, record.line))?;
                visit(number, &record, Some(&node))?;
            }
            number += record.line_count();
        }
        Ok(())
    }

    /// Returns `bytes` with ASCII for their quotes and commas. Only a carried export is decoded for
    /// that.
    pub(crate) fn parsable<'a>(&self, bytes: &'a [u8], buffers: &'a mut TextBuffers) -> &'a [u8] {
        if self.is_carried {
            self.lines.text(bytes, buffers)
        } else {
            bytes
        }
    }

    /// The records of `bytes`, whose [`Self::parsable`] form is `parsable`.
    #[inline]
    pub(crate) fn records<'a>(
        &'a self,
        bytes: &'a [u8],
        parsable: &'a [u8],
    ) -> impl Iterator<Item = Record<'a>> + 'a {
        let has_value_lines = self.has_value_lines();
        let mut lines = self.lines.with_text(bytes, parsable);
        std::iter::from_fn(move || {
            let (first, line) = lines.next()?;
            let mut record = Record {
                content: first.content,
                end: first.end,
                line,
                value: None,
            };
            if has_value_lines
                && line.starts_with(b"^")
                && let Some((second, value)) = lines.next()
            {
                record.content.end = second.content.end;
                record.end = second.end;
                record.value = Some(value);
            }
            Some(record)
        })
    }

    /// Where the record that begins at `start` lies in `bytes`, as if it were one line.
    pub(crate) fn record_at(&self, bytes: &[u8], start: usize) -> Line {
        let first = self.lines.line_at(bytes, start);
        if !self.has_value_lines() || !self.record_lines().begins_with_caret(&bytes[start..]) {
            return first;
        }
        let second = self.lines.line_at(bytes, first.end);
        Line {
            content: start..second.content.end,
            end: second.end,
        }
    }

    /// Fills `node` from `record`, which is not a filler.
    #[inline]
    pub(crate) fn read_node(&self, record: &Record, node: &mut Node) -> Result<(), BrokenNode> {
        match self.node_syntax {
            Some(syntax) => syntax.read(record, self.unquoter(), node),
            None => Err(Parser::new(record.line, self.unquoter(), node).not_a_node(self.kind)),
        }
    }

    /// The node of the record that `bytes` begin with, unless that is a filler or is broken.
    pub(crate) fn first_node(&self, bytes: &[u8]) -> Option<Node> {
        let mut buffers = TextBuffers::default();
        let parsable = self.parsable(bytes, &mut buffers);
        let record = self.records(bytes, parsable).next()?;
        let mut node = Node::default();
        self.read_node(&record, &mut node).ok()?;
        Some(node)
    }

    /// Decodes one of a node's strings.
    #[inline]
    pub(crate) fn text<'a>(&self, string: &'a [u8], buffers: &'a mut TextBuffers) -> &'a [u8] {
        if self.decodes_ascii_as_itself && string.is_ascii() {
            string
        } else {
            self.strings.text(string, buffers)
        }
    }

    /// Maps the string of `term` back to `line`, which it was read from.
    pub(crate) fn source_map(&self, line: &[u8], term: &Term) -> SourceMap {
        self.unquoter().source_map(line, term)
    }

    fn unquoter(&self) -> Unquoter<'_> {
        Unquoter {
            meaning: &self.code_meaning,
            encoding: &self.strings.encoding,
        }
    }

    fn record_lines(&self) -> RecordLines<'_> {
        RecordLines {
            format: &self.lines,
            is_carried: self.is_carried,
        }
    }
}
