//! Operators, which M takes strictly from left to right, and their operands.

use super::cursor::{ParseResult, Parser, fail_at};
use crate::m::fault::ErrorCode;
use crate::m::syntax::expression::{Arithmetic, Expression, MaybeIndirect, Relation, Unary};
use crate::pattern;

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

/// Each sign, its relation, and whether it means the opposite of that: `<=` is "not greater".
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

/// The pattern parser is shown no more of the source than this, as it must be checked for UTF-8
/// first.
const LONGEST_PATTERN: usize = 1 << 16;

impl Parser<'_> {
    pub(in crate::m) fn expression(&mut self) -> ParseResult<Expression> {
        self.nested(Self::operations)
    }

    /// Each step makes what has been read so far the left operand of the next operator. A run of
    /// arithmetic or of concatenations is one node of the tree, so that a long one is not deep.
    fn operations(&mut self) -> ParseResult<Expression> {
        let mut left = self.atom()?;
        loop {
            left = if let Some(operator) = self.arithmetic_operator() {
                self.arithmetic(left, operator)?
            } else if self.eat("_") {
                self.concatenation(left)?
            } else if self.eat("'") {
                if !self.is_at_truth_operator() {
                    return self.fail("expected an operator to negate");
                }
                self.truth_operation(left, true)?
            } else if self.is_at_truth_operator() {
                self.truth_operation(left, false)?
            } else {
                return Ok(left);
            };
        }
    }

    fn arithmetic_operator(&mut self) -> Option<Arithmetic> {
        let (_, operator) = ARITHMETIC.iter().find(|(sign, _)| self.eat(sign))?;
        Some(*operator)
    }

    /// Reads a run of arithmetic, whose `first` operand and `operator` have been read.
    fn arithmetic(&mut self, first: Expression, operator: Arithmetic) -> ParseResult<Expression> {
        self.descend()?;
        let mut rest = vec![(operator, self.atom()?)];
        while let Some(operator) = self.arithmetic_operator() {
            rest.push((operator, self.atom()?));
        }
        Ok(Expression::Arithmetic(Box::new(first), rest))
    }

    fn concatenation(&mut self, left: Expression) -> ParseResult<Expression> {
        let mut parts = match left {
            Expression::Concatenation(parts) => parts,
            first => {
                self.descend()?;
                vec![first]
            }
        };
        parts.push(self.atom()?);
        Ok(Expression::Concatenation(parts))
    }

    fn is_at_truth_operator(&self) -> bool {
        b"=<>[]&!?".contains(&self.peek())
    }

    /// Reads a relation or a pattern match, from its sign on.
    fn truth_operation(&mut self, left: Expression, is_negated: bool) -> ParseResult<Expression> {
        let operation = match RELATIONS.iter().find(|(sign, ..)| self.eat(sign)) {
            Some(&(_, relation, is_opposite)) => Expression::Relation {
                relation,
                is_negated: is_negated != is_opposite,
                left: Box::new(left),
                right: Box::new(self.atom()?),
            },
            None => {
                self.expect("?")?;
                Expression::Match {
                    is_negated,
                    subject: Box::new(left),
                    pattern: self.pattern_or_indirect()?,
                }
            }
        };
        self.descend()?;
        Ok(operation)
    }

    pub(in crate::m) fn pattern_or_indirect(
        &mut self,
    ) -> ParseResult<MaybeIndirect<pattern::Syntax>> {
        if self.eat("@") {
            Ok(MaybeIndirect::Indirect(Box::new(self.atom()?)))
        } else {
            Ok(MaybeIndirect::Direct(self.pattern()?))
        }
    }

    pub(in crate::m) fn pattern(&mut self) -> ParseResult<pattern::Syntax> {
        let rest = &self.source[self.at..];
        let rest = &rest[..rest.len().min(LONGEST_PATTERN)];
        let valid = match rest.utf8_chunks().next() {
            Some(piece) => piece.valid(),
            None => "",
        };
        match pattern::Syntax::parse_embedded(valid) {
            Ok((syntax, length)) => {
                self.at += length;
                Ok(syntax)
            }
            Err(error) => {
                let code = match error.code {
                    Some(_) => ErrorCode::PATTERN_COUNT,
                    None => ErrorCode::SYNTAX,
                };
                fail_at(self.at + error.span.start, code.fault(error.message))
            }
        }
    }

    /// Reads one operand: anything but a binary operator, unless that is in parentheses.
    pub(super) fn atom(&mut self) -> ParseResult<Expression> {
        match self.peek() {
            b'"' => Ok(Expression::Text(self.string()?)),
            b'0'..=b'9' | b'.' => self.number(),
            b'$' => self.intrinsic(),
            b'(' => {
                self.at += 1;
                let inner = self.expression()?;
                self.expect(")")?;
                Ok(inner)
            }
            b'-' => self.unary(Unary::Minus),
            b'+' => self.unary(Unary::Plus),
            b'\'' => self.unary(Unary::Not),
            b'@' | b'^' | b'%' | b'A'..=b'Z' | b'a'..=b'z' | 0x80.. => {
                Ok(Expression::Variable(self.reference()?))
            }
            _ => self.fail("expected an expression"),
        }
    }

    fn unary(&mut self, operator: Unary) -> ParseResult<Expression> {
        self.at += 1;
        let operand = self.nested(Self::atom)?;
        Ok(Expression::Unary(operator, Box::new(operand)))
    }

    fn number(&mut self) -> ParseResult<Expression> {
        let start = self.at;
        let is_digit = |byte: u8| byte.is_ascii_digit();
        let mut digit_count = self.eat_while(is_digit).len();
        if self.eat(".") {
            digit_count += self.eat_while(is_digit).len();
        }
        if digit_count == 0 {
            return self.fail("expected digits");
        }
        // An E is an exponent only if digits follow it, perhaps after a sign.
        let sign_length = usize::from(matches!(self.peek_at(1), b'+' | b'-'));
        if self.peek() == b'E' && is_digit(self.peek_at(1 + sign_length)) {
            self.at += 1 + sign_length;
            self.eat_while(is_digit);
        }
        Ok(Expression::Number(self.source[start..self.at].to_vec()))
    }
}
