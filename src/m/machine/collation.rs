//! Orders subscripts and `]]` by a character set's collation.
//!
//! Plain keys order as set M does. Under any other collation, each key carries bytes that order it.

use std::cmp::Ordering;
use std::rc::Rc;

use super::nodes::NodeAddress;
use super::process::Machine;
use super::state::Order;
use crate::collate::mark_string;
use crate::encoding::Buffer;
use crate::m::array::Key;
use crate::m::fault::MResult;
use crate::m::value::Value;
use crate::m::variables::{Scope, Symbol};

impl Machine {
    /// Bytes that order `subscript`, which is not empty.
    pub(super) fn collation_key(&mut self, order: &Order, subscript: &Value) -> MResult<Vec<u8>> {
        let collation = &order.charset.collation;
        let is_ordered_as_number = collation.numbers_first && subscript.canonic().is_some();
        let mut key = Buffer::default();
        match &collation.algorithm {
            Some(algorithm) if !is_ordered_as_number => {
                let result = self.call_algoref(algorithm, subscript.clone())?;
                key.push(&self.repertoire.ordered(&result.string()));
                mark_string(&mut key, 0);
            }
            _ => {
                let collator = order.collator();
                collator.push_key(&subscript.string(), &mut key, &mut Vec::new());
            }
        }
        Ok(key.to_vec())
    }

    fn key_in_order(&mut self, order: Option<&Order>, subscript: Value) -> MResult<Key> {
        match order {
            // The empty string comes first in every order, as its plain key does.
            Some(order) if !subscript.is_empty() => {
                let bytes = self.collation_key(order, &subscript)?;
                Ok(Key::Collated(Rc::new((bytes, subscript))))
            }
            _ => Ok(Key::new(subscript)),
        }
    }

    fn order_of_variable(&self, symbol: Symbol) -> Option<Rc<Order>> {
        match self.variables.scope(symbol) {
            Scope::Structured => None,
            Scope::Global if let Some(settings) = self.charsets.globals.get(&symbol) => {
                settings.order.clone()
            }
            _ => self.charsets.order.clone(),
        }
    }

    /// The key that `subscript` has in the variable `symbol`.
    pub(super) fn key_in_variable(&mut self, symbol: Symbol, subscript: Value) -> MResult<Key> {
        let order = self.order_of_variable(symbol);
        self.key_in_order(order.as_deref(), subscript)
    }

    /// Replaces the keys of `address` by those that its variable's collation gives them.
    pub(super) fn collate_keys(&mut self, address: NodeAddress) -> MResult<()> {
        if let Some(order) = self.order_of_variable(address.symbol) {
            for index in address.keys() {
                let subscript = self.stacks.keys[index].value();
                self.stacks.keys[index] = self.key_in_order(Some(&order), subscript)?;
            }
        }
        Ok(())
    }

    /// Compares two values as `]]` does.
    pub(in crate::m) fn compare_in_collation(
        &mut self,
        one: Value,
        other: Value,
    ) -> MResult<Ordering> {
        let order = self.charsets.order.clone();
        let one = self.key_in_order(order.as_deref(), one)?;
        let other = self.key_in_order(order.as_deref(), other)?;
        Ok(match (one, other) {
            // Subscripts that collate alike are different nodes, but neither sorts after the other.
            (Key::Collated(one), Key::Collated(other)) => one.0.cmp(&other.0),
            (one, other) => one.cmp(&other),
        })
    }
}
