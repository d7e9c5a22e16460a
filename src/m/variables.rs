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

impl Slot {
    /// Whether all there is to it is a value, or not even that.
    #[inline(always)]
    fn is_simple(&self) -> bool {
        self.shared.is_none() && self.own.is_plainly_leaf()
    }
}

#[repr(u32)]
enum Hidden {
    Simple(Symbol, Option<Value>),
    Whole(Symbol, Box<Slot>),
    /// From here on every local but these is new.
    AllBut(Vec<Symbol>),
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
    /// The arrays that the calls which are being made pass by reference.
    passed: Vec<Shared>,
}

impl Variables {
    /// About how many bytes hiding a name takes.
    pub(super) const HIDDEN_SIZE: usize = 2 * size_of::<Hidden>();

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
        let mut symbols: Vec<Symbol> = self
            .symbols(scope)
            .filter(|&symbol| self.node(symbol).data() > 0)
            .collect();
        symbols.sort_by_key(|&symbol| self.name(symbol));
        symbols
    }

    fn symbols(&self, scope: Scope) -> impl Iterator<Item = Symbol> {
        (0..self.names.len() as u32)
            .map(Symbol)
            .filter(move |&symbol| self.scope(symbol) == scope)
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

    pub(super) fn pass_array(&mut self, symbol: Symbol) {
        let slot = &mut self.slots[symbol.0 as usize];
        let shared = *slot.shared.get_or_insert_with(|| {
            let shared = self.free.pop().unwrap_or(Shared(self.shared.len() as u32));
            self.shared.resize_with(
                self.shared.len().max(shared.0 as usize + 1),
                Default::default,
            );
            self.shared[shared.0 as usize] = (std::mem::take(&mut slot.own), 1);
            shared
        });
        self.shared[shared.0 as usize].1 += 1;
        self.passed.push(shared);
    }

    #[inline(always)]
    pub(super) fn passed_count(&self) -> usize {
        self.passed.len()
    }

    /// Makes `formal` a name for the array that was passed last, until [`Self::restore`].
    pub(super) fn receive_array(&mut self, formal: Symbol) {
        self.hide(formal, None);
        self.slots[formal.0 as usize].shared = self.passed.pop();
    }

    /// Forgets what was passed after the first `count`, to a call that was never made.
    pub(super) fn drop_passed(&mut self, count: usize) {
        while self.passed.len() > count
            && let Some(shared) = self.passed.pop()
        {
            self.release(shared);
        }
    }

    /// Gives a name a new variable that holds `value`, until [`Self::restore`].
    #[inline(always)]
    pub(super) fn hide(&mut self, symbol: Symbol, value: Option<Value>) {
        let slot = &mut self.slots[symbol.0 as usize];
        if slot.is_simple() {
            self.hidden.push(Hidden::Simple(
                symbol,
                std::mem::replace(&mut slot.own.value, value),
            ));
        } else {
            let whole = std::mem::replace(
                slot,
                Slot {
                    own: Node::new(value),
                    shared: None,
                },
            );
            self.hidden.push(Hidden::Whole(symbol, Box::new(whole)));
        }
    }

    /// The locals that hold anything, but for `kept`.
    fn in_use_but(&self, kept: &[Symbol]) -> Vec<Symbol> {
        let is_in_use = |slot: &Slot| slot.shared.is_some() || slot.own.data() > 0;
        self.symbols(Scope::Local)
            .filter(|symbol| is_in_use(&self.slots[symbol.0 as usize]) && !kept.contains(symbol))
            .collect()
    }

    pub(super) fn hide_all_but(&mut self, kept: Vec<Symbol>) {
        self.in_use_but(&kept)
            .into_iter()
            .for_each(|symbol| self.hide(symbol, None));
        self.hidden.push(Hidden::AllBut(kept));
    }

    #[inline(always)]
    pub(super) fn hidden_count(&self) -> usize {
        self.hidden.len()
    }

    #[inline(never)]
    fn replace(&mut self, symbol: Symbol, new: Slot) {
        if let Some(shared) = std::mem::replace(&mut self.slots[symbol.0 as usize], new).shared {
            self.release(shared);
        }
    }

    #[inline(always)]
    fn replace_by_value(&mut self, symbol: Symbol, value: Option<Value>) {
        match &mut self.slots[symbol.0 as usize] {
            slot if slot.is_simple() => slot.own.value = value,
            _ => self.replace(
                symbol,
                Slot {
                    own: Node::new(value),
                    shared: None,
                },
            ),
        }
    }

    /// Puts back all that was hidden after the first `count`.
    #[inline(always)]
    pub(super) fn restore(&mut self, count: usize) {
        while self.hidden.len() > count {
            match self.hidden.pop() {
                Some(Hidden::Simple(symbol, value)) => self.replace_by_value(symbol, value),
                Some(Hidden::Whole(symbol, slot)) => self.replace(symbol, *slot),
                Some(Hidden::AllBut(kept)) => self.forget_all_but(kept),
                None => {}
            }
        }
    }

    #[inline(never)]
    fn forget_all_but(&mut self, kept: Vec<Symbol>) {
        self.in_use_but(&kept)
            .into_iter()
            .for_each(|symbol| self.replace_by_value(symbol, None));
    }

    /// Kills every local but `kept`. An array that has several names is kept only if all of them
    /// are.
    pub(super) fn kill_all_but(&mut self, kept: &[Symbol]) {
        for symbol in self.in_use_but(kept) {
            *self.node_mut(symbol) = Node::default();
        }
    }

    /// Forgets every variable but those that are to be kept.
    #[inline]
    pub(super) fn clear_all_but(&mut self, is_kept: impl Fn(Symbol) -> bool) {
        self.restore(0);
        for symbol in (0..self.names.len() as u32).map(Symbol) {
            if !is_kept(symbol) {
                self.replace_by_value(symbol, None);
            }
        }
    }

    /// The arrays that are in no slot.
    fn other_arrays(&self) -> impl Iterator<Item = &Node> {
        let hidden = self.hidden.iter().filter_map(|hidden| match hidden {
            Hidden::Whole(_, slot) => Some(&slot.own),
            Hidden::Simple(..) | Hidden::AllBut(_) => None,
        });
        hidden.chain(self.shared.iter().map(|(node, _)| node))
    }

    /// Whether any local has subscripts, even one that is hidden.
    pub(super) fn has_subscripted_locals(&self) -> bool {
        self.symbols(Scope::Local)
            .map(|symbol| self.node(symbol))
            .chain(self.other_arrays())
            .any(Node::has_children)
    }

    pub(super) fn total_size(&self) -> usize {
        let hidden = self.hidden.iter().map(|hidden| match hidden {
            Hidden::Simple(_, Some(value)) => Self::HIDDEN_SIZE + value.size(),
            _ => Self::HIDDEN_SIZE,
        });
        self.slots
            .iter()
            .map(|slot| &slot.own)
            .chain(self.other_arrays())
            .map(Node::total_size)
            .chain(hidden)
            .sum()
    }
}
