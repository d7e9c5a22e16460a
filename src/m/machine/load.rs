//! Stores the nodes of an export.

use super::Machine;
use super::place::Pending;
use crate::m::array::Key;
use crate::m::fault::Run;
use crate::m::value::Value;

impl Machine {
    /// `texts` are the node's name, its subscripts and its value.
    pub(crate) fn load_node(&mut self, texts: &[&[u8]]) -> Run<()> {
        let [name, subscripts @ .., value] = texts else {
            return Ok(());
        };
        let (symbol, start) = (
            self.variables.symbol(&String::from_utf8_lossy(name)),
            self.keys.len(),
        );
        for subscript in subscripts {
            self.keys.push(Key::new(Value::String(
                self.repertoire.import_strictly(subscript)?,
            )));
        }
        let place = self.locate(Pending {
            symbol: Some(symbol),
            start,
            end: self.keys.len(),
        })?;
        let stored = self.store(
            place,
            Value::String(self.repertoire.import_strictly(value)?),
        );
        self.keys.truncate(start);
        self.last_global.0 = None;
        stored
    }
}
