//! The special variables.

use super::process::Machine;
use super::state::{FrameKind, PRINCIPAL, TrapKind};
use crate::m::fault::{ErrorCode, MResult};
use crate::m::functions::dates;
use crate::m::repertoire::StringForm;
use crate::m::syntax::Special;
use crate::m::value::Value;

/// `$SYSTEM`. Vendor 999 is for private use.
pub(super) const SYSTEM: &str = "999,mcharset";

impl Machine {
    #[inline(never)]
    pub(in crate::m) fn special(&self, special: Special) -> Value {
        match special {
            Special::Device | Special::Zdateform => Value::integer(0),
            Special::Ecode => Value::text(&self.traps.error_codes),
            Special::Estack => Value::integer(self.frames.level() - self.traps.base_level),
            Special::Etrap => Value::String(self.traps.trap.code_as(TrapKind::Etrap)),
            Special::Horolog => Value::text(dates::horolog()),
            Special::Io => Value::text(PRINCIPAL),
            Special::Job => Value::integer(std::process::id()),
            Special::Key => Value::String(self.device.key.clone()),
            Special::Quit => (self.frames.top().kind == FrameKind::Extrinsic).into(),
            Special::Reference => match self.naked.last_reference() {
                Some((global, keys)) => Value::text(self.name_of_node(global, keys)),
                None => Value::EMPTY,
            },
            Special::Stack => Value::integer(self.frames.level()),
            Special::Storage => Value::integer(i32::MAX),
            Special::System => Value::text(SYSTEM),
            Special::Test => self.frames.test.into(),
            Special::Tlevel => Value::integer(self.transactions.depth()),
            Special::Trestart => Value::integer(self.transactions.restart_count()),
            Special::X => Value::integer(self.device.column),
            Special::Y => Value::integer(self.device.row),
            Special::Zchset => match self.repertoire.form {
                StringForm::Utf8 => Value::text("UTF-8"),
                _ => Value::text("M"),
            },
            Special::Zcmdline => Value::String(self.device.command_line.clone()),
            Special::Zeof => self.device.has_ended.into(),
            Special::Zerror => Value::String(self.traps.error_text()),
            Special::Zhorolog => Value::text(dates::precise_horolog()),
            Special::Zlevel => Value::integer(self.frames.level() + 1),
            Special::Zpatnumeric if self.has_digits_beyond_ascii() => Value::text("UTF-8"),
            Special::Zpatnumeric => Value::text("M"),
            Special::Zposition => Value::text(self.frames.position()),
            Special::Zstatus => Value::text(&self.traps.status),
            Special::Ztrap => Value::String(self.traps.trap.code_as(TrapKind::Ztrap)),
            Special::Zversion => Value::text(concat!("mcharset ", env!("CARGO_PKG_VERSION"))),
        }
    }

    /// Whether the list of the pattern code N has anything beyond ASCII.
    fn has_digits_beyond_ascii(&self) -> bool {
        let rule = self.repertoire.charset.patcodes.get("N");
        let digits = rule.and_then(|rule| rule.listed());
        digits.is_some_and(|digits| digits.units().any(|unit| unit >= 0x80))
    }

    pub(super) fn set_special(&mut self, special: Special, value: Value) -> MResult<()> {
        match special {
            Special::Ecode => self.set_error_codes(&value.to_words())?,
            Special::Etrap => self.traps.set_trap(TrapKind::Etrap, value.into_string()),
            Special::Key => self.device.key = value.into_string(),
            Special::X => self.device.column = value.to_integer()?.max(0),
            Special::Y => self.device.row = value.to_integer()?.max(0),
            Special::Zerror => self.traps.error_text = Some(value.into_string()),
            Special::Zstatus => self.traps.status = value.to_words(),
            Special::Ztrap => self.set_ztrap(value.into_string())?,
            _ => return ErrorCode::SYNTAX.raise("this special variable cannot be set"),
        }
        Ok(())
    }
}
