//! The tree of an expression. Each variant shows the source that it stands for.

use super::keywords::{Function, Inspection, Special};
use crate::m::fault::Fault;
use crate::pattern;

pub(in crate::m) enum Expression {
    /// `"text"`, without its quotes.
    Text(Vec<u8>),
    /// `1.5E3`, as it is written.
    Number(Vec<u8>),
    /// `X`, `^G(1)` or `@NAME`
    Variable(Reference),
    /// `-A`, `+A` or `'A`
    Unary(Unary, Box<Expression>),
    /// `A+B*C`. M has no precedence, so this is worked from left to right.
    Arithmetic(Box<Expression>, Vec<(Arithmetic, Expression)>),
    /// `A_B_C`
    Concatenation(Vec<Expression>),
    /// `A=B`, or `A'=B` if it is negated.
    Relation {
        relation: Relation,
        is_negated: bool,
        left: Box<Expression>,
        right: Box<Expression>,
    },
    /// `A?3N`, or `A'?3N` if it is negated.
    Match {
        is_negated: bool,
        subject: Box<Expression>,
        pattern: MaybeIndirect<pattern::Syntax>,
    },
    /// `$HOROLOG`
    Special(Special),
    /// `$PIECE(A,B,C)`, with a number of arguments that the function takes.
    Function(Function, Vec<Expression>),
    /// `$ORDER(A(1),-1)`, whose first argument is a variable and not its value.
    Inspection {
        inspection: Inspection,
        variable: Reference,
        second: Option<Box<Expression>>,
    },
    /// `$SELECT(A:B,1:C)`
    Select(Vec<Choice>),
    /// `$TEXT(LABEL+1^ROUTINE)`
    SourceLine(EntryReference),
    /// `$LISTBUILD(A,,B)`
    ListBuild(Vec<ListArgument>),
    /// `$$LABEL^ROUTINE(A,.B)`
    Extrinsic(Call),
    /// What other systems have and this one lacks. It fails only if it is reached.
    Fault(Box<Fault>),
}

#[derive(Clone, Copy)]
pub(in crate::m) enum Unary {
    Minus,
    Plus,
    Not,
}

#[derive(Clone, Copy)]
pub(in crate::m) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// `\`
    Quotient,
    /// `#`
    Modulo,
    /// `**`
    Power,
}

#[derive(Clone, Copy)]
pub(in crate::m) enum Relation {
    Equals,
    Less,
    Greater,
    /// `[`
    Contains,
    /// `]`
    Follows,
    /// `]]`
    SortsAfter,
    And,
    Or,
}

/// Something that is written in place, or is named by `@` and an expression.
pub(in crate::m) enum MaybeIndirect<T> {
    Direct(T),
    Indirect(Box<Expression>),
}

/// A variable, with any subscripts.
pub(in crate::m) struct Reference {
    pub(in crate::m) base: Base,
    pub(in crate::m) subscripts: Vec<Expression>,
}

/// What comes before the subscripts of a reference.
pub(in crate::m) enum Base {
    /// `X`, `^G` or `^$JOB`, with its caret.
    Named(String),
    /// The `^` of `^(1)`.
    Naked,
    /// `@X`, alone or as in `@X@(1)`.
    Indirect(Box<Expression>),
    /// `^|A|G` or `^[A,B]G`: a global in the environment that `parts` name.
    Extended {
        name: String,
        brackets: [u8; 2],
        parts: Vec<Expression>,
    },
    /// A structured system variable that does not exist.
    Fault(Box<Fault>),
}

impl Reference {
    /// The name, if this is a local with no subscripts.
    pub(in crate::m) fn as_simple_local(&self) -> Option<&str> {
        match &self.base {
            Base::Named(name) if self.subscripts.is_empty() && !name.starts_with('^') => Some(name),
            _ => None,
        }
    }

    /// The `X` of `@X`, if that is all there is to this. Its value may then be more than a name.
    pub(in crate::m) fn as_bare_indirection(&self) -> Option<&Expression> {
        match &self.base {
            Base::Indirect(text) if self.subscripts.is_empty() => Some(text),
            _ => None,
        }
    }
}

/// One `CONDITION:VALUE` of `$SELECT`.
pub(in crate::m) struct Choice {
    pub(in crate::m) condition: Expression,
    pub(in crate::m) value: Expression,
}

pub(in crate::m) enum ListArgument {
    Missing,
    Value(Expression),
    /// `$DOUBLE(X)`, which makes an item of its own type.
    Double(Expression),
}

/// `LABEL+OFFSET^ROUTINE`, with any part left out.
pub(in crate::m) struct EntryReference {
    pub(in crate::m) label: Option<MaybeIndirect<String>>,
    pub(in crate::m) offset: Option<Box<Expression>>,
    pub(in crate::m) routine: Option<MaybeIndirect<String>>,
}

pub(in crate::m) struct Call {
    pub(in crate::m) entry: EntryReference,
    /// Unset if the call has no parentheses at all.
    pub(in crate::m) actuals: Option<Vec<Actual>>,
}

/// One argument of a call.
pub(in crate::m) enum Actual {
    Missing,
    Value(Expression),
    /// `.NAME`
    Reference(MaybeIndirect<String>),
}
