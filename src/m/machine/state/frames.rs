//! M's own stack: a frame for each DO, block of dots, extrinsic function and XECUTE that is
//! running.

use std::rc::Rc;

use super::routines::{Routine, Routines};
use crate::m::syntax::NextLine;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::m) enum FrameKind {
    Do,
    Block,
    Extrinsic,
    Xecute,
}

pub(in crate::m) struct Frame {
    pub(in crate::m) kind: FrameKind,
    /// The number of the routine whose labels are in reach. XECUTE's code borrows its caller's.
    pub(in crate::m) home: usize,
    /// The lines that it is running.
    pub(in crate::m) code: Rc<Routine>,
    /// How many dots those lines have.
    pub(in crate::m) dots: usize,
    /// Where the command that made it is, in the code of the frame below.
    pub(in crate::m) caller_at: usize,
    /// What `$TEST` goes back to when it ends, if it does.
    pub(in crate::m) saved_test: Option<bool>,
}

pub(in crate::m) struct Frames {
    /// Never empty: the first is that of whoever runs code.
    frames: Vec<Frame>,
    /// Where the current command is in the top frame's code.
    pub(in crate::m) at: usize,
    /// Where the top frame is to go on from, after a GOTO or the like.
    pub(in crate::m) target: NextLine,
    /// `$TEST`
    pub(in crate::m) test: bool,
}

/// A level of the stack, as `$STACK` shows it.
#[derive(Clone)]
pub(in crate::m) struct StackLevel {
    pub(in crate::m) kind: FrameKind,
    pub(in crate::m) code: Rc<Routine>,
    /// Where its current command is in that code.
    pub(in crate::m) at: usize,
    /// The errors that happened at this level, as `$ECODE` lists them.
    pub(in crate::m) error_codes: String,
}

fn outermost(home: usize, code: Rc<Routine>) -> Frame {
    Frame {
        kind: FrameKind::Do,
        home,
        code,
        dots: 0,
        caller_at: 0,
        saved_test: None,
    }
}

impl Frames {
    pub(in crate::m) fn new(code: Rc<Routine>) -> Self {
        Self {
            frames: vec![outermost(Routines::NONE, code)],
            at: 0,
            target: NextLine::End,
            test: true,
        }
    }

    /// Makes `code` what the one frame runs, from its start, with the labels of `home` in reach.
    pub(in crate::m) fn begin(&mut self, home: usize, code: Rc<Routine>) {
        debug_assert_eq!(self.level(), 0);
        self.target = code.source.entered_at(0, 0);
        self.frames[0] = outermost(home, code);
    }

    /// Makes the expression that is `code` what errors are shown in. A hook does this for each
    /// line.
    #[inline]
    pub(in crate::m) fn begin_expression(&mut self, code: &Rc<Routine>) {
        if !Rc::ptr_eq(&self.frames[0].code, code) {
            self.frames[0] = outermost(Routines::NONE, Rc::clone(code));
        }
        self.at = 0;
    }

    /// `$STACK`, which is 0 in the first frame.
    #[inline(always)]
    pub(in crate::m) fn level(&self) -> usize {
        self.frames.len() - 1
    }

    #[inline(always)]
    pub(in crate::m) fn top(&self) -> &Frame {
        &self.frames[self.level()]
    }

    #[inline(always)]
    pub(in crate::m) fn top_mut(&mut self) -> &mut Frame {
        let level = self.level();
        &mut self.frames[level]
    }

    #[inline(always)]
    pub(in crate::m) fn push(
        &mut self,
        kind: FrameKind,
        home: usize,
        code: Rc<Routine>,
        dots: usize,
    ) {
        let keeps_test = matches!(kind, FrameKind::Block | FrameKind::Extrinsic);
        self.frames.push(Frame {
            kind,
            home,
            code,
            dots,
            caller_at: self.at,
            saved_test: keeps_test.then_some(self.test),
        });
    }

    #[inline(always)]
    pub(in crate::m) fn pop(&mut self) {
        debug_assert!(self.level() > 0);
        if let Some(frame) = self.frames.pop() {
            self.at = frame.caller_at;
            if let Some(test) = frame.saved_test {
                self.test = test;
            }
        }
    }

    /// Has the top frame go on at `target`, which is a line of `code` that has so many `dots`.
    pub(in crate::m) fn jump(&mut self, code: Rc<Routine>, dots: usize, target: NextLine) {
        let frame = self.top_mut();
        frame.code = code;
        frame.dots = dots;
        self.target = target;
    }

    /// `NEW $TEST`
    pub(in crate::m) fn save_test(&mut self) {
        let test = self.test;
        self.top_mut().saved_test.get_or_insert(test);
    }

    /// Where the current command of a `level` is. The frame above it remembers that.
    fn at_of(&self, level: usize) -> usize {
        match self.frames.get(level + 1) {
            Some(called) => called.caller_at,
            None => self.at,
        }
    }

    /// Every level, from the outermost in.
    pub(in crate::m) fn levels(&self) -> impl Iterator<Item = StackLevel> {
        let frames = self.frames.iter().enumerate();
        frames.map(|(level, frame)| StackLevel {
            kind: frame.kind,
            code: Rc::clone(&frame.code),
            at: self.at_of(level),
            error_codes: String::new(),
        })
    }

    /// `LABEL+N^ROUTINE` of the innermost frame that is in a routine. It is empty if none is.
    pub(in crate::m) fn position(&self) -> String {
        let is_in_routine = |frame: &Frame| !frame.code.source.name.is_empty();
        match self.frames.iter().rposition(is_in_routine) {
            Some(level) => self.frames[level].code.source.place(self.at_of(level)),
            None => String::new(),
        }
    }
}
