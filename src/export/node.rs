//! One node of a global: its name, its subscripts and its value, in no particular format.

use std::ops::Range;

/// A node whose strings are unquoted, but still in the encoding of its export.
/// One is reused for many nodes, so that reading a node allocates nothing.
#[derive(Default)]
pub(crate) struct Node {
    pub(crate) subscripts: Vec<Term>,
    pub(crate) value: Term,
    /// If it was read from a file: where its reference ends in its record's first line.
    pub(crate) reference_length: usize,
    /// The name, and after it the string of each term.
    pub(super) strings: Vec<u8>,
    name_length: usize,
}

/// A subscript, a value or an item of a list.
#[derive(Default)]
pub(crate) struct Term {
    pub(crate) syntax: TermSyntax,
    /// If it was read from a file: where it is written in its line.
    pub(crate) source: Range<usize>,
    /// Where its string is among those of its node.
    pub(super) string: Range<usize>,
}

/// How a term was written, or is to be written.
#[derive(Default)]
pub(crate) enum TermSyntax {
    /// A number, or in a list `$double()` or nothing at all. Its string is just what is written.
    Bare,
    /// Literals and `$C()`, joined by `_`.
    Quoted,
    /// A line of its own, as a value has in GO.
    #[default]
    Raw,
    /// `$lb()` of these items, as Caché writes a list. Its string is the list that they make.
    List(Vec<Term>),
}

impl Node {
    /// Empties the node, and gives it a `name`, which includes any caret.
    #[inline]
    pub(crate) fn begin(&mut self, name: &[u8]) {
        self.subscripts.clear();
        self.value = Term::default();
        self.strings.clear();
        self.strings.extend_from_slice(name);
        self.name_length = name.len();
    }

    /// Stores `string`, and returns a term for it, to be made a subscript, the value or an item.
    #[inline]
    pub(crate) fn add_term(&mut self, syntax: TermSyntax, string: &[u8]) -> Term {
        let start = self.strings.len();
        self.strings.extend_from_slice(string);
        Term {
            syntax,
            source: 0..0,
            string: start..self.strings.len(),
        }
    }

    /// Its name, with the caret if it is a global's.
    #[inline]
    pub(crate) fn name(&self) -> &[u8] {
        &self.strings[..self.name_length]
    }

    /// How many bytes its name and all its strings have so far.
    #[inline]
    pub(crate) fn string_bytes(&self) -> usize {
        self.strings.len()
    }

    /// The string of `term`, which must be one of this node's.
    #[inline]
    pub(crate) fn string(&self, term: &Term) -> &[u8] {
        &self.strings[term.string.clone()]
    }

    #[inline]
    pub(crate) fn subscript_strings(&self) -> impl Iterator<Item = &[u8]> {
        self.subscripts.iter().map(|term| self.string(term))
    }
}
