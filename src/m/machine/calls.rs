//! Running lines, and the frames that DO, extrinsic functions and XECUTE run them in.
//!
//! A frame that ends plainly is dealt with here. One that ends in a GOTO or an error, or with a
//! transaction open, goes to `finish_frame` in `errors`.

use std::rc::Rc;

use super::process::Machine;
use super::program::{
    Actual, Call, Callee, Command, DotBlock, EntryReference, Flow, Operand, ResultStack,
};
use super::state::{FrameKind, Routine, Routines, StackHeights};
use crate::m::fault::{ErrorCode, MResult};
use crate::m::syntax::NextLine;
use crate::m::variables::Symbol;

/// What a new frame is to run.
#[derive(Clone, Copy)]
struct FrameStart<'c> {
    kind: FrameKind,
    home: usize,
    code: &'c Rc<Routine>,
    first: NextLine,
    dots: usize,
}

impl Machine {
    /// Runs `commands` until one of them says to do something else.
    #[inline(always)]
    pub(in crate::m) fn run_commands_of_line(&mut self, commands: &[Command]) -> MResult<Flow> {
        for command in commands {
            self.frames.at = command.at;
            match command.action.run(self)? {
                Flow::NextCommand => {}
                flow => return Ok(flow),
            }
        }
        Ok(Flow::NextCommand)
    }

    /// Runs lines of `code` from `next` on, until they end, quit or jump. The first `skipped`
    /// commands of the first line have run already.
    #[inline(always)]
    fn run_lines(
        &mut self,
        code: &Routine,
        mut next: NextLine,
        mut skipped: usize,
    ) -> MResult<Flow> {
        loop {
            let index = match next {
                NextLine::At(index) => index,
                NextLine::End => return Ok(Flow::NextCommand),
                NextLine::WithFormals(index) => return self.fall_into_formals(code, index),
            };
            let body = match code.lines[index].body.get() {
                Some(body) => body,
                None => self.compile_line(code, index)?,
            };
            match self.run_commands_of_line(&body.commands[skipped..])? {
                Flow::NextCommand | Flow::NextLine => next = body.following,
                flow => return Ok(flow),
            }
            skipped = 0;
        }
    }

    #[cold]
    fn fall_into_formals(&mut self, code: &Routine, index: usize) -> MResult<Flow> {
        self.frames.at = code.source.lines[index].range.start;
        ErrorCode::FELL_INTO_FORMALS
            .raise("the code ran on into a label that takes parameters; a QUIT is missing")
    }

    /// Runs the top frame from its target, through any GOTO. The first `skipped` commands of that
    /// line have run already.
    #[inline(never)]
    pub(super) fn resume(&mut self, mut skipped: usize) -> MResult<Flow> {
        loop {
            let code = Rc::clone(&self.frames.top().code);
            match self.run_lines(&code, self.frames.target, skipped)? {
                Flow::Goto => skipped = 0,
                flow => return Ok(flow),
            }
        }
    }

    /// Runs a routine from its first line, in the first frame.
    pub(in crate::m) fn run_outermost_routine(&mut self, name: &str) -> MResult<()> {
        let home = self.load_routine(name)?;
        self.run_outermost(home, self.routines.get(home))
    }

    /// Runs lines of commands in the first frame. An error of earlier ones is forgotten.
    pub(in crate::m) fn run_outermost_lines(&mut self, source: &[u8]) -> MResult<()> {
        self.traps.clear_error();
        self.run_outermost(Routines::NONE, Rc::new(Routine::unnamed(source)))
    }

    fn run_outermost(&mut self, home: usize, code: Rc<Routine>) -> MResult<()> {
        self.frames.begin(home, code);
        self.lower_stacks(StackHeights::default());
        self.deeper(|machine| {
            let flow = machine.resume(0);
            machine.finish_frame(flow, StackHeights::default())?;
            Ok(())
        })
    }

    /// Runs a new frame, and runs it again for as long as it ends plainly and `again` says so. The
    /// caller puts back the names that it hides. A frame with no result leaves empty text.
    #[inline(always)]
    fn run_frame(
        &mut self,
        start: FrameStart,
        mut again: impl FnMut(&mut Self) -> bool,
    ) -> MResult<ResultStack> {
        self.descend()?;
        let heights = self.stack_heights();
        self.frames
            .push(start.kind, start.home, Rc::clone(start.code), start.dots);
        let flow = if self.native_stack.has_room() {
            loop {
                match self.run_lines(start.code, start.first, 0) {
                    Ok(Flow::NextCommand | Flow::Quit) if again(self) => {}
                    flow => break flow,
                }
            }
        } else {
            self.frames.target = start.first;
            self.with_more_stack(|machine| machine.resume(0))
        };

        let wants_result = start.kind == FrameKind::Extrinsic;
        let result = match flow {
            _ if self.transactions.is_open() => self.finish_frame(flow, heights),
            Ok(Flow::ReturnText) if wants_result => Ok(ResultStack::Text),
            Ok(Flow::ReturnValue) if wants_result => Ok(ResultStack::Values),
            Ok(Flow::NextCommand | Flow::Quit) if !wants_result => Ok(ResultStack::Text),
            _ => self.finish_frame(flow, heights),
        };
        let level = self.frames.level();
        self.frames.pop();
        self.native_stack.depth -= 1;
        if self.traps.are_idle_at(level) {
            result
        } else {
            self.traps.leave_level(level, result)
        }
    }

    /// DO with no argument.
    #[inline(never)]
    pub(in crate::m) fn call_block(&mut self, block: &DotBlock) -> MResult<()> {
        self.run_dot_block(block, |_| false)
    }

    /// Runs `block` as the whole body of a loop: once, and again each time that `advance` moves the
    /// loop on. It may stop sooner, where leaving the frame has more to do than undo its NEWs.
    #[inline(never)]
    pub(super) fn repeat_block(
        &mut self,
        block: &DotBlock,
        advance: impl Fn(&mut Self) -> bool,
    ) -> MResult<()> {
        /// A round of the loop is one step, and entering the block is another.
        const STEPS_PER_ROUND: i64 = 2;
        let hidden_count = self.variables.hidden_count();
        let test = self.frames.test;
        let block_level = self.frames.level() + 1;
        self.run_dot_block(
            block,
            #[inline(always)]
            |machine| {
                if machine.transactions.is_open()
                    || !machine.traps.are_idle_at(block_level)
                    || machine.meter.steps_left() < STEPS_PER_ROUND
                {
                    return false;
                }
                machine.variables.restore(hidden_count);
                machine.frames.test = test;
                advance(machine) && machine.meter.spend(STEPS_PER_ROUND).is_ok()
            },
        )
    }

    #[inline(always)]
    fn run_dot_block(
        &mut self,
        block: &DotBlock,
        again: impl FnMut(&mut Self) -> bool,
    ) -> MResult<()> {
        let caller = self.frames.top();
        let code = Rc::clone(&caller.code);
        let dots = caller.dots + 1;
        let first = match block.first.get() {
            Some(first) => first,
            None => {
                let source = &code.source;
                let first = source.next_from(source.line_at(self.frames.at) + 1, dots);
                block.first.set(Some(first));
                first
            }
        };
        let start = FrameStart {
            kind: FrameKind::Block,
            home: caller.home,
            code: &code,
            first,
            dots,
        };
        let hidden_count = self.variables.hidden_count();
        let result = self.run_frame(start, again);
        self.variables.restore(hidden_count);
        result?;
        Ok(())
    }

    #[inline(never)]
    pub(in crate::m) fn xecute(&mut self, text: &Operand) -> MResult<()> {
        let text = self.evaluate(text)?;
        let code = self.lines_of(&text)?;
        let start = FrameStart {
            kind: FrameKind::Xecute,
            home: self.frames.top().home,
            code: &code,
            first: code.source.entered_at(0, 0),
            dots: 0,
        };
        let hidden_count = self.variables.hidden_count();
        let result = self.run_frame(start, |_| false);
        self.variables.restore(hidden_count);
        result?;
        Ok(())
    }

    /// DO with an argument.
    #[inline(never)]
    pub(in crate::m) fn call_routine(&mut self, call: &Call) -> MResult<()> {
        self.call(call, FrameKind::Do)?;
        Ok(())
    }

    #[inline(never)]
    pub(super) fn call_extrinsic(&mut self, call: &Call) -> MResult<ResultStack> {
        self.call(call, FrameKind::Extrinsic)
    }

    #[inline(always)]
    fn call(&mut self, call: &Call, kind: FrameKind) -> MResult<ResultStack> {
        let found;
        let hidden_count = self.variables.hidden_count();
        let callee = match call.callee.get() {
            Some(callee) if callee.from == self.frames.top().home => {
                self.pass_actuals(callee.formals(), &call.actuals)?;
                callee
            }
            _ => {
                found = self.find_callee_and_pass(call, kind)?;
                &found
            }
        };
        let code = self.routines.get(callee.routine);
        let start = FrameStart {
            kind,
            home: callee.routine,
            code: &code,
            first: callee.first,
            dots: 0,
        };
        let result = self.run_frame(start, |_| false);
        self.variables.restore(hidden_count);
        result
    }

    /// Finds the line of `call`, and passes the actuals to it. They are evaluated before the line
    /// is checked, as in GT.M.
    #[inline(never)]
    fn find_callee_and_pass(&mut self, call: &Call, kind: FrameKind) -> MResult<Callee> {
        let entry = self.find_entry(&call.entry)?;
        self.push_actuals(&call.actuals)?;
        let code = self.routines.get(entry.routine);
        let line = &code.source.lines[entry.line];
        if line.level > 0 {
            return ErrorCode::LEVEL.raise("a line in a block of dots cannot be called");
        }
        let needs_formals = kind == FrameKind::Extrinsic || call.has_parentheses;
        let formals = if needs_formals || line.formals.is_some() {
            Some(Rc::clone(self.compile_formals(&code, entry.line)?))
        } else {
            None
        };
        let callee = Callee {
            from: self.frames.top().home,
            routine: entry.routine,
            first: entry.first,
            formals,
        };
        if call.actuals.len() > callee.formals().len() {
            return ErrorCode::TOO_MANY_ACTUALS
                .raise("there are more arguments than the label has parameters");
        }
        self.bind_formals(callee.formals(), &call.actuals);
        if call.entry.has_constant_names() && call.entry.offset.is_none() {
            call.callee.get_or_init(|| callee.clone());
        }
        Ok(callee)
    }

    /// Evaluates every actual, and only then has the `formals` hide their names.
    #[inline(always)]
    fn pass_actuals(&mut self, formals: &[Symbol], actuals: &[Actual]) -> MResult<()> {
        // The last value need not wait on the stack, and most calls have only that one.
        let Some((Actual::Value(last), earlier)) = actuals.split_last() else {
            self.push_actuals(actuals)?;
            self.bind_formals(formals, actuals);
            return Ok(());
        };
        self.push_actuals(earlier)?;
        let value = self.evaluate(last)?;
        self.variables.hide(formals[earlier.len()], Some(value));
        self.bind_formals(&formals[..earlier.len()], earlier);
        self.bind_formals(&formals[actuals.len()..], &[]);
        Ok(())
    }

    /// Values wait on the stack of values, and arrays wait among the variables.
    #[inline(always)]
    fn push_actuals(&mut self, actuals: &[Actual]) -> MResult<()> {
        for actual in actuals {
            match actual {
                Actual::Value(operand) => {
                    let value = self.evaluate(operand)?;
                    self.stacks.values.push(value);
                }
                Actual::Reference(name) => {
                    let symbol = self.symbol(name)?;
                    self.variables.pass_array(symbol);
                }
                Actual::Missing => {}
            }
        }
        Ok(())
    }

    /// Gives each formal its actual. They are taken off stacks, so the last comes first.
    #[inline(always)]
    fn bind_formals(&mut self, formals: &[Symbol], actuals: &[Actual]) {
        for (index, &formal) in formals.iter().enumerate().rev() {
            match actuals.get(index) {
                Some(Actual::Reference(_)) => self.variables.receive_array(formal),
                Some(Actual::Value(_)) => self.variables.hide(formal, self.stacks.values.pop()),
                Some(Actual::Missing) | None => self.variables.hide(formal, None),
            }
        }
    }

    #[inline(never)]
    pub(in crate::m) fn go_to(&mut self, entry: &EntryReference) -> MResult<Flow> {
        self.meter.spend(1)?;
        let entry = self.find_entry(entry)?;
        let code = self.routines.get(entry.routine);
        let line = &code.source.lines[entry.line];
        if line.level > self.frames.top().dots {
            return ErrorCode::BAD_GOTO.raise("GOTO cannot enter a block of dots");
        }
        self.frames.top_mut().home = entry.routine;
        self.frames.jump(Rc::clone(&code), line.level, entry.first);
        // As in GT.M, a label's parameters are new however it is reached.
        if line.formals.is_some() {
            let formals = self.compile_formals(&code, entry.line)?;
            self.new_locals(formals)?;
        }
        Ok(Flow::Goto)
    }
}
