//! The arguments of each command.

use super::{Parsed, Parser};
use crate::m::compile::variables;
use crate::m::tree::{
    Action, Base, Command, Expr, Read, Reference, Restored, Shown, Special, Verb,
};

impl Parser<'_> {
    pub(in crate::m) fn arguments(&mut self, verb: Verb) -> Parsed<Vec<Command>> {
        let mut commands = Vec::new();
        // As in GT.M, an empty string writes nothing and is a true condition.
        match verb {
            Verb::Write if self.source.is_empty() => {}
            Verb::If if self.source.is_empty() => commands.push(Command {
                at: 0,
                action: Action::If(Some(Expr::Constant(true.into()))),
            }),
            _ => self.arguments_into(verb, &mut commands)?,
        }
        Ok(commands)
    }

    pub(super) fn arguments_into(&mut self, verb: Verb, commands: &mut Vec<Command>) -> Parsed<()> {
        loop {
            let at = self.at;
            if !(matches!(verb, Verb::Write | Verb::Read) && self.format(commands)?) {
                let mut action = self
                    .indirect_argument(verb)?
                    .map_or_else(|| self.argument(verb), Ok)?;
                if matches!(verb, Verb::Do | Verb::Goto | Verb::Execute) && self.eat(":") {
                    action = Action::When(self.expression()?, vec![Command { at, action }]);
                }
                commands.push(Command { at, action });
            }
            if verb == Verb::Quit || !self.eat(",") {
                return Ok(());
            }
        }
    }

    /// `@X` as a whole argument, which may then stand for several.
    fn indirect_argument(&mut self, verb: Verb) -> Parsed<Option<Action>> {
        let start = self.at;
        if verb != Verb::Quit && self.eat("@") {
            let text = self.atom()?;
            if self.is_at_argument_end()
                || self.peek() == b','
                || self.peek() == b':' && matches!(verb, Verb::Do | Verb::Goto)
            {
                return Ok(Some(Action::Indirect(verb, text)));
            }
        }
        self.at = start;
        Ok(None)
    }

    /// `!!#?10`. False if no format stands here.
    fn format(&mut self, commands: &mut Vec<Command>) -> Parsed<bool> {
        let start = self.at;
        loop {
            let at = self.at;
            let action = match () {
                () if self.eat("!") => Action::NewLine,
                () if self.eat("#") => Action::NewPage,
                () if self.eat("?") => Action::Tab(self.expression()?),
                // The one device has no mnemonic space, so its controls do nothing.
                () if self.eat("/") => {
                    self.control()?;
                    continue;
                }
                () => return Ok(self.at > start),
            };
            commands.push(Command { at, action });
        }
    }

    fn control(&mut self) -> Parsed<()> {
        let start = self.at;
        self.eat("?");
        while self.peek().is_ascii_alphanumeric() {
            self.at += 1;
        }
        if self.at == start {
            return self.fail("expected the name of a control");
        }
        self.eat("(")
            .then(|| self.list_to_close(Self::expression))
            .transpose()
            .map(drop)
    }

    fn argument(&mut self, verb: Verb) -> Parsed<Action> {
        Ok(match verb {
            Verb::Set => self.assignment()?,
            Verb::Kill if self.eat("(") => {
                Action::KillAllBut(self.list_to_close(Self::local_or_indirect)?)
            }
            Verb::Kill => Action::Kill(self.reference()?),
            Verb::KillValue => Action::KillValue(self.reference()?),
            Verb::New if self.eat("(") => {
                Action::NewAllBut(self.list_to_close(Self::local_or_indirect)?)
            }
            Verb::New if self.peek() == b'$' => match self.special_name()? {
                special @ (Special::ErrorTrap | Special::ErrorStack | Special::Test) => {
                    Action::NewSpecial(special)
                }
                _ => {
                    return self.fail(
                        "of the special variables, NEW takes only $ETRAP, $ESTACK and $TEST",
                    );
                }
            },
            Verb::New => Action::New(self.local()?),
            Verb::Merge => Action::Merge(Box::new([
                self.reference()?,
                self.expect("=").and_then(|()| self.reference())?,
            ])),
            Verb::Do => Action::Do(Box::new(self.call(true)?)),
            Verb::Goto => Action::Goto(Box::new(self.entry()?)),
            Verb::Execute => Action::Execute(self.expression()?),
            Verb::Quit => Action::Quit(Some(self.expression()?)),
            Verb::Hang => Action::Hang(self.expression()?),
            Verb::Exit => Action::Halt(Some(self.expression()?)),
            Verb::If => Action::If(Some(self.expression()?)),
            Verb::Rollback => Action::Rollback(Some(self.expression()?)),
            Verb::Write if self.eat("*") => Action::WriteCode(self.expression()?),
            Verb::Write => Action::Write(self.expression()?),
            Verb::Read => self.read()?,
            Verb::Show => Action::Show(Some(Box::new(self.shown()?))),
            Verb::Open | Verb::Use | Verb::Close => self.device(verb)?,
            Verb::Lock => {
                let _ = self.eat("+") || self.eat("-");
                let names = if self.eat("(") {
                    self.list_to_close(Self::reference)?
                } else {
                    vec![self.reference()?]
                };
                Action::Lock(names, self.after_colon()?)
            }
            Verb::Start => self.start()?,
            _ => return self.fail("this command takes no argument; two spaces must follow it"),
        })
    }

    fn after_colon(&mut self) -> Parsed<Option<Expr>> {
        self.eat(":").then(|| self.expression()).transpose()
    }

    fn assignment(&mut self) -> Parsed<Action> {
        let targets = if self.eat("(") {
            self.list_to_close(Self::target)?
        } else {
            vec![self.target()?]
        };
        self.expect("=")?;
        let value = self.expression()?;
        Ok(variables::assignment(targets, value, self.variables))
    }

    fn read(&mut self) -> Parsed<Action> {
        if self.peek() == b'"' {
            return self.atom().map(Action::Write);
        }
        let (is_code, target) = (self.eat("*"), self.reference()?);
        let count = (!is_code && self.eat("#"))
            .then(|| self.expression())
            .transpose()?;
        Ok(Action::Read(Box::new(Read {
            target,
            is_code,
            count,
            timeout: self.after_colon()?,
        })))
    }

    fn shown(&mut self) -> Parsed<Shown> {
        let base = self.base()?;
        let has_subscripts = if matches!(base, Base::Indirect(_)) {
            self.eat("@(")
        } else {
            self.eat("(")
        };
        let mut shown = Shown {
            base: Reference {
                base,
                subscripts: Vec::new(),
            },
            bounds: Vec::new(),
            has_descendants: !has_subscripts,
        };
        while has_subscripts && (shown.bounds.is_empty() || self.eat(",")) {
            if self.eat("*") {
                shown.has_descendants = true;
                break;
            }
            let mut bounds = Vec::new();
            while bounds.is_empty() || bounds.len() < 2 && self.eat(":") {
                bounds.push(
                    (!matches!(self.peek(), b':' | b',' | b')'))
                        .then(|| self.expression())
                        .transpose()?,
                );
            }
            shown.bounds.push(bounds);
        }
        if has_subscripts {
            self.expect(")").map(|()| shown)
        } else {
            Ok(shown)
        }
    }

    /// Device parameters belong to each system, and change nothing here.
    fn parameter(&mut self) -> Parsed<()> {
        if self.eat("(") {
            return self.skip_to_close();
        }
        while !self.is_at_argument_end() && !matches!(self.peek(), b':' | b',') {
            match self.peek() {
                b'"' => drop(self.string()?),
                _ if self.eat("(") => self.skip_to_close()?,
                _ => self.at += 1,
            }
        }
        Ok(())
    }

    fn device(&mut self, verb: Verb) -> Parsed<Action> {
        let (device, mut parameters) = (self.expression()?, 0);
        while self.eat(":") {
            self.parameter()?;
            parameters += 1;
        }
        Ok(Action::Device(device, verb == Verb::Open && parameters > 1))
    }

    fn start(&mut self) -> Parsed<Action> {
        let restored = match self.peek() {
            b':' => Restored::CannotRestart,
            _ if self.eat("*") => Restored::All,
            _ if self.eat("()") => Restored::These(Vec::new()),
            _ if self.eat("(") => Restored::These(self.list_to_close(Self::local_or_indirect)?),
            _ => Restored::These(vec![self.local_or_indirect()?]),
        };
        if self.eat(":") {
            self.parameter()?;
        }
        Ok(Action::Start(restored))
    }
}
