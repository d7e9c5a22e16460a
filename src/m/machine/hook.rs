//! M code that runs for each line of a file. Nothing carries from one line to the next, so it does
//! not matter which thread's machine gets which line.

use std::rc::Rc;
use std::sync::Arc;

use super::Machine;
use super::call::Frame;
use super::stacks::Heights;
use super::trap::Traps;
use crate::charset::{Algoref, Charset, Ranges};
use crate::encoding::Buffer;
use crate::m::fault::{Interrupt, Run};
use crate::m::repertoire::Repertoire;
use crate::m::routine::Routine;
use crate::m::tree::Expr;
use crate::m::value::Value;
use crate::m::variables::Symbol;
use crate::pattern::Routines;

/// An expression of the line `X`, parsed by one machine.
pub(crate) struct Hook {
    expr: Expr,
    line: Symbol,
    source: Rc<Routine>,
    /// The sets whose codes the argument and the result are in, where those are not the machine's own.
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

impl Machine {
    pub(crate) fn hook(&mut self, source: &[u8]) -> Run<Hook> {
        let expr = self.parse(source, |parser| parser.expression())?;
        let source = Rc::new(Routine::new("", source.to_vec()));
        Ok(Hook {
            expr,
            line: self.variables.symbol("X"),
            source,
            argument_set: None,
            result_set: None,
        })
    }

    pub(super) fn evaluate_source(&mut self, source: &[u8]) -> Run<Value> {
        let hook = self.hook(source)?;
        self.evaluate_hook(&hook)
    }

    fn evaluate_hook(&mut self, hook: &Hook) -> Run<Value> {
        if !Rc::ptr_eq(&self.frames[0].code, &hook.source) {
            self.frames[0] = Frame::outermost(Rc::clone(&hook.source));
        }
        self.at = 0;
        self.deeper(|machine| machine.evaluate(&hook.expr))
            .map_err(|mut interrupt| {
                if let Interrupt::Fault(fault) = &mut *interrupt
                    && fault.place.is_none()
                {
                    self.record(fault);
                }
                interrupt
            })
    }

    fn start_afresh(&mut self, line: &[u8]) {
        self.lower_stacks(Heights::default());
        self.variables.clear();
        (self.test, self.traps, self.transaction, self.last_global.0) =
            (true, Traps::default(), None, None);
        (self.device.column, self.device.row) = (0, 0);
        self.steps_left
            .set(self.limits.steps.try_into().unwrap_or(i64::MAX));
        // Even $RANDOM depends only on the line.
        self.random
            .seed(line.iter().take(64).fold(line.len() as u64, |seed, &byte| {
                seed.wrapping_mul(257).wrapping_add(byte.into())
            }));
    }

    fn run_hook(&mut self, hook: &Hook, line: &[u8]) -> Run<Value> {
        self.start_afresh(line);
        let argument = match &hook.argument_set {
            Some(other) => Value::String(other.recode(&other.import(line), &self.repertoire)),
            None => Value::text(self.repertoire.import(line)),
        };
        self.variables.node_mut(hook.line).value = Some(argument);
        self.evaluate_hook(hook)
    }

    /// Appends the hook's result for the text of a line, as text.
    pub(crate) fn hook_text(&mut self, hook: &Hook, line: &[u8], output: &mut Buffer) -> Run<()> {
        let result = self.run_hook(hook, line)?.into_string();
        let recoded = hook
            .result_set
            .as_ref()
            .map(|other| (other, self.repertoire.recode(&result, other)));
        let text = recoded.as_ref().map_or_else(
            || self.repertoire.export(&result),
            |(other, recoded)| other.export(recoded),
        );
        output.push(&text);
        Ok(())
    }

    pub(crate) fn hook_truth(&mut self, hook: &Hook, line: &[u8]) -> Run<bool> {
        Ok(!self.run_hook(hook, line)?.number()?.is_zero())
    }

    /// Appends bytes that order the hook's results as `]` does.
    pub(crate) fn hook_key(&mut self, hook: &Hook, line: &[u8], key: &mut Buffer) -> Run<()> {
        let result = self.run_hook(hook, line)?.into_string();
        key.push(&self.repertoire.ordered(&result));
        Ok(())
    }

    /// The characters for which a routine is true, each call within the limit of steps.
    pub(crate) fn hook_class(&mut self, algoref: &Algoref) -> Run<Ranges> {
        self.start_afresh(&[]);
        self.tabulate(algoref)
    }

    pub(crate) fn hook_algorithm(&mut self, algoref: &Algoref, text: &[u8]) -> Run<Vec<u8>> {
        self.start_afresh(text);
        self.key(algoref, text)
    }

    /// Fails if an algoref's routine or label is missing.
    pub(crate) fn check_algoref(&mut self, algoref: &Algoref) -> Run<()> {
        match self.parse(algoref.to_string().as_bytes(), |parser| {
            parser.algoref(Expr::Constant(Value::EMPTY))
        })? {
            Expr::Call(call) => self.find_line(&call.entry).map(drop),
            Expr::Fault(fault) => Err((*fault).into()),
            _ => Ok(()),
        }
    }
}
