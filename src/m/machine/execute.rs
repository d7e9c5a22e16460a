//! Commands.

use super::Machine;
use super::place::Place;
use super::stacks::Left;
use crate::m::fault::{Code, Interrupt, Run};
use crate::m::repertoire::Form;
use crate::m::tree::{Action, Block, Command, Expr, Loop};
use crate::m::value::Value;
use crate::m::variables::Variables;
use crate::number::Decimal;

/// What comes after a command. GOTO's target is in the machine.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(usize)]
pub(super) enum Flow {
    Next,
    NextLine,
    Quit,
    /// QUIT with a result, which is on the stack of that name.
    ReturnText,
    ReturnValue,
    Goto,
}

impl Flow {
    /// Where the result is, if there is one.
    #[inline(always)]
    pub(super) fn left(self) -> Option<Left> {
        match self {
            Self::ReturnText => Some(Left::Text),
            Self::ReturnValue => Some(Left::Value),
            _ => None,
        }
    }
}

impl Machine {
    #[inline(never)]
    pub(super) fn execute(&mut self, commands: &[Command]) -> Run<Flow> {
        self.execute_in_place(commands)
    }

    /// For the loops that run line after line, to which a call for each would matter.
    #[inline(always)]
    pub(super) fn execute_in_place(&mut self, commands: &[Command]) -> Run<Flow> {
        for command in commands {
            self.at = command.at;
            match &command.action {
                Action::SetLocal(symbol, expr) => self.set_local(*symbol, expr)?,
                Action::Run(code) => code.run(self)?,
                Action::If(Some(condition)) => {
                    self.test = self.truth(condition)?;
                    if !self.test {
                        return Ok(Flow::NextLine);
                    }
                }
                Action::When(condition, commands) => {
                    if self.truth(condition)?
                        && let flow = self.execute(commands)?
                        && flow != Flow::Next
                    {
                        return Ok(flow);
                    }
                }
                Action::Quit(None) => return Ok(Flow::Quit),
                Action::Quit(Some(value)) => {
                    return Ok(if self.leave(value)? == Left::Text {
                        Flow::ReturnText
                    } else {
                        Flow::ReturnValue
                    });
                }
                Action::DoBlock(first) => self.call_block(first)?,
                Action::Do(call) => self.call_routine(call)?,
                Action::New(symbol) => {
                    self.grow(Variables::HIDDEN_SIZE)?;
                    self.variables.hide(*symbol, None);
                }
                action => match self.steer(action)? {
                    Flow::Next => {}
                    flow => return Ok(flow),
                },
            }
        }
        Ok(Flow::Next)
    }

    /// The other commands that decide what runs next.
    #[inline(never)]
    fn steer(&mut self, action: &Action) -> Run<Flow> {
        match action {
            Action::Indirect(verb, text) => self.execute_indirect(*verb, text),
            Action::If(_) => Ok(if self.test {
                Flow::Next
            } else {
                Flow::NextLine
            }),
            Action::Else => Ok(if self.test {
                Flow::NextLine
            } else {
                Flow::Next
            }),
            Action::For(repetition) => self.repeat(repetition),
            Action::Branches(branches) => self.branch(branches),
            Action::While(conditions, block) => self.repeat_while(conditions, block),
            Action::Goto(entry) => self.go_to(entry),
            _ => self.act_plainly(action).map(|()| Flow::Next),
        }
    }

    #[inline(never)]
    fn act_plainly(&mut self, action: &Action) -> Run<()> {
        match action {
            Action::Execute(code) => self.call_string(code),
            Action::Kill(reference) => self.with_place(reference, Self::kill),
            Action::KillValue(reference) => self.with_place(reference, Self::kill_value),
            Action::KillAllBut(kept) => self.kill_all_but(kept),
            Action::NewSpecial(special) => self.new_special(*special),
            Action::NewAllBut(kept) => {
                self.grow(Variables::HIDDEN_SIZE)?;
                self.symbols(kept)
                    .map(|kept| self.variables.hide_all_but(kept))
            }
            Action::Merge(references) => self.merge(&references[0], &references[1]),
            Action::Halt(status) => Err(Box::new(Interrupt::Halt(
                status
                    .as_ref()
                    .map_or(Ok(0), |status| self.integer(status))? as u8,
            ))),
            Action::Hang(seconds) => self.number(seconds).and_then(|seconds| self.hang(seconds)),
            // GT.M writes each part before it evaluates the next. Halves of a surrogate pair must stay together.
            Action::Write(Expr::Concatenate(parts)) if self.repertoire.form != Form::Utf16 => {
                parts.iter().try_for_each(|part| {
                    self.evaluate(part)
                        .and_then(|value| self.write_value(&value))
                })
            }
            Action::Write(value) => self
                .evaluate(value)
                .and_then(|value| self.write_value(&value)),
            Action::WriteCode(code) => self.integer(code).and_then(|code| self.write_code(code)),
            Action::NewLine => self.new_line(),
            Action::NewPage => self.new_page(),
            Action::Tab(column) => self.integer(column).and_then(|column| self.tab(column)),
            Action::Read(read) => self.read(read),
            Action::Show(shown) => self.show(shown.as_deref()),
            Action::Device(name, has_timeout) => {
                self.use_device(name).map(|()| self.test |= has_timeout)
            }
            Action::Lock(names, timeout) => {
                let start = self.keys.len();
                names
                    .iter()
                    .try_for_each(|name| self.pend(name).map(drop))?;
                self.keys.truncate(start);
                timeout
                    .iter()
                    .try_for_each(|timeout| self.number(timeout).map(|_| self.test = true))
            }
            Action::Start(restored) => self.start_transaction(restored),
            Action::Commit => self.commit(),
            Action::Rollback(level) => level
                .as_ref()
                .map_or(Ok(0), |level| self.integer(level))
                .and_then(|level| self.roll_back(level)),
            Action::Restart => self.restart(),
            Action::Fault(fault) => Err(fault.clone().into()),
            _ => Ok(()),
        }
    }

    #[inline(always)]
    fn run_block(&mut self, block: &Block) -> Run<Flow> {
        for line in block {
            match self.execute_in_place(line)? {
                Flow::Next | Flow::NextLine => {}
                flow => return Ok(flow),
            }
        }
        Ok(Flow::Next)
    }

    fn are_all_true(&mut self, conditions: &[Expr]) -> Run<bool> {
        conditions.iter().try_fold(true, |so_far, condition| {
            Ok(so_far && self.truth(condition)?)
        })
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
    #[inline(always)]
    fn round(&mut self, body: &Block) -> Run<Option<Flow>> {
        self.spend(1)?;
        match self.run_block(body)? {
            Flow::Next | Flow::NextLine => Ok(None),
            Flow::ReturnText | Flow::ReturnValue => {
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
        let Some((variable, parameters)) = control else {
            return self.repeat_while(&[], body);
        };
        self.with_place(variable, |machine, place| {
            for parameter in parameters {
                let ended = match &parameter[..] {
                    [start, step, limit @ ..] => {
                        machine.count(place, [start, step], limit.first(), body)?
                    }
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

    #[inline(never)]
    fn count(
        &mut self,
        place: Place,
        [start, step]: [&Expr; 2],
        limit: Option<&Expr>,
        body: &Block,
    ) -> Run<Option<Flow>> {
        let (at, first, step) = (self.at, self.number(start)?, self.number(step)?);
        let limit = limit.map(|limit| self.number(limit)).transpose()?;
        let is_past = |value: Decimal| {
            limit.is_some_and(|limit| {
                if step.is_negative() {
                    value < limit
                } else {
                    value > limit
                }
            })
        };
        self.store(place, Value::Number(first))?;
        if is_past(first) {
            return Ok(None);
        }
        // While all are integers, a value well within the limit needs no decimal arithmetic.
        let (stride, end) = (
            step.as_integer().filter(|_| place.start == place.end),
            limit.map(Decimal::to_integer),
        );
        let within = if step.is_negative() {
            end.map_or(i64::MIN, |end| end + 1)..i64::MAX
        } else {
            i64::MIN..end.unwrap_or(i64::MAX)
        };
        let advance = |machine: &mut Self| {
            if let Some(stride) = stride
                && let Some(Value::Number(number)) =
                    &mut machine.variables.node_mut(place.symbol).value
                && let Some(next) = number
                    .as_integer()
                    .map(|integer| integer + stride)
                    .filter(|next| within.contains(next))
            {
                *number = next.into();
                return true;
            }
            false
        };
        loop {
            if let [line] = &body[..]
                && let [
                    Command {
                        at,
                        action: Action::DoBlock(first),
                    },
                ] = &line[..]
            {
                self.spend(1)?;
                self.at = *at;
                self.repeat_block(first, advance)?;
            } else if let Some(flow) = self.round(body)? {
                return Ok(Some(flow));
            } else if advance(self) {
                continue;
            }
            self.at = at;
            let current = if place.start == place.end {
                self.variables.node_mut(place.symbol).value.as_mut()
            } else {
                self.variables
                    .node_mut(place.symbol)
                    .value_mut(&self.keys[place.start..place.end])
            };
            let Some(current) = current else {
                return if place.start == place.end {
                    Err(self.undefined(place.symbol, &[]))
                } else {
                    Code::UNDEFINED_INDEX.raise("the loop's variable is undefined")
                };
            };
            let next = current.number()?.plus(step)?;
            match current {
                _ if is_past(next) => return Ok(None),
                Value::Number(number) => *number = next,
                _ => *current = Value::Number(next),
            }
        }
    }
}
