//! Variables, and places in code.

use super::{Parsed, Parser, is_one_of};
use crate::m::fault::Code;
use crate::m::spelling::significant;
use crate::m::tree::{Actual, Base, Call, Either, Entry, Environment, Expr, Reference};
use crate::m::variables::Symbol;

const STRUCTURED: &[&str] = &[
    "CHARACTER C",
    "DEVICE D",
    "GLOBAL G",
    "JOB J",
    "LOCK L",
    "ROUTINE R",
    "SYSTEM S SY",
];

impl Parser<'_> {
    pub(in crate::m) fn reference(&mut self) -> Parsed<Reference> {
        let base = self.base()?;
        let has_subscripts = if matches!(base, Base::Indirect(_)) {
            self.eat("@(")
        } else {
            self.eat("(")
        };
        Ok(Reference {
            base,
            subscripts: if has_subscripts {
                self.list_to_close(Self::expression)?
            } else {
                Vec::new()
            },
        })
    }

    pub(super) fn base(&mut self) -> Parsed<Base> {
        if self.eat("@") {
            return self.nested(Self::atom).map(Base::Indirect);
        } else if !self.eat("^") {
            return self.local().map(Base::Named);
        } else if self.peek() == b'(' {
            return Ok(Base::Naked);
        } else if self.eat("$") {
            let word = self.keyword();
            return Ok(
                match STRUCTURED
                    .iter()
                    .find(|names| is_one_of(&word, names))
                    .and_then(|names| names.split(' ').next())
                {
                    Some(name) => Base::Named(self.variables.symbol(&format!("^${name}"))),
                    None => Base::Fault(
                        Code::UNDEFINED_STRUCTURED.fault(format!("there is no ^${word}")),
                    ),
                },
            );
        }
        let environment = self.environment()?;
        let Some(name) = self.name() else {
            return self.fail("expected a global's name");
        };
        let symbol = self.variables.symbol(&format!("^{name}"));
        Ok(environment.map_or(Base::Named(symbol), |environment| {
            Base::Elsewhere(symbol, environment)
        }))
    }

    fn environment(&mut self) -> Parsed<Option<Environment>> {
        let (brackets, parts) = if self.eat("|") {
            (*b"||", self.list(|parser| parser.nested(Self::expression))?)
        } else if self.eat("[") {
            (*b"[]", self.list(|parser| parser.nested(Self::atom))?)
        } else {
            return Ok(None);
        };
        self.expect(&char::from(brackets[1]).to_string())
            .map(|()| Some(Environment { brackets, parts }))
    }

    pub(super) fn local(&mut self) -> Parsed<Symbol> {
        match self.name() {
            Some(name) => Ok(self.variables.symbol(&name)),
            None => self.fail("expected a variable's name"),
        }
    }

    pub(in crate::m) fn local_or_indirect(&mut self) -> Parsed<Either<Symbol>> {
        if self.eat("@") {
            self.atom().map(Either::Indirect)
        } else {
            self.local().map(Either::Direct)
        }
    }

    /// What stands between the parentheses after a label.
    pub(in crate::m) fn formals(&mut self) -> Parsed<Vec<Symbol>> {
        let formals = if self.source.is_empty() {
            Vec::new()
        } else {
            self.list(Self::local)?
        };
        match formals
            .iter()
            .enumerate()
            .find(|(index, symbol)| formals[..*index].contains(symbol))
        {
            Some((_, &twice)) => Err(Box::new(super::Flaw(
                0,
                Code::REPEATED_FORMAL.fault(format!(
                    "{} is a parameter twice",
                    self.variables.name(twice)
                )),
            ))),
            None => Ok(formals),
        }
    }

    pub(in crate::m) fn entry(&mut self) -> Parsed<Entry> {
        self.entry_with(true)
    }

    /// After `$$` a plus sign is an operator, and no offset.
    fn entry_with(&mut self, may_have_offset: bool) -> Parsed<Entry> {
        let label = if self.peek().is_ascii_digit() {
            Some(Either::Direct(significant(
                self.eat_while(|byte| byte.is_ascii_digit()),
            )))
        } else {
            self.entry_part()?
        };
        let offset = (may_have_offset && self.eat("+"))
            .then(|| self.expression())
            .transpose()?;
        let routine = match self.eat("^") {
            true if self.environment()?.is_some_and(
                |named| !matches!(&named.parts[..], [Expr::Constant(name)] if name.is_empty()),
            ) =>
            {
                return self.fail("there are no other environments");
            }
            true => Some(
                self.entry_part()?
                    .map_or_else(|| self.fail("expected a routine's name"), Ok)?,
            ),
            false => None,
        };
        if label.is_none() && offset.is_none() && routine.is_none() {
            return self.fail("expected a label or a routine");
        }
        Ok(Entry {
            label,
            offset,
            routine,
            ..Entry::default()
        })
    }

    fn entry_part(&mut self) -> Parsed<Option<Either<String>>> {
        if self.eat("@") {
            self.nested(Self::atom).map(Either::Indirect).map(Some)
        } else {
            Ok(self.name().map(Either::Direct))
        }
    }

    pub(super) fn call(&mut self, may_have_offset: bool) -> Parsed<Call> {
        let entry = self.entry_with(may_have_offset)?;
        // After a name that is written out, `@(` begins the subscripts of an indirection around the call.
        let is_indirect = matches!(
            entry.routine.as_ref().or(entry.label.as_ref()),
            Some(Either::Indirect(_))
        );
        let actuals = match self.eat("(") || is_indirect && self.eat("@(") {
            true if self.eat(")") => Some(Vec::new()),
            true => Some(self.list_to_close(Self::actual)?),
            false => None,
        };
        Ok(Call { entry, actuals })
    }

    fn actual(&mut self) -> Parsed<Actual> {
        match self.peek() {
            b',' | b')' => Ok(Actual::Missing),
            b'.' if !self.peek_at(1).is_ascii_digit() && self.eat(".") => {
                self.local_or_indirect().map(Actual::Reference)
            }
            _ => self.expression().map(Actual::Value),
        }
    }
}
