//! The lines that an export begins with, and the words that several formats have in them.
//!
//! A header is usually two lines: a *label* of free text, and a *stamp* with the date and time.

use memchr::memmem;

use super::spelling::GtmMode;

/// GT.M ends the label with this word in UTF-8 mode, and refuses to load a file of the other mode.
const UTF8_WORD: &[u8] = b"UTF-8";

/// GT.M ends the stamp with this word if the format is ZWR.
pub(super) const ZWR_WORD: &[u8] = b"ZWR";

#[derive(Clone)]
pub(crate) struct Header {
    /// The header as it stands in the file.
    pub(crate) bytes: Vec<u8>,
    /// How many lines that is. It is 0 for an export with no header.
    pub(crate) count: u64,
    /// The label and the stamp, as far as it has them.
    pub(crate) lines: Vec<Vec<u8>>,
    /// Whether it says that the data is UTF-8.
    pub(crate) is_marked: bool,
    /// Whether the lack of a mark means M mode. Caché has no such mark for globals.
    pub(super) shows_mode: bool,
}

impl Header {
    /// `lines` are those of `bytes`, without their ends. `is_marked` is asked about the label.
    pub(super) fn new(
        bytes: Vec<u8>,
        mut lines: Vec<Vec<u8>>,
        is_marked: impl FnOnce(&[u8]) -> bool,
    ) -> Self {
        let count = lines.len() as u64;
        // A loader takes exactly two lines, so blank ones that an editor added are dropped.
        while lines.len() > 2
            && let Some(blank) = lines.iter().position(|line| line.trim_ascii().is_empty())
        {
            lines.remove(blank);
        }
        let label: &[u8] = match lines.first() {
            Some(label) => label,
            None => &[],
        };
        Self {
            is_marked: is_marked(label),
            shows_mode: count > 0 && !contains(label, "~Format="),
            bytes,
            count,
            lines,
        }
    }
}

pub(super) fn contains(line: &[u8], words: &str) -> bool {
    memmem::find(line, words.as_bytes()).is_some()
}

/// Whether `line` has a time, such as `9:30`.
pub(super) fn has_time(line: &[u8]) -> bool {
    line.windows(4)
        .any(|four| matches!(four, [b'0'..=b'9', b':', b'0'..=b'5', b'0'..=b'9']))
}

/// Whether `line` has a time, and a year or a date such as `1-JAN-99`.
pub(super) fn has_time_and_date(line: &[u8]) -> bool {
    let is_year = |four: &[u8]| {
        matches!(four, [b'1', b'9', ..] | [b'2', b'0', ..]) && four.iter().all(u8::is_ascii_digit)
    };
    let is_date = |word: &[u8]| {
        let separators = word.iter().filter(|byte| b"-/.".contains(byte)).count();
        separators == 2 && word.iter().any(u8::is_ascii_digit)
    };
    let has_date = line.windows(4).any(is_year) || line.split(|&byte| byte == b' ').any(is_date);
    has_time(line) && has_date
}

pub(super) fn is_gtm_stamp(stamp: &[u8]) -> bool {
    stamp.starts_with(b"GT.M ")
}

pub(super) fn has_gtm_mark(label: &[u8]) -> bool {
    ends_in_word(label, UTF8_WORD)
}

/// Whether the last word of `line` is `word`, in either case.
pub(super) fn ends_in_word(line: &[u8], word: &[u8]) -> bool {
    length_before_word(line, word).is_some()
}

/// The length of `line` without its last word and the space before it, if that word is `word`.
fn length_before_word(line: &[u8], word: &[u8]) -> Option<usize> {
    let line = line.trim_ascii_end();
    let (before, end) = line.split_at(line.len().checked_sub(word.len())?);
    if !end.eq_ignore_ascii_case(word) || !before.last().is_none_or(u8::is_ascii_whitespace) {
        return None;
    }
    Some(before.len() - usize::from(before.ends_with(b" ")))
}

/// Makes the `lines` of a header tell `mupip load` the `mode`, and whether the format `is_zwr`.
pub(super) fn rewrite_for_gtm(lines: &mut [Vec<u8>], mode: GtmMode, is_zwr: bool) {
    let Some((label, stamps)) = lines.split_first_mut() else {
        return;
    };
    set_last_word(label, UTF8_WORD, mode == GtmMode::Utf8);
    for stamp in stamps {
        set_last_word(stamp, ZWR_WORD, is_zwr);
    }
}

/// Makes `line` end in `word` if that `is_wanted`, and otherwise takes it off.
fn set_last_word(line: &mut Vec<u8>, word: &[u8], is_wanted: bool) {
    match length_before_word(line, word) {
        Some(length) if !is_wanted => line.truncate(length),
        None if is_wanted => {
            line.push(b' ');
            line.extend_from_slice(word);
        }
        _ => {}
    }
}
