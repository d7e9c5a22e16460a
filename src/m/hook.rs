//! M code that runs for each line of a file. Nothing carries from one line to the next, so it does
//! not matter which thread's machine gets which line.

use std::cell::RefCell;
use std::sync::Arc;

use super::compile::COMPILER;
use super::conversion_hook::Conversion;
use super::fault::MResult;
use super::machine::{Machine, Operand};
use super::repertoire::{Direction, OtherSet, Repertoire, push_unit};
use super::session::TopExpression;
use super::syntax::Expression;
use super::value::Value;
use super::variables::Symbol;
use crate::charset::{Algoref, Charset, Ranges};
use crate::encoding::{Buffer, text};
use crate::pattern::Routines;

/// An expression of the line `X`, compiled by one machine.
pub(crate) struct Hook {
    expression: TopExpression,
    line: Symbol,
    /// This is set if the hook converts between the machine's set and another.
    conversion: Option<RefCell<Conversion>>,
}

fn text_of(units: impl IntoIterator<Item = u32>) -> Vec<u8> {
    let mut text = Vec::new();
    for unit in units {
        push_unit(&mut text, unit);
    }
    text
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
            conversion: None,
        })
    }

    /// A hook that converts to or from an `other` set. The machine must have run no code yet, as
    /// from now on its strings hold the characters of both sets.
    pub(crate) fn conversion_hook(
        &mut self,
        source: &[u8],
        direction: Direction,
        other: &Arc<Charset>,
    ) -> MResult<Hook> {
        let own = Arc::clone(&self.repertoire.charset);
        let other = OtherSet {
            charset: Arc::clone(other),
            direction,
        };
        self.repertoire = Repertoire::with_other_set(Arc::clone(&own), other.clone());
        let mut hook = self.hook(source)?;
        hook.conversion = Some(RefCell::new(Conversion::new(own, other)));
        Ok(hook)
    }

    fn run_hook(&mut self, hook: &Hook, line: &[u8]) -> MResult<Value> {
        self.start_afresh(seed_of(line));
        let argument = Value::text(self.repertoire.import(line));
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
        if let Some(conversion) = &hook.conversion {
            return self.convert(hook, &mut conversion.borrow_mut(), line, output);
        }
        let result = self.run_hook(hook, line)?.into_string();
        output.push(&self.repertoire.export(&result));
        Ok(())
    }

    fn convert(
        &mut self,
        hook: &Hook,
        conversion: &mut Conversion,
        line: &[u8],
        output: &mut Buffer,
    ) -> MResult<()> {
        let is_plain = conversion.shares_ascii && line.is_ascii();
        let result = if is_plain {
            self.run_hook(hook, line)?
        } else {
            let seen = text::units(line).map(|unit| conversion.seen(unit));
            self.run_hook(hook, &text_of(seen))?
        };
        let result = result.into_string();
        if is_plain && result.is_ascii() {
            output.push(&result);
            return Ok(());
        }
        let line: Vec<u32> = text::units(line).collect();
        let result: Vec<u32> = text::units(&self.repertoire.export(&result)).collect();
        let mut rerun = |units: &[u32]| {
            let result = self.run_hook(hook, &text_of(units.iter().copied())).ok()?;
            Some(text::units(&self.repertoire.export(&result.into_string())).collect())
        };
        output.push(&text_of(conversion.read_result(&line, &result, &mut rerun)));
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
