//! Exports of M systems: globals as ZWR or GO, and routine archives.
//!
//! An [`Export`] is an input whose header has been read. Its body is *records*: a ZWR line, a GO
//! reference with its value, or a line that holds no node. Nothing here runs M code.

mod collisions;
mod header;
mod lists;

mod node;
mod quote;
mod records;

pub(crate) use crate::diagnostic::ExportKind;
pub(crate) use collisions::{Collision, CollisionLog, ReferenceBatch};
pub(crate) use header::is_marked_as_utf8;
pub(crate) use header::{Header, Recognition, is_reference, recognise};
pub(crate) use lists::{DEEPEST_LIST, as_bytes, as_characters, is_list};

pub(crate) use node::{Node, Term, TermSyntax};
pub(crate) use quote::{
    GtmMode, is_canonic, key_size, name_length, number_length, simple_reference,
};
pub(crate) use records::Record;

use crate::diagnostic::{Error, ExportProblem, NodeJob, Result};
use crate::encoding::Encoding;
use crate::lines::{LineFormat, TextBuffers};
use crate::stream::{Input, Reporter};

const EBCDIC_BLANK: u8 = 0x40;
const EBCDIC_LINE_ENDS: [u8; 2] = [0x15, 0x25];

/// Whether an input is an export of an M system, and of which kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// An export if it has an export's header, and otherwise text.
    #[default]
    Auto,
    /// Text, whatever its first lines say.
    Text,
    /// Globals, with a line for each node: `^A(1)="x"`.
    Zwr,
    /// Globals, with a line for each reference and another for its value.
    Go,
    /// An archive of routines, as `%RO` writes it.
    Routines,
}

impl Format {
    pub(crate) fn kind(self) -> Option<ExportKind> {
        match self {
            Self::Auto | Self::Text => None,
            Self::Zwr => Some(ExportKind::Zwr),
            Self::Go => Some(ExportKind::Go),
            Self::Routines => Some(ExportKind::Routines),
        }
    }
}

/// What the numbers in `$C()` stand for.
#[derive(Clone)]
enum Codes {
    /// In M mode.
    Bytes,
    /// In UTF-8 mode.
    Characters,
    /// With no header to tell: a byte where it goes on with a UTF-8 character, and otherwise a character.
    Either,
    /// The codes of a page that the file as a whole is in, such as EBCDIC.
    Page(Box<[Option<char>; 256]>),
}

#[derive(Clone)]
pub(crate) struct Export {
    pub(crate) kind: ExportKind,
    pub(crate) header: Header,
    /// How the file writes its lines.
    pub(crate) lines: LineFormat,
    /// How its strings are read, once they are unquoted.
    pub(crate) strings: LineFormat,
    /// Whether its quotes and commas are not ASCII's, so that it is decoded before it is parsed.
    pub(crate) is_carried: bool,
    codes: Codes,
    keeps_ascii: bool,
}

/// Whether an export in `encoding` that begins with `head` has even its quotes in that encoding.
/// Otherwise only its strings are.
pub(crate) fn is_carrier(encoding: &Encoding, head: &[u8]) -> bool {
    // EBCDIC data may hold the byte of ASCII's line feed, but only after a line end of its own.
    let has_ascii_lines = || {
        memchr::memchr(b'\n', head)
            .map(|end| &head[..end])
            .is_some_and(|line| {
                line.is_ascii()
                    || line.starts_with(b"^")
                    || !line.iter().any(|byte| EBCDIC_LINE_ENDS.contains(byte))
            })
    };
    encoding.unit_size() > 1
        || encoding.decode_character(&[EBCDIC_BLANK]) == Some(' ') && !has_ascii_lines()
}

impl Export {
    /// Takes the header off `input`, unless that is text. `lines` is how it writes its lines.
    pub(crate) fn open(
        input: &mut Input,
        lines: &LineFormat,
        format: Format,
        reporter: &Reporter,
    ) -> Result<Option<Self>> {
        if format == Format::Text || format == Format::Auto && lines.terminator == 0 {
            return Ok(None);
        }
        let name = input.name().to_owned();
        let head = input.peek(|head| {
            recognise(&lines.encoding, head, false, format) != Recognition::Undecided
        })?;
        let is_carried = is_carrier(&lines.encoding, head);
        let Some((kind, count)) =
            recognise(&lines.encoding, head, true, format).settle(&name, reporter)?
        else {
            return Ok(None);
        };
        let mut lines = lines.uncomposed();
        let taken = lines.take_lines(input, count)?;
        let mut buffers = TextBuffers::default();
        let syntax = if is_carried {
            lines.text(&taken, &mut buffers)
        } else {
            &taken
        };
        let header = Header::new(
            lines.with_text(&taken, syntax).map(|(_, line)| line),
            taken.clone(),
            kind,
        );
        if kind == ExportKind::Go {
            lines.keep_unusual_returns();
        }
        let strings = if is_carried {
            lines.in_encoding(Encoding::utf8())
        } else {
            lines.clone()
        };
        let mut export = Self {
            kind,
            header,
            lines,
            strings,
            is_carried,
            codes: Codes::Bytes,
            keeps_ascii: false,
        };
        export.read_strings_in(export.strings.clone());
        Ok(Some(export))
    }

    pub(crate) fn read_strings_in(&mut self, strings: LineFormat) {
        // As lines are read, EBCDIC's two line ends are one.
        let page = self
            .is_carried
            .then(|| Encoding::named(self.lines.encoding.name()))
            .flatten();
        self.codes = match page
            .as_ref()
            .unwrap_or(&self.lines.encoding)
            .byte_characters()
        {
            Some(page) if self.is_carried => Codes::Page(Box::new(*page)),
            _ if !strings.encoding.is_utf8() => Codes::Bytes,
            _ if self.is_carried || self.header.is_marked => Codes::Characters,
            _ if self.header.shows_mode => Codes::Bytes,
            _ => Codes::Either,
        };
        (self.keeps_ascii, self.strings) = (strings.encoding.keeps_ascii(), strings);
    }

    /// The text of one of its strings.
    #[inline]
    pub(crate) fn text<'a>(&self, string: &'a [u8], buffers: &'a mut TextBuffers) -> &'a [u8] {
        if self.keeps_ascii && string.is_ascii() {
            string
        } else {
            self.strings.text(string, buffers)
        }
    }

    /// Whether its strings are characters, as in UTF-8 mode, and not bytes.
    pub(crate) fn holds_characters(&self) -> bool {
        !matches!(self.codes, Codes::Bytes)
    }

    /// Fails for a routine archive, as `job` needs nodes.
    pub(crate) fn require_nodes(&self, name: &str, job: NodeJob) -> Result<()> {
        match self.kind {
            ExportKind::Routines => Err(Error::usage(ExportProblem::NoNodes(job)).in_file(name)),
            ExportKind::Zwr | ExportKind::Go => Ok(()),
        }
    }
}
