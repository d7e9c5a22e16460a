//! Where the characters and pieces of a string lie.

use std::ops::Range;

use crate::encoding::text;
use crate::m::fault::MResult;
use crate::m::limits::Meter;
use crate::m::repertoire::{Repertoire, StringForm};
use crate::m::scan::{self, Occurrences, position};
use crate::m::string::Str;

/// Some characters or pieces in a row.
#[derive(Clone, Copy)]
pub(in crate::m) struct Span {
    pub(in crate::m) skipped: usize,
    pub(in crate::m) taken: usize,
}

impl Span {
    #[inline(always)]
    pub(in crate::m) fn new(first: i64, last: i64) -> Self {
        let skipped = first.max(1) - 1;
        Self {
            skipped: skipped as usize,
            taken: (last - skipped).max(0) as usize,
        }
    }
}

/// A string, to be counted in characters.
#[derive(Clone, Copy)]
pub(in crate::m) struct Characters<'a> {
    pub(in crate::m) bytes: &'a [u8],
    /// Whether each byte is known to be one.
    pub(in crate::m) is_known_bytewise: bool,
    pub(in crate::m) repertoire: &'a Repertoire,
}

impl Repertoire {
    #[inline(always)]
    pub(in crate::m) fn characters_of<'a>(&'a self, string: &'a Str) -> Characters<'a> {
        Characters {
            bytes: string,
            is_known_bytewise: string.is_ascii() || self.form == StringForm::Bytes,
            repertoire: self,
        }
    }

    /// As [`Self::characters_of`], for bytes that have yet to be looked at.
    #[inline(always)]
    pub(in crate::m) fn characters_in<'a>(&'a self, bytes: &'a [u8]) -> Characters<'a> {
        Characters {
            bytes,
            is_known_bytewise: self.form == StringForm::Bytes,
            repertoire: self,
        }
    }
}

impl Characters<'_> {
    /// Whether each of the first so many bytes is a character.
    #[inline(always)]
    pub(in crate::m) fn is_bytewise_to(self, end: usize) -> bool {
        self.is_known_bytewise || scan::is_ascii(&self.bytes[..end])
    }

    #[inline(always)]
    pub(in crate::m) fn count(self) -> usize {
        if self.is_bytewise_to(self.bytes.len()) {
            self.bytes.len()
        } else {
            self.repertoire.count(self.bytes)
        }
    }

    #[inline(always)]
    pub(in crate::m) fn range(self, Span { skipped, taken }: Span) -> Range<usize> {
        let end = (skipped + taken).min(self.bytes.len());
        if self.is_bytewise_to(end) {
            return skipped.min(end)..end;
        }
        let start = self.repertoire.length_of(self.bytes, skipped);
        start..start + self.repertoire.length_of(&self.bytes[start..], taken)
    }

    /// `$ASCII`
    #[inline(always)]
    pub(in crate::m) fn code_at(self, position: i64) -> i64 {
        let index = (position - 1) as usize;
        match self.bytes.get(index) {
            None => -1,
            Some(&byte)
                if self.repertoire.has_bytes_as_codes() && self.is_bytewise_to(index + 1) =>
            {
                byte.into()
            }
            Some(_) => self
                .repertoire
                .code_at(self.bytes, index)
                .map_or(-1, i64::from),
        }
    }

    /// `$FIND`
    #[inline(always)]
    pub(in crate::m) fn find(self, wanted: &[u8], first: i64) -> i64 {
        if wanted.is_empty() {
            return first.max(1);
        }
        let start = if first > 1 {
            self.range(Span::new(first, 0)).start
        } else {
            0
        };
        match position(&self.bytes[start..], wanted) {
            Some(found) => {
                Self {
                    bytes: &self.bytes[..start + found + wanted.len()],
                    ..self
                }
                .count() as i64
                    + 1
            }
            None => 0,
        }
    }
}

/// Where a delimiter, which is not empty, stands without overlapping itself.
fn delimiters(string: &[u8], delimiter: &[u8]) -> impl Iterator<Item = usize> {
    let mut rest = 0;
    std::iter::from_fn(move || {
        let found = rest + position(&string[rest..], delimiter)?;
        rest = found + delimiter.len();
        Some(found)
    })
}

/// Where the pieces lie, or how many more delimiters it would take to reach them. Neither
/// `delimiter` nor `span` is empty.
#[inline(always)]
pub(in crate::m) fn pieces(
    string: &[u8],
    delimiter: &[u8],
    span: Span,
) -> Result<Range<usize>, usize> {
    match *delimiter {
        [byte] => between(Occurrences::new(string, byte), 1, span, string.len()),
        _ => between_long_delimiters(string, delimiter, span),
    }
}

#[inline(never)]
fn between_long_delimiters(
    string: &[u8],
    delimiter: &[u8],
    span: Span,
) -> Result<Range<usize>, usize> {
    between(
        delimiters(string, delimiter),
        delimiter.len(),
        span,
        string.len(),
    )
}

#[inline(always)]
fn between(
    mut delimiters: impl Iterator<Item = usize>,
    width: usize,
    Span {
        mut skipped,
        mut taken,
    }: Span,
    end: usize,
) -> Result<Range<usize>, usize> {
    let mut start = 0;
    while skipped > 0 {
        start = delimiters.next().ok_or(skipped)? + width;
        skipped -= 1;
    }
    for at in delimiters {
        if taken <= 1 {
            return Ok(start..at);
        }
        taken -= 1;
    }
    Ok(start..end)
}

pub(in crate::m) fn piece_count(string: &[u8], delimiter: &[u8]) -> usize {
    match *delimiter {
        [] => 0,
        [byte] => Occurrences::new(string, byte).count() + 1,
        _ => delimiters(string, delimiter).count() + 1,
    }
}

/// What `SET $PIECE` replaces, or `SET $EXTRACT` if there is no delimiter.
#[derive(Clone, Copy)]
pub(in crate::m) struct Part<'a> {
    pub(in crate::m) delimiter: Option<&'a [u8]>,
    pub(in crate::m) span: Span,
}

impl<'a> Part<'a> {
    pub(in crate::m) fn padding(self) -> &'a [u8] {
        self.delimiter.unwrap_or(b" ")
    }

    /// Where it lies, or how much padding must be added to reach it.
    #[inline(always)]
    pub(in crate::m) fn within(self, string: Characters) -> Result<Range<usize>, usize> {
        let end = string.bytes.len();
        match self.delimiter {
            Some([]) => Ok(if self.span.skipped == 0 { 0 } else { end }..end),
            Some(delimiter) => pieces(string.bytes, delimiter, self.span),
            None => match self.span.skipped.saturating_sub(string.count()) {
                0 => Ok(string.range(self.span)),
                missing => Err(missing),
            },
        }
    }
}

/// `$JUSTIFY` of the string that `text` ends in, from `start` on: pads it with spaces on the left.
#[inline]
pub(in crate::m) fn justify_end(
    repertoire: &Repertoire,
    meter: &Meter,
    text: &mut Vec<u8>,
    start: usize,
    width: i64,
) -> MResult<()> {
    let count = repertoire.characters_in(&text[start..]).count();
    let padding = (width - count as i64).max(0) as usize;
    let length = text.len() - start + padding;
    meter.check_length(length)?;
    meter.charge(length);
    scan::indent(text, start, padding);
    Ok(())
}

/// `$REVERSE`, in place.
#[inline]
pub(in crate::m) fn reverse_characters(repertoire: &Repertoire, string: &mut [u8]) {
    // The bytes of each character are turned round first, so that the second turn puts them right.
    if !repertoire
        .characters_in(string)
        .is_bytewise_to(string.len())
    {
        let mut rest = &mut *string;
        while !rest.is_empty() {
            let (_, length) = text::first(rest);
            let (character, after) = rest.split_at_mut(length);
            character.reverse();
            rest = after;
        }
    }
    scan::reverse(string);
}
