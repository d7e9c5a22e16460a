//! The kinds of operand that a closure can be made for.
//!
//! A closure that is written against one of these traits is compiled once for each type that has
//! it. [`Operand`] has them all, and is the plain twin of the narrower types: a local's [`Symbol`],
//! a small integer, a constant of one byte, and constant bounds.

use crate::m::fault::MResult;
use crate::m::functions::Span;
use crate::m::machine::{Borrowed, Machine, Operand};
use crate::m::value::Value;
use crate::m::variables::Symbol;
use crate::number::Decimal;

/// Compiles `$body` for every mix of the named operands, as they are and as their `$narrow`
/// function gives them, and takes the narrowest that fits.
///
/// In `specialize!(left by as_local; BODY)`, `left` is a `Symbol` within one copy of BODY, and an
/// `Operand` within another.
macro_rules! specialize {
    (; $body:expr) => { $body };
    ($operand:ident by $narrow:path $(, $others:ident by $more:path)*; $body:expr) => {
        match $narrow(&$operand) {
            Some($operand) => specialize!($($others by $more),*; $body),
            None => specialize!($($others by $more),*; $body),
        }
    };
}
pub(super) use specialize;

/// A closure that borrows `$subject`, a [`Subject`], and has `$body` work on it and release it.
macro_rules! on_subject {
    (|$machine:ident, $subject:ident| $body:expr) => {
        Closure::new(move |machine| {
            $subject.with_borrowed(
                machine,
                #[inline(always)]
                |$machine, $subject| $body,
            )
        })
    };
}
pub(super) use on_subject;

pub(super) fn as_local(operand: &Operand) -> Option<Symbol> {
    match operand {
        Operand::Local(symbol) => Some(*symbol),
        _ => None,
    }
}

pub(super) fn as_integer(operand: &Operand) -> Option<i32> {
    match operand {
        Operand::Constant(Value::Number(number)) => number.as_integer()?.try_into().ok(),
        _ => None,
    }
}

pub(super) fn as_byte(operand: &Operand) -> Option<[u8; 1]> {
    match operand {
        Operand::Constant(value) => value.string()[..].try_into().ok(),
        _ => None,
    }
}

pub(super) fn as_span(bounds: &[Operand]) -> Option<Span> {
    let (first, last) = match bounds {
        [] => (1, 1),
        [only] => (as_integer(only)?, as_integer(only)?),
        [first, .., last] => (as_integer(first)?, as_integer(last)?),
    };
    Some(Span::new(first.into(), last.into()))
}

/// An operand that is used as a number.
pub(super) trait Numeric {
    fn number(&self, machine: &mut Machine) -> MResult<Decimal>;
}

impl Numeric for Operand {
    #[inline(always)]
    fn number(&self, machine: &mut Machine) -> MResult<Decimal> {
        machine.number(self)
    }
}

impl Numeric for Symbol {
    #[inline(always)]
    fn number(&self, machine: &mut Machine) -> MResult<Decimal> {
        machine.number_of_local(*self)
    }
}

impl Numeric for i32 {
    #[inline(always)]
    fn number(&self, _: &mut Machine) -> MResult<Decimal> {
        Ok(i64::from(*self).into())
    }
}

/// A string that is looked for in a subject, or compared with it.
pub(super) trait Needle {
    fn borrow(&self, machine: &mut Machine) -> MResult<Borrowed<'_>>;
}

impl Needle for Operand {
    #[inline(always)]
    fn borrow(&self, machine: &mut Machine) -> MResult<Borrowed<'_>> {
        machine.borrow(self)
    }
}

impl Needle for [u8; 1] {
    #[inline(always)]
    fn borrow(&self, _: &mut Machine) -> MResult<Borrowed<'_>> {
        Ok(Borrowed::Constant(self))
    }
}

/// The string that a function works on.
pub(super) trait Subject {
    /// Borrows it for `body`. That is inlined for the place where the string most often lies, so
    /// that it need not ask, and is called out of line for the others.
    fn with_borrowed<T>(
        &self,
        machine: &mut Machine,
        body: impl FnOnce(&mut Machine, Borrowed) -> MResult<T>,
    ) -> MResult<T>;
}

impl Subject for Operand {
    #[inline(always)]
    fn with_borrowed<T>(
        &self,
        machine: &mut Machine,
        body: impl FnOnce(&mut Machine, Borrowed) -> MResult<T>,
    ) -> MResult<T> {
        let start = machine.stacks.text.len();
        if let Self::Text(closure) = self {
            closure.run(machine)?;
        } else {
            let borrowed = machine.borrow(self)?;
            if !matches!(borrowed, Borrowed::Text { .. }) {
                return out_of_line(machine, borrowed, body);
            }
        }
        let text = machine.borrow_text_from(start);
        body(machine, text)
    }
}

impl Subject for Symbol {
    #[inline(always)]
    fn with_borrowed<T>(
        &self,
        machine: &mut Machine,
        body: impl FnOnce(&mut Machine, Borrowed) -> MResult<T>,
    ) -> MResult<T> {
        if machine.has_string(*self) {
            body(machine, Borrowed::Local(*self))
        } else {
            with_spelled_local(machine, *self, body)
        }
    }
}

/// Runs `body` on a local that is a number, or fails if it is undefined.
#[inline(never)]
fn with_spelled_local<T>(
    machine: &mut Machine,
    symbol: Symbol,
    body: impl FnOnce(&mut Machine, Borrowed) -> MResult<T>,
) -> MResult<T> {
    let start = machine.push_text(&Operand::Local(symbol))?;
    let text = machine.borrow_text_from(start);
    body(machine, text)
}

#[inline(never)]
fn out_of_line<T>(
    machine: &mut Machine,
    borrowed: Borrowed,
    body: impl FnOnce(&mut Machine, Borrowed) -> MResult<T>,
) -> MResult<T> {
    body(machine, borrowed)
}

/// The first and last of some characters or pieces, either of which may be left out.
pub(super) trait Bounds {
    fn span(&self, machine: &mut Machine) -> MResult<Span>;
}

impl Bounds for Vec<Operand> {
    #[inline(always)]
    fn span(&self, machine: &mut Machine) -> MResult<Span> {
        machine.span(self)
    }
}

impl Bounds for Span {
    #[inline(always)]
    fn span(&self, _: &mut Machine) -> MResult<Span> {
        Ok(*self)
    }
}
