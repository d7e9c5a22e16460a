//! Parsed M code, ready to run.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::Machine;
use super::closure::Code;
use super::fault::{Fault, Run};
use super::value::Value;
use super::variables::Symbol;
use crate::number::{Decimal, NumberFault};
use crate::pattern::{Pattern, Syntax};

#[repr(u8)]
pub(super) enum Expr {
    Constant(Value),
    /// A local with no subscripts, the commonest reference by far.
    Local(Symbol),
    Number(Code<Decimal>),
    Truth(Code<bool>),
    /// Appends its string to the stack of text.
    Text(Code<()>),
    Value(Code<Value>),
    /// `A_B_C`
    Concatenate(Vec<Expr>),
    /// `$$LABEL^ROUTINE(A,.B)`
    Call(Box<Call>),
    /// What other systems have and this one lacks. It fails only if it is reached.
    Fault(Box<Fault>),
}

impl Expr {
    /// Any expression that has no closure of its own kind. It is taken to change locals.
    pub(super) fn by(closure: impl Fn(&mut Machine) -> Run<Value> + 'static) -> Self {
        Self::Value(Code::new(false, closure))
    }

    pub(super) fn is_pure(&self) -> bool {
        match self {
            Self::Constant(_) | Self::Local(_) | Self::Fault(_) => true,
            Self::Number(Code { is_pure, .. })
            | Self::Truth(Code { is_pure, .. })
            | Self::Text(Code { is_pure, .. })
            | Self::Value(Code { is_pure, .. }) => *is_pure,
            Self::Concatenate(parts) => are_pure(parts),
            Self::Call(_) => false,
        }
    }

    /// Whether its result is built on the stack of text.
    #[inline(always)]
    pub(super) fn is_built(&self) -> bool {
        matches!(self, Self::Text(_) | Self::Concatenate(_))
    }

    pub(super) fn is_numeric(&self) -> bool {
        matches!(
            self,
            Self::Constant(Value::Number(_)) | Self::Number(_) | Self::Truth(_)
        )
    }

    /// For an operand that is only used as a string: a constant number is spelled out once.
    pub(super) fn spelled(self) -> Self {
        if let Self::Constant(value) = self {
            Self::Constant(Value::String(value.into_string()))
        } else {
            self
        }
    }

    /// For an operand that is borrowed while `later` ones are evaluated: a local that they might change is copied.
    pub(super) fn before<'e>(self, later: impl IntoIterator<Item = &'e Self>) -> Self {
        match self {
            Self::Local(symbol) if !are_pure(later) => {
                Self::Value(Code::new(true, move |machine| {
                    machine.local(symbol).cloned()
                }))
            }
            other => other,
        }
    }
}

pub(super) fn are_pure<'e>(exprs: impl IntoIterator<Item = &'e Expr>) -> bool {
    exprs.into_iter().all(Expr::is_pure)
}

#[derive(Clone, Copy)]
pub(super) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Quotient,
    Modulo,
    Power,
}

impl Arithmetic {
    #[inline(always)]
    pub(super) fn apply(self, left: Decimal, right: Decimal) -> Result<Decimal, NumberFault> {
        match self {
            Self::Add => left.plus(right),
            Self::Subtract => left.plus(right.negated()),
            Self::Multiply => left.times(right),
            Self::Divide => left.divided_by(right),
            Self::Quotient => left.quotient(right),
            Self::Modulo => left.modulo(right),
            Self::Power => left.power(right),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Relation {
    Equals,
    Less,
    Greater,
    Contains,
    Follows,
    SortsAfter,
    And,
    Or,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Inspection {
    Data,
    Get,
    Increment,
    Name,
    Next,
    Order,
    Query,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Special {
    Device,
    ErrorCode,
    ErrorStack,
    ErrorTrap,
    Horolog,
    Io,
    Job,
    Key,
    Quit,
    Reference,
    Stack,
    Storage,
    System,
    Test,
    TransactionLevel,
    TransactionRestarts,
    X,
    Y,
    CharacterSet,
    DateForm,
    EndOfFile,
    ErrorText,
    Level,
    Position,
    Status,
    Version,
}

/// Something written in place, or named by `@` and an expression.
pub(super) enum Either<T> {
    Direct(T),
    Indirect(Expr),
}

pub(super) struct PatternSite {
    pub(super) syntax: Syntax,
    /// With the generation of the character set that it was compiled for.
    pub(super) compiled: RefCell<Option<(u64, Rc<Pattern>)>>,
}

pub(super) struct Reference {
    pub(super) base: Base,
    pub(super) subscripts: Vec<Expr>,
}

pub(super) enum Base {
    Named(Symbol),
    /// `^(1)`
    Naked,
    /// `@X`, or `@X@(1)`
    Indirect(Expr),
    Elsewhere(Symbol, Environment),
    Fault(Fault),
}

/// `|A|` or `[A,B]`, after a caret.
pub(super) struct Environment {
    pub(super) brackets: [u8; 2],
    pub(super) parts: Vec<Expr>,
}

/// `LABEL+OFFSET^ROUTINE`, with any part left out.
#[derive(Default)]
pub(super) struct Entry {
    pub(super) label: Option<Either<String>>,
    pub(super) offset: Option<Expr>,
    pub(super) routine: Option<Either<String>>,
    /// For one with only constant parts: the routine that it was reached from, and where it led.
    pub(super) known: Cell<Option<(usize, Found)>>,
}

/// What runs after a line.
#[derive(Clone, Copy)]
pub(super) enum Next {
    Line(usize),
    /// The end of the code, or of the block.
    End,
    /// A line with parameters, which only a call may reach.
    Formals(usize),
}

/// The line that an entry names.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub(super) routine: usize,
    pub(super) line: usize,
    pub(super) first: Next,
}

pub(super) struct Call {
    pub(super) entry: Entry,
    pub(super) actuals: Option<Vec<Actual>>,
}

pub(super) enum Actual {
    Missing,
    Value(Expr),
    /// `.NAME`
    Reference(Either<Symbol>),
}

/// One of `$LISTBUILD`'s arguments.
pub(super) enum ListItem {
    Missing,
    Value(Expr),
    /// `$DOUBLE(X)`
    Double(Expr),
}

/// What SET can assign to.
pub(super) enum Target {
    Variable(Reference),
    /// The delimiter, then perhaps the first and last piece.
    Piece(Reference, Expr, Vec<Expr>),
    Extract(Reference, Vec<Expr>),
    Special(Special),
    Indirect(Expr),
}

/// One argument of a command. `SET A=1,B=2` is two of these.
pub(super) struct Command {
    /// Where it is in its source.
    pub(super) at: usize,
    pub(super) action: Action,
}

/// The lines between braces.
pub(super) type Block = Vec<Vec<Command>>;

#[repr(u8)]
pub(super) enum Action {
    /// A postconditional, and what it governs.
    When(Expr, Vec<Command>),
    /// `@X` in place of arguments.
    Indirect(Verb, Expr),
    SetLocal(Symbol, Expr),
    /// Any other SET.
    Run(Code<()>),
    Kill(Reference),
    /// GT.M's ZKILL, which spares the descendants.
    KillValue(Reference),
    KillAllBut(Vec<Either<Symbol>>),
    New(Symbol),
    NewSpecial(Special),
    NewAllBut(Vec<Either<Symbol>>),
    Merge(Box<[Reference; 2]>),
    Do(Box<Call>),
    /// With where its block starts, once that is known.
    DoBlock(Cell<Option<Next>>),
    Goto(Box<Entry>),
    Execute(Expr),
    Quit(Option<Expr>),
    /// GT.M's ZHALT has an exit status.
    Halt(Option<Expr>),
    Hang(Expr),
    /// With no condition it tests `$TEST`.
    If(Option<Expr>),
    Else,
    For(Box<Loop>),
    /// Caché's IF, ELSEIF and ELSE with braces: each branch's conditions, and its block.
    Branches(Vec<(Vec<Expr>, Block)>),
    While(Vec<Expr>, Block),
    Write(Expr),
    WriteCode(Expr),
    NewLine,
    NewPage,
    Tab(Expr),
    Read(Box<Read>),
    /// ZWRITE of everything, or of one variable.
    Show(Option<Box<Shown>>),
    /// OPEN, USE or CLOSE, and whether there is a timeout.
    Device(Expr, bool),
    /// The names and the timeout. No other process exists, so every lock is granted.
    Lock(Vec<Reference>, Option<Expr>),
    Start(Restored),
    Commit,
    Rollback(Option<Expr>),
    Restart,
    Fault(Fault),
}

/// The locals that restarting a transaction puts back.
pub(super) enum Restored {
    CannotRestart,
    All,
    These(Vec<Either<Symbol>>),
}

pub(super) struct Loop {
    /// The variable, and each start with perhaps a step and a limit.
    pub(super) control: Option<(Reference, Vec<Vec<Expr>>)>,
    pub(super) body: Block,
}

pub(super) struct Read {
    pub(super) target: Reference,
    /// `*X`
    pub(super) is_code: bool,
    pub(super) count: Option<Expr>,
    pub(super) timeout: Option<Expr>,
}

/// `A(1,:,"a":"f",*)`
pub(super) struct Shown {
    pub(super) base: Reference,
    /// For each subscript, its least and greatest. One expression alone is both.
    pub(super) bounds: Vec<Vec<Option<Expr>>>,
    pub(super) has_descendants: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Verb {
    Break,
    Close,
    Do,
    Else,
    For,
    Goto,
    Halt,
    Hang,
    If,
    Job,
    Kill,
    KillValue,
    Lock,
    Merge,
    New,
    Open,
    Quit,
    Read,
    Set,
    Commit,
    Restart,
    Rollback,
    Start,
    Use,
    View,
    While,
    Write,
    Execute,
    Exit,
    Show,
    Unknown,
}
