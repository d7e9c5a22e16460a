//! ZWRITE, which prints variables as the commands that would set them.

use super::nodes::{EvaluatedReference, NodeAddress};
use super::process::Machine;
use super::program::{Operand, SubscriptRange, Zwrite};
use crate::m::array::Key;
use crate::m::fault::MResult;
use crate::m::functions::quoted;
use crate::m::variables::{Scope, Symbol};

/// Prints or keeps a line, which has no line end.
pub(super) type LineTaker<'a> = dyn FnMut(&mut Machine, &[u8]) -> MResult<()> + 'a;

/// The subscripts that are wanted at one level. A side that is unset has no bound.
struct KeyRange {
    least: Option<Key>,
    greatest: Option<Key>,
}

impl KeyRange {
    fn exactly(key: Key) -> Self {
        Self {
            least: Some(key.clone()),
            greatest: Some(key),
        }
    }

    fn has(&self, key: &Key) -> bool {
        self.least.as_ref().is_none_or(|least| key >= least)
            && self
                .greatest
                .as_ref()
                .is_none_or(|greatest| key <= greatest)
    }
}

/// The nodes of one variable that are to be printed.
struct Selection {
    /// One for each of the first levels of subscripts.
    ranges: Vec<KeyRange>,
    /// Whether a node may have more subscripts than that.
    has_descendants: bool,
}

impl Selection {
    const EVERYTHING: Self = Self {
        ranges: Vec::new(),
        has_descendants: true,
    };

    fn has(&self, keys: &[Key]) -> bool {
        let has_right_depth = keys.len() == self.ranges.len()
            || (keys.len() > self.ranges.len() && self.has_descendants);
        let mut levels = keys.iter().zip(&self.ranges);
        has_right_depth && levels.all(|(key, range)| range.has(key))
    }
}

impl Machine {
    pub(in crate::m) fn zwrite_locals(&mut self) -> MResult<()> {
        self.spell_locals(&mut Self::write_line)
    }

    pub(in crate::m) fn zwrite(&mut self, zwrite: &Zwrite) -> MResult<()> {
        let reference = self.evaluate_reference(&zwrite.variable)?;
        let address = self.locate_unnoticed(reference)?;
        let selection = self.selection(zwrite, address)?;
        self.stacks.keys.truncate(reference.start);
        if self.variables.node(address.symbol).data() == 0 {
            return Err(self.undefined(address.symbol, &[]));
        }
        self.write_nodes(address.symbol, &selection)
    }

    /// Makes `reference`, but leaves the naked indicator as it is.
    fn locate_unnoticed(&mut self, reference: EvaluatedReference) -> MResult<NodeAddress> {
        let NodeAddress { symbol, start, end } = self.complete(reference)?;
        let symbol = Some(symbol);
        let naked = std::mem::take(&mut self.naked);
        let address = self.locate(EvaluatedReference { symbol, start, end });
        self.naked = naked;
        address
    }

    /// Evaluates the ranges of `zwrite`. An indirect variable may have subscripts of its own, which
    /// are those of `address`, and come first.
    fn selection(&mut self, zwrite: &Zwrite, address: NodeAddress) -> MResult<Selection> {
        let own_keys = self.keys_at(address).iter().cloned();
        let mut ranges: Vec<KeyRange> = own_keys.map(KeyRange::exactly).collect();
        let symbol = address.symbol;
        for range in &zwrite.ranges {
            ranges.push(match range {
                SubscriptRange::Exactly(subscript) => {
                    let subscript = self.evaluate(subscript)?;
                    KeyRange::exactly(self.key_in_variable(symbol, subscript)?)
                }
                SubscriptRange::Between(least, greatest) => KeyRange {
                    least: self.bound(symbol, least.as_ref())?,
                    greatest: self.bound(symbol, greatest.as_ref())?,
                },
            });
        }
        // `ZWRITE @"A(1)"` means what `ZWRITE A(1)` does, which is that one node.
        let names_one_node = address.has_subscripts() && zwrite.ranges.is_empty();
        Ok(Selection {
            ranges,
            has_descendants: zwrite.has_descendants && !names_one_node,
        })
    }

    fn bound(&mut self, symbol: Symbol, subscript: Option<&Operand>) -> MResult<Option<Key>> {
        let Some(subscript) = subscript else {
            return Ok(None);
        };
        let subscript = self.evaluate(subscript)?;
        Ok(Some(self.key_in_variable(symbol, subscript)?))
    }

    fn write_nodes(&mut self, symbol: Symbol, selection: &Selection) -> MResult<()> {
        self.spell_nodes(symbol, selection, &mut Self::write_line)
    }

    /// Hands `take` each line that ZWRITE would print for the locals as they are now.
    pub(super) fn spell_locals(&mut self, take: &mut LineTaker) -> MResult<()> {
        for symbol in self.variables.defined(Scope::Local) {
            self.spell_nodes(symbol, &Selection::EVERYTHING, take)?;
        }
        Ok(())
    }

    fn spell_nodes(
        &mut self,
        symbol: Symbol,
        selection: &Selection,
        take: &mut LineTaker,
    ) -> MResult<()> {
        // A copy is walked, as converting a value may run M code, which may change the array.
        let top = self.variables.node(symbol).clone();
        top.visit(&mut Vec::new(), &mut |keys, value| {
            if !selection.has(keys) {
                return Ok(());
            }
            let mut line = self.name_of_node(symbol, keys);
            line.push(b'=');
            let value = self.convert_from_global(symbol, value.clone())?;
            quoted(&self.repertoire, &value, &mut line);
            take(self, &line)
        })
    }
}
