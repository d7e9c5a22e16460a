//! Brings out the bytes that a ZWR export writes as numbers, so that they count as evidence.
//!
//! An export from M mode may be all ASCII and still hold windows-1252: `"it"_$C(146)_"s"`.

use crate::diagnostic::ExportKind;
use crate::encoding::{Buffer, Encoding};
use crate::export::{self, Format, Recognition};
use crate::m::zwrite::{self, Piece};

/// Whether `head` begins a ZWR export that has no UTF-8 mark, so that the arguments of `$C()` are
/// bytes. The input's encoding must extend ASCII.
pub(super) fn is_unmarked_export(head: &[u8]) -> bool {
    // Every encoding that extends ASCII writes a header alike, so UTF-8 stands for them all.
    match export::recognise(&Encoding::utf8(), head, true, Format::Auto) {
        Recognition::Export(ExportKind::Zwr, _) => !export::is_marked_as_utf8(head),
        Recognition::Headless => has_no_label(head),
        _ => false,
    }
}

/// Whether some nodes that have no whole header begin at once, or straight after the line that ends
/// in `ZWR`. Any other first line may be the label of an unknown format, with a mark of its own.
fn has_no_label(head: &[u8]) -> bool {
    let text = head.trim_ascii_start();
    let length = memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len());
    let first_line = text[..length].trim_ascii_end().to_ascii_uppercase();
    first_line.starts_with(b"^") || first_line.ends_with(b"ZWR")
}

/// Writes `lines` with each `$C()` and `$ZCH()` replaced by its bytes, and joined to the strings
/// beside it so that words are whole. Returns false, and writes nothing, if there is no such call.
pub(super) fn expand_calls(lines: &[u8], output: &mut Buffer) -> bool {
    let mut copied = 0;
    let mut quotes = QuoteTracker::default();
    for dollar in memchr::memchr_iter(b'$', lines) {
        let Some(call) = Call::at_start_of(&lines[dollar..]) else {
            continue;
        };
        if quotes.is_inside_string(lines, dollar) {
            continue;
        }
        output.push(without_joint(&lines[copied..dollar]));
        for byte in call.bytes {
            // A control code would end the line, or make it look binary.
            output.push_byte(byte.max(b' '));
        }
        copied = dollar + call.length;
        if lines[copied..].starts_with(b"_\"") {
            copied += 2;
        }
    }
    let has_calls = copied > 0;
    if has_calls {
        output.push(&lines[copied..]);
    }
    has_calls
}

/// The text before a call, without the `"_` or `_` that joins the two.
fn without_joint(text: &[u8]) -> &[u8] {
    text.strip_suffix(b"\"_")
        .or(text.strip_suffix(b"_"))
        .unwrap_or(text)
}

/// A `$C()` or `$ZCH()` whose arguments are all bytes.
struct Call {
    bytes: Vec<u8>,
    /// How many bytes of the export it takes up.
    length: usize,
}

impl Call {
    /// The call that `text` begins with, if it does. The first byte of `text` must be `$`.
    fn at_start_of(text: &[u8]) -> Option<Self> {
        // `unquote` would go on to whatever is joined to the call, so it is given only the call.
        // Stopping at the next `$` keeps a text of many dollars from being searched many times.
        let last = 1 + memchr::memchr2(b')', b'$', &text[1..])?;
        let mut bytes = Vec::new();
        let mut has_only_bytes = true;
        let unquoted = zwrite::unquote(&text[..=last], |piece| match piece {
            Piece::Byte(byte) => bytes.push(byte),
            Piece::Code(code @ ..=0xFF) => bytes.push(code as u8),
            Piece::Code(_) | Piece::Literal(_) => has_only_bytes = false,
        });
        match unquoted {
            Ok(length) if has_only_bytes => Some(Self { bytes, length }),
            _ => None,
        }
    }
}

/// Follows the quotes of some lines from left to right, reading each byte only once.
#[derive(Default)]
struct QuoteTracker {
    scanned: usize,
    is_open: bool,
}

impl QuoteTracker {
    /// Whether an odd number of quotes comes before `at` in its line. `at` must never go back.
    fn is_inside_string(&mut self, lines: &[u8], at: usize) -> bool {
        let mut unread = &lines[self.scanned..at];
        if let Some(line_end) = memchr::memrchr2(b'\n', b'\r', unread) {
            unread = &unread[line_end..];
            self.is_open = false;
        }
        self.is_open ^= memchr::memchr_iter(b'"', unread).count() % 2 == 1;
        self.scanned = at;
        self.is_open
    }
}
