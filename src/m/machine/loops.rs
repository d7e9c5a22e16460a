//! FOR, and Caché's IF and WHILE with braces.

use std::ops::{ControlFlow, Range};

use super::nodes::NodeAddress;
use super::process::Machine;
use super::program::{Block, Branch, Flow, ForLoop, ForParameter, LoopBody, Operand};
use crate::m::fault::{ErrorCode, MResult};
use crate::m::value::Value;
use crate::m::variables::{Scope, Symbol};
use crate::number::Decimal;

/// Whether a loop goes on after a round, and if not, what comes after the loop.
type AfterRound = ControlFlow<Flow>;

/// The step and the limit of `FOR I=START:STEP:LIMIT`.
#[derive(Clone, Copy)]
struct Counter {
    step: Decimal,
    limit: Option<Decimal>,
}

impl Counter {
    fn is_past(self, value: Decimal) -> bool {
        match self.limit {
            Some(limit) if self.step.is_negative() => value < limit,
            Some(limit) => value > limit,
            None => false,
        }
    }

    /// A way to count in `address` with no decimal arithmetic, if it is a local with no subscripts
    /// and the step is an integer.
    fn in_integers(self, address: NodeAddress) -> Option<IntegerCounter> {
        if address.has_subscripts() {
            return None;
        }
        // A limit with a fraction is cut towards zero, so the range stops short of it on either
        // side.
        let within_limit = match self.limit.map(Decimal::to_integer) {
            Some(limit) if self.step.is_negative() => limit + 1..i64::MAX,
            Some(limit) => i64::MIN..limit,
            None => i64::MIN..i64::MAX,
        };
        Some(IntegerCounter {
            symbol: address.symbol,
            step: self.step.as_integer()?,
            within_limit,
        })
    }
}

struct IntegerCounter {
    symbol: Symbol,
    step: i64,
    /// The values that are surely not past the limit. The last round is left to [`Counter`].
    within_limit: Range<i64>,
}

impl IntegerCounter {
    /// Moves the variable on, if it is still an integer and stays well within the limit.
    #[inline(always)]
    fn advance(&self, machine: &mut Machine) -> bool {
        if let Some(Value::Number(number)) = &mut machine.variables.node_mut(self.symbol).value
            && let Some(integer) = number.as_integer()
            && self.within_limit.contains(&(integer + self.step))
        {
            *number = (integer + self.step).into();
            return true;
        }
        false
    }
}

impl Machine {
    #[inline(always)]
    fn run_block(&mut self, block: &Block) -> MResult<Flow> {
        for line in block {
            match self.run_commands_of_line(line)? {
                Flow::NextCommand | Flow::NextLine => {}
                flow => return Ok(flow),
            }
        }
        Ok(Flow::NextCommand)
    }

    fn are_all_true(&mut self, conditions: &[Operand]) -> MResult<bool> {
        for condition in conditions {
            if !self.truth(condition)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Runs the first of `branches` whose conditions are true.
    pub(in crate::m) fn run_branches(&mut self, branches: &[Branch]) -> MResult<Flow> {
        for branch in branches {
            if self.are_all_true(&branch.conditions)? {
                return self.run_block(&branch.block);
            }
        }
        Ok(Flow::NextCommand)
    }

    #[inline(always)]
    fn run_round(&mut self, body: &Block) -> MResult<AfterRound> {
        self.meter.spend(1)?;
        match self.run_block(body)? {
            Flow::NextCommand | Flow::NextLine => Ok(ControlFlow::Continue(())),
            Flow::Quit => Ok(ControlFlow::Break(Flow::NextCommand)),
            Flow::Goto => Ok(ControlFlow::Break(Flow::Goto)),
            Flow::ReturnText | Flow::ReturnValue => {
                ErrorCode::UNWANTED_VALUE.raise("a QUIT that ends a loop takes no value")
            }
        }
    }

    /// WHILE, or with no conditions a FOR that has no argument.
    pub(in crate::m) fn run_while(&mut self, branch: &Branch) -> MResult<Flow> {
        while self.are_all_true(&branch.conditions)? {
            if let ControlFlow::Break(flow) = self.run_round(&branch.block)? {
                return Ok(flow);
            }
        }
        Ok(Flow::NextCommand)
    }

    pub(in crate::m) fn run_for(&mut self, for_loop: &ForLoop) -> MResult<Flow> {
        let body = &for_loop.body;
        self.with_address(&for_loop.variable, |machine, address| {
            for parameter in &for_loop.parameters {
                let after = match parameter {
                    ForParameter::Value(operand) => {
                        let value = machine.evaluate(operand)?;
                        machine.store(address, value)?;
                        machine.run_rounds(body, None)?
                    }
                    ForParameter::Count { start, step, limit } => {
                        let start = machine.number(start)?;
                        let step = machine.number(step)?;
                        let limit = match limit {
                            Some(limit) => Some(machine.number(limit)?),
                            None => None,
                        };
                        machine.count(address, start, Counter { step, limit }, body)?
                    }
                };
                if let ControlFlow::Break(flow) = after {
                    return Ok(flow);
                }
            }
            Ok(Flow::NextCommand)
        })
    }

    /// Runs one round of `body`, and as many more as `counter` can move the variable on for.
    #[inline(never)]
    fn run_rounds(
        &mut self,
        body: &LoopBody,
        counter: Option<&IntegerCounter>,
    ) -> MResult<AfterRound> {
        let advance = |machine: &mut Self| counter.is_some_and(|counter| counter.advance(machine));
        match body {
            LoopBody::DotBlock { at, block } => {
                self.meter.spend(1)?;
                self.frames.at = *at;
                self.repeat_block(block, advance)?;
                Ok(ControlFlow::Continue(()))
            }
            LoopBody::Lines(lines) => loop {
                let after = self.run_round(lines)?;
                if after.is_break() || !advance(self) {
                    return Ok(after);
                }
            },
        }
    }

    fn count(
        &mut self,
        address: NodeAddress,
        start: Decimal,
        counter: Counter,
        body: &LoopBody,
    ) -> MResult<AfterRound> {
        let loop_at = self.frames.at;
        if !address.has_subscripts() && self.variables.scope(address.symbol) == Scope::Local {
            self.set_local_to_number(address.symbol, start);
        } else {
            self.store(address, Value::Number(start))?;
        }
        if counter.is_past(start) {
            return Ok(ControlFlow::Continue(()));
        }
        let in_integers = counter.in_integers(address);
        loop {
            let after = self.run_rounds(body, in_integers.as_ref())?;
            if after.is_break() {
                return Ok(after);
            }
            // The body may have changed the variable, so it is read again.
            self.frames.at = loop_at;
            let current = self.loop_variable(address)?;
            let next = current.number()?.plus(counter.step)?;
            if counter.is_past(next) {
                return Ok(ControlFlow::Continue(()));
            }
            *current = Value::Number(next);
        }
    }

    fn loop_variable(&mut self, address: NodeAddress) -> MResult<&mut Value> {
        if !address.has_subscripts() {
            self.local(address.symbol)?;
        }
        let top = self.variables.node_mut(address.symbol);
        match top.value_mut(&self.stacks.keys[address.keys()]) {
            Some(value) => Ok(value),
            None => ErrorCode::UNDEFINED_INDEX.raise("the loop's variable is undefined"),
        }
    }
}
