//! Transactions, by a log of what to put back. With one process, nothing else can see them
//! unfinished.

use std::rc::Rc;

use super::routines::Routine;
use super::undo::{Undo, UndoLog};
use crate::m::array::{Key, Node};
use crate::m::fault::{ErrorCode, MResult};

use crate::m::variables::{Symbol, Variables};

/// The locals that TRESTART puts back, as TSTART names them.
pub(in crate::m) enum RestartedLocals {
    CannotRestart,
    All,
    These(Vec<Symbol>),
}

/// What TRESTART goes back to.
pub(in crate::m) struct RestartPoint {
    pub(in crate::m) home: usize,
    pub(in crate::m) code: Rc<Routine>,
    /// Where the TSTART is in that code.
    pub(in crate::m) at: usize,
    /// How many names were hidden by NEW.
    pub(in crate::m) hidden_count: usize,
    pub(in crate::m) test: bool,
    pub(in crate::m) locals: Vec<(Symbol, Node)>,
    pub(in crate::m) kills_other_locals: bool,
}

struct OpenTransaction {
    log: UndoLog,
    /// How long the log was at each TSTART that is still open. There is at least one.
    marks: Vec<usize>,
    /// The level of the stack at the first TSTART.
    stack_level: usize,
    restart_count: u64,
    restart_point: Option<Rc<RestartPoint>>,
}

#[derive(Default)]
pub(in crate::m) struct Transactions {
    open: Option<Box<OpenTransaction>>,
}

impl Transactions {
    #[inline(always)]
    pub(in crate::m) fn is_open(&self) -> bool {
        self.open.is_some()
    }

    /// `$TLEVEL`
    pub(in crate::m) fn depth(&self) -> usize {
        self.open.as_ref().map_or(0, |open| open.marks.len())
    }

    /// `$TRESTART`
    pub(in crate::m) fn restart_count(&self) -> u64 {
        self.open.as_ref().map_or(0, |open| open.restart_count)
    }

    /// The level of the stack that began the open transaction.
    pub(in crate::m) fn stack_level(&self) -> Option<usize> {
        Some(self.open.as_ref()?.stack_level)
    }

    /// About how many bytes the log takes.
    pub(in crate::m) fn size(&self) -> usize {
        match &self.open {
            Some(open) => open.log.size() + open.marks.len() * 2 * Node::SIZE,
            None => 0,
        }
    }

    /// Ends any transaction, and leaves the globals as they are.
    #[inline]
    pub(in crate::m) fn forget(&mut self) {
        self.open = None;
    }

    /// TSTART at this level of the stack. Only the outermost one has a say in restarting.
    pub(in crate::m) fn start(&mut self, stack_level: usize, restart_point: Option<RestartPoint>) {
        let open = self.open.get_or_insert_with(|| {
            Box::new(OpenTransaction {
                log: UndoLog::default(),
                marks: Vec::new(),
                stack_level,
                restart_count: 0,
                restart_point: restart_point.map(Rc::new),
            })
        });
        open.marks.push(open.log.length());
    }

    /// Logs a change to a node of `global`, if a transaction is open.
    pub(in crate::m) fn log(&mut self, global: Symbol, keys: &[Key], undo: Undo) {
        if let Some(open) = &mut self.open {
            open.log.push(global, keys, undo);
        }
    }

    fn require_open(&mut self) -> MResult<&mut OpenTransaction> {
        match &mut self.open {
            Some(open) => Ok(open),
            None => ErrorCode::NO_TRANSACTION.raise("there is no transaction"),
        }
    }

    pub(in crate::m) fn commit(&mut self) -> MResult<()> {
        let open = self.require_open()?;
        open.marks.pop();
        if open.marks.is_empty() {
            self.open = None;
        }
        Ok(())
    }

    /// Goes back to a `$TLEVEL` of `depth`, or by so many levels if that is negative. Returns
    /// whether any level was left.
    pub(in crate::m) fn roll_back(
        &mut self,
        depth: i64,
        variables: &mut Variables,
    ) -> MResult<bool> {
        let open = self.require_open()?;
        let current = open.marks.len() as i64;
        let depth = if depth < 0 { current + depth } else { depth };
        if !(0..=current).contains(&depth) {
            return ErrorCode::ARGUMENT.raise("the transaction has no such level");
        }
        let Some(&log_length) = open.marks.get(depth as usize) else {
            return Ok(false);
        };
        open.log.undo_back_to(log_length, variables);
        open.marks.truncate(depth as usize);
        if open.marks.is_empty() {
            self.open = None;
        }
        Ok(true)
    }

    /// Fails unless code at this level of the stack may TRESTART.
    pub(in crate::m) fn check_restart(&mut self, stack_level: usize) -> MResult<()> {
        let open = self.require_open()?;
        if open.restart_point.is_none() || open.stack_level > stack_level {
            return ErrorCode::CANNOT_RESTART
                .raise("this transaction cannot restart; give TSTART a list of variables, or ()");
        }
        Ok(())
    }

    /// If this level of the stack began the transaction, puts the globals back as they were then,
    /// and returns what else is to be put back.
    pub(in crate::m) fn restart(
        &mut self,
        stack_level: usize,
        variables: &mut Variables,
    ) -> Option<Rc<RestartPoint>> {
        let open = self.open.as_mut()?;
        if open.stack_level != stack_level {
            return None;
        }
        let point = open.restart_point.clone()?;
        open.log.undo_back_to(0, variables);
        open.marks.truncate(1);
        open.restart_count += 1;
        Some(point)
    }
}
