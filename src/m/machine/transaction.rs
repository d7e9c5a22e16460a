//! Transactions, by a log of what to put back.

use std::rc::Rc;

use super::Machine;
use super::place::Place;
use crate::m::array::{Key, Node};
use crate::m::fault::{Code, Interrupt, Run};
use crate::m::routine::Routine;
use crate::m::tree::{Next, Restored};
use crate::m::value::Value;
use crate::m::variables::{Scope, Symbol};

enum Undo {
    Value(Option<Value>),
    Tree(Node),
}

/// What TRESTART goes back to.
struct Start {
    level: usize,
    code: Rc<Routine>,
    home: usize,
    at: usize,
    hidden: usize,
    test: bool,
    locals: Vec<(Symbol, Node)>,
    /// Whether other locals are killed.
    is_everything: bool,
}

#[derive(Default)]
pub(super) struct Transaction {
    log: Vec<(Symbol, Vec<Key>, Undo)>,
    /// How long the log was at each TSTART.
    pub(super) marks: Vec<usize>,
    /// The level of the stack at the first TSTART.
    pub(super) level: usize,
    pub(super) restarts: u64,
    start: Option<Start>,
}

impl Transaction {
    pub(super) fn size(&self) -> usize {
        let kept = |(_, keys, undo): &(Symbol, Vec<Key>, Undo)| {
            let held = match undo {
                Undo::Value(value) => value.as_ref().map_or(0, Value::size),
                Undo::Tree(tree) => tree.total_size(),
            };
            held + keys.iter().map(Key::size).sum::<usize>()
        };
        (self.log.len() + self.marks.len()) * 2 * Node::SIZE
            + self.log.iter().map(kept).sum::<usize>()
    }
}

impl Machine {
    pub(super) fn remember_value(&mut self, place: Place) {
        if self.transaction.is_some() {
            self.remember(
                place,
                Undo::Value(self.node(place).and_then(|node| node.value.clone())),
            );
        }
    }

    pub(super) fn remember_tree(&mut self, place: Place, killed: Node) {
        self.remember(place, Undo::Tree(killed));
    }

    fn remember(&mut self, place: Place, undo: Undo) {
        if let Some(transaction) = &mut self.transaction {
            transaction.log.push((
                place.symbol,
                self.keys[place.start..place.end].to_vec(),
                undo,
            ));
        }
    }

    pub(super) fn start_transaction(&mut self, restored: &Restored) -> Run<()> {
        let symbols = match restored {
            Restored::CannotRestart => None,
            Restored::All => Some(self.variables.defined(Scope::Local)),
            Restored::These(names) => Some(self.symbols(names)?),
        };
        let start = symbols.map(|symbols| Start {
            level: self.level(),
            code: Rc::clone(&self.frame().code),
            home: self.frame().home,
            at: self.at,
            hidden: self.variables.hidden_count(),
            test: self.test,
            locals: symbols
                .into_iter()
                .map(|symbol| (symbol, self.variables.node(symbol).clone()))
                .collect(),
            is_everything: matches!(restored, Restored::All),
        });
        let level = self.level();
        let transaction = self.transaction.get_or_insert_with(|| {
            Box::new(Transaction {
                start,
                level,
                ..Transaction::default()
            })
        });
        transaction.marks.push(transaction.log.len());
        self.grow(2 * Node::SIZE)
    }

    fn current_transaction(&mut self) -> Run<&mut Transaction> {
        self.transaction
            .as_deref_mut()
            .map_or_else(|| Code::NO_TRANSACTION.raise("there is no transaction"), Ok)
    }

    pub(super) fn commit(&mut self) -> Run<()> {
        self.current_transaction()?.marks.pop();
        self.transaction
            .take_if(|transaction| transaction.marks.is_empty());
        Ok(())
    }

    /// Back to `$TLEVEL` of `level`, or so many levels if that is negative.
    pub(super) fn roll_back(&mut self, level: i64) -> Run<()> {
        let marks = &mut self.current_transaction()?.marks;
        let level = usize::try_from(if level < 0 {
            marks.len() as i64 + level
        } else {
            level
        })
        .ok()
        .filter(|&level| level <= marks.len());
        let level =
            level.ok_or_else(|| Code::ARGUMENT.fault("the transaction has no such level"))?;
        let length = marks.split_off(level).first().copied();
        length.into_iter().for_each(|length| self.undo(length));
        self.transaction
            .take_if(|transaction| transaction.marks.is_empty());
        Ok(())
    }

    fn undo(&mut self, length: usize) {
        self.last_global.0 = None;
        for (symbol, keys, undo) in self
            .transaction
            .iter_mut()
            .flat_map(|transaction| transaction.log.split_off(length))
            .rev()
        {
            let top = self.variables.node_mut(symbol);
            match undo {
                Undo::Value(None) => drop(top.change(&keys, |node| node.value = None)),
                Undo::Value(value) => top.get_or_create(&keys).value = value,
                Undo::Tree(tree) => *top.get_or_create(&keys) = tree,
            }
        }
    }

    pub(super) fn restart(&mut self) -> Run<()> {
        let level = self.level();
        if self
            .current_transaction()?
            .start
            .as_ref()
            .is_none_or(|start| start.level > level)
        {
            return Code::CANNOT_RESTART
                .raise("this transaction cannot restart; give TSTART a list of variables, or ()");
        }
        self.spend(1).and(Err(Box::new(Interrupt::Restart)))
    }

    /// If the top frame began the transaction, puts everything back and says how many commands of
    /// the frame's line to skip.
    pub(super) fn rewind_to_start(&mut self) -> Option<usize> {
        let level = self.level();
        let start = self
            .transaction
            .as_mut()?
            .start
            .take_if(|start| start.level == level)?;
        self.undo(0);
        self.variables.restore(start.hidden);
        if start.is_everything {
            self.kill_all_but(&[]).ok()?;
        }
        start
            .locals
            .iter()
            .for_each(|(symbol, node)| *self.variables.node_mut(*symbol) = node.clone());
        let (line, frame) = (start.code.line_at(start.at), self.frame_mut());
        (frame.home, frame.code, frame.level) = (
            start.home,
            Rc::clone(&start.code),
            start.code.lines[line].level,
        );
        self.target = Next::Line(line);
        let skipped = start.code.lines[line]
            .parsed
            .get()?
            .0
            .partition_point(|command| command.at <= start.at);
        self.test = start.test;
        let transaction = self.transaction.as_mut()?;
        (transaction.marks, transaction.restarts, transaction.start) =
            (vec![0], transaction.restarts + 1, Some(start));
        Some(skipped)
    }
}
