//! The operators.

use super::operands::{
    Numeric, Subject, Textual, as_byte, as_integer, as_local, on_subject, specialize,
};
use crate::m::closure::Code;
use crate::m::scan::position;
use crate::m::tree::{Arithmetic, Either, Expr, PatternSite, Relation, are_pure};
use crate::m::value::Value;
use crate::number::Decimal;

/// `A+B*C`, from left to right. With no more operands it is `+A`.
pub(in crate::m) fn arithmetic(first: Expr, mut rest: Vec<(Arithmetic, Expr)>) -> Expr {
    if rest.len() == 1 {
        let (operator, second) = rest.remove(0);
        return Expr::Number(operation(operator, first, second));
    }
    Expr::Number(Code::new(
        first.is_pure() && are_pure(rest.iter().map(|(_, operand)| operand)),
        move |machine| {
            let mut left = machine.number(&first)?;
            for (operator, operand) in &rest {
                let right = machine.number(operand)?;
                // Sums are most of all chains, and this keeps them in registers.
                left = if let Arithmetic::Add = operator {
                    left.plus(right)?
                } else {
                    operator.apply(left, right)?
                };
            }
            Ok(left)
        },
    ))
}

/// Code that gives `$result` of the numbers of two operands.
macro_rules! of_numbers {
    ($left:ident, $right:ident => $result:expr) => {{
        let is_pure = are_pure([&$left, &$right]);
        specialize!($left by as_local, $right by as_integer; Code::new(is_pure, move |machine| {
            let ($left, $right) = ($left.number(machine)?, $right.number(machine)?);
            Ok($result)
        }))
    }};
}

fn operation(operator: Arithmetic, left: Expr, right: Expr) -> Code<Decimal> {
    match operator {
        Arithmetic::Add => of_numbers!(left, right => Arithmetic::Add.apply(left, right)?),
        Arithmetic::Subtract => {
            of_numbers!(left, right => Arithmetic::Subtract.apply(left, right)?)
        }
        Arithmetic::Multiply => {
            of_numbers!(left, right => Arithmetic::Multiply.apply(left, right)?)
        }
        Arithmetic::Quotient => {
            of_numbers!(left, right => Arithmetic::Quotient.apply(left, right)?)
        }
        Arithmetic::Modulo => of_numbers!(left, right => Arithmetic::Modulo.apply(left, right)?),
        Arithmetic::Divide | Arithmetic::Power => {
            of_numbers!(left, right => operator.apply(left, right)?)
        }
    }
}

pub(in crate::m) fn negate(operand: Expr) -> Expr {
    match operand {
        Expr::Constant(Value::Number(number)) => Expr::Constant(Value::Number(number.negated())),
        _ => Expr::Number(Code::new(operand.is_pure(), move |machine| {
            Ok(machine.number(&operand)?.negated())
        })),
    }
}

pub(in crate::m) fn not(operand: Expr) -> Expr {
    Expr::Truth(Code::new(operand.is_pure(), move |machine| {
        Ok(!machine.truth(&operand)?)
    }))
}

/// The result is turned over if `is_negated`. The `effect` is that of the right operand.
pub(in crate::m) fn relation(
    relation: Relation,
    is_negated: bool,
    left: Expr,
    right: Expr,
    effect: Effect,
) -> Expr {
    let is_pure = are_pure([&left, &right]);
    Expr::Truth(match relation {
        Relation::Less => of_numbers!(left, right => (left < right) != is_negated),
        Relation::Greater => of_numbers!(left, right => (left > right) != is_negated),
        Relation::Equals if left.is_numeric() && right.is_numeric() => {
            of_numbers!(left, right => (left == right) != is_negated)
        }
        Relation::Equals if left.is_built() || right.is_built() => {
            let (left, right) = (left.before([&right]).spelled(), right.spelled());
            specialize!(right by as_byte; of_strings(is_pure, left, right, move |left, right| (left == right) != is_negated))
        }
        Relation::Equals => equals(is_negated, left, right),
        Relation::Contains => {
            let (left, right) = (left.before([&right]).spelled(), right.spelled());
            specialize!(right by as_byte; of_strings(is_pure, left, right, move |left, right| {
                position(left, right).is_some() != is_negated
            }))
        }
        Relation::Follows => {
            let (left, right) = (left.before([&right]).spelled(), right.spelled());
            Code::new(is_pure, move |machine| {
                let (left, right) = (machine.hold(&left)?, machine.hold(&right)?);
                let follows = machine
                    .repertoire
                    .compare(machine.bytes(left), machine.bytes(right))
                    .is_gt();
                machine.release([right, left]);
                Ok(follows != is_negated)
            })
        }
        Relation::SortsAfter => Code::new(false, move |machine| {
            let (left, right) = (machine.evaluate(&left)?, machine.evaluate(&right)?);
            machine.charge(left.size());
            Ok(machine.compare_in_collation(left, right)?.is_gt() != is_negated)
        }),
        Relation::And | Relation::Or => {
            let deciding = matches!(relation, Relation::Or);
            Code::new(is_pure, move |machine| {
                if machine.truth(&left)? != deciding {
                    return Ok(machine.truth(&right)? != is_negated);
                }
                match effect {
                    Effect::None => {}
                    Effect::Naked => machine.try_truth(&right)?,
                    Effect::Any => drop(machine.truth(&right)?),
                }
                Ok(deciding != is_negated)
            })
        }
    })
}

/// What evaluating an operand can change. GT.M passes over one that changes nothing once `&` or `!`
/// is decided, and much code counts on that: `IF $DATA(X)&(X=1)`.
#[derive(Clone, Copy)]
pub(in crate::m) enum Effect {
    None,
    /// It refers to a global, which moves the naked indicator even when its value is not wanted.
    Naked,
    Any,
}

impl Effect {
    pub(in crate::m) fn of(source: &[u8]) -> Self {
        let code: Vec<u8> = source
            .split(|&byte| byte == b'"')
            .step_by(2)
            .flatten()
            .map(u8::to_ascii_uppercase)
            .collect();
        let has = |sign: &&str| position(&code, sign.as_bytes()).is_some();
        match ["$$", "@", "$I(", "$INCR", "$S(", "$SELECT("]
            .iter()
            .any(has)
        {
            true => Self::Any,
            false if code.contains(&b'^') => Self::Naked,
            false => Self::None,
        }
    }
}

fn of_strings(
    is_pure: bool,
    left: Expr,
    right: impl Textual + 'static,
    test: impl Fn(&[u8], &[u8]) -> bool + 'static,
) -> Code<bool> {
    on_subject!(is_pure, |machine, left| {
        let right = right.hold(machine)?;
        let truth = test(machine.bytes(left), machine.bytes(right));
        machine.release([right, left]);
        Ok(truth)
    })
}

/// Of values that may be numbers, which are compared without being spelled out.
fn equals(is_negated: bool, left: Expr, right: Expr) -> Code<bool> {
    match (left, right) {
        (Expr::Local(symbol), Expr::Constant(right)) if right.is_empty() => {
            Code::new(true, move |machine| {
                Ok(machine.local(symbol)?.is_empty() != is_negated)
            })
        }
        (Expr::Local(symbol), Expr::Constant(right)) => Code::new(true, move |machine| {
            let left = machine.local(symbol)?;
            machine.charge(left.size());
            Ok(left.equals(&right) != is_negated)
        }),
        (left, right) => Code::new(are_pure([&left, &right]), move |machine| {
            let (left, right) = (machine.evaluate(&left)?, machine.evaluate(&right)?);
            machine.charge(left.size().max(right.size()));
            Ok(left.equals(&right) != is_negated)
        }),
    }
}

/// A pattern may set locals to what it captures.
pub(in crate::m) fn pattern_match(
    subject: Expr,
    pattern: Either<PatternSite>,
    is_negated: bool,
) -> Expr {
    Expr::Truth(
        specialize!(subject by as_local; on_subject!(false, |machine, subject| {
            Ok(machine.match_held(subject, &pattern)? != is_negated)
        })),
    )
}
