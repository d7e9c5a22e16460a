//! SET and MERGE.
//!
//! `set` is the general way. The others serve a local with no subscripts, and change its string in
//! place where they can, so that building one piece by piece does not take quadratic time.

use super::nodes::{EvaluatedReference, NodeAddress};
use super::process::Machine;
use super::program::{Operand, Reference, ResultStack, Target};
use crate::m::array::{Key, Node};
use crate::m::fault::{ErrorCode, MResult};
use crate::m::functions::{Part, Span};
use crate::m::string::Str;
use crate::m::syntax::Special;
use crate::m::value::Value;
use crate::m::variables::Symbol;
use crate::number::Decimal;

/// A target with everything in it evaluated.
pub(super) enum Destination {
    Variable(EvaluatedReference),
    /// `$PIECE`, or `$EXTRACT` if there is no delimiter.
    Part {
        variable: EvaluatedReference,
        delimiter: Option<Str>,
        span: Span,
    },
    Special(Special),
}

impl Machine {
    /// Evaluates each of `targets` and then `value`, and assigns that to each.
    pub(in crate::m) fn set(&mut self, targets: &[Target], value: &Operand) -> MResult<()> {
        let start = self.stacks.keys.len();
        if let [target] = targets {
            let destination = self.destination(target)?;
            let value = self.evaluate(value)?;
            self.assign(destination, value)?;
        } else {
            let mut destinations = Vec::with_capacity(targets.len());
            for target in targets {
                destinations.push(self.destination(target)?);
            }
            let value = self.evaluate(value)?;
            for destination in destinations {
                self.assign(destination, value.clone())?;
            }
        }
        self.stacks.keys.truncate(start);
        Ok(())
    }

    /// Leaves the subscripts of `target` on the stack of keys.
    pub(super) fn destination(&mut self, target: &Target) -> MResult<Destination> {
        match target {
            Target::Variable(reference) => {
                Ok(Destination::Variable(self.evaluate_reference(reference)?))
            }
            Target::Part {
                variable,
                delimiter,
                bounds,
            } => {
                let variable = self.evaluate_reference(variable)?;
                let delimiter = match delimiter {
                    Some(delimiter) => Some(self.evaluate(delimiter)?.into_string()),
                    None => None,
                };
                let span = self.span(bounds)?;
                Ok(Destination::Part {
                    variable,
                    delimiter,
                    span,
                })
            }
            Target::Special(special) => Ok(Destination::Special(*special)),
            Target::Indirect(text) => self.indirect_destination(text),
        }
    }

    pub(super) fn assign(&mut self, destination: Destination, value: Value) -> MResult<()> {
        match destination {
            Destination::Variable(variable) => {
                let address = self.locate(variable)?;
                self.store(address, value)
            }
            // Bounds that leave the variable alone leave the naked indicator alone too.
            Destination::Part { span, .. } if span.taken == 0 => Ok(()),
            Destination::Part {
                variable,
                delimiter,
                span,
            } => {
                let address = self.locate(variable)?;
                let old = self.value_at(address)?;
                let delimiter = delimiter.as_deref();
                let whole = self.with_new_part(old, Part { delimiter, span }, &value.string())?;
                self.store(address, whole)
            }
            Destination::Special(special) => self.set_special(special, value),
        }
    }

    /// Makes the value `old`, which may be undefined, with `new` in place of a `part` of it.
    fn with_new_part(&mut self, old: Option<Value>, part: Part, new: &[u8]) -> MResult<Value> {
        let old = old.unwrap_or(Value::EMPTY).into_string();
        let (replaced, padding_count) = match part.within(self.repertoire.characters_of(&old)) {
            Ok(replaced) => (replaced, 0),
            Err(missing) => (old.len()..old.len(), missing),
        };
        let padding_length = part.padding().len().saturating_mul(padding_count);
        let length = padding_length.saturating_add(old.len() - replaced.len() + new.len());
        self.meter.check_length(length)?;
        self.meter.charge(length.max(old.len()));

        let text = &mut self.stacks.text;
        let start = text.len();
        text.extend_from_slice(&old[..replaced.start]);
        for _ in 0..padding_count {
            text.extend_from_slice(part.padding());
        }
        text.extend_from_slice(new);
        text.extend_from_slice(&old[replaced.end..]);
        Ok(Value::String(Str::split_off(text, start)))
    }

    /// `SET A(1)=B`
    #[inline]
    pub(in crate::m) fn set_variable_to(
        &mut self,
        variable: &Reference,
        value: &Operand,
    ) -> MResult<()> {
        let evaluated = self.evaluate_reference(variable)?;
        let value = self.evaluate(value)?;
        let address = self.locate(evaluated)?;
        self.store(address, value)?;
        self.stacks.keys.truncate(evaluated.start);
        Ok(())
    }

    #[inline(always)]
    pub(in crate::m) fn set_local_to_number(&mut self, symbol: Symbol, number: Decimal) {
        match &mut self.variables.node_mut(symbol).value {
            Some(Value::Number(old)) => *old = number,
            other => *other = Some(Value::Number(number)),
        }
    }

    #[inline(always)]
    pub(in crate::m) fn set_local_to_value(&mut self, symbol: Symbol, value: Value) -> MResult<()> {
        self.grow(value.size())?;
        self.variables.node_mut(symbol).value = Some(value);
        Ok(())
    }

    /// Sets a local to an operand whose result may be built as text. That goes into the room of the
    /// local's old string if it can.
    #[inline(always)]
    pub(in crate::m) fn set_local_to_result(
        &mut self,
        symbol: Symbol,
        value: &Operand,
    ) -> MResult<()> {
        let start = self.stacks.text.len();
        if self.push_result(value)? == ResultStack::Values {
            let value = self.stacks.pop_value();
            return self.set_local_to_value(symbol, value);
        }
        self.grow(self.stacks.text.len() - start)?;
        let text = &mut self.stacks.text;
        match &mut self.variables.node_mut(symbol).value {
            Some(Value::String(string)) => string.assign(text, start),
            other => *other = Some(Value::String(Str::split_off(text, start))),
        }
        Ok(())
    }

    /// `SET $PIECE(X,...)=B` or `SET $EXTRACT(X,...)=B`
    #[inline(always)]
    pub(in crate::m) fn set_part_of_local(
        &mut self,
        symbol: Symbol,
        part: Part,
        value: &Operand,
    ) -> MResult<()> {
        let start = self.push_text(value)?;
        let new = &self.stacks.text[start..];
        if part.span.taken > 0
            && let Some(Value::String(string)) = &mut self.variables.node_mut(symbol).value
            && string.len() + new.len() <= self.meter.limits.string
            && let Ok(replaced) = part.within(self.repertoire.characters_of(string))
        {
            let searched = replaced.end;
            let added = new.len();
            let copied = string.splice(replaced, new);
            self.stacks.text.truncate(start);
            self.meter.charge(searched + copied + added);
            return self.grow(added);
        }
        self.rebuild_local(symbol, part, start)
    }

    /// Does the same for a local that is not a string with that part. The new part is on the stack
    /// of text, from `start` on.
    #[inline(never)]
    fn rebuild_local(&mut self, symbol: Symbol, part: Part, start: usize) -> MResult<()> {
        let new = Str::split_off(&mut self.stacks.text, start);
        if part.span.taken == 0 {
            return Ok(());
        }
        let old = self.variables.node(symbol).value.clone();
        let whole = self.with_new_part(old, part, &new)?;
        self.set_local_to_value(symbol, whole)
    }

    /// `SET X=X_A_B`, where A and B, the `parts`, cannot change X.
    #[inline]
    pub(in crate::m) fn append(&mut self, symbol: Symbol, parts: &[Operand]) -> MResult<()> {
        let Some(Value::String(string)) = &self.variables.node(symbol).value else {
            return self.append_to_copy(symbol, parts);
        };
        let old_length = string.len();
        let start = self.stacks.text.len();
        if let [only] = parts {
            self.push_text(only)?;
        } else {
            self.concatenate(parts)?;
        }
        let added = self.stacks.text.len() - start;
        self.meter.check_length(old_length + added)?;
        self.grow(added)?;
        if let Some(Value::String(string)) = &mut self.variables.node_mut(symbol).value {
            let copied = string.append(&self.stacks.text[start..]);
            self.meter.charge(copied + added);
        }
        self.stacks.text.truncate(start);
        Ok(())
    }

    /// Does the same for any `parts`, by holding on to the old value while they are evaluated.
    #[inline(never)]
    pub(in crate::m) fn append_to_copy(
        &mut self,
        symbol: Symbol,
        parts: &[Operand],
    ) -> MResult<()> {
        let mut string = self.local(symbol)?.clone().into_string();
        let start = self.stacks.text.len();
        self.concatenate(parts)?;
        let added = self.stacks.text.len() - start;
        self.meter.check_length(string.len() + added)?;
        self.grow(added)?;
        // Once the local lets go of its value, the copy is usually the only owner, and grows in
        // place.
        let slot = &mut self.variables.node_mut(symbol).value;
        *slot = None;
        let copied = string.append(&self.stacks.text[start..]);
        *slot = Some(Value::String(string));
        self.stacks.text.truncate(start);
        self.meter.charge(copied);
        Ok(())
    }

    pub(in crate::m) fn merge(&mut self, target: &Reference, source: &Reference) -> MResult<()> {
        let start = self.stacks.keys.len();
        let target = self.evaluate_reference(target)?;
        let source = self.evaluate_reference(source)?;
        let source = self.locate(source)?;
        let target = self.locate(target)?;
        if let Some(tree) = self.node_at(source)
            && tree.data() > 0
        {
            if self.is_one_above_other(source, target) {
                return ErrorCode::MERGE_OVERLAP
                    .raise("MERGE cannot copy between a node and its own descendant");
            }
            // The copy is walked, as storing may change the array that the tree is in.
            self.merge_tree(target, source.symbol, &tree.clone())?;
        }
        self.stacks.keys.truncate(start);
        Ok(())
    }

    fn is_one_above_other(&self, one: NodeAddress, other: NodeAddress) -> bool {
        let one_keys = self.keys_at(one);
        let other_keys = self.keys_at(other);
        self.variables.are_one_array(one.symbol, other.symbol)
            && one_keys.len() != other_keys.len()
            && one_keys.iter().zip(other_keys).all(|(a, b)| a == b)
    }

    /// Stores each value of `tree`, which comes from the variable `source`, below `target`.
    fn merge_tree(&mut self, target: NodeAddress, source: Symbol, tree: &Node) -> MResult<()> {
        tree.visit(&mut Vec::new(), &mut |path, value| {
            self.meter.spend(1)?;
            let keys = &mut self.stacks.keys;
            let start = keys.len();
            keys.extend_from_within(target.keys());
            // The two variables may have different collations, so the keys are made anew.
            keys.extend(path.iter().map(|key| Key::of(&key.value())));
            let address = NodeAddress {
                symbol: target.symbol,
                start,
                end: keys.len(),
            };
            self.collate_keys(address)?;
            let value = self.convert_from_global(source, value.clone())?;
            self.store(address, value)?;
            self.stacks.keys.truncate(start);
            Ok(())
        })
    }
}
