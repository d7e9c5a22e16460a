//! The crate's one error type. Its `Display` and `Debug` are in `cli::wording`, with all other
//! text.

use std::io;

use super::finding::Diagnostic;
use super::position::FilePosition;
use super::problem::{FileProblem, Problem};
use super::remedy::Remedy;

/// Whose fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The data cannot be processed as asked.
    Data,
    /// A name, an option or a profile is wrong.
    Usage,
    /// An input cannot be read.
    Read,
    /// The output cannot be written.
    Write,
    /// Whoever was reading the output has gone.
    ClosedOutput,
}

/// A failure. Its text says where it happened and what to do about it.
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    /// This is boxed, so that a `Result` on a hot path stays small.
    details: Box<Diagnostic<Problem>>,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// Whose fault this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn details(&self) -> &Diagnostic<Problem> {
        &self.details
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind, problem: impl Into<Problem>) -> Self {
        Self {
            kind,
            details: Box::new(Diagnostic::new(problem.into())),
        }
    }

    pub(crate) fn data(problem: impl Into<Problem>) -> Self {
        Self::new(ErrorKind::Data, problem)
    }

    pub(crate) fn usage(problem: impl Into<Problem>) -> Self {
        Self::new(ErrorKind::Usage, problem)
    }

    /// The error for an input at `path` that cannot be read because of `problem`.
    pub(crate) fn unreadable(path: &str, problem: impl Into<Problem>) -> Self {
        Self::new(ErrorKind::Read, problem).in_file(path)
    }

    /// The error for a failed read of the input at `path`.
    pub(crate) fn read(path: &str, cause: &io::Error) -> Self {
        Self::unreadable(path, problem_of(cause))
    }

    /// The error for a failed write. A closed pipe has a kind of its own.
    pub(crate) fn write(cause: io::Error) -> Self {
        let kind = match cause.kind() {
            io::ErrorKind::BrokenPipe => ErrorKind::ClosedOutput,
            _ => ErrorKind::Write,
        };
        Self::new(kind, problem_of(&cause))
    }

    /// Wraps this so that it can pass through `Read` or `Write`, which know only `io::Error`.
    /// [`Self::read`] and [`Self::write`] unwrap it again.
    pub(crate) fn into_io(self, kind: io::ErrorKind) -> io::Error {
        io::Error::new(kind, self)
    }

    /// The same failure under another kind, for a caller that knows better whose fault it is.
    pub(crate) fn with_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    /// Says that this was met in the file at `path`. If it already names a file, such as a
    /// routine's, it is nested in a new error, so that the message shows both.
    pub(crate) fn in_file(mut self, path: &str) -> Self {
        if self.details.path.is_some() {
            self = Self::new(self.kind, Problem::Inner(self));
        }
        self.details.path = Some(path.to_owned());
        self
    }

    pub(crate) fn at(mut self, place: FilePosition) -> Self {
        self.details.place = Some(place);
        self
    }

    pub(crate) fn at_line(self, path: &str, line: u64) -> Self {
        self.in_file(path).at(FilePosition::line(line))
    }

    pub(crate) fn with_remedy(mut self, remedy: Remedy) -> Self {
        self.details.remedies.push(remedy);
        self
    }
}

/// The error that [`Error::into_io`] wrapped in `cause`, or else the system's reason.
fn problem_of(cause: &io::Error) -> Problem {
    if let Some(inner) = cause.get_ref()
        && let Some(wrapped) = inner.downcast_ref::<Error>()
    {
        return Problem::Inner(wrapped.clone());
    }
    let reason = system_reason(cause);
    Problem::File(FileProblem::System { reason })
}

/// The system's own words without the error number, such as `No such file or directory`.
pub(crate) fn system_reason(cause: &io::Error) -> String {
    let text = cause.to_string();
    match text.rsplit_once(" (os error ") {
        Some((words, _)) => words.to_owned(),
        None => text,
    }
}
