//! Calls the M functions that a character set names.

use std::rc::Rc;
use std::sync::Arc;

use crate::charset::{Algoref, Rule};
use crate::m::fault::MResult;
use crate::m::machine::process::Machine;
use crate::m::machine::program::Operand;
use crate::m::syntax::{Base, Expression, Reference};
use crate::m::value::Value;

/// The local that holds an algoref's argument while it is called. No code can write this name.
const ARGUMENT: &str = "(argument)";

impl Machine {
    /// Parses a call of `algoref` whose argument is the local [`ARGUMENT`].
    pub(in crate::m) fn parse_algoref(&mut self, algoref: &Algoref) -> MResult<Expression> {
        let argument = Expression::Variable(Reference {
            base: Base::Named(ARGUMENT.to_owned()),
            subscripts: Vec::new(),
        });
        let source = algoref.to_string();
        self.parse(source.as_bytes(), |parser| parser.algoref(argument))
    }

    fn compile_algoref(&mut self, algoref: &Algoref) -> MResult<Rc<Operand>> {
        if let Some(call) = self.charsets.algoref_calls.get(algoref) {
            return Ok(Rc::clone(call));
        }
        let tree = self.parse_algoref(algoref)?;
        let call = Rc::new((self.compiler.expression)(&mut self.compile_scope(), &tree));
        let calls = &mut self.charsets.algoref_calls;
        calls.insert(algoref.clone(), Rc::clone(&call));
        Ok(call)
    }

    /// Calls `algoref`. The code that is running did not ask for that, so its naked indicator is
    /// kept.
    pub(in crate::m) fn call_algoref(
        &mut self,
        algoref: &Algoref,
        argument: Value,
    ) -> MResult<Value> {
        let call = self.compile_algoref(algoref)?;
        let argument_name = self.variables.symbol(ARGUMENT);
        let naked = std::mem::take(&mut self.naked);
        self.variables.node_mut(argument_name).value = Some(argument);
        let result = match self.order_inside(algoref) {
            Some(order) => self.in_order(order, |machine| machine.evaluate_deeper(&call)),
            None => self.evaluate_deeper(&call),
        };
        self.variables.node_mut(argument_name).value = None;
        self.naked = naked;
        result
    }

    fn evaluate_deeper(&mut self, call: &Operand) -> MResult<Value> {
        self.deeper(|machine| machine.evaluate(call))
    }

    /// Asks `algoref` about the character that has this `code`.
    pub(in crate::m) fn is_true_of_code(&mut self, algoref: &Algoref, code: u32) -> MResult<bool> {
        let answer = self.call_algoref(algoref, Value::integer(code))?;
        Ok(!answer.number()?.is_zero())
    }

    /// Whether a name may hold the character `unit`, which is not ASCII.
    pub(in crate::m) fn is_name_character(&mut self, unit: u32) -> MResult<bool> {
        let charset = Arc::clone(&self.repertoire.charset);
        let algoref = match &charset.ident {
            Rule::Listed(listed) => return Ok(charset.codes.has(unit) && listed.has(unit)),
            Rule::Routine(algoref) => algoref,
        };
        let Some(code) = charset.codes.code(unit) else {
            return Ok(false);
        };
        if let Some(&known) = self.charsets.name_characters.get(&unit) {
            return Ok(known);
        }
        // The routine's own source may have this character, and must not ask about it again.
        self.charsets.name_characters.insert(unit, false);
        let is_allowed = self.is_true_of_code(algoref, code)?;
        self.charsets.name_characters.insert(unit, is_allowed);
        Ok(is_allowed)
    }
}
