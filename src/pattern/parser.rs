//! Parses a pattern by the grammar of the draft M standard.
//!
//! ```text
//! sequence    = atom+
//! atom        = count body [ "(" destination ")" ]
//! count       = number | [number] "." [number]
//! body        = ["'"] string | ["'"] member+ | "(" sequence { "," sequence } ")"
//! member      = letter | "Y" word "Y" | "Z" word "Z" | "[" constants [ ":" constants ] "]"
//! constants   = string | "$CHAR(" number { "," number } ")"
//! ```

use std::ops::Range;

use super::syntax::{Constant, Member, Syntax, UNBOUNDED, WrittenAtom, WrittenBody};

/// The most atoms and literal characters in a pattern. This bounds the memory for compiling it.
const MOST_ATOMS: usize = 100_000;

/// How deep alternations may nest. Every pass over a pattern recurses, so this bounds the stack.
const MOST_DEPTH: usize = 100;

/// Higher counts are read as this one. No text is so long, and adding a position cannot overflow.
const HIGHEST_COUNT: usize = UNBOUNDED / 4;

pub(crate) struct SyntaxError {
    /// The bytes of the pattern that are at fault.
    pub(crate) span: Range<usize>,
    /// The standard's code for the error, if it has one.
    pub(crate) code: Option<&'static str>,
    pub(crate) message: String,
}

type Parsed<T> = Result<T, SyntaxError>;

impl Syntax {
    /// Parses the whole of `text` as a pattern.
    pub(crate) fn parse(text: &str) -> Parsed<Self> {
        let mut parser = PatternParser::new(text);
        let atoms = parser.sequence(0)?;
        if parser.at < text.len() {
            let count = "a count, such as 1 or 2.5 or a lone point, to begin the next part";
            return Err(parser.expected(count));
        }
        Ok(Self { atoms })
    }

    /// Parses the pattern that M code has at the start of `text`. Also returns its length in bytes.
    pub(crate) fn parse_embedded(text: &str) -> Parsed<(Self, usize)> {
        let mut parser = PatternParser {
            is_embedded: true,
            ..PatternParser::new(text)
        };
        let atoms = parser.sequence(0)?;
        Ok((Self { atoms }, parser.at))
    }
}

struct PatternParser<'t> {
    text: &'t str,
    /// The byte offset of the next character.
    at: usize,
    /// How many atoms and literal characters have been read.
    atom_count: usize,
    /// Whether M code follows the pattern. There, a `[` that opens no set is the contains operator.
    is_embedded: bool,
}

impl<'t> PatternParser<'t> {
    fn new(text: &'t str) -> Self {
        Self {
            text,
            at: 0,
            atom_count: 0,
            is_embedded: false,
        }
    }

    fn peek(&self) -> Option<char> {
        self.text[self.at..].chars().next()
    }

    /// Moves past `wanted` if it comes next, and returns whether it did.
    fn eat(&mut self, wanted: char) -> bool {
        let is_next = self.peek() == Some(wanted);
        if is_next {
            self.at += wanted.len_utf8();
        }
        is_next
    }

    fn eat_while(&mut self, is_wanted: impl Fn(char) -> bool) -> &'t str {
        let rest = &self.text[self.at..];
        let length = rest.len() - rest.trim_start_matches(is_wanted).len();
        self.at += length;
        &rest[..length]
    }

    /// Moves past `wanted`, or fails and says that its `description` was expected.
    fn require(&mut self, wanted: char, description: &str) -> Parsed<()> {
        if self.eat(wanted) {
            Ok(())
        } else {
            Err(self.expected(description))
        }
    }

    /// Returns an error about the text from `start` to the next character.
    fn error_since(&self, start: usize, message: impl Into<String>) -> SyntaxError {
        debug_assert!(start <= self.at);
        SyntaxError {
            span: start..self.at,
            code: None,
            message: message.into(),
        }
    }

    fn expected(&self, what: &str) -> SyntaxError {
        self.error_since(self.at, format!("expected {what}"))
    }

    /// Reads one atom or more. `depth` is the number of alternations around them.
    fn sequence(&mut self, depth: usize) -> Parsed<Vec<WrittenAtom>> {
        let mut atoms = Vec::new();
        while matches!(self.peek(), Some('.' | '0'..='9')) {
            atoms.push(self.atom(depth)?);
        }
        if atoms.is_empty() {
            return Err(self.expected("a count, such as the 3 of 3N or the point of .E"));
        }
        Ok(atoms)
    }

    /// Returns `None` if no digit comes next.
    fn number(&mut self) -> Option<usize> {
        let digits = self.eat_while(|character| character.is_ascii_digit());
        if digits.is_empty() {
            return None;
        }
        // Digits fail to parse only by being too large.
        Some(digits.parse().unwrap_or(usize::MAX).min(HIGHEST_COUNT))
    }

    fn atom(&mut self, depth: usize) -> Parsed<WrittenAtom> {
        let start = self.at;
        let least = self.number().unwrap_or(0);
        let most = if self.eat('.') {
            self.number().unwrap_or(UNBOUNDED)
        } else {
            least
        };
        if most < least {
            return Err(SyntaxError {
                code: Some("M10"),
                ..self.error_since(start, "the count's upper bound is below its lower bound")
            });
        }

        let body = self.body(depth)?;
        self.atom_count += match &body {
            WrittenBody::Literal { text, .. } => text.len().max(1),
            _ => 1,
        };
        if self.atom_count > MOST_ATOMS {
            let message =
                format!("a pattern may have at most {MOST_ATOMS} parts and literal characters");
            return Err(self.error_since(start, message));
        }

        let spelling = match body {
            WrittenBody::Alternation(_) => String::new(),
            _ => self.text[start..self.at].to_owned(),
        };
        Ok(WrittenAtom {
            least,
            most,
            body,
            spelling,
            destination: self.destination()?,
        })
    }

    fn body(&mut self, depth: usize) -> Parsed<WrittenBody> {
        let is_negated = self.eat('\'');
        Ok(match self.peek() {
            Some('"') => WrittenBody::Literal {
                is_negated,
                text: self.string()?,
            },
            Some('(') if !is_negated => WrittenBody::Alternation(self.branches(depth + 1)?),
            _ => WrittenBody::CodeTable {
                is_negated,
                members: self.members()?,
            },
        })
    }

    /// Reads an alternation, from its opening parenthesis.
    fn branches(&mut self, depth: usize) -> Parsed<Vec<Vec<WrittenAtom>>> {
        if depth > MOST_DEPTH {
            let message = format!("alternations may nest at most {MOST_DEPTH} deep");
            return Err(self.error_since(self.at, message));
        }
        self.eat('(');
        let mut branches = vec![self.sequence(depth)?];
        while self.eat(',') {
            branches.push(self.sequence(depth)?);
        }
        self.require(')', "a comma and another choice, or a closing parenthesis")?;
        Ok(branches)
    }

    /// Reads one or more codes, sets and ranges, such as `AN["-"]`.
    fn members(&mut self) -> Parsed<Vec<Member>> {
        let mut members = Vec::new();
        loop {
            let start = self.at;
            match self.peek() {
                Some('[') => match self.set_or_range() {
                    Ok(member) => members.push(member),
                    // In `x?1N[y`, the pattern ends before the bracket.
                    Err(_) if self.is_embedded && !members.is_empty() => {
                        self.at = start;
                        break;
                    }
                    Err(error) => return Err(error),
                },
                Some(letter) if letter.is_alphabetic() => members.push(self.code(letter)?),
                _ => break,
            }
        }
        if members.is_empty() {
            let body = "a code such as N, a \"literal\" or an (alternation) after the count";
            return Err(self.expected(body));
        }
        Ok(members)
    }

    /// Reads a pattern code that begins with `letter`, which is the next character.
    fn code(&mut self, letter: char) -> Parsed<Member> {
        let start = self.at;
        self.eat(letter);
        if matches!(letter, 'Y' | 'Z' | 'y' | 'z') {
            let word = self
                .eat_while(|inner| inner.is_alphanumeric() && !inner.eq_ignore_ascii_case(&letter));
            let is_closed = !word.is_empty()
                && (self.eat(letter.to_ascii_uppercase()) || self.eat(letter.to_ascii_lowercase()));
            if !is_closed {
                let message = format!(
                    "a code that begins with {letter} is a word between two, such as YVOWELY"
                );
                return Err(self.error_since(start, message));
            }
        }
        Ok(Member::Code(self.text[start..self.at].to_uppercase()))
    }

    /// Reads `["abc"]` or `["a":"f"]`, from its opening bracket.
    fn set_or_range(&mut self) -> Parsed<Member> {
        let start = self.at;
        self.eat('[');
        let constants = self.constants()?;
        let member = if self.eat(':') {
            let low = constants;
            let high = self.constants()?;
            if low.len() > 1 || high.len() > 1 {
                let message = "each end of a range is at most one character";
                return Err(self.error_since(start, message));
            }
            Member::Range(low.first().copied(), high.first().copied())
        } else {
            Member::Set(constants)
        };
        self.require(']', "a closing bracket")?;
        Ok(member)
    }

    /// Reads a string or a call of `$CHAR`.
    fn constants(&mut self) -> Parsed<Vec<Constant>> {
        if self.peek() == Some('"') {
            return self.string();
        }

        let start = self.at;
        let name = self
            .eat_while(|character| character == '$' || character.is_ascii_alphabetic())
            .to_uppercase();
        if !matches!(&*name, "$C" | "$CHAR") || !self.eat('(') {
            let message = "expected a \"string\" or $CHAR(...), as in [\"a\":\"f\"]";
            return Err(self.error_since(start, message));
        }

        let mut codes = vec![self.character_code()?];
        while self.eat(',') {
            codes.push(self.character_code()?);
        }
        self.require(')', "a closing parenthesis")?;
        Ok(codes)
    }

    fn character_code(&mut self) -> Parsed<Constant> {
        let Some(code) = self.number() else {
            return Err(self.expected("a character's code"));
        };
        // No character has the code `u32::MAX`, so it can stand for any that is higher.
        Ok(Constant::Code(code.try_into().unwrap_or(u32::MAX)))
    }

    /// Reads a string from its opening quote. Two quotes within it stand for one.
    fn string(&mut self) -> Parsed<Vec<Constant>> {
        let start = self.at;
        let mut text = Vec::new();
        self.eat('"');
        loop {
            let unquoted = self.eat_while(|character| character != '"');
            text.extend(unquoted.chars().map(Constant::Character));
            if !self.eat('"') {
                return Err(self.error_since(start, "this literal has no closing quote"));
            }
            let is_doubled = self.eat('"');
            if !is_doubled {
                return Ok(text);
            }
            text.push(Constant::Character('"'));
        }
    }

    /// Reads what stands in parentheses after an atom, if anything does. It may be any M variable,
    /// with subscripts, so this only finds its end and leaves the parsing to M.
    fn destination(&mut self) -> Parsed<Option<String>> {
        let start = self.at;
        if !self.eat('(') {
            return Ok(None);
        }
        let begins_name = |first: char| first.is_alphabetic() || "%^@$".contains(first);
        if !self.peek().is_some_and(begins_name) {
            let message = "expected a name to capture into; an alternation needs a count before it";
            return Err(self.error_since(start, message));
        }

        let mut open_parentheses = 1;
        while open_parentheses > 0 {
            self.eat_while(|character| !matches!(character, '(' | ')' | '"'));
            if self.eat('(') {
                open_parentheses += 1;
            } else if self.eat(')') {
                open_parentheses -= 1;
            } else if self.peek() == Some('"') {
                self.string()?;
            } else {
                return Err(self.error_since(start, "this capture has no closing parenthesis"));
            }
        }
        Ok(Some(self.text[start + 1..self.at - 1].to_owned()))
    }
}
