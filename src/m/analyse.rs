//! The second stage: what evaluating an expression can do besides giving its value.
//!
//! The compiler asks this before it takes a short cut. It reads a local's string where it lies only
//! if nothing can change that local meanwhile, and it passes over the right side of a decided `&`
//! or `!` only where GT.M would.

use super::syntax::{
    Base, EntryReference, Expression, Function, Inspection, ListArgument, MaybeIndirect, Reference,
    Relation,
};

/// Whether the right side of `&` or `!` must be evaluated once the left has decided the result.
/// GT.M passes over one that changes nothing, and much code counts on that: `IF $DATA(X)&(X=1)`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum WhenDecided {
    #[default]
    Skip,
    /// It refers to a global, which must still move the naked indicator. Its errors do not count.
    OnlyRefer,
    Evaluate,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Effects {
    /// Whether it may set, kill or hide a local.
    pub(super) may_change_locals: bool,
    pub(super) when_decided: WhenDecided,
}

impl Effects {
    pub(super) fn of(expression: &Expression) -> Self {
        Self::of_all([expression])
    }

    pub(super) fn of_all<'e>(expressions: impl IntoIterator<Item = &'e Expression>) -> Self {
        // The order of the walk does not matter, so a list serves in place of recursion.
        let mut walk = Walk {
            effects: Self::default(),
            waiting: expressions.into_iter().collect(),
        };
        while let Some(expression) = walk.waiting.pop() {
            walk.expression(expression);
        }
        walk.effects
    }
}

/// Gathers the effects of every node of some trees.
struct Walk<'e> {
    effects: Effects,
    waiting: Vec<&'e Expression>,
}

impl<'e> Walk<'e> {
    fn require(&mut self, when_decided: WhenDecided) {
        self.effects.when_decided = self.effects.when_decided.max(when_decided);
    }

    /// Notes a node that runs code which is not known until then, and so may do anything.
    fn runs_unknown_code(&mut self) {
        self.effects.may_change_locals = true;
        self.require(WhenDecided::Evaluate);
    }

    /// Notes the effects of one node, and puts its children on the list.
    fn expression(&mut self, expression: &'e Expression) {
        match expression {
            Expression::Text(_)
            | Expression::Number(_)
            | Expression::Special(_)
            | Expression::Fault(_) => {}
            Expression::Variable(reference) => self.reference(reference),
            Expression::Unary(_, operand) => self.waiting.push(operand),
            Expression::Arithmetic(first, rest) => {
                self.waiting.push(first);
                self.waiting.extend(rest.iter().map(|(_, operand)| operand));
            }
            Expression::Concatenation(parts) => self.waiting.extend(parts),
            Expression::Relation {
                relation,
                left,
                right,
                ..
            } => {
                // The character set's collation may be M code.
                self.effects.may_change_locals |= matches!(relation, Relation::SortsAfter);
                self.waiting.extend([&**left, &**right]);
            }
            Expression::Match {
                subject, pattern, ..
            } => {
                // A pattern may set locals to what it captures, and its codes may be M code.
                self.effects.may_change_locals = true;
                self.waiting.push(subject);
                self.maybe_indirect(pattern);
            }
            Expression::Function(function, arguments) => {
                self.effects.may_change_locals |= runs_rule_of_set(*function);
                self.waiting.extend(arguments);
            }
            Expression::Inspection {
                inspection,
                variable,
                second,
            } => {
                if *inspection == Inspection::Increment {
                    self.effects.may_change_locals = true;
                    self.require(WhenDecided::Evaluate);
                }
                self.reference(variable);
                self.waiting.extend(second.as_deref());
            }
            Expression::Select(choices) => {
                // It changes nothing itself, but GT.M counts it among the things that may.
                self.require(WhenDecided::Evaluate);
                for choice in choices {
                    self.waiting.extend([&choice.condition, &choice.value]);
                }
            }
            Expression::SourceLine(entry) => self.entry(entry),
            Expression::ListBuild(arguments) => {
                for argument in arguments {
                    if let ListArgument::Value(value) | ListArgument::Double(value) = argument {
                        self.waiting.push(value);
                    }
                }
            }
            // Its arguments can add nothing to that.
            Expression::Extrinsic(_) => self.runs_unknown_code(),
        }
    }

    fn reference(&mut self, reference: &'e Reference) {
        match &reference.base {
            Base::Named(name) if !name.starts_with('^') => {}
            Base::Named(_) | Base::Naked | Base::Fault(_) => self.require(WhenDecided::OnlyRefer),
            Base::Extended { parts, .. } => {
                self.require(WhenDecided::OnlyRefer);
                self.waiting.extend(parts);
            }
            Base::Indirect(_) => self.runs_unknown_code(),
        }
        self.waiting.extend(&reference.subscripts);
    }

    fn entry(&mut self, entry: &'e EntryReference) {
        for part in entry.label.iter().chain(&entry.routine) {
            self.maybe_indirect(part);
        }
        self.waiting.extend(entry.offset.as_deref());
    }

    fn maybe_indirect<T>(&mut self, part: &MaybeIndirect<T>) {
        if let MaybeIndirect::Indirect(_) = part {
            self.runs_unknown_code();
        }
    }
}

/// Whether `function` applies a rule of a character set, which may be M code.
fn runs_rule_of_set(function: Function) -> bool {
    matches!(
        function,
        Function::Collate
            | Function::Compare
            | Function::Lower
            | Function::Patcode
            | Function::Upper
            | Function::Zprofile
    )
}
