//! SET, KILL and MERGE.

use super::Machine;
use super::place::{Pending, Place};
use super::stacks::Left;
use crate::m::array::Key;
use crate::m::fault::{Code, Run};
use crate::m::functions::{Part, Span};
use crate::m::string::Str;
use crate::m::tree::{Either, Expr, Reference, Special, Target};
use crate::m::value::Value;
use crate::m::variables::{Scope, Symbol};

/// A target with everything in it evaluated.
pub(super) enum Destination {
    Variable(Pending),
    /// With the delimiter, if it is a piece.
    Part(Pending, Option<Str>, Span),
    Special(Special),
}

impl Machine {
    pub(super) fn destination(&mut self, target: &Target) -> Run<Destination> {
        Ok(match target {
            Target::Variable(reference) => Destination::Variable(self.pend(reference)?),
            Target::Piece(reference, delimiter, bounds) => Destination::Part(
                self.pend(reference)?,
                Some(self.evaluate(delimiter)?.into_string()),
                self.span(bounds)?,
            ),
            Target::Extract(reference, bounds) => {
                Destination::Part(self.pend(reference)?, None, self.span(bounds)?)
            }
            Target::Special(special) => Destination::Special(*special),
            Target::Indirect(text) => self.indirect_destination(text)?,
        })
    }

    #[inline(always)]
    pub(super) fn set_local(&mut self, symbol: Symbol, expr: &Expr) -> Run<()> {
        let Expr::Number(code) = expr else {
            return self.set_local_to_other(symbol, expr);
        };
        let number = code.run(self)?;
        match &mut self.variables.node_mut(symbol).value {
            Some(Value::Number(old)) => *old = number,
            other => *other = Some(Value::Number(number)),
        }
        Ok(())
    }

    #[inline(never)]
    fn set_local_to_other(&mut self, symbol: Symbol, expr: &Expr) -> Run<()> {
        let start = self.text.len();
        let value = if !(expr.is_built() || matches!(expr, Expr::Call(_))) {
            self.evaluate(expr)?
        } else if self.leave(expr)? == Left::Value {
            self.pop_value()
        } else {
            self.grow(self.text.len() - start)?;
            match &mut self.variables.node_mut(symbol).value {
                Some(Value::String(string)) => string.assign(&mut self.text, start),
                other => *other = Some(Value::String(Str::split_off(&mut self.text, start))),
            }
            return Ok(());
        };
        self.grow(value.size())?;
        self.variables.node_mut(symbol).value = Some(value);
        Ok(())
    }

    #[inline]
    pub(in crate::m) fn set_variable_to(&mut self, variable: &Reference, value: &Expr) -> Run<()> {
        let (pending, value) = (self.pend(variable)?, self.evaluate(value)?);
        let place = self.locate(pending)?;
        self.store(place, value)
            .map(|()| self.keys.truncate(pending.start))
    }

    pub(in crate::m) fn set(&mut self, targets: &[Target], value: &Expr) -> Run<()> {
        let start = self.keys.len();
        if let [target] = targets {
            let (destination, value) = (self.destination(target)?, self.evaluate(value)?);
            self.assign(destination, value)?;
        } else {
            let destinations: Vec<Destination> = targets
                .iter()
                .map(|target| self.destination(target))
                .collect::<Run<_>>()?;
            let value = self.evaluate(value)?;
            destinations
                .into_iter()
                .try_for_each(|destination| self.assign(destination, value.clone()))?;
        }
        self.keys.truncate(start);
        Ok(())
    }

    pub(super) fn assign(&mut self, destination: Destination, value: Value) -> Run<()> {
        match destination {
            Destination::Variable(pending) => self
                .locate(pending)
                .and_then(|place| self.store(place, value)),
            Destination::Special(special) => self.set_special(special, value),
            // Bounds that leave the variable alone leave the naked indicator alone too.
            Destination::Part(.., Span { taken: 0, .. }) => Ok(()),
            Destination::Part(pending, delimiter, span) => {
                let place = self.locate(pending)?;
                let old = self.try_fetch(place)?;
                let new = self.with_part(
                    old,
                    Part {
                        delimiter: delimiter.as_deref(),
                        span,
                    },
                    &value.string(),
                )?;
                self.store(place, new)
            }
        }
    }

    /// `old`, with `new` in place of a part of it.
    fn with_part(&mut self, old: Option<Value>, part: Part, new: &[u8]) -> Run<Value> {
        let (old, start) = (old.unwrap_or(Value::EMPTY).into_string(), self.text.len());
        let (replaced, missing) = match part.within(self.repertoire.characters_of(&old)) {
            Ok(replaced) => (replaced, 0),
            Err(missing) => (old.len()..old.len(), missing),
        };
        let length = part
            .padding()
            .len()
            .saturating_mul(missing)
            .saturating_add(old.len() - replaced.len() + new.len());
        self.check_length(length)?;
        self.charge(length.max(old.len()));
        self.text.extend_from_slice(&old[..replaced.start]);
        (0..missing).for_each(|_| self.text.extend_from_slice(part.padding()));
        self.text.extend_from_slice(new);
        self.text.extend_from_slice(&old[replaced.end..]);
        Ok(Value::String(Str::split_off(&mut self.text, start)))
    }

    /// In place, if the local is a string that has the part.
    #[inline(always)]
    pub(in crate::m) fn set_part_of_local(
        &mut self,
        symbol: Symbol,
        part: Part,
        value: &Expr,
    ) -> Run<()> {
        let start = self.push_text(value)?;
        let new = &self.text[start..];
        if part.span.taken > 0
            && let Some(Value::String(string)) = &mut self.variables.node_mut(symbol).value
            && let old = self.repertoire.characters_of(string)
            && old.bytes.len() + new.len() <= self.limits.string
            && let Ok(replaced) = part.within(old)
        {
            let (searched, added) = (replaced.end, new.len());
            let copied = string.splice(replaced, new);
            self.text.truncate(start);
            self.charge(searched + copied + added);
            return self.grow(added);
        }
        self.rebuild_local(symbol, part.delimiter, part.span, start)
    }

    /// The new part is on the stack of text, from `start` on.
    #[inline(never)]
    fn rebuild_local(
        &mut self,
        symbol: Symbol,
        delimiter: Option<&[u8]>,
        span: Span,
        start: usize,
    ) -> Run<()> {
        let (part, new) = (
            Part { delimiter, span },
            Str::split_off(&mut self.text, start),
        );
        if part.span.taken > 0 {
            let whole = self.with_part(self.variables.node(symbol).value.clone(), part, &new)?;
            self.grow(whole.size())?;
            self.variables.node_mut(symbol).value = Some(whole);
        }
        Ok(())
    }

    /// `SET X=X_A_B`, where A and B cannot change X.
    #[inline]
    pub(in crate::m) fn append(&mut self, symbol: Symbol, parts: &[Expr]) -> Run<()> {
        let Some(Value::String(string)) = &self.variables.node(symbol).value else {
            return self.append_to_copy(symbol, parts);
        };
        let (length, start) = (string.len(), self.text.len());
        if let [only] = parts {
            self.push_text(only).map(drop)?
        } else {
            self.concatenate(parts)?
        }
        let added = self.text.len() - start;
        self.check_length(length + added)?;
        self.grow(added)?;
        if let Some(Value::String(string)) = &mut self.variables.node_mut(symbol).value {
            let copied = string.append(&self.text[start..]);
            self.charge(copied + added);
        }
        self.text.truncate(start);
        Ok(())
    }

    /// As [`Self::append`], for any parts. If they leave the local alone, the copy is soon the only owner of its bytes.
    #[inline(never)]
    pub(in crate::m) fn append_to_copy(&mut self, symbol: Symbol, parts: &[Expr]) -> Run<()> {
        let (mut string, start) = (self.local(symbol)?.clone().into_string(), self.text.len());
        self.concatenate(parts)?;
        let (length, added) = (string.len(), self.text.len() - start);
        self.check_length(length + added)?;
        self.grow(added)?;
        let slot = &mut self.variables.node_mut(symbol).value;
        *slot = None;
        let copied = string.append(&self.text[start..]);
        *slot = Some(Value::String(string));
        self.text.truncate(start);
        self.charge(copied);
        Ok(())
    }

    pub(super) fn symbols(&mut self, names: &[Either<Symbol>]) -> Run<Vec<Symbol>> {
        names.iter().map(|name| self.symbol(name)).collect()
    }

    /// An array is kept only if every name for it is.
    pub(super) fn kill_all_but(&mut self, kept: &[Either<Symbol>]) -> Run<()> {
        let kept = self.symbols(kept)?;
        for symbol in self
            .variables
            .defined(Scope::Local)
            .into_iter()
            .filter(|symbol| !kept.contains(symbol))
        {
            std::mem::take(self.variables.node_mut(symbol));
        }
        Ok(())
    }

    pub(super) fn merge(&mut self, target: &Reference, source: &Reference) -> Run<()> {
        let (target, source) = (self.pend(target)?, self.pend(source)?);
        let (start, source, target) = (target.start, self.locate(source)?, self.locate(target)?);
        let tree = self
            .node(source)
            .filter(|tree| tree.data() > 0)
            .cloned()
            .unwrap_or_default();
        let overlaps = self.variables.are_one_array(source.symbol, target.symbol)
            && self
                .keys_of(source)
                .iter()
                .zip(self.keys_of(target))
                .all(|(one, other)| one == other);
        if overlaps && tree.data() > 0 && self.keys_of(source).len() != self.keys_of(target).len() {
            return Code::MERGE_OVERLAP
                .raise("MERGE cannot copy between a node and its own descendant");
        }
        tree.visit(&mut Vec::new(), &mut |path, value| {
            self.spend(1)?;
            let top = self.keys.len();
            self.keys.extend_from_within(target.start..target.end);
            self.keys
                .extend(path.iter().map(|key| Key::new(key.value())));
            let place = Place {
                symbol: target.symbol,
                start: top,
                end: self.keys.len(),
            };
            let value = self
                .collate_keys(place)
                .and_then(|()| self.converted(source.symbol, value.clone(), false))?;
            self.store(place, value).map(|()| self.keys.truncate(top))
        })?;
        self.keys.truncate(start);
        Ok(())
    }
}
