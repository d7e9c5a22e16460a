//! Reading and setting variables.

use super::operands::{Bounds, as_byte, as_span, specialize};
use crate::m::closure::Code;
use crate::m::functions::Part;
use crate::m::tree::{Action, Base, Expr, Inspection, Reference, Target, are_pure};
use crate::m::variables::{Scope, Symbol, Variables};

fn is_pure(reference: &Reference) -> bool {
    !matches!(reference.base, Base::Indirect(_) | Base::Elsewhere(..))
        && are_pure(&reference.subscripts)
}

fn as_simple_local(reference: &Reference, variables: &Variables) -> Option<Symbol> {
    match reference.base {
        Base::Named(symbol)
            if reference.subscripts.is_empty() && variables.scope(symbol) == Scope::Local =>
        {
            Some(symbol)
        }
        _ => None,
    }
}

pub(in crate::m) fn fetch(reference: Reference, variables: &Variables) -> Expr {
    match reference {
        _ if let Some(symbol) = as_simple_local(&reference, variables) => Expr::Local(symbol),
        Reference {
            base: Base::Indirect(text),
            subscripts,
        } if subscripts.is_empty() => Expr::by(move |machine| machine.evaluate_indirect(&text)),
        _ => Expr::Value(Code::new(is_pure(&reference), move |machine| {
            machine.fetch(&reference)
        })),
    }
}

/// A function whose first argument is a variable and not its value.
pub(in crate::m) fn inspect(
    inspection: Inspection,
    variable: Reference,
    second: Option<Expr>,
) -> Expr {
    let is_pure = inspection != Inspection::Increment && is_pure(&variable) && are_pure(&second);
    Expr::Value(match inspection {
        Inspection::Data => Code::new(is_pure, move |machine| machine.data(&variable)),
        Inspection::Get => Code::new(is_pure, move |machine| {
            machine.get(&variable, second.as_ref())
        }),
        Inspection::Increment => Code::new(is_pure, move |machine| {
            machine.increment(&variable, second.as_ref())
        }),
        Inspection::Name => Code::new(is_pure, move |machine| {
            machine.name(&variable, second.as_ref())
        }),
        Inspection::Next => Code::new(is_pure, move |machine| machine.next(&variable)),
        Inspection::Order => Code::new(is_pure, move |machine| {
            machine.order(&variable, second.as_ref())
        }),
        Inspection::Query => Code::new(is_pure, move |machine| machine.query(&variable)),
    })
}

/// One argument of SET.
pub(in crate::m) fn assignment(targets: Vec<Target>, value: Expr, variables: &Variables) -> Action {
    let target = match <[Target; 1]>::try_from(targets) {
        Ok([only]) => only,
        Err(several) => {
            return Action::Run(Code::new(false, move |machine| {
                machine.set(&several, &value)
            }));
        }
    };
    Action::Run(match target {
        Target::Variable(variable) => match (as_simple_local(&variable, variables), value) {
            (Some(symbol), Expr::Concatenate(parts)) if matches!(parts[0], Expr::Local(first) if first == symbol) => {
                if are_pure(&parts) {
                    Code::new(false, move |machine| machine.append(symbol, &parts[1..]))
                } else {
                    Code::new(false, move |machine| {
                        machine.append_to_copy(symbol, &parts[1..])
                    })
                }
            }
            (Some(symbol), value) => return Action::SetLocal(symbol, value),
            (None, value) => Code::new(false, move |machine| {
                machine.set_variable_to(&variable, &value)
            }),
        },
        Target::Piece(variable, delimiter, bounds)
            if let Some(symbol) = as_simple_local(&variable, variables) =>
        {
            match as_byte(&delimiter) {
                Some(byte) => specialize!(bounds by as_span; Code::new(false, move |machine| {
                    let span = bounds.span(machine)?;
                    machine.set_part_of_local(symbol, Part { delimiter: Some(&byte), span }, &value)
                })),
                None => Code::new(false, move |machine| {
                    let (delimiter, span) = (
                        machine.evaluate(&delimiter)?.into_string(),
                        machine.span(&bounds)?,
                    );
                    machine.set_part_of_local(
                        symbol,
                        Part {
                            delimiter: Some(&delimiter),
                            span,
                        },
                        &value,
                    )
                }),
            }
        }
        Target::Extract(variable, bounds)
            if let Some(symbol) = as_simple_local(&variable, variables) =>
        {
            Code::new(false, move |machine| {
                let span = machine.span(&bounds)?;
                machine.set_part_of_local(
                    symbol,
                    Part {
                        delimiter: None,
                        span,
                    },
                    &value,
                )
            })
        }
        other => Code::new(false, move |machine| {
            machine.set(std::slice::from_ref(&other), &value)
        }),
    })
}
