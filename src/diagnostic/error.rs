//! The one error type. Its `Display` and `Debug` are in `cli::wording`, with all other wording.

use std::io;

use super::{Diagnostic, FileProblem, Place, Problem, Remedy};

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
    /// Boxed, so that a `Result` on a hot path stays small.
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

    /// The input at `path` cannot be read, though the system gave its bytes.
    pub(crate) fn unreadable(path: &str, problem: impl Into<Problem>) -> Self {
        Self::new(ErrorKind::Read, problem).in_file(path)
    }

    pub(crate) fn read(path: &str, cause: &io::Error) -> Self {
        Self::unreadable(path, problem_of(cause))
    }

    pub(crate) fn write(cause: io::Error) -> Self {
        let is_closed = cause.kind() == io::ErrorKind::BrokenPipe;
        Self::new(
            if is_closed {
                ErrorKind::ClosedOutput
            } else {
                ErrorKind::Write
            },
            problem_of(&cause),
        )
    }

    /// Carries this through `Read` or `Write`. [`Self::read`] and [`Self::write`] take it out again.
    pub(crate) fn into_io(self, kind: io::ErrorKind) -> io::Error {
        io::Error::new(kind, self)
    }

    /// The same failure, for a caller to whom it is someone else's fault.
    pub(crate) fn with_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    /// An error that already names a file, such as a routine's, keeps that inside the new one.
    pub(crate) fn in_file(self, path: &str) -> Self {
        let is_placed = self.details.path.is_some();
        let mut error = if is_placed {
            Self::new(self.kind, Problem::Inner(self))
        } else {
            self
        };
        error.details.path = Some(path.to_owned());
        error
    }

    pub(crate) fn at(mut self, place: Place) -> Self {
        self.details.place = Some(place);
        self
    }

    pub(crate) fn at_line(self, path: &str, line: u64) -> Self {
        self.in_file(path).at(Place::line(line))
    }

    pub(crate) fn with_remedy(mut self, remedy: Remedy) -> Self {
        self.details.remedies.push(remedy);
        self
    }
}

fn problem_of(cause: &io::Error) -> Problem {
    match cause
        .get_ref()
        .and_then(|inner| inner.downcast_ref::<Error>())
    {
        Some(carried) => Problem::Inner(carried.clone()),
        None => FileProblem::System {
            reason: system_reason(cause),
        }
        .into(),
    }
}

/// The system's own words, without the error number.
pub(crate) fn system_reason(cause: &io::Error) -> String {
    let text = cause.to_string();
    text.rsplit_once(" (os error ")
        .map_or(&*text, |(words, _)| words)
        .to_owned()
}
