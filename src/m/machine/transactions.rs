//! TSTART, TCOMMIT, TROLLBACK and TRESTART.

use std::rc::Rc;

use super::process::Machine;
use super::state::{RestartPoint, RestartedLocals};
use crate::m::array::Node;
use crate::m::fault::{Interrupt, MResult};
use crate::m::syntax::NextLine;
use crate::m::variables::{Scope, Symbol};

impl Machine {
    pub(in crate::m) fn start_transaction(&mut self, locals: RestartedLocals) -> MResult<()> {
        let restart_point = match locals {
            RestartedLocals::CannotRestart => None,
            RestartedLocals::These(symbols) => Some(self.restart_point(symbols, false)),
            RestartedLocals::All => {
                Some(self.restart_point(self.variables.defined(Scope::Local), true))
            }
        };
        self.transactions.start(self.frames.level(), restart_point);
        self.grow(2 * Node::SIZE)
    }

    fn restart_point(&self, locals: Vec<Symbol>, kills_other_locals: bool) -> RestartPoint {
        let frame = self.frames.top();
        let with_copy = |symbol: Symbol| (symbol, self.variables.node(symbol).clone());
        RestartPoint {
            home: frame.home,
            code: Rc::clone(&frame.code),
            at: self.frames.at,
            hidden_count: self.variables.hidden_count(),
            test: self.frames.test,
            locals: locals.into_iter().map(with_copy).collect(),
            kills_other_locals,
        }
    }

    pub(in crate::m) fn commit(&mut self) -> MResult<()> {
        self.transactions.commit()
    }

    /// Goes back to a `$TLEVEL` of `depth`, or by so many levels if that is negative.
    pub(in crate::m) fn roll_back(&mut self, depth: i64) -> MResult<()> {
        if self.transactions.roll_back(depth, &mut self.variables)? {
            self.naked.clear();
        }
        Ok(())
    }

    /// Sends an interrupt down the stack, to the frame that began the transaction.
    pub(in crate::m) fn restart(&mut self) -> MResult<()> {
        self.transactions.check_restart(self.frames.level())?;
        self.meter.spend(1)?;
        Err(Box::new(Interrupt::Restart))
    }

    /// If the top frame began the transaction, this puts everything back, and makes the TSTART's
    /// line the frame's target. It returns how many commands of that line are not to run again.
    pub(super) fn rewind_to_restart_point(&mut self) -> Option<usize> {
        let level = self.frames.level();
        let point = self.transactions.restart(level, &mut self.variables)?;
        self.naked.clear();
        self.variables.restore(point.hidden_count);
        if point.kills_other_locals {
            self.variables.kill_all_but(&[]);
        }
        for (symbol, node) in &point.locals {
            *self.variables.node_mut(*symbol) = node.clone();
        }

        let line = point.code.source.line_at(point.at);
        let dots = point.code.source.lines[line].level;
        self.frames.top_mut().home = point.home;
        self.frames
            .jump(Rc::clone(&point.code), dots, NextLine::At(line));
        self.frames.test = point.test;
        let commands = &point.code.lines[line].body.get()?.commands;
        Some(commands.partition_point(|command| command.at <= point.at))
    }
}
