//! The parser's place in its source, and the small steps that every rule is made of.

use crate::diagnostic::Setting;
use crate::encoding::text;
use crate::m::fault::{ErrorCode, Fault};
use crate::m::syntax::names::significant;

/// The stack that one level of nesting may take to parse, with room to spare.
pub(in crate::m) const STACK_FOR_NESTING: usize = 8 * 1024;

/// What is wrong with some source.
pub(in crate::m) struct SyntaxFault {
    pub(in crate::m) at: usize,
    pub(in crate::m) fault: Fault,
}

pub(in crate::m) type ParseResult<T> = Result<T, Box<SyntaxFault>>;

pub(super) fn fail_at<T>(at: usize, fault: Fault) -> ParseResult<T> {
    Err(Box::new(SyntaxFault { at, fault }))
}

pub(in crate::m) struct Parser<'a> {
    pub(super) source: &'a [u8],
    /// How much of the source has been read.
    pub(in crate::m) at: usize,
    /// The characters beyond ASCII that a name may hold. The character set decides that.
    name_characters: &'a [u32],
    /// How many more levels of nesting are allowed. Every later stage recurses as deep as the tree
    /// is, so this one limit keeps them all from overflowing the stack.
    nesting_left: usize,
    /// Whether braces are open, so that a closing one ends the commands.
    pub(super) is_in_braces: bool,
}

impl<'a> Parser<'a> {
    /// A parser that begins at `at` in `source`, and allows so many levels of `nesting`.
    pub(in crate::m) fn new(
        source: &'a [u8],
        at: usize,
        name_characters: &'a [u32],
        nesting: usize,
    ) -> Self {
        Self {
            source,
            at,
            name_characters,
            nesting_left: nesting,
            is_in_braces: false,
        }
    }

    /// Parses all of the source, up to any comment, as the one thing that `parse` reads.
    pub(in crate::m) fn whole<T>(
        &mut self,
        parse: impl FnOnce(&mut Self) -> ParseResult<T>,
    ) -> ParseResult<T> {
        let parsed = parse(self)?;
        self.skip_blanks();
        if self.at < self.source.len() && self.peek() != b';' {
            return self.fail("expected nothing more");
        }
        Ok(parsed)
    }

    /// The byte so many places `ahead`. The end of the source reads as a line feed.
    pub(super) fn peek_at(&self, ahead: usize) -> u8 {
        self.source.get(self.at + ahead).copied().unwrap_or(b'\n')
    }

    pub(super) fn peek(&self) -> u8 {
        self.peek_at(0)
    }

    /// Passes over `wanted` if it is next, and says whether it was.
    pub(super) fn eat(&mut self, wanted: &str) -> bool {
        let is_next = self.source[self.at..].starts_with(wanted.as_bytes());
        if is_next {
            self.at += wanted.len();
        }
        is_next
    }

    pub(super) fn eat_while(&mut self, is_wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let start = self.at;
        let rest = self.source[start..].iter();
        self.at += rest.take_while(|&&byte| is_wanted(byte)).count();
        &self.source[start..self.at]
    }

    pub(super) fn skip_blanks(&mut self) {
        self.eat_while(|byte| byte == b' ' || byte == b'\t');
    }

    pub(super) fn fail<T>(&self, message: impl Into<String>) -> ParseResult<T> {
        fail_at(self.at, ErrorCode::SYNTAX.fault(message))
    }

    pub(super) fn expect(&mut self, wanted: &str) -> ParseResult<()> {
        if self.eat(wanted) {
            Ok(())
        } else {
            self.fail(format!("expected '{wanted}'"))
        }
    }

    /// Uses up one level of nesting, until the nearest call of [`Self::nested`] returns.
    pub(super) fn descend(&mut self) -> ParseResult<()> {
        if self.nesting_left == 0 {
            let message = "the code is nested too deeply";
            let fault = Fault::past_limit(ErrorCode::LIMIT, Setting::MaxNesting, message);
            return fail_at(self.at, fault);
        }
        self.nesting_left -= 1;
        Ok(())
    }

    /// Runs `parse` one level deeper, on a new stack if this one is nearly used up.
    pub(super) fn nested<T>(
        &mut self,
        parse: impl FnOnce(&mut Self) -> ParseResult<T>,
    ) -> ParseResult<T> {
        let nesting_left = self.nesting_left;
        self.descend()?;
        let parsed = stacker::maybe_grow(8 * STACK_FOR_NESTING, 1 << 20, || parse(self));
        self.nesting_left = nesting_left;
        parsed
    }

    /// Reads what `parse` does if `sign` is next, and otherwise nothing.
    pub(super) fn after<T>(
        &mut self,
        sign: &str,
        parse: impl FnOnce(&mut Self) -> ParseResult<T>,
    ) -> ParseResult<Option<T>> {
        if self.eat(sign) {
            Ok(Some(parse(self)?))
        } else {
            Ok(None)
        }
    }

    /// Reads one or more items, with commas between them.
    pub(super) fn list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> ParseResult<T>,
    ) -> ParseResult<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Reads a list whose opening parenthesis has been read, and its closing one.
    pub(super) fn list_to_close<T>(
        &mut self,
        item: impl FnMut(&mut Self) -> ParseResult<T>,
    ) -> ParseResult<Vec<T>> {
        let items = self.list(item)?;
        self.expect(")")?;
        Ok(items)
    }

    /// Reads the name of a variable, a label or a routine, if one is next.
    pub(super) fn name(&mut self) -> Option<String> {
        let start = self.at;
        while self.at < self.source.len() {
            let (unit, length) = text::first(&self.source[self.at..]);
            let fits = match self.peek() {
                b'%' => self.at == start,
                b'0'..=b'9' => self.at > start,
                0x80.. => self.name_characters.contains(&unit),
                other => other.is_ascii_alphabetic(),
            };
            if !fits {
                break;
            }
            self.at += length;
        }
        (self.at > start).then(|| significant(&self.source[start..self.at]))
    }

    /// Reads the name of a command or a function, and returns it in capitals. It may be empty.
    pub(super) fn keyword(&mut self) -> String {
        let letters = self.eat_while(|byte| byte.is_ascii_alphabetic());
        let capitals = letters.iter().map(u8::to_ascii_uppercase);
        capitals.map(char::from).collect()
    }

    /// Reads a literal, and returns its text with each doubled quote made one.
    pub(super) fn string(&mut self) -> ParseResult<Vec<u8>> {
        let start = self.at;
        let mut text = Vec::new();
        while self.eat("\"") {
            if self.at > start + 1 {
                text.push(b'"');
            }
            text.extend(self.eat_while(|byte| byte != b'"'));
            if !self.eat("\"") {
                self.at = start;
                return self.fail("this string has no closing quote");
            }
        }
        Ok(text)
    }

    /// Passes over arguments that are not understood, whose opening parenthesis has been read.
    pub(super) fn skip_to_close(&mut self) -> ParseResult<()> {
        let mut depth = 1;
        while depth > 0 {
            self.eat_while(|byte| !b"()\"\n".contains(&byte));
            if self.eat("(") {
                depth += 1;
            } else if self.eat(")") {
                depth -= 1;
            } else if self.peek() == b'"' {
                self.string()?;
            } else {
                return self.fail("expected ')'");
            }
        }
        Ok(())
    }
}
