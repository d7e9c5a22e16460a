//! Operands and results on their way: strings are built on a stack of text, and are read where they lie.

use std::ops::Range;

use super::Machine;
use crate::m::array::Key;
use crate::m::fault::{Interrupt, Run};
use crate::m::functions::{Characters, Span, pieces};
use crate::m::held::Held;
use crate::m::scan;
use crate::m::string::push_start_of;
use crate::m::tree::Expr;
use crate::m::value::Value;
use crate::m::variables::Symbol;

/// Which stack a result was left on. As a word, it comes back from a call in a register.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(usize)]
pub(super) enum Left {
    Text,
    Value,
}

/// How high the stacks stood, to go back to after an error.
#[derive(Clone, Copy, Default)]
pub(super) struct Heights {
    text: usize,
    values: usize,
    keys: usize,
    passed: usize,
}

impl Machine {
    #[inline(always)]
    pub(super) fn heights(&self) -> Heights {
        let passed = self.variables.passed_count();
        Heights {
            text: self.text.len(),
            values: self.values.len(),
            keys: self.keys.len(),
            passed,
        }
    }

    pub(super) fn lower_stacks(&mut self, heights: Heights) {
        self.text.truncate(heights.text);
        self.values.truncate(heights.values);
        self.keys.truncate(heights.keys);
        self.variables.drop_passed(heights.passed);
    }

    /// The bytes that unfinished expressions hold.
    pub(super) fn stacks_size(&self) -> usize {
        self.text.len()
            + self
                .values
                .iter()
                .map(Value::size)
                .chain(self.keys.iter().map(Key::size))
                .sum::<usize>()
    }

    /// Evaluates `expr` only for what it refers to, so its errors do not count.
    #[inline(never)]
    pub(in crate::m) fn try_truth(&mut self, expr: &Expr) -> Run<()> {
        let heights = self.heights();
        let Err(interrupt) = self.truth(expr) else {
            return Ok(());
        };
        self.lower_stacks(heights);
        if matches!(&*interrupt, Interrupt::Fault(fault) if !fault.is_final) {
            Ok(())
        } else {
            Err(interrupt)
        }
    }

    #[inline(always)]
    pub(super) fn pop_value(&mut self) -> Value {
        self.values.pop().unwrap_or(Value::EMPTY)
    }

    #[inline(always)]
    pub(in crate::m) fn hold<'e>(&mut self, expr: &'e Expr) -> Run<Held<'e>> {
        let start = self.text.len();
        match expr {
            Expr::Local(symbol) if self.has_string(*symbol) => Ok(Held::Local(*symbol)),
            Expr::Constant(Value::String(string)) => Ok(Held::Constant(string)),
            _ if self.leave(expr)? == Left::Value && self.keep_string() => {
                Ok(Held::Value(self.values.len() - 1))
            }
            _ => Ok(Held::Text {
                start,
                end: self.text.len(),
            }),
        }
    }

    /// Whether the top value is a string. If not, it is spelled out on the stack of text.
    #[inline(never)]
    fn keep_string(&mut self) -> bool {
        let number = self
            .values
            .pop_if(|value| matches!(value, Value::Number(_)));
        number
            .inspect(|number| number.write(&mut self.text))
            .is_none()
    }

    #[inline(always)]
    pub(in crate::m) fn has_string(&self, symbol: Symbol) -> bool {
        matches!(self.variables.node(symbol).value, Some(Value::String(_)))
    }

    /// Reading them counts as work.
    #[inline(always)]
    pub(in crate::m) fn bytes<'a>(&'a self, held: Held<'a>) -> &'a [u8] {
        let bytes = held.bytes(&self.variables, &self.values, &self.text);
        self.charge(bytes.len());
        bytes
    }

    #[inline(always)]
    pub(in crate::m) fn characters<'a>(&'a self, held: Held<'a>) -> Characters<'a> {
        match held.string(&self.variables, &self.values) {
            Some(string) => {
                let characters = self.repertoire.characters_of(string);
                self.charge(characters.bytes.len());
                characters
            }
            None => self.repertoire.characters_in(self.bytes(held)),
        }
    }

    #[inline(always)]
    pub(in crate::m) fn release<const COUNT: usize>(&mut self, operands: [Held; COUNT]) {
        for operand in &operands {
            match *operand {
                Held::Text { start, .. } => self.text.truncate(start),
                Held::Value(index) => self.values.truncate(index),
                Held::Constant(_) | Held::Local(_) => {}
            }
        }
    }

    /// `$EXTRACT`, which takes the place of its operand.
    #[inline(always)]
    pub(in crate::m) fn leave_characters(&mut self, held: Held, span: Span) {
        if let Some(string) = held.string(&self.variables, &self.values) {
            let characters = self.repertoire.characters_of(string);
            let part = characters.range(span);
            push_start_of(
                &characters.bytes[part.start..],
                part.end - part.start,
                &mut self.text,
            );
            self.charge(part.end);
            self.release([held]);
        } else {
            let part = self.characters(held).range(span);
            self.leave_part(held, part);
        }
    }

    /// `$PIECE`, which takes the place of its operands.
    #[inline(always)]
    pub(in crate::m) fn leave_pieces(&mut self, held: Held, delimiter: Held, span: Span) {
        let bytes = delimiter.bytes(&self.variables, &self.values, &self.text);
        if bytes.is_empty() || span.taken == 0 {
            self.release([delimiter, held]);
        } else if let Some(string) = held.string(&self.variables, &self.values) {
            let string = &string[..];
            let part = pieces(string, bytes, span).unwrap_or(0..0);
            self.charge(string.len() + bytes.len());
            if let Held::Text { start, .. } = delimiter {
                self.text.truncate(start);
            }
            push_start_of(&string[part.start..], part.end - part.start, &mut self.text);
            if let Held::Value(_) = delimiter {
                self.release([delimiter]);
            }
            self.release([held]);
        } else {
            let part = pieces(self.bytes(held), bytes, span).unwrap_or(0..0);
            self.release([delimiter]);
            self.leave_part(held, part);
        }
    }

    /// For an operand that is a constant or text.
    #[inline(always)]
    fn leave_part(&mut self, held: Held, part: Range<usize>) {
        if let Held::Constant(bytes) = held {
            push_start_of(&bytes[part.start..], part.len(), &mut self.text);
        } else if let Held::Text { start, .. } = held {
            self.text
                .copy_within(start + part.start..start + part.end, start);
            self.text.truncate(start + part.len());
        }
    }

    /// For a `width` of up to 16. A column of counts is the usual case, and needs no moving.
    #[inline(always)]
    pub(in crate::m) fn justify_local(&mut self, symbol: Symbol, width: usize) -> Run<()> {
        if let Some(Value::Number(number)) = self.variables.node(symbol).value
            && let Some((digits, length)) = number.to_ascii_word()
        {
            scan::push_indented(
                &mut self.text,
                width.saturating_sub(length),
                digits.into(),
                length,
            );
            return self.check_length(width.max(length));
        }
        let start = self.push_text(&Expr::Local(symbol))?;
        self.justify_text(start, width as i64)
    }

    /// Pads the stack of text, from `start` on, with spaces on the left.
    #[inline(never)]
    pub(in crate::m) fn justify_text(&mut self, start: usize, width: i64) -> Run<()> {
        let padding = (width - self.repertoire.characters_in(&self.text[start..]).count() as i64)
            .max(0) as usize;
        let length = self.text.len() - start + padding;
        self.check_length(length)?;
        scan::indent(&mut self.text, start, padding);
        self.charge(length);
        Ok(())
    }

    /// A string that a function has made, if it is not too long.
    pub(in crate::m) fn checked(&mut self, string: &[u8]) -> Run<Value> {
        self.charge(string.len());
        self.check_length(string.len())
            .map(|()| Value::text(string))
    }
}
