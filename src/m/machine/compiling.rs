//! Takes source through the earlier stages while the machine runs.

use std::rc::Rc;

use super::process::Machine;
use super::program::CompileScope;
use super::state::{LineBody, Routine};
use crate::encoding::text;
use crate::m::fault::{ErrorCode, MResult};
use crate::m::syntax::{ParseResult, Parser, Source, SyntaxFault};
use crate::m::variables::Symbol;

/// Parsing and compiling a byte costs about as much as work on this many bytes of a string.
const COST_OF_COMPILING: usize = 8;

impl Machine {
    pub(in crate::m) fn compile_scope(&mut self) -> CompileScope<'_> {
        CompileScope {
            variables: &mut self.variables,
            repertoire: &self.repertoire,
        }
    }

    /// Parses all of `source` as the one thing that `parse` reads. A fault's message shows the
    /// source.
    pub(in crate::m) fn parse<T>(
        &mut self,
        source: &[u8],
        parse: impl FnOnce(&mut Parser) -> ParseResult<T>,
    ) -> MResult<T> {
        let name_characters = self.name_characters_in(source)?;
        self.meter.charge(COST_OF_COMPILING * source.len());
        // Each new name in it gets a slot, which lasts as long as the machine.
        self.grow(source.len())?;
        let mut parser = Parser::new(source, 0, &name_characters, self.meter.limits.nesting);
        parser.whole(parse).map_err(|error| {
            let SyntaxFault { at, mut fault } = *error;
            fault.message.push('\n');
            fault.message += &Source::new("", source.to_vec()).excerpt(at);
            fault.into()
        })
    }

    /// Compiles the commands of the line of `code` at `index`, and keeps them there.
    #[cold]
    pub(super) fn compile_line<'r>(
        &mut self,
        code: &'r Routine,
        index: usize,
    ) -> MResult<&'r LineBody> {
        let source = &code.source;
        let line = &source.lines[index];
        let own_text = &source.bytes[line.body..line.range.end];
        // A block in braces goes on past the end of its line.
        let name_characters = if own_text.contains(&b'{') {
            self.name_characters_in(&source.bytes[line.body..])?
        } else {
            self.name_characters_in(own_text)?
        };
        self.meter.charge(COST_OF_COMPILING * own_text.len());
        let nesting = self.meter.limits.nesting;
        let mut parser = Parser::new(&source.bytes, line.body, &name_characters, nesting);
        let tree = parser.line();
        let body = LineBody {
            commands: (self.compiler.commands)(&mut self.compile_scope(), &tree),
            following: source.next_from(source.line_at(parser.at) + 1, line.level),
        };
        Ok(code.lines[index].body.get_or_init(|| body))
    }

    /// The parameters of the line of `code` at `index`. It fails if the line has no list of them.
    #[cold]
    pub(super) fn compile_formals<'r>(
        &mut self,
        code: &'r Routine,
        index: usize,
    ) -> MResult<&'r Rc<[Symbol]>> {
        if let Some(formals) = code.lines[index].formals.get() {
            return Ok(formals);
        }
        let Some(range) = &code.source.lines[index].formals else {
            return ErrorCode::NO_FORMALS.raise("the label has no list of parameters");
        };
        let names = self.parse(&code.source.bytes[range.clone()], |parser| parser.formals())?;
        let symbols = names.iter().map(|name| self.variables.symbol(name));
        Ok(code.lines[index].formals.get_or_init(|| symbols.collect()))
    }

    /// The characters of `source`, beyond ASCII and outside literals and comments, that a name may
    /// hold. The character set may run M code to tell, so it is asked before the parser starts.
    fn name_characters_in(&mut self, source: &[u8]) -> MResult<Vec<u32>> {
        let mut found = Vec::new();
        if source.is_ascii() {
            return Ok(found);
        }
        for line in source.split(|&byte| byte == b'\n') {
            let outside_literals = line.split(|&byte| byte == b'"').step_by(2);
            for unit in outside_literals.flat_map(text::units) {
                if unit == u32::from(b';') {
                    break;
                }
                if unit >= 0x80 && !found.contains(&unit) && self.is_name_character(unit)? {
                    found.push(unit);
                }
            }
        }
        Ok(found)
    }
}
