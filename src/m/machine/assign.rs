//! SET, KILL and MERGE.

use super::Machine;
use super::place::{Pending, Place};
use crate::m::array::Key;
use crate::m::fault::{Code, Run};
use crate::m::functions::{pieces, set_extract, set_piece, span};
use crate::m::tree::{Base, Either, Expr, Reference, Special, Target};
use crate::m::value::Value;
use crate::m::variables::{Scope, Symbol};

/// A target with everything in it evaluated.
pub(super) enum Destination {
    Variable(Pending),
    Piece(Pending, Vec<Value>),
    Extract(Pending, Vec<Value>),
    Special(Special),
}

impl Machine {
    pub(super) fn destination(&mut self, target: &Target) -> Run<Destination> {
        Ok(match target {
            Target::Variable(reference) => Destination::Variable(self.pend(reference)?),
            Target::Piece(reference, arguments) => {
                Destination::Piece(self.pend(reference)?, self.evaluate_all(arguments)?)
            }
            Target::Extract(reference, arguments) => {
                Destination::Extract(self.pend(reference)?, self.evaluate_all(arguments)?)
            }
            Target::Special(special) => Destination::Special(*special),
            Target::Indirect(text) => self.indirect_destination(text)?,
        })
    }

    #[inline(never)]
    pub(super) fn set_local(&mut self, symbol: Symbol, expr: &Expr) -> Run<()> {
        let assign = |machine: &mut Self, text: &[u8]| {
            Value::assign(&mut machine.variables.node_mut(symbol).value, text);
            text.len()
        };
        if let Some(length) = expr.makes_text().then(|| self.with_quick_text(expr, assign)).flatten() {
            return self.grow(length);
        }
        let value = self.evaluate(expr)?;
        self.grow(value.size()).map(|()| self.variables.node_mut(symbol).value = Some(value))
    }

    /// `SET $PIECE` of a local that has the piece, where there is a quick way to everything.
    fn quick_set_piece(&mut self, variable: &Reference, arguments: &[Expr], value: &Expr) -> Option<usize> {
        let (&Base::Named(symbol), []) = (&variable.base, &variable.subscripts[..]) else { return None };
        let (whole, mut text) = (Expr::Local(symbol), std::mem::take(&mut self.scratch));
        text.clear();
        let mut splice = || {
            let (old, delimiter) = (
                self.view(&whole).filter(|_| self.variables.scope(symbol) == Scope::Local)?,
                self.view(&arguments[0])?,
            );
            let span = self.quick_span(&arguments[1..]).filter(|span| span.1 > 0 && !delimiter.is_empty())?;
            let replaced = pieces(old, delimiter, span).ok()?;
            text.extend_from_slice(&old[..replaced.start]);
            self.quick_text(value, &mut text)?;
            text.extend_from_slice(&old[replaced.end..]);
            Some(text.len()).filter(|&length| length <= self.limits.string)
        };
        let length = splice().inspect(|_| Value::assign(&mut self.variables.node_mut(symbol).value, &text));
        self.scratch = text;
        length
    }

    #[inline(never)]
    pub(super) fn set(&mut self, targets: &[Target], value: &Expr) -> Run<()> {
        let start = self.keys.len();
        if let [Target::Piece(variable, arguments)] = targets
            && let Some(length) = self.quick_set_piece(variable, arguments, value)
        {
            return self.grow(length);
        } else if let [target] = targets {
            let (destination, value) = (self.destination(target)?, self.evaluate(value)?);
            self.assign(destination, value)?;
        } else {
            let destinations: Vec<Destination> =
                targets.iter().map(|target| self.destination(target)).collect::<Run<_>>()?;
            let value = self.evaluate(value)?;
            destinations.into_iter().try_for_each(|destination| self.assign(destination, value.clone()))?;
        }
        self.keys.truncate(start);
        Ok(())
    }

    pub(super) fn assign(&mut self, destination: Destination, value: Value) -> Run<()> {
        let (pending, arguments, is_piece) = match destination {
            Destination::Variable(pending) => return self.locate(pending).and_then(|place| self.store(place, value)),
            Destination::Special(special) => return self.set_special(special, value),
            Destination::Piece(pending, arguments) => (pending, arguments, true),
            Destination::Extract(pending, arguments) => (pending, arguments, false),
        };
        // Bounds that leave the variable alone leave the naked indicator alone too.
        if span(&arguments[usize::from(is_piece)..])?.1 == 0 {
            return Ok(());
        }
        let place = self.locate(pending)?;
        let old = self.try_fetch(place)?.unwrap_or(Value::EMPTY).into_string();
        let new = if is_piece {
            set_piece(self, &old, &arguments, &value)?
        } else {
            set_extract(self, &old, &arguments, &value)?
        };
        self.store(place, new)
    }

    #[inline(never)]
    pub(super) fn append(&mut self, symbol: Symbol, parts: &[Expr]) -> Run<()> {
        let length = self.local(symbol)?.size();
        let more = if let [only] = parts { self.evaluate(only)? } else { self.concatenate(parts)? }.into_string();
        self.check_length(length + more.len())?;
        self.grow(more.len())?;
        let slot = &mut self.variables.node_mut(symbol).value;
        let mut string = slot.take().unwrap_or(Value::EMPTY).into_string();
        let copied = if string.is_shared() { length } else { 0 };
        string.append(&more);
        *slot = Some(Value::String(string));
        self.spend_on(copied + more.len())
    }

    pub(super) fn symbols(&mut self, names: &[Either<Symbol>]) -> Run<Vec<Symbol>> {
        names.iter().map(|name| self.symbol(name)).collect()
    }

    /// An array is kept only if every name for it is.
    pub(super) fn kill_all_but(&mut self, kept: &[Either<Symbol>]) -> Run<()> {
        let kept = self.symbols(kept)?;
        for symbol in self.variables.defined(Scope::Local).into_iter().filter(|symbol| !kept.contains(symbol)) {
            std::mem::take(self.variables.node_mut(symbol));
        }
        Ok(())
    }

    pub(super) fn merge(&mut self, target: &Reference, source: &Reference) -> Run<()> {
        let (target, source) = (self.pend(target)?, self.pend(source)?);
        let (start, source, target) = (target.start, self.locate(source)?, self.locate(target)?);
        let tree = self.node(source).filter(|tree| tree.data() > 0).cloned().unwrap_or_default();
        let overlaps = self.variables.binding(source.symbol) == self.variables.binding(target.symbol)
            && self.keys_of(source).iter().zip(self.keys_of(target)).all(|(one, other)| one == other);
        if overlaps && tree.data() > 0 && self.keys_of(source).len() != self.keys_of(target).len() {
            return Code::MERGE_OVERLAP.raise("MERGE cannot copy between a node and its own descendant");
        }
        tree.visit(&mut Vec::new(), &mut |path, value| {
            self.spend(1)?;
            let top = self.keys.len();
            self.keys.extend_from_within(target.start..target.end);
            self.keys.extend(path.iter().map(|key| Key::new(key.value())));
            let place = Place { symbol: target.symbol, start: top, end: self.keys.len() };
            let value = self.collate_keys(place).and_then(|()| self.converted(source.symbol, value.clone(), false))?;
            self.store(place, value).map(|()| self.keys.truncate(top))
        })?;
        self.keys.truncate(start);
        Ok(())
    }
}
