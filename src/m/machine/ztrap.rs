//! GT.M's `$ZTRAP`.
//!
//! Like `$ETRAP`, it runs in place of the frame that failed. Unlike it, it takes no notice of
//! `$ECODE`: the error is over once the trap has begun. If the trap runs to its end, the line that
//! failed runs again from its start.

use std::rc::Rc;

use super::process::Machine;
use super::program::{Flow, ResultStack};
use super::state::{Routine, TrapKind};
use crate::m::fault::{Fault, Interrupt, MResult};
use crate::m::string::Str;
use crate::m::syntax::{NextLine, Special};
use crate::m::value::Value;

pub(super) enum ZtrapEnding {
    /// The frame ran on to this result. An error here is a new one, and is trapped in turn.
    InFrame(MResult<ResultStack>),
    /// The trap's own code failed. It would only fail again, so the frame ends with this.
    ForCaller(Box<Interrupt>),
}

impl Machine {
    /// `SET $ZTRAP`. An `$ETRAP` that it displaces comes back when the frame ends.
    pub(super) fn set_ztrap(&mut self, code: Str) -> MResult<()> {
        if self.traps.trap.is_set_as(TrapKind::Etrap) {
            self.new_special(Special::Ztrap)?;
        }
        self.traps.set_trap(TrapKind::Ztrap, code);
        Ok(())
    }

    pub(super) fn is_for_ztrap(&self, fault: &Fault) -> bool {
        let trap = &self.traps.trap;
        trap.is_set_as(TrapKind::Ztrap)
            && !trap.has_failed
            && !fault.is_final
            && !fault.skips_ztraps
    }

    /// Runs `$ZTRAP` for an error in the top frame, and then whatever is left of that frame.
    pub(super) fn run_ztrap(&mut self) -> ZtrapEnding {
        let failed_code = Rc::clone(&self.frames.top().code);
        let failed_dots = self.frames.top().dots;
        let failed_line = line_to_retry(&failed_code, self.frames.at);

        let trap = match self.enter_ztrap() {
            Ok(trap) => trap,
            Err(interrupt) => return self.fail_ztrap(interrupt),
        };
        let flow = self.resume(0);
        let has_jumped = !Rc::ptr_eq(&trap, &self.frames.top().code);
        let flow = match flow {
            _ if has_jumped => flow,
            Ok(Flow::NextCommand) => {
                self.frames.jump(failed_code, failed_dots, failed_line);
                self.resume(0)
            }
            Ok(quit) => {
                return match self.check_ending(quit) {
                    Ok(stack) => ZtrapEnding::InFrame(Ok(stack)),
                    Err(interrupt) => ZtrapEnding::ForCaller(interrupt),
                };
            }
            // If the trap has set `$ETRAP`, that gets the error instead.
            Err(interrupt)
                if matches!(*interrupt, Interrupt::Fault(_))
                    && self.traps.trap.kind == TrapKind::Ztrap =>
            {
                return self.fail_ztrap(interrupt);
            }
            Err(interrupt) => Err(interrupt),
        };
        ZtrapEnding::InFrame(flow.and_then(|flow| self.check_ending(flow)))
    }

    /// Makes the code of `$ZTRAP` what the top frame runs next, and returns it.
    fn enter_ztrap(&mut self) -> MResult<Rc<Routine>> {
        self.meter.spend(1)?;
        let trap = self.lines_of(&Value::String(self.traps.trap.code.clone()))?;
        let first = trap.source.entered_at(0, 0);
        self.frames.jump(Rc::clone(&trap), 0, first);
        Ok(trap)
    }

    /// Sends an error of the trap's own code past every frame that has the same trap.
    fn fail_ztrap(&mut self, interrupt: Box<Interrupt>) -> ZtrapEnding {
        self.traps.trap.has_failed = true;
        ZtrapEnding::ForCaller(interrupt)
    }
}

/// Where `code` begins again after an error at the offset `at`.
fn line_to_retry(code: &Routine, at: usize) -> NextLine {
    let index = code.source.line_at(at);
    let Some(line) = code.source.lines.get(index) else {
        return NextLine::End;
    };
    // The error was that the code ran on into this label, and a retry must not get in either.
    if line.formals.is_some() && at < line.body {
        return NextLine::WithFormals(index);
    }
    // A line between braces is compiled as part of the line that opens them, which is the one to
    // run again.
    let mut so_far = code.lines[..=index].iter();
    let opening = so_far.rposition(|line| line.body.get().is_some());
    NextLine::At(opening.unwrap_or(index))
}
