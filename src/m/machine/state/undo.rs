//! A log of changes to globals, from which they can be put back.

use crate::m::array::{Key, Node};
use crate::m::value::Value;
use crate::m::variables::{Symbol, Variables};

/// What a node of a global was before it changed.
#[derive(Clone)]
pub(in crate::m) enum Undo {
    /// Its value, if it had one. Its descendants did not change.
    Value(Option<Value>),
    /// The node with all its descendants, which were killed.
    Tree(Node),
}

struct Change {
    global: Symbol,
    keys: Vec<Key>,
    undo: Undo,
}

#[derive(Default)]
pub(super) struct UndoLog {
    changes: Vec<Change>,
}

impl UndoLog {
    pub(super) fn length(&self) -> usize {
        self.changes.len()
    }

    pub(super) fn push(&mut self, global: Symbol, keys: &[Key], undo: Undo) {
        let keys = keys.to_vec();
        self.changes.push(Change { global, keys, undo });
    }

    /// Undoes the changes after the first `length`, the latest first.
    pub(super) fn undo_back_to(&mut self, length: usize, variables: &mut Variables) {
        for Change { global, keys, undo } in self.changes.drain(length..).rev() {
            let top = variables.node_mut(global);
            match undo {
                Undo::Value(None) => {
                    top.change(&keys, |node| node.value = None);
                }
                Undo::Value(value) => top.get_or_create(&keys).value = value,
                Undo::Tree(tree) => *top.get_or_create(&keys) = tree,
            }
        }
    }

    /// About how many bytes it takes.
    pub(super) fn size(&self) -> usize {
        let mut size = self.changes.len() * 2 * Node::SIZE;
        for change in &self.changes {
            size += change.keys.iter().map(Key::size).sum::<usize>();
            size += match &change.undo {
                Undo::Value(value) => value.as_ref().map_or(0, Value::size),
                Undo::Tree(tree) => tree.total_size(),
            };
        }
        size
    }
}
