//! Strings that are used as code: each kind of `@`, and the lines of XECUTE and of traps.

use std::rc::Rc;

use super::assign::Destination;
use super::entries::EntryName;
use super::nodes::EvaluatedReference;
use super::process::Machine;
use super::program::{CompileScope, Flow, MaybeIndirect, Operand, PatternSite, Target};
use super::state::{BySource, CompiledStrings, Routine};
use crate::m::fault::MResult;
use crate::m::syntax::{ParseResult, Parser, Verb};
use crate::m::value::Value;
use crate::m::variables::Symbol;

impl Machine {
    /// What `text` is in one `table` of compiled strings. If it is not there, `make` is given its
    /// source.
    #[inline]
    fn remembered<T>(
        &mut self,
        text: &Value,
        table: impl Fn(&mut CompiledStrings) -> &mut BySource<T>,
        make: impl FnOnce(&mut Self, &[u8]) -> MResult<T>,
    ) -> MResult<Rc<T>> {
        let string = text.string();
        self.meter.charge(string.len());
        if let Some(compiled) = table(&mut self.compiled_strings).get(&string[..]) {
            return Ok(Rc::clone(compiled));
        }
        let source = self.repertoire.export(&string);
        let compiled = Rc::new(make(self, &source)?);
        self.compiled_strings.make_room(string.len());
        table(&mut self.compiled_strings).insert(string.to_vec(), Rc::clone(&compiled));
        Ok(compiled)
    }

    /// Parses `source` with `parse`, and compiles that tree with `compile`.
    fn compile<Tree, T>(
        &mut self,
        source: &[u8],
        parse: impl FnOnce(&mut Parser) -> ParseResult<Tree>,
        compile: fn(&mut CompileScope, &Tree) -> T,
    ) -> MResult<T> {
        let tree = self.parse(source, parse)?;
        Ok(compile(&mut self.compile_scope(), &tree))
    }

    /// The lines of a string that is to be executed. Each is compiled when it is reached.
    pub(super) fn lines_of(&mut self, text: &Value) -> MResult<Rc<Routine>> {
        self.remembered(
            text,
            |strings| &mut strings.lines,
            |_, source| Ok(Routine::unnamed(source)),
        )
    }

    /// `@X` in place of the arguments of `verb`.
    #[inline(never)]
    pub(in crate::m) fn run_indirect_arguments(
        &mut self,
        verb: Verb,
        text: &Operand,
    ) -> MResult<Flow> {
        let text = self.evaluate(text)?;
        let commands = self.remembered(
            &text,
            |strings| strings.arguments.entry(verb).or_default(),
            |machine, source| {
                let tree = machine.parse(source, |parser| parser.arguments(verb))?;
                Ok((machine.compiler.commands)(
                    &mut machine.compile_scope(),
                    &tree,
                ))
            },
        )?;
        // Their places are in the string, so an error in them is shown at the command that named
        // them.
        let at = self.frames.at;
        let flow = self.deeper(|machine| machine.run_commands_of_line(&commands));
        self.frames.at = at;
        flow
    }

    /// `@X` as an operand.
    #[inline(never)]
    pub(in crate::m) fn evaluate_indirect(&mut self, text: &Operand) -> MResult<Value> {
        let text = self.evaluate(text)?;
        let operand = self.remembered(
            &text,
            |strings| &mut strings.expressions,
            |machine, source| {
                machine.compile(
                    source,
                    |parser| parser.expression(),
                    machine.compiler.expression,
                )
            },
        )?;
        self.deeper(|machine| machine.evaluate(&operand))
    }

    /// `@X` as a variable.
    #[inline(never)]
    pub(super) fn evaluate_indirect_reference(
        &mut self,
        text: &Operand,
    ) -> MResult<EvaluatedReference> {
        let text = self.evaluate(text)?;
        let reference = self.remembered(
            &text,
            |strings| &mut strings.references,
            |machine, source| {
                machine.compile(
                    source,
                    |parser| parser.reference(),
                    machine.compiler.reference,
                )
            },
        )?;
        self.deeper(|machine| machine.evaluate_reference(&reference))
    }

    /// What `text` is as the target of a SET.
    pub(super) fn target_of(&mut self, text: &Value) -> MResult<Rc<Target>> {
        self.remembered(
            text,
            |strings| &mut strings.targets,
            |machine, source| {
                machine.compile(source, |parser| parser.target(), machine.compiler.target)
            },
        )
    }

    /// `@X` before the equals sign of a SET.
    pub(super) fn indirect_destination(&mut self, text: &Operand) -> MResult<Destination> {
        let text = self.evaluate(text)?;
        let target = self.target_of(&text)?;
        self.deeper(|machine| machine.destination(&target))
    }

    /// `@X` as a label or a routine.
    pub(super) fn indirect_entry_name(&mut self, text: &Operand) -> MResult<EntryName> {
        let text = self.evaluate(text)?;
        let entry = self.remembered(
            &text,
            |strings| &mut strings.entries,
            |machine, source| {
                machine.compile(source, |parser| parser.entry(), machine.compiler.entry)
            },
        )?;
        self.deeper(|machine| machine.entry_name(&entry))
    }

    /// `@X` after a question mark.
    pub(super) fn indirect_pattern(
        &mut self,
        text: &Operand,
    ) -> MResult<Rc<MaybeIndirect<PatternSite>>> {
        let text = self.evaluate(text)?;
        self.remembered(
            &text,
            |strings| &mut strings.patterns,
            |machine, source| {
                let compile = machine.compiler.pattern;
                machine.compile(source, |parser| parser.pattern_or_indirect(), compile)
            },
        )
    }

    /// The local that `name` is, or names.
    #[inline]
    pub(super) fn symbol(&mut self, name: &MaybeIndirect<Symbol>) -> MResult<Symbol> {
        match name {
            MaybeIndirect::Direct(symbol) => Ok(*symbol),
            MaybeIndirect::Indirect(text) => self.indirect_symbol(text),
        }
    }

    #[inline(never)]
    fn indirect_symbol(&mut self, text: &Operand) -> MResult<Symbol> {
        let text = self.evaluate(text)?;
        let name = self.remembered(
            &text,
            |strings| &mut strings.names,
            |machine, source| {
                machine.compile(
                    source,
                    |parser| parser.local_or_indirect(),
                    machine.compiler.name,
                )
            },
        )?;
        self.deeper(|machine| machine.symbol(&name))
    }

    pub(in crate::m) fn symbols(
        &mut self,
        names: &[MaybeIndirect<Symbol>],
    ) -> MResult<Vec<Symbol>> {
        names.iter().map(|name| self.symbol(name)).collect()
    }
}
