//! Parses references and values as ZWRITE prints them, such as `^A(1,"x")` and `$lb("a",2)`.
//!
//! The formats put these parts together in their own ways.

use super::codes::{UnquoteFailure, Unquoter};
use super::lists::{self, DEEPEST_LIST};
use super::node::{Node, Term, TermSyntax};
use super::reference::name_length;
use crate::diagnostic::{Error, ExportKind, ExportProblem, FilePosition, NodePart};
use crate::show::as_text;

/// A message shows this many characters of a line that is no node.
const SHOWN_OF_LINE: usize = 40;

/// A message shows this many bytes of what stands where something else was expected.
const SHOWN_OF_REST: usize = 12;

/// Why a record is not a node.
pub(crate) struct BrokenNode {
    /// The place in the record's first line.
    pub(crate) at: usize,
    /// It is boxed so that the result of each step of parsing stays small.
    pub(crate) problem: Box<ExportProblem>,
}

impl BrokenNode {
    #[cold]
    pub(super) fn new(at: usize, problem: ExportProblem) -> Self {
        Self {
            at,
            problem: Box::new(problem),
        }
    }

    /// The error for this fault in `line`, which has this `number` in the input called `name`.
    pub(super) fn into_error(self, name: &str, number: u64, line: &[u8]) -> Error {
        let before = &line[..self.at];
        let columns_before = match str::from_utf8(before) {
            Ok(text) => text.chars().count(),
            Err(_) => before.len(),
        };
        let place = FilePosition::position(number, columns_before as u64 + 1);
        Error::data(*self.problem).in_file(name).at(place)
    }
}

/// Reads one line from left to right, and puts what it finds into a node.
pub(super) struct Parser<'a> {
    line: &'a [u8],
    /// How much of the line has been read.
    at: usize,
    unquoter: Unquoter<'a>,
    node: &'a mut Node,
}

impl<'a> Parser<'a> {
    #[inline]
    pub(super) fn new(line: &'a [u8], unquoter: Unquoter<'a>, node: &'a mut Node) -> Self {
        Self {
            line,
            at: 0,
            unquoter,
            node,
        }
    }

    /// What has not been read yet.
    #[inline]
    pub(super) fn rest(&self) -> &'a [u8] {
        &self.line[self.at..]
    }

    /// Reads any caret and the name, with which the node begins. Returns false if the line has
    /// neither. It fails on a caret with no name, as in the extended reference `^["UCI"]A`.
    #[inline]
    pub(super) fn name(&mut self) -> Result<bool, BrokenNode> {
        let has_caret = self.takes(b'^');
        let length = name_length(self.rest());
        if length == 0 && has_caret {
            let start = self.shown_start();
            return Err(self.broken_here(ExportProblem::NotAPlainName { start }));
        }
        self.at += length;
        self.node.begin(&self.line[..self.at]);
        Ok(length > 0)
    }

    /// Reads the subscripts and their parentheses, if there are any. That ends the reference.
    #[inline]
    pub(super) fn subscripts(&mut self) -> Result<(), BrokenNode> {
        if self.takes(b'(') {
            loop {
                let subscript = self.term(0)?;
                self.node.subscripts.push(subscript);
                if !self.takes(b',') {
                    break;
                }
            }
            self.expect(b')', NodePart::CommaOrParenthesis)?;
        }
        self.node.reference_length = self.at;
        Ok(())
    }

    #[inline]
    pub(super) fn value(&mut self) -> Result<(), BrokenNode> {
        self.node.value = self.term(0)?;
        Ok(())
    }

    #[inline]
    pub(super) fn expect(&mut self, byte: u8, expected: NodePart) -> Result<(), BrokenNode> {
        if self.takes(byte) {
            Ok(())
        } else {
            Err(self.unexpected(expected))
        }
    }

    /// Fails unless only blanks remain.
    #[inline]
    pub(super) fn expect_line_end(&self) -> Result<(), BrokenNode> {
        if self.rest().trim_ascii().is_empty() {
            Ok(())
        } else {
            Err(self.unexpected(NodePart::LineEnd))
        }
    }

    /// Passes over `byte` if it is next, and says whether it was.
    #[inline]
    fn takes(&mut self, byte: u8) -> bool {
        let is_next = self.line.get(self.at) == Some(&byte);
        self.at += usize::from(is_next);
        is_next
    }

    /// Passes over the first of `words` that is next, in either case, and says whether one was.
    fn takes_any(&mut self, words: &[&str]) -> bool {
        for word in words {
            let next = self.rest().get(..word.len());
            if next.is_some_and(|next| next.eq_ignore_ascii_case(word.as_bytes())) {
                self.at += word.len();
                return true;
            }
        }
        false
    }

    /// Reads a subscript, a value or an item, which stands inside `depth` lists.
    fn term(&mut self, depth: usize) -> Result<Term, BrokenNode> {
        let start = self.at;
        let mut term = match self.line.get(start) {
            Some(b'$') if self.takes_any(&["$lb(", "$listbuild("]) => self.list(depth + 1)?,
            Some(b'$') if self.takes_any(&["$double("]) => {
                if !self.takes_any(&["\"NAN\"", "\"INF\"", "\"-INF\""]) {
                    self.number()?;
                }
                self.expect(b')', NodePart::Parenthesis)?;
                self.bare_term(start)
            }
            Some(b'"' | b'$') => self.quoted()?,
            // An item of a list may be left out, as in `$lb(1,,3)`.
            Some(b',' | b')') if depth > 0 => self.bare_term(start),
            _ => {
                self.number()?;
                self.bare_term(start)
            }
        };
        term.source = start..self.at;
        Ok(term)
    }

    /// A term whose string is all that has been read since `start`.
    #[inline]
    fn bare_term(&mut self, start: usize) -> Term {
        self.node
            .add_term(TermSyntax::Bare, &self.line[start..self.at])
    }

    /// Reads the items of `$lb(` and its closing parenthesis.
    fn list(&mut self, depth: usize) -> Result<Term, BrokenNode> {
        if depth > DEEPEST_LIST {
            let limit = DEEPEST_LIST;
            return Err(self.broken_here(ExportProblem::ListTooDeep { limit }));
        }
        let mut items = vec![self.term(depth)?];
        while self.takes(b',') {
            items.push(self.term(depth)?);
        }
        self.expect(b')', NodePart::CommaOrParenthesis)?;
        let list = lists::build(self.node, &items, self.unquoter.encoding.is_utf8());
        Ok(self.node.add_term(TermSyntax::List(items), &list))
    }

    /// Passes over digits, and returns how many there were.
    fn digits(&mut self) -> usize {
        let rest = self.rest().iter();
        let count = rest.take_while(|byte| byte.is_ascii_digit()).count();
        self.at += count;
        count
    }

    /// Passes over a number. It need not be canonic, and may have an exponent.
    fn number(&mut self) -> Result<(), BrokenNode> {
        let start = self.at;
        self.takes(b'-');
        let mut digit_count = self.digits();
        if self.takes(b'.') {
            digit_count += self.digits();
        }
        if digit_count > 0 && self.takes_any(&["E+", "E-", "E"]) {
            digit_count = self.digits();
        }
        if digit_count == 0 {
            self.at = start;
            return Err(self.unexpected(NodePart::StringOrNumber));
        }
        Ok(())
    }

    #[inline]
    fn quoted(&mut self) -> Result<Term, BrokenNode> {
        let string_start = self.node.strings.len();
        match self.unquoter.unquote(self.rest(), &mut self.node.strings) {
            Ok(length) => self.at += length,
            Err(failure) => return Err(self.broken_string(failure)),
        }
        Ok(Term {
            syntax: TermSyntax::Quoted,
            source: 0..0,
            string: string_start..self.node.strings.len(),
        })
    }

    #[cold]
    fn broken_string(&mut self, failure: UnquoteFailure) -> BrokenNode {
        match failure {
            UnquoteFailure::NoSuchCharacter { at } => {
                self.at += at;
                let encoding = self.unquoter.encoding.name().to_owned();
                self.broken_here(ExportProblem::CodeIsNoCharacter { encoding })
            }
            UnquoteFailure::Syntax { at } => {
                self.at += at;
                if self.rest().starts_with(b"\"") {
                    self.broken_here(ExportProblem::UnclosedString)
                } else {
                    self.unexpected(NodePart::StringPiece)
                }
            }
        }
    }

    #[cold]
    fn unexpected(&self, expected: NodePart) -> BrokenNode {
        let rest = self.rest();
        if rest.is_empty() {
            return self.broken_here(ExportProblem::NodeCutShort(expected));
        }
        let found = as_text(&rest[..rest.len().min(SHOWN_OF_REST)]);
        self.broken_here(ExportProblem::UnexpectedInNode { expected, found })
    }

    /// Says that the line as a whole is no node of this `kind` of export.
    #[cold]
    pub(super) fn not_a_node(&self, kind: ExportKind) -> BrokenNode {
        let start = self.shown_start();
        BrokenNode::new(0, ExportProblem::NotANode { start, kind })
    }

    #[cold]
    pub(super) fn broken_here(&self, problem: ExportProblem) -> BrokenNode {
        BrokenNode::new(self.at, problem)
    }

    fn shown_start(&self) -> String {
        // The line may be very long, so only as much is looked at as the usual characters need.
        let start = &self.line[..self.line.len().min(3 * SHOWN_OF_LINE)];
        as_text(start).chars().take(SHOWN_OF_LINE).collect()
    }
}
