//! What a *sign* costs between its neighbours, in bits. A sign is any character that is neither a
//! letter nor East Asian: a blank, a digit, punctuation, a symbol or a control code.
//!
//! A misread letter is often a sign, and then stands inside a word, as in `M³ller`. So most signs
//! cost more on the side where people do not put a letter.

use super::letters::{is_east_asian, is_letter};

/// The cost of a byte that is not valid, or of a code that stands for no text. It is more than any
/// letter costs, but not so much that a little damage rules out the right encoding.
const FAULT_COST: f32 = 28.0;

/// A sign that costs more than this is a misfit. A fault does, and so does a rare sign that touches
/// a letter, but no sign that merely stands between blanks.
const MISFIT_COST: f32 = 21.0;

/// The cost of a sign that repeats the one before it, as in a ruled line.
const REPEAT_COST: f32 = 3.0;

/// The cost of a bracket that has no partner, and how many of one shape are charged for.
const UNPAIRED_BRACKET_COST: f32 = 4.0;
const MOST_UNPAIRED_BRACKETS: usize = 4;

fn is_box_drawing(character: char) -> bool {
    matches!(character, '\u{2500}'..='\u{25A0}')
}

/// Whether two box-drawing characters have arms that meet.
fn joins(left: char, right: char) -> bool {
    is_box_drawing(left)
        && "─┌└├┬┴┼═╒╓╔╘╙╚╞╟╠╤╥╦╧╨╩╪╫╬".contains(left)
        && "─┐┘┤┬┴┼═╕╖╗╛╜╝╡╢╣╤╥╦╧╨╩╪╫╬".contains(right)
}

/// Whether `sign` is a fault, or stands where only a misread letter would.
pub(super) fn is_misfit(before: char, sign: char, after: char) -> bool {
    !sign.is_ascii()
        && !is_letter(sign)
        && !is_east_asian(sign)
        && cost(before, sign, after) > MISFIT_COST
}

/// The cost of `sign` between the characters `before` and `after` it.
pub(super) fn cost(before: char, sign: char, after: char) -> f32 {
    // The first arm that fits counts. An arm that returns gives the whole cost. Any other gives the
    // cost of the sign alone, what a letter before it adds, and what a letter after it adds.
    let (alone, after_letter, before_letter) = match sign {
        // Blanks, digits and the signs that may stand anywhere.
        ' ' => return 1.0,
        '\n' | '\r' | '\t' | '.' | ',' | '-' | '0'..='9' => return 5.0,
        '\'' | '"' | '(' | ')' | ':' | '/' | '%' | '_' | '=' => return 7.0,
        // Control codes, invalid bytes and private use.
        '\0' => return 14.0,
        '\x0C' | '\x1A' | '\x1B' => return 12.0,
        '\u{FFFD}'..='\u{FFFF}' | '\u{E000}'..='\u{F8FF}' => return FAULT_COST,
        _ if sign.is_control() => return if sign.is_ascii() { 18.0 } else { FAULT_COST },
        // The rest of ASCII: signs that close, signs that open, and others.
        '!' | '?' | ';' | ']' | '}' | '>' => (8.0, 0.0, 4.0),
        '[' | '{' | '<' | '$' | '#' => (8.0, 3.0, 0.0),
        '^' | '*' | '+' | '&' => (9.0, 0.0, 0.0),
        _ if sign.is_ascii() => (10.0, 1.0, 1.0),
        // An apostrophe inside a word, and a sign that belongs to a number.
        '’' if is_letter(before) && is_letter(after) => return 7.0,
        '£' | '€' | '¥' | '±' | '§' | '×' | '½'
            if before.is_ascii_digit() || after.is_ascii_digit() =>
        {
            (11.0, 6.0, 5.0)
        }
        // Quotation marks and other signs that close or open a phrase.
        '’' | '”' => (11.0, 0.0, 5.0),
        '®' | '™' if before.is_whitespace() => (16.0, 0.0, 5.0),
        '…' | '®' | '™' => (12.0, 0.0, 7.0),
        '«' | '»' | '“' => (10.0, if is_letter(after) { 8.0 } else { 0.0 }, 0.0),
        '‘' | '„' | '¿' | '¡' => (11.0, 6.0, 0.0),
        // French sets some punctuation off with a no-break space.
        '\u{A0}' if "«:;!?»".contains(after) || before == '«' => return 7.0,
        '–' | '—' | '\u{A0}' => (11.0, 2.0, 2.0),
        // Arabic punctuation, and the marks of joining and direction.
        '،' | '؛' | '؟' | '\u{200C}'..='\u{200F}' => (10.0, 0.0, 0.0),
        // Degrees, ordinals and units: `20°`, `nº`, `µg`, `m²`.
        '°' | 'º' | 'ª' if before.is_ascii_digit() || matches!(before, 'n' | 'N') => {
            (10.0, 0.0, 1.0)
        }
        '°' | 'µ' => (13.0, 5.0, 0.0),
        '²' | '³' | 'º' | 'ª' => (14.0, 0.0, 5.0),
        // Catalan's `l·l`.
        '·' if before == 'l' && after == 'l' => return 8.0,
        // Symbols that usually stand apart from words.
        '€' | '£' | '©' | '§' | '•' | '№' => (12.0, 6.0, 5.0),
        '±' | '×' | '·' | '½' | '¼' | '¾' | '´' | '\u{AD}' | '¥' | '¢' | '‚' | '‹' | '›' | '≤'
        | '≥' => (15.0, 4.0, 4.0),
        // Box drawing is cheap only where it makes a line.
        _ if joins(before, sign) => (3.0, 0.0, 6.0),
        '│' | '║' => (12.0, 3.0, 3.0),
        _ if joins(sign, after) || is_box_drawing(sign) && sign == after => (12.0, 7.0, 0.0),
        _ => (18.0, 4.0, 4.0),
    };
    if sign == before {
        return REPEAT_COST;
    }
    let mut total = alone;
    if is_letter(before) {
        total += after_letter;
    }
    if is_letter(after) {
        total += before_letter;
    }
    total
}

/// The cost of the brackets in `text` that lack their partners. EBCDIC's code pages agree on the
/// English letters and differ in their brackets, so this is often all that sets them apart.
pub(super) fn cost_of_unpaired_brackets(text: &str) -> f32 {
    let count = |bracket: char| text.matches(bracket).count();
    let unpaired = |opening, closing| {
        let surplus = count(opening).abs_diff(count(closing));
        surplus.min(MOST_UNPAIRED_BRACKETS)
    };
    UNPAIRED_BRACKET_COST * (unpaired('[', ']') + unpaired('{', '}')) as f32
}
