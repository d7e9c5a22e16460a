//! The two lines that an export begins with: knowing one by them, and writing them for another mode.

use memchr::memmem;

use super::quote::{name_length, reference_length};
use super::{ExportKind, Format, GtmMode, is_carrier};
use crate::diagnostic::{Concern, Error, ExportProblem, Result, UnreadableExport};
use crate::encoding::{Buffer, Encoding, Kernel, NEL, Shift};
use crate::stream::Reporter;

/// A header ends within this many bytes. YottaDB's holds a whole command line.
const HEAD: usize = 16 * 1024;

/// GT.M's, at the end of the first line.
const MARK: &[u8] = b"UTF-8";

/// Caché's, at the end of a routine archive's first line.
const ROUTINE_MARK: &[u8] = b"^UTF8";

/// What the first lines of an input show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Recognition {
    /// More of it must be read.
    Undecided,
    Text,
    /// It has a node near its start, but no header that is known.
    Headless,
    /// With so many lines before its body.
    Export(ExportKind, usize),
    /// An export of this sort, which cannot be read.
    Declined(UnreadableExport),
}

impl Recognition {
    /// The kind of export, if it is one, and how many lines its header has.
    pub(crate) fn settle(
        self,
        name: &str,
        reporter: &Reporter,
    ) -> Result<Option<(ExportKind, usize)>> {
        match self {
            Self::Export(kind, lines) => return Ok(Some((kind, lines))),
            Self::Undecided | Self::Text => {}
            Self::Headless => reporter.warn(Concern::NodesWithoutHeader.about(name)),
            Self::Declined(format) => {
                return Err(Error::data(ExportProblem::Unreadable(format)).in_file(name));
            }
        }
        Ok(None)
    }
}

fn contains(line: &[u8], words: &str) -> bool {
    memmem::find(line, words.as_bytes()).is_some()
}

fn has_time(line: &[u8]) -> bool {
    line.windows(4)
        .any(|four| matches!(four, [b'0'..=b'9', b':', b'0'..=b'5', b'0'..=b'9']))
}

/// Whether `line` has a time, and a year or a date such as `1-JAN-99`.
fn has_time_and_date(line: &[u8]) -> bool {
    let has_year = line.windows(4).any(|four| {
        matches!(four, [b'1', b'9', ..] | [b'2', b'0', ..]) && four.iter().all(u8::is_ascii_digit)
    });
    let is_date = |word: &[u8]| {
        word.iter().filter(|byte| b"-/.".contains(byte)).count() == 2
            && word.iter().any(u8::is_ascii_digit)
    };
    has_time(line) && (has_year || line.split(|&byte| byte == b' ').any(is_date))
}

/// `line` without its last word, if that is `word`.
fn before_word<'l>(line: &'l [u8], word: &[u8]) -> Option<&'l [u8]> {
    let (before, end) = line
        .trim_ascii_end()
        .split_at_checked(line.trim_ascii_end().len().checked_sub(word.len())?)?;
    let is_word =
        end.eq_ignore_ascii_case(word) && before.last().is_none_or(u8::is_ascii_whitespace);
    is_word.then(|| before.strip_suffix(b" ").unwrap_or(before))
}

/// Caché and MSM name their format on the first line.
fn names_go(label: &[u8]) -> bool {
    contains(label, "~Format=5.S~") || contains(label, "(MSM format)")
}

/// Whether GT.M's tools, or VistA's, are sure to have written these lines.
fn is_gtm(label: &[u8], stamp: &[u8]) -> bool {
    contains(label, "MUPIP EXTRACT") || contains(label, "ZGO Export") || stamp.starts_with(b"GT.M ")
}

/// The kind of export whose body could begin with `line`.
fn kind_of_body(line: &[u8]) -> Option<ExportKind> {
    match reference_length(line).map(|length| (line[0], &line[length..])) {
        Some((b'^', [b'=', ..])) => Some(ExportKind::Zwr),
        Some((b'^', [])) => Some(ExportKind::Go),
        _ => (!line.is_empty() && name_length(line) == line.len()).then_some(ExportKind::Routines),
    }
}

pub(crate) fn is_reference(line: &[u8]) -> bool {
    kind_of_body(line.trim_ascii_end()) == Some(ExportKind::Go)
}

/// The lines of `text` that are whole, whatever ends them.
fn whole_lines(mut text: &[u8], has_ended: bool) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let (length, ending) = match memchr::memchr2(b'\n', b'\r', text) {
            Some(at) if text[at..].starts_with(b"\r\n") => (at, 2),
            Some(at) if text[at] == b'\n' || at + 1 < text.len() || has_ended => (at, 1),
            _ => (has_ended && !text.is_empty()).then_some((text.len(), 0))?,
        };
        text.split_off(..length + ending)
            .map(|line| &line[..length])
    })
}

/// What `head`, the first bytes of an input in `encoding`, shows. It is never undecided once it `has_ended`.
pub(crate) fn recognise(
    encoding: &Encoding,
    head: &[u8],
    has_ended: bool,
    format: Format,
) -> Recognition {
    if head
        .get(2..)
        .is_some_and(|rest| rest.starts_with(b"GDS BINARY EXTRACT"))
    {
        return Recognition::Declined(UnreadableExport::GtmBinary);
    } else if contains(&head[..head.len().min(12)], "~%GOF") {
        return Recognition::Declined(UnreadableExport::Gof);
    }
    let (has_ended, mut head) = (
        has_ended || head.len() >= HEAD,
        &head[..head.len().min(HEAD)],
    );
    let decoded;
    if is_carrier(encoding, head) {
        let mut text = Buffer::default();
        encoding
            .decoder(Kernel::PLAIN, Shift::default())
            .decode(head, &mut text);
        decoded = String::from_utf8_lossy(&text).replace(NEL, "\n");
        head = decoded.as_bytes();
    }
    // A label may be empty, but other blank lines are an editor's.
    let mut filled = (1..)
        .zip(whole_lines(head, has_ended))
        .filter(|(_, line)| !line.trim_ascii().is_empty());
    let lines = [filled.next(), filled.next(), filled.next()];
    match (by_header(lines, has_ended), format.kind()) {
        (Recognition::Export(_, count), Some(kind)) => Recognition::Export(kind, count),
        (Recognition::Text | Recognition::Headless, Some(kind)) => by_body(kind, head, has_ended),
        (found, _) => found,
    }
}

/// `lines` are the first that are not blank, each with its number.
fn by_header(lines: [Option<(usize, &[u8])>; 3], has_ended: bool) -> Recognition {
    let unless_more = |found: Recognition| {
        if has_ended {
            found
        } else {
            Recognition::Undecided
        }
    };
    let is_node = |line: &[u8]| kind_of_body(line) == Some(ExportKind::Zwr);
    let is_stamp = |line: &[u8]| {
        has_time(line) && (before_word(line, b"ZWR").is_some() || line.starts_with(b"GT.M "))
    };
    let (label, (count, stamp), body) = match lines {
        [Some((_, first)), ..] if is_node(first) => return Recognition::Headless,
        [Some(stamp @ (2.., line)), body, _] if is_stamp(line) => (&[][..], stamp, body),
        [Some((_, label)), Some(stamp), body] => (label, stamp, body),
        _ => return unless_more(Recognition::Text),
    };
    let (export, says_zwr) = (
        |kind| Recognition::Export(kind, count),
        before_word(stamp, b"ZWR").is_some(),
    );
    match body.map(|(_, line)| kind_of_body(line)) {
        _ if label.starts_with(b"<?xml") && stamp.starts_with(b"<Export generator=") => {
            Recognition::Declined(UnreadableExport::Xml)
        }
        _ if says_zwr && (has_time(stamp) || has_time(label)) => export(ExportKind::Zwr),
        _ if names_go(label) => export(ExportKind::Go),
        _ if stamp.starts_with(b"%RO") && label.contains(&b'^') => export(ExportKind::Routines),
        _ if !says_zwr && !has_time_and_date(stamp) => {
            let has_node = is_node(stamp) || body.is_some_and(|(_, line)| is_node(line));
            if has_node {
                Recognition::Headless
            } else {
                Recognition::Text
            }
        }
        Some(Some(ExportKind::Routines)) if stamp.starts_with(b"GT.M ") => {
            export(ExportKind::Routines)
        }
        Some(Some(kind @ (ExportKind::Zwr | ExportKind::Go))) => export(kind),
        Some(_) if is_gtm(label, stamp) => export(ExportKind::Go),
        Some(_) => Recognition::Text,
        None => unless_more(if is_gtm(label, stamp) {
            export(ExportKind::Go)
        } else {
            Recognition::Text
        }),
    }
}

/// For an export whose header is free text or missing: that is what comes before its first record.
fn by_body(kind: ExportKind, head: &[u8], has_ended: bool) -> Recognition {
    let lines: Vec<&[u8]> = whole_lines(head, has_ended).take(3).collect();
    let begins_body = |at: usize| match kind {
        // A routine's name is followed by its first line, which is that name again as a label.
        ExportKind::Routines => {
            let name = &lines[at][..name_length(lines[at])];
            at == 0
                && !name.is_empty()
                && lines
                    .get(1)
                    .is_some_and(|next| next[..name_length(next)] == *name)
        }
        _ => {
            lines[at].starts_with(b"^")
                || reference_length(lines[at]).is_some_and(|end| lines[at].get(end) == Some(&b'='))
        }
    };
    match (0..lines.len().min(2)).find(|&at| begins_body(at)) {
        Some(count) => Recognition::Export(kind, count),
        None if lines.len() >= 2 || has_ended => Recognition::Export(kind, lines.len().min(2)),
        None => Recognition::Undecided,
    }
}

#[derive(Clone)]
pub(crate) struct Header {
    /// As it stands in the file.
    pub(crate) bytes: Vec<u8>,
    /// How many lines that is.
    pub(crate) count: u64,
    /// Its label and its stamp, as far as it has them.
    pub(crate) lines: Vec<Vec<u8>>,
    /// Whether it says that the data is UTF-8.
    pub(crate) is_marked: bool,
    /// Whether the lack of a mark means M mode. Caché has no such mark for globals.
    pub(super) shows_mode: bool,
}

impl Header {
    pub(super) fn new<'l>(
        all: impl Iterator<Item = &'l [u8]>,
        bytes: Vec<u8>,
        kind: ExportKind,
    ) -> Self {
        let mut lines: Vec<Vec<u8>> = all.map(<[u8]>::to_vec).collect();
        let count = lines.len() as u64;
        while let Some(blank) = lines
            .iter()
            .position(|line| line.trim_ascii().is_empty())
            .filter(|_| lines.len() > 2)
        {
            lines.remove(blank);
        }
        let label = lines.first().map_or(&[][..], Vec::as_slice);
        let is_marked = if kind == ExportKind::Routines {
            label.ends_with(ROUTINE_MARK)
        } else {
            before_word(label, MARK).is_some()
        };
        Self {
            is_marked,
            shows_mode: count > 0 && !contains(label, "~Format="),
            bytes,
            count,
            lines,
        }
    }

    /// Rewrites the `lines` of a header for an export of this `kind` and `mode`.
    pub(crate) fn rewrite(lines: &mut [Vec<u8>], kind: ExportKind, mode: GtmMode) {
        let set = |line: &mut Vec<u8>, word: &[u8], is_wanted: bool| match before_word(line, word)
            .map(<[u8]>::len)
        {
            Some(length) if !is_wanted => line.truncate(length),
            None if is_wanted => line.extend([b" ", word].concat()),
            _ => {}
        };
        match (kind, lines) {
            (ExportKind::Routines, [label, ..]) if contains(label, "~Format=") => {
                let unmarked = [ROUTINE_MARK, b"^RAW"]
                    .iter()
                    .find_map(|mark| label.strip_suffix(*mark));
                if mode == GtmMode::Utf8 {
                    *label = [unmarked.unwrap_or(label), ROUTINE_MARK].concat();
                } else if label.ends_with(ROUTINE_MARK) {
                    label.truncate(label.len() - ROUTINE_MARK.len());
                }
            }
            (ExportKind::Zwr | ExportKind::Go, [label, rest @ ..]) => {
                set(label, MARK, mode == GtmMode::Utf8);
                rest.iter_mut()
                    .for_each(|stamp| set(stamp, b"ZWR", kind == ExportKind::Zwr));
            }
            _ => {}
        }
    }
}

/// Whether the export of globals that begins with `head` has GT.M's UTF-8 mark on its first line.
/// The export's encoding must extend ASCII.
pub(crate) fn is_marked_as_utf8(head: &[u8]) -> bool {
    let label = whole_lines(head, true).find(|line| !line.trim_ascii().is_empty());
    label.is_some_and(|label| before_word(label, MARK).is_some())
}
