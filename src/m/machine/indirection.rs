//! Parsing while running: lines when they are reached, and strings that are used as code.

use std::any::{Any, TypeId};
use std::rc::Rc;

use super::Machine;
use super::assign::Destination;
use super::call::Address;
use super::execute::Flow;
use super::place::Pending;
use crate::encoding::text;
use crate::m::fault::{Code, Run};

use crate::m::parse::{Flaw, Parsed, Parser};
use crate::m::routine::{Line, Routine};
use crate::m::tree::{Command, Either, Entry, Expr, Next, Verb};
use crate::m::value::Value;
use crate::m::variables::Symbol;

/// Code that builds endless different strings must not fill the memory with their trees.
const MOST_CACHED_BYTES: usize = 1 << 20;

type TreesBySource = foldhash::HashMap<Vec<u8>, Rc<dyn Any>>;

/// What strings parsed as, by what they were taken for.
#[derive(Default)]
pub(super) struct Cache {
    trees: foldhash::HashMap<(TypeId, Option<Verb>), TreesBySource>,
    bytes: usize,
}

impl Machine {
    fn with_parser<T>(
        &mut self,
        source: &[u8],
        at: usize,
        idents: &[u32],
        parse: impl FnOnce(&mut Parser) -> T,
    ) -> T {
        let (variables, repertoire, nesting) =
            (&mut self.variables, &self.repertoire, self.limits.nesting);
        parse(&mut Parser {
            source,
            at,
            variables,
            repertoire,
            is_ident: &|unit| idents.contains(&unit),
            nesting,
            is_in_braces: false,
        })
    }

    /// Parses all of `source` as one thing.
    pub(super) fn parse<T>(
        &mut self,
        source: &[u8],
        parse: impl FnOnce(&mut Parser) -> Parsed<T>,
    ) -> Run<T> {
        let idents = self.idents_in(source)?;
        self.charge(8 * source.len());
        self.grow(source.len())?;
        self.with_parser(source, 0, &idents, |parser| parser.whole(parse))
            .map_err(|flaw| {
                let Flaw(at, mut fault) = *flaw;
                fault.message += &format!("\n{}", Routine::new("", source.to_vec()).excerpt(at));
                fault.into()
            })
    }

    #[cold]
    pub(super) fn parse_line<'r>(
        &mut self,
        code: &Routine,
        line: &'r Line,
    ) -> Run<&'r (Box<[Command]>, Next)> {
        let own = &code.source[line.body..line.range.end];
        let idents = self.idents_in(if own.contains(&b'{') {
            &code.source[line.body..]
        } else {
            own
        })?;
        self.charge(8 * own.len());
        let (commands, end) = self.with_parser(&code.source, line.body, &idents, |parser| {
            (parser.line(), parser.at)
        });
        Ok(line.parsed.get_or_init(|| {
            (
                commands.into(),
                code.next_from(code.line_at(end) + 1, line.level),
            )
        }))
    }

    fn cached<T: 'static>(
        &mut self,
        text: &Value,
        verb: Option<Verb>,
        make: impl FnOnce(&mut Self, &[u8]) -> Run<T>,
    ) -> Run<Rc<T>> {
        let (kind, string) = ((TypeId::of::<T>(), verb), text.string());
        self.charge(string.len());
        if let Some(tree) = self
            .cache
            .trees
            .get(&kind)
            .and_then(|trees| Rc::clone(trees.get(&string[..])?).downcast().ok())
        {
            return Ok(tree);
        }
        let tree = Rc::new(make(self, &self.repertoire.export(&string))?);
        if self.cache.bytes > MOST_CACHED_BYTES {
            self.cache = Cache::default();
        }
        self.cache.bytes += 64 + string.len();
        self.cache
            .trees
            .entry(kind)
            .or_default()
            .insert(string.to_vec(), tree.clone());
        Ok(tree)
    }

    pub(super) fn parse_value<T: 'static>(
        &mut self,
        text: &Value,
        parse: impl FnOnce(&mut Parser) -> Parsed<T>,
    ) -> Run<Rc<T>> {
        self.cached(text, None, |machine, source| machine.parse(source, parse))
    }

    /// Evaluates `text`, parses its value, and has `act` use that.
    pub(super) fn indirectly<T: 'static, R>(
        &mut self,
        text: &Expr,
        parse: impl FnOnce(&mut Parser) -> Parsed<T>,
        act: impl FnOnce(&mut Self, &T) -> Run<R>,
    ) -> Run<R> {
        let tree = self
            .evaluate(text)
            .and_then(|text| self.parse_value(&text, parse))?;
        self.deeper(|machine| act(machine, &tree))
    }

    /// The lines of a string that is to be executed.
    pub(super) fn code_of(&mut self, text: &Value) -> Run<Rc<Routine>> {
        self.cached(text, None, |_, source| {
            Ok(Routine::new("", source.to_vec()))
        })
    }

    #[inline(never)]
    pub(in crate::m) fn evaluate_indirect(&mut self, text: &Expr) -> Run<Value> {
        self.indirectly(
            text,
            |parser| parser.expression(),
            |machine, expr| machine.evaluate(expr),
        )
    }

    #[inline(never)]
    pub(super) fn pend_indirect(&mut self, text: &Expr) -> Run<Pending> {
        self.indirectly(text, |parser| parser.reference(), Self::pend)
    }

    pub(super) fn indirect_destination(&mut self, text: &Expr) -> Run<Destination> {
        self.indirectly(text, |parser| parser.target(), Self::destination)
    }

    pub(super) fn symbol(&mut self, name: &Either<Symbol>) -> Run<Symbol> {
        match name {
            Either::Direct(symbol) => Ok(*symbol),
            Either::Indirect(text) => {
                self.indirectly(text, |parser| parser.local_or_indirect(), Self::symbol)
            }
        }
    }

    #[inline(never)]
    pub(super) fn execute_indirect(&mut self, verb: Verb, text: &Expr) -> Run<Flow> {
        let text = self.evaluate(text)?;
        let commands = self.cached(&text, Some(verb), |machine, source| {
            machine.parse(source, |parser| parser.arguments(verb))
        })?;
        // An error in them is shown at the command that named them.
        let (at, flow) = (self.at, self.deeper(|machine| machine.execute(&commands)));
        self.at = at;
        flow
    }

    pub(super) fn address(&mut self, entry: &Entry) -> Run<Address> {
        let mut address = match &entry.label {
            // As in GT.M, the value may be a whole entry reference.
            Some(Either::Indirect(text)) => {
                self.indirectly(text, |parser| parser.entry(), Self::address)?
            }
            Some(Either::Direct(label)) => Address {
                label: Some(label.clone()),
                offset: None,
                routine: None,
            },
            None => Address {
                label: None,
                offset: None,
                routine: None,
            },
        };
        address.offset = entry
            .offset
            .as_ref()
            .map(|offset| self.integer(offset))
            .transpose()?
            .or(address.offset);
        address.routine = match &entry.routine {
            Some(Either::Indirect(text)) => {
                match self.indirectly(text, |parser| parser.entry(), Self::address)? {
                    Address {
                        label,
                        offset: None,
                        routine: None,
                    } => label,
                    _ => return Code::SYNTAX.raise("expected a routine's name"),
                }
            }
            Some(Either::Direct(name)) => Some(name.clone()),
            None => address.routine,
        };
        Ok(address)
    }

    /// The characters of `source`, beyond ASCII and outside literals and comments, that a name may hold.
    fn idents_in(&mut self, source: &[u8]) -> Run<Vec<u32>> {
        let mut idents = Vec::new();
        for line in source
            .split(|&byte| byte == b'\n')
            .filter(|line| !line.is_ascii())
        {
            let code = line
                .split(|&byte| byte == b'"')
                .step_by(2)
                .flat_map(text::units)
                .take_while(|&unit| unit != u32::from(b';'));
            for unit in code.filter(|&unit| unit >= 0x80) {
                idents.extend((!idents.contains(&unit) && self.is_ident(unit)?).then_some(unit));
            }
        }
        Ok(idents)
    }
}
