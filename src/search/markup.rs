//! Writes what stands around a line's own bytes: the input's name, the line's number, colours and
//! the line end. All of it is in the input's own encoding, so that the output is all in one.

use super::options::{OutputForm, Printing};
use crate::encoding::Buffer;
use crate::lines::LineFormat;
use crate::show::printable;

// These are grep's colours: magenta, green and bold red.
const NAME_COLOR: &str = "\x1B[35m";
const NUMBER_COLOR: &str = "\x1B[32m";
const MATCH_COLOR: &str = "\x1B[1;31m";
const END_OF_COLOR: &str = "\x1B[0m";

pub(super) struct Markup<'a> {
    pub(super) printing: &'a Printing,
    pub(super) format: &'a LineFormat,
    /// The input's name as it is printed.
    pub(super) name: Vec<u8>,
}

impl<'a> Markup<'a> {
    pub(super) fn new(printing: &'a Printing, format: &'a LineFormat, name: Vec<u8>) -> Self {
        // JSON has escapes of its own.
        let name = if printing.escapes_names && printing.form != OutputForm::Json {
            printable(name).into()
        } else {
            name
        };
        Self {
            printing,
            format,
            name,
        }
    }

    /// Begins a selected line, as in `name:12:`.
    #[inline]
    pub(super) fn push_prefix(&self, number: u64, output: &mut Buffer) {
        self.push_name_and_number(number, b":", output);
    }

    /// Writes a whole line of context, as in `name-12-text`. `line` has its line end, if it had
    /// one.
    pub(super) fn push_context(&self, line: &[u8], number: u64, output: &mut Buffer) {
        let (content, ending) = line.split_at(self.format.line_at(line, 0).content.end);
        self.push_name_and_number(number, b"-", output);
        output.push(content);
        self.push_ending(ending, output);
    }

    /// Writes the line that stands between two groups of context.
    pub(super) fn push_gap(&self, output: &mut Buffer) {
        self.push_encoded(b"--", output);
        output.push(&self.format.usual_ending);
    }

    /// Ends a line with its `own` line end, or with the usual one if it had none.
    #[inline]
    pub(super) fn push_ending(&self, own: &[u8], output: &mut Buffer) {
        if own.is_empty() {
            output.push(&self.format.usual_ending);
        } else {
            output.push(own);
        }
    }

    /// Has `write` write a matching piece, in colour if there are colours.
    pub(super) fn push_match(&self, output: &mut Buffer, write: impl FnOnce(&mut Buffer)) {
        self.push_colored(MATCH_COLOR, output, write);
    }

    fn push_name_and_number(&self, number: u64, separator: &[u8], output: &mut Buffer) {
        if self.printing.shows_names {
            self.push_colored(NAME_COLOR, output, |output| {
                self.push_encoded(&self.name, output);
            });
            self.push_encoded(separator, output);
        }
        if self.printing.shows_numbers {
            self.push_colored(NUMBER_COLOR, output, |output| {
                self.push_encoded(itoa::Buffer::new().format(number).as_bytes(), output);
            });
            self.push_encoded(separator, output);
        }
    }

    fn push_colored(&self, color: &str, output: &mut Buffer, write: impl FnOnce(&mut Buffer)) {
        if !self.printing.has_colors {
            return write(output);
        }
        self.push_encoded(color.as_bytes(), output);
        write(output);
        self.push_encoded(END_OF_COLOR.as_bytes(), output);
    }

    /// Writes `words` as they are if the input's encoding keeps ASCII. Otherwise they are encoded,
    /// with `?` for each character that cannot be.
    fn push_encoded(&self, words: &[u8], output: &mut Buffer) {
        if self.format.ascii_is_searchable {
            return output.push(words);
        }
        let encoding = &self.format.encoding;
        for character in String::from_utf8_lossy(words).chars() {
            // In a stateful encoding, any other character would need shifts around it.
            let code = if character.is_ascii() || !encoding.is_stateful() {
                encoding.encode_character(character)
            } else {
                None
            };
            if let Some(code) = code.or_else(|| encoding.encode_character('?')) {
                output.push(&code);
            }
        }
    }
}
