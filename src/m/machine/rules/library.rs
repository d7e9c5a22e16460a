//! The functions that apply a rule of any set: the draft's library, and `$ZPROFILE`.

use std::sync::Arc;

use super::conversion::convert_by_table;
use crate::charset::{Charset, Conversions, Rule};
use crate::m::fault::{ErrorCode, MResult};
use crate::m::machine::process::Machine;
use crate::m::machine::program::PatternSite;
use crate::m::repertoire::Repertoire;
use crate::m::value::Value;
use crate::pattern::{Classes, Routines};

impl Machine {
    /// `$ZPROFILE(SET,NODE,DETAIL,ARGUMENT)` runs a rule as the profile's file gave it.
    pub(in crate::m) fn profile_function(&mut self, arguments: &[Value]) -> MResult<Value> {
        let set_name = arguments[0].to_words();
        let node = arguments[1].to_words();
        let detail = arguments[2].to_words();
        let argument = &arguments[3];
        let charset = self.charsets.named_as_given(&set_name)?;
        match &*node {
            "COLLATE" => self.key_as_string(&charset, argument),
            "LOWER" => self.in_case(&charset, argument, false),
            "UPPER" => self.in_case(&charset, argument, true),
            "IDENT" => {
                let unit = unit_of_code(&charset, argument)?;
                Ok(unit.is_some_and(|unit| is_letter(&charset, unit)).into())
            }
            "PATCODE" => Ok(self.is_in_class(&charset, detail, argument)?.into()),
            "INPUT" => self.apply_table(&set_name, &charset.input, &detail, argument),
            _ => self.apply_table(&set_name, &charset.output, &detail, argument),
        }
    }

    /// Whether the character whose code is `argument` has this pattern `code` in `charset`.
    fn is_in_class(&mut self, charset: &Charset, code: String, argument: &Value) -> MResult<bool> {
        if code == "E" {
            return Ok(true);
        }
        let key = (charset.name.clone(), code);
        if !self.charsets.asked_classes.contains_key(&key) {
            let class = charset.class(&key.1, &mut |algoref| self.tabulate(algoref))?;
            // A code that the set does not have matches nothing.
            let class = class.unwrap_or_default();
            self.charsets.asked_classes.insert(key.clone(), class);
        }
        let unit = unit_of_code(charset, argument)?;
        Ok(unit.is_some_and(|unit| self.charsets.asked_classes[&key].has(unit)))
    }

    /// Applies the table that `conversions` have for the set called `other`, which is in capitals.
    fn apply_table(
        &self,
        set_name: &str,
        conversions: &Conversions,
        other: &str,
        argument: &Value,
    ) -> MResult<Value> {
        let mut all = conversions.iter();
        let found = all.find(|(name, _)| name.to_uppercase() == other);
        let Some((_, Rule::Listed(table))) = found else {
            let message = format!("{set_name} has no such table");
            return ErrorCode::BAD_STRUCTURED_SUBSCRIPT.raise(message);
        };
        let own = &self.repertoire;
        Ok(convert_by_table(table, own, own, argument))
    }

    /// A string that `]` orders as `charset` collates `value`.
    fn key_as_string(&mut self, charset: &Arc<Charset>, value: &Value) -> MResult<Value> {
        if let Some(algorithm) = &charset.collation.algorithm {
            return self.call_algoref(algorithm, value.clone());
        }
        let order = self.charsets.order_of(charset);
        let key = self.collation_key(&order, value)?;
        let codes = &self.repertoire.charset.codes;
        if codes.limit() <= 0x100 || codes.is_unicode() {
            return Ok(self.repertoire.of_bytes(&key));
        }
        // A multi-byte set has no characters for many of the codes below 256.
        let hexadecimal: String = key.iter().map(|byte| format!("{byte:02X}")).collect();
        Ok(Value::text(hexadecimal))
    }

    fn in_case(&mut self, charset: &Charset, value: &Value, is_upper: bool) -> MResult<Value> {
        let rule = if is_upper {
            &charset.upper
        } else {
            &charset.lower
        };
        if let Rule::Routine(algoref) = rule {
            return self.call_algoref(algoref, value.clone());
        }
        let cased = self.repertoire.in_case(charset, &value.string(), is_upper);
        Ok(Value::text(cased))
    }

    /// The set that a library function's last argument names, itself or as a global's. If it names
    /// none, that is the process's.
    fn set_named_by(&mut self, modifier: Option<&Value>) -> MResult<Arc<Charset>> {
        let own = Arc::clone(&self.repertoire.charset);
        let name = match modifier {
            Some(modifier) if !modifier.is_empty() => modifier.to_words(),
            _ => return Ok(own),
        };
        if name.starts_with('^') {
            let global = self.variables.symbol(&name);
            if let Some(settings) = self.charsets.globals.get(&global).cloned() {
                return match settings.order {
                    Some(order) => Ok(Arc::clone(&order.charset)),
                    None => self.charsets.named(&settings.charset_name),
                };
            }
        }
        Ok(self.charsets.named(&name).unwrap_or(own))
    }

    /// `$%COLLATE(STRING,SET)`
    pub(in crate::m) fn library_collate(&mut self, arguments: &[Value]) -> MResult<Value> {
        let charset = self.set_named_by(arguments.get(1))?;
        self.key_as_string(&charset, &arguments[0])
    }

    /// `$%COMPARE(ONE,OTHER,SET)`, which is -1, 0 or 1.
    pub(in crate::m) fn library_compare(&mut self, arguments: &[Value]) -> MResult<Value> {
        let charset = self.set_named_by(arguments.get(2))?;
        let one = self.key_as_string(&charset, &arguments[0])?;
        let other = self.key_as_string(&charset, &arguments[1])?;
        let ordering = self.repertoire.compare(&one.string(), &other.string());
        Ok(Value::integer(ordering as i64))
    }

    /// `$%LOWER(STRING,SET)`
    pub(in crate::m) fn library_lower(&mut self, arguments: &[Value]) -> MResult<Value> {
        let charset = self.set_named_by(arguments.get(1))?;
        self.in_case(&charset, &arguments[0], false)
    }

    /// `$%UPPER(STRING,SET)`
    pub(in crate::m) fn library_upper(&mut self, arguments: &[Value]) -> MResult<Value> {
        let charset = self.set_named_by(arguments.get(1))?;
        self.in_case(&charset, &arguments[0], true)
    }

    /// `$%PATCODE(STRING,PATTERN,SET)`. A bare pattern code asks whether every character has it.
    pub(in crate::m) fn library_patcode(&mut self, arguments: &[Value]) -> MResult<Value> {
        let charset = self.set_named_by(arguments.get(2))?;
        let mut source = arguments[1].to_words();
        if source.starts_with(char::is_alphabetic) {
            source.insert_str(0, "1.");
        }
        let syntax = self.parse(source.as_bytes(), |parser| parser.pattern())?;
        let site = PatternSite::new(syntax, &self.repertoire);
        // The other set's routines are asked about its own codes, so the process is in it
        // meanwhile.
        let own = std::mem::replace(&mut self.repertoire, Repertoire::new(Arc::clone(&charset)));
        let pattern = self.compile_pattern(&site, &mut Classes::new(charset, false));
        self.repertoire = own;
        let subject = arguments[0].string();
        Ok(pattern?.is_match(&self.repertoire.units(&subject)).into())
    }
}

/// The character that has the code `value` in `charset`.
fn unit_of_code(charset: &Charset, value: &Value) -> MResult<Option<u32>> {
    match u32::try_from(value.to_integer()?) {
        Ok(code) => Ok(charset.codes.unit(code)),
        Err(_) => Ok(None),
    }
}

fn is_letter(charset: &Charset, unit: u32) -> bool {
    match u8::try_from(unit) {
        Ok(byte) if byte.is_ascii() => byte.is_ascii_alphabetic(),
        _ => charset.ident.listed().is_some_and(|set| set.has(unit)),
    }
}
