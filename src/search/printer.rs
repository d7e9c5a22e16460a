//! Writes what is printed for the selected lines or nodes of a chunk, in the form that was asked
//! for.
//!
//! Lines and pieces stay in the input's own encoding. JSON and explanations are UTF-8.

use std::ops::Range;

use super::chunk::{PrintedLine, SearchedChunk};
use super::explain::explanation;
use super::json::JsonLine;
use super::markup::Markup;
use super::nodes::value_of;
use super::options::{OutputForm, Printing};
use super::selector::Selector;
use crate::encoding::Buffer;
use crate::export::Export;
use crate::lines::{Line, LineChunk, LineFormat, TextBuffers};

pub(super) struct Printer<'a> {
    selector: &'a Selector,
    markup: &'a Markup<'a>,
    printing: &'a Printing,
    format: &'a LineFormat,
    /// Set if the input is an export.
    export: Option<&'a Export>,
}

impl<'a> Printer<'a> {
    pub(super) fn new(
        selector: &'a Selector,
        markup: &'a Markup,
        export: Option<&'a Export>,
    ) -> Self {
        Self {
            selector,
            markup,
            printing: markup.printing,
            format: markup.format,
            export,
        }
    }

    /// Prints into `chunk` the `lines` that it has selected.
    pub(super) fn print_selected(&self, lines: &LineChunk, chunk: &mut SearchedChunk) {
        let bytes = lines.bytes;
        let printing = self.printing;
        let output = &mut chunk.printed;
        output.clear();
        chunk.printed_lines.clear();
        let whole_chunk = 0..bytes.len();
        let runs = match printing.form {
            OutputForm::Nothing => return,
            OutputForm::Explanation => std::slice::from_ref(&whole_chunk),
            OutputForm::Line | OutputForm::Pieces | OutputForm::Json => &chunk.selected.runs,
        };
        let tells_lines_apart = printing.context.is_some() || printing.limit.is_some();
        let has_markup = printing.shows_names || printing.shows_numbers || printing.has_colors;
        let copies_runs = printing.form == OutputForm::Line && !has_markup && !tells_lines_apart;

        // If the format is numbered, this is the number of the line that begins at `at`.
        let mut number = lines.first_number;
        let mut at = 0;
        for run in runs {
            // A run at the end of the chunk goes line by line, as its last may need a line end.
            if copies_runs && run.end < bytes.len() {
                output.push(&bytes[run.clone()]);
                continue;
            }
            if self.format.is_numbered {
                number += self.format.count_lines(&bytes[at..run.start]);
            }
            at = run.start;
            while at < run.end {
                let end = if let Some(export) = self.export {
                    let node = export.record_at(bytes, at);
                    self.print_node(export, bytes, &node, number, output);
                    number += self.format.count_lines(&bytes[at..node.end]);
                    node.end
                } else {
                    let line = self.format.line_at(bytes, at);
                    self.print_line(bytes, &line, number, &mut chunk.text, output);
                    number += 1;
                    line.end
                };
                if tells_lines_apart {
                    chunk.printed_lines.push(PrintedLine {
                        range: at..end,
                        printed_end: output.len(),
                    });
                }
                at = end;
            }
        }
    }

    fn print_line(
        &self,
        bytes: &[u8],
        line: &Line,
        number: u64,
        buffers: &mut TextBuffers,
        output: &mut Buffer,
    ) {
        let markup = self.markup;
        let content = &bytes[line.content.clone()];
        let ending = &bytes[line.content.end..line.end];
        match self.printing.form {
            OutputForm::Nothing => {}
            OutputForm::Line => {
                markup.push_prefix(number, output);
                if self.printing.has_colors {
                    self.push_highlighted(content, buffers, output);
                } else {
                    output.push(content);
                }
                markup.push_ending(ending, output);
            }
            OutputForm::Pieces => {
                for piece in self.own_pieces(content, buffers) {
                    markup.push_prefix(number, output);
                    markup.push_match(output, |output| {
                        self.format.encoding.push_excerpt(content, piece, output);
                    });
                    markup.push_ending(ending, output);
                }
            }
            OutputForm::Json => {
                let json = JsonLine {
                    name: &markup.name,
                    number,
                    content,
                    text: self.format.text(content, buffers),
                    value: None,
                };
                output.push(json.render(self.selector).as_bytes());
            }
            OutputForm::Explanation => {
                let text = self.format.text(content, buffers);
                output.push(explanation(self.selector, &markup.name, number, text).as_bytes());
            }
        }
    }

    /// Patterns see a node's value, so that is what pieces, captures and explanations are of.
    fn print_node(
        &self,
        export: &Export,
        bytes: &[u8],
        node: &Line,
        number: u64,
        output: &mut Buffer,
    ) {
        let markup = self.markup;
        let content = &bytes[node.content.clone()];
        let ending = &bytes[node.content.end..node.end];
        let value = || value_of(export, &bytes[node.content.start..node.end]);
        match self.printing.form {
            OutputForm::Nothing => {}
            OutputForm::Line => {
                markup.push_prefix(number, output);
                output.push(content);
                markup.push_ending(ending, output);
            }
            OutputForm::Pieces => {
                let Some(value) = value() else { return };
                for piece in self.nonempty_pieces(&value) {
                    markup.push_prefix(number, output);
                    markup.push_match(output, |output| {
                        self.format.push_text(&value[piece], output);
                    });
                    markup.push_ending(ending, output);
                }
            }
            OutputForm::Json => {
                let Some(value) = value() else { return };
                let mut buffers = TextBuffers::default();
                let json = JsonLine {
                    name: &markup.name,
                    number,
                    content,
                    text: self.format.text(content, &mut buffers),
                    value: Some(&value),
                };
                output.push(json.render(self.selector).as_bytes());
            }
            OutputForm::Explanation => {
                let Some(value) = value() else { return };
                output.push(explanation(self.selector, &markup.name, number, &value).as_bytes());
            }
        }
    }

    /// Writes a line's `content` with its matching pieces in colour.
    fn push_highlighted(&self, content: &[u8], buffers: &mut TextBuffers, output: &mut Buffer) {
        // A piece of ISO-2022-JP means nothing without the escape sequences around it, so it gets
        // no colour. The line is still decoded, which notes any bad bytes in it.
        if self.format.encoding.is_stateful() {
            self.format.text(content, buffers);
            return output.push(content);
        }
        let mut done = 0;
        for piece in self.own_pieces(content, buffers) {
            output.push(&content[done..piece.start]);
            done = piece.end;
            self.markup
                .push_match(output, |output| output.push(&content[piece]));
        }
        output.push(&content[done..]);
    }

    fn nonempty_pieces(&self, text: &[u8]) -> Vec<Range<usize>> {
        let mut pieces = self.selector.matching_pieces(text);
        pieces.retain(|piece| !piece.is_empty());
        pieces
    }

    /// The matching pieces of a line that are not empty, as places in its own bytes.
    fn own_pieces(&self, content: &[u8], buffers: &mut TextBuffers) -> Vec<Range<usize>> {
        let text = self.format.text(content, buffers);
        let pieces = self.nonempty_pieces(text);
        if text == content {
            return pieces;
        }
        // Each edge between two characters has an offset in the text and one in the content.
        let edges = self.format.places(content, text);
        let own_offset = |offset: usize| {
            let index = edges.partition_point(|&(in_text, _)| in_text < offset);
            match edges.get(index) {
                Some(&(_, in_content)) => in_content,
                None => content.len(),
            }
        };
        pieces
            .into_iter()
            .map(|piece| own_offset(piece.start)..own_offset(piece.end))
            .collect()
    }
}
