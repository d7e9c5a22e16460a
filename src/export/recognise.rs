//! Tells from its first lines whether an input is an export, and of which format.
//!
//! A header is a line of free text, the *label*, and then a *stamp*, which usually has the date:
//!
//! ```text
//! GT.M MUPIP EXTRACT UTF-8
//! 01-JAN-2024  12:00:00 ZWR
//! ```
//!
//! Both mistakes do harm: an export that is taken for text has its `$C()` left unconverted, and a
//! text that is taken for an export is refused. So a header must name its format, or else have a
//! date and be followed by a line that shows the format.

use super::format_option::Format;
use super::formats::{ALL_KINDS, HeaderLines, syntax_of};
use super::header::{self, ZWR_WORD};
use super::reference::begins_assignment;
use crate::diagnostic::{Concern, Error, ExportKind, ExportProblem, Result, UnreadableExport};
use crate::encoding::{Buffer, Encoding, Kernel, NEL, Shift};
use crate::stream::Reporter;

/// A header ends within this many bytes. YottaDB's holds a whole command line.
const LONGEST_HEADER: usize = 16 * 1024;

const EBCDIC_BLANK: u8 = 0x40;
const EBCDIC_LINE_ENDS: [u8; 2] = [0x15, 0x25];

/// What the first lines of an input show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Recognition {
    /// More of it must be read.
    Undecided,
    Text,
    /// It has a node near its start, but no header that is known.
    Headless,
    /// An export of this kind, with this many lines before its body.
    Export(ExportKind, usize),
    /// An export of a sort that cannot be read.
    Declined(UnreadableExport),
}

impl Recognition {
    /// Whether it is an export of globals that can be read.
    pub(crate) fn has_nodes(self) -> bool {
        matches!(self, Self::Export(kind, _) if syntax_of(kind).nodes().is_some())
    }

    /// Warns of nodes with no header, and fails on an export that cannot be read. For one that can,
    /// it returns the kind, and how many lines the header has.
    pub(crate) fn report(
        self,
        name: &str,
        reporter: &Reporter,
    ) -> Result<Option<(ExportKind, usize)>> {
        match self {
            Self::Export(kind, header_lines) => return Ok(Some((kind, header_lines))),
            Self::Undecided | Self::Text => {}
            Self::Headless => reporter.warn(Concern::NodesWithoutHeader.about(name)),
            Self::Declined(format) => {
                return Err(Error::data(ExportProblem::Unreadable(format)).in_file(name));
            }
        }
        Ok(None)
    }
}

/// Says what `head`, the first bytes of an input in `encoding`, shows. A `format` that names a kind
/// of export is believed. The answer is never undecided once the input `has_ended`.
pub(crate) fn recognise(
    encoding: &Encoding,
    head: &[u8],
    has_ended: bool,
    format: Format,
) -> Recognition {
    if let Some(binary) = binary_export(head) {
        return Recognition::Declined(binary);
    }
    // No more than this is ever looked at, so a line that it cuts must serve as it is.
    let is_all = has_ended || head.len() >= LONGEST_HEADER;
    let mut head = &head[..head.len().min(LONGEST_HEADER)];
    let decoded;
    if is_carrier(encoding, head) {
        let mut text = Buffer::default();
        let mut decoder = encoding.decoder(Kernel::PLAIN, Shift::default());
        decoder.decode(head, &mut text);
        decoded = String::from_utf8_lossy(&text).replace(NEL, "\n");
        head = decoded.as_bytes();
    }
    let found = by_header(head, is_all);
    match (found, format.kind()) {
        (Recognition::Export(_, count), Some(kind)) => Recognition::Export(kind, count),
        (Recognition::Text | Recognition::Headless, Some(kind)) => by_body(kind, head, is_all),
        _ => found,
    }
}

/// Whether an export in `encoding` that begins with `head` has even its quotes and commas in that
/// encoding, which is then called its *carrier*. In any other export only the strings are not
/// ASCII.
pub(crate) fn is_carrier(encoding: &Encoding, head: &[u8]) -> bool {
    if encoding.unit_size() > 1 {
        return true;
    }
    // `Encoding::is_ebcdic` goes by line ends, which have been changed in one that reads lines.
    let is_ebcdic = encoding.decode_character(&[EBCDIC_BLANK]) == Some(' ');
    is_ebcdic && !has_ascii_first_line(head)
}

/// Whether an ASCII line feed ends the first line of `head`. EBCDIC data may hold that byte too,
/// but then the bytes before it are neither ASCII nor a node, and have a line end of their own.
fn has_ascii_first_line(head: &[u8]) -> bool {
    let Some(end) = memchr::memchr(b'\n', head) else {
        return false;
    };
    let line = &head[..end];
    line.is_ascii()
        || line.starts_with(b"^")
        || !line.iter().any(|byte| EBCDIC_LINE_ENDS.contains(byte))
}

/// Whether the export of globals that begins with `head` has GT.M's UTF-8 mark on its first line.
/// The export's encoding must extend ASCII.
pub(crate) fn is_marked_as_utf8(head: &[u8]) -> bool {
    let label = whole_lines(head, true).find(|line| !line.trim_ascii().is_empty());
    label.is_some_and(header::has_gtm_mark)
}

/// The binary formats begin with two bytes of length, and name themselves soon after. GOF has two
/// more bytes before its name, or six if the length is a long one.
fn binary_export(head: &[u8]) -> Option<UnreadableExport> {
    let after_length = head.get(2..)?;
    if after_length.starts_with(b"GDS BINARY EXTRACT") {
        Some(UnreadableExport::GtmBinary)
    } else if header::contains(&head[..head.len().min(12)], "~%GOF") {
        Some(UnreadableExport::Gof)
    } else {
        None
    }
}

/// The lines of `text` that are known to be whole, whether LF, CRLF or CR ends them.
/// `is_all` says that no more text follows.
fn whole_lines(mut text: &[u8], is_all: bool) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let (length, ending_length) = match memchr::memchr2(b'\n', b'\r', text) {
            Some(at) if text[at..].starts_with(b"\r\n") => (at, 2),
            // A CR that is the last byte so far may be half of a CRLF.
            Some(at) if text[at] == b'\n' || at + 1 < text.len() || is_all => (at, 1),
            None if is_all && !text.is_empty() => (text.len(), 0),
            _ => return None,
        };
        let line = &text[..length];
        text = &text[length + ending_length..];
        Some(line)
    })
}

fn is_zwr_node(line: &[u8]) -> bool {
    line.starts_with(b"^") && begins_assignment(line)
}

/// Whether `line` can be nothing but a stamp, so that a blank line before it is an empty label.
fn is_surely_stamp(line: &[u8]) -> bool {
    header::has_time(line) && (header::ends_in_word(line, ZWR_WORD) || header::is_gtm_stamp(line))
}

/// Whether GT.M's tools, or VistA's, are sure to have written these lines.
fn is_from_gtm(header: HeaderLines) -> bool {
    header::contains(header.label, "MUPIP EXTRACT")
        || header::contains(header.label, "ZGO Export")
        || header::is_gtm_stamp(header.stamp)
}

/// Recognises an export with no help from the user.
fn by_header(head: &[u8], is_all: bool) -> Recognition {
    // A label may be empty, but other blank lines are an editor's, and are passed over.
    let numbered = (1..).zip(whole_lines(head, is_all));
    let mut filled = numbered.filter(|(_, line)| !line.trim_ascii().is_empty());
    let too_short = if is_all {
        Recognition::Text
    } else {
        Recognition::Undecided
    };
    let Some((first_number, first)) = filled.next() else {
        return too_short;
    };
    if is_zwr_node(first) {
        return Recognition::Headless;
    }
    let (label, stamp, header_lines) = if first_number > 1 && is_surely_stamp(first) {
        (&[][..], first, first_number)
    } else if let Some((second_number, second)) = filled.next() {
        (first, second, second_number)
    } else {
        return too_short;
    };
    let body = filled.next().map(|(_, line)| line);
    judge_header(HeaderLines { label, stamp }, header_lines, body, is_all)
}

/// Judges two lines that may be a `header`, which ends at line `header_lines`. `body` is the line
/// after it, if that has arrived.
fn judge_header(
    header: HeaderLines,
    header_lines: usize,
    body: Option<&[u8]>,
    is_all: bool,
) -> Recognition {
    let export = |kind: ExportKind| Recognition::Export(kind, header_lines);
    if header.label.starts_with(b"<?xml") && header.stamp.starts_with(b"<Export generator=") {
        return Recognition::Declined(UnreadableExport::Xml);
    }
    for kind in ALL_KINDS {
        if syntax_of(kind).is_named_by(header) {
            return export(kind);
        }
    }
    let may_be_stamp =
        header::ends_in_word(header.stamp, ZWR_WORD) || header::has_time_and_date(header.stamp);
    if !may_be_stamp {
        return if is_zwr_node(header.stamp) || body.is_some_and(is_zwr_node) {
            Recognition::Headless
        } else {
            Recognition::Text
        };
    }
    if let Some(line) = body {
        for kind in ALL_KINDS {
            if syntax_of(kind).begins_body(header, line) {
                return export(kind);
            }
        }
    } else if !is_all {
        return Recognition::Undecided;
    }
    // A stamp of GT.M's that does not say ZWR means GO, even if the body is empty or broken.
    if is_from_gtm(header) {
        export(ExportKind::Go)
    } else {
        Recognition::Text
    }
}

/// Finds the header of a file that the user says is of this `kind`: it is the lines before the
/// first record, and at most two.
fn by_body(kind: ExportKind, head: &[u8], is_all: bool) -> Recognition {
    let lines: Vec<&[u8]> = whole_lines(head, is_all).take(3).collect();
    let longest_header = lines.len().min(2);
    for at in 0..longest_header {
        if syntax_of(kind).has_first_record_at(&lines, at) {
            return Recognition::Export(kind, at);
        }
    }
    if longest_header == 2 || is_all {
        Recognition::Export(kind, longest_header)
    } else {
        Recognition::Undecided
    }
}
