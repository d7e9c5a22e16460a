//! How GT.M writes a reference and a string, and knowing those that it would write as they stand.

use crate::m::zwrite;
use crate::number::Numeral;

/// The mode of the GT.M process that is to load an export.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GtmMode {
    M,
    Utf8,
}

impl GtmMode {
    pub(crate) fn quote(self, string: &[u8], output: &mut Vec<u8>) {
        match self {
            Self::M => zwrite::quote_bytes(string, output),
            Self::Utf8 => zwrite::quote_utf8(string, output),
        }
    }

    /// Leaves the one spelling of a reference in `output`.
    pub(crate) fn write_reference<'s>(
        self,
        name: &[u8],
        subscripts: impl Iterator<Item = &'s [u8]>,
        output: &mut Vec<u8>,
    ) {
        name.clone_into(output);
        for subscript in subscripts {
            output.push(if output.len() == name.len() {
                b'('
            } else {
                b','
            });
            if is_canonic(subscript) {
                output.extend_from_slice(subscript)
            } else {
                self.quote(subscript, output)
            }
        }
        output.extend((output.len() > name.len()).then_some(b')'));
    }

    /// Whether a character, which these `bytes` encode, is written between quotes.
    pub(crate) fn is_printable(self, character: char, bytes: &[u8]) -> bool {
        match self {
            Self::M => bytes.iter().all(|&byte| zwrite::is_printable_byte(byte)),
            Self::Utf8 => zwrite::is_printable(character.into()),
        }
    }
}

/// Whether `text` is a number, written the one way that M writes it.
#[inline]
pub(crate) fn is_canonic(text: &[u8]) -> bool {
    let is_short_integer = matches!(text, [b'1'..=b'9', ..] | b"0")
        && text.len() < 18
        && text.iter().all(u8::is_ascii_digit);
    is_short_integer || Numeral::canonic(text).is_some()
}

/// The bytes that a subscript takes in a key of GT.M's database. The name takes two more than its length.
#[inline]
pub(crate) fn key_size(subscript: &[u8]) -> usize {
    if !is_canonic(subscript) {
        return 2 + subscript.len() + subscript.iter().filter(|&&byte| byte < 2).count();
    }
    let is_significant = |byte: &u8| matches!(byte, b'1'..=b'9');
    let ends = subscript
        .iter()
        .position(is_significant)
        .zip(subscript.iter().rposition(is_significant));
    let digits = ends.map_or(0, |(first, last)| {
        subscript[first..=last]
            .iter()
            .filter(|byte| byte.is_ascii_digit())
            .count()
    });
    2 + digits.div_ceil(2) + usize::from(subscript[0] == b'-')
}

/// The length of the name that `text` begins with. Caché allows points and any letter in one.
#[inline]
pub(crate) fn name_length(text: &[u8]) -> usize {
    let is_inner = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'.' || !byte.is_ascii();
    match text {
        [b'%' | b'A'..=b'Z' | b'a'..=b'z' | 0x80.., rest @ ..] => {
            1 + rest.iter().take_while(is_inner).count()
        }
        _ => 0,
    }
}

/// The length of what looks like a reference at the start of `line`, without reading its subscripts.
pub(super) fn reference_length(line: &[u8]) -> Option<usize> {
    let caret = usize::from(line.starts_with(b"^"));
    let start = caret + Some(name_length(&line[caret..])).filter(|&length| length > 0)?;
    if line.get(start) != Some(&b'(') {
        return Some(start);
    }
    let (mut depth, mut is_quoted) = (0_usize, false);
    let closes = |&byte: &u8| {
        is_quoted ^= byte == b'"';
        depth = depth + usize::from(byte == b'(' && !is_quoted)
            - usize::from(byte == b')' && !is_quoted);
        depth == 0
    };
    line[start..]
        .iter()
        .position(closes)
        .map(|last| start + last + 1)
}

/// The length of the canonic number that `text` begins with.
#[inline]
pub(crate) fn number_length(text: &[u8]) -> Option<usize> {
    let digits = |text: &[u8]| text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let whole = digits(text);
    let length = match text[whole..] {
        [b'.', ref fraction @ ..] => whole + 1 + digits(fraction),
        _ => whole,
    };
    // Most are short and positive, and then only the zeros at their ends matter.
    if (1..18).contains(&length) && text[0] != b'0' && (length == whole || text[length - 1] > b'0')
    {
        return Some(length);
    }
    let length = text
        .iter()
        .take_while(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'-'))
        .count();
    is_canonic(&text[..length]).then_some(length)
}

/// The length of the reference that `bytes` begin with, if its name is ASCII and its subscripts are
/// numbers and single literals of bytes that are `plain`, written as GT.M writes them.
#[inline]
pub(crate) fn simple_reference(bytes: &[u8], is_plain: &[bool; 256]) -> Option<usize> {
    let name = bytes.strip_prefix(b"^")?;
    let mut at =
        1 + Some(name_length(name)).filter(|&length| length > 0 && name[..length].is_ascii())?;
    let mut separator = b'(';
    while bytes.get(at) == Some(&separator) {
        let length = match &bytes[at + 1..] {
            [b'"', inner @ ..] => {
                let length = inner
                    .iter()
                    .position(|&byte| !is_plain[usize::from(byte)])?;
                (inner[length] == b'"' && !is_canonic(&inner[..length])).then_some(length + 2)?
            }
            number => number_length(number)?,
        };
        (at, separator) = (at + 1 + length, b',');
    }
    if separator == b',' {
        at += (bytes.get(at) == Some(&b')')).then_some(1)?;
    }
    Some(at)
}
