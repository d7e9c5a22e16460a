//! The one error type, and the wording that messages share.

use std::ffi::OsStr;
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

    /// The same message, for a command in which a fault of the data means something else.
    pub(crate) fn into_trouble(self) -> Self {
        Self { kind: if self.kind == ErrorKind::Data { ErrorKind::Read } else { self.kind }, ..self }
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

/// The name of a file that is read, where `-` is standard input.
pub(crate) fn input_name(path: &Path) -> String {
    if path == "-" { "<stdin>".to_owned() } else { path_name(path) }
}

/// `word` as a shell reads it back, with no control character left bare.
pub(crate) fn shell_word(word: &OsStr) -> String {
    match word.to_str().filter(|word| !word.contains(char::is_control)) {
        Some(word) if word.chars().all(|c| c.is_alphanumeric() || "-_./+,:@%".contains(c)) => word.to_owned(),
        Some(word) => format!("'{}'", word.replace('\'', r"'\''")),
        None => format!("$'{}'", word.as_encoded_bytes().escape_ascii()),
    }
}

/// As [`shell_word`], and never taken for an option.
pub(crate) fn shell_path(path: &Path) -> String {
    let folder = if path.as_os_str().as_encoded_bytes().starts_with(b"-") { "." } else { "" };
    shell_word(Path::new(folder).join(path).as_os_str())
}

/// `object` on a line. JSON allows DEL and the C1 controls bare, but a terminal would obey them.
pub(crate) fn json_line(object: &serde_json::Value) -> String {
    let mut line = object.to_string();
    if line.contains(char::is_control) {
        let escaped = |c: char| if c.is_control() { format!("\\u{:04x}", u32::from(c)) } else { c.into() };
        line = line.chars().map(escaped).collect();
    }
    line + "\n"
}

pub(crate) fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// `byte 0xFF`, `bytes 0xE2 0x82`.
pub(crate) fn byte_names(bytes: &[u8]) -> String {
    let numbers: Vec<String> = bytes.iter().map(|byte| format!("0x{byte:02X}")).collect();
    format!("byte{} {}", if bytes.len() == 1 { "" } else { "s" }, numbers.join(" "))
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
