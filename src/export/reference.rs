//! Measures names, numbers and references, such as `^A(1,"x")`, without unquoting anything.

use crate::number::Numeral;

/// A number of fewer digits than this is within M's precision, whatever the digits are.
const SAFE_DIGITS: usize = 18;

/// Whether `text` is a number, written the one way that M writes it.
#[inline]
pub(crate) fn is_canonic(text: &[u8]) -> bool {
    // Most subscripts are small integers, which need no parsing.
    let is_short_integer = matches!(text, [b'1'..=b'9', ..] | b"0")
        && text.len() < SAFE_DIGITS
        && text.iter().all(u8::is_ascii_digit);
    is_short_integer || Numeral::canonic(text).is_some()
}

/// How many bytes a subscript takes in a key of GT.M's database.
#[inline]
pub(crate) fn key_size(subscript: &[u8]) -> usize {
    /// Each subscript has a byte before it, for its type or exponent, and a NUL after it.
    const FRAME: usize = 2;
    if !is_canonic(subscript) {
        // The bytes 0 and 1 are escaped, and take two each.
        let escapes = subscript.iter().filter(|&&byte| byte < 2).count();
        return FRAME + subscript.len() + escapes;
    }
    // A number has two significant digits to a byte, and one more byte if it is negative.
    let is_significant = |byte: &u8| matches!(byte, b'1'..=b'9');
    let first = subscript.iter().position(is_significant);
    let last = subscript.iter().rposition(is_significant);
    let digits = match first.zip(last) {
        Some((first, last)) => {
            let between = subscript[first..=last].iter();
            between.filter(|byte| byte.is_ascii_digit()).count()
        }
        None => 0,
    };
    FRAME + digits.div_ceil(2) + usize::from(subscript[0] == b'-')
}

/// The length of the name that `text` begins with, or 0. Caché allows points and any letter in one.
#[inline]
pub(crate) fn name_length(text: &[u8]) -> usize {
    let is_inner = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'.' || !byte.is_ascii();
    match text {
        [b'%' | b'A'..=b'Z' | b'a'..=b'z' | 0x80.., rest @ ..] => {
            1 + rest.iter().take_while(|&&byte| is_inner(byte)).count()
        }
        _ => 0,
    }
}

/// The length of the canonic number that `text` begins with.
#[inline]
pub(super) fn number_length(text: &[u8]) -> Option<usize> {
    let digits = |text: &[u8]| text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let whole_digits = digits(text);
    let length = match text[whole_digits..] {
        [b'.', ref fraction @ ..] => whole_digits + 1 + digits(fraction),
        _ => whole_digits,
    };
    // Most numbers are short and positive. Those are canonic unless they begin with a zero, or
    // have a fraction that ends in a zero or in the point itself.
    if (1..SAFE_DIGITS).contains(&length)
        && text[0] != b'0'
        && (length == whole_digits || text[length - 1] > b'0')
    {
        return Some(length);
    }
    let is_of_number = |byte: &&u8| matches!(byte, b'0'..=b'9' | b'.' | b'-');
    let length = text.iter().take_while(is_of_number).count();
    is_canonic(&text[..length]).then_some(length)
}

/// The length of what looks like a reference at the start of `line`. Its subscripts are not read:
/// only its parentheses outside quotes are matched.
fn reference_length(line: &[u8]) -> Option<usize> {
    let caret_length = usize::from(line.starts_with(b"^"));
    let name_end = caret_length + name_length(&line[caret_length..]);
    if name_end == caret_length {
        return None;
    }
    if line.get(name_end) != Some(&b'(') {
        return Some(name_end);
    }
    let mut depth = 0_usize;
    let mut is_quoted = false;
    for (at, &byte) in line.iter().enumerate().skip(name_end) {
        match byte {
            b'"' => is_quoted = !is_quoted,
            b'(' if !is_quoted => depth += 1,
            b')' if !is_quoted && depth == 1 => return Some(at + 1),
            b')' if !is_quoted => depth -= 1,
            _ => {}
        }
    }
    None
}

/// Whether `line` is the reference of a global's node, and nothing more.
pub(super) fn is_global_reference(line: &[u8]) -> bool {
    line.starts_with(b"^") && reference_length(line) == Some(line.len())
}

/// Whether `line` begins with a reference, global or local, and then `=`.
pub(super) fn begins_assignment(line: &[u8]) -> bool {
    reference_length(line).is_some_and(|length| line.get(length) == Some(&b'='))
}

/// Whether `line` is meant as a node of some format, and not as a header's free text.
pub(super) fn begins_nodes(line: &[u8]) -> bool {
    line.starts_with(b"^") || begins_assignment(line)
}
