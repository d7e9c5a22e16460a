//! The stack: DO, extrinsic functions, XECUTE and GOTO, and finding the lines that they name.

use std::cell::Cell;
use std::rc::Rc;

use super::Machine;
use super::execute::Flow;
use super::stacks::{Heights, Left};
use crate::diagnostic::Setting;
use crate::m::fault::{Code, Fault, Run};
use crate::m::parse::STACK_FOR_NESTING;
use crate::m::routine::{Line, Routine};
use crate::m::tree::{Actual, Call, Either, Entry, Expr, Found, Next};
use crate::m::value::Value;
use crate::m::variables::{Symbol, Variables};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FrameKind {
    Do,
    Block,
    Extrinsic,
    Execute,
}

pub(super) struct Frame {
    pub(super) kind: FrameKind,
    /// The routine whose labels are in reach. XECUTE's code borrows its caller's.
    pub(super) home: usize,
    pub(super) code: Rc<Routine>,
    pub(super) level: usize,
    /// Where the command that made it is, in the code of the frame below.
    pub(super) caller_at: usize,
    pub(super) saved_test: Option<bool>,
}

impl Frame {
    pub(super) fn outermost(code: Rc<Routine>) -> Self {
        Self {
            kind: FrameKind::Do,
            home: 0,
            code,
            level: 0,
            caller_at: 0,
            saved_test: None,
        }
    }
}

/// An entry reference with everything in it evaluated.
pub(super) struct Address {
    pub(super) label: Option<String>,
    pub(super) offset: Option<i64>,
    pub(super) routine: Option<String>,
}

/// About where the stack, which grows down, has got to.
#[inline(always)]
fn stack_address() -> usize {
    let marker = 0u8;
    (&raw const marker).addr()
}

impl Machine {
    #[inline]
    pub(super) fn frame(&self) -> &Frame {
        &self.frames[self.frames.len() - 1]
    }

    #[inline]
    pub(super) fn frame_mut(&mut self) -> &mut Frame {
        let top = self.frames.len() - 1;
        &mut self.frames[top]
    }

    /// Goes one deeper, on a new stack if this one is nearly used up.
    #[inline(always)]
    pub(super) fn deeper<T>(&mut self, run: impl FnOnce(&mut Self) -> Run<T>) -> Run<T> {
        self.descend()?;
        let result = if self.has_stack() {
            run(self)
        } else {
            self.with_stack(run)
        };
        self.depth -= 1;
        result
    }

    #[inline(always)]
    fn descend(&mut self) -> Run<()> {
        if self.depth >= self.checked_depth {
            self.check_depth()?;
        }
        self.spend(1).map(|()| self.depth += 1)
    }

    /// Each level may hold long strings, so memory is measured whenever the stack is much deeper than it has been.
    #[cold]
    fn check_depth(&mut self) -> Run<()> {
        const STRIDE: usize = 16;
        let limit = self.limits.depth;
        if self.depth >= limit {
            let message = format!("calls are more than {limit} deep, and may never end");
            return Err(Fault::past_limit(Code::LIMIT, Setting::MaxDepth, message).into());
        } else if self.depth > 0 {
            self.grow(STRIDE.saturating_mul(self.limits.string))?;
        }
        self.checked_depth = limit.min(self.depth + STRIDE);
        Ok(())
    }

    #[inline(always)]
    fn has_stack(&self) -> bool {
        stack_address() > self.stack_floor
    }

    /// Makes sure of the stack that one level may take, and notes how far that holds.
    #[inline(never)]
    fn with_stack<T>(&mut self, run: impl FnOnce(&mut Self) -> Run<T>) -> Run<T> {
        /// Room for further calls, so that a new stack is seldom needed.
        const SPARE: usize = 4 << 20;
        let needed = (self.limits.nesting + 8) * STACK_FOR_NESTING / 4;
        let is_short = stacker::remaining_stack().is_none_or(|left| left < needed);
        let added = if is_short { needed + SPARE } else { 0 };
        // The system's refusal of a stack cannot be caught, so none is asked for that it might refuse.
        if added > 0 && self.added_stack > 0 && self.added_stack + added > self.limits.memory() / 4
        {
            return Code::LIMIT.raise(format!(
                "calls are {} deep, which is all that the memory allows, and may never end",
                self.depth
            ));
        }
        let floor = self.stack_floor;
        self.added_stack += added;
        let result = stacker::maybe_grow(needed, needed + SPARE, || {
            self.stack_floor =
                stack_address().saturating_sub(stacker::remaining_stack().unwrap_or(0)) + needed;
            run(self)
        });
        self.added_stack -= added;
        self.stack_floor = floor;
        result
    }

    pub(super) fn run_outermost(&mut self, home: usize, code: Rc<Routine>) -> Run<()> {
        (self.target, self.frames[0]) = (
            code.entered_at(0, 0),
            Frame {
                home,
                ..Frame::outermost(code)
            },
        );
        self.lower_stacks(Heights::default());
        self.deeper(|machine| {
            let flow = machine.resume(0);
            machine.finish_frame(flow, Heights::default()).map(drop)
        })
    }

    /// Runs a new frame, and runs it again for as long as it ends plainly and `again` says so. Its
    /// caller puts back the names that it hides.
    #[inline(always)]
    fn enter(
        &mut self,
        kind: FrameKind,
        home: usize,
        code: &Rc<Routine>,
        (first, level): (Next, usize),
        mut again: impl FnMut(&mut Self) -> bool,
    ) -> Run<Left> {
        self.descend()?;
        let heights = self.heights();
        let saved_test =
            matches!(kind, FrameKind::Block | FrameKind::Extrinsic).then_some(self.test);
        self.frames.push(Frame {
            kind,
            home,
            code: Rc::clone(code),
            level,
            caller_at: self.at,
            saved_test,
        });
        let flow = if self.has_stack() {
            loop {
                match self.run_lines(code, first, 0) {
                    Ok(Flow::Next | Flow::Quit) if again(self) => {}
                    flow => break flow,
                }
            }
        } else {
            self.target = first;
            self.with_stack(|machine| machine.resume(0))
        };
        let result = match flow {
            Ok(flow)
                if let Some(left) = flow.left()
                    && kind == FrameKind::Extrinsic
                    && self.transaction.is_none() =>
            {
                Ok(left)
            }
            Ok(Flow::Next | Flow::Quit)
                if kind != FrameKind::Extrinsic && self.transaction.is_none() =>
            {
                Ok(Left::Text)
            }
            _ => self.finish_frame(flow, heights),
        };
        if let Some(Frame {
            saved_test,
            caller_at,
            ..
        }) = self.frames.pop()
        {
            (self.test, self.at) = (saved_test.unwrap_or(self.test), caller_at);
        }
        self.depth -= 1;
        self.traps.leave(self.frames.len(), result)
    }

    /// Runs the top frame from its target, through any GOTO. `skipped` commands of that line have run already.
    #[inline(never)]
    pub(super) fn resume(&mut self, mut skipped: usize) -> Run<Flow> {
        loop {
            let code = Rc::clone(&self.frame().code);
            match self.run_lines(&code, self.target, std::mem::take(&mut skipped))? {
                Flow::Goto => {}
                flow => return Ok(flow),
            }
        }
    }

    #[inline(always)]
    fn run_lines(&mut self, code: &Routine, mut next: Next, mut skipped: usize) -> Run<Flow> {
        let lines = &code.lines[..];
        while let Next::Line(index) = next {
            let (commands, following) = match lines[index].parsed.get() {
                Some(parsed) => parsed,
                None => self.parse_line(code, &lines[index])?,
            };
            match self.execute_in_place(&commands[std::mem::take(&mut skipped)..])? {
                Flow::Next | Flow::NextLine => next = *following,
                flow => return Ok(flow),
            }
        }
        let Next::Formals(index) = next else {
            return Ok(Flow::Next);
        };
        self.at = lines[index].range.start;
        Code::FELL_INTO_FORMALS
            .raise("the code ran on into a label that takes parameters; a QUIT is missing")
    }

    #[inline(never)]
    pub(super) fn call_block(&mut self, known: &Cell<Option<Next>>) -> Run<()> {
        self.enter_block(known, |_| false)
    }

    /// For a loop that is nothing but a block: one frame does for each round after which `advance` succeeds.
    #[inline(never)]
    pub(super) fn repeat_block(
        &mut self,
        known: &Cell<Option<Next>>,
        advance: impl Fn(&mut Self) -> bool,
    ) -> Run<()> {
        let (hidden, test, level) = (self.variables.hidden_count(), self.test, self.frames.len());
        self.enter_block(
            known,
            #[inline(always)]
            |machine| {
                if machine.transaction.is_some()
                    || !machine.traps.are_idle_at(level)
                    || machine.steps_left.get() < 2
                {
                    return false;
                }
                machine.variables.restore(hidden);
                machine.test = test;
                advance(machine) && machine.spend(2).is_ok()
            },
        )
    }

    #[inline(always)]
    fn enter_block(
        &mut self,
        known: &Cell<Option<Next>>,
        again: impl FnMut(&mut Self) -> bool,
    ) -> Run<()> {
        let (
            Frame {
                home, code, level, ..
            },
            hidden,
        ) = (self.frame(), self.variables.hidden_count());
        let first = known.get().unwrap_or_else(|| {
            let first = code.next_from(code.line_at(self.at) + 1, level + 1);
            known.set(Some(first));
            first
        });
        let result = self.enter(
            FrameKind::Block,
            *home,
            &Rc::clone(code),
            (first, level + 1),
            again,
        );
        self.variables.restore(hidden);
        result.map(drop)
    }

    #[inline(never)]
    pub(super) fn call_string(&mut self, code: &Expr) -> Run<()> {
        let code = self.evaluate(code).and_then(|text| self.code_of(&text))?;
        let hidden = self.variables.hidden_count();
        let result = self.enter(
            FrameKind::Execute,
            self.frame().home,
            &code,
            (code.entered_at(0, 0), 0),
            |_| false,
        );
        self.variables.restore(hidden);
        result.map(drop)
    }

    #[inline(never)]
    pub(super) fn call_routine(&mut self, call: &Call) -> Run<()> {
        self.call(call, FrameKind::Do).map(drop)
    }

    #[inline(never)]
    pub(super) fn call_extrinsic(&mut self, call: &Call) -> Run<Left> {
        self.call(call, FrameKind::Extrinsic)
    }

    #[inline(always)]
    fn call(&mut self, call: &Call, kind: FrameKind) -> Run<Left> {
        let Found {
            routine: home,
            line: index,
            first,
        } = self.find_line(&call.entry)?;
        let actuals = call.actuals.as_deref().unwrap_or_default();
        // Only the values before the last need to wait on the stack.
        let mut last = None;
        for actual in actuals {
            match actual {
                Actual::Value(value) => {
                    if let Some(earlier) = last.replace(self.evaluate(value)?) {
                        self.values.push(earlier);
                    }
                }
                Actual::Reference(name) => self
                    .symbol(name)
                    .map(|symbol| self.variables.pass_array(symbol))?,
                Actual::Missing => {}
            }
        }
        let code = Rc::clone(&self.routines[home]);
        let line = &code.lines[index];
        if line.level > 0 {
            return Code::LEVEL.raise("a line in a block of dots cannot be called");
        }
        let formals = match line.parsed_formals.get() {
            Some(formals) => &formals[..],
            None if kind != FrameKind::Extrinsic
                && call.actuals.is_none()
                && line.formals.is_none() =>
            {
                &[]
            }
            None => self.parse_formals(&code, line)?,
        };
        if actuals.len() > formals.len() {
            return Code::TOO_MANY_ACTUALS
                .raise("there are more arguments than the label has parameters");
        }
        let hidden = self.variables.hidden_count();
        for (index, &formal) in formals.iter().enumerate().rev() {
            match actuals.get(index) {
                Some(Actual::Reference(_)) => self.variables.receive_array(formal),
                Some(Actual::Value(_)) => self.variables.hide(
                    formal,
                    if last.is_some() {
                        last.take()
                    } else {
                        self.values.pop()
                    },
                ),
                Some(Actual::Missing) | None => self.variables.hide(formal, None),
            }
        }
        let result = self.enter(kind, home, &code, (first, 0), |_| false);
        self.variables.restore(hidden);
        result
    }

    #[cold]
    fn parse_formals<'r>(&mut self, code: &Routine, line: &'r Line) -> Run<&'r [Symbol]> {
        let Some(range) = &line.formals else {
            return Code::NO_FORMALS.raise("the label has no list of parameters");
        };
        let formals = self.parse(&code.source[range.clone()], |parser| parser.formals())?;
        Ok(line.parsed_formals.get_or_init(|| formals))
    }

    #[inline(never)]
    pub(super) fn go_to(&mut self, entry: &Entry) -> Run<Flow> {
        let Found {
            routine: home,
            line,
            first,
        } = self.spend(1).and_then(|()| self.find_line(entry))?;
        let code = Rc::clone(&self.routines[home]);
        let (level, frame) = (code.lines[line].level, self.frame_mut());
        if level > frame.level {
            return Code::BAD_GOTO.raise("GOTO cannot enter a block of dots");
        }
        (frame.home, frame.code, frame.level) = (home, Rc::clone(&code), level);
        // As in GT.M, a label's parameters are new however it is reached.
        if code.lines[line].formals.is_some() {
            for &formal in self.parse_formals(&code, &code.lines[line])? {
                self.grow(Variables::HIDDEN_SIZE)?;
                self.variables.hide(formal, None);
            }
        }
        self.target = first;
        Ok(Flow::Goto)
    }

    pub(super) fn load_routine(&mut self, name: &str) -> Run<usize> {
        if let Some(&number) = self.routine_numbers.get(name) {
            return Ok(number);
        }
        let source = self
            .library
            .routine(name)
            .or_else(|problem| {
                name.starts_with('%')
                    .then(|| self.made_up_routine(name))
                    .flatten()
                    .ok_or(problem)
            })
            .map_err(|cause| Fault::no_routine(name, cause))?;
        self.routines.push(Rc::new(Routine::new(name, source)));
        self.routine_numbers
            .insert(name.to_owned(), self.routines.len() - 1);
        Ok(self.routines.len() - 1)
    }

    #[inline(always)]
    pub(super) fn find_line(&mut self, entry: &Entry) -> Run<Found> {
        match entry.known.get() {
            Some((from, found)) if from == self.frame().home => Ok(found),
            _ => self.search_for_line(entry),
        }
    }

    #[cold]
    fn search_for_line(&mut self, entry: &Entry) -> Run<Found> {
        let Address {
            label,
            offset,
            routine,
        } = self.address(entry)?;
        let home = routine.map_or(Ok(self.frame().home), |name| self.load_routine(&name))?;
        let code = &self.routines[home];
        let start = match label.as_ref().map(|label| (label, code.labels.get(label))) {
            None if offset.is_some() => -1,
            None => code.start() as i64,
            Some((_, Some(Some(line)))) => *line as i64,
            Some((label, Some(None))) => {
                return Code::REPEATED_LABEL
                    .raise(format!("^{} has more than one label {label}", code.name));
            }
            Some((label, None)) if home == 0 => {
                return Code::NO_LABEL
                    .raise(format!("there is no routine here to have a label {label}"));
            }
            Some((label, None)) => {
                return Code::NO_LABEL.raise(format!("^{} has no label {label}", code.name));
            }
        };
        if offset.is_some_and(i64::is_negative) {
            return Code::NEGATIVE_OFFSET.raise("a line's offset cannot be negative");
        }
        let line = usize::try_from(start + offset.unwrap_or(0))
            .ok()
            .filter(|&line| line < code.lines.len());
        let line =
            line.ok_or_else(|| Code::NO_LINE.fault(format!("^{} has no such line", code.name)))?;
        let found = Found {
            routine: home,
            line,
            first: code.entered_at(line, code.lines[line].level),
        };
        let is_constant =
            |part: &Option<Either<String>>| !matches!(part, Some(Either::Indirect(_)));
        if is_constant(&entry.label) && is_constant(&entry.routine) && entry.offset.is_none() {
            entry.known.set(Some((self.frame().home, found)));
        }
        Ok(found)
    }

    /// `$TEXT`
    #[inline(never)]
    pub(in crate::m) fn source_line(&mut self, entry: &Entry) -> Run<Value> {
        let Address {
            label,
            offset,
            routine,
        } = self.address(entry)?;
        let Ok(home) = routine.map_or(Ok(self.frame().home), |name| self.load_routine(&name))
        else {
            return Ok(Value::EMPTY);
        };
        let code = &self.routines[home];
        let line = match (label, offset) {
            (None, Some(0)) => return Ok(Value::text(&code.name)),
            (None, Some(..0)) => {
                return Code::LINE_BELOW_ZERO.raise("a line's number cannot be negative");
            }
            (None, number) => Some(number.unwrap_or(1) - 1),
            (Some(label), offset) => code
                .labels
                .get(&label)
                .copied()
                .flatten()
                .map(|line| line as i64 + offset.unwrap_or(0)),
        };
        let text = line
            .and_then(|line| usize::try_from(line).ok())
            .map(|line| code.text(line))
            .unwrap_or_default();
        Ok(Value::text(self.repertoire.import(&text)))
    }
}
