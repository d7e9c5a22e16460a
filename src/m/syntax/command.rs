//! The tree of a command. Each variant shows the source that it stands for.

use super::expression::{Call, EntryReference, Expression, MaybeIndirect, Reference};
use super::keywords::{Special, Verb};
use crate::m::fault::Fault;

/// One argument of a command. `SET A=1,B=2` is two of these.
pub(in crate::m) struct Command {
    /// Where it is in its source.
    pub(in crate::m) at: usize,
    pub(in crate::m) action: Action,
}

/// The commands of each line between braces, or of the rest of a FOR's line.
pub(in crate::m) type Block = Vec<Vec<Command>>;

pub(in crate::m) enum Action {
    /// A postconditional, and the arguments that it governs: `SET:X A=1,B=2`.
    When(Expression, Vec<Command>),
    /// `@X` in place of the arguments of this command.
    Indirect(Verb, Expression),
    /// `SET (A,B)=C`
    Set(Vec<Target>, Expression),
    Kill(Reference),
    /// GT.M's ZKILL, which spares the descendants.
    KillValue(Reference),
    /// `KILL (A,B)`, or KILL with no argument.
    KillAllBut(Vec<MaybeIndirect<String>>),
    New(String),
    NewSpecial(Special),
    /// `NEW (A,B)`, or NEW with no argument.
    NewAllBut(Vec<MaybeIndirect<String>>),
    Merge {
        target: Reference,
        source: Reference,
    },
    Do(Call),
    /// DO with no argument, which runs the block of dots below its line.
    DoBlock,
    Goto(EntryReference),
    Xecute(Expression),
    Quit(Option<Expression>),
    /// HALT, or GT.M's ZHALT with an exit status.
    Halt(Option<Expression>),
    Hang(Expression),
    /// With no condition it tests `$TEST`.
    If(Option<Expression>),
    Else,
    For(ForLoop),
    /// Caché's IF, ELSEIF and ELSE with braces.
    Branches(Vec<Branch>),
    /// Caché's WHILE with braces.
    While(Branch),
    Write(Expression),
    /// `WRITE *65`
    WriteCode(Expression),
    /// `WRITE !`
    NewLine,
    /// `WRITE #`
    NewPage,
    /// `WRITE ?10`
    Tab(Expression),
    Read(Read),
    /// ZWRITE of one variable, or of all the locals.
    Zwrite(Option<Zwrite>),
    /// `ZPRINT FIRST^ROUTINE:LAST`. With no argument it prints the current routine.
    Zprint {
        first: Option<EntryReference>,
        last: Option<EntryReference>,
    },
    /// `ZSHOW "SV":DESTINATION`
    Zshow {
        codes: Expression,
        destination: Option<Reference>,
    },
    /// `VIEW "KEYWORD":A:B`, with the keyword first.
    View(Vec<Expression>),
    /// OPEN, USE or CLOSE. Their parameters change nothing here, and are not kept.
    Device {
        name: Expression,
        has_timeout: bool,
    },
    Lock {
        names: Vec<Reference>,
        timeout: Option<Expression>,
    },
    StartTransaction(RestartedLocals),
    Commit,
    /// TROLLBACK, perhaps to a level.
    Rollback(Option<Expression>),
    Restart,
    /// What does not parse, or is not supported. It fails only if it is reached.
    Fault(Box<Fault>),
}

/// What SET can assign to.
pub(in crate::m) enum Target {
    Variable(Reference),
    /// `$PIECE(X,"^",2,3)`. The `bounds` are the first and last piece, as far as they are given.
    Piece {
        variable: Reference,
        delimiter: Expression,
        bounds: Vec<Expression>,
    },
    /// `$EXTRACT(X,2,3)`
    Extract {
        variable: Reference,
        bounds: Vec<Expression>,
    },
    Special(Special),
}

/// A block that runs if all of its conditions are true. ELSE has none.
pub(in crate::m) struct Branch {
    pub(in crate::m) conditions: Vec<Expression>,
    pub(in crate::m) block: Block,
}

pub(in crate::m) struct ForLoop {
    /// The variable and what it runs through. A FOR with no argument has neither.
    pub(in crate::m) control: Option<(Reference, Vec<ForParameter>)>,
    pub(in crate::m) body: Block,
}

pub(in crate::m) enum ForParameter {
    Value(Expression),
    /// `START:STEP:LIMIT`
    Count {
        start: Expression,
        step: Expression,
        limit: Option<Expression>,
    },
}

/// `READ X#COUNT:TIMEOUT`
pub(in crate::m) struct Read {
    pub(in crate::m) target: Reference,
    /// Whether it is `*X`, which reads the code of one character.
    pub(in crate::m) reads_code: bool,
    pub(in crate::m) count: Option<Expression>,
    pub(in crate::m) timeout: Option<Expression>,
}

/// `ZWRITE A(1,:,"a":"f",*)`
pub(in crate::m) struct Zwrite {
    /// The variable, without the subscripts that are written here.
    pub(in crate::m) variable: Reference,
    pub(in crate::m) ranges: Vec<SubscriptRange>,
    /// Whether nodes below the ranges are shown too.
    pub(in crate::m) has_descendants: bool,
}

pub(in crate::m) enum SubscriptRange {
    Exactly(Expression),
    /// `LEAST:GREATEST`. A side that is left out has no bound.
    Between(Option<Expression>, Option<Expression>),
}

/// The argument of TSTART: the locals that TRESTART puts back.
pub(in crate::m) enum RestartedLocals {
    CannotRestart,
    All,
    These(Vec<MaybeIndirect<String>>),
}
