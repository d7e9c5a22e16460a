//! The operators.

use super::expressions::{borrowable, expression, spelled_out};
use super::specialize::{
    Needle, Numeric, Subject, as_byte, as_integer, as_local, on_subject, specialize,
};
use crate::m::analyse::{Effects, WhenDecided};
use crate::m::machine::{Closure, CompileScope, MaybeIndirect, Operand, PatternSite};
use crate::m::scan::position;
use crate::m::string::Str;
use crate::m::syntax::{self, Arithmetic, Expression, Relation, Unary};
use crate::m::value::Value;
use crate::number::{Decimal, NumberFault};
use crate::pattern;

/// A closure that gives `$result` from the numbers of two operands.
macro_rules! of_numbers {
    (|$left:ident, $right:ident| $result:expr) => {
        match as_local(&$right) {
            Some($right) => specialize!($left by as_local; of_numbers!(@ $left, $right, $result)),
            None => {
                specialize!($left by as_local, $right by as_integer; of_numbers!(@ $left, $right, $result))
            }
        }
    };
    (@ $left:ident, $right:ident, $result:expr) => {
        Closure::new(move |machine| {
            let $left = $left.number(machine)?;
            let $right = $right.number(machine)?;
            Ok($result)
        })
    };
}

pub(super) fn unary(operator: Unary, operand: Operand) -> Operand {
    match (operator, operand) {
        (Unary::Minus, Operand::Constant(Value::Number(number))) => {
            Operand::Constant(Value::Number(number.negated()))
        }
        (Unary::Minus, operand) => Operand::Number(Closure::new(move |machine| {
            Ok(machine.number(&operand)?.negated())
        })),
        (Unary::Plus, operand) => {
            Operand::Number(Closure::new(move |machine| machine.number(&operand)))
        }
        (Unary::Not, operand) => {
            Operand::Truth(Closure::new(move |machine| Ok(!machine.truth(&operand)?)))
        }
    }
}

#[inline(always)]
fn apply(operator: Arithmetic, left: Decimal, right: Decimal) -> Result<Decimal, NumberFault> {
    match operator {
        Arithmetic::Add => left.plus(right),
        Arithmetic::Subtract => left.plus(right.negated()),
        Arithmetic::Multiply => left.times(right),
        Arithmetic::Divide => left.divided_by(right),
        Arithmetic::Quotient => left.quotient(right),
        Arithmetic::Modulo => left.modulo(right),
        Arithmetic::Power => left.power(right),
    }
}

/// A run of arithmetic of up to this many operators is a closure for each, one inside the next. A
/// longer one is a loop, so that its length needs no stack.
const LONGEST_NESTED_RUN: usize = 6;

/// `A+B*C`, from left to right.
pub(super) fn arithmetic(
    scope: &mut CompileScope,
    first: &Expression,
    rest: &[(Arithmetic, Expression)],
) -> Operand {
    let mut left = expression(scope, first);
    let mut steps = Vec::with_capacity(rest.len());
    for (operator, operand) in rest {
        steps.push((*operator, expression(scope, operand)));
    }
    if steps.len() <= LONGEST_NESTED_RUN {
        for (operator, right) in steps {
            left = Operand::Number(operation(operator, left, right));
        }
        return left;
    }
    Operand::Number(Closure::new(move |machine| {
        let mut result = machine.number(&left)?;
        for (operator, right) in &steps {
            result = apply(*operator, result, machine.number(right)?)?;
        }
        Ok(result)
    }))
}

/// The common operators each have closures of their own, in which `apply` has nothing left to
/// choose.
fn operation(operator: Arithmetic, left: Operand, right: Operand) -> Closure<Decimal> {
    use Arithmetic::{Add, Divide, Modulo, Multiply, Power, Quotient, Subtract};
    match operator {
        Add => of_numbers!(|left, right| apply(Add, left, right)?),
        Subtract => of_numbers!(|left, right| apply(Subtract, left, right)?),
        Multiply => of_numbers!(|left, right| apply(Multiply, left, right)?),
        Quotient => of_numbers!(|left, right| apply(Quotient, left, right)?),
        Modulo => of_numbers!(|left, right| apply(Modulo, left, right)?),
        Divide | Power => of_numbers!(|left, right| apply(operator, left, right)?),
    }
}

/// Each closure gives `truth != is_negated`, which turns its result over if the relation is
/// negated.
pub(super) fn relation(
    scope: &mut CompileScope,
    relation: Relation,
    is_negated: bool,
    left: &Expression,
    right_tree: &Expression,
) -> Closure<bool> {
    let left = expression(scope, left);
    let right = expression(scope, right_tree);
    match relation {
        Relation::Less => of_numbers!(|left, right| (left < right) != is_negated),
        Relation::Greater => of_numbers!(|left, right| (left > right) != is_negated),
        Relation::Equals if is_empty_constant(&right) => relation_to_empty(is_negated, left),
        Relation::Equals if left.is_numeric() && right.is_numeric() => {
            of_numbers!(|left, right| (left == right) != is_negated)
        }
        Relation::Equals if left.is_built() || right.is_built() => {
            let test = move |left: &[u8], right: &[u8]| are_equal(left, right) != is_negated;
            of_strings(borrowable(left, [right_tree]), right, test)
        }
        Relation::Equals => equal_values(is_negated, left, right),
        Relation::Contains => {
            let test =
                move |left: &[u8], right: &[u8]| position(left, right).is_some() != is_negated;
            of_strings(borrowable(left, [right_tree]), right, test)
        }
        // Every string but the empty one follows that, and `X]""` is the usual way to ask.
        Relation::Follows if is_empty_constant(&right) => relation_to_empty(!is_negated, left),
        Relation::Follows => follows(
            is_negated,
            borrowable(left, [right_tree]),
            spelled_out(right),
        ),
        Relation::SortsAfter => Closure::new(move |machine| {
            let left = machine.evaluate(&left)?;
            let right = machine.evaluate(&right)?;
            machine.meter.charge(left.size());
            Ok(machine.compare_in_collation(left, right)?.is_gt() != is_negated)
        }),
        Relation::And => logical(false, is_negated, left, right, Effects::of(right_tree)),
        Relation::Or => logical(true, is_negated, left, right, Effects::of(right_tree)),
    }
}

/// `&` or `!`. The `deciding` truth is the one that, on the left, settles the result.
fn logical(
    deciding: bool,
    is_negated: bool,
    left: Operand,
    right: Operand,
    of_right: Effects,
) -> Closure<bool> {
    let when_decided = of_right.when_decided;
    Closure::new(move |machine| {
        if machine.truth(&left)? != deciding {
            return Ok(machine.truth(&right)? != is_negated);
        }
        match when_decided {
            WhenDecided::Skip => {}
            WhenDecided::OnlyRefer => machine.refer_only(&right)?,
            WhenDecided::Evaluate => {
                machine.truth(&right)?;
            }
        }
        Ok(deciding != is_negated)
    })
}

/// A closure that gives what `test` says of two strings, which it reads where they lie.
fn of_strings(
    left: Operand,
    right: Operand,
    test: impl Fn(&[u8], &[u8]) -> bool + 'static,
) -> Closure<bool> {
    let right = spelled_out(right);
    specialize!(left by as_local, right by as_byte; on_subject!(|machine, left| {
        let right = right.borrow(machine)?;
        let truth = test(machine.bytes(left), machine.bytes(right));
        machine.release([right, left]);
        Ok(truth)
    }))
}

fn follows(is_negated: bool, left: Operand, right: Operand) -> Closure<bool> {
    Closure::new(move |machine| {
        let left = machine.borrow(&left)?;
        let right = machine.borrow(&right)?;
        let repertoire = &machine.repertoire;
        let ordering = repertoire.compare(machine.bytes(left), machine.bytes(right));
        machine.release([right, left]);
        Ok(ordering.is_gt() != is_negated)
    })
}

/// Most strings that are compared are one character, or differ in their first.
#[inline(always)]
fn are_equal(one: &[u8], other: &[u8]) -> bool {
    one.len() == other.len() && one.first() == other.first() && (one.len() <= 1 || one == other)
}

fn is_empty_constant(operand: &Operand) -> bool {
    matches!(operand, Operand::Constant(value) if value.is_empty())
}

/// `=""`
fn relation_to_empty(is_negated: bool, operand: Operand) -> Closure<bool> {
    if let Operand::Local(symbol) = operand {
        return Closure::new(move |machine| Ok(machine.local(symbol)?.is_empty() != is_negated));
    }
    if operand.is_built() {
        return Closure::new(move |machine| {
            let start = machine.push_text(&operand)?;
            let is_empty = machine.stacks.text.len() == start;
            machine.stacks.text.truncate(start);
            Ok(is_empty != is_negated)
        });
    }
    Closure::new(move |machine| Ok(machine.evaluate(&operand)?.is_empty() != is_negated))
}

/// A constant in both of the forms that a value may have, so that neither need be converted.
struct BothForms {
    string: Str,
    /// It is unset unless the string is a canonic number.
    number: Option<Decimal>,
}

impl BothForms {
    fn of(constant: Value) -> Self {
        Self {
            number: constant.canonic(),
            string: constant.into_string(),
        }
    }

    /// The time that this takes is bounded by the constant, so it is not charged.
    #[inline(always)]
    fn equals(&self, value: &Value) -> bool {
        match value {
            Value::Number(number) => self.number == Some(*number),
            Value::String(string) => self.string.equals(string),
        }
    }
}

/// `=` of values that may be numbers, which are compared without being spelled out.
fn equal_values(is_negated: bool, left: Operand, right: Operand) -> Closure<bool> {
    match (left, right) {
        (Operand::Local(symbol), Operand::Constant(right)) => {
            let right = BothForms::of(right);
            Closure::new(move |machine| Ok(right.equals(machine.local(symbol)?) != is_negated))
        }
        (left, Operand::Constant(right)) => {
            let right = BothForms::of(right);
            Closure::new(move |machine| Ok(right.equals(&machine.evaluate(&left)?) != is_negated))
        }
        (Operand::Local(left), Operand::Local(right)) => Closure::new(move |machine| {
            let left = machine.local(left)?;
            machine.meter.charge(left.size());
            Ok(left.equals(machine.local(right)?) != is_negated)
        }),
        (left, right) => Closure::new(move |machine| {
            let left = machine.evaluate(&left)?;
            let right = machine.evaluate(&right)?;
            machine.meter.charge(left.size().max(right.size()));
            Ok(left.equals(&right) != is_negated)
        }),
    }
}

pub(in crate::m) fn pattern(
    scope: &mut CompileScope,
    tree: &syntax::MaybeIndirect<pattern::Syntax>,
) -> MaybeIndirect<PatternSite> {
    match tree {
        syntax::MaybeIndirect::Direct(syntax) => {
            MaybeIndirect::Direct(PatternSite::new(syntax.clone(), scope.repertoire))
        }
        syntax::MaybeIndirect::Indirect(text) => MaybeIndirect::Indirect(expression(scope, text)),
    }
}

pub(super) fn pattern_match(
    scope: &mut CompileScope,
    is_negated: bool,
    subject: &Expression,
    pattern_tree: &syntax::MaybeIndirect<pattern::Syntax>,
) -> Closure<bool> {
    let subject = expression(scope, subject);
    let pattern = pattern(scope, pattern_tree);
    specialize!(subject by as_local; on_subject!(|machine, subject| {
        Ok(machine.match_borrowed(subject, &pattern)? != is_negated)
    }))
}
