//! References to variables, and to places in code.

use super::cursor::{ParseResult, Parser, fail_at};
use crate::m::fault::ErrorCode;
use crate::m::syntax::expression::{
    Actual, Base, Call, EntryReference, Expression, MaybeIndirect, Reference,
};
use crate::m::syntax::keywords::structured_variable;
use crate::m::syntax::names::significant;

/// `|A|` or `[A,B]`, after a caret.
struct Environment {
    brackets: [u8; 2],
    parts: Vec<Expression>,
}

impl Parser<'_> {
    pub(in crate::m) fn reference(&mut self) -> ParseResult<Reference> {
        let base = self.base()?;
        let mut subscripts = Vec::new();
        if self.opens_subscripts(&base) {
            subscripts = self.list_to_close(Self::expression)?;
        }
        Ok(Reference { base, subscripts })
    }

    /// Passes over what begins the subscripts after `base`, and says whether it was there.
    pub(super) fn opens_subscripts(&mut self, base: &Base) -> bool {
        match base {
            Base::Indirect(_) => self.eat("@("),
            _ => self.eat("("),
        }
    }

    pub(super) fn base(&mut self) -> ParseResult<Base> {
        if self.eat("@") {
            Ok(Base::Indirect(Box::new(self.nested(Self::atom)?)))
        } else if !self.eat("^") {
            Ok(Base::Named(self.local()?))
        } else if self.peek() == b'(' {
            Ok(Base::Naked)
        } else if self.eat("$") {
            Ok(self.structured_base())
        } else {
            self.global_base()
        }
    }

    fn structured_base(&mut self) -> Base {
        let word = self.keyword();
        match structured_variable(&word) {
            Some(name) => Base::Named(format!("^${name}")),
            None => {
                let fault = ErrorCode::UNDEFINED_STRUCTURED.fault(format!("there is no ^${word}"));
                Base::Fault(Box::new(fault))
            }
        }
    }

    fn global_base(&mut self) -> ParseResult<Base> {
        let environment = self.environment()?;
        let Some(name) = self.name() else {
            return self.fail("expected a global's name");
        };
        let name = format!("^{name}");
        Ok(match environment {
            Some(Environment { brackets, parts }) => Base::Extended {
                name,
                brackets,
                parts,
            },
            None => Base::Named(name),
        })
    }

    fn environment(&mut self) -> ParseResult<Option<Environment>> {
        if self.eat("|") {
            let parts = self.list(|parser| parser.nested(Self::expression))?;
            self.expect("|")?;
            let brackets = *b"||";
            Ok(Some(Environment { brackets, parts }))
        } else if self.eat("[") {
            // A closing bracket is also an operator, so only atoms can stand here.
            let parts = self.list(|parser| parser.nested(Self::atom))?;
            self.expect("]")?;
            let brackets = *b"[]";
            Ok(Some(Environment { brackets, parts }))
        } else {
            Ok(None)
        }
    }

    pub(super) fn local(&mut self) -> ParseResult<String> {
        match self.name() {
            Some(name) => Ok(name),
            None => self.fail("expected a variable's name"),
        }
    }

    pub(in crate::m) fn local_or_indirect(&mut self) -> ParseResult<MaybeIndirect<String>> {
        if self.eat("@") {
            Ok(MaybeIndirect::Indirect(Box::new(self.atom()?)))
        } else {
            Ok(MaybeIndirect::Direct(self.local()?))
        }
    }

    /// Reads a source that is what stands between the parentheses after a label.
    pub(in crate::m) fn formals(&mut self) -> ParseResult<Vec<String>> {
        if self.source.is_empty() {
            return Ok(Vec::new());
        }
        let formals = self.list(Self::local)?;
        for (index, name) in formals.iter().enumerate() {
            if formals[..index].contains(name) {
                let message = format!("{name} is a parameter twice");
                return fail_at(0, ErrorCode::REPEATED_FORMAL.fault(message));
            }
        }
        Ok(formals)
    }

    pub(in crate::m) fn entry(&mut self) -> ParseResult<EntryReference> {
        self.entry_reference(true)
    }

    fn entry_reference(&mut self, may_have_offset: bool) -> ParseResult<EntryReference> {
        let label = if self.peek().is_ascii_digit() {
            let digits = self.eat_while(|byte| byte.is_ascii_digit());
            Some(MaybeIndirect::Direct(significant(digits)))
        } else {
            self.label_or_routine()?
        };
        let mut offset = None;
        if may_have_offset && self.eat("+") {
            offset = Some(Box::new(self.expression()?));
        }
        let routine = self.after("^", Self::routine)?;
        if label.is_none() && offset.is_none() && routine.is_none() {
            return self.fail("expected a label or a routine");
        }
        Ok(EntryReference {
            label,
            offset,
            routine,
        })
    }

    fn routine(&mut self) -> ParseResult<MaybeIndirect<String>> {
        if let Some(environment) = self.environment()? {
            // The empty string names the one environment that there is.
            let is_own =
                matches!(&environment.parts[..], [Expression::Text(name)] if name.is_empty());
            if !is_own {
                return self.fail("there are no other environments");
            }
        }
        match self.label_or_routine()? {
            Some(name) => Ok(name),
            None => self.fail("expected a routine's name"),
        }
    }

    fn label_or_routine(&mut self) -> ParseResult<Option<MaybeIndirect<String>>> {
        if self.eat("@") {
            let text = self.nested(Self::atom)?;
            Ok(Some(MaybeIndirect::Indirect(Box::new(text))))
        } else {
            Ok(self.name().map(MaybeIndirect::Direct))
        }
    }

    /// Reads the argument of DO.
    pub(super) fn call(&mut self) -> ParseResult<Call> {
        let entry = self.entry_reference(true)?;
        self.actuals_for(entry)
    }

    /// Reads what follows `$$`. A plus sign after that is an operator, and no offset.
    pub(super) fn extrinsic_call(&mut self) -> ParseResult<Call> {
        let entry = self.entry_reference(false)?;
        self.actuals_for(entry)
    }

    fn actuals_for(&mut self, entry: EntryReference) -> ParseResult<Call> {
        // After a name that is written out, `@(` begins the subscripts of an indirection around the
        // call.
        let last_part = entry.routine.as_ref().or(entry.label.as_ref());
        let ends_in_indirection = matches!(last_part, Some(MaybeIndirect::Indirect(_)));
        let has_parentheses = self.eat("(") || (ends_in_indirection && self.eat("@("));
        let actuals = if !has_parentheses {
            None
        } else if self.eat(")") {
            Some(Vec::new())
        } else {
            Some(self.list_to_close(Self::actual)?)
        };
        Ok(Call { entry, actuals })
    }

    fn actual(&mut self) -> ParseResult<Actual> {
        match self.peek() {
            b',' | b')' => Ok(Actual::Missing),
            // A point before a digit begins a number.
            b'.' if !self.peek_at(1).is_ascii_digit() => {
                self.at += 1;
                Ok(Actual::Reference(self.local_or_indirect()?))
            }
            _ => Ok(Actual::Value(self.expression()?)),
        }
    }
}
