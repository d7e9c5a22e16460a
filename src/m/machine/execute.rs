//! Commands.

use super::Machine;
use super::place::Place;
use crate::m::fault::{Code, Interrupt, Run};
use crate::m::tree::{Action, Block, Command, Expr, Loop};
use crate::m::value::Value;
use crate::m::variables::Binding;
use crate::number::Decimal;

/// What comes after a command. QUIT's value and GOTO's target are in the frame.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flow {
    Next,
    NextLine,
    Quit,
    Goto,
}

impl Machine {
    pub(super) fn execute(&mut self, commands: &[Command]) -> Run<Flow> {
        for command in commands {
            self.at = command.at;
            let flow = match &command.action {
                Action::SetLocal(symbol, expr @ Expr::Arithmetic(..)) => {
                    let number = self.number(expr)?;
                    match &mut self.variables.node_mut(*symbol).value {
                        Some(Value::Number(old)) => *old = number,
                        other => *other = Some(Value::Number(number)),
                    }
                    continue;
                }
                Action::SetLocal(symbol, expr) => {
                    self.set_local(*symbol, expr)?;
                    continue;
                }
                Action::If(Some(condition)) => {
                    self.test = self.truth(condition)?;
                    if self.test { continue } else { Flow::NextLine }
                }
                Action::When(condition, _) if !self.truth(condition)? => continue,
                action => self.act(action)?,
            };
            if flow != Flow::Next {
                return Ok(flow);
            }
        }
        Ok(Flow::Next)
    }

    /// The commands that decide what runs next. A postconditional has been found true already.
    fn act(&mut self, action: &Action) -> Run<Flow> {
        match action {
            Action::When(_, commands) => return self.execute(commands),
            Action::Indirect(verb, text) => return self.execute_indirect(*verb, text),
            Action::If(_) if !self.test => return Ok(Flow::NextLine),
            Action::Else if self.test => return Ok(Flow::NextLine),
            Action::For(repetition) => return self.repeat(repetition),
            Action::Branches(branches) => return self.branch(branches),
            Action::While(conditions, block) => return self.repeat_while(conditions, block),
            Action::Quit(value) => {
                self.frame_mut().result = value.as_ref().map(|value| self.evaluate(value)).transpose()?;
                return Ok(Flow::Quit);
            }
            Action::Goto(entry) => return self.go_to(entry),
            Action::Do(call) => self.call_routine(call)?,
            Action::DoBlock => self.call_block()?,
            Action::Execute(code) => self.call_string(code)?,
            Action::Set(targets, value) => self.set(targets, value)?,
            Action::Append(symbol, parts) => self.append(*symbol, parts)?,
            Action::New(symbol) => {
                self.grow(size_of::<Value>()).map(|()| self.variables.hide(*symbol, Binding::default()))?
            }
            _ => self.act_plainly(action)?,
        }
        Ok(Flow::Next)
    }

    #[inline(never)]
    fn act_plainly(&mut self, action: &Action) -> Run<()> {
        match action {
            Action::Kill(reference) => self.with_place(reference, Self::kill),
            Action::KillAllBut(kept) => self.kill_all_but(kept),
            Action::NewSpecial(special) => self.new_special(*special),
            Action::NewAllBut(kept) => self.symbols(kept).map(|kept| self.variables.hide_all_but(kept)),
            Action::Merge(references) => self.merge(&references[0], &references[1]),
            Action::Halt(status) => {
                Err(Box::new(Interrupt::Halt(status.as_ref().map_or(Ok(0), |status| self.integer(status))? as u8)))
            }
            Action::Hang(seconds) => self.number(seconds).and_then(|seconds| self.hang(seconds)),
            Action::Write(value) => self.evaluate(value).and_then(|value| self.write_value(&value)),
            Action::WriteCode(code) => self.integer(code).and_then(|code| self.write_code(code)),
            Action::NewLine => self.new_line(),
            Action::NewPage => self.new_page(),
            Action::Tab(column) => self.integer(column).and_then(|column| self.tab(column)),
            Action::Read(read) => self.read(read),
            Action::Show(shown) => self.show(shown.as_deref()),
            Action::Device(name, has_timeout) => self.use_device(name).map(|()| self.test |= has_timeout),
            Action::Lock(names, timeout) => {
                let start = self.keys.len();
                names.iter().try_for_each(|name| self.pend(name).map(drop))?;
                self.keys.truncate(start);
                timeout.iter().try_for_each(|timeout| self.number(timeout).map(|_| self.test = true))
            }
            Action::Start(restored) => self.start_transaction(restored),
            Action::Commit => self.commit(),
            Action::Rollback(level) => {
                level.as_ref().map_or(Ok(0), |level| self.integer(level)).and_then(|level| self.roll_back(level))
            }
            Action::Restart => self.restart(),
            Action::Fault(fault) => Err(fault.clone().into()),
            _ => Ok(()),
        }
    }

    #[inline]
    fn run_block(&mut self, block: &Block) -> Run<Flow> {
        for line in block {
            if let flow @ (Flow::Quit | Flow::Goto) = self.execute(line)? {
                return Ok(flow);
            }
        }
        Ok(Flow::Next)
    }

    fn are_all_true(&mut self, conditions: &[Expr]) -> Run<bool> {
        conditions.iter().try_fold(true, |so_far, condition| Ok(so_far && self.truth(condition)?))
    }

    #[inline(never)]
    fn branch(&mut self, branches: &[(Vec<Expr>, Block)]) -> Run<Flow> {
        for (conditions, block) in branches {
            if self.are_all_true(conditions)? {
                return self.run_block(block);
            }
        }
        Ok(Flow::Next)
    }

    /// One round of a loop. Gives what comes after the loop, if this ends it.
    #[inline]
    fn round(&mut self, body: &Block) -> Run<Option<Flow>> {
        self.spend(1)?;
        match self.run_block(body)? {
            Flow::Next | Flow::NextLine => Ok(None),
            Flow::Quit if self.frame_mut().result.take().is_some() => {
                Code::UNWANTED_VALUE.raise("a QUIT that ends a loop takes no value")
            }
            Flow::Quit => Ok(Some(Flow::Next)),
            Flow::Goto => Ok(Some(Flow::Goto)),
        }
    }

    #[inline(never)]
    fn repeat_while(&mut self, conditions: &[Expr], body: &Block) -> Run<Flow> {
        while self.are_all_true(conditions)? {
            if let Some(flow) = self.round(body)? {
                return Ok(flow);
            }
        }
        Ok(Flow::Next)
    }

    #[inline(never)]
    fn repeat(&mut self, Loop { control, body }: &Loop) -> Run<Flow> {
        let Some((variable, parameters)) = control else { return self.repeat_while(&[], body) };
        self.with_place(variable, |machine, place| {
            for parameter in parameters {
                let ended = match &parameter[..] {
                    [start, step, limit @ ..] => machine.count(place, [start, step], limit.first(), body)?,
                    _ => machine
                        .evaluate(&parameter[0])
                        .and_then(|value| machine.store(place, value))
                        .and_then(|()| machine.round(body))?,
                };
                if let Some(flow) = ended {
                    return Ok(flow);
                }
            }
            Ok(Flow::Next)
        })
    }

    fn count(
        &mut self,
        place: Place,
        [start, step]: [&Expr; 2],
        limit: Option<&Expr>,
        body: &Block,
    ) -> Run<Option<Flow>> {
        let (at, mut value, step) = (self.at, self.number(start)?, self.number(step)?);
        let limit = limit.map(|limit| self.number(limit)).transpose()?;
        let is_past =
            |value: Decimal| limit.is_some_and(|limit| if step.is_negative() { value < limit } else { value > limit });
        self.store(place, Value::Number(value))?;
        while !is_past(value) {
            if let Some(flow) = self.round(body)? {
                return Ok(Some(flow));
            }
            self.at = at;
            let keys = &self.keys[place.start..place.end];
            let current = if keys.is_empty() {
                self.variables.node_mut(place.symbol).value.as_mut()
            } else {
                self.variables.node_mut(place.symbol).value_mut(keys)
            };
            let Some(current) = current else {
                return if keys.is_empty() {
                    self.undefined(place.symbol, &[])
                } else {
                    Code::UNDEFINED_INDEX.raise("the loop's variable is undefined")
                };
            };
            value = current.number()?.plus(step)?;
            if !is_past(value) {
                *current = Value::Number(value);
            }
        }
        Ok(None)
    }
}
