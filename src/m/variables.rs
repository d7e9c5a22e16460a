//! Names, and the arrays that they stand for.
//!
//! The compiler gives each name a slot, so running code looks up no strings. NEW and parameters
//! move what is in a slot to a stack, from which it is put back. An array that is passed by
//! reference moves out of its slot to a table, where each of its names points at it.

use foldhash::HashMap;

use super::array::Node;
use super::value::Value;

/// The number of a name's slot.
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

/// The place, in the table of shared arrays, of one that may have several names.
#[derive(Clone, Copy, PartialEq, Eq)]
struct SharedIndex(u32);

#[derive(Default)]
struct SharedArray {
    top: Node,
    /// How many names it has, hidden ones and those that are being passed included.
    name_count: u32,
}

/// What a name stands for.
#[derive(Default)]
struct Binding {
    /// It is empty if the array is shared.
    own: Node,
    shared: Option<SharedIndex>,
}

impl Binding {
    /// Whether all there is to it is a value, or not even that.
    #[inline(always)]
    fn is_simple(&self) -> bool {
        self.shared.is_none() && self.own.is_plainly_leaf()
    }
}

/// A slot is one line of the processor's cache, and is found by a shift.
#[repr(align(64))]
struct Slot {
    binding: Binding,
    scope: Scope,
}

/// One step of NEW, to be undone. Most hide only a value, and the others keep the rest on stacks of
/// their own, so that this stays small.
struct Hidden {
    symbol: Symbol,
    what: HiddenPart,
    value: Option<Value>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum HiddenPart {
    /// The name had at most a value.
    Value,
    /// The name's binding is the last of `hidden_bindings`.
    Binding,
    /// From here on, every local is new but the last list of `kept_names`. The symbol means
    /// nothing.
    AllOthers,
}

#[derive(Default)]
pub(super) struct Variables {
    symbols: HashMap<String, Symbol>,
    names: Vec<String>,
    slots: Vec<Slot>,
    shared: Vec<SharedArray>,
    /// The places in `shared` that no array has.
    free: Vec<SharedIndex>,
    hidden: Vec<Hidden>,
    hidden_bindings: Vec<Binding>,
    kept_names: Vec<Vec<Symbol>>,
    /// The arrays that the calls which are being made pass by reference.
    passed: Vec<SharedIndex>,
}

impl Variables {
    /// About how many bytes hiding a name takes. A vector that doubles takes up to twice its
    /// length.
    pub(super) const HIDDEN_SIZE: usize = 2 * size_of::<Hidden>();

    /// The slot of `name`, which has its caret if it is not a local's. A new name gets a new slot.
    pub(super) fn symbol(&mut self, name: &str) -> Symbol {
        if let Some(&symbol) = self.symbols.get(name) {
            return symbol;
        }
        let scope = if name.starts_with("^$") {
            Scope::Structured
        } else if name.starts_with('^') {
            Scope::Global
        } else {
            Scope::Local
        };
        let symbol = Symbol(self.names.len() as u32);
        self.symbols.insert(name.to_owned(), symbol);
        self.names.push(name.to_owned());
        let binding = Binding::default();
        self.slots.push(Slot { binding, scope });
        symbol
    }

    pub(super) fn name(&self, symbol: Symbol) -> &str {
        &self.names[symbol.0 as usize]
    }

    #[inline(always)]
    pub(super) fn scope(&self, symbol: Symbol) -> Scope {
        self.slots[symbol.0 as usize].scope
    }

    #[inline(always)]
    fn binding_mut(&mut self, symbol: Symbol) -> &mut Binding {
        &mut self.slots[symbol.0 as usize].binding
    }

    fn symbols_of(&self, scope: Scope) -> impl Iterator<Item = Symbol> {
        let all = (0..self.slots.len() as u32).map(Symbol);
        all.filter(move |&symbol| self.scope(symbol) == scope)
    }

    /// The names of a scope that have data, in order.
    pub(super) fn defined(&self, scope: Scope) -> Vec<Symbol> {
        let has_data = |symbol: &Symbol| self.node(*symbol).data() > 0;
        let mut symbols: Vec<Symbol> = self.symbols_of(scope).filter(has_data).collect();
        symbols.sort_by_key(|&symbol| self.name(symbol));
        symbols
    }

    /// The top of the array that `symbol` stands for.
    #[inline(always)]
    pub(super) fn node(&self, symbol: Symbol) -> &Node {
        let binding = &self.slots[symbol.0 as usize].binding;
        match binding.shared {
            None => &binding.own,
            Some(index) => &self.shared[index.0 as usize].top,
        }
    }

    #[inline(always)]
    pub(super) fn node_mut(&mut self, symbol: Symbol) -> &mut Node {
        let binding = &mut self.slots[symbol.0 as usize].binding;
        match binding.shared {
            None => &mut binding.own,
            Some(index) => &mut self.shared[index.0 as usize].top,
        }
    }

    pub(super) fn are_one_array(&self, one: Symbol, other: Symbol) -> bool {
        std::ptr::eq(self.node(one), self.node(other))
    }

    /// Notes that a shared array has one name fewer. With its last name it is gone.
    fn release(&mut self, index: SharedIndex) {
        let array = &mut self.shared[index.0 as usize];
        array.name_count -= 1;
        if array.name_count == 0 {
            array.top = Node::default();
            self.free.push(index);
        }
    }

    /// Passes the array of `symbol` by reference, to the call that is being made.
    pub(super) fn pass_array(&mut self, symbol: Symbol) {
        let index = match self.binding_mut(symbol).shared {
            Some(index) => index,
            None => self.share(symbol),
        };
        self.shared[index.0 as usize].name_count += 1;
        self.passed.push(index);
    }

    /// Moves the array of `symbol` from its slot to the table of shared ones.
    fn share(&mut self, symbol: Symbol) -> SharedIndex {
        let index = self.free.pop().unwrap_or_else(|| {
            self.shared.push(SharedArray::default());
            SharedIndex(self.shared.len() as u32 - 1)
        });
        let binding = &mut self.slots[symbol.0 as usize].binding;
        let array = &mut self.shared[index.0 as usize];
        std::mem::swap(&mut array.top, &mut binding.own);
        array.name_count = 1;
        binding.shared = Some(index);
        index
    }

    #[inline(always)]
    pub(super) fn passed_count(&self) -> usize {
        self.passed.len()
    }

    /// Makes `formal` a name for the array that was passed last, until [`Self::restore`].
    pub(super) fn receive_array(&mut self, formal: Symbol) {
        self.hide(formal, None);
        debug_assert!(!self.passed.is_empty());
        self.binding_mut(formal).shared = self.passed.pop();
    }

    /// Forgets what was passed after the first `count`, to a call that was never made.
    #[inline]
    pub(super) fn drop_passed(&mut self, count: usize) {
        while self.passed.len() > count
            && let Some(index) = self.passed.pop()
        {
            self.release(index);
        }
    }

    /// Gives a name a new variable that holds `value`, until [`Self::restore`].
    #[inline(always)]
    pub(super) fn hide(&mut self, symbol: Symbol, value: Option<Value>) {
        let mut what = HiddenPart::Value;
        if !self.binding_mut(symbol).is_simple() {
            self.hide_binding(symbol);
            what = HiddenPart::Binding;
        }
        let value = std::mem::replace(&mut self.binding_mut(symbol).own.value, value);
        self.hidden.push(Hidden {
            symbol,
            what,
            value,
        });
    }

    #[inline(never)]
    fn hide_binding(&mut self, symbol: Symbol) {
        let binding = std::mem::take(self.binding_mut(symbol));
        self.hidden_bindings.push(binding);
    }

    /// The locals that hold anything or share an array, but for `kept`.
    fn in_use_but(&self, kept: &[Symbol]) -> Vec<Symbol> {
        let is_in_use = |symbol: &Symbol| {
            let binding = &self.slots[symbol.0 as usize].binding;
            binding.shared.is_some() || binding.own.data() > 0
        };
        let in_use = self.symbols_of(Scope::Local).filter(is_in_use);
        in_use.filter(|symbol| !kept.contains(symbol)).collect()
    }

    /// `NEW (A,B)`. It covers names that have no slot yet, so it leaves a mark, at which every
    /// local that has been set since is forgotten.
    pub(super) fn hide_all_but(&mut self, kept: Vec<Symbol>) {
        for symbol in self.in_use_but(&kept) {
            self.hide(symbol, None);
        }
        self.kept_names.push(kept);
        self.hidden.push(Hidden {
            symbol: Symbol(0),
            what: HiddenPart::AllOthers,
            value: None,
        });
    }

    #[inline(always)]
    pub(super) fn hidden_count(&self) -> usize {
        self.hidden.len()
    }

    /// Puts back all that was hidden after the first `count`.
    #[inline(always)]
    pub(super) fn restore(&mut self, count: usize) {
        while self.hidden.len() > count
            && let Some(Hidden {
                symbol,
                what,
                value,
            }) = self.hidden.pop()
        {
            if what == HiddenPart::Value {
                self.rebind_to_value(symbol, value);
            } else {
                self.restore_other(symbol, what);
            }
        }
    }

    #[inline(never)]
    fn restore_other(&mut self, symbol: Symbol, what: HiddenPart) {
        if what == HiddenPart::Binding {
            if let Some(binding) = self.hidden_bindings.pop() {
                self.rebind(symbol, binding);
            }
        } else if let Some(kept) = self.kept_names.pop() {
            for symbol in self.in_use_but(&kept) {
                self.rebind_to_value(symbol, None);
            }
        }
    }

    /// Makes `symbol` stand for a variable of its own that has at most a `value`.
    #[inline(always)]
    fn rebind_to_value(&mut self, symbol: Symbol, value: Option<Value>) {
        if !self.binding_mut(symbol).is_simple() {
            self.unbind(symbol);
        }
        self.binding_mut(symbol).own.value = value;
    }

    #[inline(never)]
    fn unbind(&mut self, symbol: Symbol) {
        self.rebind(symbol, Binding::default());
    }

    fn rebind(&mut self, symbol: Symbol, new: Binding) {
        let old = std::mem::replace(self.binding_mut(symbol), new);
        if let Some(index) = old.shared {
            self.release(index);
        }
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
        for symbol in (0..self.slots.len() as u32).map(Symbol) {
            if !is_kept(symbol) {
                self.rebind_to_value(symbol, None);
            }
        }
    }

    /// The arrays that are in no slot.
    fn other_arrays(&self) -> impl Iterator<Item = &Node> {
        let hidden = self.hidden_bindings.iter().map(|binding| &binding.own);
        hidden.chain(self.shared.iter().map(|array| &array.top))
    }

    /// Whether any local has subscripts, even one that is hidden.
    pub(super) fn has_subscripted_locals(&self) -> bool {
        let in_slots = self
            .symbols_of(Scope::Local)
            .map(|symbol| self.node(symbol));
        in_slots.chain(self.other_arrays()).any(Node::has_children)
    }

    /// About how many bytes all the variables take.
    pub(super) fn total_size(&self) -> usize {
        let in_slots = self.slots.iter().map(|slot| &slot.binding.own);
        let arrays = in_slots.chain(self.other_arrays());
        let mut size = arrays.map(Node::total_size).sum();
        for hidden in &self.hidden {
            size += Self::HIDDEN_SIZE + hidden.value.as_ref().map_or(0, Value::size);
        }
        size
    }
}
