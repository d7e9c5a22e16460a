//! Orders subscripts and `]]` by a character set's collation.
//!
//! Plain keys order as set M does. Under any other collation, each key carries bytes that order it.

use std::cmp::Ordering;
use std::rc::Rc;
use std::sync::Arc;

use super::nodes::NodeAddress;
use super::process::Machine;
use super::state::Order;
use crate::charset::Algoref;
use crate::collate::mark_string;
use crate::encoding::Buffer;
use crate::m::array::Key;
use crate::m::fault::{ErrorCode, MResult};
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

    /// The order that the code of `algoref` must go by, if that is the process's own algorithm.
    /// Otherwise each subscript in it would call it again.
    pub(super) fn order_inside(&self, algoref: &Algoref) -> Option<Rc<Order>> {
        let order = self.charsets.order.as_ref()?;
        if order.charset.collation.algorithm.as_ref() != Some(algoref) {
            return None;
        }
        Some(order.inside_algorithm())
    }

    /// Runs `run` with `order` for locals, new globals, `]]` and the ranges of patterns.
    pub(super) fn in_order<T>(&mut self, order: Rc<Order>, run: impl FnOnce(&mut Self) -> T) -> T {
        let generation = self.charsets.generation;
        let charset = std::mem::replace(&mut self.repertoire.charset, Arc::clone(&order.charset));
        let outer_order = self.charsets.order.replace(order);
        let classes = self.charsets.classes.take();
        let result = run(self);
        // If the code has put the process in another set, that stands.
        if generation == self.charsets.generation {
            self.repertoire.charset = charset;
            self.charsets.order = outer_order;
            self.charsets.classes = classes;
        }
        result
    }

    /// Has `load` fill the globals that every line of a hook is to see.
    ///
    /// No collation algorithm orders them, as one may itself look things up in them. They go by
    /// the nearest ancestor that has none.
    pub(crate) fn load_tables<T>(&mut self, load: impl FnOnce(&mut Self) -> T) -> T {
        let own_order = self.charsets.order.clone();
        while let Some(order) = &self.charsets.order
            && order.charset.collation.algorithm.is_some()
        {
            let inner = order.inside_algorithm();
            self.charsets.order = Order::unless_plain(&inner.charset, &self.repertoire);
        }
        let result = load(self);
        self.charsets.order = own_order;
        self.keep_globals_as_tables();
        result
    }

    fn key_in_order(&mut self, order: Option<&Order>, subscript: Value) -> MResult<Key> {
        match order {
            // The empty string comes first in every order, as its plain key does.
            Some(order) if !subscript.is_empty() => {
                let bytes = self.collation_key(order, &subscript)?;
                Ok(Key::Collated(Rc::new((bytes, subscript))))
            }
            _ => Ok(Key::of(&subscript)),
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
            if order.is_inside_algorithm && address.has_subscripts() {
                self.check_is_in_order(address.symbol, &order)?;
            }
            for index in address.keys() {
                let subscript = self.stacks.keys[index].value();
                self.stacks.keys[index] = self.key_in_order(Some(&order), subscript)?;
            }
        }
        Ok(())
    }

    /// Fails if the array `symbol` was filled outside the algorithm that is running. Its keys are
    /// then in another order, where a search by `order` would miss them and give no error.
    fn check_is_in_order(&mut self, symbol: Symbol, order: &Order) -> MResult<()> {
        for is_forward in [true, false] {
            let Some((key, _)) = self.variables.node(symbol).neighbour(None, is_forward) else {
                break;
            };
            if self
                .key_in_order(Some(order), key.value())?
                .cmp(&key)
                .is_ne()
            {
                let name = self.variables.name(symbol);
                return ErrorCode::COLLATION_IN_USE.raise(format!(
                    "{name} is ordered by the collation algorithm, so that cannot use it"
                ));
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
