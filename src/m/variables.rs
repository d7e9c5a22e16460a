//! Names, and the arrays that they are bound to.
//!
//! The parser gives each name a number, so running code looks up no strings. NEW and parameters
//! change which array a number stands for, and a stack remembers what to put back.

use std::collections::HashMap;

use super::array::Node;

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

/// The place of an array. The first is always empty, and stands for every name with no array yet.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Binding(u32);

enum Hidden {
    One(Symbol, Binding),
    /// Every local but these.
    AllBut(Vec<Symbol>, Vec<Binding>),
}

pub(super) struct Variables {
    numbers: HashMap<String, Symbol>,
    names: Vec<String>,
    scopes: Vec<Scope>,
    bindings: Vec<Binding>,
    /// Each with how many names are bound to it, hidden ones included.
    arrays: Vec<(Node, u32)>,
    free: Vec<Binding>,
    hidden: Vec<Hidden>,
}

impl Variables {
    pub(super) fn new() -> Self {
        let arrays = vec![(Node::default(), 0)];
        Self {
            numbers: HashMap::new(),
            names: Vec::new(),
            scopes: Vec::new(),
            bindings: Vec::new(),
            arrays,
            free: Vec::new(),
            hidden: Vec::new(),
        }
    }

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
        self.bindings.push(Binding::default());
        symbol
    }

    pub(super) fn name(&self, symbol: Symbol) -> &str {
        &self.names[symbol.0 as usize]
    }

    #[inline]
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

    #[inline]
    pub(super) fn binding(&self, symbol: Symbol) -> Binding {
        self.bindings[symbol.0 as usize]
    }

    #[inline]
    pub(super) fn node(&self, symbol: Symbol) -> &Node {
        &self.arrays[self.binding(symbol).0 as usize].0
    }

    #[inline(always)]
    pub(super) fn node_mut(&mut self, symbol: Symbol) -> &mut Node {
        if self.binding(symbol) == Binding::default() {
            self.bindings[symbol.0 as usize] = self.allocate();
        }
        let binding = self.binding(symbol);
        &mut self.arrays[binding.0 as usize].0
    }

    #[inline(never)]
    fn allocate(&mut self) -> Binding {
        let binding = self.free.pop().unwrap_or_else(|| {
            self.arrays.push(Default::default());
            Binding(self.arrays.len() as u32 - 1)
        });
        self.arrays[binding.0 as usize].1 = 1;
        binding
    }

    #[inline]
    pub(super) fn release(&mut self, binding: Binding) {
        if binding != Binding::default() {
            let (node, names) = &mut self.arrays[binding.0 as usize];
            *names -= 1;
            if *names == 0 {
                *node = Node::default();
                self.free.push(binding);
            }
        }
    }

    /// A name's array, for another name to be bound to. It must be bound or released.
    pub(super) fn share(&mut self, symbol: Symbol) -> Binding {
        self.node_mut(symbol);
        let binding = self.binding(symbol);
        self.arrays[binding.0 as usize].1 += 1;
        binding
    }

    /// Binds a name anew, until [`Self::restore`].
    #[inline]
    pub(super) fn hide(&mut self, symbol: Symbol, binding: Binding) {
        self.hidden.push(Hidden::One(symbol, std::mem::replace(&mut self.bindings[symbol.0 as usize], binding)));
    }

    pub(super) fn hide_all_but(&mut self, kept: Vec<Symbol>) {
        let old = self.bindings.clone();
        for symbol in self.symbols(Scope::Local).filter(|symbol| !kept.contains(symbol)).collect::<Vec<_>>() {
            self.bindings[symbol.0 as usize] = Binding::default();
        }
        self.hidden.push(Hidden::AllBut(kept, old));
    }

    #[inline]
    pub(super) fn hidden_count(&self) -> usize {
        self.hidden.len()
    }

    #[inline]
    fn rebind(&mut self, symbol: Symbol, binding: Binding) {
        let current = std::mem::replace(&mut self.bindings[symbol.0 as usize], binding);
        self.release(current);
    }

    /// Puts back all that was hidden after the first `count`.
    #[inline]
    pub(super) fn restore(&mut self, count: usize) {
        while self.hidden.len() > count {
            match self.hidden.pop() {
                Some(Hidden::One(symbol, binding)) => self.rebind(symbol, binding),
                Some(Hidden::AllBut(kept, old)) => {
                    for symbol in self.symbols(Scope::Local).filter(|symbol| !kept.contains(symbol)).collect::<Vec<_>>()
                    {
                        self.rebind(symbol, old.get(symbol.0 as usize).copied().unwrap_or_default());
                    }
                }
                None => {}
            }
        }
    }

    /// Forgets every local and global.
    pub(super) fn clear(&mut self) {
        self.restore(0);
        if self.free.len() + 1 < self.arrays.len() {
            (0..self.names.len() as u32).map(Symbol).for_each(|symbol| self.rebind(symbol, Binding::default()));
        }
    }

    /// Whether any local has subscripts, even one that is hidden.
    pub(super) fn has_subscripted_locals(&self) -> bool {
        let others: Vec<Binding> = self
            .symbols(Scope::Global)
            .chain(self.symbols(Scope::Structured))
            .map(|symbol| self.binding(symbol))
            .collect();
        (0..)
            .map(Binding)
            .zip(&self.arrays)
            .any(|(binding, (node, _))| node.has_children() && !others.contains(&binding))
    }

    pub(super) fn total_size(&self) -> usize {
        self.arrays.iter().map(|(node, _)| node.total_size()).sum::<usize>()
            + (self.hidden.len() + 2 * self.names.len()) * size_of::<Hidden>()
    }
}
