//! Numbers made into text.

use super::process::Process;
use super::strings::justify_end;
use crate::m::fault::{ErrorCode, MResult};

use crate::m::value::Value;
use crate::number::Decimal;

/// A number as `$JUSTIFY` and `$FNUMBER` show it.
struct Shown {
    /// After any rounding.
    number: Decimal,
    /// Its digits and its point, without its sign.
    digits: Vec<u8>,
}

impl Shown {
    /// With `places` it is rounded, and has a digit before its point.
    fn new(process: &Process, number: &Value, places: Option<&Value>) -> MResult<Self> {
        let mut number = number.number()?;
        let mut place_count = 0;
        if let Some(places) = places {
            let Ok(count) = usize::try_from(places.to_integer()?) else {
                return ErrorCode::ARGUMENT
                    .raise("the number of decimal places cannot be negative");
            };
            process.meter.check_length(count)?;
            number = number.rounded(count as i64)?;
            place_count = count;
        }
        // This is room for most numbers with their sign, commas and padding.
        let mut digits = Vec::with_capacity(64);
        if number.is_negative() {
            number.negated().write(&mut digits);
        } else {
            number.write(&mut digits);
        }
        if place_count > 0 {
            if digits.starts_with(b".") {
                digits.insert(0, b'0');
            }
            let whole_length = whole_length(&digits);
            digits.resize(whole_length + 1 + place_count, b'0');
            digits[whole_length] = b'.';
        }
        Ok(Self { number, digits })
    }
}

/// How many of `digits` stand before the point.
fn whole_length(digits: &[u8]) -> usize {
    digits.iter().take_while(|&&byte| byte != b'.').count()
}

/// `$JUSTIFY(NUMBER,WIDTH,PLACES)`
pub(in crate::m) fn justify(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let Shown { number, mut digits } = Shown::new(process, &arguments[0], arguments.get(2))?;
    if number.is_negative() {
        digits.insert(0, b'-');
    }
    let width = arguments[1].to_integer()?;
    justify_end(process.repertoire, process.meter, &mut digits, 0, width)?;
    Ok(Value::text(digits))
}

/// The second argument of `$FNUMBER`.
#[derive(Default)]
struct FormatCodes {
    shows_plus: bool,
    hides_minus: bool,
    has_commas: bool,
    has_parentheses: bool,
    has_trailing_sign: bool,
}

impl FormatCodes {
    fn read(text: &[u8]) -> MResult<Self> {
        let mut codes = Self::default();
        for code in text {
            match code.to_ascii_uppercase() {
                b'+' => codes.shows_plus = true,
                b'-' => codes.hides_minus = true,
                b',' => codes.has_commas = true,
                b'P' => codes.has_parentheses = true,
                b'T' => codes.has_trailing_sign = true,
                _ => return ErrorCode::ARGUMENT.raise("$FNUMBER's codes are + - , P and T"),
            }
        }
        let places_sign = codes.shows_plus || codes.hides_minus || codes.has_trailing_sign;
        if codes.has_parentheses && places_sign {
            return ErrorCode::FORMAT_CONFLICT
                .raise("$FNUMBER's code P goes with none of + - and T");
        }
        Ok(codes)
    }

    fn sign_of(&self, number: Decimal) -> Option<u8> {
        if number.is_negative() {
            (!self.hides_minus).then_some(b'-')
        } else {
            (self.shows_plus && !number.is_zero()).then_some(b'+')
        }
    }
}

/// `$FNUMBER(NUMBER,CODES,PLACES)`
pub(in crate::m) fn format(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let codes = FormatCodes::read(&arguments[1].string())?;
    let Shown {
        number,
        digits: mut text,
    } = Shown::new(process, &arguments[0], arguments.get(2))?;
    if codes.has_commas {
        let mut group_end = whole_length(&text);
        while group_end > 3 {
            group_end -= 3;
            text.insert(group_end, b',');
        }
    }
    let sign = codes.sign_of(number);
    if codes.has_parentheses {
        let [before, after] = if number.is_negative() { *b"()" } else { *b"  " };
        text.insert(0, before);
        text.push(after);
    } else if codes.has_trailing_sign {
        text.push(sign.unwrap_or(b' '));
    } else if let Some(sign) = sign {
        text.insert(0, sign);
    }
    Ok(Value::text(text))
}

pub(in crate::m) fn random(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    match arguments[0].to_integer()? {
        ..1 => ErrorCode::RANDOM.raise("$RANDOM's argument must be at least 1"),
        limit => Ok(Value::integer(process.random.i64(0..limit))),
    }
}

/// A number in hexadecimal, or the number that a string of hexadecimal digits is.
pub(in crate::m) fn hex(_: &mut Process, arguments: &[Value]) -> MResult<Value> {
    if let Value::Number(number) = arguments[0] {
        return Ok(Value::text(format!("{:X}", number.to_integer())));
    }
    let digits = arguments[0].to_words();
    Ok(Value::integer(
        digits
            .chars()
            .map_while(|digit| digit.to_digit(16))
            .fold(0, |number: i64, digit| number << 4 | i64::from(digit)),
    ))
}

pub(in crate::m) fn to_double(value: &Value) -> MResult<f64> {
    let word = value.to_words().to_uppercase();
    match word.trim_start_matches(['+', '-']) {
        "INF" | "INFINITY" | "NAN" => Ok(word.parse().unwrap_or(f64::NAN)),
        _ => word.parse().or_else(|_| Ok(value.number()?.to_float())),
    }
}

/// To 20 digits, as Caché shows one.
pub(in crate::m) fn show_double(double: f64) -> Value {
    if !double.is_finite() {
        return Value::text(double.to_string().to_uppercase());
    }
    let places = 19 - double.abs().max(f64::MIN_POSITIVE).log10().floor() as i64;
    let text = format!("{:.*}", places.max(0) as usize, double.abs());
    let text = if text.contains('.') {
        text.trim_end_matches('0').trim_end_matches('.')
    } else {
        &text
    }
    .trim_start_matches('0');
    Value::text(if text.is_empty() {
        "0".to_owned()
    } else {
        format!("{}{text}", if double < 0.0 { "-" } else { "" })
    })
}

pub(in crate::m) fn double(_: &mut Process, arguments: &[Value]) -> MResult<Value> {
    to_double(&arguments[0]).map(show_double)
}
