//! The principal device, which is the only one.

use std::io::{self, BufRead, Write};
use std::time::Duration;

use unicode_width::UnicodeWidthChar;

use super::Machine;
use crate::diagnostic::Error;
use crate::encoding::text;
use crate::m::array::Key;
use crate::m::fault::{Code, Interrupt, Run};
use crate::m::functions::quoted;
use crate::m::repertoire::Form;
use crate::m::string::Str;
use crate::m::tree::{Expr, Read, Shown};
use crate::m::value::Value;
use crate::m::variables::{Scope, Symbol};
use crate::number::Decimal;

/// `$PRINCIPAL`, as in GT.M.
pub(super) const PRINCIPAL: &str = "0";

/// The standard streams, in UTF-8.
pub(crate) struct Terminal {
    input: io::BufReader<Box<dyn io::Read>>,
    output: Box<dyn Write>,
}

impl Terminal {
    pub(crate) fn new(input: impl io::Read + 'static, output: Box<dyn Write>) -> Self {
        Self {
            input: io::BufReader::with_capacity(1 << 16, Box::new(input)),
            output,
        }
    }
}

pub(super) struct Device {
    terminal: Option<Terminal>,
    pub(super) column: i64,
    pub(super) row: i64,
    pub(super) has_ended: bool,
    /// What ended the last READ.
    pub(super) key: Str,
}

impl Device {
    pub(super) fn new(terminal: Option<Terminal>) -> Self {
        Self {
            terminal,
            column: 0,
            row: 0,
            has_ended: false,
            key: Str::EMPTY,
        }
    }

    pub(super) fn is_absent(&self) -> bool {
        self.terminal.is_none()
    }

    fn terminal(&mut self) -> Run<&mut Terminal> {
        self.terminal.as_mut().map_or_else(
            || Code::UNSUPPORTED.raise("code that runs for each line cannot READ, WRITE or HANG"),
            Ok,
        )
    }

    fn put(&mut self, bytes: &[u8]) -> Run<()> {
        self.terminal()?
            .output
            .write_all(bytes)
            .map_err(write_failure)
    }

    /// The bytes of the next character, or nothing at the end of the input.
    fn next_character(&mut self, is_bytewise: bool) -> Run<Option<Vec<u8>>> {
        let (input, mut character) = (&mut self.terminal()?.input, Vec::with_capacity(4));
        while let Some(&byte) = input.fill_buf().map_err(read_failure)?.first() {
            if !character.is_empty() && !crate::encoding::utf8::is_continuation(byte) {
                break;
            }
            character.push(byte);
            input.consume(1);
            if is_bytewise || character.len() >= (character[0].leading_ones() as usize).min(4) {
                break;
            }
        }
        Ok((!character.is_empty()).then_some(character))
    }
}

fn write_failure(cause: io::Error) -> Box<Interrupt> {
    Box::new(Interrupt::Host(Error::write(cause)))
}

fn read_failure(cause: io::Error) -> Box<Interrupt> {
    Box::new(Interrupt::Host(Error::read("<stdin>", &cause)))
}

impl Machine {
    pub(crate) fn flush(&mut self) -> Run<()> {
        self.device
            .terminal()?
            .output
            .flush()
            .map_err(write_failure)
    }

    /// Ends a line that the code left open, so that a prompt can follow.
    pub(crate) fn end_line(&mut self) -> Run<()> {
        if self.device.column > 0 {
            self.new_line()
        } else {
            Ok(())
        }
    }

    pub(super) fn write_value(&mut self, value: &Value) -> Run<()> {
        let string = value.string();
        // Printable ASCII needs no conversion, and each byte takes one column.
        if self.charsets.device.is_none()
            && string
                .iter()
                .fold(true, |all, byte| all & matches!(byte, b' '..=b'~'))
        {
            self.device.column += string.len() as i64;
            return self.device.put(&string);
        }
        let string = self
            .converted_for_device(value.clone(), true)?
            .into_string();
        let text = self.repertoire.export(&string);
        self.device.column += match self.repertoire.form {
            Form::Bytes => string.len(),
            _ => text::units(&text)
                .map(|unit| {
                    char::from_u32(unit).map_or(1, |character| character.width().unwrap_or(0))
                })
                .sum(),
        } as i64;
        if matches!(self.repertoire.form, Form::Bytes | Form::Utf8) || str::from_utf8(&text).is_ok()
        {
            return self.device.put(&text);
        }
        match text::units(&text).find(|&unit| char::from_u32(unit).is_none()) {
            Some(unit) => Code::CHARACTER.raise(format!(
                "code {} has no character to write",
                self.repertoire.charset.codes.code(unit).unwrap_or(unit)
            )),
            None => Ok(()),
        }
    }

    pub(super) fn write_code(&mut self, code: i64) -> Run<()> {
        let mut character = Vec::new();
        u32::try_from(code)
            .map(|code| self.repertoire.push_code(code, &mut character))
            .ok();
        self.write_value(&Value::text(character))
    }

    pub(super) fn new_line(&mut self) -> Run<()> {
        (self.device.column, self.device.row) = (0, self.device.row + 1);
        self.device.put(b"\n")
    }

    pub(super) fn new_page(&mut self) -> Run<()> {
        self.end_line()?;
        self.device.row = 0;
        self.device.put(b"\x0C")
    }

    pub(super) fn tab(&mut self, column: i64) -> Run<()> {
        let gap = (column - self.device.column).max(0);
        self.check_length(gap as usize)?;
        self.device.column += gap;
        self.device.put(&b" ".repeat(gap as usize))
    }

    pub(super) fn hang(&mut self, seconds: Decimal) -> Run<()> {
        self.flush().map(|()| {
            std::thread::sleep(Duration::try_from_secs_f64(seconds.to_float()).unwrap_or_default())
        })
    }

    pub(super) fn use_device(&mut self, name: &Expr) -> Run<()> {
        match &*self.evaluate(name)?.to_words() {
            "" | PRINCIPAL => Ok(()),
            other => Code::UNSUPPORTED.raise(format!(
                "'{}' cannot be opened: the only device is $PRINCIPAL",
                crate::show::printable(other)
            )),
        }
    }

    pub(super) fn read(
        &mut self,
        Read {
            target,
            is_code,
            count,
            timeout,
        }: &Read,
    ) -> Run<()> {
        let pending = self.pend(target)?;
        let count = if *is_code {
            Some(1)
        } else {
            count
                .as_ref()
                .map(|count| self.integer(count))
                .transpose()?
        };
        timeout
            .iter()
            .try_for_each(|timeout| self.number(timeout).map(drop))?;
        if count.is_some_and(|count| count < 1) {
            return Code::READ_COUNT.raise("a READ's length must be at least 1");
        } else if self.device.has_ended {
            return Code::END_OF_INPUT.raise("READ went past the end of the input; test $ZEOF");
        }
        let mut text = self.read_text(count)?;
        self.device.has_ended = text.is_empty();
        let length = if *is_code {
            text.len()
        } else {
            text.strip_suffix(b"\r\n")
                .or(text.strip_suffix(b"\n"))
                .unwrap_or(&text)
                .len()
        };
        self.device.key = Str::new(&text.split_off(length));
        let string = self.repertoire.import_strictly(&text)?;
        let value = match is_code {
            true => Value::integer(self.repertoire.codes(&string).next().map_or(-1, i64::from)),
            false => self.converted_for_device(Value::String(string), false)?,
        };
        self.test |= timeout.is_some();
        self.locate(pending)
            .and_then(|place| self.store(place, value))
            .map(|()| self.keys.truncate(pending.start))
    }

    /// A line with its end, or at most `count` characters of one.
    fn read_text(&mut self, count: Option<i64>) -> Run<Vec<u8>> {
        let (mut text, limit) = (Vec::new(), self.limits.string as u64 + 2);
        // A prompt must show before the wait for its answer.
        if self.device.terminal()?.input.buffer().is_empty() {
            self.flush()?;
        }
        let Some(count) = count else {
            io::Read::take(&mut self.device.terminal()?.input, limit)
                .read_until(b'\n', &mut text)
                .map_err(read_failure)?;
            return self
                .check_length(text.trim_ascii_end().len())
                .map(|()| text);
        };
        for _ in 0..count {
            let Some(character) = self
                .device
                .next_character(self.repertoire.form == Form::Bytes)?
            else {
                break;
            };
            text.extend(character);
            self.check_length(text.len())?;
            if text.ends_with(b"\n") {
                break;
            }
        }
        Ok(text)
    }

    /// ZWRITE.
    pub(super) fn show(&mut self, shown: Option<&Shown>) -> Run<()> {
        let Some(Shown {
            base,
            bounds,
            has_descendants,
        }) = shown
        else {
            return self
                .variables
                .defined(Scope::Local)
                .into_iter()
                .try_for_each(|symbol| self.show_nodes(symbol, &[], true));
        };
        self.with_place(base, |machine, place| {
            let mut ranges: Vec<[Option<Key>; 2]> = machine
                .keys_of(place)
                .iter()
                .map(|key| [Some(key.clone()), Some(key.clone())])
                .collect();
            for bound in bounds {
                let mut key = |bound: Option<&Option<Expr>>| {
                    bound
                        .and_then(Option::as_ref)
                        .map(|bound| {
                            machine
                                .evaluate(bound)
                                .and_then(|value| machine.key_in(place.symbol, value))
                        })
                        .transpose()
                };
                let least = key(bound.first())?;
                ranges.push([
                    least.clone(),
                    if bound.len() == 1 {
                        least
                    } else {
                        key(bound.last())?
                    },
                ]);
            }
            if machine.variables.node(place.symbol).data() == 0 {
                return Err(machine.undefined(place.symbol, &[]));
            }
            machine.show_nodes(
                place.symbol,
                &ranges,
                *has_descendants && (place.start == place.end || !bounds.is_empty()),
            )
        })
    }

    fn show_nodes(
        &mut self,
        symbol: Symbol,
        ranges: &[[Option<Key>; 2]],
        has_descendants: bool,
    ) -> Run<()> {
        self.variables
            .node(symbol)
            .clone()
            .visit(&mut Vec::new(), &mut |keys, value| {
                let is_inside = |(key, [least, greatest]): (&Key, &[Option<Key>; 2])| {
                    least.as_ref().is_none_or(|least| key >= least)
                        && greatest.as_ref().is_none_or(|greatest| key <= greatest)
                };
                if keys.len() < ranges.len()
                    || keys.len() > ranges.len() && !has_descendants
                    || !keys.iter().zip(ranges).all(is_inside)
                {
                    return Ok(());
                }
                let (mut line, value) = (
                    self.name_at(symbol, keys),
                    self.converted(symbol, value.clone(), false)?,
                );
                line.push(b'=');
                quoted(&self.repertoire, &value, &mut line);
                self.write_value(&Value::text(line))
                    .and_then(|()| self.new_line())
            })
    }
}
