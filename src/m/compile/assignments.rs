//! SET. A local with no subscripts is by far its commonest target, and has a way for each kind of
//! value.

use super::expressions::{expression, expressions, strings};
use super::references::{reference, simple_local};
use super::specialize::{Bounds, as_byte, as_span, specialize};
use crate::m::analyse::Effects;
use crate::m::functions::Part;
use crate::m::machine::{Closure, CompileScope, Flow, Operand, Target, plain_command};
use crate::m::syntax::{self, Expression};
use crate::m::value::Value;
use crate::m::variables::Symbol;

pub(in crate::m) fn target(scope: &mut CompileScope, tree: &syntax::Target) -> Target {
    match tree {
        syntax::Target::Variable(variable) => match variable.as_bare_indirection() {
            Some(text) => Target::Indirect(expression(scope, text)),
            None => Target::Variable(reference(scope, variable)),
        },
        syntax::Target::Piece {
            variable,
            delimiter,
            bounds,
        } => Target::Part {
            variable: reference(scope, variable),
            delimiter: Some(expression(scope, delimiter)),
            bounds: expressions(scope, bounds),
        },
        syntax::Target::Extract { variable, bounds } => Target::Part {
            variable: reference(scope, variable),
            delimiter: None,
            bounds: expressions(scope, bounds),
        },
        syntax::Target::Special(special) => Target::Special(*special),
    }
}

/// One argument of SET.
pub(super) fn set(
    scope: &mut CompileScope,
    trees: &[syntax::Target],
    value: &Expression,
) -> Closure<Flow> {
    match trees {
        [syntax::Target::Variable(variable)] if let Some(name) = variable.as_simple_local() => {
            set_local(scope, name, value)
        }
        [syntax::Target::Variable(variable)] if variable.as_bare_indirection().is_none() => {
            let variable = reference(scope, variable);
            let value = expression(scope, value);
            plain_command(move |machine| machine.set_variable_to(&variable, &value))
        }
        [
            syntax::Target::Piece {
                variable,
                delimiter,
                bounds,
            },
        ] if let Some(symbol) = simple_local(scope, variable) => {
            let delimiter = expression(scope, delimiter);
            let bounds = expressions(scope, bounds);
            set_piece_of_local(symbol, delimiter, bounds, expression(scope, value))
        }
        [syntax::Target::Extract { variable, bounds }]
            if let Some(symbol) = simple_local(scope, variable) =>
        {
            let bounds = expressions(scope, bounds);
            let value = expression(scope, value);
            plain_command(move |machine| {
                let span = machine.span(&bounds)?;
                let delimiter = None;
                machine.set_part_of_local(symbol, Part { delimiter, span }, &value)
            })
        }
        [_, _, ..] if let Some(symbols) = simple_locals(scope, trees) => {
            let value = expression(scope, value);
            plain_command(move |machine| {
                let value = machine.evaluate(&value)?;
                for &symbol in &symbols {
                    machine.set_local_to_value(symbol, value.clone())?;
                }
                Ok(())
            })
        }
        _ => {
            let targets: Vec<Target> = trees.iter().map(|tree| target(scope, tree)).collect();
            let value = expression(scope, value);
            plain_command(move |machine| machine.set(&targets, &value))
        }
    }
}

/// The slots of `trees`, if each is a local with no subscripts.
fn simple_locals(scope: &mut CompileScope, trees: &[syntax::Target]) -> Option<Vec<Symbol>> {
    let slot_of = |tree: &syntax::Target| match tree {
        syntax::Target::Variable(variable) => simple_local(scope, variable),
        _ => None,
    };
    trees.iter().map(slot_of).collect()
}

fn set_local(scope: &mut CompileScope, name: &str, value: &Expression) -> Closure<Flow> {
    let symbol = scope.variables.symbol(name);
    if let Expression::Concatenation(parts) = value
        && let [Expression::Variable(first), added @ ..] = &parts[..]
        && first.as_simple_local() == Some(name)
    {
        return append_to_local(scope, symbol, added);
    }
    match expression(scope, value) {
        Operand::Constant(Value::Number(number)) => plain_command(move |machine| {
            machine.set_local_to_number(symbol, number);
            Ok(())
        }),
        Operand::Number(closure) => plain_command(move |machine| {
            let number = closure.run(machine)?;
            machine.set_local_to_number(symbol, number);
            Ok(())
        }),
        value @ (Operand::Text(_)
        | Operand::Concatenation(_)
        | Operand::Select(_)
        | Operand::Call(_)) => {
            plain_command(move |machine| machine.set_local_to_result(symbol, &value))
        }
        value => plain_command(move |machine| {
            let value = machine.evaluate(&value)?;
            machine.set_local_to_value(symbol, value)
        }),
    }
}

/// `SET X=X_A_B`
fn append_to_local(
    scope: &mut CompileScope,
    symbol: Symbol,
    added: &[Expression],
) -> Closure<Flow> {
    let parts = strings(scope, added);
    if Effects::of_all(added).may_change_locals {
        plain_command(move |machine| machine.append_to_copy(symbol, &parts))
    } else {
        plain_command(move |machine| machine.append(symbol, &parts))
    }
}

fn set_piece_of_local(
    symbol: Symbol,
    delimiter: Operand,
    bounds: Vec<Operand>,
    value: Operand,
) -> Closure<Flow> {
    if let Some(byte) = as_byte(&delimiter) {
        return specialize!(bounds by as_span; plain_command(move |machine| {
            let span = bounds.span(machine)?;
            let delimiter = Some(&byte[..]);
            machine.set_part_of_local(symbol, Part { delimiter, span }, &value)
        }));
    }
    plain_command(move |machine| {
        let delimiter = machine.evaluate(&delimiter)?.into_string();
        let span = machine.span(&bounds)?;
        let delimiter = Some(&delimiter[..]);
        machine.set_part_of_local(symbol, Part { delimiter, span }, &value)
    })
}
