//! M code that runs for each line of a file. Nothing carries from one line to the next, so it does
//! not matter which thread's machine gets which line.

use std::sync::Arc;

use super::compile::COMPILER;
use super::fault::MResult;
use super::machine::{Machine, Operand};
use super::repertoire::Repertoire;
use super::session::TopExpression;
use super::syntax::Expression;
use super::value::Value;
use super::variables::Symbol;
use crate::charset::{Algoref, Charset, Ranges};
use crate::encoding::Buffer;
use crate::pattern::Routines;

/// An expression of the line `X`, compiled by one machine.
pub(crate) struct Hook {
    expression: TopExpression,
    line: Symbol,
    /// The sets whose codes the argument and the result are in, where those are not the machine's
    /// own.
    argument_set: Option<Repertoire>,
    result_set: Option<Repertoire>,
}

impl Hook {
    pub(crate) fn between(
        self,
        argument: Option<&Arc<Charset>>,
        result: Option<&Arc<Charset>>,
    ) -> Self {
        Self {
            argument_set: argument.cloned().map(Repertoire::new),
            result_set: result.cloned().map(Repertoire::new),
            ..self
        }
    }
}

/// Even `$RANDOM` must depend only on the line, so that is its seed.
fn seed_of(line: &[u8]) -> u64 {
    const BYTES_IN_SEED: usize = 64;
    let mut seed = line.len() as u64;
    for &byte in line.iter().take(BYTES_IN_SEED) {
        seed = seed.wrapping_mul(257).wrapping_add(byte.into());
    }
    seed
}

impl Machine {
    pub(crate) fn hook(&mut self, source: &[u8]) -> MResult<Hook> {
        Ok(Hook {
            expression: self.compile_top_expression(source)?,
            line: self.variables.symbol("X"),
            argument_set: None,
            result_set: None,
        })
    }

    fn run_hook(&mut self, hook: &Hook, line: &[u8]) -> MResult<Value> {
        self.start_afresh(seed_of(line));
        let argument = match &hook.argument_set {
            Some(other) => Value::String(other.recode(&other.import(line), &self.repertoire)),
            None => Value::text(self.repertoire.import(line)),
        };
        self.variables.node_mut(hook.line).value = Some(argument);
        self.run_top_expression(&hook.expression, Self::evaluate)
    }

    /// Appends the hook's result for the text of a line, as text.
    pub(crate) fn hook_text(
        &mut self,
        hook: &Hook,
        line: &[u8],
        output: &mut Buffer,
    ) -> MResult<()> {
        let result = self.run_hook(hook, line)?.into_string();
        match &hook.result_set {
            Some(other) => output.push(&other.export(&self.repertoire.recode(&result, other))),
            None => output.push(&self.repertoire.export(&result)),
        }
        Ok(())
    }

    pub(crate) fn hook_truth(&mut self, hook: &Hook, line: &[u8]) -> MResult<bool> {
        Ok(!self.run_hook(hook, line)?.number()?.is_zero())
    }

    /// Appends bytes that order the hook's results as `]` does.
    pub(crate) fn hook_key(&mut self, hook: &Hook, line: &[u8], key: &mut Buffer) -> MResult<()> {
        let result = self.run_hook(hook, line)?.into_string();
        key.push(&self.repertoire.ordered(&result));
        Ok(())
    }

    /// The characters for which a routine is true, each call within the limit of steps.
    pub(crate) fn hook_class(&mut self, algoref: &Algoref) -> MResult<Ranges> {
        self.start_afresh(seed_of(b""));
        self.tabulate(algoref)
    }

    /// The key that a collation's algorithm gives `text`.
    pub(crate) fn hook_algorithm(&mut self, algoref: &Algoref, text: &[u8]) -> MResult<Vec<u8>> {
        self.start_afresh(seed_of(text));
        self.key(algoref, text)
    }

    /// Fails if an algoref's function, routine or label is missing.
    pub(crate) fn check_algoref(&mut self, algoref: &Algoref) -> MResult<()> {
        let tree = self.parse_algoref(algoref)?;
        if let Expression::Fault(fault) = tree {
            return Err((*fault).into());
        }
        if let Operand::Call(call) = (COMPILER.expression)(&mut self.compile_scope(), &tree) {
            self.find_entry(&call.entry)?;
        }
        Ok(())
    }
}
