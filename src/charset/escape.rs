//! Reads one character of a list that a user has typed, such as the `a-z` of `--map`. It may be
//! written as an escape.
//!
//! | Written | Meaning |
//! |---|---|
//! | `\xE9` | The code point with these two hexadecimal digits |
//! | `\u{20AC}` | The code point with any number of them |
//! | `\101` | The code point with these one to three octal digits |
//! | `\a \b \e \f \n \r \t \v` | A control character |
//! | `\-` | The sign itself, for anything but a letter or a digit |
//! | `\` at the end | A backslash |

use crate::diagnostic::SetProblem;

const MOST_OCTAL_DIGITS: usize = 3;

/// Reads the character or the escape that `text` begins with, and returns it with the text after
/// it. The text must not be empty.
pub(super) fn split_character(text: &str) -> Result<(char, &str), SetProblem> {
    let mut characters = text.chars();
    let first = characters.next().expect("the text is not empty");
    let after_first = characters.as_str();
    if first != '\\' {
        return Ok((first, after_first));
    }
    let Some(escaped) = characters.next() else {
        return Ok((first, after_first));
    };

    let rest = characters.as_str();
    match escaped {
        'x' => split_two_hex_digits(rest).ok_or(SetProblem::BadByteEscape),
        'u' => split_braced_hex_digits(rest).ok_or(SetProblem::BadUnicodeEscape),
        '0'..='7' => Ok(split_octal_digits(after_first)),
        letter if letter.is_alphanumeric() => Ok((control_character(letter)?, rest)),
        sign => Ok((sign, rest)),
    }
}

fn split_two_hex_digits(text: &str) -> Option<(char, &str)> {
    let (digits, rest) = text.split_at_checked(2)?;
    Some((parse_code_point(digits, 16)?, rest))
}

fn split_braced_hex_digits(text: &str) -> Option<(char, &str)> {
    let (digits, rest) = text.strip_prefix('{')?.split_once('}')?;
    Some((parse_code_point(digits, 16)?, rest))
}

/// The text must begin with an octal digit.
fn split_octal_digits(text: &str) -> (char, &str) {
    let count = text
        .bytes()
        .take(MOST_OCTAL_DIGITS)
        .take_while(|digit| matches!(digit, b'0'..=b'7'))
        .count();
    let (digits, rest) = text.split_at(count);
    let character = parse_code_point(digits, 8).expect("every code up to octal 777 is a character");
    (character, rest)
}

fn parse_code_point(digits: &str, radix: u32) -> Option<char> {
    // `from_str_radix` would take a plus sign.
    if digits.starts_with('+') {
        return None;
    }
    char::from_u32(u32::from_str_radix(digits, radix).ok()?)
}

fn control_character(letter: char) -> Result<char, SetProblem> {
    match letter {
        'a' => Ok('\x07'),
        'b' => Ok('\x08'),
        'e' => Ok('\x1B'),
        'f' => Ok('\x0C'),
        'n' => Ok('\n'),
        'r' => Ok('\r'),
        't' => Ok('\t'),
        'v' => Ok('\x0B'),
        _ => Err(SetProblem::UnknownEscape(letter)),
    }
}
