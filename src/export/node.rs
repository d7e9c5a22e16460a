//! Reads one node: its name, its subscripts and its value, each as the bytes that it stands for.

use std::ops::Range;

use super::quote::name_length;
use super::{Codes, DEEPEST_LIST, Export, ExportKind, Record, lists};
use crate::diagnostic::{Error, ExportProblem, NodePart, Place};
use crate::encoding::{Step, utf8};
use crate::m::zwrite::{self, Piece};
use crate::show::as_text;

/// A node as it was last read. One is reused for many.
#[derive(Default)]
pub(crate) struct Node {
    /// Where its reference ends in its line.
    pub(crate) reference_length: usize,
    /// Where its name, with any caret, ends in its line.
    pub(crate) name_length: usize,
    pub(crate) subscripts: Vec<Term>,
    pub(crate) value: Term,
    strings: Vec<u8>,
}

/// A subscript, a value or an item of a list.
#[derive(Default)]
pub(crate) struct Term {
    pub(crate) form: TermSyntax,
    /// Where it is written in its line.
    pub(crate) source: Range<usize>,
    string: Range<usize>,
}

#[derive(Default)]
pub(crate) enum TermSyntax {
    /// A number, or in a list `$double()` or nothing at all. Its string is its source.
    Bare,
    Quoted,
    /// A line of GO.
    #[default]
    Raw,
    /// `$lb()`, as Caché writes a list.
    List(Vec<Term>),
}

/// Why a record is not a node.
pub(crate) struct Broken {
    /// Where in its first line.
    pub(crate) at: usize,
    pub(crate) problem: Box<ExportProblem>,
}

impl Broken {
    #[cold]
    fn new(at: usize, problem: ExportProblem) -> Self {
        Self {
            at,
            problem: Box::new(problem),
        }
    }

    /// `record` is at this `line` of the input called `name`.
    pub(super) fn report(self, name: &str, line: u64, record: &Record) -> Error {
        let before = &record.line[..self.at];
        let column = 1 + str::from_utf8(before).map_or(before.len(), |text| text.chars().count());
        Error::data(*self.problem)
            .in_file(name)
            .at(Place::position(line, column as u64))
    }
}

impl Term {
    #[inline]
    pub(super) fn string_in<'s>(&self, strings: &'s [u8]) -> &'s [u8] {
        &strings[self.string.clone()]
    }
}

impl Node {
    #[inline]
    pub(crate) fn string(&self, term: &Term) -> &[u8] {
        term.string_in(&self.strings)
    }
}

/// For each piece of a string: where it begins there, where it is written, and whether byte for byte.
pub(crate) struct Sources(Vec<(usize, usize, bool)>);

impl Sources {
    pub(crate) fn of(&self, index: usize) -> usize {
        let (start, source, is_literal) =
            self.0[self.0.partition_point(|piece| piece.0 <= index) - 1];
        source + if is_literal { index - start } else { 0 }
    }
}

struct Parser<'a> {
    export: &'a Export,
    line: &'a [u8],
    at: usize,
    strings: &'a mut Vec<u8>,
}

impl Export {
    pub(crate) fn parse(&self, record: &Record, node: &mut Node) -> Result<(), Broken> {
        node.subscripts.clear();
        node.strings.clear();
        let (line, caret) = (record.line, usize::from(record.line.starts_with(b"^")));
        node.name_length = caret + name_length(&line[caret..]);
        let mut parser = Parser {
            export: self,
            line,
            at: node.name_length,
            strings: &mut node.strings,
        };
        // ZWRITE also prints local variables.
        let is_local =
            self.kind == ExportKind::Zwr && matches!(line.get(parser.at), Some(b'(' | b'='));
        if node.name_length == caret || caret == 0 && !is_local {
            return Err(self.not_a_node(line, caret));
        }
        if parser.takes(b'(') {
            while node.subscripts.is_empty() || parser.takes(b',') {
                node.subscripts.push(parser.term(0)?);
            }
            parser.expect(b')', NodePart::CommaOrParenthesis)?;
        }
        node.reference_length = parser.at;
        if self.kind == ExportKind::Zwr {
            parser.expect(b'=', NodePart::EqualsSign)?;
            node.value = parser.term(0)?;
            return parser.finish();
        }
        parser.finish()?;
        let value = record
            .value
            .ok_or_else(|| Broken::new(0, ExportProblem::NoValueLine))?;
        let start = node.strings.len();
        node.strings.extend_from_slice(value);
        node.value = Term {
            form: TermSyntax::Raw,
            source: 0..value.len(),
            string: start..node.strings.len(),
        };
        Ok(())
    }

    #[cold]
    fn not_a_node(&self, line: &[u8], at: usize) -> Broken {
        let start: String = as_text(&line[..line.len().min(120)])
            .chars()
            .take(40)
            .collect();
        let problem = if at > 0 {
            ExportProblem::NotAPlainName { start }
        } else {
            ExportProblem::NotANode {
                start,
                kind: self.kind,
            }
        };
        Broken::new(at, problem)
    }

    /// Where in `line` the bytes of the string of `term` are written.
    pub(crate) fn sources(&self, line: &[u8], term: &Term) -> Sources {
        let (start, mut string, mut pending) = (term.source.start, Vec::new(), None);
        let mut pieces = vec![(0, start, !matches!(term.form, TermSyntax::List(_)))];
        if matches!(term.form, TermSyntax::Quoted) {
            let _ = zwrite::unquote_placed(&line[term.source.clone()], |piece, at| {
                pieces.push((string.len(), start + at, matches!(piece, Piece::Literal(_))));
                self.push(piece, &mut string, 0, &mut pending);
            });
        }
        Sources(pieces)
    }

    /// Appends `piece` to the string that began at `start`, or returns false if that cannot hold it.
    /// Caché writes a character past U+FFFF as two codes, of which the first is `pending`.
    #[inline]
    fn push(
        &self,
        piece: Piece,
        strings: &mut Vec<u8>,
        start: usize,
        pending: &mut Option<u16>,
    ) -> bool {
        let code = match (piece, pending.take()) {
            (Piece::Literal(bytes), None) => {
                strings.extend_from_slice(bytes);
                return true;
            }
            (Piece::Byte(byte), None) => {
                strings.push(byte);
                return true;
            }
            (Piece::Code(high @ 0xD800..0xDC00), None) => {
                return pending.replace(high as u16).is_none();
            }
            (Piece::Code(low @ 0xDC00..0xE000), Some(high)) => {
                0x1_0000 + (u32::from(high & 0x3FF) << 10 | low & 0x3FF)
            }
            (Piece::Code(code), None) => code,
            _ => return false,
        };
        let character = match (&self.codes, u8::try_from(code)) {
            (Codes::Page(page), Ok(byte)) => page[usize::from(byte)],
            (codes, Ok(byte))
                if matches!(codes, Codes::Bytes)
                    || matches!(codes, Codes::Either) && is_cut(&strings[start..]) =>
            {
                strings.push(byte);
                return true;
            }
            _ => char::from_u32(code),
        };
        let encoded =
            character.and_then(|character| self.strings.encoding.encode_character(character));
        encoded
            .inspect(|encoded| strings.extend_from_slice(encoded))
            .is_some()
    }
}

/// Whether `string` ends in the middle of a UTF-8 character.
fn is_cut(string: &[u8]) -> bool {
    let last = string
        .iter()
        .rev()
        .take(3)
        .position(|&byte| !utf8::is_continuation(byte));
    last.is_some_and(|back| utf8::step(&string[string.len() - 1 - back..]) == Step::Incomplete)
}

impl Parser<'_> {
    #[inline]
    fn takes(&mut self, byte: u8) -> bool {
        let is_next = self.line.get(self.at) == Some(&byte);
        self.at += usize::from(is_next);
        is_next
    }

    fn takes_call(&mut self, names: &[&str]) -> bool {
        let rest = &self.line[self.at..];
        let is_next = |name: &&&str| {
            rest.get(..name.len())
                .is_some_and(|next| next.eq_ignore_ascii_case(name.as_bytes()))
        };
        names
            .iter()
            .find(is_next)
            .inspect(|name| self.at += name.len())
            .is_some()
    }

    #[inline]
    fn expect(&mut self, byte: u8, expected: NodePart) -> Result<(), Broken> {
        if self.takes(byte) {
            Ok(())
        } else {
            Err(self.unexpected(expected))
        }
    }

    #[inline]
    fn finish(&self) -> Result<(), Broken> {
        if self.line[self.at..].trim_ascii().is_empty() {
            Ok(())
        } else {
            Err(self.unexpected(NodePart::LineEnd))
        }
    }

    #[cold]
    fn unexpected(&self, expected: NodePart) -> Broken {
        let rest = &self.line[self.at..];
        let problem = match (self.export.kind, rest) {
            (ExportKind::Zwr, []) if expected == NodePart::EqualsSign => {
                ExportProblem::NoValueInZwr
            }
            (ExportKind::Go, [b'=', ..]) => ExportProblem::ValueInGoReference,
            (_, []) => ExportProblem::NodeCutShort(expected),
            _ => ExportProblem::UnexpectedInNode {
                expected,
                found: as_text(&rest[..rest.len().min(12)]),
            },
        };
        Broken::new(self.at, problem)
    }

    fn term(&mut self, depth: usize) -> Result<Term, Broken> {
        let (start, mut first) = (self.at, self.strings.len());
        let form = match self.line.get(start) {
            Some(b'$') if self.takes_call(&["$lb(", "$listbuild("]) => {
                let items = self.items(depth + 1)?;
                let list =
                    lists::build(&items, self.strings, self.export.strings.encoding.is_utf8());
                first = self.strings.len();
                self.strings.extend(list);
                TermSyntax::List(items)
            }
            Some(b'$') if self.takes_call(&["$double("]) => {
                if !self.takes_call(&["\"NAN\"", "\"INF\"", "\"-INF\""]) {
                    self.number()?;
                }
                self.expect(b')', NodePart::Parenthesis)
                    .map(|()| TermSyntax::Bare)?
            }
            Some(b'"' | b'$') => self.quoted().map(|()| TermSyntax::Quoted)?,
            Some(b',' | b')') if depth > 0 => TermSyntax::Bare,
            _ => self.number().map(|()| TermSyntax::Bare)?,
        };
        if matches!(form, TermSyntax::Bare) {
            self.strings.extend_from_slice(&self.line[start..self.at]);
        }
        Ok(Term {
            form,
            source: start..self.at,
            string: first..self.strings.len(),
        })
    }

    fn items(&mut self, depth: usize) -> Result<Vec<Term>, Broken> {
        if depth > DEEPEST_LIST {
            return Err(Broken::new(
                self.at,
                ExportProblem::ListTooDeep {
                    limit: DEEPEST_LIST,
                },
            ));
        }
        let mut items = Vec::new();
        while items.is_empty() || self.takes(b',') {
            items.push(self.term(depth)?);
        }
        self.expect(b')', NodePart::CommaOrParenthesis)
            .map(|()| items)
    }

    fn digits(&mut self) -> usize {
        let count = self.line[self.at..]
            .iter()
            .take_while(|byte| byte.is_ascii_digit())
            .count();
        self.at += count;
        count
    }

    fn number(&mut self) -> Result<(), Broken> {
        let start = self.at;
        self.takes(b'-');
        let mut count = self.digits() + if self.takes(b'.') { self.digits() } else { 0 };
        if count > 0 && self.takes_call(&["E+", "E-", "E"]) {
            count = self.digits();
        }
        if count == 0 {
            self.at = start;
            return Err(self.unexpected(NodePart::StringOrNumber));
        }
        Ok(())
    }

    fn quoted(&mut self) -> Result<(), Broken> {
        let (start, first, mut pending, mut refused) = (self.at, self.strings.len(), None, None);
        let length = zwrite::unquote_placed(&self.line[start..], |piece, at| {
            if !self.export.push(piece, self.strings, first, &mut pending) {
                refused.get_or_insert(start + at);
            }
        });
        self.at += length.unwrap_or_else(|at| at);
        match (length, refused.or(pending.map(|_| start))) {
            (Ok(_), None) => Ok(()),
            (Ok(_), Some(at)) => {
                let encoding = self.export.strings.encoding.name().to_owned();
                Err(Broken::new(
                    at,
                    ExportProblem::CodeIsNoCharacter { encoding },
                ))
            }
            _ if self.line.get(self.at) == Some(&b'"') => {
                Err(Broken::new(self.at, ExportProblem::UnclosedString))
            }
            _ => Err(self.unexpected(NodePart::StringPiece)),
        }
    }
}
