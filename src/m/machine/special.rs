//! The special variables.

use super::process::Machine;
use super::state::{FrameKind, PRINCIPAL};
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
            Special::Etrap => Value::String(self.traps.trap.clone()),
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
            Special::Zeof => self.device.has_ended.into(),
            Special::Zerror => Value::String(self.traps.error_text.clone()),
            Special::Zlevel => Value::integer(self.frames.level() + 1),
            Special::Zposition => Value::text(self.frames.position()),
            Special::Zstatus => Value::text(&self.traps.status),
            Special::Zversion => Value::text(concat!("mcharset ", env!("CARGO_PKG_VERSION"))),
        }
    }

    pub(super) fn set_special(&mut self, special: Special, value: Value) -> MResult<()> {
        match special {
            Special::Ecode => self.set_error_codes(&value.to_words())?,
            Special::Etrap => self.traps.trap = value.into_string(),
            Special::Key => self.device.key = value.into_string(),
            Special::X => self.device.column = value.to_integer()?.max(0),
            Special::Y => self.device.row = value.to_integer()?.max(0),
            Special::Zerror => self.traps.error_text = value.into_string(),
            Special::Zstatus => self.traps.status = value.to_words(),
            _ => return ErrorCode::SYNTAX.raise("this special variable cannot be set"),
        }
        Ok(())
    }
}
