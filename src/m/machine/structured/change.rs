//! SET and KILL of a structured system variable, which change character sets and who uses them.
//!
//! Throughout, `text` is the value that is set, and is nothing for a KILL.

use std::sync::Arc;

use crate::charset::{Algoref, Charset, Collation, Conversions, Rule};
use crate::encoding::same_name;
use crate::m::fault::{ErrorCode, MResult};
use crate::m::machine::nodes::NodeAddress;
use crate::m::machine::process::Machine;
use crate::m::machine::state::{CompiledStrings, GlobalSettings, Order, PRINCIPAL};
use crate::m::repertoire::Repertoire;
use crate::m::value::Value;

impl Machine {
    /// Sets the node at `address` to `value`, or kills it if there is none.
    pub(in crate::m::machine) fn change_structured(
        &mut self,
        address: NodeAddress,
        value: Option<Value>,
    ) -> MResult<()> {
        let variable = self.variables.name(address.symbol).to_owned();
        // A change would carry to the next line that this thread's machine happens to get.
        if !self.device.has_terminal() {
            let message = format!("code that runs for each line cannot change {variable}");
            return ErrorCode::READ_ONLY.raise(message);
        }
        let words = self.subscripts_as_words(address);
        let subscripts: Vec<&str> = words.iter().map(String::as_str).collect();
        let text = value.map(|value| value.to_words());
        match (&*variable, &subscripts[..], text.as_deref()) {
            ("^$CHARACTER", [name, node @ ..], text) => self.change_charset(name, node, text),
            ("^$JOB", [job, "CHARACTER"], Some(name)) => {
                if *job != std::process::id().to_string() {
                    return ErrorCode::NO_JOB.raise("the only job is $JOB");
                }
                let charset = self.charsets.named(name)?;
                self.switch_charset(charset)
            }
            ("^$DEVICE", [PRINCIPAL, "CHARACTER"], Some(name)) => {
                self.charsets.device = Some(self.charsets.named(name)?.name.clone());
                Ok(())
            }
            ("^$GLOBAL", [global, node @ ..], text) => self.change_global(global, node, text),
            ("^$ROUTINE", [name, ..], _) if self.load_routine(name).is_ok() => {
                ErrorCode::ROUTINE_EXISTS.raise(format!("routine {name} exists"))
            }
            _ => ErrorCode::READ_ONLY.raise(format!("this node of {variable} cannot be changed")),
        }
    }

    /// Makes `charset` the process's.
    fn switch_charset(&mut self, charset: Arc<Charset>) -> MResult<()> {
        let old = &self.repertoire.charset;
        let is_same_collation = old.name == charset.name && old.collation == charset.collation;
        let repertoire = Repertoire::new(charset);
        let stays_plain = self.charsets.order.is_none()
            && Order::unless_plain(&repertoire.charset, &repertoire).is_none();
        if !is_same_collation && !stays_plain && self.variables.has_subscripted_locals() {
            return ErrorCode::COLLATION_IN_USE
                .raise("the collation cannot change while locals have subscripts");
        }
        self.charsets.switch_to(&repertoire);
        self.repertoire = repertoire;
        self.compiled_strings = CompiledStrings::default();
        Ok(())
    }

    fn change_global(&mut self, name: &str, node: &[&str], text: Option<&str>) -> MResult<()> {
        let global = self.variables.symbol(name);
        if self.variables.node(global).data() > 0 {
            let message = format!("{name} has data, so its settings cannot change");
            return ErrorCode::GLOBAL_HAS_DATA.raise(message);
        }
        let mut settings = match self.charsets.globals.get(&global) {
            Some(settings) => settings.clone(),
            None => GlobalSettings {
                order: self.charsets.order.clone(),
                charset_name: self.repertoire.charset.name.clone(),
            },
        };
        match (node, text) {
            ([] | ["CHARACTER"], None) => {
                self.charsets.foreign_globals.remove(&global);
                self.charsets.globals.remove(&global);
                return Ok(());
            }
            (["CHARACTER"], Some(set)) => {
                settings.charset_name = self.charsets.named(set)?.name.clone();
            }
            (["COLLATE"], _) => {
                let mut charset = Charset::clone(&self.repertoire.charset);
                charset.collation = Collation::with_algorithm(parse_algoref(text)?);
                settings.order = Order::unless_plain(&Arc::new(charset), &self.repertoire);
            }
            _ => return ErrorCode::READ_ONLY.raise("this node of ^$GLOBAL cannot be changed"),
        }
        let charset_name = settings.charset_name.clone();
        self.charsets.foreign_globals.insert(global, charset_name);
        self.charsets.globals.insert(global, settings);
        Ok(())
    }

    /// A new set has the process's characters, and the classes and collation of set M.
    fn change_charset(&mut self, name: &str, node: &[&str], text: Option<&str>) -> MResult<()> {
        let mut charset = match self.charsets.named(name) {
            Ok(known) => Arc::unwrap_or_clone(known),
            Err(_) if text.is_none() => return Ok(()),
            Err(_) => Charset::with_ascii_classes(name, self.repertoire.charset.codes.clone()),
        };
        let is_own_set = self.repertoire.charset.is_called(name);
        if node.is_empty() && text.is_none() && !is_own_set {
            self.charsets.known().retain(|known| !known.is_called(name));
            return Ok(());
        }
        change_rule(&mut charset, node, text)?;
        let charset = Arc::new(charset);
        if is_own_set {
            self.switch_charset(Arc::clone(&charset))?;
        }
        let known = self.charsets.known();
        known.retain(|known| !known.is_called(name));
        known.push(charset);
        Ok(())
    }
}

fn change_rule(charset: &mut Charset, node: &[&str], text: Option<&str>) -> MResult<()> {
    match *node {
        // Setting the set's own node only makes it exist.
        [] if text.is_some() => {}
        ["IDENT"] => charset.ident = parse_rule(text)?,
        ["UPPER"] => charset.upper = parse_rule(text)?,
        ["LOWER"] => charset.lower = parse_rule(text)?,
        ["COLLATE"] => charset.collation = Collation::with_algorithm(parse_algoref(text)?),
        ["PATCODE", code] if text.is_none() => {
            charset.patcodes.remove(code);
        }
        ["PATCODE", code] if code != "E" => {
            charset.patcodes.insert(code.to_owned(), parse_rule(text)?);
        }
        ["INPUT", other] => change_conversion(&mut charset.input, other, text)?,
        ["OUTPUT", other] => change_conversion(&mut charset.output, other, text)?,
        _ => {
            return ErrorCode::BAD_STRUCTURED_SUBSCRIPT.raise(
                "a character set's nodes are COLLATE, IDENT, INPUT, LOWER, OUTPUT, PATCODE and UPPER",
            );
        }
    }
    Ok(())
}

fn change_conversion(
    conversions: &mut Conversions,
    other: &str,
    text: Option<&str>,
) -> MResult<()> {
    conversions.retain(|(name, _)| !same_name(name, other));
    if let Some(algoref) = parse_algoref(text)? {
        conversions.push((other.to_owned(), Rule::Routine(algoref)));
    }
    Ok(())
}

/// The rule that `text` names, or an empty table if it names none.
fn parse_rule<T: Default>(text: Option<&str>) -> MResult<Rule<T>> {
    match parse_algoref(text)? {
        Some(algoref) => Ok(Rule::Routine(algoref)),
        None => Ok(Rule::default()),
    }
}

fn parse_algoref(text: Option<&str>) -> MResult<Option<Algoref>> {
    let text = match text {
        Some("") | None => return Ok(None),
        Some(text) => text,
    };
    match Algoref::parse(text) {
        Some(algoref) => Ok(Some(algoref)),
        None => ErrorCode::ARGUMENT
            .raise("this node takes a function without its argument, such as \"$$KEY^SITE\""),
    }
}
