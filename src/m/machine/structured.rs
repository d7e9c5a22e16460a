//! The structured system variables. Each is laid out as an ordinary array whenever it is referred
//! to, so every function and command can read it. Only setting one is special.

use std::sync::Arc;

use super::Machine;
use super::charsets::Order;
use super::device::PRINCIPAL;
use super::library::{Row, published_nodes, row};
use super::place::Place;
use super::special::SYSTEM;
use crate::charset::{Algoref, Charset, Collation, Ranges, Rule};
use crate::m::array::{Key, Node};
use crate::m::fault::{Code, Run};
use crate::m::value::Value;
use crate::m::variables::Scope;

impl Machine {
    pub(super) fn known_charsets(&mut self) -> &mut Vec<Arc<Charset>> {
        if self.charsets.known.is_empty() {
            let own = Arc::clone(&self.charsets.original);
            self.charsets.known = self
                .library
                .charsets()
                .into_iter()
                .filter(|other| !other.is_called(&own.name))
                .chain([Arc::clone(&own)])
                .collect();
            self.charsets.as_given = self.charsets.known.clone();
        }
        &mut self.charsets.known
    }

    pub(super) fn charset_named(&mut self, name: &str) -> Run<Arc<Charset>> {
        let found = self
            .known_charsets()
            .iter()
            .find(|charset| charset.is_called(name))
            .cloned();
        found.map_or_else(
            || Code::BAD_STRUCTURED_SUBSCRIPT.raise(format!("there is no character set {name}")),
            Ok,
        )
    }

    fn rows(&mut self, variable: &str) -> Vec<Row> {
        let own = self.repertoire.charset.name.clone();
        match variable {
            "^$CHARACTER" => self
                .known_charsets()
                .iter()
                .flat_map(|charset| published_nodes(charset))
                .collect(),
            "^$DEVICE" => vec![row(
                [PRINCIPAL, "CHARACTER"],
                self.charsets.device.as_ref().unwrap_or(&own),
            )],
            "^$JOB" => vec![row([&std::process::id().to_string(), "CHARACTER"], &own)],
            "^$SYSTEM" => vec![row([SYSTEM, "CHARACTER"], &self.charsets.original.name)],
            "^$ROUTINE" => self
                .library
                .routine_names()
                .iter()
                .flat_map(|name| [row([name], ""), row([name, "CHARACTER"], &own)])
                .collect(),
            "^$GLOBAL" => {
                let mut rows: Vec<Row> = self
                    .variables
                    .defined(Scope::Global)
                    .into_iter()
                    .map(|symbol| row([self.variables.name(symbol)], ""))
                    .collect();
                for (&symbol, (order, charset)) in &self.charsets.globals {
                    let nodes = order
                        .iter()
                        .flat_map(|order| published_nodes(&order.charset));
                    let algorithm = nodes
                        .into_iter()
                        .find(|(keys, _)| keys.last().is_some_and(|key| key == "COLLATE"))
                        .unwrap_or_default()
                        .1;
                    rows.extend([
                        row([self.variables.name(symbol), "CHARACTER"], charset),
                        row([self.variables.name(symbol), "COLLATE"], &algorithm),
                    ]);
                }
                rows
            }
            _ => Vec::new(),
        }
    }

    #[cold]
    pub(super) fn locate_structured(&mut self, place: Place) -> Run<Place> {
        let (variable, mut top) = (
            self.variables.name(place.symbol).to_owned(),
            Node::default(),
        );
        self.spend(100)?;
        for (subscripts, value) in self.rows(&variable) {
            top.get_or_create(
                &subscripts
                    .iter()
                    .map(|subscript| Key::new(Value::text(subscript)))
                    .collect::<Vec<_>>(),
            )
            .value = Some(Value::text(value));
        }
        *self.variables.node_mut(place.symbol) = top;
        let mut words: Vec<String> = self
            .keys_of(place)
            .iter()
            .map(|key| key.value().to_words())
            .collect();
        match (&*variable, &mut words[..]) {
            ("^$GLOBAL", [name, ..]) if !name.is_empty() && !name.starts_with('^') => {
                name.insert(0, '^')
            }
            ("^$CHARACTER", [name, rest @ ..]) => {
                *name = self
                    .charset_named(name)
                    .map_or(name.clone(), |charset| charset.name.clone());
                rest.iter_mut().for_each(|word| *word = word.to_uppercase());
            }
            _ => {}
        }
        self.keys.splice(
            place.start..place.end,
            words.iter().map(|word| Key::new(Value::text(word))),
        );
        Ok(place)
    }

    /// SET, or KILL if there is no value.
    pub(super) fn change_structured(&mut self, place: Place, value: Option<Value>) -> Run<()> {
        let words: Vec<String> = self
            .keys_of(place)
            .iter()
            .map(|key| key.value().to_words())
            .collect();
        let (variable, text) = (
            self.variables.name(place.symbol).to_owned(),
            value.map(|value| value.to_words()),
        );
        match (
            &*variable,
            &words.iter().map(String::as_str).collect::<Vec<_>>()[..],
            text.as_deref(),
        ) {
            _ if self.device.is_absent() => Code::READ_ONLY.raise(format!(
                "code that runs for each line cannot change {variable}"
            )),
            ("^$CHARACTER", [name, node @ ..], text) => self.change_charset(name, node, text),
            ("^$JOB", [job, "CHARACTER"], Some(_)) if *job != std::process::id().to_string() => {
                Code::NO_JOB.raise("the only job is $JOB")
            }
            ("^$JOB", [_, "CHARACTER"], Some(name)) => self
                .charset_named(name)
                .and_then(|charset| self.adopt(charset)),
            ("^$DEVICE", [PRINCIPAL, "CHARACTER"], Some(name)) => self
                .charset_named(name)
                .map(|charset| self.charsets.device = Some(charset.name.clone())),
            ("^$GLOBAL", [global, node @ ..], text) => self.change_global(global, node, text),
            ("^$ROUTINE", [name, ..], _) if self.load_routine(name).is_ok() => {
                Code::ROUTINE_EXISTS.raise(format!("routine {name} exists"))
            }
            _ => Code::READ_ONLY.raise(format!("this node of {variable} cannot be changed")),
        }
    }

    fn adopt(&mut self, charset: Arc<Charset>) -> Run<()> {
        let old = &self.repertoire.charset;
        let is_same = old.name == charset.name && old.collation == charset.collation;
        let stays_plain = self.charsets.is_plain
            && Order::new(
                &charset,
                &crate::m::repertoire::Repertoire::new(Arc::clone(&charset)),
            )
            .is_none();
        if !is_same && !stays_plain && self.variables.has_subscripted_locals() {
            return Code::COLLATION_IN_USE
                .raise("the collation cannot change while locals have subscripts");
        }
        self.switch_charset(charset);
        Ok(())
    }

    fn change_global(&mut self, global: &str, node: &[&str], text: Option<&str>) -> Run<()> {
        let symbol = self.variables.symbol(global);
        if self.variables.node(symbol).data() > 0 {
            return Code::GLOBAL_HAS_DATA
                .raise(format!("{global} has data, so its settings cannot change"));
        }
        let mut settings = self.charsets.globals.get(&symbol).cloned().unwrap_or((
            self.charsets.order.clone(),
            self.repertoire.charset.name.clone(),
        ));
        match (node, text) {
            ([] | ["CHARACTER"], None) => {
                self.charsets.foreign.remove(&symbol);
                self.charsets.globals.remove(&symbol);
                return Ok(());
            }
            (["CHARACTER"], Some(name)) => settings.1 = self.charset_named(name)?.name.clone(),
            (["COLLATE"], _) => {
                let charset = Charset {
                    collation: Collation::with_algorithm(algoref(text)?),
                    ..Charset::clone(&self.repertoire.charset)
                };
                settings.0 = Order::new(&Arc::new(charset), &self.repertoire);
            }
            _ => return Code::READ_ONLY.raise("this node of ^$GLOBAL cannot be changed"),
        }
        self.charsets.foreign.insert(symbol, settings.1.clone());
        self.charsets.globals.insert(symbol, settings);
        Ok(())
    }

    /// A new set has the process's characters, and the classes and collation of set M.
    fn change_charset(&mut self, name: &str, node: &[&str], text: Option<&str>) -> Run<()> {
        let mut charset = match self.charset_named(name) {
            Ok(known) => Arc::unwrap_or_clone(known),
            Err(_) if text.is_none() => return Ok(()),
            Err(_) => Charset::with_ascii_classes(name, self.repertoire.charset.codes.clone()),
        };
        fn rule<T: Default>(text: Option<&str>) -> Run<Rule<T>> {
            Ok(algoref(text)?.map_or_else(Rule::default, Rule::Routine))
        }
        match *node {
            [] if text.is_none() && !self.repertoire.charset.is_called(name) => {
                self.known_charsets().retain(|known| !known.is_called(name));
                return Ok(());
            }
            [] if text.is_some() => {}
            ["IDENT"] => charset.ident = rule::<Ranges>(text)?,
            ["UPPER"] => charset.upper = rule(text)?,
            ["LOWER"] => charset.lower = rule(text)?,
            ["COLLATE"] => charset.collation = Collation::with_algorithm(algoref(text)?),
            ["PATCODE", code] if text.is_none() => drop(charset.patcodes.remove(code)),
            ["PATCODE", code] if code != "E" => {
                drop(charset.patcodes.insert(code.to_owned(), rule(text)?))
            }
            [direction @ ("INPUT" | "OUTPUT"), other] => {
                let conversions = if direction == "INPUT" {
                    &mut charset.input
                } else {
                    &mut charset.output
                };
                conversions.retain(|(name, _)| !crate::encoding::same_name(name, other));
                conversions.extend(
                    algoref(text)?.map(|algoref| (other.to_owned(), Rule::Routine(algoref))),
                );
            }
            _ => {
                return Code::BAD_STRUCTURED_SUBSCRIPT
                    .raise("a character set's nodes are COLLATE, IDENT, INPUT, LOWER, OUTPUT, PATCODE and UPPER");
            }
        }
        let charset = Arc::new(charset);
        if self.repertoire.charset.is_called(name) {
            self.adopt(Arc::clone(&charset))?;
        }
        self.known_charsets().retain(|known| !known.is_called(name));
        self.known_charsets().push(charset);
        Ok(())
    }
}

fn algoref(text: Option<&str>) -> Run<Option<Algoref>> {
    let parse = |text| {
        Algoref::parse(text).map_or_else(
            || {
                Code::ARGUMENT.raise(
                    "this node takes a function without its argument, such as \"$$KEY^SITE\"",
                )
            },
            Ok,
        )
    };
    text.filter(|text| !text.is_empty()).map(parse).transpose()
}
