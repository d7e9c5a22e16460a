//! The one error type, and the wording that messages share.

use std::fmt::{self, Display};
use std::io;
use std::ops::Range;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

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
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// Whose fault this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn data(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Data, message: message.into() }
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Usage, message: message.into() }
    }

    pub(crate) fn read(name: &str, cause: &io::Error) -> Self {
        Self { kind: ErrorKind::Read, message: format!("{name}: {}", reason(cause)) }
    }

    /// `cause` names the file, if there is one to name.
    pub(crate) fn write(cause: io::Error) -> Self {
        let kind = if cause.kind() == io::ErrorKind::BrokenPipe { ErrorKind::ClosedOutput } else { ErrorKind::Write };
        Self { kind, message: reason(&cause) }
    }
}

impl Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// The system's own words, without the error number.
pub(crate) fn reason(cause: &io::Error) -> String {
    let text = cause.to_string();
    text.rsplit_once(" (os error ").map_or(&*text, |(words, _)| words).to_owned()
}

/// `text` with its control characters and invalid bytes escaped, so that it is safe on a terminal.
pub(crate) fn printable(text: impl AsRef<[u8]>) -> String {
    let mut shown = String::new();
    for piece in text.as_ref().utf8_chunks() {
        for character in piece.valid().chars() {
            if character.is_control() { shown.extend(character.escape_default()) } else { shown.push(character) }
        }
        shown.extend(piece.invalid().iter().map(|byte| format!("\\x{byte:02X}")));
    }
    shown
}

pub(crate) fn path_name(path: &Path) -> String {
    printable(path.as_os_str().as_encoded_bytes())
}

/// Whether `character` has a shape of its own on a terminal.
pub(crate) fn shows(character: char) -> bool {
    character.is_ascii_graphic() || character.escape_debug().len() == 1
}

/// `U+20AC '€'`, or the number alone for a character that does not show.
pub(crate) fn character_name(character: char) -> String {
    let number = format!("U+{:04X}", u32::from(character));
    if shows(character) { format!("{number} '{character}'") } else { number }
}

/// `1 byte`, `2 bytes`.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `; did you mean 'NAME'?` for the known name nearest to `typed`, or nothing if none is near.
pub(crate) fn suggestion<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let fold = |name: &str| name.to_lowercase().replace(['-', '_', ' '], "");
    let typed = fold(typed);
    let scored = known.into_iter().map(|name| (strsim::osa_distance(&typed, &fold(name)), name));
    let near = scored.filter(|&(distance, _)| distance <= typed.len().div_ceil(3));
    near.min_by_key(|&(distance, _)| distance).map_or(String::new(), |(_, name)| format!("; did you mean '{name}'?"))
}

/// The lines of `source` that hold `span`, with carets under it. `source` begins at `first_line`.
pub(crate) fn excerpt(source: &str, first_line: Option<usize>, span: Range<usize>) -> String {
    let span = source.floor_char_boundary(span.start)..source.ceil_char_boundary(span.end.max(span.start));
    let snippet = Snippet::source(source).line_start(first_line.unwrap_or(1)).line_numbering(first_line.is_some());
    let group = Group::with_level(Level::ERROR).element(snippet.annotation(AnnotationKind::Primary.span(span)));
    Renderer::plain().render(&[group])
}
