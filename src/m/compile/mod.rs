//! Turns each operator and function, as it is parsed, into a closure that is made for its operands.
//!
//! A closure gives its result in the form that comes naturally to it, and the machine converts only
//! where another is wanted. Strings are built in place on the machine's stack of text.

pub(super) mod intrinsics;
mod operands;
pub(super) mod operators;
mod strings;
pub(super) mod variables;

use super::closure::Code;
use super::tree::{Expr, are_pure};

pub(super) fn select(choices: Vec<[Expr; 2]>) -> Expr {
    let (is_pure, values) = (are_pure(choices.as_flattened()), || {
        choices.iter().map(|[_, value]| value)
    });
    if values().all(Expr::is_numeric) {
        Expr::Number(Code::new(is_pure, move |machine| {
            machine
                .choose(&choices)
                .and_then(|value| machine.number(value))
        }))
    } else {
        Expr::Value(Code::new(is_pure, move |machine| {
            machine
                .choose(&choices)
                .and_then(|value| machine.evaluate(value))
        }))
    }
}
