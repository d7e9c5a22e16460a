//! The functions that look at a variable, and not only at its value.
//!
//! The standard refers to the variable before it evaluates a second argument. GT.M's `$INCREMENT`
//! does so after.

use super::nodes::NodeAddress;
use super::process::Machine;
use super::program::{Base, Operand, Reference};
use crate::m::array::{Key, Node};
use crate::m::fault::{ErrorCode, MResult};
use crate::m::functions::quoted;
use crate::m::value::Value;
use crate::m::variables::{Scope, Symbol};
use crate::number::Decimal;

impl Machine {
    /// `$DATA`
    #[inline]
    pub(in crate::m) fn data(&mut self, variable: &Reference) -> MResult<u8> {
        if let Some(node) = self.find_local_node(variable) {
            return Ok(node.map_or(0, Node::data));
        }
        self.with_address(variable, |machine, address| {
            Ok(machine.node_at(address).map_or(0, |node| node.data()))
        })
    }

    /// `$GET`. The `default` is evaluated even if it is not needed.
    #[inline]
    pub(in crate::m) fn get(&mut self, variable: &Reference, default: &Operand) -> MResult<Value> {
        if let Operand::Constant(default) = default
            && let Some(node) = self.find_local_node(variable)
        {
            let value = node.and_then(|node| node.value.as_ref());
            return Ok(value.unwrap_or(default).clone());
        }
        let Some(found) = self.with_address(variable, Self::value_at)? else {
            return self.evaluate(default);
        };
        if !matches!(default, Operand::Constant(_)) {
            self.evaluate(default)?;
        }
        Ok(found)
    }

    /// `$INCREMENT`
    pub(in crate::m) fn increment(
        &mut self,
        variable: &Reference,
        amount: &Operand,
    ) -> MResult<Decimal> {
        let evaluated = self.evaluate_reference(variable)?;
        let amount = self.number(amount)?;
        let address = self.locate(evaluated)?;
        let old = match self.value_at(address)? {
            Some(value) => value.number()?,
            None => Decimal::ZERO,
        };
        let new = old.plus(amount)?;
        self.store(address, Value::Number(new))?;
        self.stacks.keys.truncate(evaluated.start);
        Ok(new)
    }

    /// `$NAME`, with at most `count` subscripts. It does not move the naked indicator.
    pub(in crate::m) fn name(
        &mut self,
        variable: &Reference,
        count: Option<&Operand>,
    ) -> MResult<Value> {
        let start = self.stacks.keys.len();
        let mut environment = Vec::new();
        let mut address = if let Base::Extended {
            symbol,
            brackets,
            parts,
        } = &variable.base
        {
            // Any environment may be named here, as it is only written out.
            environment = self.spell_environment(*brackets, parts)?;
            for subscript in &variable.subscripts {
                self.push_key(subscript)?;
            }
            let end = self.stacks.keys.len();
            let symbol = *symbol;
            NodeAddress { symbol, start, end }
        } else {
            let evaluated = self.evaluate_reference(variable)?;
            self.complete(evaluated)?
        };
        if let Some(count) = count {
            let Ok(count) = usize::try_from(self.integer(count)?) else {
                return ErrorCode::NAME_COUNT.raise("$NAME's count cannot be negative");
            };
            address.end = address.end.min(address.start + count);
        }
        let mut name = self.name_of_node(address.symbol, self.keys_at(address));
        self.stacks.keys.truncate(start);
        // It goes between the caret and the name.
        name.splice(1..1, environment);
        self.process().checked(&name)
    }

    fn spell_environment(&mut self, brackets: [u8; 2], parts: &[Operand]) -> MResult<Vec<u8>> {
        let [opening, closing] = brackets;
        let mut spelled = Vec::new();
        for part in parts {
            spelled.push(if spelled.is_empty() { opening } else { b',' });
            let value = self.evaluate(part)?;
            quoted(&self.repertoire, &value, &mut spelled);
        }
        spelled.push(closing);
        Ok(spelled)
    }

    /// `$QUERY`
    pub(in crate::m) fn query(&mut self, variable: &Reference) -> MResult<Value> {
        self.with_address(variable, |machine, address| {
            let top = machine.variables.node(address.symbol);
            let Some(keys) = top.following(machine.keys_at(address)) else {
                return Ok(Value::EMPTY);
            };
            let name = machine.name_of_node(address.symbol, &keys);
            machine.process().checked(&name)
        })
    }

    /// `$ORDER`
    #[inline]
    pub(in crate::m) fn order(
        &mut self,
        variable: &Reference,
        direction: &Operand,
    ) -> MResult<Value> {
        self.with_address(variable, |machine, address| {
            match machine.integer(direction)? {
                1 => Ok(machine.neighbour(address, true)),
                -1 => Ok(machine.neighbour(address, false)),
                _ => ErrorCode::ARGUMENT.raise("$ORDER's direction is 1 or -1"),
            }
        })
    }

    /// `$NEXT`, which is `$ORDER` with -1 for the start and the end.
    pub(in crate::m) fn next(&mut self, variable: &Reference) -> MResult<Value> {
        self.with_address(variable, |machine, address| {
            let minus_one = Value::integer(-1);
            if let Some(last) = machine.stacks.keys[address.keys()].last_mut()
                && last.value().equals(&minus_one)
            {
                *last = Key::of(&Value::EMPTY);
            }
            let next = machine.neighbour(address, true);
            Ok(if next.is_empty() { minus_one } else { next })
        })
    }

    /// The subscript next to the last one of `address`, or the empty string if there is none.
    #[inline]
    fn neighbour(&self, address: NodeAddress, is_forward: bool) -> Value {
        let Some((last, parent_keys)) = self.keys_at(address).split_last() else {
            return self.neighbouring_name(address.symbol, is_forward);
        };
        let Some(parent) = self.variables.node(address.symbol).get(parent_keys) else {
            return Value::EMPTY;
        };
        // The empty string comes before every subscript, but going backwards it stands for the end.
        let from = if !is_forward && last.is_empty() {
            None
        } else {
            Some(last)
        };
        match parent.neighbour(from, is_forward) {
            Some((key, _)) => key.into_value(),
            None => Value::EMPTY,
        }
    }

    /// `$ORDER` of a variable with no subscripts, which goes through the names of its scope.
    #[cold]
    fn neighbouring_name(&self, symbol: Symbol, is_forward: bool) -> Value {
        let scope = self.variables.scope(symbol);
        if scope == Scope::Structured {
            return Value::EMPTY;
        }
        let own = self.variables.name(symbol);
        let defined = self.variables.defined(scope).into_iter();
        let mut names = defined.map(|other| self.variables.name(other));
        let found = if is_forward {
            names.find(|&name| name > own)
        } else {
            names.rfind(|&name| name < own)
        };
        found.map_or(Value::EMPTY, Value::text)
    }
}
