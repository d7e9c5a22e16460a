//! What the user can change to get past an error or a warning.

/// An option or a variable that a message can refer to. Only `cli` knows how each is spelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Setting {
    // Encodings and conversion.
    /// The encoding that a conversion reads.
    From,
    /// The encoding that a sort or a search reads.
    LineEncoding,
    /// The policy for bytes that are not valid in the input's encoding.
    Invalid,
    /// The policy for characters that the target encoding lacks.
    Unmappable,
    /// The length of the input's fixed records.
    FromRecords,
    /// The length of the output's fixed records.
    ToRecords,
    Map,
    Delete,
    Keep,

    // Exports.
    SkipGlobal,
    NoLists,

    // Sorting and searching.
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

    // Folders, and the limits on M code.
    /// The folder for what a sort cannot hold in memory.
    SpillFolder,
    /// The environment's folder for temporary files.
    TemporaryFolder,
    MaxDepth,
    MaxNesting,
    MaxString,
    MaxSteps,
    MaxArrays,
}

/// A change that a message suggests.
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
    /// Choose a policy for invalid bytes that does not stop the job.
    AllowInvalid,
    /// Choose a policy for unmappable characters that does not stop the job.
    AllowUnmappable,
    /// Replace the file in spite of the warning.
    Force,
}
