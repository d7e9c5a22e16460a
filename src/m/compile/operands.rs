//! The kinds of operand that a closure can be made for. Any [`Expr`] is one too, and is the plain
//! twin of the others.

use crate::m::Machine;
use crate::m::fault::Run;
use crate::m::functions::Span;
use crate::m::held::Held;
use crate::m::tree::Expr;
use crate::m::value::Value;
use crate::m::variables::Symbol;
use crate::number::Decimal;

/// Compiles `$body` for every mix of the named operands as they are and as their `$narrow` gives
/// them, and takes the narrowest that fits.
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

pub(super) fn as_local(expr: &Expr) -> Option<Symbol> {
    if let Expr::Local(symbol) = expr {
        Some(*symbol)
    } else {
        None
    }
}

pub(super) fn as_integer(expr: &Expr) -> Option<i32> {
    if let Expr::Constant(Value::Number(number)) = expr {
        number.as_integer()?.try_into().ok()
    } else {
        None
    }
}

pub(super) fn as_byte(expr: &Expr) -> Option<[u8; 1]> {
    if let Expr::Constant(value) = expr {
        value.string()[..].try_into().ok()
    } else {
        None
    }
}

pub(super) fn as_span(bounds: &[Expr]) -> Option<Span> {
    let bounds: Vec<i64> = bounds
        .iter()
        .map(|bound| as_integer(bound).map(i64::from))
        .collect::<Option<_>>()?;
    Some(Span::new(
        *bounds.first().unwrap_or(&1),
        *bounds.last().unwrap_or(&1),
    ))
}

pub(super) trait Numeric {
    fn number(&self, machine: &mut Machine) -> Run<Decimal>;
}

impl Numeric for Expr {
    #[inline(always)]
    fn number(&self, machine: &mut Machine) -> Run<Decimal> {
        machine.number(self)
    }
}

impl Numeric for Symbol {
    #[inline(always)]
    fn number(&self, machine: &mut Machine) -> Run<Decimal> {
        machine.number_of_local(*self)
    }
}

impl Numeric for i32 {
    #[inline(always)]
    fn number(&self, _: &mut Machine) -> Run<Decimal> {
        Ok(i64::from(*self).into())
    }
}

pub(super) trait Textual {
    fn hold(&self, machine: &mut Machine) -> Run<Held<'_>>;
}

impl Textual for Expr {
    #[inline(always)]
    fn hold(&self, machine: &mut Machine) -> Run<Held<'_>> {
        machine.hold(self)
    }
}

impl Textual for [u8; 1] {
    #[inline(always)]
    fn hold(&self, _: &mut Machine) -> Run<Held<'_>> {
        Ok(Held::Constant(self))
    }
}

/// Code that has `$body` work on a [`Subject`].
macro_rules! on_subject {
    ($is_pure:expr, |$machine:ident, $subject:ident| $body:expr) => {
        Code::new($is_pure, move |machine| {
            $subject.with(
                machine,
                #[inline(always)]
                |$machine, $subject| $body,
            )
        })
    };
}
pub(super) use on_subject;

/// The string that a function works on.
pub(super) trait Subject {
    /// Holds it for `body`, which is compiled once more for where it most often lies.
    fn with<T>(
        &self,
        machine: &mut Machine,
        body: impl FnOnce(&mut Machine, Held) -> Run<T>,
    ) -> Run<T>;
}

impl Subject for Expr {
    #[inline(always)]
    fn with<T>(
        &self,
        machine: &mut Machine,
        body: impl FnOnce(&mut Machine, Held) -> Run<T>,
    ) -> Run<T> {
        let start = machine.text.len();
        match self {
            Self::Text(code) => code.run(machine)?,
            _ => match machine.hold(self)? {
                Held::Text { .. } => {}
                other => return with_other(other, machine, body),
            },
        }
        body(
            machine,
            Held::Text {
                start,
                end: machine.text.len(),
            },
        )
    }
}

impl Subject for Symbol {
    #[inline(always)]
    fn with<T>(
        &self,
        machine: &mut Machine,
        body: impl FnOnce(&mut Machine, Held) -> Run<T>,
    ) -> Run<T> {
        if machine.has_string(*self) {
            body(machine, Held::Local(*self))
        } else {
            with_other_local(*self, machine, body)
        }
    }
}

#[cold]
#[inline(never)]
fn with_other_local<T>(
    symbol: Symbol,
    machine: &mut Machine,
    body: impl FnOnce(&mut Machine, Held) -> Run<T>,
) -> Run<T> {
    let start = machine.push_text(&Expr::Local(symbol))?;
    body(
        machine,
        Held::Text {
            start,
            end: machine.text.len(),
        },
    )
}

#[inline(never)]
fn with_other<T>(
    held: Held,
    machine: &mut Machine,
    body: impl FnOnce(&mut Machine, Held) -> Run<T>,
) -> Run<T> {
    body(machine, held)
}

/// The first and last of some characters or pieces, either of which may be left out.
pub(super) trait Bounds {
    fn span(&self, machine: &mut Machine) -> Run<Span>;
}

impl Bounds for Vec<Expr> {
    #[inline(always)]
    fn span(&self, machine: &mut Machine) -> Run<Span> {
        machine.span(self)
    }
}

impl Bounds for Span {
    #[inline(always)]
    fn span(&self, _: &mut Machine) -> Run<Span> {
        Ok(*self)
    }
}
