//! The globals that were loaded for a hook to look things up in. Every line sees them as they were
//! loaded.
//!
//! A line may change one, and what it changed is put back before the next. So a line pays for its
//! own changes, and never for the size of a table.

use super::undo::{Undo, UndoLog};
use crate::m::array::Key;
use crate::m::variables::{Symbol, Variables};

#[derive(Default)]
pub(in crate::m) struct LookupTables {
    globals: foldhash::HashSet<Symbol>,
    changes: UndoLog,
}

impl LookupTables {
    pub(in crate::m) fn new(globals: Vec<Symbol>) -> Self {
        Self {
            globals: globals.into_iter().collect(),
            changes: UndoLog::default(),
        }
    }

    #[inline]
    pub(in crate::m) fn has(&self, global: Symbol) -> bool {
        !self.globals.is_empty() && self.globals.contains(&global)
    }

    /// Logs a change to a node of `global`, which is one of the tables.
    pub(in crate::m) fn log(&mut self, global: Symbol, keys: &[Key], undo: Undo) {
        self.changes.push(global, keys, undo);
    }

    #[inline]
    pub(in crate::m) fn undo_changes(&mut self, variables: &mut Variables) {
        if self.changes.length() > 0 {
            self.changes.undo_back_to(0, variables);
        }
    }

    pub(in crate::m) fn size(&self) -> usize {
        self.changes.size()
    }
}
