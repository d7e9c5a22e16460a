//! Why an export of an M database cannot be read or written.
//!
//! An export of globals is a list of *nodes*, each of which is a *reference* such as `^A(1)` and a
//! value. ZWR has a node on each line, as in `^A(1)="x"`. GO has the reference on one line, and the
//! unquoted value on the next.

/// An export cannot be read or written. Each `node` is a reference, and each `start` is the
/// beginning of the line at fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ExportProblem {
    Unreadable(UnreadableExport),
    BrokenHeader,
    /// A slow pipe's first lines were converted as text before they turned out to begin an export.
    HeaderTooLate,
    /// The input's format is to be changed, but it has no export's header.
    NoHeader,
    /// The job needs nodes, and the input is an archive of routines.
    NoNodes(NodeJob),
    /// Printing the lines around a match would separate GO's references from their values.
    ContextInGo,
    /// These two inputs are to make one output, but only one of them is an export.
    MixedWithText {
        first: String,
        later: String,
    },
    /// An input cannot be added to the kind of export that the output already is.
    MixedKinds {
        input: ExportKind,
        output: ExportKind,
    },
    /// The target encoding has shift states, and no M system stores globals in such a one.
    StatefulTarget {
        to: String,
    },
    /// The lines are to end in NEL, which an export's can only do in EBCDIC.
    NelOutsideEbcdic,
    NotANode {
        start: String,
        kind: ExportKind,
    },
    /// The caret is followed by an environment or the like, and not by the plain name of a global.
    NotAPlainName {
        start: String,
    },
    /// The line stops where this part is due.
    NodeCutShort(NodePart),
    UnexpectedInNode {
        expected: NodePart,
        found: String,
    },
    /// A line of ZWR has a reference and no value.
    NoValueInZwr,
    /// A line of GO that should have only a reference has a value too, as ZWR would.
    ValueInGoReference,
    /// A GO export ends after a reference.
    NoValueLine,
    UnclosedString,
    /// A code in `$C()` is no character of the encoding.
    CodeIsNoCharacter {
        encoding: String,
    },
    /// `$LIST` values are nested more than `limit` deep.
    ListTooDeep {
        limit: usize,
    },
    /// Once converted, the name of the global would not be a valid name.
    NameSpoiled {
        node: String,
    },
    /// The node has raw bytes that the target encoding cannot hold.
    BytesNotCarried {
        node: String,
    },
    /// The node's value cannot be written in GO, which has no escapes.
    NotForGo {
        node: String,
        obstacle: GoObstacle,
    },
    /// Conversion gives `node` the same reference as `earlier`, so loading it would overwrite that.
    /// `count` nodes in all would be lost so. `is_lossy` says that a conversion which loses less
    /// could keep them apart.
    Collision {
        node: String,
        earlier: String,
        earlier_path: String,
        earlier_line: u64,
        count: u64,
        is_lossy: bool,
    },
}

/// The kinds of export that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ExportKind {
    Zwr,
    Go,
    Routines,
}

/// The kinds of export that are recognised, but cannot be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UnreadableExport {
    /// A binary extract of GT.M.
    GtmBinary,
    /// A block-format export of Caché or IRIS.
    Gof,
    /// An XML export of Caché or IRIS.
    Xml,
}

/// A job that needs an export's nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NodeJob {
    Sort,
    Match,
    Load,
}

/// What the syntax of a node calls for next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NodePart {
    CommaOrParenthesis,
    Parenthesis,
    EqualsSign,
    StringOrNumber,
    /// A quoted literal, `$C()` or `$ZCH()`.
    StringPiece,
    LineEnd,
}

/// What keeps a value out of a GO export.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GoObstacle {
    /// It has a line feed, which would end its line early.
    LineFeed,
    /// It ends in a carriage return, which would be read as part of the line end.
    FinalReturn,
    /// It has bytes that are not UTF-8.
    BadBytes,
}
