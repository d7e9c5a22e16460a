//! The functions that look at a variable and not at its value.

use super::Machine;
use super::place::Place;
use crate::m::fault::{Code, Run};
use crate::m::tree::{Expr, Inspection, Reference};
use crate::m::value::Value;
use crate::m::variables::{Scope, Symbol};
use crate::number::Decimal;

impl Machine {
    #[inline(never)]
    pub(super) fn inspect(
        &mut self,
        inspection: Inspection,
        variable: &Reference,
        second: Option<&Expr>,
    ) -> Run<Value> {
        let pending = self.pend(variable)?;
        // The standard refers to the variable before it evaluates a second argument. GT.M's $INCREMENT does so after.
        let early = matches!(inspection, Inspection::Increment)
            .then(|| second.map(|second| self.evaluate(second)).transpose())
            .transpose()?;
        let place = if inspection == Inspection::Name { self.complete(pending)? } else { self.locate(pending)? };
        let found = if inspection == Inspection::Get { self.try_fetch(place)? } else { None };
        let second = match early {
            Some(evaluated) => evaluated,
            None => second.map(|second| self.evaluate(second)).transpose()?,
        };
        let value = match inspection {
            Inspection::Data => Value::integer(self.node(place).map_or(0, |node| node.data())),
            Inspection::Get => found.or(second).unwrap_or(Value::EMPTY),
            Inspection::Increment => self.increment(place, second)?,
            Inspection::Name => {
                let count = second.map_or(Ok(i64::MAX), |count| count.to_integer())?;
                let count =
                    usize::try_from(count).or_else(|_| Code::NAME_COUNT.raise("$NAME's count cannot be negative"))?;
                Value::text(self.name_at(place.symbol, &self.keys_of(place)[..count.min(place.end - place.start)]))
            }
            Inspection::Next => self.next(place),
            Inspection::Order => match second.map_or(Ok(1), |direction| direction.to_integer())? {
                direction @ (1 | -1) => self.order(place, direction == 1),
                _ => return Code::ARGUMENT.raise("$ORDER's direction is 1 or -1"),
            },
            Inspection::Query => {
                let following = self.variables.node(place.symbol).following(self.keys_of(place));
                following.map_or(Value::EMPTY, |keys| Value::text(self.name_at(place.symbol, &keys)))
            }
        };
        self.keys.truncate(pending.start);
        Ok(value)
    }

    fn increment(&mut self, place: Place, amount: Option<Value>) -> Run<Value> {
        let old = self.try_fetch(place)?.map_or(Ok(Decimal::ZERO), |old| old.number())?;
        let new = Value::Number(old.plus(amount.map_or(Ok(Decimal::ONE), |amount| amount.number())?)?);
        self.store(place, new.clone()).map(|()| new)
    }

    #[inline]
    fn order(&self, place: Place, is_forward: bool) -> Value {
        let Some((last, parents)) = self.keys_of(place).split_last() else {
            return self.order_of_names(place.symbol, is_forward);
        };
        let from = Some(last).filter(|last| is_forward || !last.is_empty());
        let next = self.variables.node(place.symbol).get(parents).and_then(|parent| parent.neighbour(from, is_forward));
        next.map_or(Value::EMPTY, |(key, _)| key.value())
    }

    fn order_of_names(&self, symbol: Symbol, is_forward: bool) -> Value {
        let (own, scope) = (self.variables.name(symbol), self.variables.scope(symbol));
        let mut names = self
            .variables
            .defined(scope)
            .into_iter()
            .map(|other| self.variables.name(other))
            .filter(|_| scope != Scope::Structured);
        Value::text(
            if is_forward { names.find(|&name| name > own) } else { names.rfind(|&name| name < own) }
                .unwrap_or_default(),
        )
    }

    /// As `$ORDER`, but -1 is the start and the end.
    fn next(&mut self, place: Place) -> Value {
        if let Some(last) =
            self.keys[place.start..place.end].last_mut().filter(|last| last.value().equals(&Value::integer(-1)))
        {
            *last = crate::m::array::Key::new(Value::EMPTY);
        }
        Some(self.order(place, true)).filter(|next| !next.is_empty()).unwrap_or(Value::integer(-1))
    }
}
