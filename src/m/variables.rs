//! Names, and the arrays that they stand for.
//!
//! The parser gives each name a slot, so running code looks up no strings. NEW and parameters
//! move what is in a slot to a stack, from which it is put back.

use std::collections::HashMap;

use super::array::Node;
use super::value::Value;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Symbol(u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    Local,
    /// `^NAME`
    Global,
    /// `^$NAME`
    Structured,
}

/// The place of an array that has been passed by reference, and so may have several names.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Shared(u32);

#[derive(Default)]
struct Slot {
    /// Empty if the array is shared.
    own: Node,
    shared: Option<Shared>,
}

enum Hidden {
    One(Symbol, Slot),
    /// From here on every local but these is new.
    AllBut(Vec<Symbol>),
}

/// An actual parameter, ready for its formal one.
enum Passed {
    Missing,
    Value(Value),
    Array(Shared),
}

#[derive(Default)]
pub(super) struct Variables {
    numbers: HashMap<String, Symbol>,
    names: Vec<String>,
    scopes: Vec<Scope>,
    slots: Vec<Slot>,
    /// Each with how many names it has, hidden ones included.
    shared: Vec<(Node, u32)>,
    free: Vec<Shared>,
    hidden: Vec<Hidden>,
    /// The arguments of the calls that are being made.
    passed: Vec<Passed>,
}

impl Variables {
    /// The bytes that hiding a name takes.
    pub(super) const HIDDEN_SIZE: usize = size_of::<Hidden>();

    pub(super) fn symbol(&mut self, name: &str) -> Symbol {
        if let Some(&symbol) = self.numbers.get(name) {
            return symbol;
        }
        let symbol = Symbol(self.names.len() as u32);
        self.numbers.insert(name.to_owned(), symbol);
        self.names.push(name.to_owned());
        self.scopes.push(if name.starts_with("^$") {
            Scope::Structured
        } else if name.starts_with('^') {
            Scope::Global
        } else {
            Scope::Local
        });
        self.slots.push(Slot::default());
        symbol
    }

    pub(super) fn name(&self, symbol: Symbol) -> &str {
        &self.names[symbol.0 as usize]
    }

    #[inline(always)]
    pub(super) fn scope(&self, symbol: Symbol) -> Scope {
        self.scopes[symbol.0 as usize]
    }

    /// The names of a scope that have data, in order.
    pub(super) fn defined(&self, scope: Scope) -> Vec<Symbol> {
        let mut symbols: Vec<Symbol> = self.symbols(scope).filter(|&symbol| self.node(symbol).data() > 0).collect();
        symbols.sort_by_key(|&symbol| self.name(symbol));
        symbols
    }

    fn symbols(&self, scope: Scope) -> impl Iterator<Item = Symbol> {
        (0..self.names.len() as u32).map(Symbol).filter(move |&symbol| self.scope(symbol) == scope)
    }

    #[inline(always)]
    pub(super) fn node(&self, symbol: Symbol) -> &Node {
        let slot = &self.slots[symbol.0 as usize];
        match slot.shared {
            None => &slot.own,
            Some(shared) => &self.shared[shared.0 as usize].0,
        }
    }

    #[inline(always)]
    pub(super) fn node_mut(&mut self, symbol: Symbol) -> &mut Node {
        let slot = &mut self.slots[symbol.0 as usize];
        match slot.shared {
            None => &mut slot.own,
            Some(shared) => &mut self.shared[shared.0 as usize].0,
        }
    }

    pub(super) fn are_one_array(&self, one: Symbol, other: Symbol) -> bool {
        std::ptr::eq(self.node(one), self.node(other))
    }

    fn release(&mut self, shared: Shared) {
        let (node, names) = &mut self.shared[shared.0 as usize];
        *names -= 1;
        if *names == 0 {
            *node = Node::default();
            self.free.push(shared);
        }
    }

    #[inline(always)]
    pub(super) fn pass_value(&mut self, value: Value) {
        self.passed.push(Passed::Value(value));
    }

    pub(super) fn pass_array(&mut self, symbol: Symbol) {
        let slot = &mut self.slots[symbol.0 as usize];
        let shared = *slot.shared.get_or_insert_with(|| {
            let shared = self.free.pop().unwrap_or(Shared(self.shared.len() as u32));
            self.shared.resize_with(self.shared.len().max(shared.0 as usize + 1), Default::default);
            self.shared[shared.0 as usize] = (std::mem::take(&mut slot.own), 1);
            shared
        });
        self.shared[shared.0 as usize].1 += 1;
        self.passed.push(Passed::Array(shared));
    }

    pub(super) fn pass_nothing(&mut self) {
        self.passed.push(Passed::Missing);
    }

    #[inline(always)]
    pub(super) fn passed_count(&self) -> usize {
        self.passed.len()
    }

    /// Gives the first of `formals` the last `count` things that were passed, until [`Self::restore`].
    #[inline(always)]
    pub(super) fn receive(&mut self, formals: &[Symbol], count: usize) {
        for (index, &formal) in formals.iter().enumerate().rev() {
            let (value, shared) = match if index < count { self.passed.pop() } else { None } {
                Some(Passed::Value(value)) => (Some(value), None),
                Some(Passed::Array(shared)) => (None, Some(shared)),
                Some(Passed::Missing) | None => (None, None),
            };
            self.hide_with(formal, Slot { own: Node::new(value), shared });
        }
    }

    /// Forgets what was passed after the first `count`, to a call that was never made.
    pub(super) fn drop_passed(&mut self, count: usize) {
        while self.passed.len() > count {
            if let Some(Passed::Array(shared)) = self.passed.pop() {
                self.release(shared);
            }
        }
    }

    /// As NEW, until [`Self::restore`].
    #[inline(always)]
    pub(super) fn hide(&mut self, symbol: Symbol) {
        self.hide_with(symbol, Slot::default());
    }

    #[inline(always)]
    fn hide_with(&mut self, symbol: Symbol, new: Slot) {
        self.hidden.push(Hidden::One(symbol, std::mem::replace(&mut self.slots[symbol.0 as usize], new)));
    }

    /// The locals that hold anything, but for `kept`.
    fn in_use_but(&self, kept: &[Symbol]) -> Vec<Symbol> {
        let is_in_use = |slot: &Slot| slot.shared.is_some() || slot.own.data() > 0;
        self.symbols(Scope::Local)
            .filter(|symbol| is_in_use(&self.slots[symbol.0 as usize]) && !kept.contains(symbol))
            .collect()
    }

    pub(super) fn hide_all_but(&mut self, kept: Vec<Symbol>) {
        self.in_use_but(&kept).into_iter().for_each(|symbol| self.hide(symbol));
        self.hidden.push(Hidden::AllBut(kept));
    }

    #[inline(always)]
    pub(super) fn hidden_count(&self) -> usize {
        self.hidden.len()
    }

    #[inline(always)]
    fn replace(&mut self, symbol: Symbol, new: Slot) {
        let Slot { own, shared } = std::mem::replace(&mut self.slots[symbol.0 as usize], new);
        own.discard();
        if let Some(shared) = shared {
            self.release(shared);
        }
    }

    /// Puts back all that was hidden after the first `count`.
    #[inline(always)]
    pub(super) fn restore(&mut self, count: usize) {
        while self.hidden.len() > count {
            match self.hidden.pop() {
                Some(Hidden::One(symbol, slot)) => self.replace(symbol, slot),
                Some(Hidden::AllBut(kept)) => self.forget_all_but(kept),
                None => {}
            }
        }
    }

    #[inline(never)]
    fn forget_all_but(&mut self, kept: Vec<Symbol>) {
        self.in_use_but(&kept).into_iter().for_each(|symbol| self.replace(symbol, Slot::default()));
    }

    /// Forgets every local and global.
    pub(super) fn clear(&mut self) {
        self.restore(0);
        (0..self.names.len() as u32).for_each(|number| self.replace(Symbol(number), Slot::default()));
    }

    /// The arrays that are in no slot.
    fn other_arrays(&self) -> impl Iterator<Item = &Node> {
        let hidden = self.hidden.iter().filter_map(|hidden| match hidden {
            Hidden::One(_, slot) => Some(&slot.own),
            Hidden::AllBut(_) => None,
        });
        hidden.chain(self.shared.iter().map(|(node, _)| node))
    }

    /// Whether any local has subscripts, even one that is hidden.
    pub(super) fn has_subscripted_locals(&self) -> bool {
        self.symbols(Scope::Local).map(|symbol| self.node(symbol)).chain(self.other_arrays()).any(Node::has_children)
    }

    pub(super) fn total_size(&self) -> usize {
        self.slots.iter().map(|slot| &slot.own).chain(self.other_arrays()).map(Node::total_size).sum()
    }
}
