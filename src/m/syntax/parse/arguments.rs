//! The arguments of each command.

use super::cursor::{ParseResult, Parser};
use crate::m::syntax::command::{Action, Command, Read, RestartedLocals, SubscriptRange, Zwrite};
use crate::m::syntax::expression::{Expression, Reference};
use crate::m::syntax::keywords::{Special, Verb};

impl Parser<'_> {
    /// Reads a source that is the value of `@X` in place of the arguments of `verb`.
    pub(in crate::m) fn arguments(&mut self, verb: Verb) -> ParseResult<Vec<Command>> {
        let mut commands = Vec::new();
        // As in GT.M, an empty string writes nothing and is a true condition.
        match verb {
            Verb::Write if self.source.is_empty() => {}
            Verb::If if self.source.is_empty() => commands.push(Command {
                at: 0,
                action: Action::If(Some(Expression::Number(b"1".into()))),
            }),
            _ => self.arguments_into(verb, &mut commands)?,
        }
        Ok(commands)
    }

    /// Appends a command for each argument of `verb`.
    pub(super) fn arguments_into(
        &mut self,
        verb: Verb,
        commands: &mut Vec<Command>,
    ) -> ParseResult<()> {
        loop {
            let was_format = matches!(verb, Verb::Write | Verb::Read) && self.format(commands)?;
            if !was_format {
                commands.push(self.argument_with_condition(verb)?);
            }
            if verb == Verb::Quit || !self.eat(",") {
                return Ok(());
            }
        }
    }

    /// Each argument of DO, GOTO and XECUTE may have a postconditional of its own.
    fn argument_with_condition(&mut self, verb: Verb) -> ParseResult<Command> {
        let at = self.at;
        let action = match self.indirect_argument(verb)? {
            Some(action) => action,
            None => self.argument(verb)?,
        };
        let command = Command { at, action };
        if matches!(verb, Verb::Do | Verb::Goto | Verb::Xecute) && self.eat(":") {
            let action = Action::When(self.expression()?, vec![command]);
            return Ok(Command { at, action });
        }
        Ok(command)
    }

    /// Reads `@X` if it is a whole argument, which may then stand for several. If not, it reads
    /// nothing.
    fn indirect_argument(&mut self, verb: Verb) -> ParseResult<Option<Action>> {
        let start = self.at;
        if verb != Verb::Quit && self.eat("@") {
            let text = self.atom()?;
            let has_condition = self.peek() == b':' && matches!(verb, Verb::Do | Verb::Goto);
            if self.is_at_argument_end() || self.peek() == b',' || has_condition {
                return Ok(Some(Action::Indirect(verb, text)));
            }
        }
        self.at = start;
        Ok(None)
    }

    /// Reads a format such as `!!#?10`, and says whether there was one.
    fn format(&mut self, commands: &mut Vec<Command>) -> ParseResult<bool> {
        let start = self.at;
        loop {
            let at = self.at;
            let action = if self.eat("!") {
                Action::NewLine
            } else if self.eat("#") {
                Action::NewPage
            } else if self.eat("?") {
                Action::Tab(self.expression()?)
            } else if self.eat("/") {
                self.skip_control()?;
                continue;
            } else {
                return Ok(self.at > start);
            };
            commands.push(Command { at, action });
        }
    }

    /// Passes over `/NAME(A,B)`. The one device has no mnemonic space, so its controls do nothing.
    fn skip_control(&mut self) -> ParseResult<()> {
        let start = self.at;
        self.eat("?");
        self.eat_while(|byte| byte.is_ascii_alphanumeric());
        if self.at == start {
            return self.fail("expected the name of a control");
        }
        if self.eat("(") {
            self.list_to_close(Self::expression)?;
        }
        Ok(())
    }

    fn argument(&mut self, verb: Verb) -> ParseResult<Action> {
        Ok(match verb {
            Verb::Set => self.set()?,
            Verb::Kill if self.eat("(") => {
                Action::KillAllBut(self.list_to_close(Self::local_or_indirect)?)
            }
            Verb::Kill => Action::Kill(self.reference()?),
            Verb::Zkill => Action::KillValue(self.reference()?),
            Verb::New => self.new_argument()?,
            Verb::Merge => {
                let target = self.reference()?;
                self.expect("=")?;
                let source = self.reference()?;
                Action::Merge { target, source }
            }
            Verb::Do => Action::Do(self.call()?),
            Verb::Goto => Action::Goto(self.entry()?),
            Verb::Xecute => Action::Xecute(self.expression()?),
            Verb::Quit => Action::Quit(Some(self.expression()?)),
            Verb::Hang => Action::Hang(self.expression()?),
            Verb::Zhalt => Action::Halt(Some(self.expression()?)),
            Verb::If => Action::If(Some(self.expression()?)),
            Verb::Write if self.eat("*") => Action::WriteCode(self.expression()?),
            Verb::Write => Action::Write(self.expression()?),
            Verb::Read => self.read()?,
            Verb::Zwrite => Action::Zwrite(Some(self.zwrite()?)),
            Verb::Zprint => self.zprint()?,
            Verb::Zshow => Action::Zshow {
                codes: self.expression()?,
                destination: self.after(":", Self::reference)?,
            },
            Verb::View => self.view()?,
            Verb::Open | Verb::Use | Verb::Close => self.device(verb)?,
            Verb::Lock => self.lock()?,
            Verb::Tstart => self.tstart()?,
            Verb::Trollback => Action::Rollback(Some(self.expression()?)),
            _ => return self.fail("this command takes no argument; two spaces must follow it"),
        })
    }

    fn set(&mut self) -> ParseResult<Action> {
        let targets = if self.eat("(") {
            self.list_to_close(Self::target)?
        } else {
            vec![self.target()?]
        };
        self.expect("=")?;
        Ok(Action::Set(targets, self.expression()?))
    }

    fn new_argument(&mut self) -> ParseResult<Action> {
        if self.eat("(") {
            let kept = self.list_to_close(Self::local_or_indirect)?;
            return Ok(Action::NewAllBut(kept));
        }
        if self.peek() != b'$' {
            return Ok(Action::New(self.local()?));
        }
        match self.special()? {
            special @ (Special::Etrap | Special::Estack | Special::Test | Special::Ztrap) => {
                Ok(Action::NewSpecial(special))
            }
            _ => self
                .fail("of the special variables, NEW takes only $ETRAP, $ESTACK, $TEST and $ZTRAP"),
        }
    }

    fn read(&mut self) -> ParseResult<Action> {
        // A literal is a prompt.
        if self.peek() == b'"' {
            return Ok(Action::Write(self.atom()?));
        }
        let reads_code = self.eat("*");
        let target = self.reference()?;
        let mut count = None;
        if !reads_code {
            count = self.after("#", Self::expression)?;
        }
        Ok(Action::Read(Read {
            target,
            reads_code,
            count,
            timeout: self.after(":", Self::expression)?,
        }))
    }

    fn view(&mut self) -> ParseResult<Action> {
        let mut parts = vec![self.expression()?];
        while self.eat(":") {
            parts.push(self.expression()?);
        }
        Ok(Action::View(parts))
    }

    fn zprint(&mut self) -> ParseResult<Action> {
        let first = Some(self.entry()?);
        let last = self.after(":", Self::entry)?;
        if last.as_ref().is_some_and(|last| last.routine.is_some()) {
            return self.fail("ZPRINT's routine goes before the colon");
        }
        Ok(Action::Zprint { first, last })
    }

    fn zwrite(&mut self) -> ParseResult<Zwrite> {
        let base = self.base()?;
        let has_subscripts = self.opens_subscripts(&base);
        let mut zwrite = Zwrite {
            variable: Reference {
                base,
                subscripts: Vec::new(),
            },
            ranges: Vec::new(),
            has_descendants: !has_subscripts,
        };
        if !has_subscripts {
            return Ok(zwrite);
        }
        loop {
            if self.eat("*") {
                zwrite.has_descendants = true;
                break;
            }
            zwrite.ranges.push(self.subscript_range()?);
            if !self.eat(",") {
                break;
            }
        }
        self.expect(")")?;
        Ok(zwrite)
    }

    fn subscript_range(&mut self) -> ParseResult<SubscriptRange> {
        let least = self.subscript_bound()?;
        if self.eat(":") {
            return Ok(SubscriptRange::Between(least, self.subscript_bound()?));
        }
        Ok(match least {
            Some(subscript) => SubscriptRange::Exactly(subscript),
            None => SubscriptRange::Between(None, None),
        })
    }

    fn subscript_bound(&mut self) -> ParseResult<Option<Expression>> {
        if matches!(self.peek(), b':' | b',' | b')') {
            Ok(None)
        } else {
            Ok(Some(self.expression()?))
        }
    }

    /// Passes over a parameter of a device or a transaction. Each system has its own.
    fn skip_parameter(&mut self) -> ParseResult<()> {
        if self.eat("(") {
            return self.skip_to_close();
        }
        while !self.is_at_argument_end() && !matches!(self.peek(), b':' | b',') {
            if self.peek() == b'"' {
                self.string()?;
            } else if self.eat("(") {
                self.skip_to_close()?;
            } else {
                self.at += 1;
            }
        }
        Ok(())
    }

    fn device(&mut self, verb: Verb) -> ParseResult<Action> {
        let name = self.expression()?;
        let mut parameter_count = 0;
        while self.eat(":") {
            self.skip_parameter()?;
            parameter_count += 1;
        }
        // It is `OPEN DEVICE:PARAMETERS:TIMEOUT`.
        let has_timeout = verb == Verb::Open && parameter_count > 1;
        Ok(Action::Device { name, has_timeout })
    }

    fn lock(&mut self) -> ParseResult<Action> {
        if !self.eat("+") {
            self.eat("-");
        }
        let names = if self.eat("(") {
            self.list_to_close(Self::reference)?
        } else {
            vec![self.reference()?]
        };
        let timeout = self.after(":", Self::expression)?;
        Ok(Action::Lock { names, timeout })
    }

    fn tstart(&mut self) -> ParseResult<Action> {
        let locals = if self.peek() == b':' {
            RestartedLocals::CannotRestart
        } else if self.eat("*") {
            RestartedLocals::All
        } else if self.eat("()") {
            RestartedLocals::These(Vec::new())
        } else if self.eat("(") {
            RestartedLocals::These(self.list_to_close(Self::local_or_indirect)?)
        } else {
            RestartedLocals::These(vec![self.local_or_indirect()?])
        };
        if self.eat(":") {
            self.skip_parameter()?;
        }
        Ok(Action::StartTransaction(locals))
    }
}
