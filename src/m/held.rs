//! String operands that are read where they lie, and not copied.

use super::string::Str;
use super::value::Value;
use super::variables::{Symbol, Variables};

/// Where a string operand lies, until it is released.
#[derive(Clone, Copy)]
pub(super) enum Held<'e> {
    Constant(&'e [u8]),
    /// It must not be changed meanwhile.
    Local(Symbol),
    Text {
        start: usize,
        end: usize,
    },
    Value(usize),
}

impl<'e> Held<'e> {
    /// The value's string, unless it is only bytes.
    #[inline(always)]
    pub(super) fn string<'a>(
        self,
        variables: &'a Variables,
        values: &'a [Value],
    ) -> Option<&'a Str> {
        let value = match self {
            Self::Local(symbol) => variables.node(symbol).value.as_ref(),
            Self::Value(index) => values.get(index),
            Self::Constant(_) | Self::Text { .. } => return None,
        };
        Some(if let Some(Value::String(string)) = value {
            string
        } else {
            const { &Str::EMPTY }
        })
    }

    #[inline(always)]
    pub(super) fn bytes(
        self,
        variables: &'e Variables,
        values: &'e [Value],
        text: &'e [u8],
    ) -> &'e [u8] {
        match self {
            Self::Constant(bytes) => bytes,
            Self::Text { start, end } => &text[start..end],
            _ => self.string(variables, values).map_or(&[], |string| string),
        }
    }
}
