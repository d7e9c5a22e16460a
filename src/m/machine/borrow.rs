//! String operands that are read where they lie, and not copied.
//!
//! A function borrows each of its strings, works on their bytes, and then releases them, which
//! takes off the stacks whatever was pushed for them. A borrowed local must not change meanwhile:
//! the compiler copies one first if a later argument might change it.

use std::ops::Range;

use super::process::Machine;
use super::program::{Operand, ResultStack};
use crate::m::fault::MResult;
use crate::m::functions::{Characters, Span, pieces};
use crate::m::string::{Str, push_start_of};
use crate::m::value::Value;
use crate::m::variables::{Symbol, Variables};

/// Where a string operand lies, until it is released.
#[derive(Clone, Copy)]
pub(in crate::m) enum Borrowed<'o> {
    Constant(&'o [u8]),
    Local(Symbol),
    /// On the stack of text.
    Text {
        start: usize,
        end: usize,
    },
    /// At this index of the stack of values.
    Value(usize),
}

impl<'o> Borrowed<'o> {
    /// The string of a local or of a value, which knows whether it is ASCII. The others are only
    /// bytes.
    #[inline(always)]
    fn string<'a>(self, variables: &'a Variables, values: &'a [Value]) -> Option<&'a Str> {
        let value = match self {
            Self::Local(symbol) => variables.node(symbol).value.as_ref(),
            Self::Value(index) => values.get(index),
            Self::Constant(_) | Self::Text { .. } => return None,
        };
        match value {
            Some(Value::String(string)) => Some(string),
            // A subscript's collation is M code that the compiler cannot see, and it may have
            // killed the local. The result is then of no use, but nothing is out of bounds.
            _ => Some(const { &Str::EMPTY }),
        }
    }

    #[inline(always)]
    fn bytes(self, variables: &'o Variables, values: &'o [Value], text: &'o [u8]) -> &'o [u8] {
        match self {
            Self::Constant(bytes) => bytes,
            Self::Text { start, end } => &text[start..end],
            _ => self.string(variables, values).map_or(&[], |string| string),
        }
    }
}

impl Machine {
    #[inline(always)]
    pub(in crate::m) fn borrow<'o>(&mut self, operand: &'o Operand) -> MResult<Borrowed<'o>> {
        match operand {
            Operand::Local(symbol) if self.has_string(*symbol) => {
                return Ok(Borrowed::Local(*symbol));
            }
            Operand::Constant(Value::String(string)) => return Ok(Borrowed::Constant(string)),
            _ => {}
        }
        let start = self.stacks.text.len();
        if self.push_result(operand)? == ResultStack::Values && !self.spell_out_top_number() {
            return Ok(Borrowed::Value(self.stacks.values.len() - 1));
        }
        Ok(self.borrow_text_from(start))
    }

    /// Borrows what has been pushed on the stack of text since it ended at `start`.
    #[inline(always)]
    pub(in crate::m) fn borrow_text_from(&self, start: usize) -> Borrowed<'static> {
        let end = self.stacks.text.len();
        Borrowed::Text { start, end }
    }

    /// If the top value is a number, which has no bytes to borrow, this moves it to the stack of
    /// text and returns true.
    #[inline(never)]
    fn spell_out_top_number(&mut self) -> bool {
        let is_number = |value: &mut Value| matches!(value, Value::Number(_));
        let Some(number) = self.stacks.values.pop_if(is_number) else {
            return false;
        };
        number.write(&mut self.stacks.text);
        true
    }

    #[inline(always)]
    pub(in crate::m) fn has_string(&self, symbol: Symbol) -> bool {
        matches!(self.variables.node(symbol).value, Some(Value::String(_)))
    }

    /// The bytes of a borrowed string. Reading them counts as work.
    #[inline(always)]
    pub(in crate::m) fn bytes<'a>(&'a self, borrowed: Borrowed<'a>) -> &'a [u8] {
        let bytes = borrowed.bytes(&self.variables, &self.stacks.values, &self.stacks.text);
        self.meter.charge(bytes.len());
        bytes
    }

    #[inline(always)]
    pub(in crate::m) fn characters<'a>(&'a self, borrowed: Borrowed<'a>) -> Characters<'a> {
        match borrowed.string(&self.variables, &self.stacks.values) {
            Some(string) => {
                let characters = self.repertoire.characters_of(string);
                self.meter.charge(characters.bytes.len());
                characters
            }
            None => self.repertoire.characters_in(self.bytes(borrowed)),
        }
    }

    /// Takes `operands` off the stacks. They must be given with the last that was borrowed first.
    #[inline(always)]
    pub(in crate::m) fn release<const COUNT: usize>(&mut self, operands: [Borrowed; COUNT]) {
        for operand in &operands {
            match *operand {
                Borrowed::Text { start, .. } => self.stacks.text.truncate(start),
                Borrowed::Value(index) => self.stacks.values.truncate(index),
                Borrowed::Constant(_) | Borrowed::Local(_) => {}
            }
        }
    }

    /// `$EXTRACT`. It releases `subject`, and leaves its result on the stack of text.
    #[inline(always)]
    pub(in crate::m) fn push_characters(&mut self, subject: Borrowed, span: Span) {
        if let Some(string) = subject.string(&self.variables, &self.stacks.values) {
            let characters = self.repertoire.characters_of(string);
            let part = characters.range(span);
            let from_part = &characters.bytes[part.start..];
            push_start_of(from_part, part.end - part.start, &mut self.stacks.text);
            self.meter.charge(part.end);
            self.release([subject]);
        } else {
            let part = self.characters(subject).range(span);
            self.replace_by_part(subject, part);
        }
    }

    /// `$PIECE`. It releases its operands, and leaves its result on the stack of text.
    #[inline(always)]
    pub(in crate::m) fn push_pieces(&mut self, subject: Borrowed, delimiter: Borrowed, span: Span) {
        let stacks = &mut self.stacks;
        let wanted = delimiter.bytes(&self.variables, &stacks.values, &stacks.text);
        if wanted.is_empty() || span.taken == 0 {
            self.release([delimiter, subject]);
        } else if let Some(string) = subject.string(&self.variables, &stacks.values) {
            let string = &string[..];
            // Pieces past the last are empty.
            let part = pieces(string, wanted, span).unwrap_or(0..0);
            self.meter.charge(string.len() + wanted.len());
            // The result must go where a delimiter on the stack of text is, so that goes first.
            if let Borrowed::Text { start, .. } = delimiter {
                stacks.text.truncate(start);
            }
            push_start_of(
                &string[part.start..],
                part.end - part.start,
                &mut stacks.text,
            );
            if let Borrowed::Value(_) = delimiter {
                self.release([delimiter]);
            }
            self.release([subject]);
        } else {
            let string = subject.bytes(&self.variables, &stacks.values, &stacks.text);
            self.meter.charge(string.len());
            let part = pieces(string, wanted, span).unwrap_or(0..0);
            self.release([delimiter]);
            self.replace_by_part(subject, part);
        }
    }

    /// Leaves a `part` of `subject`, which is a constant or is at the top of the stack of text, in
    /// its place.
    #[inline(always)]
    fn replace_by_part(&mut self, subject: Borrowed, part: Range<usize>) {
        let text = &mut self.stacks.text;
        if let Borrowed::Constant(bytes) = subject {
            push_start_of(&bytes[part.start..], part.len(), text);
        } else if let Borrowed::Text { start, .. } = subject {
            text.copy_within(start + part.start..start + part.end, start);
            text.truncate(start + part.len());
        }
    }
}
