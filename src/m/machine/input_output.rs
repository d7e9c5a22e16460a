//! WRITE, READ and the other commands that use the device, or wait.

use std::time::Duration;

use unicode_width::UnicodeWidthChar;

use super::process::Machine;
use super::program::{Operand, Read, Reference};
use super::state::PRINCIPAL;
use crate::encoding::text;
use crate::m::fault::{ErrorCode, MResult};
use crate::m::repertoire::StringForm;
use crate::m::string::Str;
use crate::m::value::Value;
use crate::show::printable;

impl Machine {
    pub(in crate::m) fn write(&mut self, operand: &Operand) -> MResult<()> {
        // GT.M writes each part of a concatenation before it evaluates the next. In UTF-16 the
        // halves of a surrogate pair may be two parts, and must be written together.
        let parts = match operand {
            Operand::Concatenation(parts) if self.repertoire.form != StringForm::Utf16 => parts,
            _ => std::slice::from_ref(operand),
        };
        for part in parts {
            let value = self.evaluate(part)?;
            self.write_value(&value)?;
        }
        Ok(())
    }

    pub(in crate::m) fn write_value(&mut self, value: &Value) -> MResult<()> {
        let string = value.string();
        // Printable ASCII needs no conversion, and each byte takes one column. The fold has no
        // early exit, so that it is vectorised.
        let is_printable = |all: bool, byte: &u8| all & matches!(byte, b' '..=b'~');
        if self.charsets.device.is_none() && string.iter().fold(true, is_printable) {
            return self.device.write(&string, string.len());
        }
        let string = self.convert_for_device(value.clone())?.into_string();
        let text = self.repertoire.export(&string);
        let form = self.repertoire.form;
        // In the other forms a bad byte is written as it is.
        if matches!(form, StringForm::Utf16 | StringForm::Table)
            && let Some(unit) = text::units(&text).find(|&unit| char::from_u32(unit).is_none())
        {
            let code = self.repertoire.charset.codes.code(unit).unwrap_or(unit);
            return ErrorCode::CHARACTER.raise(format!("code {code} has no character to write"));
        }
        let columns = match form {
            StringForm::Bytes => string.len(),
            _ => text::units(&text).map(columns_of).sum(),
        };
        self.device.write(&text, columns)
    }

    /// `WRITE STRING,!`
    pub(super) fn write_line(&mut self, string: &[u8]) -> MResult<()> {
        self.write_value(&Value::text(string))?;
        self.device.new_line()
    }

    /// `WRITE *CODE`. A code with no character writes nothing.
    pub(in crate::m) fn write_code(&mut self, code: i64) -> MResult<()> {
        let mut character = Vec::new();
        if let Ok(code) = u32::try_from(code) {
            self.repertoire.push_code(code, &mut character);
        }
        self.write_value(&Value::text(character))
    }

    /// `WRITE ?COLUMN`
    pub(in crate::m) fn tab(&mut self, column: i64) -> MResult<()> {
        let gap = (column - self.device.column).max(0) as usize;
        self.meter.check_length(gap)?;
        self.device.write(&b" ".repeat(gap), gap)
    }

    pub(in crate::m) fn hang(&mut self, seconds: &Operand) -> MResult<()> {
        let seconds = self.number(seconds)?.to_float();
        self.device.flush()?;
        // A negative time is none.
        if let Ok(duration) = Duration::try_from_secs_f64(seconds) {
            self.meter.sleep(duration)?;
        }
        Ok(())
    }

    /// OPEN, USE or CLOSE, which succeed at once for the one device.
    pub(in crate::m) fn use_device(&mut self, name: &Operand, has_timeout: bool) -> MResult<()> {
        let name = self.evaluate(name)?.to_words();
        if !name.is_empty() && name != PRINCIPAL {
            let name = printable(&name);
            let message = format!("'{name}' cannot be opened: the only device is $PRINCIPAL");
            return ErrorCode::UNSUPPORTED.raise(message);
        }
        self.frames.test |= has_timeout;
        Ok(())
    }

    /// LOCK. There is no other process, so every lock is granted, and only the arguments are
    /// evaluated.
    pub(in crate::m) fn lock(
        &mut self,
        names: &[Reference],
        timeout: Option<&Operand>,
    ) -> MResult<()> {
        let start = self.stacks.keys.len();
        for name in names {
            self.evaluate_reference(name)?;
        }
        self.stacks.keys.truncate(start);
        if let Some(timeout) = timeout {
            self.number(timeout)?;
            self.frames.test = true;
        }
        Ok(())
    }

    pub(in crate::m) fn read(&mut self, read: &Read) -> MResult<()> {
        let target = self.evaluate_reference(&read.target)?;
        let count = match &read.count {
            Some(count) => Some(self.integer(count)?),
            None => read.reads_code.then_some(1),
        };
        // Input is waited for as long as it takes, so a timeout is evaluated and never runs out.
        if let Some(timeout) = &read.timeout {
            self.number(timeout)?;
        }
        if count.is_some_and(|count| count < 1) {
            return ErrorCode::READ_COUNT.raise("a READ's length must be at least 1");
        }
        if self.device.has_ended {
            return ErrorCode::END_OF_INPUT
                .raise("READ went past the end of the input; test $ZEOF");
        }

        let text = self.read_text(count)?;
        self.device.has_ended = text.is_empty();
        let ending_length = match &text[..] {
            _ if read.reads_code => 0,
            [.., b'\r', b'\n'] => 2,
            [.., b'\n'] => 1,
            _ => 0,
        };
        let (content, ending) = text.split_at(text.len() - ending_length);
        self.device.key = Str::new(ending);
        let string = self.repertoire.import_strictly(content)?;
        let value = if read.reads_code {
            Value::integer(self.repertoire.codes(&string).next().map_or(-1, i64::from))
        } else {
            self.convert_from_device(Value::String(string))?
        };

        self.frames.test |= read.timeout.is_some();
        let address = self.locate(target)?;
        self.store(address, value)?;
        self.stacks.keys.truncate(target.start);
        Ok(())
    }

    /// Reads a line with its line end, or at most `count` characters of one.
    fn read_text(&mut self, count: Option<i64>) -> MResult<Vec<u8>> {
        self.device.flush_before_read()?;
        let Some(count) = count else {
            // There is room for a CRLF after the longest string.
            let line = self.device.read_line(self.meter.limits.string as u64 + 2)?;
            self.meter.check_length(line.trim_ascii_end().len())?;
            return Ok(line);
        };
        let is_bytewise = self.repertoire.form == StringForm::Bytes;
        let mut text = Vec::new();
        for _ in 0..count {
            if text.ends_with(b"\n") || !self.device.read_character(is_bytewise, &mut text)? {
                break;
            }
            self.meter.check_length(text.len())?;
        }
        Ok(text)
    }
}

/// How far a character moves the cursor. A control character does not, and a bad byte takes one
/// column.
fn columns_of(unit: u32) -> usize {
    match char::from_u32(unit) {
        Some(character) => character.width().unwrap_or(0),
        None => 1,
    }
}
