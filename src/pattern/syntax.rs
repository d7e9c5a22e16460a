//! The draft standard's pattern grammar.

use std::ops::Range;

pub(super) const UNBOUNDED: usize = usize::MAX;

const MOST_ATOMS: usize = 100_000;
const DEEPEST: usize = 100;

/// A pattern as it was written.
#[derive(Clone)]
pub(crate) struct Syntax {
    pub(super) atoms: Vec<Written>,
}

#[derive(Clone)]
pub(super) struct Written {
    pub(super) least: usize,
    pub(super) most: usize,
    pub(super) kind: Kind,
    /// `3N(area)`
    pub(super) destination: Option<String>,
    /// Its text, without the destination. An alternation needs none.
    pub(super) spelling: String,
}

#[derive(Clone)]
pub(super) enum Kind {
    /// `'AN["-"]`
    Codes {
        is_negated: bool,
        members: Vec<Member>,
    },
    /// `'"text"`
    Literal {
        is_negated: bool,
        text: Vec<Constant>,
    },
    /// `(1A1N,2P)`
    Choice(Vec<Vec<Written>>),
}

#[derive(Clone)]
pub(super) enum Member {
    /// `N`, `YVOWELY`
    Code(String),
    /// `["abc"]`
    Set(Vec<Constant>),
    /// `["a":"f"]`
    Range(Option<Constant>, Option<Constant>),
}

#[derive(Clone, Copy)]
pub(super) enum Constant {
    Character(char),
    /// From `$CHAR`, so the profile says which character it is.
    Code(u32),
}

pub(crate) struct SyntaxError {
    pub(crate) span: Range<usize>,
    /// The standard's code, if it has one.
    pub(crate) code: Option<&'static str>,
    pub(crate) message: String,
}

type Parsed<T> = Result<T, SyntaxError>;

impl Syntax {
    pub(crate) fn parse(text: &str) -> Parsed<Self> {
        let mut parser = Parser {
            text,
            at: 0,
            atoms: 0,
            is_embedded: false,
        };
        let atoms = parser.sequence(0)?;
        if parser.at < text.len() {
            return Err(parser
                .expected("a count, such as 1 or 2.5 or a lone point, to begin the next part"));
        }
        Ok(Self { atoms })
    }

    /// The pattern that M code has at the start of `text`, and its length.
    pub(crate) fn parse_embedded(text: &str) -> Parsed<(Self, usize)> {
        let mut parser = Parser {
            text,
            at: 0,
            atoms: 0,
            is_embedded: true,
        };
        Ok((
            Self {
                atoms: parser.sequence(0)?,
            },
            parser.at,
        ))
    }

    /// Has each literal stand for its bytes in UTF-8, for strings that are plain bytes.
    pub(crate) fn split_into_bytes(&mut self) {
        fn split(atoms: &mut [Written]) {
            let bytes = |constant: &Constant| match constant {
                Constant::Character(character) => character
                    .to_string()
                    .bytes()
                    .map(|byte| Constant::Code(byte.into()))
                    .collect(),
                code => vec![*code],
            };
            for atom in atoms {
                match &mut atom.kind {
                    Kind::Literal { text, .. } => *text = text.iter().flat_map(bytes).collect(),
                    Kind::Choice(branches) => branches.iter_mut().for_each(|branch| split(branch)),
                    Kind::Codes { .. } => {}
                }
            }
        }
        split(&mut self.atoms);
    }

    /// The names of the pattern codes that it uses.
    pub(crate) fn codes(&self) -> Vec<&str> {
        fn gather<'s>(atoms: &'s [Written], names: &mut Vec<&'s str>) {
            for atom in atoms {
                match &atom.kind {
                    Kind::Codes { members, .. } => {
                        names.extend(members.iter().filter_map(|member| {
                            if let Member::Code(name) = member {
                                Some(&**name)
                            } else {
                                None
                            }
                        }));
                    }
                    Kind::Choice(branches) => {
                        branches.iter().for_each(|branch| gather(branch, names))
                    }
                    Kind::Literal { .. } => {}
                }
            }
        }
        let mut names = Vec::new();
        gather(&self.atoms, &mut names);
        names
    }
}

struct Parser<'t> {
    text: &'t str,
    at: usize,
    atoms: usize,
    /// In M code, a `[` that opens no range is the contains operator.
    is_embedded: bool,
}

impl<'t> Parser<'t> {
    fn peek(&self) -> Option<char> {
        self.text[self.at..].chars().next()
    }

    fn eat(&mut self, wanted: char) -> bool {
        let is_there = self.peek() == Some(wanted);
        self.at += if is_there { wanted.len_utf8() } else { 0 };
        is_there
    }

    fn eat_while(&mut self, wanted: impl Fn(char) -> bool) -> &'t str {
        let rest = &self.text[self.at..];
        let taken = &rest[..rest
            .find(|character| !wanted(character))
            .unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    fn fault(&self, start: usize, message: impl Into<String>) -> SyntaxError {
        SyntaxError {
            span: start..self.at.max(start),
            code: None,
            message: message.into(),
        }
    }

    fn expected(&self, what: &str) -> SyntaxError {
        self.fault(self.at, format!("expected {what}"))
    }

    fn sequence(&mut self, depth: usize) -> Parsed<Vec<Written>> {
        let mut atoms = Vec::new();
        while self
            .peek()
            .is_some_and(|next| next == '.' || next.is_ascii_digit())
        {
            atoms.push(self.atom(depth)?);
        }
        if atoms.is_empty() {
            Err(self.expected("a count, such as the 3 of 3N or the point of .E"))
        } else {
            Ok(atoms)
        }
    }

    /// A count too large for any text is as good as another such.
    fn number(&mut self) -> Option<usize> {
        let digits = self.eat_while(|character| character.is_ascii_digit());
        (!digits.is_empty()).then(|| digits.parse().unwrap_or(UNBOUNDED).min(UNBOUNDED / 4))
    }

    fn atom(&mut self, depth: usize) -> Parsed<Written> {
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
                ..self.fault(start, "the count's upper bound is below its lower bound")
            });
        }
        let is_negated = self.eat('\'');
        let kind = match self.peek() {
            Some('"') => Kind::Literal {
                is_negated,
                text: self.string()?,
            },
            Some('(') if !is_negated => Kind::Choice(self.branches(depth + 1)?),
            _ => Kind::Codes {
                is_negated,
                members: self.members()?,
            },
        };
        self.atoms += if let Kind::Literal { text, .. } = &kind {
            text.len().max(1)
        } else {
            1
        };
        if self.atoms > MOST_ATOMS {
            return Err(self.fault(
                start,
                format!("a pattern may have at most {MOST_ATOMS} parts and literal characters"),
            ));
        }
        let spelling = if matches!(kind, Kind::Choice(_)) {
            ""
        } else {
            &self.text[start..self.at]
        }
        .to_owned();
        Ok(Written {
            least,
            most,
            kind,
            spelling,
            destination: self.destination()?,
        })
    }

    fn branches(&mut self, depth: usize) -> Parsed<Vec<Vec<Written>>> {
        if depth > DEEPEST {
            return Err(self.fault(
                self.at,
                format!("alternations may nest at most {DEEPEST} deep"),
            ));
        }
        self.eat('(');
        let mut branches = vec![self.sequence(depth)?];
        while self.eat(',') {
            branches.push(self.sequence(depth)?);
        }
        if self.eat(')') {
            Ok(branches)
        } else {
            Err(self.expected("a comma and another choice, or a closing parenthesis"))
        }
    }

    fn members(&mut self) -> Parsed<Vec<Member>> {
        let mut members = Vec::new();
        loop {
            let start = self.at;
            match self.peek() {
                Some('[') => match self.bracketed() {
                    Err(_) if self.is_embedded && !members.is_empty() => {
                        self.at = start;
                        return Ok(members);
                    }
                    member => members.push(member?),
                },
                Some(letter) if letter.is_alphabetic() => {
                    self.eat(letter);
                    if matches!(letter, 'Y' | 'Z' | 'y' | 'z') {
                        let name = self.eat_while(|inner| {
                            inner.is_alphanumeric() && !inner.eq_ignore_ascii_case(&letter)
                        });
                        if name.is_empty()
                            || !(self.eat(letter.to_ascii_uppercase())
                                || self.eat(letter.to_ascii_lowercase()))
                        {
                            return Err(self.fault(
                                start,
                                format!("a code that begins with {letter} is a word between two, such as YVOWELY"),
                            ));
                        }
                    }
                    members.push(Member::Code(self.text[start..self.at].to_uppercase()));
                }
                _ if members.is_empty() => {
                    return Err(self.expected(
                        "a code such as N, a \"literal\" or an (alternation) after the count",
                    ));
                }
                _ => return Ok(members),
            }
        }
    }

    fn bracketed(&mut self) -> Parsed<Member> {
        let start = self.at;
        self.eat('[');
        let first = self.constant()?;
        let member = match self.eat(':').then(|| self.constant()).transpose()? {
            None => Member::Set(first),
            Some(last) if first.len() <= 1 && last.len() <= 1 => {
                Member::Range(first.first().copied(), last.first().copied())
            }
            Some(_) => {
                return Err(self.fault(start, "each end of a range is at most one character"));
            }
        };
        if self.eat(']') {
            Ok(member)
        } else {
            Err(self.expected("a closing bracket"))
        }
    }

    fn constant(&mut self) -> Parsed<Vec<Constant>> {
        if self.peek() == Some('"') {
            return self.string();
        }
        let start = self.at;
        let name = self
            .eat_while(|character| character == '$' || character.is_ascii_alphabetic())
            .to_uppercase();
        if !matches!(&*name, "$C" | "$CHAR") || !self.eat('(') {
            return Err(self.fault(
                start,
                "expected a \"string\" or $CHAR(...), as in [\"a\":\"f\"]",
            ));
        }
        let mut codes = Vec::new();
        while codes.is_empty() || self.eat(',') {
            let code = self
                .number()
                .ok_or_else(|| self.expected("a character's code"))?;
            codes.push(Constant::Code(code.try_into().unwrap_or(u32::MAX)));
        }
        if self.eat(')') {
            Ok(codes)
        } else {
            Err(self.expected("a closing parenthesis"))
        }
    }

    fn string(&mut self) -> Parsed<Vec<Constant>> {
        let (start, mut text) = (self.at, Vec::new());
        while self.eat('"') {
            text.extend((self.at > start + 1).then_some(Constant::Character('"')));
            text.extend(
                self.eat_while(|character| character != '"')
                    .chars()
                    .map(Constant::Character),
            );
            if !self.eat('"') {
                return Err(self.fault(start, "this literal has no closing quote"));
            }
        }
        Ok(text)
    }

    /// Whatever stands in parentheses after an atom. M code parses it further.
    fn destination(&mut self) -> Parsed<Option<String>> {
        let start = self.at;
        if !self.eat('(') {
            return Ok(None);
        } else if !self
            .peek()
            .is_some_and(|first| first.is_alphabetic() || "%^@$".contains(first))
        {
            return Err(self.fault(
                start,
                "expected a name to capture into; an alternation needs a count before it",
            ));
        }
        let mut depth = 1;
        while depth > 0 {
            self.eat_while(|character| !"()\"".contains(character));
            match self.peek() {
                Some('"') => drop(self.string()?),
                Some(parenthesis) => {
                    depth += if self.eat(parenthesis) && parenthesis == '(' {
                        1
                    } else {
                        -1
                    }
                }
                None => return Err(self.fault(start, "this capture has no closing parenthesis")),
            }
        }
        Ok(Some(self.text[start + 1..self.at - 1].to_owned()))
    }
}
