//! Finds a CSV record that spans lines, which working on lines would tear.

use crate::diagnostic::{Concern, FilePosition, Warning};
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
    /// How many quoted fields have ended as CSV's do, and how many in some other way.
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
    /// Watches the input called `name`. Unless it `reads_all`, it gives up after many quotes.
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
        let quote_code = self.format.encoding.encode_character('"')?;
        let quote_byte = *quote_code.iter().max()?;
        if self.open.is_none() && memchr::memchr(quote_byte, lines).is_none() {
            return None;
        }
        let mut buffers = std::mem::take(&mut self.buffers);
        let text = if self.format.ascii_is_searchable {
            lines
        } else {
            self.format.text(lines, &mut buffers)
        };
        let broken_line = self.scan(text, first_number);
        self.buffers = buffers;
        let place = FilePosition::line(broken_line?);
        self.quotes_left = 0;
        Some(Warning::new(Concern::CsvRecordSpansLines).at(place))
    }

    /// Returns the number of the first line that a well-formed quoted field goes past the end of.
    /// A field may stay open from one call to the next.
    fn scan(&mut self, text: &[u8], first_number: u64) -> Option<u64> {
        let terminator = self.format.terminator;
        let mut at = 0;
        // Where the last quote was, if it stood inside an unquoted field.
        let mut inner_quote = None;
        while self.quotes_left > 0 {
            let Some(field) = &mut self.open else {
                let quote = at + memchr::memchr(b'"', &text[at..])?;
                inner_quote = self.see_quote_outside_field(text, quote, inner_quote);
                at = quote + 1;
                continue;
            };
            let found = at + memchr::memchr2(b'"', terminator, &text[at..])?;
            at = found + 1;
            if text[found] == terminator {
                if field.broken_line.is_none() {
                    let lines_before = memchr::memchr_iter(terminator, &text[..found]).count();
                    field.broken_line = Some(first_number + lines_before as u64);
                }
            } else if text[at..].starts_with(b"\"") {
                // A doubled quote stands for one, and the field goes on.
                at += 1;
            } else {
                let field = *field;
                if self.closes_torn_record(field, &text[..found], &text[at..]) {
                    return field.broken_line;
                }
            }
        }
        None
    }

    /// Opens a field if the quote at `quote` begins one. Otherwise it returns that place, as the
    /// new `inner_quote`, unless the quote closes the old one.
    fn see_quote_outside_field(
        &mut self,
        text: &[u8],
        quote: usize,
        inner_quote: Option<usize>,
    ) -> Option<usize> {
        self.quotes_left -= 1;
        // In prose such as `a semicolon ";"`, the second quote closes the first and opens no field.
        if inner_quote.is_some_and(|inner| quote - inner <= 2) {
            return None;
        }
        let follows_separator = self.ends_with_separator(&text[..quote]);
        let begins_line = quote == 0 || text[quote - 1] == self.format.terminator;
        if !follows_separator && !begins_line {
            return Some(quote);
        }
        self.open = Some(OpenField {
            follows_separator,
            is_alone: matches!(text.get(quote + 1), Some(b'\r' | b'\n')),
            broken_line: None,
        });
        None
    }

    /// Deals with a single quote in the open `field`, which stands between `before` and `after`.
    /// Returns whether it closes a field of CSV that has gone past the end of a line.
    fn closes_torn_record(&mut self, field: OpenField, before: &[u8], after: &[u8]) -> bool {
        let precedes_separator = self.starts_with_separator(after);
        let ends_line = matches!(after.first(), None | Some(b'\r' | b'\n'));
        if !precedes_separator && !ends_line {
            // MySQL writes a quote within a field as `\"`. Any other is not CSV's.
            if !before.ends_with(b"\\") {
                self.open = None;
                self.malformed += 1;
                if self.malformed > MOST_MALFORMED && !self.is_mostly_well_formed() {
                    self.quotes_left = 0;
                }
            }
            return false;
        }
        self.open = None;
        self.well_formed += 1;
        // Prose closes a quotation before a comma too, but then a space follows.
        let is_among_fields =
            field.follows_separator || (precedes_separator && !after.starts_with(b", "));
        let is_csv = (is_among_fields || self.is_named_csv) && self.is_mostly_well_formed();
        // Two cells that each hold only a quote, as ditto marks do, are no quoted field.
        let are_ditto_marks = field.is_alone && self.ends_with_separator(before);
        is_csv && !are_ditto_marks && field.broken_line.is_some()
    }

    /// Whether more than four in five of the quoted fields so far have ended as CSV's do.
    fn is_mostly_well_formed(&self) -> bool {
        self.well_formed > 4 * self.malformed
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
