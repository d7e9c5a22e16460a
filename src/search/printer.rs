//! Writes what is printed for a line.
//!
//! Names, numbers and colours around a line are in the input's own encoding, so that the output is
//! all in one. JSON and explanations are UTF-8.

use std::ops::Range;

use serde_json::{Map, Value, json};

use super::nodes::value_of;
use super::{OutputForm, Printing, Scratch, Searcher, Selected};
use crate::encoding::{Buffer, text};
use crate::export::Export;
use crate::lines::{Line, LineChunk, LineFormat, TextBuffers};
use crate::show::{character_name, excerpt, hexadecimal, json_line, printable};

const NAME: &str = "\x1B[35m";
const NUMBER: &str = "\x1B[32m";
const MATCH: &str = "\x1B[1;31m";
const PLAIN: &str = "\x1B[0m";

fn as_string(text: &[u8]) -> String {
    text::units(text)
        .map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}

pub(super) struct Printer<'a> {
    searcher: &'a Searcher,
    printing: &'a Printing,
    pub(super) format: &'a LineFormat,
    export: Option<&'a Export>,
    name: Vec<u8>,
}

impl<'a> Printer<'a> {
    pub(super) fn new(
        searcher: &'a Searcher,
        printing: &'a Printing,
        format: &'a LineFormat,
        export: Option<&'a Export>,
        name: Vec<u8>,
    ) -> Self {
        let name = if printing.escapes_names && printing.form != OutputForm::Json {
            printable(name).into()
        } else {
            name
        };
        Self {
            searcher,
            printing,
            format,
            export,
            name,
        }
    }

    pub(super) fn print_selected(&self, lines: &LineChunk, scratch: &mut Scratch) {
        let Scratch {
            text,
            runs,
            selected,
            printed,
            ..
        } = scratch;
        let Printing {
            form,
            shows_names,
            shows_numbers,
            has_colors,
            context,
            limit,
            ..
        } = *self.printing;
        let (format, bytes) = (self.format, lines.bytes);
        selected.clear();
        printed.clear();
        let (is_told_apart, all) = (context.is_some() || limit.is_some(), 0..bytes.len());
        let (mut number, mut counted) = (lines.first_number, 0);
        for run in if form == OutputForm::Explanation {
            std::slice::from_ref(&all)
        } else {
            &runs[..]
        } {
            if form == OutputForm::Nothing {
                return;
            } else if form == OutputForm::Line
                && !(shows_names || shows_numbers || has_colors || is_told_apart)
                && run.end < bytes.len()
            {
                printed.push(&bytes[run.clone()]);
                continue;
            } else if format.is_numbered {
                number += format.count_lines(&bytes[counted..run.start]);
            }
            counted = run.start;
            while counted < run.end {
                let line = self.export.map_or_else(
                    || format.line_at(bytes, counted),
                    |export| export.record_at(bytes, counted),
                );
                match self.export {
                    Some(export) => self.print_node(export, bytes, &line, number, printed),
                    None => self.print(bytes, &line, number, text, printed),
                }
                selected.extend(is_told_apart.then(|| Selected {
                    range: counted..line.end,
                    printed_end: printed.len(),
                }));
                number += self
                    .export
                    .map_or(1, |_| format.count_lines(&bytes[counted..line.end]));
                counted = line.end;
            }
        }
    }

    fn print(
        &self,
        bytes: &[u8],
        line: &Line,
        number: u64,
        buffers: &mut TextBuffers,
        output: &mut Buffer,
    ) {
        let content = &bytes[line.content.clone()];
        match self.printing.form {
            OutputForm::Json => {
                let text = self.format.text(content, buffers);
                output.push(json_line(&self.json(text, text, content, number)).as_bytes());
            }
            OutputForm::Explanation => output.push(
                self.explanation(self.format.text(content, buffers), number)
                    .as_bytes(),
            ),
            OutputForm::Pieces => {
                for piece in self.own_pieces(content, buffers) {
                    self.prefix(number, ":", output);
                    self.colored(MATCH, output, |output| {
                        self.format.encoding.push_excerpt(content, piece, output)
                    });
                    self.ending(&bytes[line.content.end..line.end], output);
                }
            }
            OutputForm::Line | OutputForm::Nothing => {
                self.prefix(number, ":", output);
                let mut done = 0;
                for piece in if self.printing.has_colors {
                    self.own_pieces(content, buffers)
                } else {
                    Vec::new()
                } {
                    output.push(&content[done..piece.start]);
                    done = piece.end;
                    self.colored(MATCH, output, |output| output.push(&content[piece]));
                }
                output.push(&content[done..]);
                self.ending(&bytes[line.content.end..line.end], output);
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
        let (content, ending) = (
            &bytes[node.content.clone()],
            &bytes[node.content.end..node.end],
        );
        let value = || value_of(export, &bytes[node.content.start..node.end]);
        match self.printing.form {
            OutputForm::Line | OutputForm::Nothing => {
                self.prefix(number, ":", output);
                output.push(content);
                self.ending(ending, output);
            }
            OutputForm::Json if let Some(value) = value() => {
                let mut object = self.json(
                    self.format.text(content, &mut TextBuffers::default()),
                    &value,
                    content,
                    number,
                );
                object["value"] = as_string(&value).into();
                output.push(json_line(&object).as_bytes());
            }
            OutputForm::Explanation if let Some(value) = value() => {
                output.push(self.explanation(&value, number).as_bytes())
            }
            OutputForm::Pieces if let Some(value) = value() => {
                for piece in self
                    .pieces(&value)
                    .into_iter()
                    .filter(|piece| !piece.is_empty())
                {
                    self.prefix(number, ":", output);
                    self.colored(MATCH, output, |output| {
                        self.format.push_text(&value[piece], output)
                    });
                    self.ending(ending, output);
                }
            }
            OutputForm::Json | OutputForm::Explanation | OutputForm::Pieces => {}
        }
    }

    /// `line` has its line end, if there was one.
    pub(super) fn print_context(&self, line: &[u8], number: u64, output: &mut Buffer) {
        let content_end = self.format.line_at(line, 0).content.end;
        self.prefix(number, "-", output);
        output.push(&line[..content_end]);
        self.ending(&line[content_end..], output);
    }

    pub(super) fn print_gap(&self, output: &mut Buffer) {
        self.put(b"--", output);
        self.ending(&[], output);
    }

    fn ending(&self, own: &[u8], output: &mut Buffer) {
        output.push(if own.is_empty() {
            &self.format.usual_ending
        } else {
            own
        });
    }

    fn put(&self, words: &[u8], output: &mut Buffer) {
        if self.format.shows_ascii {
            return output.push(words);
        }
        let encode = |character| self.format.encoding.encode_character(character);
        let words = String::from_utf8_lossy(words);
        let codes = words.chars().filter_map(|character| {
            encode(character)
                .filter(|_| character.is_ascii() || !self.format.encoding.is_stateful())
                .or(encode('?'))
        });
        codes.for_each(|code| output.push(&code));
    }

    fn colored(&self, color: &str, output: &mut Buffer, write: impl FnOnce(&mut Buffer)) {
        let [start, end] = if self.printing.has_colors {
            [color, PLAIN]
        } else {
            return write(output);
        };
        self.put(start.as_bytes(), output);
        write(output);
        self.put(end.as_bytes(), output);
    }

    fn prefix(&self, number: u64, separator: &str, output: &mut Buffer) {
        if self.printing.shows_names {
            self.colored(NAME, output, |output| self.put(&self.name, output));
            self.put(separator.as_bytes(), output);
        }
        if self.printing.shows_numbers {
            self.colored(NUMBER, output, |output| {
                self.put(itoa::Buffer::new().format(number).as_bytes(), output)
            });
            self.put(separator.as_bytes(), output);
        }
    }

    /// The matching pieces of a selected line's text.
    fn pieces(&self, text: &[u8]) -> Vec<Range<usize>> {
        let tested = self.searcher.tested(text);
        let pieces = if self.searcher.inverts {
            Vec::new()
        } else {
            self.searcher.pattern.pieces(&text[tested.clone()])
        };
        pieces
            .into_iter()
            .map(|piece| tested.start + piece.start..tested.start + piece.end)
            .collect()
    }

    /// Those that are not empty, as places in the line's own bytes.
    fn own_pieces(&self, content: &[u8], buffers: &mut TextBuffers) -> Vec<Range<usize>> {
        let text = self.format.text(content, buffers);
        let pieces = self
            .pieces(text)
            .into_iter()
            .filter(|piece| !piece.is_empty());
        // A piece of ISO-2022-JP means nothing without the escape sequences around it.
        if self.format.encoding.is_stateful() && self.printing.form != OutputForm::Pieces {
            return Vec::new();
        } else if text == content {
            return pieces.collect();
        }
        let places = self.format.places(content, text);
        let own = |offset: usize| {
            places
                .get(places.partition_point(|place| place.0 < offset))
                .map_or(content.len(), |place| place.1)
        };
        pieces
            .map(|piece| own(piece.start)..own(piece.end))
            .collect()
    }

    /// `seen` is what the pattern saw of the `text`, and `content` is the text's own bytes.
    fn json(&self, text: &[u8], seen: &[u8], content: &[u8], number: u64) -> Value {
        let pattern = &self.searcher.pattern;
        let mut captures = Map::new();
        if !pattern.destinations().is_empty() {
            let pieces = self.pieces(seen);
            let piece = pieces
                .iter()
                .find(|piece| !piece.is_empty())
                .or(pieces.first())
                .map(|piece| &seen[piece.clone()]);
            for (piece, (number, range)) in piece.into_iter().flat_map(|piece| {
                pattern
                    .captures(piece)
                    .into_iter()
                    .map(move |found| (piece, found))
            }) {
                captures.insert(
                    pattern.destinations()[number].clone(),
                    as_string(&piece[range]).into(),
                );
            }
        }
        let mut object = json!({"path": String::from_utf8_lossy(&self.name), "line": number, "text": as_string(text), "captures": captures});
        if str::from_utf8(text).is_err() {
            object["bytes"] = hexadecimal(content).into();
        }
        object
    }

    fn explanation(&self, text: &[u8], number: u64) -> String {
        let place = format!("{}:{number}", printable(&self.name));
        if self.searcher.is_match(text) {
            return format!("{place}: matches\n");
        }
        let tested = self.searcher.tested(text);
        let stop = self.searcher.pattern.explain(&text[tested.clone()]);
        let (before, after) = text.split_at(tested.start + stop.at);
        let end = if self.searcher.piece.is_some() {
            "the end of the piece"
        } else {
            "the end of the line"
        };
        let found = match text::units(&text[before.len()..tested.end]).next() {
            Some(unit) => {
                char::from_u32(unit).map_or(format!("byte 0x{:02X}", unit & 0xFF), character_name)
            }
            None => end.to_owned(),
        };
        let expected: Vec<String> = stop
            .expected
            .iter()
            .map(printable)
            .chain(stop.could_end.then(|| end.to_owned()))
            .collect();
        let expected = if expected.is_empty() {
            "nothing".to_owned()
        } else {
            expected.join(" or ")
        };
        let (column, before) = (
            text::units(before).count() + 1,
            printable(text::show(before)),
        );
        let shown = excerpt(
            &(before.clone() + &printable(text::show(after))),
            None,
            before.len()..before.len(),
        );
        format!("{place}:{column}: found {found}, expected {expected}\n{shown}\n")
    }
}
