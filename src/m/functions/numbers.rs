//! Numbers made into text.

use crate::m::Machine;
use crate::m::fault::{Code, Run};
use crate::m::string::Str;
use crate::m::value::Value;
use crate::number::Decimal;

/// The digits of a number without its sign, and the number as they show it. With `places` it is
/// rounded, and has a digit before its point.
fn digits(machine: &Machine, number: &Value, places: Option<&Value>) -> Run<(Vec<u8>, Decimal)> {
    let (mut number, places, mut text) = (
        number.number()?,
        places.map(Value::to_integer).transpose()?,
        Vec::new(),
    );
    if let Some(places) = places {
        machine.check_length(usize::try_from(places).or_else(|_| {
            Code::ARGUMENT.raise("the number of decimal places cannot be negative")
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
pub(in crate::m) fn justify(machine: &mut Machine, arguments: &[Value]) -> Run<Value> {
    let ((digits, number), start) = (
        digits(machine, &arguments[0], arguments.get(2))?,
        machine.text.len(),
    );
    machine.text.extend(number.is_negative().then_some(b'-'));
    machine.text.extend_from_slice(&digits);
    machine.justify_text(start, arguments[1].to_integer()?)?;
    Ok(Value::String(Str::split_off(&mut machine.text, start)))
}

pub(in crate::m) fn format(machine: &mut Machine, arguments: &[Value]) -> Run<Value> {
    let codes = arguments[1].to_words().to_uppercase();
    if codes.contains(|code| !"+-,PT".contains(code)) {
        return Code::ARGUMENT.raise("$FNUMBER's codes are + - , P and T");
    } else if codes.contains('P') && codes.contains(['+', '-', 'T']) {
        return Code::FORMAT_CONFLICT.raise("$FNUMBER's code P goes with none of + - and T");
    }
    let (mut digits, number) = digits(machine, &arguments[0], arguments.get(2))?;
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

pub(in crate::m) fn random(machine: &mut Machine, arguments: &[Value]) -> Run<Value> {
    match arguments[0].to_integer()? {
        ..1 => Code::RANDOM.raise("$RANDOM's argument must be at least 1"),
        limit => Ok(Value::integer(machine.random.i64(0..limit))),
    }
}

/// A number in hexadecimal, or the number that a string of hexadecimal digits is.
pub(in crate::m) fn hex(_: &mut Machine, arguments: &[Value]) -> Run<Value> {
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

pub(in crate::m) fn to_double(value: &Value) -> Run<f64> {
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

pub(in crate::m) fn double(_: &mut Machine, arguments: &[Value]) -> Run<Value> {
    to_double(&arguments[0]).map(show_double)
}
