//! Error processing, and the other ways for a frame to end that are not plain.
//!
//! An error travels up as an `Err`. Each frame that it reaches lowers the stacks to where they
//! stood, and runs `$ETRAP` in its own place. If the trap leaves `$ECODE` set, the error goes on to
//! the caller. GT.M's `$ZTRAP` has rules of its own, which are in `ztrap`.

use std::rc::Rc;

use super::process::Machine;
use super::program::{Flow, ResultStack};
use super::state::{FrameKind, StackHeights, StackLevel, TrapKind, Traps};
use super::ztrap::ZtrapEnding;
use crate::encoding::text;
use crate::m::fault::{ErrorCode, Fault, Interrupt, MResult};
use crate::m::syntax::Special;
use crate::m::value::Value;

/// Describing an error costs about as much as work on this many bytes of a string.
const COST_OF_RECORDING: usize = 4096;

impl Machine {
    /// NEW of `$ETRAP`, `$ESTACK`, `$TEST` or `$ZTRAP`.
    pub(in crate::m) fn new_special(&mut self, special: Special) -> MResult<()> {
        let level = self.frames.level();
        match special {
            Special::Etrap => self.traps.new_trap(TrapKind::Etrap, level),
            Special::Ztrap => self.traps.new_trap(TrapKind::Ztrap, level),
            Special::Estack => self.traps.new_base_level(level),
            _ => self.frames.save_test(),
        }
        self.grow(Traps::HIDDEN_SIZE)
    }

    /// `SET $ECODE`, which clears the error, or raises the one that `codes` list.
    pub(super) fn set_error_codes(&mut self, codes: &str) -> MResult<()> {
        if codes.is_empty() {
            self.traps.clear_error();
            return Ok(());
        }
        if let Some(rest) = codes.strip_prefix(',')
            && let Some(inside) = rest.strip_suffix(',')
            && inside
                .split(',')
                .all(|code| code.starts_with(['M', 'U', 'Z']))
        {
            let mut fault = ErrorCode::ARGUMENT.fault("the code set $ECODE");
            fault.codes = inside.to_owned();
            return Err(fault.into());
        }
        ErrorCode::BAD_ERROR_CODE
            .raise("$ECODE takes codes that begin with M, U or Z, between commas")
    }

    /// Takes the top frame on to its end, with its traps, after its lines have stopped with `flow`.
    /// The stacks stood at these `heights` when it began.
    #[inline(never)]
    pub(super) fn finish_frame(
        &mut self,
        mut flow: MResult<Flow>,
        heights: StackHeights,
    ) -> MResult<ResultStack> {
        if let Ok(Flow::Goto) = flow {
            flow = self.resume(0);
        }
        match flow.and_then(|flow| self.check_ending(flow)) {
            Ok(stack) => Ok(stack),
            Err(interrupt) => self.recover(interrupt, heights),
        }
    }

    /// Fails unless the top frame may end with `flow`. If it may, this says where its result is.
    pub(super) fn check_ending(&self, flow: Flow) -> MResult<ResultStack> {
        let level = self.frames.level();
        if level > 0 && self.transactions.stack_level() == Some(level) {
            return ErrorCode::QUIT_IN_TRANSACTION
                .raise("the code quit with its transaction open; TCOMMIT or TROLLBACK is missing");
        }
        let wants_result = self.frames.top().kind == FrameKind::Extrinsic;
        match flow.result_stack() {
            Some(stack) if wants_result => Ok(stack),
            Some(_) => ErrorCode::UNWANTED_VALUE
                .raise("this QUIT has a value, but does not end an extrinsic function"),
            None if wants_result => {
                ErrorCode::MISSING_VALUE.raise("an extrinsic function must QUIT with a value")
            }
            None => Ok(ResultStack::Text),
        }
    }

    /// Deals with `interrupt` in the top frame, and with each further one that that leads to.
    #[cold]
    fn recover(
        &mut self,
        mut interrupt: Box<Interrupt>,
        heights: StackHeights,
    ) -> MResult<ResultStack> {
        loop {
            self.lower_stacks(heights);
            let resumed = match &mut *interrupt {
                Interrupt::Restart if let Some(skipped) = self.rewind_to_restart_point() => self
                    .resume(skipped)
                    .and_then(|flow| self.check_ending(flow)),
                Interrupt::Fault(fault) if self.is_for_ztrap(fault) => {
                    self.record_if_new(fault);
                    match self.run_ztrap() {
                        ZtrapEnding::InFrame(result) => result,
                        ZtrapEnding::ForCaller(mut next) => {
                            if let Interrupt::Fault(fault) = &mut *next {
                                self.record_if_new(fault);
                            }
                            self.lower_stacks(heights);
                            return Err(next);
                        }
                    }
                }
                Interrupt::Fault(fault) => {
                    if !self.is_trapped_here(fault)? {
                        return Err(interrupt);
                    }
                    self.run_trap(fault.clone())
                }
                _ => return Err(interrupt),
            };
            match resumed {
                Ok(stack) => {
                    // The first frame is never left, so its uncleared error must be taken here.
                    if self.frames.level() == 0
                        && let Some(fault) = self.traps.take_error_from(0)
                    {
                        return Err(fault.into());
                    }
                    return Ok(stack);
                }
                Err(next) => interrupt = next,
            }
        }
    }

    /// Records `fault` if it is new, and says whether the top frame's trap is to run for it.
    fn is_trapped_here(&mut self, fault: &mut Fault) -> MResult<bool> {
        self.record_if_new(fault);
        let trap = &self.traps.trap;
        match trap.kind {
            TrapKind::Ztrap if trap.code.is_empty() => fault.skips_ztraps = true,
            TrapKind::Etrap if !trap.code.is_empty() => fault.skips_ztraps = false,
            _ => {}
        }
        // An error during a trap ends that trap's level, and goes to the one below.
        if self.traps.replace_active_error(fault, self.frames.level()) {
            if self.transactions.is_open() {
                self.roll_back(0)?;
            }
            return Ok(false);
        }
        Ok(!fault.is_final && self.traps.trap.is_set_as(TrapKind::Etrap))
    }

    /// Runs `$ETRAP` in place of the top frame's own code.
    fn run_trap(&mut self, fault: Fault) -> MResult<ResultStack> {
        self.traps.begin_trap(fault, self.frames.level());
        self.meter.spend(1)?;
        let trap = self.lines_of(&Value::String(self.traps.trap.code.clone()))?;
        let first = trap.source.entered_at(0, 0);
        self.frames.jump(Rc::clone(&trap), 0, first);
        let flow = self.resume(0)?;

        // A trap that runs to its end quits, with an empty value if one is due. So does one that
        // leaves the error standing, as nobody will see its result.
        let ran_to_end = flow == Flow::NextCommand && Rc::ptr_eq(&trap, &self.frames.top().code);
        let leaves_error =
            matches!(flow, Flow::NextCommand | Flow::Quit) && !self.traps.error_codes.is_empty();
        if ran_to_end || leaves_error {
            return Ok(ResultStack::Text);
        }
        self.check_ending(flow)
    }

    /// Gives `fault` the place of the current command, and adds it to `$ECODE`, unless a deeper
    /// frame has.
    pub(in crate::m) fn record_if_new(&mut self, fault: &mut Fault) {
        if fault.place.is_some() {
            return;
        }
        self.meter.charge(COST_OF_RECORDING);
        let place = self.frames.position();
        self.traps
            .record(fault, &place, self.frames.levels().collect());
        let source = &self.frames.top().code.source;
        let mut excerpt = String::new();
        if !source.lines.is_empty() {
            excerpt = source.excerpt(self.frames.at);
        }
        fault.place = Some((place, excerpt));
    }

    /// `$STACK(LEVEL,DETAIL)`
    pub(in crate::m) fn stack_function(&mut self, arguments: &[Value]) -> MResult<Value> {
        let levels = self.traps.shown_levels(self.frames.levels());
        let number = arguments[0].to_integer()?;
        let detail = arguments.get(1);
        if number == -1 && detail.is_none() {
            return Ok(Value::integer(levels.len() - 1));
        }
        let Some(level) = usize::try_from(number).ok().and_then(|at| levels.get(at)) else {
            return Ok(Value::EMPTY);
        };
        if let Some(detail) = detail {
            return detail_of_level(level, &detail.to_words().to_uppercase());
        }
        Ok(Value::text(match level.kind {
            _ if number == 0 => "mcharset",
            FrameKind::Do | FrameKind::Block => "DO",
            FrameKind::Extrinsic => "$$",
            FrameKind::Xecute => "XECUTE",
        }))
    }
}

fn detail_of_level(level: &StackLevel, detail: &str) -> MResult<Value> {
    let source = &level.code.source;
    match detail {
        "ECODE" => Ok(Value::text(&level.error_codes)),
        "MCODE" => Ok(Value::text(text::show(
            &source.text(source.line_at(level.at)),
        ))),
        "PLACE" if source.name.is_empty() => Ok(Value::text("@")),
        "PLACE" => Ok(Value::text(source.place(level.at))),
        _ => ErrorCode::ARGUMENT
            .raise("$STACK's second argument is \"ECODE\", \"MCODE\" or \"PLACE\""),
    }
}
