//! Writes an export of any format, for a GT.M process of either mode.
//!
//! It only spells lines. Which lines there are, and where they go, is for the conversion to say.

use super::formats::{ExportSyntax, NodeSyntax, WrittenNode, syntax_of};
use super::node::Node;
use super::plain::{PlainRecord, PlainScanner};
use super::reader::Export;
use super::spelling::{GtmMode, Spelling};
use crate::diagnostic::{Error, ExportKind, ExportProblem, Result};
use crate::encoding::{Encoding, Kernel};

#[derive(Clone)]
pub(crate) struct ExportWriter {
    pub(crate) kind: ExportKind,
    pub(crate) spelling: Spelling,
    syntax: &'static dyn ExportSyntax,
}

impl ExportWriter {
    /// A writer of this `kind` of export in the encoding `to`, whose lines have this `ending`.
    pub(crate) fn new(kind: ExportKind, to: &Encoding, ending: &str) -> Result<Self> {
        let syntax = syntax_of(kind);
        // Each string of a node is loaded alone, and would lack the shifts of the ones before it.
        if to.is_stateful() && syntax.nodes().is_some() {
            let to = to.name().to_owned();
            return Err(Error::usage(ExportProblem::StatefulTarget { to }));
        }
        let is_carried = to.unit_size() > 1 || to.is_ebcdic();
        if !is_carried && !ending.is_ascii() {
            return Err(Error::usage(ExportProblem::NelOutsideEbcdic));
        }
        let mode = if to.is_unicode() {
            GtmMode::Utf8
        } else {
            GtmMode::M
        };
        let spelling = Spelling {
            mode,
            ending: ending.into(),
            carrier: is_carried.then(|| to.clone()),
        };
        Ok(Self {
            kind,
            spelling,
            syntax,
        })
    }

    /// The lines of the header of `source`, changed to tell a loader this format and mode.
    pub(crate) fn header_lines(&self, source: &Export) -> Vec<Vec<u8>> {
        let mut lines = source.header.lines.clone();
        self.syntax.rewrite_header(&mut lines, self.spelling.mode);
        lines
    }

    /// Whether the blank lines and end marks among the records of `source` are to stay there.
    pub(crate) fn keeps_inner_fillers_of(&self, source: &Export) -> bool {
        self.kind == source.kind && self.syntax.allows_inner_fillers()
    }

    /// What writes its nodes, or nothing for a routine archive.
    pub(crate) fn nodes(&self) -> Option<NodeWriter<'_>> {
        Some(NodeWriter {
            spelling: &self.spelling,
            syntax: self.syntax.nodes()?,
            has_value_lines: self.syntax.has_value_lines(),
        })
    }

    /// A scanner for the records of `source` that can be converted to `to` as text. There are none
    /// unless the two exports have one format and one line end, and ASCII around their strings.
    pub(crate) fn plain_scanner<'a>(
        &self,
        source: &'a Export,
        to: &'a Encoding,
        kernel: Kernel,
    ) -> Option<PlainScanner<'a>> {
        let Spelling { mode, ending, .. } = &self.spelling;
        let is_alike = source.kind == self.kind && source.lines.usual_ending == *ending;
        let is_ascii = !source.is_carried && self.spelling.carrier.is_none();
        if !is_alike || !is_ascii {
            return None;
        }
        PlainScanner::new(&source.strings.encoding, to, *mode, ending, kernel)
    }
}

/// Writes the nodes of an export of globals.
#[derive(Clone, Copy)]
pub(crate) struct NodeWriter<'a> {
    spelling: &'a Spelling,
    syntax: &'static dyn NodeSyntax,
    /// If set, a value is written as its string alone, even a number or a list.
    pub(crate) has_value_lines: bool,
}

impl NodeWriter<'_> {
    /// Replaces `line` with `node`, which was converted from `original`. It adds no last line end.
    ///
    /// The node's name and its bare terms must be as [`Spelling::spelled`] gives them, and its
    /// other strings in the target's encoding.
    #[inline]
    pub(crate) fn write(&self, node: &Node, original: &Node, line: &mut Vec<u8>) -> WrittenNode {
        line.clear();
        self.syntax.write(node, original, self.spelling, line)
    }

    /// Measures the record that `bytes` begin with, if it can be converted as text.
    #[inline]
    pub(crate) fn plain_record(&self, scanner: &PlainScanner, bytes: &[u8]) -> Option<PlainRecord> {
        self.syntax.plain_record(scanner, bytes)
    }
}
