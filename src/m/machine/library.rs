//! A character set's rules as functions: the draft's library, and the algorefs in `^$CHARACTER`.
//!
//! A rule that a profile spells out has no M code, so a routine is made up for it. For set DEC that
//! is `%DEC`, whose labels each call `$ZPROFILE`.

use std::sync::Arc;

use super::Machine;
use super::charsets::{Order, replaced};
use crate::charset::{Algoref, Charset, Rule};
use crate::m::fault::{Code, Run};
use crate::m::repertoire::Repertoire;
use crate::m::spelling::significant;
use crate::m::value::Value;
use crate::pattern::{Classes, Routines};

/// Subscripts and a value.
pub(super) type Row = (Vec<String>, String);

pub(super) fn row<const COUNT: usize>(subscripts: [&str; COUNT], value: &str) -> Row {
    (subscripts.map(str::to_owned).to_vec(), value.to_owned())
}

fn as_name(words: &str) -> String {
    let part = |character: char| {
        if character.is_ascii() {
            character.to_string()
        } else {
            format!("{:X}", u32::from(character))
        }
    };
    significant(
        words
            .chars()
            .filter(|&character| character == '%' || character.is_alphanumeric())
            .map(part)
            .collect::<String>()
            .as_bytes(),
    )
}

/// Each of a set's rules, as its subscripts and its routine if it has one.
fn rules(charset: &Charset) -> Vec<([String; 2], Option<&Algoref>)> {
    let rule =
        |node: &str, detail: &str, routine| ([node.to_owned(), detail.to_uppercase()], routine);
    let mut rules = vec![
        rule("COLLATE", "", charset.collation.algorithm.as_ref()),
        rule("IDENT", "", charset.ident.routine()),
        rule("LOWER", "", charset.lower.routine()),
        rule("UPPER", "", charset.upper.routine()),
        rule("PATCODE", "E", None),
    ];
    rules.extend(
        charset
            .patcodes
            .iter()
            .map(|(code, class)| rule("PATCODE", code, class.routine())),
    );
    rules.extend(
        charset
            .input
            .iter()
            .map(|(other, conversion)| rule("INPUT", other, conversion.routine())),
    );
    rules.extend(
        charset
            .output
            .iter()
            .map(|(other, conversion)| rule("OUTPUT", other, conversion.routine())),
    );
    rules
}

pub(super) fn published_nodes(charset: &Charset) -> Vec<Row> {
    let node = |([node, detail], routine): ([String; 2], Option<&Algoref>)| {
        let made_up = || {
            format!(
                "$${}^{}",
                as_name(&format!("{node}{detail}")),
                as_name(&format!("%{}", charset.name))
            )
        };
        let algoref = routine.map_or_else(made_up, Algoref::to_string);
        if detail.is_empty() {
            row([&charset.name, &node], &algoref)
        } else {
            row([&charset.name, &node, &detail], &algoref)
        }
    };
    [row([&charset.name], "")]
        .into_iter()
        .chain(rules(charset).into_iter().map(node))
        .collect()
}

impl Machine {
    /// The source of the routine that is made up for a set, if `name` is one.
    pub(super) fn made_up_routine(&mut self, name: &str) -> Option<Vec<u8>> {
        let charset = self
            .known_charsets()
            .iter()
            .find(|charset| as_name(&format!("%{}", charset.name)) == name)?;
        let line = |([node, detail], _): ([String; 2], _)| {
            format!(
                "{}(x) quit $zprofile(\"{}\",\"{node}\",\"{detail}\",x)\n",
                as_name(&format!("{node}{detail}")),
                charset.name
            )
        };
        Some(
            rules(charset)
                .into_iter()
                .map(line)
                .collect::<String>()
                .into(),
        )
    }

    /// `$ZPROFILE(set, node, detail, argument)` runs a rule as the profile's file gave it.
    pub(in crate::m) fn profile_function(&mut self, arguments: &[Value]) -> Run<Value> {
        let (name, node, detail, argument) = (
            arguments[0].to_words(),
            arguments[1].to_words(),
            arguments[2].to_words(),
            &arguments[3],
        );
        let charset = self.charset_as_given(&name)?;
        let unit = || {
            argument.to_integer().map(|code| {
                u32::try_from(code)
                    .ok()
                    .and_then(|code| charset.codes.unit(code))
            })
        };
        Ok(match &*node {
            "COLLATE" => self.key_as_string(&charset, argument)?,
            "LOWER" | "UPPER" => self.in_case(&charset, argument, node == "UPPER")?,
            "IDENT" => {
                let is_letter = |unit: u32| {
                    if unit < 0x80 {
                        (unit as u8).is_ascii_alphabetic()
                    } else {
                        charset
                            .ident
                            .listed()
                            .is_some_and(|listed| listed.has(unit))
                    }
                };
                unit()?.is_some_and(is_letter).into()
            }
            "PATCODE" => {
                let key = (charset.name.clone(), detail.clone());
                if !self.charsets.published.contains_key(&key) {
                    let class = charset
                        .class(&detail, &mut |algoref| self.tabulate(algoref))?
                        .unwrap_or_default();
                    self.charsets.published.insert(key.clone(), class);
                }
                (detail == "E"
                    || unit()?.is_some_and(|unit| self.charsets.published[&key].has(unit)))
                .into()
            }
            _ => {
                let conversions = if node == "INPUT" {
                    &charset.input
                } else {
                    &charset.output
                };
                let table = conversions
                    .iter()
                    .find(|(other, _)| other.to_uppercase() == detail)
                    .and_then(|(_, rule)| rule.listed());
                let table = table.ok_or_else(|| {
                    Code::BAD_STRUCTURED_SUBSCRIPT.fault(format!("{name} has no such table"))
                })?;
                Value::text(self.repertoire.import(&replaced(
                    table,
                    &self.repertoire.export(&argument.string()),
                )))
            }
        })
    }

    fn charset_as_given(&mut self, name: &str) -> Run<Arc<Charset>> {
        let now = self.charset_named(name)?;
        Ok(self
            .charsets
            .as_given
            .iter()
            .find(|charset| charset.is_called(name))
            .cloned()
            .unwrap_or(now))
    }

    /// A string that `]` orders as the set collates `value`.
    fn key_as_string(&mut self, charset: &Arc<Charset>, value: &Value) -> Run<Value> {
        if let Some(algorithm) = &charset.collation.algorithm {
            return self.call_algoref(algorithm, value.clone());
        }
        let order = match self
            .charsets
            .orders
            .iter()
            .find(|order| Arc::ptr_eq(&order.charset, charset))
        {
            Some(order) => order.clone(),
            None => self
                .charsets
                .orders
                .push_mut(Order::always(charset))
                .clone(),
        };
        let key = self.collation_key(&order, value)?;
        if self.repertoire.charset.codes.limit() <= 0x100
            || self.repertoire.charset.codes.is_unicode()
        {
            return Ok(self.repertoire.of_bytes(&key));
        }
        // A multi-byte set has no characters for many of the codes below 256.
        Ok(Value::text(
            key.iter()
                .map(|byte| format!("{byte:02X}"))
                .collect::<String>(),
        ))
    }

    fn in_case(&mut self, charset: &Charset, value: &Value, is_upper: bool) -> Run<Value> {
        match if is_upper {
            &charset.upper
        } else {
            &charset.lower
        } {
            Rule::Routine(algoref) => self.call_algoref(algoref, value.clone()),
            Rule::Listed(_) => Ok(Value::text(self.repertoire.in_case(
                charset,
                &value.string(),
                is_upper,
            ))),
        }
    }

    /// The set that a library function's last argument names, itself or as a global's. Otherwise the process's.
    fn modifier(&mut self, modifier: Option<&Value>) -> Run<Arc<Charset>> {
        let name = modifier.map(Value::to_words).unwrap_or_default();
        let settings = name
            .starts_with('^')
            .then(|| self.variables.symbol(&name))
            .and_then(|symbol| self.charsets.globals.get(&symbol).cloned());
        match settings {
            Some((Some(order), _)) => Ok(Arc::clone(&order.charset)),
            Some((None, name)) => self.charset_named(&name),
            None if name.is_empty() => Ok(Arc::clone(&self.repertoire.charset)),
            None => Ok(self
                .charset_named(&name)
                .unwrap_or_else(|_| Arc::clone(&self.repertoire.charset))),
        }
    }

    pub(in crate::m) fn library_collate(&mut self, arguments: &[Value]) -> Run<Value> {
        self.modifier(arguments.get(1))
            .and_then(|charset| self.key_as_string(&charset, &arguments[0]))
    }

    pub(in crate::m) fn library_compare(&mut self, arguments: &[Value]) -> Run<Value> {
        let charset = self.modifier(arguments.get(2))?;
        let (one, other) = (
            self.key_as_string(&charset, &arguments[0])?,
            self.key_as_string(&charset, &arguments[1])?,
        );
        Ok(Value::integer(
            self.repertoire.compare(&one.string(), &other.string()) as i64,
        ))
    }

    pub(in crate::m) fn library_lower(&mut self, arguments: &[Value]) -> Run<Value> {
        self.modifier(arguments.get(1))
            .and_then(|charset| self.in_case(&charset, &arguments[0], false))
    }

    pub(in crate::m) fn library_upper(&mut self, arguments: &[Value]) -> Run<Value> {
        self.modifier(arguments.get(1))
            .and_then(|charset| self.in_case(&charset, &arguments[0], true))
    }

    /// Whether the string matches a pattern, or is one or more characters of a pattern code.
    pub(in crate::m) fn library_patcode(&mut self, arguments: &[Value]) -> Run<Value> {
        let (charset, written) = (self.modifier(arguments.get(2))?, arguments[1].to_words());
        let source = if written.starts_with(char::is_alphabetic) {
            format!("1.{written}")
        } else {
            written
        };
        let site = self.parse(source.as_bytes(), |parser| parser.pattern())?;
        let own = std::mem::replace(&mut self.repertoire, Repertoire::new(Arc::clone(&charset)));
        let pattern = self.compile_pattern(&site, &mut Classes::new(charset, false));
        self.repertoire = own;
        Ok(pattern?
            .is_match(&self.repertoire.units(&arguments[0].string()))
            .into())
    }
}
