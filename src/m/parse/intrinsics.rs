//! Everything that begins with a dollar sign.

use super::{Parsed, Parser, is_one_of};
use crate::m::compile::{self, intrinsics, variables};
use crate::m::fault::{Code, Fault};
use crate::m::functions;
use crate::m::tree::{Actual, Base, Call, Expr, Inspection, ListItem, Reference, Special, Target};
use crate::m::value::Value;

const SPECIALS: &[(&str, Special)] = &[
    ("DEVICE D", Special::Device),
    ("ECODE EC", Special::ErrorCode),
    ("ESTACK ES", Special::ErrorStack),
    ("ETRAP ET", Special::ErrorTrap),
    ("HOROLOG H", Special::Horolog),
    ("IO I PRINCIPAL P ZIO", Special::Io),
    ("JOB J", Special::Job),
    ("KEY K", Special::Key),
    ("QUIT Q", Special::Quit),
    ("REFERENCE R", Special::Reference),
    ("STACK ST", Special::Stack),
    ("STORAGE S", Special::Storage),
    ("SYSTEM SY", Special::System),
    ("TEST T", Special::Test),
    ("TLEVEL TL", Special::TransactionLevel),
    ("TRESTART TR", Special::TransactionRestarts),
    ("X", Special::X),
    ("Y", Special::Y),
    ("ZCHSET", Special::CharacterSet),
    ("ZDATEFORM ZDA", Special::DateForm),
    ("ZEOF ZEO", Special::EndOfFile),
    ("ZERROR ZE", Special::ErrorText),
    ("ZLEVEL ZL", Special::Level),
    ("ZPOSITION ZPOS", Special::Position),
    ("ZSTATUS ZS", Special::Status),
    ("ZVERSION ZV ZVER", Special::Version),
];

/// Each with whether it may have a second argument.
const INSPECTIONS: &[(&str, Inspection, bool)] = &[
    ("DATA D", Inspection::Data, false),
    ("GET G", Inspection::Get, true),
    (
        "INCREMENT INCR I ZINCREMENT ZINCR",
        Inspection::Increment,
        true,
    ),
    ("NAME NA", Inspection::Name, true),
    ("NEXT N", Inspection::Next, false),
    ("ORDER O", Inspection::Order, true),
    ("QUERY Q", Inspection::Query, false),
];

fn special(word: &str) -> Result<Special, Fault> {
    let found = SPECIALS.iter().find(|(names, _)| is_one_of(word, names));
    found
        .map(|found| found.1)
        .ok_or_else(|| Code::UNKNOWN_SPECIAL.fault(format!("there is no special variable ${word}")))
}

fn unknown_function(word: &str) -> Expr {
    Expr::Fault(Box::new(
        Code::UNSUPPORTED.fault(format!("there is no function ${word}")),
    ))
}

impl Parser<'_> {
    pub(super) fn intrinsic(&mut self) -> Parsed<Expr> {
        if self.eat("$$") {
            return self
                .nested(|parser| parser.call(false))
                .map(|call| Expr::Call(Box::new(call)));
        }
        let (start, word) = (self.at, self.intrinsic_name());
        if !self.eat("(") {
            return Ok(match special(&word) {
                Ok(special) => Expr::by(move |machine| machine.special(special)),
                Err(fault) => Expr::Fault(Box::new(fault)),
            });
        } else if let Some(&(_, inspection, has_second)) = INSPECTIONS
            .iter()
            .find(|(names, ..)| is_one_of(&word, names))
        {
            let variable = self.nested(Self::reference)?;
            let second = (has_second && self.eat(","))
                .then(|| self.expression())
                .transpose()?;
            return self
                .expect(")")
                .map(|()| variables::inspect(inspection, variable, second));
        }
        match &*word {
            "SELECT" | "S" => self
                .list_to_close(|parser| {
                    Ok([
                        parser.expression()?,
                        parser.expect(":").and_then(|()| parser.expression())?,
                    ])
                })
                .map(compile::select),
            "ZPREVIOUS" | "ZP" => {
                let (variable, backwards) = (
                    self.nested(Self::reference)?,
                    Expr::Constant(Value::integer(-1)),
                );
                self.expect(")")
                    .map(|()| variables::inspect(Inspection::Order, variable, Some(backwards)))
            }
            "TEXT" | "T" => {
                let entry = self.nested(Self::entry)?;
                self.expect(")")
                    .map(|()| Expr::by(move |machine| machine.source_line(&entry)))
            }
            "LISTBUILD" | "LB" => {
                let items = self.list_to_close(Self::list_item)?;
                Ok(Expr::by(move |machine| {
                    functions::build_list(machine, &items)
                }))
            }
            _ if intrinsics::named(&word).next().is_none() => {
                self.skip_to_close().map(|()| unknown_function(&word))
            }
            _ => {
                let arguments = if self.eat(")") {
                    Vec::new()
                } else {
                    self.list_to_close(Self::expression)?
                };
                self.function(&word, start, arguments)
            }
        }
    }

    /// An algoref, which is a call or a function without its parentheses.
    pub(in crate::m) fn algoref(&mut self, argument: Expr) -> Parsed<Expr> {
        if self.eat("$$") {
            return Ok(Expr::Call(Box::new(Call {
                entry: self.entry()?,
                actuals: Some(vec![Actual::Value(argument)]),
            })));
        }
        let (start, word) = (self.at, self.intrinsic_name());
        self.function(&word, start, vec![argument])
    }

    fn list_item(&mut self) -> Parsed<ListItem> {
        let (start, is_at_end) = (self.at, |parser: &Self| {
            matches!(parser.peek(), b',' | b')')
        });
        if is_at_end(self) {
            return Ok(ListItem::Missing);
        }
        let is_double = self.peek() == b'$'
            && self.intrinsic_name() == "DOUBLE"
            && self.eat("(")
            && self.skip_to_close().is_ok()
            && is_at_end(self);
        self.at = start;
        self.expression().map(if is_double {
            ListItem::Double
        } else {
            ListItem::Value
        })
    }

    /// `$NAME`, the draft's `$%NAME^LIBRARY`, or Caché's `$SYSTEM.Class.Method`.
    fn intrinsic_name(&mut self) -> String {
        self.eat("$");
        let mut word = if self.eat("%") {
            "%"
        } else if self.eat("&") {
            "&"
        } else {
            ""
        }
        .to_owned()
            + &self.keyword();
        if word.starts_with('%') && self.eat("^") {
            self.keyword();
        }
        while word.starts_with("SYSTEM") && self.peek_at(1).is_ascii_alphabetic() && self.eat(".") {
            word = word + "." + &self.keyword();
        }
        word
    }

    fn function(&mut self, word: &str, start: usize, arguments: Vec<Expr>) -> Parsed<Expr> {
        if let Some(function) =
            intrinsics::named(word).find(|function| function.arguments.contains(&arguments.len()))
        {
            return Ok(function.compile(self.repertoire, arguments));
        }
        let Some(function) = intrinsics::named(word).next() else {
            return Ok(unknown_function(word));
        };
        self.at = start;
        let count = crate::show::counted(arguments.len() as u64, "argument");
        self.fail(format!("${} cannot take {count}", function.name()))
    }

    /// Passes over arguments that are not understood, after their opening parenthesis.
    pub(super) fn skip_to_close(&mut self) -> Parsed<()> {
        let mut depth = 1;
        while depth > 0 {
            self.eat_while(|byte| !b"()\"\n".contains(&byte));
            match self.peek() {
                b'"' => drop(self.string()?),
                b'\n' => return self.fail("expected ')'"),
                _ => {
                    depth += if self.eat("(") {
                        1
                    } else {
                        -i32::from(self.eat(")"))
                    }
                }
            }
        }
        Ok(())
    }

    pub(super) fn special_name(&mut self) -> Parsed<Special> {
        let (start, word) = (self.at, self.intrinsic_name());
        special(&word).map_err(|fault| Box::new(super::Flaw(start, fault)))
    }

    pub(in crate::m) fn target(&mut self) -> Parsed<Target> {
        let start = self.at;
        if self.peek() != b'$' {
            return self.reference().map(|reference| match reference {
                Reference {
                    base: Base::Indirect(text),
                    subscripts,
                } if subscripts.is_empty() => Target::Indirect(text),
                reference => Target::Variable(reference),
            });
        }
        let word = self.intrinsic_name();
        if !self.eat("(") {
            self.at = start;
            return self.special_name().map(Target::Special);
        }
        let variable = self.reference()?;
        let mut arguments = if self.eat(",") {
            self.list_to_close(Self::expression)?
        } else {
            self.expect(")").map(|()| Vec::new())?
        };
        match (&*word, arguments.len()) {
            ("PIECE" | "P" | "ZPIECE" | "ZPI", 1..=3) => {
                Ok(Target::Piece(variable, arguments.remove(0), arguments))
            }
            ("EXTRACT" | "E", 0..=2) => Ok(Target::Extract(variable, arguments)),
            _ => {
                self.at = start;
                self.fail("only $PIECE and $EXTRACT can be set")
            }
        }
    }
}
