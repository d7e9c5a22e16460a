//! Turns each operator and function, as it is parsed, into a closure that is made for its operands.
//!
//! A closure gives its result in the form that comes naturally to it, and the machine converts only
//! where another is wanted. Strings are built in place on the machine's stack of text.

mod code;
mod operands;
pub(super) mod operators;
pub(super) mod strings;
pub(super) mod variables;

pub(super) use code::Code;

use super::Machine;
use super::fault::{Fault, Run};
use super::functions::Body;
use super::tree::Call;
use super::value::Value;
use super::variables::Symbol;
use crate::number::Decimal;

#[repr(u8)]
pub(super) enum Expr {
    Constant(Value),
    /// A local with no subscripts, the commonest reference by far.
    Local(Symbol),
    Number(Code<Decimal>),
    Truth(Code<bool>),
    /// Appends its string to the stack of text.
    Text(Code<()>),
    Value(Code<Value>),
    /// `A_B_C`
    Concatenate(Vec<Expr>),
    /// `$$LABEL^ROUTINE(A,.B)`
    Call(Box<Call>),
    /// What other systems have and this one lacks. It fails only if it is reached.
    Fault(Box<Fault>),
}

impl Expr {
    /// Any expression that has no closure of its own kind. It is taken to change locals.
    pub(super) fn by(closure: impl Fn(&mut Machine) -> Run<Value> + 'static) -> Self {
        Self::Value(Code::new(false, closure))
    }

    fn is_pure(&self) -> bool {
        match self {
            Self::Constant(_) | Self::Local(_) | Self::Fault(_) => true,
            Self::Number(Code { is_pure, .. })
            | Self::Truth(Code { is_pure, .. })
            | Self::Text(Code { is_pure, .. })
            | Self::Value(Code { is_pure, .. }) => *is_pure,
            Self::Concatenate(parts) => are_pure(parts),
            Self::Call(_) => false,
        }
    }

    /// Whether its result is built on the stack of text.
    #[inline(always)]
    pub(super) fn is_built(&self) -> bool {
        matches!(self, Self::Text(_) | Self::Concatenate(_))
    }

    fn is_numeric(&self) -> bool {
        matches!(self, Self::Constant(Value::Number(_)) | Self::Number(_) | Self::Truth(_))
    }

    /// For an operand that is only used as a string: a constant number is spelled out once.
    pub(super) fn spelled(self) -> Self {
        if let Self::Constant(value) = self { Self::Constant(Value::String(value.into_string())) } else { self }
    }

    /// For an operand that is borrowed while `later` ones are evaluated: a local that they might change is copied.
    fn before<'e>(self, later: impl IntoIterator<Item = &'e Self>) -> Self {
        match self {
            Self::Local(symbol) if !are_pure(later) => {
                Self::Value(Code::new(true, move |machine| machine.local(symbol).cloned()))
            }
            other => other,
        }
    }
}

fn are_pure<'e>(exprs: impl IntoIterator<Item = &'e Expr>) -> bool {
    exprs.into_iter().all(Expr::is_pure)
}

/// A function that is handed the values of its arguments.
pub(super) fn plain_function(body: Body, is_pure: bool, arguments: Vec<Expr>) -> Expr {
    Expr::Value(Code::new(is_pure && are_pure(&arguments), move |machine| machine.call_function(body, &arguments)))
}

pub(super) fn select(choices: Vec<[Expr; 2]>) -> Expr {
    let (is_pure, values) = (are_pure(choices.as_flattened()), || choices.iter().map(|[_, value]| value));
    if values().all(Expr::is_numeric) {
        Expr::Number(Code::new(is_pure, move |machine| {
            machine.choose(&choices).and_then(|value| machine.number(value))
        }))
    } else {
        Expr::Value(Code::new(is_pure, move |machine| {
            machine.choose(&choices).and_then(|value| machine.evaluate(value))
        }))
    }
}
