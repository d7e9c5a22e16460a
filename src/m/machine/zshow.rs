//! ZSHOW, which prints the state of the process, or stores it in an array.

use super::process::Machine;
use super::program::{Base, Operand, Reference, Subscript};
use super::state::PRINCIPAL;
use super::zwrite::LineTaker;
use crate::m::array::Key;
use crate::m::fault::{ErrorCode, MResult};
use crate::m::functions::quoted;
use crate::m::syntax::Special;
use crate::m::value::Value;
use crate::m::variables::Symbol;
use crate::show::printable;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Topic {
    Specials,
    Locals,
    Devices,
    Stack,
    /// Breakpoints or external calls, of which there never are any.
    Nothing,
}

/// Each topic with its letter, in the order that `*` shows them.
const TOPICS: [(char, Topic); 6] = [
    ('I', Topic::Specials),
    ('V', Topic::Locals),
    ('B', Topic::Nothing),
    ('D', Topic::Devices),
    ('S', Topic::Stack),
    ('C', Topic::Nothing),
];

/// The topics that `codes` ask for, each of them once.
fn topics_of(codes: &str) -> MResult<Vec<(char, Topic)>> {
    let mut topics = Vec::new();
    for code in codes.chars().map(|code| code.to_ascii_uppercase()) {
        if code != '*' && !TOPICS.iter().any(|&(letter, _)| letter == code) {
            let code = printable(code.to_string());
            let message = format!("ZSHOW has the codes B, C, D, I, S, V and *, but not '{code}'");
            return ErrorCode::UNSUPPORTED.raise(message);
        }
        for row @ (letter, _) in TOPICS {
            if (code == '*' || code == letter) && !topics.contains(&row) {
                topics.push(row);
            }
        }
    }
    Ok(topics)
}

/// The node that lines are stored under. Its subscripts are evaluated only once.
struct Destination {
    symbol: Symbol,
    subscripts: Vec<Value>,
}

impl Destination {
    fn below(&self, more: &[Value]) -> Reference {
        let keys = self.subscripts.iter().chain(more).map(Key::of);
        Reference {
            base: Base::Named(self.symbol),
            subscripts: keys.map(Subscript::Key).collect(),
            has_simple_subscripts: true,
        }
    }
}

impl Machine {
    pub(in crate::m) fn zshow(
        &mut self,
        codes: &Operand,
        destination: Option<&Reference>,
    ) -> MResult<()> {
        let topics = topics_of(&self.evaluate(codes)?.to_words())?;
        let Some(destination) = destination else {
            for (_, topic) in topics {
                self.describe(topic, &mut Self::write_line)?;
            }
            return Ok(());
        };
        let destination = self.with_address(destination, |machine, address| {
            let keys = machine.keys_at(address).iter();
            Ok(Destination {
                symbol: address.symbol,
                subscripts: keys.map(|key| key.value()).collect(),
            })
        })?;
        self.store_topics(&topics, &destination)
    }

    /// Sets `DESTINATION(LETTER,N)` to each line of each topic, in place of what that letter had.
    fn store_topics(&mut self, topics: &[(char, Topic)], destination: &Destination) -> MResult<()> {
        // Nothing is stored until all is gathered, as the destination may be among the locals. The
        // lines wait on the stack of values, where they count against the limit on memory.
        let start = self.stacks.values.len();
        let mut subscripts = Vec::new();
        for &(letter, topic) in topics {
            let letter = Value::text(letter.to_string());
            self.kill(&destination.below(std::slice::from_ref(&letter)))?;
            let mut count = 0;
            self.describe(topic, &mut |machine, line| {
                count += 1;
                subscripts.push([letter.clone(), Value::integer(count)]);
                let line = machine.process().checked(line)?;
                machine.grow(line.size())?;
                machine.stacks.values.push(line);
                Ok(())
            })?;
        }
        let lines = self.stacks.values.split_off(start);
        for (subscripts, line) in subscripts.iter().zip(lines) {
            self.set_variable_to(&destination.below(subscripts), &Operand::Constant(line))?;
        }
        Ok(())
    }

    /// Hands `take` each line about `topic`.
    fn describe(&mut self, topic: Topic, take: &mut LineTaker) -> MResult<()> {
        let lines = match topic {
            Topic::Specials => self.settings_of_specials(),
            Topic::Locals => return self.spell_locals(take),
            Topic::Devices => vec![format!("{PRINCIPAL} OPEN").into_bytes()],
            Topic::Stack => self.places_on_stack(),
            Topic::Nothing => Vec::new(),
        };
        for line in lines {
            take(self, &line)?;
        }
        Ok(())
    }

    /// `$NAME=VALUE` for each special variable.
    fn settings_of_specials(&self) -> Vec<Vec<u8>> {
        let mut lines = Vec::new();
        for (name, special) in Special::all() {
            let mut line = format!("${name}=").into_bytes();
            quoted(&self.repertoire, &self.special(special), &mut line);
            lines.push(line);
        }
        lines
    }

    /// Where each level is, from the innermost out.
    fn places_on_stack(&self) -> Vec<Vec<u8>> {
        let mut places = Vec::new();
        for (number, level) in self.frames.levels().enumerate() {
            let source = &level.code.source;
            if !source.name.is_empty() {
                let place = source.place(level.at);
                places.push(self.repertoire.import(place.as_bytes()).into_owned());
            } else if number > 0 {
                // This is GT.M's line for code that is a string.
                places.push(b"        Indirection".to_vec());
            }
        }
        places.reverse();
        places
    }
}
