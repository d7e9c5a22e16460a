//! From a reference to the node that it names, and reading and writing there.
//!
//! That takes two steps, because SET evaluates its target's subscripts before its value, but looks
//! at the naked indicator after it.

use super::Machine;
use crate::m::array::{Key, Node};
use crate::m::fault::{Code, Interrupt, Run};
use crate::m::functions::name_of;
use crate::m::tree::{Base, Expr, Reference};
use crate::m::value::Value;
use crate::m::variables::{Scope, Symbol};

const MOST_SUBSCRIPTS: usize = 255;

/// A reference whose subscripts are on the machine's stack of keys. A naked one has no symbol yet.
#[derive(Clone, Copy)]
pub(super) struct Pending {
    pub(super) symbol: Option<Symbol>,
    pub(super) start: usize,
    pub(super) end: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) symbol: Symbol,
    pub(super) start: usize,
    pub(super) end: usize,
}

impl Machine {
    #[inline(always)]
    pub(super) fn pend(&mut self, reference: &Reference) -> Run<Pending> {
        let start = self.keys.len();
        let symbol = if let Base::Named(symbol) = reference.base {
            Some(symbol)
        } else {
            self.pend_base(&reference.base)?
        };
        for subscript in &reference.subscripts {
            self.push_key(subscript)?;
        }
        Ok(Pending {
            symbol,
            start,
            end: self.keys.len(),
        })
    }

    #[inline(never)]
    fn pend_base(&mut self, base: &Base) -> Run<Option<Symbol>> {
        match base {
            Base::Named(symbol) => Ok(Some(*symbol)),
            Base::Naked => Ok(None),
            Base::Indirect(text) => Ok(self.pend_indirect(text)?.symbol),
            Base::Elsewhere(symbol, environment) => {
                for part in &environment.parts {
                    if !self.evaluate(part)?.is_empty() {
                        return Code::NO_ENVIRONMENT.raise("there are no other environments");
                    }
                }
                Ok(Some(*symbol))
            }
            Base::Fault(fault) => Err(fault.clone().into()),
        }
    }

    #[inline(never)]
    pub(super) fn push_key(&mut self, subscript: &Expr) -> Run<()> {
        let number = match subscript {
            Expr::Number(code) => code.run(self)?,
            Expr::Local(symbol)
                if let Some(Value::Number(number)) = self.variables.node(*symbol).value =>
            {
                number
            }
            Expr::Constant(Value::Number(number)) => *number,
            _ => {
                return self
                    .evaluate(subscript)
                    .map(|value| self.keys.push(Key::new(value)));
            }
        };
        self.keys.push(Key::Number(number));
        Ok(())
    }

    /// Completes a naked reference, and changes nothing.
    #[inline]
    pub(super) fn complete(&mut self, Pending { symbol, start, end }: Pending) -> Run<Place> {
        if let Some(symbol) = symbol {
            return Ok(Place { symbol, start, end });
        }
        let (Some(symbol), Some((_, parents))) =
            (self.last_global.0, self.last_global.1.split_last())
        else {
            return Code::NAKED.raise("a naked reference needs a subscripted global before it");
        };
        let top = self.keys.len();
        self.keys.extend_from_slice(parents);
        self.keys.extend_from_within(start..end);
        Ok(Place {
            symbol,
            start: top,
            end: self.keys.len(),
        })
    }

    /// Makes the reference: sets the naked indicator, and puts the keys in the array's collation.
    #[inline(always)]
    pub(super) fn locate(&mut self, pending: Pending) -> Run<Place> {
        match pending {
            Pending {
                symbol: Some(symbol),
                start,
                end,
            } if self.charsets.is_plain && self.variables.scope(symbol) == Scope::Local => {
                Ok(Place { symbol, start, end })
            }
            _ => self.locate_other(pending),
        }
    }

    #[inline(never)]
    fn locate_other(&mut self, pending: Pending) -> Run<Place> {
        let place = self.complete(pending)?;
        match self.variables.scope(place.symbol) {
            Scope::Local => {}
            Scope::Global => {
                self.last_global.0 = Some(place.symbol);
                self.last_global.1.clear();
                self.last_global
                    .1
                    .extend_from_slice(&self.keys[place.start..place.end]);
            }
            Scope::Structured => return self.locate_structured(place),
        }
        self.collate_keys(place).map(|()| place)
    }

    #[inline(always)]
    pub(super) fn with_place<T>(
        &mut self,
        reference: &Reference,
        act: impl FnOnce(&mut Self, Place) -> Run<T>,
    ) -> Run<T> {
        let pending = self.pend(reference)?;
        let place = self.locate(pending)?;
        let result = act(self, place);
        self.keys.truncate(pending.start);
        result
    }

    #[inline]
    pub(super) fn keys_of(&self, place: Place) -> &[Key] {
        &self.keys[place.start..place.end]
    }

    #[inline]
    pub(super) fn node(&self, place: Place) -> Option<&Node> {
        self.variables.node(place.symbol).get(self.keys_of(place))
    }

    pub(super) fn name_at(&self, symbol: Symbol, keys: &[Key]) -> Vec<u8> {
        name_of(&self.repertoire, self.variables.name(symbol), keys)
    }

    #[inline(always)]
    pub(super) fn try_fetch(&mut self, place: Place) -> Run<Option<Value>> {
        match self.node(place).and_then(|node| node.value.clone()) {
            Some(value) if !self.charsets.foreign.is_empty() => {
                self.converted(place.symbol, value, false).map(Some)
            }
            found => Ok(found),
        }
    }

    #[inline]
    pub(in crate::m) fn fetch(&mut self, reference: &Reference) -> Run<Value> {
        self.with_place(reference, |machine, place| {
            machine
                .try_fetch(place)?
                .ok_or_else(|| machine.undefined(place.symbol, machine.keys_of(place)))
        })
    }

    #[cold]
    #[inline(never)]
    pub(super) fn undefined(&self, symbol: Symbol, keys: &[Key]) -> Box<Interrupt> {
        let code = match self.variables.scope(symbol) {
            Scope::Local => Code::UNDEFINED_LOCAL,
            Scope::Global => Code::UNDEFINED_GLOBAL,
            Scope::Structured => Code::UNDEFINED_STRUCTURED,
        };
        code.fault(format!(
            "{} is undefined",
            crate::encoding::text::show(&self.name_at(symbol, keys))
        ))
        .into()
    }

    #[inline]
    pub(super) fn store(&mut self, place: Place, mut value: Value) -> Run<()> {
        let keys = self.keys_of(place);
        if keys.len() > MOST_SUBSCRIPTS {
            return Code::LIMIT.raise(format!(
                "a variable may have at most {MOST_SUBSCRIPTS} subscripts"
            ));
        }
        let key_bytes: usize = keys.iter().map(|key| Node::SIZE + key.size()).sum();
        self.grow(key_bytes + value.size())?;
        match self.variables.scope(place.symbol) {
            Scope::Local => {}
            Scope::Global => {
                value = self.converted(place.symbol, value, true)?;
                self.remember_value(place);
            }
            Scope::Structured => return self.change_structured(place, Some(value)),
        }
        self.variables
            .node_mut(place.symbol)
            .get_or_create(&self.keys[place.start..place.end])
            .value = Some(value);
        Ok(())
    }

    pub(super) fn kill_value(&mut self, place: Place) -> Run<()> {
        match self.variables.scope(place.symbol) {
            Scope::Local => {}
            Scope::Global => self.remember_value(place),
            Scope::Structured => return self.change_structured(place, None),
        }
        self.variables
            .node_mut(place.symbol)
            .change(&self.keys[place.start..place.end], |node| node.value = None);
        Ok(())
    }

    pub(super) fn kill(&mut self, place: Place) -> Run<()> {
        let scope = self.variables.scope(place.symbol);
        if scope == Scope::Structured {
            return self.change_structured(place, None);
        }
        let killed = self
            .variables
            .node_mut(place.symbol)
            .change(&self.keys[place.start..place.end], std::mem::take);
        if let (Scope::Global, Some(killed)) = (scope, killed) {
            self.remember_tree(place, killed);
        }
        Ok(())
    }
}
