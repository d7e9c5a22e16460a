//! Runs code as a process does: for `run`, `eval` and the prompt. Variables last from one call to
//! the next.

use std::rc::Rc;
use std::sync::Arc;

use super::compile::COMPILER;
use super::fault::{Interrupt, MResult};
use super::library::Library;
use super::limits::Limits;
use super::machine::{Machine, Operand, Routine, Terminal};
use super::value::Value;
use crate::charset::Charset;

/// An expression that has been compiled to be evaluated by itself, in the first frame.
pub(super) struct TopExpression {
    operand: Operand,
    /// Its source, which errors are shown in.
    code: Rc<Routine>,
}

impl Machine {
    /// Without a `terminal` it runs hooks, which can neither read nor write.
    pub(crate) fn new(
        charset: &Arc<Charset>,
        library: Arc<dyn Library>,
        limits: Limits,
        terminal: Option<Terminal>,
    ) -> Self {
        Self::with_compiler(&COMPILER, charset, library, limits, terminal)
    }

    /// Runs lines of commands.
    pub(crate) fn run_commands(&mut self, source: &[u8]) -> MResult<()> {
        self.run_outermost_lines(&self.with_plain_spaces(source))
    }

    /// Runs `LABEL^ROUTINE`, perhaps with arguments. Without any it is at level 0 of the stack, as
    /// in GT.M.
    pub(crate) fn run_entry(&mut self, entry: &str) -> MResult<()> {
        let verb = if entry.contains('(') { "do" } else { "goto" };
        self.run_commands(format!("{verb} {entry}").as_bytes())
    }

    /// Runs a routine from its first line, whatever its name.
    pub(crate) fn run_routine(&mut self, name: &str) -> MResult<()> {
        self.run_outermost_routine(name)
    }

    /// Writes the value of an expression on a line.
    pub(crate) fn print_expression(&mut self, source: &[u8]) -> MResult<()> {
        let expression = self.compile_top_expression(source)?;
        let value = self.run_top_expression(&expression, Self::evaluate)?;
        self.write_value(&value)?;
        self.device.new_line()
    }

    /// Sets the variable called `name`, which may have subscripts, to `text`.
    pub(crate) fn set_variable(&mut self, name: &[u8], text: &[u8]) -> MResult<()> {
        let tree = self.parse(name, |parser| parser.reference())?;
        let variable = (COMPILER.reference)(&mut self.compile_scope(), &tree);
        let value = Value::String(self.repertoire.import_strictly(text)?);
        self.set_variable_to(&variable, &Operand::Constant(value))
    }

    /// Sets `$ZCMDLINE` to `text`.
    pub(crate) fn set_command_line(&mut self, text: &[u8]) -> MResult<()> {
        self.device.command_line = self.repertoire.import_strictly(text)?;
        Ok(())
    }

    pub(crate) fn flush(&mut self) -> MResult<()> {
        self.device.flush()
    }

    /// Ends a line that the code left open, so that a prompt can follow.
    pub(crate) fn end_line(&mut self) -> MResult<()> {
        self.device.end_line()
    }

    pub(super) fn compile_top_expression(&mut self, source: &[u8]) -> MResult<TopExpression> {
        let source = &self.with_plain_spaces(source);
        // A deep tree needs the stack of a level even to be dropped.
        let operand = self.deeper(|machine| {
            let tree = machine.parse(source, |parser| parser.expression())?;
            Ok((COMPILER.expression)(&mut machine.compile_scope(), &tree))
        })?;
        let code = Rc::new(Routine::unnamed(source));
        Ok(TopExpression { operand, code })
    }

    /// Has `run` evaluate `expression`. An error in it gets its place here, as no frame ends with
    /// it.
    #[inline]
    pub(super) fn run_top_expression<T>(
        &mut self,
        expression: &TopExpression,
        run: impl FnOnce(&mut Self, &Operand) -> MResult<T>,
    ) -> MResult<T> {
        self.frames.begin_expression(&expression.code);
        let mut result = self.deeper(|machine| run(machine, &expression.operand));
        if let Err(interrupt) = &mut result
            && let Interrupt::Fault(fault) = &mut **interrupt
        {
            self.record_if_new(fault);
        }
        result
    }
}
