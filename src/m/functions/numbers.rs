//! Numbers made into text.

use super::process::Process;
use super::strings::justify_end;
use crate::m::fault::{ErrorCode, MResult};

use crate::m::value::Value;
use crate::number::Decimal;

/// The digits of a number without its sign, and the number as they show it. With `places` it is
/// rounded, and has a digit before its point.
fn digits(
    process: &Process,
    number: &Value,
    places: Option<&Value>,
) -> MResult<(Vec<u8>, Decimal)> {
    let (mut number, places, mut text) = (
        number.number()?,
        places.map(Value::to_integer).transpose()?,
        Vec::new(),
    );
    if let Some(places) = places {
        process
            .meter
            .check_length(usize::try_from(places).or_else(|_| {
                ErrorCode::ARGUMENT.raise("the number of decimal places cannot be negative")
            })?)?;
        number = number.rounded(places)?;
    }
    (if number.is_negative() {
        number.negated()
    } else {
        number
    })
    .write(&mut text);
    if let Some(places) = places.filter(|&places| places > 0) {
        text.splice(..0, text.starts_with(b".").then_some(b'0'));
        text.extend((!text.contains(&b'.')).then_some(b'.'));
        text.resize(
            text.iter().take_while(|&&byte| byte != b'.').count() + 1 + places as usize,
            b'0',
        );
    }
    Ok((text, number))
}

/// With decimal places.
pub(in crate::m) fn justify(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let (mut text, number) = digits(process, &arguments[0], arguments.get(2))?;
    if number.is_negative() {
        text.insert(0, b'-');
    }
    let width = arguments[1].to_integer()?;
    justify_end(process.repertoire, process.meter, &mut text, 0, width)?;
    Ok(Value::text(text))
}

pub(in crate::m) fn format(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let codes = arguments[1].to_words().to_uppercase();
    if codes.contains(|code| !"+-,PT".contains(code)) {
        return ErrorCode::ARGUMENT.raise("$FNUMBER's codes are + - , P and T");
    } else if codes.contains('P') && codes.contains(['+', '-', 'T']) {
        return ErrorCode::FORMAT_CONFLICT.raise("$FNUMBER's code P goes with none of + - and T");
    }
    let (mut digits, number) = digits(process, &arguments[0], arguments.get(2))?;
    if codes.contains(',') {
        let whole = digits.iter().take_while(|&&byte| byte != b'.').count();
        (1..whole)
            .rev()
            .filter(|at| (whole - at) % 3 == 0)
            .for_each(|at| digits.insert(at, b','));
    }
    let sign = match number.is_negative() {
        true if !codes.contains('-') => "-",
        false if codes.contains('+') && !number.is_zero() => "+",
        _ => "",
    };
    let (before, after) = match () {
        () if codes.contains('P') => {
            if number.is_negative() {
                ("(", ")")
            } else {
                (" ", " ")
            }
        }
        () if codes.contains('T') => ("", if sign.is_empty() { " " } else { sign }),
        () => (sign, ""),
    };
    Ok(Value::text(
        [before.as_bytes(), &digits, after.as_bytes()].concat(),
    ))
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
