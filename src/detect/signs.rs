//! How rare each character that is not a letter is between its neighbours, in bits.

use super::letters::{is_east_asian, is_letter};

/// A byte that is not valid, or a code that stands for no text.
const FAULT: f32 = 28.0;

fn is_drawing(character: char) -> bool {
    matches!(character, '\u{2500}'..='\u{25A0}')
}

/// Whether two box-drawing characters have arms that meet.
fn joins(left: char, right: char) -> bool {
    is_drawing(left)
        && "─┌└├┬┴┼═╒╓╔╘╙╚╞╟╠╤╥╦╧╨╩╪╫╬".contains(left)
        && "─┐┘┤┬┴┼═╕╖╗╛╜╝╡╢╣╤╥╦╧╨╩╪╫╬".contains(right)
}

/// Whether `sign` is a fault, or stands where only a misread letter would.
pub(super) fn is_misfit(before: char, sign: char, after: char) -> bool {
    !sign.is_ascii() && !is_letter(sign) && !is_east_asian(sign) && cost(before, sign, after) > 21.0
}

pub(super) fn cost(before: char, sign: char, after: char) -> f32 {
    // The cost by itself, what a letter before it adds, and what a letter after it adds.
    let (alone, after_letter, before_letter) = match sign {
        ' ' => return 1.0,
        '\n' | '\r' | '\t' | '.' | ',' | '-' | '0'..='9' => return 5.0,
        '\'' | '"' | '(' | ')' | ':' | '/' | '%' | '_' | '=' => return 7.0,
        '\0' => return 14.0,
        '\x0C' | '\x1A' | '\x1B' => return 12.0,
        '\u{FFFD}'..='\u{FFFF}' | '\u{E000}'..='\u{F8FF}' => return FAULT,
        _ if sign.is_control() => return if sign.is_ascii() { 18.0 } else { FAULT },
        '!' | '?' | ';' | ']' | '}' | '>' => (8.0, 0.0, 4.0),
        '[' | '{' | '<' | '$' | '#' => (8.0, 3.0, 0.0),
        '^' | '*' | '+' | '&' => (9.0, 0.0, 0.0),
        _ if sign.is_ascii() => (10.0, 1.0, 1.0),
        '’' if is_letter(before) && is_letter(after) => return 7.0,
        '£' | '€' | '¥' | '±' | '§' | '×' | '½'
            if before.is_ascii_digit() || after.is_ascii_digit() =>
        {
            (11.0, 6.0, 5.0)
        }
        '’' | '”' => (11.0, 0.0, 5.0),
        '®' | '™' if before.is_whitespace() => (16.0, 0.0, 5.0),
        '…' | '®' | '™' => (12.0, 0.0, 7.0),
        '«' | '»' | '“' => (10.0, if is_letter(after) { 8.0 } else { 0.0 }, 0.0),
        '‘' | '„' | '¿' | '¡' => (11.0, 6.0, 0.0),
        '\u{A0}' if "«:;!?»".contains(after) || before == '«' => return 7.0,
        '–' | '—' | '\u{A0}' => (11.0, 2.0, 2.0),
        '،' | '؛' | '؟' | '\u{200C}'..='\u{200F}' => (10.0, 0.0, 0.0),
        '°' | 'º' | 'ª' if before.is_ascii_digit() || matches!(before, 'n' | 'N') => {
            (10.0, 0.0, 1.0)
        }
        '°' | 'µ' => (13.0, 5.0, 0.0),
        '²' | '³' | 'º' | 'ª' => (14.0, 0.0, 5.0),
        '·' if before == 'l' && after == 'l' => return 8.0,
        '€' | '£' | '©' | '§' | '•' | '№' => (12.0, 6.0, 5.0),
        '±' | '×' | '·' | '½' | '¼' | '¾' | '´' | '\u{AD}' | '¥' | '¢' | '‚' | '‹' | '›' | '≤'
        | '≥' => (15.0, 4.0, 4.0),
        _ if joins(before, sign) => (3.0, 0.0, 6.0),
        '│' | '║' => (12.0, 3.0, 3.0),
        _ if joins(sign, after) || is_drawing(sign) && sign == after => (12.0, 7.0, 0.0),
        _ => (18.0, 4.0, 4.0),
    };
    if sign == before {
        return 3.0;
    }
    alone
        + if is_letter(before) { after_letter } else { 0.0 }
        + if is_letter(after) { before_letter } else { 0.0 }
}

/// The cost of brackets that lack their partners, which is what sets the EBCDIC pages apart.
pub(super) fn imbalance(text: &str) -> f32 {
    let unpaired = |[opening, closing]: [char; 2]| {
        text.matches(opening)
            .count()
            .abs_diff(text.matches(closing).count())
    };
    4.0 * [['[', ']'], ['{', '}']]
        .into_iter()
        .map(|pair| unpaired(pair).min(4))
        .sum::<usize>() as f32
}
