//! Operators, which M takes strictly from left to right, and their operands.

use super::{Flaw, Parsed, Parser};
use crate::m::compile::{operators, variables};
use crate::m::fault::{Code, Interrupt, Run};
use crate::m::repertoire::Form;
use crate::m::tree::{Arithmetic, Either, Expr, PatternSite, Relation};
use crate::m::value::Value;
use crate::number::Decimal;
use crate::pattern::Syntax;

/// Longer spellings come first. JIS90 has the yen sign at the backslash's code.
const ARITHMETIC: &[(&str, Arithmetic)] = &[
    ("+", Arithmetic::Add),
    ("-", Arithmetic::Subtract),
    ("**", Arithmetic::Power),
    ("*", Arithmetic::Multiply),
    ("/", Arithmetic::Divide),
    ("\\", Arithmetic::Quotient),
    ("¥", Arithmetic::Quotient),
    ("#", Arithmetic::Modulo),
];

/// Each with whether it is the opposite of its relation.
const RELATIONS: &[(&str, Relation, bool)] = &[
    ("=", Relation::Equals, false),
    ("<=", Relation::Greater, true),
    (">=", Relation::Less, true),
    ("<", Relation::Less, false),
    (">", Relation::Greater, false),
    ("[", Relation::Contains, false),
    ("]]", Relation::SortsAfter, false),
    ("]", Relation::Follows, false),
    ("&", Relation::And, false),
    ("!", Relation::Or, false),
];

/// A literal that cannot be held fails only if it is reached.
fn constant(value: Run<Value>) -> Expr {
    match value.map_err(|interrupt| *interrupt) {
        Err(Interrupt::Fault(fault)) => Expr::Fault(Box::new(fault)),
        value => Expr::Constant(value.unwrap_or(Value::EMPTY)),
    }
}

impl Parser<'_> {
    pub(in crate::m) fn expression(&mut self) -> Parsed<Expr> {
        self.nested(|parser| {
            let mut left = parser.atom()?;
            loop {
                left = match parser.operation(left)? {
                    Ok(combined) => combined,
                    Err(alone) => return Ok(alone),
                };
            }
        })
    }

    /// `left` with the next operators of one kind and their operands, or `left` alone if no operator follows.
    fn operation(&mut self, left: Expr) -> Parsed<Result<Expr, Expr>> {
        let mut rest = Vec::new();
        while let Some(&(_, operator)) = ARITHMETIC.iter().find(|(sign, _)| self.eat(sign)) {
            if rest.is_empty() {
                self.descend()?;
            }
            rest.push((operator, self.atom()?));
        }
        if !rest.is_empty() {
            return Ok(Ok(operators::arithmetic(left, rest)));
        } else if self.eat("_") {
            let mut parts = match left {
                Expr::Concatenate(parts) => parts,
                _ => self.descend().map(|()| vec![left.spelled()])?,
            };
            parts.push(self.atom()?.spelled());
            return Ok(Ok(Expr::Concatenate(parts)));
        }
        let is_negated = self.eat("'");
        let tested = if self.eat("?") {
            operators::pattern_match(left, self.pattern_or_indirect()?, is_negated)
        } else if let Some(&(_, relation, is_opposite)) =
            RELATIONS.iter().find(|(sign, ..)| self.eat(sign))
        {
            let (start, right) = (self.at, self.atom()?);
            operators::relation(
                relation,
                is_negated != is_opposite,
                left,
                right,
                operators::Effect::of(&self.source[start..self.at]),
            )
        } else {
            return if is_negated {
                self.fail("expected an operator to negate")
            } else {
                Ok(Err(left))
            };
        };
        self.descend().map(|()| Ok(tested))
    }

    pub(in crate::m) fn pattern_or_indirect(&mut self) -> Parsed<Either<PatternSite>> {
        if self.eat("@") {
            self.atom().map(Either::Indirect)
        } else {
            self.pattern().map(Either::Direct)
        }
    }

    pub(in crate::m) fn pattern(&mut self) -> Parsed<PatternSite> {
        let rest = &self.source[self.at..];
        let valid = rest[..rest.len().min(1 << 16)]
            .utf8_chunks()
            .next()
            .map_or("", |piece| piece.valid());
        let (mut syntax, length) = Syntax::parse_embedded(valid).map_err(|error| {
            let code = if error.code.is_some() {
                Code::PATTERN_COUNT
            } else {
                Code::SYNTAX
            };
            Box::new(Flaw(self.at + error.span.start, code.fault(error.message)))
        })?;
        if self.repertoire.form == Form::Bytes {
            syntax.split_into_bytes();
        }
        self.at += length;
        Ok(PatternSite {
            syntax,
            compiled: Default::default(),
        })
    }

    pub(super) fn atom(&mut self) -> Parsed<Expr> {
        match self.peek() {
            b'"' => self
                .string()
                .map(|text| constant(self.repertoire.import_strictly(&text).map(Value::String))),
            b'0'..=b'9' | b'.' => self.number(),
            b'$' => self.intrinsic(),
            b'(' => {
                self.at += 1;
                let inner = self.expression()?;
                self.expect(")").map(|()| inner)
            }
            sign @ (b'+' | b'-' | b'\'') => {
                self.at += 1;
                Ok(match (sign, self.nested(Self::atom)?) {
                    (b'-', operand) => operators::negate(operand),
                    (b'+', operand) => operators::arithmetic(operand, Vec::new()),
                    (_, operand) => operators::not(operand),
                })
            }
            b'@' | b'^' | b'%' | b'A'..=b'Z' | b'a'..=b'z' | 0x80.. => self
                .reference()
                .map(|reference| variables::fetch(reference, self.variables)),
            _ => self.fail("expected an expression"),
        }
    }

    pub(super) fn string(&mut self) -> Parsed<Vec<u8>> {
        let (start, mut text) = (self.at, Vec::new());
        while self.eat("\"") {
            text.extend((self.at > start + 1).then_some(b'"'));
            text.extend(self.eat_while(|byte| byte != b'"'));
            if !self.eat("\"") {
                self.at = start;
                return self.fail("this string has no closing quote");
            }
        }
        Ok(text)
    }

    fn number(&mut self) -> Parsed<Expr> {
        let (start, is_digit) = (self.at, |byte: u8| byte.is_ascii_digit());
        if self.eat_while(is_digit).len()
            + if self.eat(".") {
                self.eat_while(is_digit).len()
            } else {
                0
            }
            == 0
        {
            return self.fail("expected digits");
        }
        let sign = usize::from(matches!(self.peek_at(1), b'+' | b'-'));
        if self.peek() == b'E' && is_digit(self.peek_at(1 + sign)) {
            self.at += 1 + sign;
            self.eat_while(is_digit);
        }
        Ok(constant(
            Decimal::read(&self.source[start..self.at])
                .map(Value::Number)
                .map_err(Into::into),
        ))
    }
}
