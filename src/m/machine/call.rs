//! The stack: DO, extrinsic functions, XECUTE and GOTO, and finding the lines that they name.

use std::rc::Rc;

use super::Machine;
use super::execute::Flow;
use crate::m::fault::{Code, Run};
use crate::m::parse::STACK_FOR_NESTING;
use crate::m::routine::{Line, Routine};
use crate::m::tree::{Actual, Call, Either, Entry, Expr};
use crate::m::value::Value;
use crate::m::variables::{Binding, Symbol};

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
    pub(super) line: usize,
    pub(super) level: usize,
    /// Where its current command is, while it waits for another frame.
    pub(super) at: usize,
    pub(super) result: Option<Value>,
    pub(super) saved_test: Option<bool>,
}

impl Frame {
    pub(super) fn outermost(code: Rc<Routine>) -> Self {
        Self::new(FrameKind::Do, 0, code, 0)
    }

    #[inline]
    fn new(kind: FrameKind, home: usize, code: Rc<Routine>, line: usize) -> Self {
        Self { kind, home, code, line, level: 0, at: 0, result: None, saved_test: None }
    }
}

/// An actual parameter, ready for its formal one.
pub(super) enum Passed {
    Missing,
    Value(Value),
    Array(Symbol),
}

/// An entry reference with everything in it evaluated.
pub(super) struct Address {
    pub(super) label: Option<String>,
    pub(super) offset: Option<i64>,
    pub(super) routine: Option<String>,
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
    #[inline]
    pub(super) fn deeper<T>(&mut self, run: impl FnOnce(&mut Self) -> Run<T>) -> Run<T> {
        if self.depth >= self.limits.depth {
            return Code::LIMIT.raise(format!(
                "calls are more than {} deep, and may never end; --max-depth raises the limit",
                self.limits.depth
            ));
        }
        self.spend(1)?;
        self.depth += 1;
        let needed = (self.limits.nesting + 8) * STACK_FOR_NESTING / 4;
        let result = stacker::maybe_grow(needed, 8 * needed, || run(self));
        self.depth -= 1;
        result
    }

    pub(super) fn run_outermost(&mut self, home: usize, code: Rc<Routine>) -> Run<()> {
        self.frames[0] = Frame { home, ..Frame::outermost(code) };
        self.keys.clear();
        self.deeper(|machine| machine.run_frame().map(drop))
    }

    /// Runs a new frame, once `bind` has given it its parameters.
    #[inline]
    fn enter(&mut self, mut frame: Frame, bind: impl FnOnce(&mut Self)) -> Run<Option<Value>> {
        self.deeper(|machine| {
            let (hidden, at) = (machine.variables.hidden_count(), machine.at);
            frame.saved_test = matches!(frame.kind, FrameKind::Block | FrameKind::Extrinsic).then_some(machine.test);
            machine.frame_mut().at = at;
            machine.frames.push(frame);
            bind(machine);
            let result = machine.run_frame();
            machine.variables.restore(hidden);
            machine.test = machine.frames.pop().and_then(|frame| frame.saved_test).unwrap_or(machine.test);
            machine.at = at;
            machine.traps.leave(machine.frames.len()).and(result)
        })
    }

    /// Runs the top frame from its line. `skipped` commands of that line have run already.
    pub(super) fn run_lines(&mut self, mut skipped: usize) -> Run<Flow> {
        'jump: loop {
            let (code, level, first) = (Rc::clone(&self.frame().code), self.frame().level, self.frame().line);
            let mut index = first;
            while let Some(line) = code.lines.get(index).filter(|line| line.level >= level) {
                if line.level > level {
                    index += 1;
                    continue;
                }
                self.frame_mut().line = index;
                if line.formals.is_some() && index != first {
                    self.at = line.range.start;
                    return Code::FELL_INTO_FORMALS
                        .raise("the code ran on into a label that takes parameters; a QUIT is missing");
                }
                let (commands, next) = match line.parsed.get() {
                    Some(parsed) => parsed,
                    None => self.parse_line(&code, line)?,
                };
                match self.execute(&commands[std::mem::take(&mut skipped)..])? {
                    Flow::Next | Flow::NextLine => index = *next,
                    Flow::Quit => return Ok(Flow::Quit),
                    Flow::Goto => continue 'jump,
                }
            }
            return Ok(Flow::Next);
        }
    }

    pub(super) fn call_block(&mut self) -> Run<()> {
        let Frame { home, code, line, level, .. } = self.frame();
        self.enter(Frame { level: level + 1, ..Frame::new(FrameKind::Block, *home, Rc::clone(code), line + 1) }, |_| {})
            .map(drop)
    }

    pub(super) fn call_string(&mut self, code: &Expr) -> Run<()> {
        let code = self.evaluate(code).and_then(|text| self.code_of(&text))?;
        self.enter(Frame::new(FrameKind::Execute, self.frame().home, code, 0), |_| {}).map(drop)
    }

    pub(super) fn call_routine(&mut self, call: &Call) -> Run<()> {
        self.call(call, FrameKind::Do).map(drop)
    }

    pub(super) fn call_extrinsic(&mut self, call: &Call) -> Run<Value> {
        self.call(call, FrameKind::Extrinsic).map(|result| result.unwrap_or(Value::EMPTY))
    }

    #[inline(never)]
    fn call(&mut self, call: &Call, kind: FrameKind) -> Run<Option<Value>> {
        let ((home, line), start) = (self.find_line(&call.entry)?, self.passed.len());
        for actual in call.actuals.iter().flatten() {
            let passed = match actual {
                Actual::Missing => Passed::Missing,
                Actual::Value(value) => Passed::Value(self.evaluate(value)?),
                Actual::Reference(name) => Passed::Array(self.symbol(name)?),
            };
            self.passed.push(passed);
        }
        let code = Rc::clone(&self.routines[home]);
        if code.lines[line].level > 0 {
            return Code::LEVEL.raise("a line in a block of dots cannot be called");
        }
        let formals = if kind == FrameKind::Extrinsic || call.actuals.is_some() {
            self.formals(&code, &code.lines[line])?
        } else {
            &[]
        };
        if self.passed.len() - start > formals.len() {
            return Code::TOO_MANY_ACTUALS.raise("there are more arguments than the label has parameters");
        }
        self.enter(Frame::new(kind, home, Rc::clone(&code), line), |machine| {
            if let ([formal], [Passed::Value(_)]) = (formals, &machine.passed[start..])
                && let Some(Passed::Value(value)) = machine.passed.pop()
            {
                machine.variables.hide(*formal, Binding::default());
                machine.variables.node_mut(*formal).value = Some(value);
                return;
            }
            // Arrays are shared before any name is hidden, as a parameter may have an argument's name.
            let by_reference = machine.passed[start..]
                .iter()
                .filter_map(|passed| if let Passed::Array(symbol) = passed { Some(*symbol) } else { None });
            let mut shared =
                by_reference.map(|symbol| machine.variables.share(symbol)).collect::<Vec<Binding>>().into_iter();
            let mut passed = machine.passed.drain(start..);
            for &formal in formals {
                let passed = passed.next();
                machine.variables.hide(
                    formal,
                    if let Some(Passed::Array(_)) = passed { shared.next() } else { None }.unwrap_or_default(),
                );
                if let Some(Passed::Value(value)) = passed {
                    machine.variables.node_mut(formal).value = Some(value);
                }
            }
        })
    }

    fn formals<'r>(&mut self, code: &Routine, line: &'r Line) -> Run<&'r [Symbol]> {
        let Some(range) = &line.formals else { return Code::NO_FORMALS.raise("the label has no list of parameters") };
        match line.parsed_formals.get() {
            Some(formals) => Ok(formals),
            None => self
                .parse(&code.source[range.clone()], |parser| parser.formals())
                .map(|formals| &line.parsed_formals.get_or_init(|| formals)[..]),
        }
    }

    #[inline(never)]
    pub(super) fn go_to(&mut self, entry: &Entry) -> Run<Flow> {
        let (home, line) = self.spend(1).and_then(|()| self.find_line(entry))?;
        let code = Rc::clone(&self.routines[home]);
        let (level, frame) = (code.lines[line].level, self.frame_mut());
        if level > frame.level {
            return Code::BAD_GOTO.raise("GOTO cannot enter a block of dots");
        }
        (frame.home, frame.code, frame.line, frame.level) = (home, code, line, level);
        Ok(Flow::Goto)
    }

    pub(super) fn load_routine(&mut self, name: &str) -> Result<usize, String> {
        if let Some(&number) = self.routine_numbers.get(name) {
            return Ok(number);
        }
        let source = self
            .library
            .routine(name)
            .or_else(|problem| name.starts_with('%').then(|| self.made_up_routine(name)).flatten().ok_or(problem))?;
        self.routines.push(Rc::new(Routine::new(name, source)));
        self.routine_numbers.insert(name.to_owned(), self.routines.len() - 1);
        Ok(self.routines.len() - 1)
    }

    /// The routine and the line in it.
    #[inline]
    pub(super) fn find_line(&mut self, entry: &Entry) -> Run<(usize, usize)> {
        match entry.known.get() {
            Some([from, home, line]) if from == self.frame().home => Ok((home, line)),
            _ => self.search_for_line(entry),
        }
    }

    #[cold]
    fn search_for_line(&mut self, entry: &Entry) -> Run<(usize, usize)> {
        let Address { label, offset, routine } = self.address(entry)?;
        let home = routine
            .map_or(Ok(self.frame().home), |name| self.load_routine(&name))
            .or_else(|problem| Code::NO_ROUTINE.raise(problem))?;
        let code = &self.routines[home];
        let start = match label.as_ref().map(|label| (label, code.labels.get(label))) {
            None => -i64::from(offset.is_some()),
            Some((_, Some(Some(line)))) => *line as i64,
            Some((label, Some(None))) => {
                return Code::REPEATED_LABEL.raise(format!("^{} has more than one label {label}", code.name));
            }
            Some((label, None)) if home == 0 => {
                return Code::NO_LABEL.raise(format!("there is no routine here to have a label {label}"));
            }
            Some((label, None)) => return Code::NO_LABEL.raise(format!("^{} has no label {label}", code.name)),
        };
        if offset.is_some_and(i64::is_negative) {
            return Code::NEGATIVE_OFFSET.raise("a line's offset cannot be negative");
        }
        let line = usize::try_from(start + offset.unwrap_or(0)).ok().filter(|&line| line < code.lines.len());
        let line = line.ok_or_else(|| Code::NO_LINE.fault(format!("^{} has no such line", code.name)))?;
        let is_constant = |part: &Option<Either<String>>| !matches!(part, Some(Either::Indirect(_)));
        if is_constant(&entry.label) && is_constant(&entry.routine) && entry.offset.is_none() {
            entry.known.set(Some([self.frame().home, home, line]));
        }
        Ok((home, line))
    }

    /// `$TEXT`
    #[inline(never)]
    pub(super) fn text(&mut self, entry: &Entry) -> Run<Value> {
        let Address { label, offset, routine } = self.address(entry)?;
        let Ok(home) = routine.map_or(Ok(self.frame().home), |name| self.load_routine(&name)) else {
            return Ok(Value::EMPTY);
        };
        let code = &self.routines[home];
        let line = match (label, offset) {
            (None, Some(0)) => return Ok(Value::text(&code.name)),
            (None, Some(..0)) => return Code::LINE_BELOW_ZERO.raise("a line's number cannot be negative"),
            (None, number) => Some(number.unwrap_or(1) - 1),
            (Some(label), offset) => {
                code.labels.get(&label).copied().flatten().map(|line| line as i64 + offset.unwrap_or(0))
            }
        };
        let text = line.and_then(|line| usize::try_from(line).ok()).map(|line| code.text(line)).unwrap_or_default();
        Ok(Value::text(self.repertoire.import(&text)))
    }
}
