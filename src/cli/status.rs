//! The exit status of a command.

/// How a command ended. The variants are in order of severity, and a command that works on several
/// files ends with the greatest status of any of them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ExitStatus {
    Success = 0,
    /// The data cannot be converted, is out of order, has no match or has findings, or M code
    /// failed.
    DataFailure = 1,
    /// The command line is wrong, or a file cannot be read or written.
    UsageOrIoFailure = 2,
}

impl ExitStatus {
    /// The number that the process exits with.
    pub(super) fn code(self) -> u8 {
        self as u8
    }
}
