//! What the user can change to get past an error or a warning.

/// Something that the user sets. Only `cli` knows how each is spelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Setting {
    /// The encoding that a conversion reads.
    From,
    /// The encoding that a line-wise command reads.
    LineEncoding,
    Invalid,
    Unmappable,
    FromRecords,
    ToRecords,
    Map,
    Delete,
    Keep,

    SkipGlobal,
    NoLists,
    Key,
    Separator,
    Numeric,
    IgnoreCase,
    IgnoreBlanks,
    Reverse,
    Locale,
    NumbersFirst,
    ZeroTerminated,
    Header,
    EmitKeys,
    Expression,

    SpillFolder,
    /// The environment's folder for temporary files.
    TemporaryFolder,
    MaxDepth,
    MaxNesting,
    MaxString,
    MaxSteps,
    MaxArrays,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Remedy {
    LeaveOut(Setting),
    RaiseLimit(Setting),
    ChooseOtherFolder(Setting),
    /// Find out the input's encoding, and name it.
    NameEncoding,
    /// Read the input in this superset of its encoding, which has the code that was refused.
    ReadAsWider(String),
    /// Read the input as UTF-8, and its other lines in this encoding.
    FallBackTo(String),
    /// Read the UTF-8 words of a line as UTF-8, though the rest is in the fallback encoding.
    Repair,
    AllowInvalid,
    AllowUnmappable,

    /// Replace the file whatever speaks against that.
    Force,
}
