//! Lines of commands, and Caché's blocks in braces.

use super::{Parsed, Parser, is_one_of};
use crate::m::fault::Code;
use crate::m::tree::{Action, Block, Command, Expr, Loop, Restored, Verb};

const VERBS: &[(&str, Verb)] = &[
    ("BREAK B", Verb::Break),
    ("CLOSE C", Verb::Close),
    ("DO D", Verb::Do),
    ("ELSE E", Verb::Else),
    ("FOR F", Verb::For),
    ("GOTO G", Verb::Goto),
    ("HALT", Verb::Halt),
    ("HANG H", Verb::Hang),
    ("IF I", Verb::If),
    ("JOB J", Verb::Job),
    ("KILL K", Verb::Kill),
    ("LOCK L", Verb::Lock),
    ("MERGE M", Verb::Merge),
    ("NEW N", Verb::New),
    ("OPEN O", Verb::Open),
    ("QUIT Q", Verb::Quit),
    ("READ R", Verb::Read),
    ("SET S", Verb::Set),
    ("TCOMMIT TC", Verb::Commit),
    ("TRESTART TRE", Verb::Restart),
    ("TROLLBACK TRO", Verb::Rollback),
    ("TSTART TS", Verb::Start),
    ("USE U", Verb::Use),
    ("VIEW V", Verb::View),
    ("WHILE", Verb::While),
    ("WRITE W", Verb::Write),
    ("XECUTE X", Verb::Execute),
    ("ZHALT", Verb::Exit),
    ("ZKILL ZK ZWITHDRAW ZWI", Verb::KillValue),
    ("ZWRITE ZWR ZW", Verb::Show),
];

impl Parser<'_> {
    /// The commands up to the end of the line. What does not parse becomes a command that fails, so
    /// that those before it still run.
    pub(in crate::m) fn line(&mut self) -> Vec<Command> {
        let mut commands = Vec::new();
        loop {
            self.skip_blanks();
            if self.is_at_line_end() {
                self.skip_comment();
                return commands;
            }
            if let Err(flaw) = self.command(&mut commands) {
                commands.push(Command {
                    at: flaw.0,
                    action: Action::Fault(flaw.1),
                });
                self.eat_while(|byte| byte != b'\n');
            }
        }
    }

    fn is_at_comment(&self) -> bool {
        self.peek() == b';' || self.is_in_braces && self.source[self.at..].starts_with(b"//")
    }

    fn skip_comment(&mut self) {
        if self.is_at_comment() {
            self.eat_while(|byte| byte != b'\n');
        }
    }

    fn is_at_line_end(&self) -> bool {
        self.peek() == b'\n' || self.is_at_comment() || self.is_in_braces && self.peek() == b'}'
    }

    pub(super) fn is_at_argument_end(&self) -> bool {
        matches!(self.peek(), b' ' | b'\t' | b'{') || self.is_at_line_end()
    }

    fn command(&mut self, commands: &mut Vec<Command>) -> Parsed<()> {
        let (at, word) = (self.at, self.keyword());
        let verb = VERBS
            .iter()
            .find(|(names, _)| is_one_of(&word, names))
            .map_or(Verb::Unknown, |found| found.1);
        if word.is_empty() {
            return self.fail("expected a command");
        }
        let is_scoping = matches!(verb, Verb::If | Verb::Else | Verb::For | Verb::While);
        let condition = (!is_scoping && self.eat(":"))
            .then(|| self.expression())
            .transpose()?;
        if !(self.is_at_argument_end() || is_scoping && self.peek() == b'(') {
            return self.fail("expected a space after the command");
        }
        let _ = self.eat(" ") || self.eat("\t");
        let has_arguments = !self.is_at_argument_end();
        let mut own = Vec::new();
        let parsed = match verb {
            Verb::For => self
                .nested(|parser| parser.for_loop(has_arguments))
                .map(|action| own.push(Command { at, action })),
            Verb::If | Verb::While
                if has_arguments && let Some(action) = self.with_braces(verb)? =>
            {
                own.push(Command { at, action });
                Ok(())
            }
            Verb::Unknown | Verb::Job | Verb::View | Verb::While => {
                let message = match verb {
                    Verb::Job => "JOB is not supported: M code cannot start a process".to_owned(),
                    Verb::View => "VIEW is not supported".to_owned(),
                    Verb::While => "WHILE needs a condition and a block in braces".to_owned(),
                    _ => format!("there is no command {word}"),
                };
                own.push(Command {
                    at,
                    action: Action::Fault(
                        if verb == Verb::Unknown {
                            Code::SYNTAX
                        } else {
                            Code::UNSUPPORTED
                        }
                        .fault(message),
                    ),
                });
                self.skip_arguments()
            }
            _ if has_arguments => self.arguments_into(verb, &mut own),
            _ => self
                .without_arguments(verb, &word)
                .map(|action| own.extend(action.map(|action| Command { at, action }))),
        };
        let parsed = parsed.and_then(|()| {
            if self.is_at_argument_end() || is_scoping && self.source[self.at - 1] == b'}' {
                Ok(())
            } else {
                self.fail("expected a space or the end of the line")
            }
        });
        match condition {
            Some(condition) => commands.push(Command {
                at,
                action: Action::When(condition, own),
            }),
            None => commands.append(&mut own),
        }
        parsed
    }

    fn skip_arguments(&mut self) -> Parsed<()> {
        while !self.is_at_argument_end() {
            if self.peek() == b'"' {
                drop(self.string()?)
            } else {
                self.at += 1
            }
        }
        Ok(())
    }

    fn without_arguments(&mut self, verb: Verb, word: &str) -> Parsed<Option<Action>> {
        Ok(Some(match verb {
            Verb::Break => return Ok(None),
            Verb::Do => Action::DoBlock(Default::default()),
            Verb::Else => Action::Else,
            Verb::Halt | Verb::Hang | Verb::Exit if word != "HANG" => Action::Halt(None),
            Verb::If => Action::If(None),
            Verb::Kill => Action::KillAllBut(Vec::new()),
            Verb::Lock => Action::Lock(Vec::new(), None),
            Verb::New => Action::NewAllBut(Vec::new()),
            Verb::Quit => Action::Quit(None),
            Verb::Commit => Action::Commit,
            Verb::Restart => Action::Restart,
            Verb::Rollback => Action::Rollback(None),
            Verb::Start => Action::Start(Restored::CannotRestart),
            Verb::Show | Verb::Write => Action::Show(None),
            _ => return self.fail("expected an argument"),
        }))
    }

    fn for_loop(&mut self, has_arguments: bool) -> Parsed<Action> {
        let parameter = |parser: &mut Self| {
            let mut parts = vec![parser.expression()?];
            while parts.len() < 3 && parser.eat(":") {
                parts.push(parser.expression()?);
            }
            Ok(parts)
        };
        let control = has_arguments
            .then(|| {
                Ok((
                    self.reference()?,
                    self.expect("=").and_then(|()| self.list(parameter))?,
                ))
            })
            .transpose();
        let control = control.and_then(|control| {
            if self.is_at_argument_end() {
                Ok(control)
            } else {
                self.fail("expected a space")
            }
        })?;
        let body = match self.block()? {
            Some(block) => block,
            None => vec![self.line()],
        };
        Ok(Action::For(Box::new(Loop { control, body })))
    }

    /// Passes over blanks, comments and line ends.
    fn skip_space(&mut self) {
        loop {
            self.skip_blanks();
            self.skip_comment();
            if !self.eat("\n") {
                return;
            }
        }
    }

    /// The block in braces that comes next, if one does.
    fn block(&mut self) -> Parsed<Option<Block>> {
        let start = self.at;
        self.skip_space();
        if !self.eat("{") {
            self.at = start;
            return Ok(None);
        }
        let (opening, was_in_braces, mut lines) = (
            self.at - 1,
            std::mem::replace(&mut self.is_in_braces, true),
            Vec::new(),
        );
        while self.at < self.source.len() && self.peek() != b'}' {
            lines.push(self.nested(|parser| Ok(parser.line()))?);
            self.skip_space();
        }
        self.is_in_braces = was_in_braces;
        if !self.eat("}") {
            self.at = opening;
            return self.fail("this brace is never closed");
        }
        Ok(Some(lines))
    }

    /// Conditions and their block, or nothing if no block follows them.
    fn guarded_block(&mut self) -> Parsed<Option<(Vec<Expr>, Block)>> {
        let start = self.at;
        if let Ok(conditions) = self.list(Self::expression)
            && let Some(block) = self.block()?
        {
            return Ok(Some((conditions, block)));
        }
        self.at = start;
        Ok(None)
    }

    fn with_braces(&mut self, verb: Verb) -> Parsed<Option<Action>> {
        let Some(first) = self.guarded_block()? else {
            return Ok(None);
        };
        if verb == Verb::While {
            return Ok(Some(Action::While(first.0, first.1)));
        }
        let mut branches = vec![first];
        while branches
            .last()
            .is_some_and(|(conditions, _)| !conditions.is_empty())
        {
            let end = self.at;
            self.skip_space();
            let word = self.keyword();
            self.skip_blanks();
            let branch = match &*word {
                "ELSEIF" => self.guarded_block()?,
                "ELSE" | "E" => self.block()?.map(|block| (Vec::new(), block)),
                _ => None,
            };
            let Some(branch) = branch else {
                self.at = end;
                break;
            };
            branches.push(branch);
        }
        Ok(Some(Action::Branches(branches)))
    }
}
