//! The character sets that a machine knows, which of them its locals, globals and device are in,
//! and what it has worked out from them.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;

use crate::charset::{Algoref, Charset, Ranges};
use crate::collate::Collator;
use crate::m::fault::{ErrorCode, MResult};
use crate::m::library::Library;
use crate::m::machine::program::Operand;
use crate::m::repertoire::Repertoire;
use crate::m::variables::Symbol;
use crate::pattern::Classes;

/// A collation of subscripts other than the one that plain keys have.
pub(in crate::m) struct Order {
    pub(in crate::m) charset: Arc<Charset>,
    /// Whether this is in force only while a collation algorithm runs.
    pub(in crate::m) is_inside_algorithm: bool,
    collator: OnceCell<Collator>,
    inside_algorithm: OnceCell<Rc<Order>>,
}

impl Order {
    /// The order of `charset`, for a process whose strings are held as `process` says. It is
    /// nothing if plain keys have that order: numbers first, and then strings by their bytes.
    pub(in crate::m) fn unless_plain(
        charset: &Arc<Charset>,
        process: &Repertoire,
    ) -> Option<Rc<Self>> {
        let collation = &charset.collation;
        let is_plain = collation.is_by_code()
            && collation.numbers_first
            && collation.algorithm.is_none()
            && process.is_in_code_order;
        if is_plain {
            return None;
        }
        Some(Self::of(charset))
    }

    fn of(charset: &Arc<Charset>) -> Rc<Self> {
        Self::new(Arc::clone(charset), false)
    }

    fn new(charset: Arc<Charset>, is_inside_algorithm: bool) -> Rc<Self> {
        Rc::new(Self {
            charset,
            is_inside_algorithm,
            collator: OnceCell::new(),
            inside_algorithm: OnceCell::new(),
        })
    }

    /// The order that the code of this one's algorithm goes by.
    pub(in crate::m) fn inside_algorithm(&self) -> Rc<Self> {
        let make = || Self::new(Arc::new(self.charset.inside_algorithm()), true);
        Rc::clone(self.inside_algorithm.get_or_init(make))
    }

    pub(in crate::m) fn collator(&self) -> &Collator {
        self.collator.get_or_init(|| Collator::new(&self.charset))
    }
}

/// What `^$GLOBAL` says of one global. It is settled when the global is first set, so that it stays
/// as it is if the process then takes another character set.
#[derive(Clone)]
pub(in crate::m) struct GlobalSettings {
    pub(in crate::m) order: Option<Rc<Order>>,
    pub(in crate::m) charset_name: String,
}

pub(in crate::m) struct Charsets {
    /// The order of locals and of `]]`.
    pub(in crate::m) order: Option<Rc<Order>>,
    pub(in crate::m) globals: HashMap<Symbol, GlobalSettings>,
    /// The globals whose set may not be the process's, each with its set's name. Usually there are
    /// none.
    pub(in crate::m) foreign_globals: HashMap<Symbol, String>,
    /// The name of the device's set, if code has given it one.
    pub(in crate::m) device: Option<String>,
    /// The set that the process began in.
    pub(in crate::m) original: Arc<Charset>,

    library: Arc<dyn Library>,
    /// Every set, as code has left it. It is filled when code first asks about any.
    known: Vec<Arc<Charset>>,
    /// Every set, as its profile gave it.
    as_given: Vec<Arc<Charset>>,

    // The rest is only kept so that it need not be worked out again.
    /// Counts changes to the process's set, after each of which patterns are compiled anew.
    pub(in crate::m) generation: u64,
    /// The classes of the process's set. They are taken out while a pattern is compiled.
    pub(in crate::m) classes: Option<Classes>,
    /// Whether a name may hold each character, where a routine decides that.
    pub(in crate::m) name_characters: HashMap<u32, bool>,
    pub(in crate::m) algoref_calls: HashMap<Algoref, Rc<Operand>>,
    /// The classes that code has asked any set for, by the set's name and the pattern code.
    pub(in crate::m) asked_classes: HashMap<(String, String), Ranges>,
    asked_orders: Vec<Rc<Order>>,
}

impl Charsets {
    pub(in crate::m) fn new(process: &Repertoire, library: Arc<dyn Library>) -> Self {
        Self {
            order: Order::unless_plain(&process.charset, process),
            globals: HashMap::default(),
            foreign_globals: HashMap::default(),
            device: None,
            original: Arc::clone(&process.charset),
            library,
            known: Vec::new(),
            as_given: Vec::new(),
            generation: 0,
            classes: None,
            name_characters: HashMap::default(),
            algoref_calls: HashMap::default(),
            asked_classes: HashMap::default(),
            asked_orders: Vec::new(),
        }
    }

    /// Follows the process into another set. Every global that exists may then be in a foreign one.
    pub(in crate::m) fn switch_to(&mut self, process: &Repertoire) {
        self.order = Order::unless_plain(&process.charset, process);
        self.generation += 1;
        self.classes = None;
        self.name_characters.clear();
        self.foreign_globals.clear();
        for (&global, settings) in &self.globals {
            let name = settings.charset_name.clone();
            self.foreign_globals.insert(global, name);
        }
    }

    /// Every set. Loading all the profiles takes time, so that is put off until this is first
    /// called.
    pub(in crate::m) fn known(&mut self) -> &mut Vec<Arc<Charset>> {
        if self.known.is_empty() {
            self.known = self.library.charsets();
            self.known
                .retain(|other| !other.is_called(&self.original.name));
            self.known.push(Arc::clone(&self.original));
            self.as_given = self.known.clone();
        }
        &mut self.known
    }

    pub(in crate::m) fn named(&mut self, name: &str) -> MResult<Arc<Charset>> {
        match self.known().iter().find(|charset| charset.is_called(name)) {
            Some(charset) => Ok(Arc::clone(charset)),
            None => ErrorCode::BAD_STRUCTURED_SUBSCRIPT
                .raise(format!("there is no character set {name}")),
        }
    }

    /// The set of this `name` as its profile gave it, or as code made it if it has no profile.
    pub(in crate::m) fn named_as_given(&mut self, name: &str) -> MResult<Arc<Charset>> {
        let current = self.named(name)?;
        let given = self.as_given.iter().find(|charset| charset.is_called(name));
        Ok(given.cloned().unwrap_or(current))
    }

    /// The order of `charset`, even if plain keys have it.
    pub(in crate::m) fn order_of(&mut self, charset: &Arc<Charset>) -> Rc<Order> {
        let mut orders = self.asked_orders.iter();
        if let Some(order) = orders.find(|order| Arc::ptr_eq(&order.charset, charset)) {
            return Rc::clone(order);
        }
        let order = Order::of(charset);
        self.asked_orders.push(Rc::clone(&order));
        order
    }

    /// Gives `global` the settings of a process in the set `process`, unless it has its own.
    pub(in crate::m) fn settle_global(&mut self, global: Symbol, process: &Charset) {
        self.globals
            .entry(global)
            .or_insert_with(|| GlobalSettings {
                order: self.order.clone(),
                charset_name: process.name.clone(),
            });
    }
}
