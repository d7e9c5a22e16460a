//! Error processing: `$ECODE`, `$ETRAP`, `$ESTACK` and `$STACK`.

use std::rc::Rc;

use super::Machine;
use super::call::{Frame, FrameKind};
use super::execute::Flow;
use super::stacks::{Heights, Left};
use crate::encoding::text;
use crate::m::fault::{Code, Fault, Interrupt, Run};
use crate::m::routine::Routine;
use crate::m::string::Str;
use crate::m::tree::Special;
use crate::m::value::Value;

/// `$ECODE` stops growing here.
const LONGEST_CODES: usize = 32 * 1024;

/// A level of the stack, as `$STACK` shows it.
#[derive(Clone)]
struct Level {
    kind: FrameKind,
    code: Rc<Routine>,
    at: usize,
    error_codes: String,
}

pub(super) struct Traps {
    pub(super) error_codes: String,
    pub(super) trap: Str,
    /// The level at which `$ESTACK` is zero.
    pub(super) base: usize,
    /// What NEW hid of those two, and at which level.
    hidden: Vec<(usize, Option<Str>, Option<usize>)>,
    /// The error being processed, and the level whose trap has it.
    active: Option<Box<(Fault, usize)>>,
    /// The stack when the error happened.
    frozen: Vec<Level>,
    pub(super) status: String,
    pub(super) error_text: Str,
}

impl Default for Traps {
    fn default() -> Self {
        Self {
            error_codes: String::new(),
            trap: Str::EMPTY,
            base: 0,
            hidden: Vec::new(),
            active: None,
            frozen: Vec::new(),
            status: String::new(),
            error_text: Str::EMPTY,
        }
    }
}

impl Traps {
    /// A vector that doubles takes up to twice its length.
    const HIDDEN_SIZE: usize = 2 * size_of::<(usize, Option<Str>, Option<usize>)>();

    pub(super) fn size(&self) -> usize {
        self.hidden.len() * Self::HIDDEN_SIZE
    }

    pub(super) fn clear_error(&mut self) {
        self.error_codes.clear();
        self.frozen.clear();
        self.active = None;
    }

    /// Whether leaving the frame at `level` has nothing to do here.
    #[inline(always)]
    pub(super) fn are_idle_at(&self, level: usize) -> bool {
        self.hidden.last().is_none_or(|hidden| hidden.0 < level) && self.active.is_none()
    }

    /// Undoes the NEWs of the frame at `level`. An error that its trap did not clear goes on to its caller.
    #[inline(always)]
    pub(super) fn leave(&mut self, level: usize, result: Run<Left>) -> Run<Left> {
        if self.are_idle_at(level) {
            result
        } else {
            self.unwind(level, result)
        }
    }

    #[inline(never)]
    fn unwind(&mut self, level: usize, result: Run<Left>) -> Run<Left> {
        while let Some((_, trap, base)) = self.hidden.pop_if(|hidden| hidden.0 >= level) {
            (self.trap, self.base) = (trap.unwrap_or(self.trap.clone()), base.unwrap_or(self.base));
        }
        match (self.active.take_if(|active| active.1 >= level), result) {
            (_, Err(interrupt))
                if matches!(*interrupt, Interrupt::Halt(_) | Interrupt::Host(_)) =>
            {
                Err(interrupt)
            }
            (Some(active), _) => Err(active.0.into()),
            (None, result) => result,
        }
    }
}

impl Machine {
    pub(super) fn level(&self) -> usize {
        self.frames.len() - 1
    }

    pub(super) fn new_special(&mut self, special: Special) -> Run<()> {
        let (level, test) = (self.level(), self.test);
        match special {
            Special::ErrorTrap => {
                self.traps
                    .hidden
                    .push((level, Some(self.traps.trap.clone()), None))
            }
            Special::ErrorStack => self.traps.hidden.push((
                level,
                None,
                Some(std::mem::replace(&mut self.traps.base, level)),
            )),
            _ => drop(self.frame_mut().saved_test.get_or_insert(test)),
        }
        self.grow(Traps::HIDDEN_SIZE)
    }

    pub(super) fn set_error_codes(&mut self, codes: &str) -> Run<()> {
        if codes.is_empty() {
            self.traps.clear_error();
            return Ok(());
        }
        let inside = codes
            .strip_prefix(',')
            .and_then(|codes| codes.strip_suffix(','));
        let Some(inside) = inside.filter(|inside| {
            inside
                .split(',')
                .all(|code| code.starts_with(['M', 'U', 'Z']))
        }) else {
            return Code::BAD_ERROR_CODE
                .raise("$ECODE takes codes that begin with M, U or Z, between commas");
        };
        Err(Fault {
            codes: inside.to_owned(),
            ..Code::ARGUMENT.fault("the code set $ECODE")
        }
        .into())
    }

    /// Takes the top frame on to its end, with its traps, after its lines have stopped with `flow`.
    /// One with no result leaves empty text.
    #[inline(never)]
    pub(super) fn finish_frame(&mut self, flow: Run<Flow>, heights: Heights) -> Run<Left> {
        let flow = if let Ok(Flow::Goto) = flow {
            self.resume(0)
        } else {
            flow
        };
        flow.and_then(|flow| self.result(flow))
            .or_else(|interrupt| self.recover(interrupt, heights))
    }

    fn result(&self, flow: Flow) -> Run<Left> {
        if self
            .transaction
            .as_ref()
            .is_some_and(|transaction| transaction.level == self.level())
            && self.level() > 0
        {
            return Code::QUIT_IN_TRANSACTION
                .raise("the code quit with its transaction open; TCOMMIT or TROLLBACK is missing");
        }
        match (flow.left(), self.frame().kind == FrameKind::Extrinsic) {
            (Some(left), true) => Ok(left),
            (Some(_), false) => Code::UNWANTED_VALUE
                .raise("this QUIT has a value, but does not end an extrinsic function"),
            (None, true) => {
                Code::MISSING_VALUE.raise("an extrinsic function must QUIT with a value")
            }
            (None, false) => Ok(Left::Text),
        }
    }

    #[cold]
    fn recover(&mut self, mut interrupt: Box<Interrupt>, heights: Heights) -> Run<Left> {
        loop {
            self.lower_stacks(heights);
            let resumed = match &mut *interrupt {
                Interrupt::Restart if let Some(skipped) = self.rewind_to_start() => {
                    self.resume(skipped).and_then(|flow| self.result(flow))
                }
                Interrupt::Fault(fault) => {
                    if fault.place.is_none() {
                        self.record(fault);
                    }
                    // An error during a trap ends that trap's level, and goes to the one below.
                    let is_nested = self
                        .traps
                        .active
                        .as_ref()
                        .is_some_and(|active| active.1 <= self.level());
                    if is_nested {
                        self.traps
                            .active
                            .iter_mut()
                            .for_each(|active| active.0 = fault.clone());
                        if self.transaction.is_some() {
                            self.roll_back(0)?;
                        }
                    }
                    if is_nested || fault.is_final || self.traps.trap.is_empty() {
                        return Err(interrupt);
                    }
                    self.traps.active = Some(Box::new((fault.clone(), self.level())));
                    self.run_trap()
                }
                _ => return Err(interrupt),
            };
            match resumed {
                Err(next) => interrupt = next,
                Ok(_)
                    if let Some(active) = self
                        .traps
                        .active
                        .take_if(|active| active.1 == 0 && self.frames.len() == 1) =>
                {
                    return Err(active.0.into());
                }
                done => return done,
            }
        }
    }

    fn run_trap(&mut self) -> Run<Left> {
        let code = self
            .spend(1)
            .and_then(|()| self.code_of(&Value::String(self.traps.trap.clone())))?;
        let frame = self.frame_mut();
        (frame.code, frame.level) = (Rc::clone(&code), 0);
        self.target = code.entered_at(0, 0);
        // A trap that runs to its end quits, with an empty value if one is due.
        match self.resume(0)? {
            Flow::Next if Rc::ptr_eq(&code, &self.frame().code) => Ok(Left::Text),
            Flow::Next | Flow::Quit if !self.traps.error_codes.is_empty() => Ok(Left::Text),
            flow => self.result(flow),
        }
    }

    /// Where the current command of a level is.
    fn at_of(&self, level: usize) -> usize {
        self.frames
            .get(level + 1)
            .map_or(self.at, |called| called.caller_at)
    }

    fn levels(&self) -> Vec<Level> {
        let level = |(index, frame): (usize, &Frame)| Level {
            kind: frame.kind,
            code: Rc::clone(&frame.code),
            at: self.at_of(index),
            error_codes: String::new(),
        };
        self.frames.iter().enumerate().map(level).collect()
    }

    /// `LABEL+N^ROUTINE` of the innermost frame that is in a routine.
    pub(super) fn position(&self) -> Option<String> {
        let (index, frame) = self
            .frames
            .iter()
            .enumerate()
            .rfind(|(_, frame)| !frame.code.name.is_empty())?;
        Some(frame.code.place(self.at_of(index)))
    }

    pub(super) fn record(&mut self, fault: &mut Fault) {
        // Describing an error costs about as much as this much string work.
        self.charge(4096);
        let (code, place) = (&self.frame().code, self.position().unwrap_or_default());
        fault.place = Some((
            place.clone(),
            if code.lines.is_empty() {
                String::new()
            } else {
                code.excerpt(self.at)
            },
        ));
        let (levels, traps) = (self.levels(), &mut self.traps);
        let mut level = levels.len() - 1;
        // An error in the trap itself has a level of its own, above the one that is trapped.
        if let Some(trapped) = traps
            .frozen
            .last()
            .filter(|last| traps.frozen.len() == level + 1 && !last.error_codes.is_empty())
        {
            traps.frozen.push(Level {
                error_codes: String::new(),
                ..trapped.clone()
            });
            level += 1;
        }
        traps
            .frozen
            .extend(levels.into_iter().skip(traps.frozen.len()));
        for codes in [&mut traps.error_codes, &mut traps.frozen[level].error_codes]
            .into_iter()
            .filter(|codes| codes.len() < LONGEST_CODES)
        {
            *codes = format!("{},{},", codes.trim_end_matches(','), fault.codes);
        }
        traps.status = format!(
            "{},{place},{}",
            fault
                .codes
                .rsplit(',')
                .next()
                .unwrap_or_default()
                .trim_start_matches('Z'),
            fault.message
        );
    }

    pub(in crate::m) fn stack_function(&mut self, arguments: &[Value]) -> Run<Value> {
        let mut levels = self.traps.frozen.clone();
        levels.extend(self.levels().into_iter().skip(levels.len()));
        let (number, detail) = (
            arguments[0].to_integer()?,
            arguments
                .get(1)
                .map(|detail| detail.to_words().to_uppercase()),
        );
        let Some(level) = usize::try_from(number)
            .ok()
            .and_then(|number| levels.get(number))
        else {
            return Ok(if number == -1 && detail.is_none() {
                Value::integer(levels.len() - 1)
            } else {
                Value::EMPTY
            });
        };
        Ok(Value::text(match (detail.as_deref(), level.kind) {
            (None, _) if number == 0 => "mcharset".to_owned(),
            (None, FrameKind::Do | FrameKind::Block) => "DO".to_owned(),
            (None, FrameKind::Extrinsic) => "$$".to_owned(),
            (None, FrameKind::Execute) => "XECUTE".to_owned(),
            (Some("ECODE"), _) => level.error_codes.clone(),
            (Some("MCODE"), _) => text::show(&level.code.text(level.code.line_at(level.at))),
            (Some("PLACE"), _) if level.code.name.is_empty() => "@".to_owned(),
            (Some("PLACE"), _) => level.code.place(level.at),
            _ => {
                return Code::ARGUMENT
                    .raise("$STACK's second argument is \"ECODE\", \"MCODE\" or \"PLACE\"");
            }
        }))
    }
}
