//! Strings as GT.M's ZWRITE quotes them, for M code and for exports.

use std::sync::LazyLock;

use crate::charset::{Ranges, TypedSet};
use crate::encoding::{Step, utf8};

/// GT.M takes no more arguments than this in one call.
const MOST_CODES: usize = 256;

/// How one character is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quoted<'a> {
    /// Or several, none of which is a quote.
    Literal(&'a [u8]),
    /// In `$C()`.
    Code(u32),
    /// In `$ZCH()`.
    Byte(u8),
}

/// In M mode.
#[inline]
pub(crate) fn is_printable_byte(byte: u8) -> bool {
    matches!(byte, 0x20..=0x7E | 0xA0..=0xFE)
}

/// In UTF-8 mode.
#[inline]
pub(crate) fn is_printable(unit: u32) -> bool {
    static HIDDEN: LazyLock<Ranges> = LazyLock::new(|| {
        TypedSet::parse(r"\p{C}\p{Zl}\p{Zp}")
            .map(|set| set.to_ranges())
            .unwrap_or_default()
    });
    match unit {
        ..0x378 => matches!(unit, 0x20..=0x7E | 0xA0..=0xAC | 0xAE..),
        _ => char::from_u32(unit).is_some() && !HIDDEN.has(unit),
    }
}

pub(crate) fn quote<'a>(characters: impl Iterator<Item = Quoted<'a>>, output: &mut Vec<u8>) {
    let (mut open, mut codes): (Option<Quoted>, usize) = (None, 0);
    let close = |open: Quoted| {
        if matches!(open, Quoted::Literal(_)) {
            b'"'
        } else {
            b')'
        }
    };
    for character in characters {
        let goes_on = open.is_some_and(|open| {
            std::mem::discriminant(&open) == std::mem::discriminant(&character)
        }) && codes < MOST_CODES;
        if !goes_on {
            output.extend(open.into_iter().flat_map(|open| [close(open), b'_']));
            (open, codes) = (Some(character), 0);
        }
        let (opening, code) = match character {
            Quoted::Literal(bytes) => {
                output.extend((!goes_on).then_some(b'"'));
                output.extend_from_slice(if bytes == b"\"" { b"\"\"" } else { bytes });
                continue;
            }
            Quoted::Code(code) => ("$C(", code),
            Quoted::Byte(byte) => ("$ZCH(", byte.into()),
        };
        output.extend_from_slice(if goes_on { "," } else { opening }.as_bytes());
        output.extend_from_slice(itoa::Buffer::new().format(code).as_bytes());
        codes += 1;
    }
    match open {
        Some(open) => output.push(close(open)),
        None => output.extend_from_slice(b"\"\""),
    }
}

/// How many bytes at the start of `string` are printable ASCII other than the quote.
#[inline]
fn plain_length(string: &[u8]) -> usize {
    let is_plain = |byte: u8| (b' '..=b'~').contains(&byte) & (byte != b'"');
    // A whole block is tested with no branch, which the compiler makes a few vector instructions.
    let is_plain_block = |block: &&[u8; 16]| block.iter().fold(true, |all, &b| all & is_plain(b));
    let (blocks, _) = string.as_chunks::<16>();
    let in_blocks = 16 * blocks.iter().take_while(is_plain_block).count();
    let rest = string[in_blocks..].iter();
    in_blocks + rest.take_while(|&&byte| is_plain(byte)).count()
}

/// Quotes `string`. `first` says how the character that some of it begins with is written, and its
/// length.
#[inline]
fn quote_runs(
    mut string: &[u8],
    first: impl Fn(&[u8]) -> (Quoted<'_>, usize),
    output: &mut Vec<u8>,
) {
    let pieces = std::iter::from_fn(|| {
        if string.is_empty() {
            return None;
        }
        let (piece, length) = match plain_length(string) {
            0 => first(string),
            length => (Quoted::Literal(&string[..length]), length),
        };
        string = &string[length..];
        Some(piece)
    });
    quote(pieces, output);
}

/// Quotes a string of M mode.
pub(crate) fn quote_bytes(string: &[u8], output: &mut Vec<u8>) {
    fn first(rest: &[u8]) -> (Quoted<'_>, usize) {
        (
            if is_printable_byte(rest[0]) {
                Quoted::Literal(&rest[..1])
            } else {
                Quoted::Code(rest[0].into())
            },
            1,
        )
    }
    quote_runs(string, first, output);
}

/// Quotes a string of UTF-8 mode, which may hold bad bytes.
pub(crate) fn quote_utf8(string: &[u8], output: &mut Vec<u8>) {
    fn first(rest: &[u8]) -> (Quoted<'_>, usize) {
        match utf8::step(rest) {
            Step::Character(character, length) if is_printable(character.into()) => {
                (Quoted::Literal(&rest[..length]), length)
            }
            Step::Character(character, length) => (Quoted::Code(character.into()), length),
            _ => (Quoted::Byte(rest[0]), 1),
        }
    }
    quote_runs(string, first, output);
}

/// A part of a quoted string.
pub(crate) enum Piece<'a> {
    /// Text from between quotes. A doubled quote comes as one.
    Literal(&'a [u8]),
    Code(u32),
    Byte(u8),
}

/// Reads the literals, `$C()` and `$ZCH()` joined by `_` that `text` begins with, and returns their
/// length, or else where they go wrong. It evaluates nothing else.
pub(crate) fn unquote<'a>(text: &'a [u8], mut take: impl FnMut(Piece<'a>)) -> Result<usize, usize> {
    unquote_placed(text, |piece, _| take(piece))
}

/// As [`unquote`], and `take` is also told where each piece is written.
#[inline]
pub(crate) fn unquote_placed<'a>(
    text: &'a [u8],
    mut take: impl FnMut(Piece<'a>, usize),
) -> Result<usize, usize> {
    let mut at = 0;
    loop {
        at = if text.get(at) == Some(&b'"') {
            unquote_literal(text, at, &mut take)?
        } else {
            unquote_call(text, at, &mut take)?
        };
        if text.get(at) != Some(&b'_') {
            return Ok(at);
        }
        at += 1;
    }
}

fn unquote_literal<'a>(
    text: &'a [u8],
    opening: usize,
    take: &mut impl FnMut(Piece<'a>, usize),
) -> Result<usize, usize> {
    let mut start = opening + 1;
    loop {
        let quote = start + memchr::memchr(b'"', &text[start..]).ok_or(opening)?;
        let is_doubled = text.get(quote + 1) == Some(&b'"');
        take(
            Piece::Literal(&text[start..quote + usize::from(is_doubled)]),
            start,
        );
        if !is_doubled {
            return Ok(quote + 1);
        }
        start = quote + 2;
    }
}

fn unquote_call<'a>(
    text: &'a [u8],
    start: usize,
    take: &mut impl FnMut(Piece<'a>, usize),
) -> Result<usize, usize> {
    let mut at = start
        + text[start..]
            .iter()
            .take(7)
            .position(|&byte| byte == b'(')
            .ok_or(start)?;
    let is_any = |names: [&str; 2]| {
        names
            .iter()
            .any(|name| name.as_bytes().eq_ignore_ascii_case(&text[start..at]))
    };
    let is_bytes = is_any(["$ZCH", "$ZCHAR"]);
    if !is_bytes && !is_any(["$C", "$CHAR"]) {
        return Err(start);
    }
    loop {
        let digits = &text[at + 1..][..text[at + 1..]
            .iter()
            .take_while(|byte| byte.is_ascii_digit())
            .count()];
        let code: u32 = str::from_utf8(digits)
            .ok()
            .and_then(|digits| digits.parse().ok())
            .ok_or(at + 1)?;
        take(
            if is_bytes {
                Piece::Byte(code.try_into().map_err(|_| at + 1)?)
            } else {
                Piece::Code(code)
            },
            at + 1,
        );
        at += 1 + digits.len();
        match text.get(at) {
            Some(b',') => {}
            Some(b')') => return Ok(at + 1),
            _ => return Err(at),
        }
    }
}
