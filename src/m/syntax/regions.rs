//! Divides source into code, literals and comments, without parsing it.
//!
//! Only ASCII marks are looked for, so the source may be in any encoding that keeps those.

use std::ops::Range;

use memchr::{memchr, memchr2, memmem};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Region {
    /// Whatever is in neither of the others, line feeds included.
    Code,
    /// A string with its quotes. One that has a doubled quote comes as two.
    Literal,
    /// From `;`, or from the `//` that braces allow, to the end of the line.
    Comment,
}

/// Where a literal ends if its line has no closing quote.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Literals {
    /// As in a routine.
    EndWithLine,
    /// As in a string that is used as code, which may have had a line feed put in a literal.
    SpanLines,
}

/// Returns the regions of `source` in order. They cover it, and none is empty.
pub(crate) fn regions(
    source: &[u8],
    literals: Literals,
) -> impl Iterator<Item = (Region, Range<usize>)> {
    let mut start = 0;
    std::iter::from_fn(move || {
        if start == source.len() {
            return None;
        }
        let (region, length) = first_region(&source[start..], literals);
        let range = start..start + length;
        start = range.end;
        Some((region, range))
    })
}

fn begins_comment(source: &[u8]) -> bool {
    source.starts_with(b";") || source.starts_with(b"//")
}

/// Returns the region that `source`, which is not empty, begins with, and its length.
fn first_region(source: &[u8], literals: Literals) -> (Region, usize) {
    if begins_comment(source) {
        let length = memchr(b'\n', source).unwrap_or(source.len());
        return (Region::Comment, length);
    }
    if let Some(inside) = source.strip_prefix(b"\"") {
        let end = match literals {
            Literals::EndWithLine => memchr2(b'"', b'\n', inside),
            Literals::SpanLines => memchr(b'"', inside),
        };
        let length = match end {
            Some(at) if inside[at] == b'"' => at + 2,
            Some(at) => at + 1,
            None => source.len(),
        };
        return (Region::Literal, length);
    }
    let ends_code = |&at: &usize| source[at] == b'"' || begins_comment(&source[at..]);
    let length = (1..source.len()).find(ends_code).unwrap_or(source.len());
    (Region::Code, length)
}

/// Source that had no-break spaces in its code, as does much that is pasted from a web page.
pub(crate) struct Respaced {
    /// The source with a space for each of those.
    pub(crate) source: Vec<u8>,
    /// The number of the first line that had one, counted from 1.
    pub(crate) first_line: u64,
}

/// Makes a space of each no-break space in the code of `source`, or returns `None` if it has none.
/// Those in literals stay, and so do those in comments, which `$TEXT` may read as data.
pub(crate) fn respace(source: &[u8], literals: Literals) -> Option<Respaced> {
    const NO_BREAK_SPACE: &[u8] = "\u{A0}".as_bytes();
    if source.is_ascii() {
        return None;
    }
    let mut places = Vec::new();
    for (region, range) in regions(source, literals) {
        if region == Region::Code {
            let found = memmem::find_iter(&source[range.clone()], NO_BREAK_SPACE);
            places.extend(found.map(|at| range.start + at));
        }
    }
    let lines_before = memchr::memchr_iter(b'\n', &source[..*places.first()?]).count();

    let mut respaced = Vec::with_capacity(source.len());
    let mut copied = 0;
    for at in places {
        respaced.extend_from_slice(&source[copied..at]);
        respaced.push(b' ');
        copied = at + NO_BREAK_SPACE.len();
    }
    respaced.extend_from_slice(&source[copied..]);
    Some(Respaced {
        source: respaced,
        first_line: lines_before as u64 + 1,
    })
}
