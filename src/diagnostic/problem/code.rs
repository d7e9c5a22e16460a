//! How M code can fail, as the job that ran it sees that.

use crate::diagnostic::error::Error;

/// M code has failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum CodeProblem {
    Raised(RaisedError),
    /// It ran `HALT` where it was to give a value.
    HaltedWithoutResult,
    /// None of the `folders` has a file for the routine.
    NoRoutine {
        name: String,
        folders: Vec<String>,
    },
}

/// An error of the M language that no trap caught. Its code and message are M's own, because M code
/// reads them in `$ECODE` and `$ZSTATUS`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct RaisedError {
    pub(crate) code: String,
    pub(crate) message: String,
    /// What failed outside M, such as reading a routine. It says more than the message does.
    pub(crate) cause: Option<Error>,
    /// Where it was raised, such as `LABEL+1^ROUTINE`. This is empty outside a routine.
    pub(crate) place: String,
    /// The line of code, with a caret under the command. This may be empty.
    pub(crate) excerpt: String,
}
