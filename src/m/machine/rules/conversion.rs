//! Converts values for a global or a device that is in another character set than the process.
//!
//! The process's own OUTPUT and INPUT for that set say how. A table works on characters. A routine
//! works on codes, and with no rule at all the codes stay as they are.

use crate::charset::{Conversions, Replacements, Rule};
use crate::encoding::text;
use crate::m::fault::MResult;
use crate::m::machine::process::Machine;
use crate::m::repertoire::{Repertoire, push_unit};
use crate::m::value::Value;
use crate::m::variables::Symbol;

impl Machine {
    /// A value that has been read from the variable `symbol`, in the process's set.
    #[inline]
    pub(in crate::m) fn convert_from_global(
        &mut self,
        symbol: Symbol,
        value: Value,
    ) -> MResult<Value> {
        match self.charsets.foreign_globals.get(&symbol) {
            Some(name) => self.convert_input(&name.clone(), value),
            None => Ok(value),
        }
    }

    /// A value that is about to be stored in `global`, in that global's set.
    #[inline]
    pub(in crate::m) fn convert_for_global(
        &mut self,
        global: Symbol,
        value: Value,
    ) -> MResult<Value> {
        self.charsets
            .settle_global(global, &self.repertoire.charset);
        match self.charsets.foreign_globals.get(&global) {
            Some(name) => self.convert_output(&name.clone(), value),
            None => Ok(value),
        }
    }

    pub(in crate::m) fn convert_from_device(&mut self, value: Value) -> MResult<Value> {
        match self.charsets.device.clone() {
            Some(name) => self.convert_input(&name, value),
            None => Ok(value),
        }
    }

    pub(in crate::m) fn convert_for_device(&mut self, value: Value) -> MResult<Value> {
        match self.charsets.device.clone() {
            Some(name) => self.convert_output(&name, value),
            None => Ok(value),
        }
    }

    fn convert_output(&mut self, other_name: &str, value: Value) -> MResult<Value> {
        let own = self.repertoire.clone();
        let other = Repertoire::new(self.charsets.named(other_name)?);
        if own.charset.name == other.charset.name {
            return Ok(value);
        }
        let in_own_codes = match rule_for(&own.charset.output, &other) {
            Some(Rule::Listed(table)) if !table.is_empty() => {
                return Ok(convert_by_table(table, &own, &other, &value));
            }
            Some(Rule::Routine(algoref)) => self.call_algoref(algoref, value)?,
            _ => value,
        };
        Ok(Value::String(own.recode(&in_own_codes.string(), &other)))
    }

    fn convert_input(&mut self, other_name: &str, value: Value) -> MResult<Value> {
        let own = self.repertoire.clone();
        let other = Repertoire::new(self.charsets.named(other_name)?);
        if own.charset.name == other.charset.name {
            return Ok(value);
        }
        let same_codes = Value::String(other.recode(&value.string(), &own));
        match rule_for(&own.charset.input, &other) {
            Some(Rule::Listed(table)) if !table.is_empty() => {
                Ok(convert_by_table(table, &other, &own, &value))
            }
            Some(Rule::Routine(algoref)) => self.call_algoref(algoref, same_codes),
            _ => Ok(same_codes),
        }
    }
}

fn rule_for<'c>(
    conversions: &'c Conversions,
    other: &Repertoire,
) -> Option<&'c Rule<Replacements>> {
    let mut all = conversions.iter();
    let (_, rule) = all.find(|(name, _)| other.charset.is_called(name))?;
    Some(rule)
}

/// Makes a string of `to` from `value`, which is a string of `from`, with the replacements of
/// `table`.
pub(super) fn convert_by_table(
    table: &Replacements,
    from: &Repertoire,
    to: &Repertoire,
    value: &Value,
) -> Value {
    let mut replaced = Vec::new();
    for unit in text::units(&from.export(&value.string())) {
        match char::from_u32(unit).and_then(|character| table.get(&character)) {
            Some(replacement) => replaced.extend(replacement.bytes()),
            None => push_unit(&mut replaced, unit),
        }
    }
    Value::text(to.import(&replaced))
}
