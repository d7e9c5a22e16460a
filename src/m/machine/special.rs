//! The special variables.

use super::Machine;
use super::call::FrameKind;
use super::device::PRINCIPAL;
use crate::m::fault::{Code, Run};
use crate::m::repertoire::Form;
use crate::m::tree::Special;
use crate::m::value::Value;

/// Vendor 999 is for private use.
pub(super) const SYSTEM: &str = "999,mcharset";

/// Days from the end of 1840, and seconds from midnight, in local time.
fn horolog() -> String {
    const DAY: i64 = 86_400;
    const DAYS_TO_1970: i64 = 47_117;
    let now = chrono::Local::now();
    let seconds = now.timestamp() + i64::from(now.offset().local_minus_utc());
    format!(
        "{},{}",
        DAYS_TO_1970 + seconds.div_euclid(DAY),
        seconds.rem_euclid(DAY)
    )
}

impl Machine {
    #[inline(never)]
    pub(in crate::m) fn special(&mut self, special: Special) -> Run<Value> {
        Ok(match special {
            Special::Device | Special::DateForm => Value::integer(0),
            Special::ErrorCode => Value::text(&self.traps.error_codes),
            Special::ErrorStack => Value::integer(self.level() - self.traps.base),
            Special::ErrorTrap => Value::String(self.traps.trap.clone()),
            Special::Horolog => Value::text(horolog()),
            Special::Io => Value::text(PRINCIPAL),
            Special::Job => Value::integer(std::process::id()),
            Special::Key => Value::String(self.device.key.clone()),
            Special::Quit => (self.frame().kind == FrameKind::Extrinsic).into(),
            Special::Reference => self.last_global.0.map_or(Value::EMPTY, |symbol| {
                Value::text(self.name_at(symbol, &self.last_global.1))
            }),
            Special::Stack => Value::integer(self.level()),
            Special::Storage => Value::integer(i32::MAX),
            Special::System => Value::text(SYSTEM),
            Special::Test => self.test.into(),
            Special::TransactionLevel => Value::integer(
                self.transaction
                    .as_ref()
                    .map_or(0, |transaction| transaction.marks.len()),
            ),
            Special::TransactionRestarts => Value::integer(
                self.transaction
                    .as_ref()
                    .map_or(0, |transaction| transaction.restarts),
            ),
            Special::X => Value::integer(self.device.column),
            Special::Y => Value::integer(self.device.row),
            Special::CharacterSet => Value::text(if self.repertoire.form == Form::Utf8 {
                "UTF-8"
            } else {
                "M"
            }),
            Special::EndOfFile => self.device.has_ended.into(),
            Special::ErrorText => Value::String(self.traps.error_text.clone()),
            Special::Level => Value::integer(self.level() + 1),
            Special::Position => Value::text(self.position().unwrap_or_default()),
            Special::Status => Value::text(&self.traps.status),
            Special::Version => Value::text(concat!("mcharset ", env!("CARGO_PKG_VERSION"))),
        })
    }

    pub(super) fn set_special(&mut self, special: Special, value: Value) -> Run<()> {
        match special {
            Special::ErrorCode => return self.set_error_codes(&value.to_words()),
            Special::ErrorTrap => self.traps.trap = value.into_string(),
            Special::ErrorText => self.traps.error_text = value.into_string(),
            Special::Status => self.traps.status = value.to_words(),
            Special::Key => self.device.key = value.into_string(),
            Special::X => self.device.column = value.to_integer()?.max(0),
            Special::Y => self.device.row = value.to_integer()?.max(0),
            _ => return Code::SYNTAX.raise("this special variable cannot be set"),
        }
        Ok(())
    }
}
