//! Finds a CSV record that spans lines, which working on lines would tear.

use crate::diagnostic::{Concern, Place, Warning};
use crate::lines::{LineFormat, Separator, TextBuffers};

const USUAL_SEPARATORS: &[u8] = b",;\t|";

/// Text with no quotes is passed over at the speed of a search. Following quotes takes one thread's
/// time, so unless the whole input must be known, that stops after so many.
const MOST_QUOTES: u64 = 200_000;

/// After so many quoted fields that do not end as CSV's do, the input is not CSV.
const MOST_MALFORMED: u64 = 100;

/// Follows the quotes of an input from its first line.
pub(crate) struct CsvWatch<'a> {
    format: &'a LineFormat,
    separator: Option<&'a Separator>,
    /// Whether its name says that it is CSV, which may then have a single column.
    is_named_csv: bool,
    /// The watch is over at zero.
    quotes_left: u64,
    open: Option<OpenField>,
    well_formed: u64,
    malformed: u64,
    buffers: TextBuffers,
}

/// A quoted field whose closing quote has not been seen.
#[derive(Clone, Copy)]
struct OpenField {
    follows_separator: bool,
    /// Whether its opening quote is the last thing in its line.
    is_alone: bool,
    /// The number of the line that it began in, once it has gone past the end of that.
    broken_line: Option<u64>,
}

impl<'a> CsvWatch<'a> {
    pub(crate) fn new(
        format: &'a LineFormat,
        separator: Option<&'a Separator>,
        name: &str,
        reads_all: bool,
    ) -> Self {
        let quotes_left = match format.terminator {
            // Lines that end in NUL may hold line breaks.
            0 => 0,
            _ if reads_all => u64::MAX,
            _ => MOST_QUOTES,
        };
        let is_named_csv = name.to_ascii_lowercase().ends_with(".csv");
        let buffers = TextBuffers::default();
        Self {
            format,
            separator,
            is_named_csv,
            quotes_left,
            open: None,
            well_formed: 0,
            malformed: 0,
            buffers,
        }
    }

    /// Takes the next whole `lines`, of which the first has this number. It warns at most once.
    pub(crate) fn add(&mut self, lines: &[u8], first_number: u64) -> Option<Warning> {
        if self.quotes_left == 0 {
            return None;
        }
        // In any encoding, a quote has this byte among its own.
        let quote_byte = self
            .format
            .encoding
            .encode_character('"')?
            .iter()
            .copied()
            .max()?;
        if self.open.is_none() {
            memchr::memchr(quote_byte, lines)?;
        }
        let mut buffers = std::mem::take(&mut self.buffers);
        let text = if self.format.shows_ascii {
            lines
        } else {
            self.format.text(lines, &mut buffers)
        };
        let broken_line = self.scan(text, first_number);
        self.buffers = buffers;
        let place = Place::line(broken_line?);
        self.quotes_left = 0;
        Some(Warning::new(Concern::CsvRecordSpansLines).at(place))
    }

    /// The number of the first line that a well-formed quoted field goes past the end of.
    fn scan(&mut self, text: &[u8], first_number: u64) -> Option<u64> {
        let terminator = self.format.terminator;
        let mut at = 0;
        // Where the last quote was, if it stood inside an unquoted field.
        let mut inner_quote = None;
        while self.quotes_left > 0 {
            let Some(field) = &mut self.open else {
                let quote = at + memchr::memchr(b'"', &text[at..])?;
                let follows_separator = self.ends_with_separator(&text[..quote]);
                // In prose such as `a semicolon ";"`, the second quote closes the first and opens no field.
                let closes_inner_quote = inner_quote
                    .take()
                    .is_some_and(|inner: usize| quote - inner <= 2);
                let begins_field = follows_separator || quote == 0 || text[quote - 1] == terminator;
                if begins_field && !closes_inner_quote {
                    let is_alone = matches!(text.get(quote + 1), Some(b'\r' | b'\n'));
                    self.open = Some(OpenField {
                        follows_separator,
                        is_alone,
                        broken_line: None,
                    });
                } else if !closes_inner_quote {
                    inner_quote = Some(quote);
                }
                self.quotes_left -= 1;
                at = quote + 1;
                continue;
            };
            let found = at + memchr::memchr2(b'"', terminator, &text[at..])?;
            at = found + 1;
            if text[found] == terminator {
                let lines_before =
                    || memchr::memchr_iter(terminator, &text[..found]).count() as u64;
                field
                    .broken_line
                    .get_or_insert_with(|| first_number + lines_before());
                continue;
            }
            let field = *field;
            let rest = &text[at..];
            let precedes_separator = self.starts_with_separator(rest);
            if rest.starts_with(b"\"") {
                at += 1;
            } else if precedes_separator || matches!(rest.first(), None | Some(b'\r' | b'\n')) {
                self.open = None;
                self.well_formed += 1;
                // Prose closes a quotation before a comma too, but then a space follows.
                let is_among_fields =
                    field.follows_separator || precedes_separator && !rest.starts_with(b", ");
                let is_csv =
                    (is_among_fields || self.is_named_csv) && self.well_formed > 4 * self.malformed;
                // Two cells that each hold only a quote, as ditto marks do, are no quoted field.
                let are_ditto_marks = field.is_alone && self.ends_with_separator(&text[..found]);
                if is_csv && !are_ditto_marks && field.broken_line.is_some() {
                    return field.broken_line;
                }
            } else if !text[..found].ends_with(b"\\") {
                // MySQL writes a quote within a field as `\"`. Any other is not CSV's.
                self.open = None;
                self.malformed += 1;
                if self.malformed > MOST_MALFORMED && self.well_formed <= 4 * self.malformed {
                    self.quotes_left = 0;
                }
            }
        }
        None
    }

    fn starts_with_separator(&self, text: &[u8]) -> bool {
        text.first()
            .is_some_and(|byte| USUAL_SEPARATORS.contains(byte))
            || self
                .separator
                .is_some_and(|separator| text.starts_with(separator.typed()))
    }

    fn ends_with_separator(&self, text: &[u8]) -> bool {
        text.last()
            .is_some_and(|byte| USUAL_SEPARATORS.contains(byte))
            || self
                .separator
                .is_some_and(|separator| text.ends_with(separator.typed()))
    }
}
