//! Compiles an expression, by handing each kind to the file that knows it.

use super::{functions, operators, references};
use crate::m::analyse::Effects;
use crate::m::fault::{Interrupt, MResult};
use crate::m::machine::{Choice, Closure, CompileScope, Operand};
use crate::m::syntax::{self, Expression, STACK_FOR_NESTING};
use crate::m::value::Value;
use crate::number::Decimal;

pub(in crate::m) fn expression(scope: &mut CompileScope, tree: &Expression) -> Operand {
    stacker::maybe_grow(8 * STACK_FOR_NESTING, 1 << 20, || by_kind(scope, tree))
}

fn by_kind(scope: &mut CompileScope, tree: &Expression) -> Operand {
    match tree {
        Expression::Text(text) => {
            literal(scope.repertoire.import_strictly(text).map(Value::String))
        }
        Expression::Number(digits) => {
            literal(Decimal::read(digits).map(Value::Number).map_err(Into::into))
        }
        Expression::Variable(variable) => references::value_of(scope, variable),
        Expression::Unary(operator, operand) => {
            operators::unary(*operator, expression(scope, operand))
        }
        Expression::Arithmetic(first, rest) => operators::arithmetic(scope, first, rest),
        Expression::Concatenation(parts) => Operand::Concatenation(strings(scope, parts)),
        Expression::Relation {
            relation,
            is_negated,
            left,
            right,
        } => Operand::Truth(operators::relation(
            scope,
            *relation,
            *is_negated,
            left,
            right,
        )),
        Expression::Match {
            is_negated,
            subject,
            pattern,
        } => Operand::Truth(operators::pattern_match(
            scope,
            *is_negated,
            subject,
            pattern,
        )),
        &Expression::Special(special) => {
            Operand::Value(Closure::new(move |machine| Ok(machine.special(special))))
        }
        Expression::Function(function, arguments) => {
            functions::function(scope, *function, arguments)
        }
        Expression::Inspection {
            inspection,
            variable,
            second,
        } => references::inspection(scope, *inspection, variable, second.as_deref()),
        Expression::Select(choices) => select(scope, choices),
        Expression::SourceLine(entry) => {
            let entry = references::entry(scope, entry);
            Operand::Value(Closure::new(move |machine| machine.source_line(&entry)))
        }
        Expression::ListBuild(arguments) => functions::list_build(scope, arguments),
        Expression::Extrinsic(call) => Operand::Call(Box::new(references::call(scope, call))),
        Expression::Fault(fault) => Operand::failing((**fault).clone()),
    }
}

pub(super) fn expressions(scope: &mut CompileScope, trees: &[Expression]) -> Vec<Operand> {
    trees.iter().map(|tree| expression(scope, tree)).collect()
}

pub(super) fn optional(scope: &mut CompileScope, tree: Option<&Expression>) -> Option<Operand> {
    tree.map(|tree| expression(scope, tree))
}

/// Compiles `tree`, or makes a constant of `default` if it is left out.
pub(super) fn or_default(
    scope: &mut CompileScope,
    tree: Option<&Expression>,
    default: Value,
) -> Operand {
    match tree {
        Some(tree) => expression(scope, tree),
        None => Operand::Constant(default),
    }
}

/// Compiles an operand that is only used as a string, so that a constant number is spelled out
/// once.
pub(super) fn string(scope: &mut CompileScope, tree: &Expression) -> Operand {
    spelled_out(expression(scope, tree))
}

pub(super) fn strings(scope: &mut CompileScope, trees: &[Expression]) -> Vec<Operand> {
    trees.iter().map(|tree| string(scope, tree)).collect()
}

pub(super) fn spelled_out(operand: Operand) -> Operand {
    match operand {
        Operand::Constant(value) => Operand::Constant(Value::String(value.into_string())),
        other => other,
    }
}

/// Makes `operand` safe to borrow as a string while `later` operands are evaluated. A local that
/// they might change is copied first.
pub(super) fn borrowable<'t>(
    operand: Operand,
    later: impl IntoIterator<Item = &'t Expression>,
) -> Operand {
    match operand {
        Operand::Local(symbol) if Effects::of_all(later).may_change_locals => {
            Operand::Value(Closure::new(move |machine| machine.local(symbol).cloned()))
        }
        other => spelled_out(other),
    }
}

/// A literal that cannot be held, such as `1E99`, fails only if it is reached.
fn literal(value: MResult<Value>) -> Operand {
    match value.map_err(|interrupt| *interrupt) {
        Ok(value) => Operand::Constant(value),
        Err(Interrupt::Fault(fault)) => Operand::failing(fault),
        Err(_) => unreachable!("reading a literal runs no code"),
    }
}

fn select(scope: &mut CompileScope, trees: &[syntax::Choice]) -> Operand {
    let mut choices = Vec::with_capacity(trees.len());
    for tree in trees {
        choices.push(Choice {
            condition: expression(scope, &tree.condition),
            value: expression(scope, &tree.value),
        });
    }
    if !choices.iter().all(|choice| choice.value.is_numeric()) {
        return Operand::Select(choices);
    }
    Operand::Number(Closure::new(move |machine| {
        let chosen = machine.choose(&choices)?;
        machine.number(chosen)
    }))
}
