//! Strings as GT.M's ZWRITE quotes them, for M code and for exports.
//!
//! What is printable goes between quotes, and the rest is given by its codes. A `_` joins the
//! parts, as in `"say ""hi"""_$C(13,10)_$ZCH(255)`.
//!
//! In GT.M's *M mode* a character is a byte. In its *UTF-8 mode* a character is a code point, and a
//! byte that is not UTF-8 goes in `$ZCH()`.

use std::mem::discriminant;
use std::sync::LazyLock;

use crate::charset::{Ranges, TypedSet};
use crate::encoding::{Step, utf8};

/// GT.M takes no more arguments than this in one call.
const MOST_CODES: usize = 256;

/// The longest name of a call that a quoted string may hold.
const LONGEST_CALL_NAME: usize = "$ZCHAR".len();

/// How one character is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quoted<'a> {
    /// Between quotes. It may be several characters, if none of them is a quote.
    Literal(&'a [u8]),
    /// In `$C()`.
    Code(u32),
    /// In `$ZCH()`.
    Byte(u8),
}

impl Quoted<'_> {
    /// The byte that ends a part made of such characters.
    fn closing(self) -> u8 {
        match self {
            Self::Literal(_) => b'"',
            Self::Code(_) | Self::Byte(_) => b')',
        }
    }
}

/// Whether `byte` goes between quotes in M mode.
#[inline]
pub(crate) fn is_printable_byte(byte: u8) -> bool {
    matches!(byte, 0x20..=0x7E | 0xA0..=0xFE)
}

/// Whether the code point `unit` goes between quotes in UTF-8 mode.
#[inline]
pub(crate) fn is_printable(unit: u32) -> bool {
    static HIDDEN: LazyLock<Ranges> = LazyLock::new(|| {
        TypedSet::parse(r"\p{C}\p{Zl}\p{Zp}")
            .expect("regex-syntax is built with the general categories")
            .to_ranges()
    });
    match unit {
        // U+0378 is the first unassigned code point. Below it only the control codes and the soft
        // hyphen are hidden, so most text never needs the table.
        ..0x378 => matches!(unit, 0x20..=0x7E | 0xA0..=0xAC | 0xAE..),
        _ => char::from_u32(unit).is_some() && !HIDDEN.has(unit),
    }
}

/// Appends the quoted form of a string of `characters`.
pub(crate) fn quote<'a>(characters: impl Iterator<Item = Quoted<'a>>, output: &mut Vec<u8>) {
    // The first character of the part that has not been closed yet.
    let mut open: Option<Quoted> = None;
    let mut codes_in_part = 0;
    for character in characters {
        let is_same_kind = open.is_some_and(|open| discriminant(&open) == discriminant(&character));
        let begins_part = !is_same_kind || codes_in_part == MOST_CODES;
        if begins_part {
            if let Some(open) = open {
                output.extend_from_slice(&[open.closing(), b'_']);
            }
            open = Some(character);
            codes_in_part = 0;
        }

        let (opening, code) = match character {
            Quoted::Literal(bytes) => {
                if begins_part {
                    output.push(b'"');
                }
                output.extend_from_slice(if bytes == b"\"" { b"\"\"" } else { bytes });
                continue;
            }
            Quoted::Code(code) => ("$C(", code),
            Quoted::Byte(byte) => ("$ZCH(", byte.into()),
        };
        let before_code = if begins_part { opening } else { "," };
        output.extend_from_slice(before_code.as_bytes());
        output.extend_from_slice(itoa::Buffer::new().format(code).as_bytes());
        codes_in_part += 1;
    }
    match open {
        Some(open) => output.push(open.closing()),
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

/// Quotes `string`, and takes each run of plain ASCII whole. For any other character, `first` is
/// given the string from there on, and returns how the character is written and its length.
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
        if is_printable_byte(rest[0]) {
            (Quoted::Literal(&rest[..1]), 1)
        } else {
            (Quoted::Code(rest[0].into()), 1)
        }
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
    /// One argument of `$C()`.
    Code(u32),
    /// One argument of `$ZCH()`.
    Byte(u8),
}

/// Reads the literals, `$C()` and `$ZCH()` joined by `_` that `text` begins with, and hands each
/// piece to `take`. It evaluates nothing else.
///
/// It returns the length of what it has read. The error is the offset at which `text` goes wrong.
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

/// Reads the literal whose quote is at `opening`, and returns where it ends.
fn unquote_literal<'a>(
    text: &'a [u8],
    opening: usize,
    take: &mut impl FnMut(Piece<'a>, usize),
) -> Result<usize, usize> {
    let mut start = opening + 1;
    loop {
        let quote = start + memchr::memchr(b'"', &text[start..]).ok_or(opening)?;
        let is_doubled = text.get(quote + 1) == Some(&b'"');
        // The first quote of a pair ends this piece, and the second is passed over.
        let end = if is_doubled { quote + 1 } else { quote };
        take(Piece::Literal(&text[start..end]), start);
        if !is_doubled {
            return Ok(quote + 1);
        }
        start = quote + 2;
    }
}

/// Reads the `$C()` or `$ZCH()` at `start`, and returns where it ends.
fn unquote_call<'a>(
    text: &'a [u8],
    start: usize,
    take: &mut impl FnMut(Piece<'a>, usize),
) -> Result<usize, usize> {
    let mut head = text[start..].iter().take(LONGEST_CALL_NAME + 1);
    let name_length = head.position(|&byte| byte == b'(').ok_or(start)?;
    let name = &text[start..start + name_length];
    let is_bytes = name.eq_ignore_ascii_case(b"$ZCH") || name.eq_ignore_ascii_case(b"$ZCHAR");
    if !is_bytes && !name.eq_ignore_ascii_case(b"$C") && !name.eq_ignore_ascii_case(b"$CHAR") {
        return Err(start);
    }

    let mut argument = start + name_length + 1;
    loop {
        let (code, length) = leading_code(&text[argument..]).ok_or(argument)?;
        let piece = if is_bytes {
            Piece::Byte(code.try_into().map_err(|_| argument)?)
        } else {
            Piece::Code(code)
        };
        take(piece, argument);

        let end = argument + length;
        match text.get(end) {
            Some(b',') => argument = end + 1,
            Some(b')') => return Ok(end + 1),
            _ => return Err(end),
        }
    }
}

/// Returns the number that `text` begins with and its length, if there is one that fits 32 bits.
#[inline]
fn leading_code(text: &[u8]) -> Option<(u32, usize)> {
    let length = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let digits = str::from_utf8(&text[..length]).ok()?;
    Some((digits.parse().ok()?, length))
}
