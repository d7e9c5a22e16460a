//! A line of commands: each one's verb, its postconditional, and whether it has arguments.

use super::cursor::{ParseResult, Parser};
use crate::m::fault::{ErrorCode, Fault};
use crate::m::syntax::command::{Action, Command, RestartedLocals};
use crate::m::syntax::expression::Expression;
use crate::m::syntax::keywords::Verb;

impl Parser<'_> {
    /// Reads the commands up to the end of the line. What does not parse becomes a command that
    /// fails, so that those before it still run.
    pub(in crate::m) fn line(&mut self) -> Vec<Command> {
        let mut commands = Vec::new();
        loop {
            self.skip_blanks();
            if self.is_at_line_end() {
                self.skip_comment();
                return commands;
            }
            if let Err(error) = self.command(&mut commands) {
                commands.push(Command {
                    at: error.at,
                    action: Action::Fault(Box::new(error.fault)),
                });
                self.eat_while(|byte| byte != b'\n');
            }
        }
    }

    fn is_at_comment(&self) -> bool {
        self.peek() == b';' || (self.is_in_braces && self.source[self.at..].starts_with(b"//"))
    }

    pub(super) fn skip_comment(&mut self) {
        if self.is_at_comment() {
            self.eat_while(|byte| byte != b'\n');
        }
    }

    fn is_at_line_end(&self) -> bool {
        self.peek() == b'\n' || self.is_at_comment() || (self.is_in_braces && self.peek() == b'}')
    }

    pub(super) fn is_at_argument_end(&self) -> bool {
        matches!(self.peek(), b' ' | b'\t' | b'{') || self.is_at_line_end()
    }

    /// Reads one command, and appends a [`Command`] for each of its arguments. Those before a fault
    /// are appended too.
    fn command(&mut self, commands: &mut Vec<Command>) -> ParseResult<()> {
        let at = self.at;
        let word = self.keyword();
        if word.is_empty() {
            return self.fail("expected a command");
        }
        let has_scope = Verb::named(&word).is_some_and(Verb::has_scope);
        let mut condition = None;
        if !has_scope {
            condition = self.after(":", Self::expression)?;
        }
        // Caché allows `IF(X)` with no space.
        if !(self.is_at_argument_end() || (has_scope && self.peek() == b'(')) {
            return self.fail("expected a space after the command");
        }
        if !self.eat(" ") {
            self.eat("\t");
        }

        let mut arguments = Vec::new();
        let parsed = self.after_verb(&word, at, &mut arguments);
        match condition {
            Some(condition) => commands.push(Command {
                at,
                action: Action::When(condition, arguments),
            }),
            None => commands.append(&mut arguments),
        }
        parsed?;
        let ends_in_brace = has_scope && self.source[self.at - 1] == b'}';
        if !self.is_at_argument_end() && !ends_in_brace {
            return self.fail("expected a space or the end of the line");
        }
        Ok(())
    }

    /// Reads what follows the verb `word`, which is at `at`, into `commands`.
    fn after_verb(
        &mut self,
        word: &str,
        at: usize,
        commands: &mut Vec<Command>,
    ) -> ParseResult<()> {
        let has_arguments = !self.is_at_argument_end();
        let unsupported = |message: &str| ErrorCode::UNSUPPORTED.fault(message);
        let action = match Verb::named(word) {
            Some(Verb::For) => self.nested(|parser| parser.for_loop(has_arguments))?,
            Some(Verb::If) if has_arguments && let Some(branches) = self.branches()? => {
                Action::Branches(branches)
            }
            Some(Verb::While) if has_arguments && let Some(branch) = self.guarded_block()? => {
                Action::While(branch)
            }
            Some(Verb::While) => {
                let fault = unsupported("WHILE needs a condition and a block in braces");
                return self.refuse_command(at, fault, commands);
            }
            Some(Verb::Job) => {
                let fault = unsupported("JOB is not supported: M code cannot start a process");
                return self.refuse_command(at, fault, commands);
            }
            None => {
                let fault = ErrorCode::SYNTAX.fault(format!("there is no command {word}"));
                return self.refuse_command(at, fault, commands);
            }
            Some(verb) if has_arguments => return self.arguments_into(verb, commands),
            // There is no debugger to break into.
            Some(Verb::Break) => return Ok(()),
            Some(verb) => self.without_arguments(verb, word)?,
        };
        commands.push(Command { at, action });
        Ok(())
    }

    /// Appends a command that fails, and passes over its arguments. Routines often guard another
    /// system's command with a postconditional, and the rest of the line must then still run.
    fn refuse_command(
        &mut self,
        at: usize,
        fault: Fault,
        commands: &mut Vec<Command>,
    ) -> ParseResult<()> {
        let action = Action::Fault(Box::new(fault));
        commands.push(Command { at, action });
        while !self.is_at_argument_end() {
            if self.peek() == b'"' {
                self.string()?;
            } else {
                self.at += 1;
            }
        }
        Ok(())
    }

    fn without_arguments(&mut self, verb: Verb, word: &str) -> ParseResult<Action> {
        Ok(match verb {
            Verb::Do => Action::DoBlock,
            Verb::Else => Action::Else,
            Verb::Halt | Verb::Zhalt => Action::Halt(None),
            Verb::Hang if word == "H" => Action::Halt(None),
            Verb::If => Action::If(None),
            Verb::Kill => Action::KillAllBut(Vec::new()),
            Verb::Lock => Action::Lock {
                names: Vec::new(),
                timeout: None,
            },
            Verb::New => Action::NewAllBut(Vec::new()),
            Verb::Quit => Action::Quit(None),
            Verb::Tcommit => Action::Commit,
            Verb::Trestart => Action::Restart,
            Verb::Trollback => Action::Rollback(None),
            Verb::Tstart => Action::StartTransaction(RestartedLocals::CannotRestart),
            Verb::Zprint => Action::Zprint {
                first: None,
                last: None,
            },
            Verb::Zshow => Action::Zshow {
                codes: Expression::Text(b"S".into()),
                destination: None,
            },
            Verb::Write | Verb::Zwrite => Action::Zwrite(None),
            _ => return self.fail("expected an argument"),
        })
    }
}
