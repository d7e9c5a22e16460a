//! The principal device, which is the only one: standard input and output, and the cursor.

use std::io::{self, BufRead, Read, Write};
use std::sync::Arc;

use crate::charset::Charset;
use crate::diagnostic::Error;
use crate::encoding::utf8;
use crate::m::fault::{ErrorCode, Interrupt, MResult};
use crate::m::limits::check_interrupt;
use crate::m::string::Str;

/// `$PRINCIPAL`, as in GT.M.
pub(in crate::m) const PRINCIPAL: &str = "0";

/// The standard streams, in UTF-8.
pub(crate) struct Terminal {
    input: io::BufReader<Box<dyn Read>>,
    output: Box<dyn Write>,
}

impl Terminal {
    pub(crate) fn new(input: impl Read + 'static, output: Box<dyn Write>) -> Self {
        Self {
            input: io::BufReader::with_capacity(1 << 16, Box::new(input)),
            output,
        }
    }
}

pub(in crate::m) struct Device {
    /// A machine that runs hooks has none.
    terminal: Option<Terminal>,
    /// `$X`
    pub(in crate::m) column: i64,
    /// `$Y`
    pub(in crate::m) row: i64,
    /// `$ZEOF`
    pub(in crate::m) has_ended: bool,
    /// `$KEY`: what ended the last READ.
    pub(in crate::m) key: Str,
    /// `$ZCMDLINE`
    pub(in crate::m) command_line: Str,
    /// What `VIEW "PATCODE"` last chose. Like the rest, it lasts as long as the process.
    pub(in crate::m) pattern_table: Option<PatternTable>,
}

/// The pattern codes of one character set, in use in a process of another.
pub(in crate::m) struct PatternTable {
    pub(in crate::m) name: String,
    /// The process's set with its own codes.
    pub(in crate::m) own: Arc<Charset>,
    /// That set with the table's codes. The table is in force while the process has this very set.
    pub(in crate::m) changed: Arc<Charset>,
}

fn write_failure(cause: io::Error) -> Box<Interrupt> {
    Box::new(Interrupt::Host(Error::write(cause)))
}

/// A read also fails if Ctrl-C is caught while it waits.
fn read_failure(cause: io::Error) -> Box<Interrupt> {
    match check_interrupt() {
        Err(interrupted) => interrupted,
        Ok(()) => Box::new(Interrupt::Host(Error::read("<stdin>", &cause))),
    }
}

impl Device {
    pub(in crate::m) fn new(terminal: Option<Terminal>) -> Self {
        Self {
            terminal,
            column: 0,
            row: 0,
            has_ended: false,
            key: Str::EMPTY,
            command_line: Str::EMPTY,
            pattern_table: None,
        }
    }

    pub(in crate::m) fn has_terminal(&self) -> bool {
        self.terminal.is_some()
    }

    fn terminal(&mut self) -> MResult<&mut Terminal> {
        match &mut self.terminal {
            Some(terminal) => Ok(terminal),
            None => ErrorCode::UNSUPPORTED
                .raise("code that runs for each line cannot READ, WRITE or HANG"),
        }
    }

    /// Writes `bytes`, which move the cursor by so many `columns`.
    pub(in crate::m) fn write(&mut self, bytes: &[u8], columns: usize) -> MResult<()> {
        self.column += columns as i64;
        let output = &mut self.terminal()?.output;
        output.write_all(bytes).map_err(write_failure)
    }

    /// `WRITE !`
    pub(in crate::m) fn new_line(&mut self) -> MResult<()> {
        self.column = 0;
        self.row += 1;
        self.write(b"\n", 0)
    }

    /// Ends the line, unless nothing has been written on it.
    pub(in crate::m) fn end_line(&mut self) -> MResult<()> {
        if self.column > 0 {
            self.new_line()?;
        }
        Ok(())
    }

    /// `WRITE #`
    pub(in crate::m) fn new_page(&mut self) -> MResult<()> {
        self.end_line()?;
        self.row = 0;
        self.write(b"\x0C", 0)
    }

    pub(in crate::m) fn flush(&mut self) -> MResult<()> {
        self.terminal()?.output.flush().map_err(write_failure)
    }

    /// Shows what has been written if a READ may have to wait, as that may be its prompt.
    pub(in crate::m) fn flush_before_read(&mut self) -> MResult<()> {
        if self.terminal()?.input.buffer().is_empty() {
            self.flush()?;
        }
        Ok(())
    }

    /// Reads a line with its line end, but no more than `most` bytes. It is empty at the input's
    /// end.
    pub(in crate::m) fn read_line(&mut self, most: u64) -> MResult<Vec<u8>> {
        let mut line = Vec::new();
        let mut input = (&mut self.terminal()?.input).take(most);
        input.read_until(b'\n', &mut line).map_err(read_failure)?;
        Ok(line)
    }

    /// Appends the next character of UTF-8 to `text`, or the next byte if that `is_bytewise`.
    /// Returns false at the input's end.
    pub(in crate::m) fn read_character(
        &mut self,
        is_bytewise: bool,
        text: &mut Vec<u8>,
    ) -> MResult<bool> {
        let input = &mut self.terminal()?.input;
        let Some(&lead) = input.fill_buf().map_err(read_failure)?.first() else {
            return Ok(false);
        };
        text.push(lead);
        input.consume(1);
        // A lead byte has as many ones in front as its character has bytes.
        let length = if is_bytewise {
            1
        } else {
            lead.leading_ones().min(4)
        };
        for _ in 1..length {
            match input.fill_buf().map_err(read_failure)?.first() {
                Some(&byte) if utf8::is_continuation(byte) => text.push(byte),
                _ => break,
            }
            input.consume(1);
        }
        Ok(true)
    }
}
