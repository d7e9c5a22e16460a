//! Operands and results on their way from one closure to another.
//!
//! Whoever pushes something takes it off again, unless an error comes between. The frame that
//! handles the error then lowers the stacks to the heights that it noted when it began.

use crate::m::array::Key;
use crate::m::value::Value;

#[derive(Default)]
pub(in crate::m) struct Stacks {
    /// The strings that are being built, one after another. A function appends its result here, so
    /// that `A_$PIECE(B,C)` makes no string for the piece.
    pub(in crate::m) text: Vec<u8>,
    /// Results that are values already, and would only be copied as text.
    pub(in crate::m) values: Vec<Value>,
    /// The subscripts of the references that are being evaluated.
    pub(in crate::m) keys: Vec<Key>,
    /// The exponent of the number that a closure is handing back.
    pub(in crate::m) exponent: i64,
}

#[derive(Clone, Copy, Default)]
pub(in crate::m) struct StackHeights {
    text: usize,
    values: usize,
    keys: usize,
    /// How many arrays were waiting to be passed by reference. The variables keep that stack.
    pub(in crate::m) passed_arrays: usize,
}

impl Stacks {
    #[inline(always)]
    pub(in crate::m) fn heights(&self, passed_arrays: usize) -> StackHeights {
        StackHeights {
            text: self.text.len(),
            values: self.values.len(),
            keys: self.keys.len(),
            passed_arrays,
        }
    }

    #[inline]
    pub(in crate::m) fn lower_to(&mut self, heights: StackHeights) {
        self.text.truncate(heights.text);
        self.values.truncate(heights.values);
        self.keys.truncate(heights.keys);
    }

    /// Takes the result that a closure has said it left on the stack of values.
    #[inline(always)]
    pub(in crate::m) fn pop_value(&mut self) -> Value {
        debug_assert!(!self.values.is_empty());
        self.values.pop().unwrap_or(Value::EMPTY)
    }

    /// The bytes that unfinished expressions hold.
    pub(in crate::m) fn size(&self) -> usize {
        let of_values: usize = self.values.iter().map(Value::size).sum();
        let of_keys: usize = self.keys.iter().map(Key::size).sum();
        self.text.len() + of_values + of_keys
    }
}
