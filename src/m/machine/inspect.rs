//! The functions that look at a variable and not at its value.
//!
//! The standard refers to the variable before it evaluates a second argument. GT.M's `$INCREMENT` does so after.

use super::Machine;
use super::place::Place;
use crate::m::array::Key;
use crate::m::fault::{Code, Run};
use crate::m::functions::quoted;
use crate::m::tree::{Base, Expr, Reference};
use crate::m::value::Value;
use crate::m::variables::{Scope, Symbol};
use crate::number::Decimal;

impl Machine {
    #[inline]
    pub(in crate::m) fn data(&mut self, variable: &Reference) -> Run<Value> {
        self.with_place(variable, |machine, place| {
            Ok(Value::integer(
                machine.node(place).map_or(0, |node| node.data()),
            ))
        })
    }

    #[inline]
    pub(in crate::m) fn get(&mut self, variable: &Reference, default: Option<&Expr>) -> Run<Value> {
        let found = self.with_place(variable, Self::try_fetch)?;
        let default = if let Some(default) = default {
            self.evaluate(default)?
        } else {
            Value::EMPTY
        };
        Ok(found.unwrap_or(default))
    }

    pub(in crate::m) fn increment(
        &mut self,
        variable: &Reference,
        amount: Option<&Expr>,
    ) -> Run<Value> {
        let pending = self.pend(variable)?;
        let amount = amount.map_or(Ok(Decimal::ONE), |amount| self.number(amount))?;
        let place = self.locate(pending)?;
        let new = self
            .try_fetch(place)?
            .map_or(Ok(Decimal::ZERO), |old| old.number())?
            .plus(amount)?;
        self.store(place, Value::Number(new))?;
        self.keys.truncate(pending.start);
        Ok(Value::Number(new))
    }

    pub(in crate::m) fn name(&mut self, variable: &Reference, count: Option<&Expr>) -> Run<Value> {
        let (start, mut environment) = (self.keys.len(), Vec::new());
        let place = if let Base::Elsewhere(symbol, named) = &variable.base {
            for (index, part) in named.parts.iter().enumerate() {
                environment.push(if index == 0 { named.brackets[0] } else { b',' });
                let part = self.evaluate(part)?;
                quoted(&self.repertoire, &part, &mut environment);
            }
            environment.push(named.brackets[1]);
            variable
                .subscripts
                .iter()
                .try_for_each(|subscript| self.push_key(subscript))?;
            Place {
                symbol: *symbol,
                start,
                end: self.keys.len(),
            }
        } else {
            self.pend(variable)
                .and_then(|pending| self.complete(pending))?
        };
        let count = count.map_or(Ok(i64::MAX), |count| self.integer(count))?;
        let count = usize::try_from(count)
            .or_else(|_| Code::NAME_COUNT.raise("$NAME's count cannot be negative"))?;
        let mut name = self.name_at(
            place.symbol,
            &self.keys_of(place)[..count.min(place.end - place.start)],
        );
        self.keys.truncate(start);
        name.splice(1..1, environment);
        self.checked(&name)
    }

    pub(in crate::m) fn query(&mut self, variable: &Reference) -> Run<Value> {
        self.with_place(variable, |machine, place| {
            let following = machine
                .variables
                .node(place.symbol)
                .following(machine.keys_of(place));
            let name = following.map(|keys| machine.name_at(place.symbol, &keys));
            machine.checked(&name.unwrap_or_default())
        })
    }

    #[inline]
    pub(in crate::m) fn order(
        &mut self,
        variable: &Reference,
        direction: Option<&Expr>,
    ) -> Run<Value> {
        self.with_place(variable, |machine, place| {
            match if let Some(direction) = direction {
                machine.integer(direction)?
            } else {
                1
            } {
                direction @ (1 | -1) => Ok(machine.neighbour(place, direction == 1)),
                _ => Code::ARGUMENT.raise("$ORDER's direction is 1 or -1"),
            }
        })
    }

    /// As `$ORDER`, but -1 is the start and the end.
    pub(in crate::m) fn next(&mut self, variable: &Reference) -> Run<Value> {
        self.with_place(variable, |machine, place| {
            let last = machine.keys[place.start..place.end].last_mut();
            if let Some(last) = last.filter(|last| last.value().equals(&Value::integer(-1))) {
                *last = Key::new(Value::EMPTY);
            }
            Ok(Some(machine.neighbour(place, true))
                .filter(|next| !next.is_empty())
                .unwrap_or(Value::integer(-1)))
        })
    }

    #[inline]
    fn neighbour(&self, place: Place, is_forward: bool) -> Value {
        let Some((last, parents)) = self.keys_of(place).split_last() else {
            return self.neighbouring_name(place.symbol, is_forward);
        };
        let from = Some(last).filter(|last| is_forward || !last.is_empty());
        let next = self
            .variables
            .node(place.symbol)
            .get(parents)
            .and_then(|parent| parent.neighbour(from, is_forward));
        next.map_or(Value::EMPTY, |(key, _)| key.into_value())
    }

    #[cold]
    fn neighbouring_name(&self, symbol: Symbol, is_forward: bool) -> Value {
        let (own, scope) = (self.variables.name(symbol), self.variables.scope(symbol));
        let mut names = self
            .variables
            .defined(scope)
            .into_iter()
            .map(|other| self.variables.name(other))
            .filter(|_| scope != Scope::Structured);
        Value::text(
            if is_forward {
                names.find(|&name| name > own)
            } else {
                names.rfind(|&name| name < own)
            }
            .unwrap_or_default(),
        )
    }
}
