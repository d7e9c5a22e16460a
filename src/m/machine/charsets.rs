//! What a character set decides while code runs: collation, patterns, names and conversions.

use std::cell::OnceCell;
use std::cmp::Ordering;
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use super::Machine;
use super::place::Place;
use crate::charset::{Algoref, Charset, Ranges, Replacements, Rule};
use crate::collate::{Collator, mark_string};
use crate::encoding::{Buffer, text};
use crate::m::array::Key;
use crate::m::fault::{Interrupt, Run};

use crate::m::held::Held;
use crate::m::repertoire::{Form, Repertoire};
use crate::m::string::Str;
use crate::m::tree::{Either, Expr, PatternSite};
use crate::m::value::Value;
use crate::m::variables::{Scope, Symbol};
use crate::pattern::{Classes, Pattern, Routines};

/// The name that an algoref's argument has while it is called. No code can write it.
const ARGUMENT: &str = "(argument)";

/// A collation other than that of plain [`Key`]s.
pub(super) struct Order {
    pub(super) charset: Arc<Charset>,
    collator: OnceCell<Collator>,
}

impl Order {
    /// Nothing if subscripts already have that order.
    pub(super) fn new(charset: &Arc<Charset>, process: &Repertoire) -> Option<Rc<Self>> {
        let collation = &charset.collation;
        let is_plain = collation.is_by_code()
            && collation.numbers_first
            && collation.algorithm.is_none()
            && process.is_in_code_order;
        (!is_plain).then(|| Self::always(charset))
    }

    pub(super) fn always(charset: &Arc<Charset>) -> Rc<Self> {
        Rc::new(Self {
            charset: Arc::clone(charset),
            collator: OnceCell::new(),
        })
    }
}

pub(super) struct Charsets {
    /// Counts changes to the process's set, after which patterns are compiled again.
    generation: u64,
    classes: Option<Classes>,
    idents: HashMap<u32, bool>,
    algorefs: HashMap<Algoref, Rc<Expr>>,
    pub(super) order: Option<Rc<Order>>,
    /// Whether locals have no `order`.
    pub(super) is_plain: bool,
    /// Each global's order, and its character set, once they are settled.
    pub(super) globals: foldhash::HashMap<Symbol, (Option<Rc<Order>>, String)>,
    /// The globals whose set may not be the process's.
    pub(super) foreign: foldhash::HashMap<Symbol, String>,
    pub(super) device: Option<String>,
    /// Every set, once code has asked about them.
    pub(super) known: Vec<Arc<Charset>>,
    /// The same, before any code changed them.
    pub(super) as_given: Vec<Arc<Charset>>,
    /// The classes and collations that code has asked other sets for.
    pub(super) published: HashMap<(String, String), Ranges>,
    pub(super) orders: Vec<Rc<Order>>,
    pub(super) original: Arc<Charset>,
}

impl Charsets {
    pub(super) fn new(charset: &Arc<Charset>) -> Self {
        let order = Order::new(charset, &Repertoire::new(Arc::clone(charset)));
        Self {
            generation: 0,
            classes: None,
            idents: HashMap::new(),
            algorefs: HashMap::new(),
            is_plain: order.is_none(),
            order,
            globals: foldhash::HashMap::default(),
            foreign: foldhash::HashMap::default(),
            device: None,
            known: Vec::new(),
            as_given: Vec::new(),
            published: HashMap::new(),
            orders: Vec::new(),
            original: Arc::clone(charset),
        }
    }
}

impl Machine {
    pub(super) fn switch_charset(&mut self, charset: Arc<Charset>) {
        self.repertoire = Repertoire::new(charset);
        self.cache = Default::default();
        let charsets = &mut self.charsets;
        charsets.order = Order::new(&self.repertoire.charset, &self.repertoire);
        (charsets.generation, charsets.classes, charsets.is_plain) =
            (charsets.generation + 1, None, charsets.order.is_none());
        charsets.idents.clear();
        charsets.foreign = charsets
            .globals
            .iter()
            .map(|(&symbol, (_, name))| (symbol, name.clone()))
            .collect();
    }

    /// Calls an algoref, with no effect on the naked indicator.
    pub(super) fn call_algoref(&mut self, algoref: &Algoref, argument: Value) -> Run<Value> {
        let name = self.variables.symbol(ARGUMENT);
        if !self.charsets.algorefs.contains_key(algoref) {
            let call = self.parse(algoref.to_string().as_bytes(), |parser| {
                parser.algoref(Expr::Local(name))
            })?;
            self.charsets
                .algorefs
                .insert(algoref.clone(), Rc::new(call));
        }
        let (call, naked) = (
            Rc::clone(&self.charsets.algorefs[algoref]),
            std::mem::take(&mut self.last_global),
        );
        self.variables.node_mut(name).value = Some(argument);
        let result = self.deeper(|machine| machine.evaluate(&call));
        (self.variables.node_mut(name).value, self.last_global) = (None, naked);
        result
    }

    /// Bytes that order `subscript`, which is not empty.
    pub(super) fn collation_key(&mut self, order: &Order, subscript: &Value) -> Run<Vec<u8>> {
        let (collator, string, mut key) = (
            order.collator.get_or_init(|| Collator::new(&order.charset)),
            subscript.string(),
            Buffer::default(),
        );
        match &order.charset.collation.algorithm {
            Some(algorithm)
                if !(order.charset.collation.numbers_first && subscript.canonic().is_some()) =>
            {
                let result = self.call_algoref(algorithm, subscript.clone())?;
                key.push(&self.repertoire.ordered(&result.string()));
                mark_string(&mut key, 0);
            }
            _ => collator.push_key(&string, &mut key, &mut Vec::new()),
        }
        Ok(key.to_vec())
    }

    fn collated(&mut self, order: Option<&Order>, subscript: Value) -> Run<Key> {
        match order.filter(|_| !subscript.is_empty()) {
            Some(order) => Ok(Key::Collated(Rc::new((
                self.collation_key(order, &subscript)?,
                subscript,
            )))),
            None => Ok(Key::new(subscript)),
        }
    }

    fn order_of(&self, symbol: Symbol) -> Option<Rc<Order>> {
        match self.variables.scope(symbol) {
            Scope::Structured => None,
            Scope::Global if let Some((own, _)) = self.charsets.globals.get(&symbol) => own.clone(),
            _ => self.charsets.order.clone(),
        }
    }

    pub(super) fn key_in(&mut self, symbol: Symbol, subscript: Value) -> Run<Key> {
        self.collated(self.order_of(symbol).as_deref(), subscript)
    }

    pub(super) fn collate_keys(&mut self, place: Place) -> Run<()> {
        if let Some(order) = self.order_of(place.symbol) {
            for index in place.start..place.end {
                self.keys[index] = self.collated(Some(&order), self.keys[index].value())?;
            }
        }
        Ok(())
    }

    /// As `]]` orders them.
    pub(in crate::m) fn compare_in_collation(&mut self, one: Value, other: Value) -> Run<Ordering> {
        let order = self.charsets.order.clone();
        Ok(
            match (
                self.collated(order.as_deref(), one)?,
                self.collated(order.as_deref(), other)?,
            ) {
                (Key::Collated(one), Key::Collated(other)) => one.0.cmp(&other.0),
                (one, other) => one.cmp(&other),
            },
        )
    }

    /// A global's value on its way to or from the global's own character set.
    #[inline]
    pub(super) fn converted(
        &mut self,
        symbol: Symbol,
        value: Value,
        is_output: bool,
    ) -> Run<Value> {
        if is_output {
            let (order, charset) = (&self.charsets.order, &self.repertoire.charset);
            self.charsets
                .globals
                .entry(symbol)
                .or_insert_with(|| (order.clone(), charset.name.clone()));
        }
        match self.charsets.foreign.get(&symbol) {
            Some(name) => self.convert(&name.clone(), value, is_output),
            None => Ok(value),
        }
    }

    pub(super) fn converted_for_device(&mut self, value: Value, is_output: bool) -> Run<Value> {
        match self.charsets.device.clone() {
            Some(name) => self.convert(&name, value, is_output),
            None => Ok(value),
        }
    }

    /// A routine works on codes, and with none the codes stay as they are. A table works on characters.
    fn convert(&mut self, other: &str, value: Value, is_output: bool) -> Run<Value> {
        let (own, other) = (
            self.repertoire.clone(),
            Repertoire::new(self.charset_named(other)?),
        );
        let conversions = if is_output {
            &own.charset.output
        } else {
            &own.charset.input
        };
        let rule = conversions
            .iter()
            .find(|(name, _)| other.charset.is_called(name))
            .map(|(_, rule)| rule);
        let (from, to) = if is_output {
            (&own, &other)
        } else {
            (&other, &own)
        };
        Ok(match rule {
            _ if own.charset.name == other.charset.name => value,
            Some(Rule::Listed(table)) if !table.is_empty() => {
                Value::text(to.import(&replaced(table, &from.export(&value.string()))))
            }
            Some(Rule::Routine(algoref)) if is_output => {
                Value::String(from.recode(&self.call_algoref(algoref, value)?.string(), to))
            }
            Some(Rule::Routine(algoref)) => {
                self.call_algoref(algoref, Value::String(from.recode(&value.string(), to)))?
            }
            _ => Value::String(from.recode(&value.string(), to)),
        })
    }

    pub(super) fn is_ident(&mut self, unit: u32) -> Run<bool> {
        let charset = Arc::clone(&self.repertoire.charset);
        let (Some(code), Rule::Routine(algoref)) = (charset.codes.code(unit), &charset.ident)
        else {
            return Ok(charset.codes.has(unit)
                && charset
                    .ident
                    .listed()
                    .is_some_and(|listed| listed.has(unit)));
        };
        // Entered first, in case the routine's own source has this character.
        if let Some(known) = self.charsets.idents.insert(unit, false) {
            self.charsets.idents.insert(unit, known);
            return Ok(known);
        }
        let is_ident = !self
            .call_algoref(algoref, Value::integer(code))?
            .number()?
            .is_zero();
        self.charsets.idents.insert(unit, is_ident);
        Ok(is_ident)
    }

    pub(super) fn compile_pattern(
        &mut self,
        site: &PatternSite,
        classes: &mut Classes,
    ) -> Run<Pattern> {
        self.spend(10_000)?;
        Pattern::new(std::slice::from_ref(&site.syntax), false, classes, self)
    }

    #[inline(never)]
    fn match_pattern(&mut self, subject: &Str, pattern: &Either<PatternSite>) -> Run<bool> {
        match pattern {
            Either::Direct(site) => self.match_site(subject, site),
            Either::Indirect(text) => self.indirectly(
                text,
                |parser| parser.pattern_or_indirect(),
                |machine, pattern| machine.match_pattern(subject, pattern),
            ),
        }
    }

    /// Releases `subject`. A pattern that has been compiled and captures nothing reads it where it lies.
    #[inline(always)]
    pub(in crate::m) fn match_held(
        &mut self,
        subject: Held,
        pattern: &Either<PatternSite>,
    ) -> Run<bool> {
        let text = self.bytes(subject);
        if let Either::Direct(site) = pattern
            && let Some((generation, pattern)) = &*site.compiled.borrow()
            && *generation == self.charsets.generation
            && pattern.destinations().is_empty()
            && let Some(is_match) = match pattern.is_match_if_short(text) {
                None if self.repertoire.form != Form::Bytes || text.is_ascii() => {
                    Some(pattern.is_match(text))
                }
                quick => quick,
            }
        {
            self.release([subject]);
            return Ok(is_match);
        }
        self.match_copy(subject, pattern)
    }

    #[inline(never)]
    fn match_copy(&mut self, subject: Held, pattern: &Either<PatternSite>) -> Run<bool> {
        let string = Str::new(self.bytes(subject));
        self.release([subject]);
        self.match_pattern(&string, pattern)
    }

    fn match_site(&mut self, subject: &Str, site: &PatternSite) -> Run<bool> {
        let compiled = site
            .compiled
            .borrow()
            .as_ref()
            .filter(|compiled| compiled.0 == self.charsets.generation)
            .map(|compiled| Rc::clone(&compiled.1));
        let pattern = match compiled {
            Some(pattern) => pattern,
            None => {
                let mut classes =
                    self.charsets.classes.take().unwrap_or_else(|| {
                        Classes::new(Arc::clone(&self.repertoire.charset), false)
                    });
                let (generation, pattern) = (
                    self.charsets.generation,
                    Rc::new(self.compile_pattern(site, &mut classes)?),
                );
                self.charsets.classes =
                    Some(classes).filter(|_| generation == self.charsets.generation);
                site.compiled
                    .replace(Some((generation, Rc::clone(&pattern))));
                pattern
            }
        };
        let text = self.repertoire.units(subject);
        if !pattern.is_match(&text) {
            return Ok(false);
        }
        for (number, piece) in pattern.captures(&text) {
            let target = self
                .parse_value(&Value::text(&pattern.destinations()[number]), |parser| {
                    parser.target()
                })?;
            let (start, destination) = (self.keys.len(), self.destination(&target)?);
            self.assign(
                destination,
                Value::text(self.repertoire.import(&text[piece])),
            )?;
            self.keys.truncate(start);
        }
        Ok(true)
    }
}

pub(super) fn replaced(table: &Replacements, text: &[u8]) -> Vec<u8> {
    let mut result = Vec::new();
    for unit in text::units(text) {
        match char::from_u32(unit).and_then(|character| table.get(&character)) {
            Some(replacement) => result.extend(replacement.bytes()),
            None => crate::m::repertoire::push_unit(&mut result, unit),
        }
    }
    result
}

impl Routines for Machine {
    type Error = Box<Interrupt>;

    fn tabulate(&mut self, algoref: &Algoref) -> Run<Ranges> {
        let (charset, steps_left, mut members) = (
            Arc::clone(&self.repertoire.charset),
            self.steps_left.get(),
            Vec::new(),
        );
        for (code, unit) in
            (0..charset.codes.limit()).filter_map(|code| Some((code, charset.codes.unit(code)?)))
        {
            self.steps_left.set(steps_left);
            members.extend(
                (!self
                    .call_algoref(algoref, Value::integer(code))?
                    .number()?
                    .is_zero())
                .then_some(unit),
            );
        }
        Ok(charset.codes.with_synonyms(members.into_iter().collect()))
    }

    fn key(&mut self, algoref: &Algoref, text: &[u8]) -> Run<Vec<u8>> {
        let steps_left = self.steps_left.get();
        let result = self.call_algoref(algoref, Value::text(self.repertoire.import(text)))?;
        self.steps_left.set(steps_left);
        Ok(self.repertoire.ordered(&result.string()).into_owned())
    }
}
