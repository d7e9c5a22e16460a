//! Expressions. Each is evaluated straight to what its user wants: a value, a number or a truth.

use super::Machine;
use crate::m::fault::{Code, Run};
use crate::m::functions::{self, Function, position};
use crate::m::tree::{Arithmetic, Expr, Relation};
use crate::m::value::Value;
use crate::m::variables::Symbol;
use crate::number::Decimal;

impl Machine {
    #[inline(always)]
    pub(super) fn local(&self, symbol: Symbol) -> Run<&Value> {
        self.variables.node(symbol).value.as_ref().map_or_else(|| self.undefined(symbol, &[]), Ok)
    }

    #[inline(always)]
    pub(super) fn evaluate(&mut self, expr: &Expr) -> Run<Value> {
        match expr {
            Expr::Constant(value) => Ok(value.clone()),
            Expr::Local(symbol) => self.local(*symbol).cloned(),
            _ => self.compute(expr),
        }
    }

    fn compute(&mut self, expr: &Expr) -> Run<Value> {
        match expr {
            Expr::Constant(_) | Expr::Local(_) => self.evaluate(expr),
            Expr::Variable(reference) => self.with_place(reference, Self::fetch),
            Expr::Negate(operand) => Ok(Value::Number(self.number(operand)?.negated())),
            Expr::Arithmetic(..) => self.number(expr).map(Value::Number),
            Expr::Not(_) | Expr::Relation(..) | Expr::Match(..) => self.truth(expr).map(Value::from),
            _ if expr.makes_text()
                && let Some(value) = self.with_quick_text(expr, |_, text| Value::text(text)) =>
            {
                Ok(value)
            }
            Expr::Concatenate(parts) => self.concatenate(parts),
            Expr::Function(function, arguments) => self.call_function(function, arguments),
            Expr::Translate(operand, table) => {
                self.evaluate(operand).and_then(|value| table.apply(self, &value.into_string()))
            }
            Expr::Select(choices) => self.select(choices),
            Expr::Inspect(inspection, arguments) => self.inspect(*inspection, &arguments.0, arguments.1.as_ref()),
            Expr::Call(call) => self.call_extrinsic(call),
            Expr::Special(special) => self.special(*special),
            Expr::Indirect(text) => self.evaluate_indirect(text),
            Expr::BuildList(items) => self.build_list(items),
            Expr::Text(entry) => self.text(entry),
            Expr::Fault(fault) => Err((**fault).clone().into()),
        }
    }

    #[inline(always)]
    pub(super) fn number(&mut self, expr: &Expr) -> Run<Decimal> {
        match expr {
            Expr::Constant(Value::Number(number)) => Ok(*number),
            Expr::Local(symbol) => self.local(*symbol)?.number(),
            _ if let Some(number) = self.quick_number(expr) => Ok(number),
            Expr::Arithmetic(first, rest) => self.arithmetic(first, rest),
            _ => self.compute(expr)?.number(),
        }
    }

    /// Has `use_text` take the expression's string, if there is a quick way to it.
    #[inline(always)]
    pub(super) fn with_quick_text<T>(
        &mut self,
        expr: &Expr,
        use_text: impl FnOnce(&mut Self, &[u8]) -> T,
    ) -> Option<T> {
        let mut text = std::mem::take(&mut self.scratch);
        text.clear();
        let used = self.quick_text(expr, &mut text).map(|()| use_text(self, &text));
        self.scratch = text;
        used
    }

    pub(super) fn integer(&mut self, expr: &Expr) -> Run<i64> {
        self.number(expr).map(Decimal::to_integer)
    }

    fn arithmetic(&mut self, first: &Expr, rest: &[(Arithmetic, Expr)]) -> Run<Decimal> {
        let mut left = self.number(first)?;
        for (operator, operand) in rest {
            let right = self.number(operand)?;
            left = operator.apply(left, right)?;
        }
        Ok(left)
    }

    pub(super) fn truth(&mut self, expr: &Expr) -> Run<bool> {
        match expr {
            _ if let Some(truth) = self.quick_truth(expr) => Ok(truth),
            Expr::Match(subject, pattern) if let Some(truth) = self.quick_match(subject, pattern) => Ok(truth),
            Expr::Not(operand) => Ok(!self.truth(operand)?),
            Expr::Relation(relation, operands) => self.relate(*relation, &operands[0], &operands[1]),
            Expr::Match(subject, pattern) => {
                self.evaluate(subject).and_then(|subject| self.match_pattern(&subject.into_string(), pattern))
            }
            _ => Ok(!self.number(expr)?.is_zero()),
        }
    }

    /// Both operands are always evaluated, as the standard says.
    #[inline(always)]
    fn relate(&mut self, relation: Relation, left: &Expr, right: &Expr) -> Run<bool> {
        Ok(match relation {
            Relation::Less => self.number(left)? < self.number(right)?,
            Relation::Greater => self.number(left)? > self.number(right)?,
            Relation::And => self.truth(left)? & self.truth(right)?,
            Relation::Or => self.truth(left)? | self.truth(right)?,
            _ => self.relate_strings(relation, left, right)?,
        })
    }

    fn relate_strings(&mut self, relation: Relation, left: &Expr, right: &Expr) -> Run<bool> {
        let (left, right) = (self.evaluate(left)?, self.evaluate(right)?);
        self.spend_on(left.size())?;
        Ok(match relation {
            Relation::Contains => position(&left.string(), &right.string()).is_some(),
            Relation::Follows => self.repertoire.compare(&left.string(), &right.string()).is_gt(),
            Relation::SortsAfter => self.compare_in_collation(left, right)?.is_gt(),
            _ => left.equals(&right),
        })
    }

    #[inline(never)]
    pub(super) fn concatenate(&mut self, parts: &[Expr]) -> Run<Value> {
        // An operand may build a string of its own meanwhile.
        let mut string = self.spare_strings.pop().unwrap_or_default();
        string.clear();
        for part in parts {
            match part {
                Expr::Constant(value) => value.write(&mut string),
                Expr::Local(symbol) => self.local(*symbol)?.write(&mut string),
                _ => self.compute(part)?.write(&mut string),
            }
            self.check_length(string.len())?;
        }
        self.spend_on(string.len())?;
        let value = Value::text(&string);
        self.spare_strings.push(string);
        Ok(value)
    }

    pub(super) fn evaluate_all(&mut self, exprs: &[Expr]) -> Run<Vec<Value>> {
        exprs.iter().map(|expr| self.evaluate(expr)).collect()
    }

    #[inline(never)]
    fn call_function(&mut self, function: &Function, arguments: &[Expr]) -> Run<Value> {
        let values: &[Value] = match arguments {
            [only] => &[self.evaluate(only)?],
            [first, second] => &[self.evaluate(first)?, self.evaluate(second)?],
            [first, second, third] => &[self.evaluate(first)?, self.evaluate(second)?, self.evaluate(third)?],
            _ => &self.evaluate_all(arguments)?,
        };
        self.spend_on(values.iter().map(Value::size).sum())?;
        (function.body)(self, values)
    }

    fn select(&mut self, choices: &[[Expr; 2]]) -> Run<Value> {
        for [condition, value] in choices {
            if self.truth(condition)? {
                return self.compute(value);
            }
        }
        Code::SELECT.raise("none of $SELECT's conditions is true")
    }

    #[inline(never)]
    fn build_list(&mut self, items: &[Option<Expr>]) -> Run<Value> {
        let mut list = Vec::new();
        for item in items {
            let value = match item {
                Some(Expr::Local(symbol)) => self.variables.node(*symbol).value.clone(),
                _ => item.as_ref().map(|item| self.compute(item)).transpose()?,
            };
            match (item, value) {
                (Some(Expr::Function(function, _)), Some(value)) if function.name() == "DOUBLE" => {
                    functions::double_item(&value, &mut list)?
                }
                (_, value) => functions::build_list(self, value.as_ref(), &mut list),
            }
            self.check_length(list.len())?;
        }
        Ok(self.repertoire.of_bytes(&list))
    }
}
