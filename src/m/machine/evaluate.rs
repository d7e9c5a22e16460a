//! Runs an operand for what its user wants: a value, a number, a truth or text.
//!
//! Each way has a small part that is inlined, for the operands that usually meet it, and a larger
//! part that is not.

use super::process::Machine;
use super::program::{Choice, Operand, ResultStack};
use crate::m::fault::{ErrorCode, Interrupt, MResult};
use crate::m::functions::Span;
use crate::m::string::Str;
use crate::m::value::Value;
use crate::m::variables::Symbol;
use crate::number::Decimal;

impl Machine {
    /// The value of a local that has no subscripts.
    #[inline(always)]
    pub(in crate::m) fn local(&self, symbol: Symbol) -> MResult<&Value> {
        match &self.variables.node(symbol).value {
            Some(value) => Ok(value),
            None => Err(self.undefined(symbol, &[])),
        }
    }

    #[inline(always)]
    pub(in crate::m) fn evaluate(&mut self, operand: &Operand) -> MResult<Value> {
        if let Operand::Local(symbol) = operand {
            self.local(*symbol).cloned()
        } else if let Operand::Value(closure) = operand {
            closure.run(self)
        } else if let Operand::Constant(value) = operand {
            Ok(value.clone())
        } else {
            self.evaluate_other(operand)
        }
    }

    #[inline(never)]
    fn evaluate_other(&mut self, operand: &Operand) -> MResult<Value> {
        match operand {
            Operand::Constant(value) => Ok(value.clone()),
            Operand::Local(_) | Operand::Value(_) => self.evaluate(operand),
            Operand::Number(closure) => Ok(Value::Number(closure.run(self)?)),
            Operand::Truth(closure) => Ok(Value::from(closure.run(self)?)),
            Operand::Select(choices) => {
                let chosen = self.choose(choices)?;
                self.evaluate(chosen)
            }
            Operand::Text(_) | Operand::Concatenation(_) | Operand::Call(_) => {
                let start = self.stacks.text.len();
                Ok(match self.push_result(operand)? {
                    ResultStack::Text => {
                        Value::String(Str::split_off(&mut self.stacks.text, start))
                    }
                    ResultStack::Values => self.stacks.pop_value(),
                })
            }
        }
    }

    #[inline(always)]
    pub(in crate::m) fn number(&mut self, operand: &Operand) -> MResult<Decimal> {
        // These are tested in turn, as a `match` would become a jump that is harder to predict.
        if let Operand::Number(closure) = operand {
            closure.run(self)
        } else if let Operand::Local(symbol) = operand
            && let Some(Value::Number(number)) = self.variables.node(*symbol).value
        {
            Ok(number)
        } else if let Operand::Constant(Value::Number(number)) = operand {
            Ok(*number)
        } else {
            self.number_of_other(operand)
        }
    }

    #[inline(always)]
    pub(in crate::m) fn number_of_local(&mut self, symbol: Symbol) -> MResult<Decimal> {
        match self.variables.node(symbol).value {
            Some(Value::Number(number)) => Ok(number),
            _ => self.read_number_in_local(symbol),
        }
    }

    #[inline(never)]
    fn read_number_in_local(&self, symbol: Symbol) -> MResult<Decimal> {
        let value = self.local(symbol)?;
        self.meter.charge(value.size());
        value.number()
    }

    #[inline(never)]
    fn number_of_other(&mut self, operand: &Operand) -> MResult<Decimal> {
        if let Operand::Local(symbol) = operand {
            return self.read_number_in_local(*symbol);
        }
        if let Operand::Value(closure) = operand {
            let value = closure.run(self)?;
            self.meter.charge(value.size());
            return value.number();
        }
        let start = self.stacks.text.len();
        if self.push_result(operand)? == ResultStack::Values {
            let value = self.stacks.pop_value();
            self.meter.charge(value.size());
            return value.number();
        }
        let number = Decimal::read(&self.stacks.text[start..]);
        self.stacks.text.truncate(start);
        Ok(number?)
    }

    #[inline(always)]
    pub(in crate::m) fn integer(&mut self, operand: &Operand) -> MResult<i64> {
        Ok(self.number(operand)?.to_integer())
    }

    /// Evaluates the `bounds` of `$PIECE` or `$EXTRACT`. The first is 1 if it is left out, and the
    /// last is the first.
    #[inline(always)]
    pub(in crate::m) fn span(&mut self, bounds: &[Operand]) -> MResult<Span> {
        let first = match bounds.first() {
            Some(first) => self.integer(first)?,
            None => 1,
        };
        let last = match bounds.get(1) {
            Some(last) => self.integer(last)?,
            None => first,
        };
        Ok(Span::new(first, last))
    }

    #[inline(always)]
    pub(in crate::m) fn truth(&mut self, operand: &Operand) -> MResult<bool> {
        if let Operand::Truth(closure) = operand {
            closure.run(self)
        } else {
            Ok(!self.number(operand)?.is_zero())
        }
    }

    /// Evaluates `operand` only so that its globals move the naked indicator. Its errors do not
    /// count.
    #[inline(never)]
    pub(in crate::m) fn refer_only(&mut self, operand: &Operand) -> MResult<()> {
        let heights = self.stack_heights();
        let Err(interrupt) = self.truth(operand) else {
            return Ok(());
        };
        self.lower_stacks(heights);
        match &*interrupt {
            Interrupt::Fault(fault) if !fault.is_final => Ok(()),
            _ => Err(interrupt),
        }
    }

    /// Appends the string of `operand` to the stack of text, and returns where it starts.
    #[inline(always)]
    pub(in crate::m) fn push_text(&mut self, operand: &Operand) -> MResult<usize> {
        let start = self.stacks.text.len();
        if let Operand::Text(closure) = operand {
            closure.run(self)?;
        } else if let Operand::Local(symbol) = operand
            && let Some(value) = &self.variables.node(*symbol).value
        {
            value.write(&mut self.stacks.text);
        } else if let Operand::Constant(Value::String(string)) = operand {
            string.write(&mut self.stacks.text);
        } else {
            self.push_other_text(operand)?;
        }
        Ok(start)
    }

    #[inline(never)]
    fn push_other_text(&mut self, operand: &Operand) -> MResult<()> {
        match operand {
            Operand::Concatenation(parts) => self.concatenate(parts)?,
            Operand::Number(closure) => closure.run(self)?.write(&mut self.stacks.text),
            Operand::Select(choices) => {
                let chosen = self.choose(choices)?;
                self.push_text(chosen)?;
            }
            Operand::Call(call) => {
                if self.call_extrinsic(call)? == ResultStack::Values {
                    self.stacks.pop_value().write(&mut self.stacks.text);
                }
            }
            _ => self.evaluate(operand)?.write(&mut self.stacks.text),
        }
        Ok(())
    }

    /// Appends each of `parts` to the stack of text.
    #[inline(never)]
    pub(super) fn concatenate(&mut self, parts: &[Operand]) -> MResult<()> {
        let start = self.stacks.text.len();
        for part in parts {
            // A short literal adds too little for the length to need checking before the end.
            if let Operand::Constant(Value::String(short @ Str::Short(_))) = part {
                short.write(&mut self.stacks.text);
                continue;
            }
            self.push_text(part)?;
            self.meter.check_length(self.stacks.text.len() - start)?;
        }
        let length = self.stacks.text.len() - start;
        self.meter.charge(length);
        self.meter.check_length(length)
    }

    /// Leaves the result of `operand` on whichever stack takes it without a copy, and says which.
    #[inline(always)]
    pub(in crate::m) fn push_result(&mut self, operand: &Operand) -> MResult<ResultStack> {
        match operand {
            Operand::Text(closure) => closure.run(self)?,
            Operand::Concatenation(parts) => self.concatenate(parts)?,
            Operand::Call(call) => return self.call_extrinsic(call),
            _ => return self.push_other_result(operand),
        }
        Ok(ResultStack::Text)
    }

    #[inline(never)]
    fn push_other_result(&mut self, operand: &Operand) -> MResult<ResultStack> {
        if let Operand::Select(choices) = operand {
            let chosen = self.choose(choices)?;
            return self.push_result(chosen);
        }
        let value = self.evaluate(operand)?;
        self.stacks.values.push(value);
        Ok(ResultStack::Values)
    }

    /// The value that `$SELECT` takes, not yet evaluated.
    #[inline]
    pub(in crate::m) fn choose<'c>(&mut self, choices: &'c [Choice]) -> MResult<&'c Operand> {
        for choice in choices {
            if self.truth(&choice.condition)? {
                return Ok(&choice.value);
            }
        }
        ErrorCode::SELECT.raise("none of $SELECT's conditions is true")
    }

    /// Evaluates `arguments`, and has `function` work on their values.
    #[inline]
    pub(in crate::m) fn with_values(
        &mut self,
        arguments: &[Operand],
        function: impl FnOnce(&mut Self, &[Value]) -> MResult<Value>,
    ) -> MResult<Value> {
        // Most functions have few arguments, which then need no allocation.
        let values: &[Value] = match arguments {
            [only] => &[self.evaluate(only)?],
            [first, second] => &[self.evaluate(first)?, self.evaluate(second)?],
            [first, second, third] => &[
                self.evaluate(first)?,
                self.evaluate(second)?,
                self.evaluate(third)?,
            ],
            _ => &self.evaluate_all(arguments)?,
        };
        self.meter.charge(values.iter().map(Value::size).sum());
        function(self, values)
    }

    fn evaluate_all(&mut self, operands: &[Operand]) -> MResult<Vec<Value>> {
        let values = operands.iter().map(|operand| self.evaluate(operand));
        values.collect()
    }
}
