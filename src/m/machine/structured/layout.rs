//! Fills a structured system variable with what is true at the moment.

use crate::m::array::{Key, Node};
use crate::m::fault::MResult;
use crate::m::machine::nodes::NodeAddress;
use crate::m::machine::process::Machine;
use crate::m::machine::rules::{Row, published_rows, row};
use crate::m::machine::special::SYSTEM;
use crate::m::machine::state::{GlobalSettings, PRINCIPAL};
use crate::m::value::Value;
use crate::m::variables::Scope;

/// Laying out a variable counts as this many steps.
const COST_OF_LAYOUT: i64 = 100;

fn key_of(word: &String) -> Key {
    Key::of(&Value::text(word))
}

impl Machine {
    /// Lays out the variable of `address`, and spells its subscripts as the layout does.
    #[cold]
    pub(in crate::m::machine) fn lay_out_structured(
        &mut self,
        address: NodeAddress,
    ) -> MResult<()> {
        self.meter.spend(COST_OF_LAYOUT)?;
        let variable = self.variables.name(address.symbol).to_owned();
        if !self.is_layout_current(&variable, address) {
            let mut top = Node::default();
            for row in self.rows_of(&variable) {
                let keys: Vec<Key> = row.subscripts.iter().map(key_of).collect();
                top.get_or_create(&keys).value = Some(Value::text(row.value));
            }
            *self.variables.node_mut(address.symbol) = top;
        }

        let mut words = self.subscripts_as_words(address);
        match (&*variable, &mut words[..]) {
            ("^$GLOBAL", [name, ..]) if !name.is_empty() && !name.starts_with('^') => {
                name.insert(0, '^');
            }
            ("^$CHARACTER", [name, rest @ ..]) => {
                if let Ok(charset) = self.charsets.named(name) {
                    name.clone_from(&charset.name);
                }
                for word in rest {
                    *word = word.to_uppercase();
                }
            }
            _ => {}
        }
        let keys = words.iter().map(key_of);
        self.stacks.keys.splice(address.keys(), keys);
        Ok(())
    }

    /// Only `^$ROUTINE` is kept from one use to the next, as it may have very many nodes.
    fn is_layout_current(&self, variable: &str, address: NodeAddress) -> bool {
        variable == "^$ROUTINE"
            && self.routines.published_in.as_ref() == Some(&self.repertoire.charset.name)
            // Every variable is emptied before each line of a hook.
            && self.variables.node(address.symbol).has_children()
    }

    pub(super) fn subscripts_as_words(&self, address: NodeAddress) -> Vec<String> {
        let keys = self.keys_at(address).iter();
        keys.map(|key| key.value().to_words()).collect()
    }

    fn rows_of(&mut self, variable: &str) -> Vec<Row> {
        let own_set = self.repertoire.charset.name.clone();
        let mut rows = Vec::new();
        match variable {
            "^$CHARACTER" => {
                for charset in self.charsets.known().iter() {
                    rows.extend(published_rows(charset));
                }
            }
            "^$DEVICE" => {
                let set = self.charsets.device.as_ref().unwrap_or(&own_set);
                rows.push(row(&[PRINCIPAL, "CHARACTER"], set));
            }
            "^$GLOBAL" => {
                for global in self.variables.defined(Scope::Global) {
                    rows.push(row(&[self.variables.name(global)], ""));
                }
                for (&global, settings) in &self.charsets.globals {
                    let name = self.variables.name(global);
                    rows.push(row(&[name, "CHARACTER"], &settings.charset_name));
                    rows.push(row(&[name, "COLLATE"], &collation_algoref(settings)));
                }
            }
            "^$JOB" => {
                let job = std::process::id().to_string();
                rows.push(row(&[&job, "CHARACTER"], &own_set));
            }
            "^$ROUTINE" => {
                for name in self.routines.library.routine_names() {
                    rows.push(row(&[&name], ""));
                    rows.push(row(&[&name, "CHARACTER"], &own_set));
                }
                self.routines.published_in = Some(own_set);
            }
            "^$SYSTEM" => rows.push(row(&[SYSTEM, "CHARACTER"], &self.charsets.original.name)),
            // Every lock is granted and none is kept, so `^$LOCK` is empty.
            _ => {}
        }
        rows
    }
}

/// The function that collates a global with these `settings`. It is empty for the order of set M.
fn collation_algoref(settings: &GlobalSettings) -> String {
    let Some(order) = &settings.order else {
        return String::new();
    };
    let mut rows = published_rows(&order.charset).into_iter();
    match rows.find(|row| matches!(&row.subscripts[..], [_, node] if node == "COLLATE")) {
        Some(row) => row.value,
        None => String::new(),
    }
}
