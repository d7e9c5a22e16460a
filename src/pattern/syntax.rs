//! A pattern as it was written, before any profile gives its codes a meaning.
//!
//! A pattern is a sequence of *atoms*. Each is a count, a body and perhaps a capture, as in
//! `1.3N(area)`. `parser` has the grammar.

/// The upper bound of a count that has none, such as that of `1.N`.
pub(super) const UNBOUNDED: usize = usize::MAX;

/// A parsed pattern.
#[derive(Clone)]
pub(crate) struct Syntax {
    pub(super) atoms: Vec<WrittenAtom>,
}

#[derive(Clone)]
pub(super) struct WrittenAtom {
    /// The fewest repetitions of the body.
    pub(super) least: usize,
    /// The most repetitions, or [`UNBOUNDED`]. It is never below `least`.
    pub(super) most: usize,
    pub(super) body: WrittenBody,
    /// The variable to capture into: the `area` of `3N(area)`.
    pub(super) destination: Option<String>,
    /// The atom's text without the destination, for explaining a mismatch. It is empty for an
    /// alternation, which is explained by the atoms inside it.
    pub(super) spelling: String,
}

#[derive(Clone)]
pub(super) enum WrittenBody {
    /// One character that is in any of the members, or in none if it is negated: `'AN["-"]`.
    CodeTable {
        is_negated: bool,
        members: Vec<Member>,
    },
    /// This text, or any other of the same length if it is negated: `'"text"`.
    Literal {
        is_negated: bool,
        text: Vec<Constant>,
    },
    /// Any one of several sequences: `(1A1N,2P)`.
    Alternation(Vec<Vec<WrittenAtom>>),
}

#[derive(Clone)]
pub(super) enum Member {
    /// A pattern code, in capitals: `N` or `YVOWELY`.
    Code(String),
    /// Any of these characters: `["abc"]`.
    Set(Vec<Constant>),
    /// The characters that collate between two: `["a":"f"]`. An end that is `""` is open.
    Range(Option<Constant>, Option<Constant>),
}

/// One character of a literal, a set or a range.
#[derive(Clone, Copy)]
pub(super) enum Constant {
    Character(char),
    /// An argument of `$CHAR`. The profile says which character it is.
    Code(u32),
}

impl Syntax {
    /// Makes each literal stand for its bytes in UTF-8, for matching strings that are plain bytes.
    pub(crate) fn split_into_bytes(&mut self) {
        split_literals(&mut self.atoms);
    }

    /// Returns the name of each pattern code that the pattern uses, in order and with repeats.
    pub(crate) fn codes(&self) -> Vec<&str> {
        let mut names = Vec::new();
        collect_codes(&self.atoms, &mut names);
        names
    }
}

fn split_literals(atoms: &mut [WrittenAtom]) {
    for atom in atoms {
        match &mut atom.body {
            WrittenBody::Literal { text, .. } => *text = utf8_codes(text),
            WrittenBody::Alternation(branches) => {
                for branch in branches {
                    split_literals(branch);
                }
            }
            WrittenBody::CodeTable { .. } => {}
        }
    }
}

fn utf8_codes(text: &[Constant]) -> Vec<Constant> {
    let mut codes = Vec::new();
    for &constant in text {
        match constant {
            Constant::Character(character) => {
                for byte in character.encode_utf8(&mut [0; 4]).bytes() {
                    codes.push(Constant::Code(byte.into()));
                }
            }
            Constant::Code(_) => codes.push(constant),
        }
    }
    codes
}

fn collect_codes<'s>(atoms: &'s [WrittenAtom], names: &mut Vec<&'s str>) {
    for atom in atoms {
        match &atom.body {
            WrittenBody::CodeTable { members, .. } => {
                for member in members {
                    if let Member::Code(name) = member {
                        names.push(name);
                    }
                }
            }
            WrittenBody::Alternation(branches) => {
                for branch in branches {
                    collect_codes(branch, names);
                }
            }
            WrittenBody::Literal { .. } => {}
        }
    }
}
