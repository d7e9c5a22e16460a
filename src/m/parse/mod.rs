//! From source text to a tree, with names resolved to symbols on the way.

mod arguments;
mod commands;
mod expressions;
mod intrinsics;
mod references;

use super::fault::{Code, Fault};
use super::repertoire::Repertoire;
use super::spelling::{is_one_of, significant};
use super::variables::Variables;
use crate::diagnostic::Setting;
use crate::encoding::text;

/// The stack that one level of nesting may take, with room to spare.
pub(super) const STACK_FOR_NESTING: usize = 8 * 1024;

/// What is wrong, and where in the source.
pub(super) struct Flaw(pub(super) usize, pub(super) Fault);

pub(super) type Parsed<T> = Result<T, Box<Flaw>>;

pub(super) struct Parser<'a> {
    pub(super) source: &'a [u8],
    pub(super) at: usize,
    pub(super) variables: &'a mut Variables,
    pub(super) repertoire: &'a Repertoire,
    /// The characters beyond ASCII that a name may hold.
    pub(super) is_ident: &'a dyn Fn(u32) -> bool,
    /// How many more levels of nesting are allowed.
    pub(super) nesting: usize,
    /// Whether braces are open, so that a closing one ends the commands.
    pub(super) is_in_braces: bool,
}

impl<'a> Parser<'a> {
    /// The end of the source reads as a line feed.
    fn peek_at(&self, ahead: usize) -> u8 {
        self.source.get(self.at + ahead).copied().unwrap_or(b'\n')
    }

    fn peek(&self) -> u8 {
        self.peek_at(0)
    }

    fn eat(&mut self, wanted: &str) -> bool {
        let is_there = self.source[self.at..].starts_with(wanted.as_bytes());
        self.at += if is_there { wanted.len() } else { 0 };
        is_there
    }

    fn eat_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let start = self.at;
        self.at += self.source[start..]
            .iter()
            .take_while(|&&byte| wanted(byte))
            .count();
        &self.source[start..self.at]
    }

    fn skip_blanks(&mut self) {
        self.eat_while(|byte| byte == b' ' || byte == b'\t');
    }

    fn fail<T>(&self, message: impl Into<String>) -> Parsed<T> {
        Err(Box::new(Flaw(self.at, Code::SYNTAX.fault(message))))
    }

    fn expect(&mut self, wanted: &str) -> Parsed<()> {
        if self.eat(wanted) {
            Ok(())
        } else {
            self.fail(format!("expected '{wanted}'"))
        }
    }

    /// Parses all of the source, up to any comment, as one thing.
    pub(super) fn whole<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let parsed = parse(self)?;
        self.skip_blanks();
        if self.at < self.source.len() && self.peek() != b';' {
            self.fail("expected nothing more")
        } else {
            Ok(parsed)
        }
    }

    fn descend(&mut self) -> Parsed<()> {
        let fault = || {
            Box::new(Flaw(
                self.at,
                Fault::past_limit(
                    Code::LIMIT,
                    Setting::MaxNesting,
                    "the code is nested too deeply",
                ),
            ))
        };
        self.nesting = self.nesting.checked_sub(1).ok_or_else(fault)?;
        Ok(())
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let allowed = self.nesting;
        let parsed = self
            .descend()
            .and_then(|()| stacker::maybe_grow(8 * STACK_FOR_NESTING, 1 << 20, || parse(self)));
        self.nesting = allowed;
        parsed
    }

    /// One or more, between commas.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// A list, after its opening parenthesis.
    fn list_to_close<T>(&mut self, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let items = self.list(item)?;
        self.expect(")").map(|()| items)
    }

    fn name(&mut self) -> Option<String> {
        let start = self.at;
        while self.at < self.source.len() {
            let (unit, length) = text::first(&self.source[self.at..]);
            let fits = match self.peek() {
                b'%' => self.at == start,
                b'0'..=b'9' => self.at > start,
                0x80.. => (self.is_ident)(unit),
                other => other.is_ascii_alphabetic(),
            };
            if !fits {
                break;
            }
            self.at += length;
        }
        (self.at > start).then(|| significant(&self.source[start..self.at]))
    }

    /// A command's or a function's name, in capitals.
    fn keyword(&mut self) -> String {
        String::from_utf8_lossy(self.eat_while(|byte| byte.is_ascii_alphabetic())).to_uppercase()
    }
}
