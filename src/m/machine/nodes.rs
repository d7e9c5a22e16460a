//! From a reference to the node that it names, and reading and writing there.
//!
//! That takes two steps, because SET evaluates its target's subscripts before its value, but looks
//! at the naked indicator after it. `evaluate_reference` pushes the subscripts on the stack of
//! keys, and `locate` then makes the reference. Whoever evaluates one takes its keys off again.

use std::ops::Range;

use super::process::Machine;
use super::program::{Base, Operand, Reference, Subscript};
use super::state::Undo;
use crate::encoding::text;
use crate::m::array::{Key, Node};
use crate::m::fault::{ErrorCode, Interrupt, MResult};
use crate::m::functions::name_of;
use crate::m::value::Value;
use crate::m::variables::{Scope, Symbol};

const MOST_SUBSCRIPTS: usize = 255;

/// A reference whose subscripts are on the stack of keys, from `start` to `end`.
#[derive(Clone, Copy)]
pub(super) struct EvaluatedReference {
    /// A naked reference has none yet.
    pub(super) symbol: Option<Symbol>,
    pub(super) start: usize,
    pub(super) end: usize,
}

/// A node: its variable, and where all its subscripts are on the stack of keys.
#[derive(Clone, Copy)]
pub(super) struct NodeAddress {
    pub(super) symbol: Symbol,
    pub(super) start: usize,
    pub(super) end: usize,
}

impl NodeAddress {
    #[inline(always)]
    pub(super) fn keys(self) -> Range<usize> {
        self.start..self.end
    }

    #[inline(always)]
    pub(super) fn has_subscripts(self) -> bool {
        self.start != self.end
    }
}

impl Machine {
    #[inline(always)]
    pub(super) fn evaluate_reference(
        &mut self,
        reference: &Reference,
    ) -> MResult<EvaluatedReference> {
        let start = self.stacks.keys.len();
        let symbol = match reference.base {
            Base::Named(symbol) => Some(symbol),
            _ => self.evaluate_base(&reference.base)?,
        };
        for subscript in &reference.subscripts {
            self.push_key(subscript)?;
        }
        let end = self.stacks.keys.len();
        Ok(EvaluatedReference { symbol, start, end })
    }

    /// An indirect base may push subscripts of its own.
    #[inline(never)]
    fn evaluate_base(&mut self, base: &Base) -> MResult<Option<Symbol>> {
        match base {
            Base::Named(symbol) => Ok(Some(*symbol)),
            Base::Naked => Ok(None),
            Base::Indirect(text) => Ok(self.evaluate_indirect_reference(text)?.symbol),
            Base::Extended { symbol, parts, .. } => {
                for part in parts {
                    if !self.evaluate(part)?.is_empty() {
                        return ErrorCode::NO_ENVIRONMENT.raise("there are no other environments");
                    }
                }
                Ok(Some(*symbol))
            }
            Base::Fault(fault) => Err((**fault).clone().into()),
        }
    }

    #[inline(always)]
    pub(super) fn push_key(&mut self, subscript: &Subscript) -> MResult<()> {
        let key = match subscript {
            Subscript::Key(key) => key.clone(),
            Subscript::Local(symbol) => Key::of(self.local(*symbol)?),
            Subscript::Other(operand) => return self.push_computed_key(operand),
        };
        self.stacks.keys.push(key);
        Ok(())
    }

    #[inline(never)]
    fn push_computed_key(&mut self, operand: &Operand) -> MResult<()> {
        let key = match operand {
            Operand::Number(closure) => Key::Number(closure.run(self)?),
            _ => Key::of(&self.evaluate(operand)?),
        };
        self.stacks.keys.push(key);
        Ok(())
    }

    /// Finds the node of a local whose subscripts are all constants and locals, without the stack
    /// of keys. Returns nothing for any other reference, and for one that would fail.
    #[inline(always)]
    pub(super) fn find_local_node(&self, reference: &Reference) -> Option<Option<&Node>> {
        let Base::Named(symbol) = reference.base else {
            return None;
        };
        if !reference.has_simple_subscripts
            || self.charsets.order.is_some()
            || self.variables.scope(symbol) != Scope::Local
        {
            return None;
        }
        let mut node = Some(self.variables.node(symbol));
        for subscript in &reference.subscripts {
            node = match subscript {
                Subscript::Key(key) => node.and_then(|node| node.child(key)),
                Subscript::Local(local) => {
                    let value = self.variables.node(*local).value.as_ref()?;
                    node.and_then(|node| node.child(&Key::of(value)))
                }
                Subscript::Other(_) => return None,
            };
        }
        Some(node)
    }

    /// Completes a naked reference from the naked indicator, which it leaves as it is.
    #[inline]
    pub(super) fn complete(&mut self, reference: EvaluatedReference) -> MResult<NodeAddress> {
        let EvaluatedReference { symbol, start, end } = reference;
        if let Some(symbol) = symbol {
            return Ok(NodeAddress { symbol, start, end });
        }
        let Some((symbol, parent_keys)) = self.naked.parent() else {
            return ErrorCode::NAKED
                .raise("a naked reference needs a subscripted global before it");
        };
        // Other references may have their keys above this one's, so the whole path goes on top.
        let keys = &mut self.stacks.keys;
        let top = keys.len();
        keys.extend_from_slice(parent_keys);
        keys.extend_from_within(start..end);
        Ok(NodeAddress {
            symbol,
            start: top,
            end: keys.len(),
        })
    }

    /// Makes the reference: sets the naked indicator, and puts the keys in the array's collation.
    #[inline(always)]
    pub(super) fn locate(&mut self, reference: EvaluatedReference) -> MResult<NodeAddress> {
        let EvaluatedReference { symbol, start, end } = reference;
        if let Some(symbol) = symbol
            && self.charsets.order.is_none()
            && self.variables.scope(symbol) == Scope::Local
        {
            return Ok(NodeAddress { symbol, start, end });
        }
        self.locate_other(reference)
    }

    #[inline(never)]
    fn locate_other(&mut self, reference: EvaluatedReference) -> MResult<NodeAddress> {
        let address = self.complete(reference)?;
        match self.variables.scope(address.symbol) {
            Scope::Local => {}
            Scope::Global => self
                .naked
                .set(address.symbol, &self.stacks.keys[address.keys()]),
            Scope::Structured => self.lay_out_structured(address)?,
        }
        self.collate_keys(address)?;
        Ok(address)
    }

    /// Evaluates and makes `reference`, has `act` use its node, and takes its keys off the stack.
    #[inline(always)]
    pub(super) fn with_address<T>(
        &mut self,
        reference: &Reference,
        act: impl FnOnce(&mut Self, NodeAddress) -> MResult<T>,
    ) -> MResult<T> {
        let evaluated = self.evaluate_reference(reference)?;
        let address = self.locate(evaluated)?;
        let result = act(self, address);
        self.stacks.keys.truncate(evaluated.start);
        result
    }

    #[inline]
    pub(super) fn keys_at(&self, address: NodeAddress) -> &[Key] {
        &self.stacks.keys[address.keys()]
    }

    #[inline]
    pub(super) fn node_at(&self, address: NodeAddress) -> Option<&Node> {
        let top = self.variables.node(address.symbol);
        top.get(self.keys_at(address))
    }

    /// The name of a node, as `$NAME` writes it.
    pub(super) fn name_of_node(&self, symbol: Symbol, keys: &[Key]) -> Vec<u8> {
        name_of(&self.repertoire, self.variables.name(symbol), keys)
    }

    /// The value of a node, in the process's character set.
    #[inline(always)]
    pub(super) fn value_at(&mut self, address: NodeAddress) -> MResult<Option<Value>> {
        let value = self.node_at(address).and_then(|node| node.value.clone());
        match value {
            Some(value) if !self.charsets.foreign_globals.is_empty() => {
                Ok(Some(self.convert_from_global(address.symbol, value)?))
            }
            _ => Ok(value),
        }
    }

    #[inline]
    pub(in crate::m) fn fetch(&mut self, reference: &Reference) -> MResult<Value> {
        if let Some(Some(node)) = self.find_local_node(reference)
            && let Some(value) = &node.value
        {
            return Ok(value.clone());
        }
        self.fetch_any(reference)
    }

    #[inline(never)]
    fn fetch_any(&mut self, reference: &Reference) -> MResult<Value> {
        self.with_address(reference, |machine, address| {
            match machine.value_at(address)? {
                Some(value) => Ok(value),
                None => Err(machine.undefined(address.symbol, machine.keys_at(address))),
            }
        })
    }

    #[cold]
    #[inline(never)]
    pub(super) fn undefined(&self, symbol: Symbol, keys: &[Key]) -> Box<Interrupt> {
        let code = match self.variables.scope(symbol) {
            Scope::Local => ErrorCode::UNDEFINED_LOCAL,
            Scope::Global => ErrorCode::UNDEFINED_GLOBAL,
            Scope::Structured => ErrorCode::UNDEFINED_STRUCTURED,
        };
        let name = text::show(&self.name_of_node(symbol, keys));
        code.fault(format!("{name} is undefined")).into()
    }

    #[inline]
    pub(super) fn store(&mut self, address: NodeAddress, mut value: Value) -> MResult<()> {
        let keys = self.keys_at(address);
        if keys.len() > MOST_SUBSCRIPTS {
            let message = format!("a variable may have at most {MOST_SUBSCRIPTS} subscripts");
            return ErrorCode::LIMIT.raise(message);
        }
        // Each subscript may make a new node.
        let key_bytes: usize = keys.iter().map(|key| Node::SIZE + key.size()).sum();
        self.grow(key_bytes + value.size())?;
        match self.variables.scope(address.symbol) {
            Scope::Local => {}
            Scope::Global => {
                value = self.convert_for_global(address.symbol, value)?;
                self.log_old_value(address);
            }
            Scope::Structured => return self.change_structured(address, Some(value)),
        }
        let top = self.variables.node_mut(address.symbol);
        top.get_or_create(&self.stacks.keys[address.keys()]).value = Some(value);
        Ok(())
    }

    /// Whether a change to `global` may have to be undone, by a transaction or after a hook's line.
    fn logs_changes_to(&self, global: Symbol) -> bool {
        self.transactions.is_open() || self.tables.has(global)
    }

    fn log_change(&mut self, address: NodeAddress, undo: Undo) {
        let keys = &self.stacks.keys[address.keys()];
        if self.tables.has(address.symbol) {
            self.tables.log(address.symbol, keys, undo.clone());
        }
        self.transactions.log(address.symbol, keys, undo);
    }

    /// Logs the value of a global's node, which is about to change.
    fn log_old_value(&mut self, address: NodeAddress) {
        if self.logs_changes_to(address.symbol) {
            let old = self.node_at(address).and_then(|node| node.value.clone());
            self.log_change(address, Undo::Value(old));
        }
    }

    /// ZKILL
    pub(in crate::m) fn kill_value(&mut self, reference: &Reference) -> MResult<()> {
        self.with_address(reference, |machine, address| {
            match machine.variables.scope(address.symbol) {
                Scope::Local => {}
                Scope::Global => machine.log_old_value(address),
                Scope::Structured => return machine.change_structured(address, None),
            }
            let top = machine.variables.node_mut(address.symbol);
            top.change(&machine.stacks.keys[address.keys()], |node| {
                node.value = None
            });
            Ok(())
        })
    }

    pub(in crate::m) fn kill(&mut self, reference: &Reference) -> MResult<()> {
        self.with_address(reference, |machine, address| {
            let scope = machine.variables.scope(address.symbol);
            if scope == Scope::Structured {
                return machine.change_structured(address, None);
            }
            let keys = &machine.stacks.keys[address.keys()];
            let top = machine.variables.node_mut(address.symbol);
            if let Some(killed) = top.change(keys, std::mem::take)
                && scope == Scope::Global
            {
                machine.log_change(address, Undo::Tree(killed));
            }
            Ok(())
        })
    }

    /// Stores a node of an export. `texts` are its name, its subscripts and its value.
    pub(crate) fn load_node(&mut self, texts: &[&[u8]]) -> MResult<()> {
        let [name, subscripts @ .., value] = texts else {
            debug_assert!(false, "a node has a name and a value");
            return Ok(());
        };
        let symbol = Some(self.variables.symbol(&String::from_utf8_lossy(name)));
        let start = self.stacks.keys.len();
        for subscript in subscripts {
            let string = self.repertoire.import_strictly(subscript)?;
            self.stacks.keys.push(Key::of(&Value::String(string)));
        }
        let end = self.stacks.keys.len();
        let address = self.locate(EvaluatedReference { symbol, start, end })?;
        let value = self.repertoire.import_strictly(value)?;
        self.store(address, Value::String(value))?;
        self.stacks.keys.truncate(start);
        self.naked.clear();
        Ok(())
    }
}
