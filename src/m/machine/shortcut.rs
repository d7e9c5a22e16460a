//! Evaluates the commonest expressions without making a value for any part of them.
//!
//! These functions change nothing, and give up on whatever is unusual: a call, an undefined name,
//! an error, a character beyond ASCII where that matters. The plain evaluator then starts again.

use super::Machine;
use crate::m::functions::{Shortcut, pieces, position, span_of};
use crate::m::tree::{Arithmetic, Expr, Relation};
use crate::m::value::Value;
use crate::number::Decimal;

impl Machine {
    #[inline(always)]
    fn held<'a>(&'a self, expr: &'a Expr) -> Option<&'a Value> {
        match expr {
            Expr::Constant(value) => Some(value),
            Expr::Local(symbol) => self.variables.node(*symbol).value.as_ref(),
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn quick_number(&self, expr: &Expr) -> Option<Decimal> {
        match self.held(expr) {
            Some(Value::Number(number)) => Some(*number),
            _ => Some(self.computed_number(expr)).filter(|number| !number.is_none()),
        }
    }

    /// Giving up is a value here, so that the result comes back in two registers.
    fn computed_number(&self, expr: &Expr) -> Decimal {
        let number = match expr {
            Expr::Arithmetic(first, rest) => self.quick_arithmetic(first, rest),
            Expr::Function(function, arguments) => self.quick_function(function.shortcut, arguments),
            _ => self.held(expr).and_then(|value| Decimal::read(self.bytes_of(value)?).ok()),
        };
        number.unwrap_or(Decimal::NONE)
    }

    #[inline(always)]
    fn quick_arithmetic(&self, first: &Expr, rest: &[(Arithmetic, Expr)]) -> Option<Decimal> {
        let mut left = self.quick_number(first)?;
        for (operator, operand) in rest {
            left = operator.apply(left, self.quick_number(operand)?).ok()?;
        }
        Some(left)
    }

    #[inline(never)]
    fn quick_function(&self, shortcut: Shortcut, arguments: &[Expr]) -> Option<Decimal> {
        let integer = match (shortcut, arguments) {
            (Shortcut::Length, [string]) => self.plain_view(string)?.len() as i64,
            (Shortcut::Find, [string, wanted]) => {
                let (string, wanted) =
                    (self.plain_view(string)?, self.view(wanted).filter(|wanted| !wanted.is_empty())?);
                position(string, wanted).map_or(0, |found| (found + wanted.len()) as i64 + 1)
            }
            (Shortcut::Ascii, [string, at @ ..]) if self.repertoire.is_in_code_order => {
                let (string, (skipped, taken)) = (self.plain_view(string)?, self.quick_span(at)?);
                string.get(skipped).filter(|_| taken > 0).map_or(-1, |&byte| byte.into())
            }
            _ => return Decimal::read(self.substring(shortcut, arguments)?).ok(),
        };
        Some(integer.into())
    }

    #[inline(always)]
    pub(super) fn quick_span(&self, bounds: &[Expr]) -> Option<(usize, usize)> {
        let bound = |index: usize, default: i64| {
            bounds.get(index).map_or(Some(default), |bound| self.quick_number(bound)?.as_integer())
        };
        let first = bound(0, 1)?;
        Some(span_of(first, bound(1, first)?))
    }

    #[inline(always)]
    fn bytes_of<'a>(&self, value: &'a Value) -> Option<&'a [u8]> {
        let Value::String(string) = value else { return None };
        if string.len() > 64 {
            self.steps_left.set(self.steps_left.get().saturating_sub(string.len() as u64 / 32));
        }
        Some(string)
    }

    /// The bytes of a string, where they are held already.
    #[inline(always)]
    pub(super) fn view<'a>(&'a self, expr: &'a Expr) -> Option<&'a [u8]> {
        match expr {
            Expr::Function(function, arguments) => self.substring(function.shortcut, arguments),
            _ => self.bytes_of(self.held(expr)?),
        }
    }

    /// A view in which each byte is a character.
    #[inline(always)]
    fn plain_view<'a>(&'a self, expr: &'a Expr) -> Option<&'a [u8]> {
        match self.held(expr) {
            Some(value @ Value::String(string)) => self.bytes_of(value).filter(|_| self.repertoire.is_bytewise(string)),
            _ => self.view(expr).filter(|bytes| bytes.is_ascii()),
        }
    }

    fn substring<'a>(&'a self, shortcut: Shortcut, arguments: &'a [Expr]) -> Option<&'a [u8]> {
        match (shortcut, arguments) {
            (Shortcut::Piece, [string, delimiter, bounds @ ..]) => {
                let (string, delimiter, span) = (self.view(string)?, self.view(delimiter)?, self.quick_span(bounds)?);
                (!delimiter.is_empty() && span.1 > 0)
                    .then(|| pieces(string, delimiter, span).map_or(&[][..], |range| &string[range]))
            }
            (Shortcut::Extract, [string, bounds @ ..]) => {
                let (string, (skipped, taken)) = (self.plain_view(string)?, self.quick_span(bounds)?);
                Some(&string[skipped.min(string.len())..(skipped + taken).min(string.len())])
            }
            _ => None,
        }
    }

    /// Appends a string. If it gives up, it may have appended part of one.
    #[inline(always)]
    pub(super) fn quick_text(&self, expr: &Expr, text: &mut Vec<u8>) -> Option<()> {
        match self.held(expr) {
            Some(Value::Number(number)) => number.write(text),
            Some(value) => text.extend_from_slice(self.bytes_of(value)?),
            None => self.computed_text(expr, text)?,
        }
        (text.len() <= self.limits.string).then_some(())
    }

    fn computed_text(&self, expr: &Expr, text: &mut Vec<u8>) -> Option<()> {
        let start = text.len();
        match expr {
            Expr::Concatenate(parts) => parts.iter().try_for_each(|part| self.quick_text(part, text))?,
            Expr::Translate(operand, table) => {
                self.quick_text(operand, text).and_then(|()| table.apply_in_place(text, start))?
            }
            Expr::Function(function, arguments) => match (function.shortcut, &arguments[..]) {
                (Shortcut::Reverse, [operand]) => {
                    self.quick_text(operand, text).filter(|()| text[start..].is_ascii())?;
                    text[start..].reverse();
                }
                (Shortcut::Justify, [operand, width]) => {
                    let width = self.quick_number(width)?.as_integer().filter(|&width| width < 256)?;
                    self.quick_text(operand, text).filter(|()| text[start..].is_ascii())?;
                    let (end, padding) = (text.len(), (width - (text.len() - start) as i64).max(0) as usize);
                    text.resize(end + padding, b' ');
                    text.copy_within(start..end, start + padding);
                    text[start..start + padding].fill(b' ');
                }
                (Shortcut::Piece | Shortcut::Extract, _) => {
                    text.extend_from_slice(self.substring(function.shortcut, arguments)?)
                }
                _ => self.quick_number(expr)?.write(text),
            },
            _ => self.quick_number(expr)?.write(text),
        }
        Some(())
    }

    #[inline(always)]
    pub(super) fn quick_truth(&self, expr: &Expr) -> Option<bool> {
        let Expr::Relation(relation, operands) = expr else { return None };
        let [left, right] = &**operands;
        match (relation, left, right) {
            (Relation::Less, ..) => Some(self.quick_number(left)? < self.quick_number(right)?),
            (Relation::Greater, ..) => Some(self.quick_number(left)? > self.quick_number(right)?),
            (Relation::Equals, Expr::Arithmetic(..), Expr::Constant(Value::Number(number))) => {
                Some(self.quick_number(left)? == *number)
            }
            (Relation::Equals, ..) => match (self.held(left), self.held(right)) {
                (Some(left), Some(right)) => Some(left.equals(right)),
                _ => Some(self.view(left)? == self.view(right)?),
            },
            _ => None,
        }
    }
}
