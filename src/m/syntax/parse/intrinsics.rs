//! Everything that begins with a dollar sign.

use super::cursor::{ParseResult, Parser, fail_at};
use crate::m::fault::{ErrorCode, Fault};
use crate::m::syntax::command::Target;
use crate::m::syntax::expression::{Actual, Call, Choice, Expression, ListArgument};
use crate::m::syntax::keywords::{Function, Inspection, Signature, Special};
use crate::show::counted;

fn unknown_special(word: &str) -> Fault {
    ErrorCode::UNKNOWN_SPECIAL.fault(format!("there is no special variable ${word}"))
}

fn unknown_function(word: &str) -> Expression {
    let fault = ErrorCode::UNSUPPORTED.fault(format!("there is no function ${word}"));
    Expression::Fault(Box::new(fault))
}

impl Parser<'_> {
    pub(super) fn intrinsic(&mut self) -> ParseResult<Expression> {
        if self.eat("$$") {
            return Ok(Expression::Extrinsic(self.nested(Self::extrinsic_call)?));
        }
        let start = self.at;
        let word = self.intrinsic_name();
        if !self.eat("(") {
            return Ok(match Special::named(&word) {
                Some(special) => Expression::Special(special),
                None => Expression::Fault(Box::new(unknown_special(&word))),
            });
        }
        if let Some(inspection) = Inspection::named(&word) {
            return self.inspection(inspection);
        }
        match &*word {
            "SELECT" | "S" => Ok(Expression::Select(self.list_to_close(Self::choice)?)),
            "TEXT" | "T" => {
                let entry = self.nested(Self::entry)?;
                self.expect(")")?;
                Ok(Expression::SourceLine(entry))
            }
            "LISTBUILD" | "LB" => {
                let arguments = self.list_to_close(Self::list_argument)?;
                Ok(Expression::ListBuild(arguments))
            }
            _ => self.function(&word, start),
        }
    }

    /// Reads `$NAME`, the draft's `$%NAME^LIBRARY`, or Caché's `$SYSTEM.Class.Method`. It returns
    /// the name in capitals, without the dollar sign or the library.
    fn intrinsic_name(&mut self) -> String {
        self.eat("$");
        if self.eat("%") {
            let word = format!("%{}", self.keyword());
            if self.eat("^") {
                self.keyword();
            }
            return word;
        }
        if self.eat("&") {
            return format!("&{}", self.keyword());
        }
        let mut word = self.keyword();
        while word.starts_with("SYSTEM") && self.peek_at(1).is_ascii_alphabetic() && self.eat(".") {
            word.push('.');
            word.push_str(&self.keyword());
        }
        word
    }

    fn inspection(&mut self, inspection: Inspection) -> ParseResult<Expression> {
        let variable = self.nested(Self::reference)?;
        let mut second = None;
        if inspection.may_have_second_argument() && self.eat(",") {
            second = Some(Box::new(self.expression()?));
        }
        self.expect(")")?;
        Ok(Expression::Inspection {
            inspection,
            variable,
            second,
        })
    }

    fn choice(&mut self) -> ParseResult<Choice> {
        let condition = self.expression()?;
        self.expect(":")?;
        let value = self.expression()?;
        Ok(Choice { condition, value })
    }

    fn list_argument(&mut self) -> ParseResult<ListArgument> {
        if matches!(self.peek(), b',' | b')') {
            return Ok(ListArgument::Missing);
        }
        let is_written_bare = self.peek() == b'$';
        Ok(match self.expression()? {
            double @ Expression::Function(Function::Double, _) if is_written_bare => {
                ListArgument::Double(double)
            }
            other => ListArgument::Value(other),
        })
    }

    /// Reads the arguments of the function called `word`, which begins at `start`.
    fn function(&mut self, word: &str, start: usize) -> ParseResult<Expression> {
        let Some(signature) = Signature::named(word) else {
            // Another system's function may have arguments of a syntax that is not known here.
            self.skip_to_close()?;
            return Ok(unknown_function(word));
        };
        let mut arguments = Vec::new();
        if !self.eat(")") {
            arguments = self.list_to_close(Self::expression)?;
        }
        self.apply(signature, start, arguments)
    }

    fn apply(
        &mut self,
        signature: Signature,
        start: usize,
        arguments: Vec<Expression>,
    ) -> ParseResult<Expression> {
        if !signature.argument_counts.contains(&arguments.len()) {
            self.at = start;
            let count = counted(arguments.len() as u64, "argument");
            return self.fail(format!("${} cannot take {count}", signature.name));
        }
        Ok(Expression::Function(signature.function, arguments))
    }

    /// Reads an algoref, which is a function without its parentheses, and applies it to `argument`.
    pub(in crate::m) fn algoref(&mut self, argument: Expression) -> ParseResult<Expression> {
        if self.eat("$$") {
            return Ok(Expression::Extrinsic(Call {
                entry: self.entry()?,
                actuals: Some(vec![Actual::Value(argument)]),
            }));
        }
        let start = self.at;
        let word = self.intrinsic_name();
        match Signature::named(&word) {
            Some(signature) => self.apply(signature, start, vec![argument]),
            None => Ok(unknown_function(&word)),
        }
    }

    /// Reads a special variable that is to be set or made new, and so must exist.
    pub(super) fn special(&mut self) -> ParseResult<Special> {
        let start = self.at;
        let word = self.intrinsic_name();
        match Special::named(&word) {
            Some(special) => Ok(special),
            None => fail_at(start, unknown_special(&word)),
        }
    }

    /// Reads what SET assigns to.
    pub(in crate::m) fn target(&mut self) -> ParseResult<Target> {
        if self.peek() != b'$' {
            return Ok(Target::Variable(self.reference()?));
        }
        let start = self.at;
        let word = self.intrinsic_name();
        if !self.eat("(") {
            self.at = start;
            return Ok(Target::Special(self.special()?));
        }
        let variable = self.reference()?;
        let mut bounds = Vec::new();
        if self.eat(",") {
            bounds = self.list(Self::expression)?;
        }
        self.expect(")")?;
        let function = Signature::named(&word).map(|signature| signature.function);
        match (function, bounds.len()) {
            (Some(Function::Piece), 1..=3) => Ok(Target::Piece {
                variable,
                delimiter: bounds.remove(0),
                bounds,
            }),
            (Some(Function::Extract), 0..=2) => Ok(Target::Extract { variable, bounds }),
            _ => {
                self.at = start;
                self.fail("only $PIECE and $EXTRACT can be set")
            }
        }
    }
}
