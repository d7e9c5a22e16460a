//! Runs an expression for what its user wants: a value, a number, a truth or text.

use super::Machine;
use super::stacks::Left;
use crate::m::fault::{Code, Run};
use crate::m::functions::{Body, Span};
use crate::m::string::Str;
use crate::m::tree::Expr;
use crate::m::value::Value;
use crate::m::variables::Symbol;
use crate::number::Decimal;

impl Machine {
    #[inline(always)]
    pub(in crate::m) fn local(&self, symbol: Symbol) -> Run<&Value> {
        match &self.variables.node(symbol).value {
            Some(value) => Ok(value),
            None => Err(self.undefined(symbol, &[])),
        }
    }

    #[inline(always)]
    pub(in crate::m) fn evaluate(&mut self, expr: &Expr) -> Run<Value> {
        match expr {
            Expr::Local(symbol) => self.local(*symbol).cloned(),
            Expr::Value(code) => code.run(self),
            _ => self.evaluate_other(expr),
        }
    }

    #[inline(never)]
    fn evaluate_other(&mut self, expr: &Expr) -> Run<Value> {
        match expr {
            Expr::Constant(value) => Ok(value.clone()),
            Expr::Local(_) | Expr::Value(_) => self.evaluate(expr),
            Expr::Number(code) => code.run(self).map(Value::Number),
            Expr::Truth(code) => code.run(self).map(Value::from),
            Expr::Text(_) | Expr::Concatenate(_) | Expr::Call(_) => {
                let start = self.text.len();
                Ok(match self.leave(expr)? {
                    Left::Text => Value::String(Str::split_off(&mut self.text, start)),
                    Left::Value => self.pop_value(),
                })
            }
            Expr::Fault(fault) => Err((**fault).clone().into()),
        }
    }

    #[inline(always)]
    pub(in crate::m) fn number(&mut self, expr: &Expr) -> Run<Decimal> {
        Ok(if let Expr::Number(code) = expr {
            code.run(self)?
        } else if let Expr::Local(symbol) = expr
            && let Some(Value::Number(number)) = self.variables.node(*symbol).value
        {
            number
        } else if let Expr::Constant(Value::Number(number)) = expr {
            *number
        } else {
            self.number_of_other(expr)?
        })
    }

    #[inline(always)]
    pub(in crate::m) fn number_of_local(&mut self, symbol: Symbol) -> Run<Decimal> {
        match self.variables.node(symbol).value {
            Some(Value::Number(number)) => Ok(number),
            _ => self.read_local(symbol),
        }
    }

    #[inline(never)]
    fn read_local(&self, symbol: Symbol) -> Run<Decimal> {
        self.local(symbol)
            .inspect(|value| self.charge(value.size()))?
            .number()
    }

    #[inline(never)]
    fn number_of_other(&mut self, expr: &Expr) -> Run<Decimal> {
        if expr.is_built() {
            let start = self.push_text(expr)?;
            let number = Decimal::read(&self.text[start..]);
            self.text.truncate(start);
            return Ok(number?);
        }
        let value = self.evaluate(expr)?;
        self.charge(value.size());
        value.number()
    }

    #[inline(always)]
    pub(in crate::m) fn integer(&mut self, expr: &Expr) -> Run<i64> {
        Ok(self.number(expr)?.to_integer())
    }

    #[inline(always)]
    pub(in crate::m) fn span(&mut self, bounds: &[Expr]) -> Run<Span> {
        let first = if let Some(first) = bounds.first() {
            self.integer(first)?
        } else {
            1
        };
        Ok(Span::new(
            first,
            if let Some(last) = bounds.get(1) {
                self.integer(last)?
            } else {
                first
            },
        ))
    }

    #[inline(always)]
    pub(in crate::m) fn truth(&mut self, expr: &Expr) -> Run<bool> {
        if let Expr::Truth(code) = expr {
            code.run(self)
        } else {
            self.truth_of_other(expr)
        }
    }

    #[inline(never)]
    fn truth_of_other(&mut self, expr: &Expr) -> Run<bool> {
        Ok(!self.number(expr)?.is_zero())
    }

    /// Appends a string to the stack of text, and says where it starts.
    #[inline(always)]
    pub(in crate::m) fn push_text(&mut self, expr: &Expr) -> Run<usize> {
        let start = self.text.len();
        if let Expr::Text(code) = expr {
            return code.run(self).map(|()| start);
        }
        match expr {
            Expr::Local(symbol) if let Some(value) = &self.variables.node(*symbol).value => {
                value.write(&mut self.text)
            }
            Expr::Constant(Value::String(string)) => string.write(&mut self.text),
            _ => self.push_other_text(expr)?,
        }
        Ok(start)
    }

    #[inline(never)]
    fn push_other_text(&mut self, expr: &Expr) -> Run<()> {
        match expr {
            Expr::Concatenate(parts) => return self.concatenate(parts),
            Expr::Number(code) => code.run(self)?.write(&mut self.text),
            Expr::Call(call) => {
                if self.call_extrinsic(call)? == Left::Value {
                    self.pop_value().write(&mut self.text);
                }
            }
            _ => self.evaluate(expr)?.write(&mut self.text),
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn concatenate(&mut self, parts: &[Expr]) -> Run<()> {
        let start = self.text.len();
        let most = start.saturating_add(self.limits.string);
        for part in parts {
            // These are too short to matter until the end.
            if let Expr::Constant(Value::String(short @ Str::Short(_))) = part {
                short.write(&mut self.text);
                continue;
            }
            self.push_text(part)?;
            if self.text.len() > most {
                return Err(self.too_long());
            }
        }
        self.charge(self.text.len() - start);
        if self.text.len() > most {
            Err(self.too_long())
        } else {
            Ok(())
        }
    }

    /// Leaves a result on whichever stack takes it without a copy.
    #[inline(always)]
    pub(super) fn leave(&mut self, expr: &Expr) -> Run<Left> {
        match expr {
            Expr::Text(code) => code.run(self).map(|()| Left::Text),
            Expr::Concatenate(parts) => self.concatenate(parts).map(|()| Left::Text),
            Expr::Call(call) => self.call_extrinsic(call),
            _ => self.push_value(expr).map(|()| Left::Value),
        }
    }

    #[inline(never)]
    fn push_value(&mut self, expr: &Expr) -> Run<()> {
        let value = self.evaluate(expr)?;
        self.values.push(value);
        Ok(())
    }

    pub(in crate::m) fn call_function(&mut self, body: Body, arguments: &[Expr]) -> Run<Value> {
        let values: &[Value] = match arguments {
            [only] => &[self.evaluate(only)?],
            [first, second] => &[self.evaluate(first)?, self.evaluate(second)?],
            [first, second, third] => &[
                self.evaluate(first)?,
                self.evaluate(second)?,
                self.evaluate(third)?,
            ],
            _ => &arguments
                .iter()
                .map(|argument| self.evaluate(argument))
                .collect::<Run<Vec<_>>>()?,
        };
        self.charge(values.iter().map(Value::size).sum());
        body(self, values)
    }

    /// The value that `$SELECT` takes, not yet evaluated.
    #[inline]
    pub(in crate::m) fn choose<'e>(&mut self, choices: &'e [[Expr; 2]]) -> Run<&'e Expr> {
        for [condition, value] in choices {
            if self.truth(condition)? {
                return Ok(value);
            }
        }
        Code::SELECT.raise("none of $SELECT's conditions is true")
    }
}
