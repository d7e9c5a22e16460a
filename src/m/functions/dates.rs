//! `$HOROLOG`, and GT.M's `$ZHOROLOG` and `$ZDATE`.

use chrono::{DateTime, Datelike, Local, NaiveDate, TimeDelta, Timelike};

use super::process::Process;
use crate::m::fault::{ErrorCode, MResult};
use crate::m::value::Value;
use crate::number::Decimal;

const MONTHS: &str = "JAN,FEB,MAR,APR,MAY,JUN,JUL,AUG,SEP,OCT,NOV,DEC";
const DAYS: &str = "SUN,MON,TUE,WED,THU,FRI,SAT";

/// `$HOROLOG`: days from the end of 1840, and seconds from midnight, in local time.
pub(in crate::m) fn horolog() -> String {
    day_and_second(Local::now())
}

/// `$ZHOROLOG`: `$HOROLOG`, the microseconds, and the seconds by which local time is behind UTC.
pub(in crate::m) fn precise_horolog() -> String {
    let now = Local::now();
    let microseconds = now.timestamp_subsec_micros();
    let offset = now.offset().utc_minus_local();
    format!("{},{microseconds},{offset}", day_and_second(now))
}

fn day_and_second(now: DateTime<Local>) -> String {
    const SECONDS_PER_DAY: i64 = 86_400;
    const DAYS_TO_1970: i64 = 47_117;
    let seconds = now.timestamp() + i64::from(now.offset().local_minus_utc());
    let day = DAYS_TO_1970 + seconds.div_euclid(SECONDS_PER_DAY);
    format!("{day},{}", seconds.rem_euclid(SECONDS_PER_DAY))
}

/// A time as `$HOROLOG` gives it, then perhaps a format and the names of months and of days.
pub(in crate::m) fn format(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let given = |index: usize, default: &str| {
        arguments
            .get(index)
            .filter(|value| !value.is_empty())
            .map_or(default.to_owned(), Value::to_words)
    };
    let horolog = given(0, "0");
    let number =
        |index: usize| Decimal::read(horolog.split(',').nth(index).unwrap_or_default().as_bytes());
    let (days, seconds) = (number(0)?.to_integer(), number(1)?.to_integer());
    let time = NaiveDate::from_ymd_opt(1840, 12, 31)
        .filter(|_| days >= -365 && (0..86_400).contains(&seconds))
        .and_then(|start| {
            start
                .checked_add_signed(TimeDelta::try_days(days)?)?
                .and_hms_opt(0, 0, 0)
        })
        .and_then(|midnight| midnight.checked_add_signed(TimeDelta::seconds(seconds)))
        .ok_or_else(|| ErrorCode::ARGUMENT.fault("$ZDATE's day or second is out of range"))?;
    let name = |names: String, index: u32| {
        names
            .split(',')
            .nth(index as usize)
            .unwrap_or_default()
            .to_owned()
    };
    let year = |digits: u32| format!("{:01$}", time.year() % 10i32.pow(digits), digits as usize);
    let mut fields: Vec<(&str, String)> = (2..=6)
        .rev()
        .map(|digits| (&"YYYYYY"[..digits], year(digits as u32)))
        .collect();
    fields.extend([
        ("YEAR", year(4)),
        ("MON", name(given(2, MONTHS), time.month0())),
        (
            "DAY",
            name(given(3, DAYS), time.weekday().num_days_from_sunday()),
        ),
        ("AM", if time.hour12().0 { "PM" } else { "AM" }.to_owned()),
    ]);
    let numbers = [
        time.month(),
        time.day(),
        time.hour(),
        time.hour12().1,
        time.minute(),
        time.second(),
    ];
    fields.extend(
        ["MM", "DD", "24", "12", "60", "SS"]
            .into_iter()
            .zip(numbers.map(|number| format!("{number:02}"))),
    );
    fields
        .extend(["+", "-", "*", "/", ",", ".", ":", ";", " "].map(|mark| (mark, mark.to_owned())));
    let (format, mut text) = (given(1, "MM/DD/YY"), String::new());
    let mut rest = &format[..];
    while !rest.is_empty() {
        let found = fields
            .iter()
            .find_map(|(code, field)| Some((rest.strip_prefix(code)?, field)));
        let (after, field) = found
            .ok_or_else(|| ErrorCode::ARGUMENT.fault("$ZDATE's format has an unknown code"))?;
        (rest, text) = (after, text + field);
        process.meter.check_length(text.len())?;
    }
    process.checked(text.as_bytes())
}
