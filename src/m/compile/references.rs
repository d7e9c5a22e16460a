//! References to variables and to places in code, and the functions that take a variable.

use std::cell::{Cell, OnceCell};

use super::expressions::{expression, expressions, optional, or_default};
use crate::m::array::Key;
use crate::m::machine::{
    Actual, Base, Call, Closure, CompileScope, EntryReference, MaybeIndirect, Operand, Reference,
    Subscript,
};
use crate::m::syntax::{self, Expression, Inspection};
use crate::m::value::Value;
use crate::m::variables::Symbol;

pub(in crate::m) fn reference(scope: &mut CompileScope, tree: &syntax::Reference) -> Reference {
    let base = match &tree.base {
        syntax::Base::Named(name) => Base::Named(scope.variables.symbol(name)),
        syntax::Base::Naked => Base::Naked,
        syntax::Base::Indirect(text) => Base::Indirect(expression(scope, text)),
        syntax::Base::Extended {
            name,
            brackets,
            parts,
        } => Base::Extended {
            symbol: scope.variables.symbol(name),
            brackets: *brackets,
            parts: expressions(scope, parts),
        },
        syntax::Base::Fault(fault) => Base::Fault(fault.clone()),
    };
    let operands = expressions(scope, &tree.subscripts).into_iter();
    let subscripts: Vec<Subscript> = operands.map(subscript).collect();
    let is_simple = |subscript: &Subscript| !matches!(subscript, Subscript::Other(_));
    Reference {
        base,
        has_simple_subscripts: subscripts.iter().all(is_simple),
        subscripts,
    }
}

fn subscript(operand: Operand) -> Subscript {
    match operand {
        Operand::Constant(value) => Subscript::Key(Key::of(&value)),
        Operand::Local(symbol) => Subscript::Local(symbol),
        other => Subscript::Other(other),
    }
}

/// The slot of `tree`, if it is a local with no subscripts.
pub(super) fn simple_local(scope: &mut CompileScope, tree: &syntax::Reference) -> Option<Symbol> {
    Some(scope.variables.symbol(tree.as_simple_local()?))
}

pub(super) fn value_of(scope: &mut CompileScope, tree: &syntax::Reference) -> Operand {
    if let Some(symbol) = simple_local(scope, tree) {
        return Operand::Local(symbol);
    }
    if let Some(text) = tree.as_bare_indirection() {
        let text = expression(scope, text);
        return Operand::Value(Closure::new(move |machine| {
            machine.evaluate_indirect(&text)
        }));
    }
    let variable = reference(scope, tree);
    Operand::Value(Closure::new(move |machine| machine.fetch(&variable)))
}

pub(super) fn inspection(
    scope: &mut CompileScope,
    inspection: Inspection,
    tree: &syntax::Reference,
    second: Option<&Expression>,
) -> Operand {
    let local = simple_local(scope, tree);
    let variable = reference(scope, tree);
    match inspection {
        Inspection::Data if let Some(symbol) = local => {
            Operand::Number(Closure::new(move |machine| {
                Ok(i64::from(machine.variables.node(symbol).data()).into())
            }))
        }
        Inspection::Data => Operand::Number(Closure::new(move |machine| {
            Ok(i64::from(machine.data(&variable)?).into())
        })),
        Inspection::Get => match (local, or_default(scope, second, Value::EMPTY)) {
            (Some(symbol), Operand::Constant(default)) => {
                Operand::Value(Closure::new(move |machine| {
                    let value = machine.variables.node(symbol).value.as_ref();
                    Ok(value.unwrap_or(&default).clone())
                }))
            }
            (_, default) => Operand::Value(Closure::new(move |machine| {
                machine.get(&variable, &default)
            })),
        },
        Inspection::Increment => {
            let amount = or_default(scope, second, Value::integer(1));
            Operand::Number(Closure::new(move |machine| {
                machine.increment(&variable, &amount)
            }))
        }
        Inspection::Name => {
            let count = optional(scope, second);
            Operand::Value(Closure::new(move |machine| {
                machine.name(&variable, count.as_ref())
            }))
        }
        Inspection::Next => Operand::Value(Closure::new(move |machine| machine.next(&variable))),
        Inspection::Order | Inspection::Zprevious => {
            let default = if inspection == Inspection::Order {
                1
            } else {
                -1
            };
            let direction = or_default(scope, second, Value::integer(default));
            Operand::Value(Closure::new(move |machine| {
                machine.order(&variable, &direction)
            }))
        }
        Inspection::Query => Operand::Value(Closure::new(move |machine| machine.query(&variable))),
    }
}

/// The name of a local, as NEW, KILL and `.NAME` take one.
pub(in crate::m) fn local_name(
    scope: &mut CompileScope,
    tree: &syntax::MaybeIndirect<String>,
) -> MaybeIndirect<Symbol> {
    match tree {
        syntax::MaybeIndirect::Direct(name) => MaybeIndirect::Direct(scope.variables.symbol(name)),
        syntax::MaybeIndirect::Indirect(text) => MaybeIndirect::Indirect(expression(scope, text)),
    }
}

pub(super) fn local_names(
    scope: &mut CompileScope,
    trees: &[syntax::MaybeIndirect<String>],
) -> Vec<MaybeIndirect<Symbol>> {
    trees.iter().map(|tree| local_name(scope, tree)).collect()
}

pub(in crate::m) fn entry(
    scope: &mut CompileScope,
    tree: &syntax::EntryReference,
) -> EntryReference {
    EntryReference {
        label: label_or_routine(scope, tree.label.as_ref()),
        offset: optional(scope, tree.offset.as_deref()),
        routine: label_or_routine(scope, tree.routine.as_ref()),
        known: Cell::new(None),
    }
}

fn label_or_routine(
    scope: &mut CompileScope,
    tree: Option<&syntax::MaybeIndirect<String>>,
) -> Option<MaybeIndirect<String>> {
    Some(match tree? {
        syntax::MaybeIndirect::Direct(name) => MaybeIndirect::Direct(name.clone()),
        syntax::MaybeIndirect::Indirect(text) => MaybeIndirect::Indirect(expression(scope, text)),
    })
}

pub(super) fn call(scope: &mut CompileScope, tree: &syntax::Call) -> Call {
    let entry = entry(scope, &tree.entry);
    let mut actuals = Vec::new();
    for actual in tree.actuals.iter().flatten() {
        actuals.push(match actual {
            syntax::Actual::Missing => Actual::Missing,
            syntax::Actual::Value(value) => Actual::Value(expression(scope, value)),
            syntax::Actual::Reference(name) => Actual::Reference(local_name(scope, name)),
        });
    }
    Call {
        entry,
        actuals,
        has_parentheses: tree.actuals.is_some(),
        callee: OnceCell::new(),
    }
}
