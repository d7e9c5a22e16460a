//! An *entry* is a line stored with its key. Entries lie end to end, in the same form in memory and
//! on disk.
//!
//! ```text
//! +-----------+----------------+---------------+---------+----------+-----+
//! | key field | content length | ending length | content | line end | key |
//! +-----------+----------------+---------------+---------+----------+-----+
//!  <----------------- header -----------------> <------ line ------>
//! ```
//!
//! The key field is the key's length plus one, or [`OWN_KEY`]. It and the content length are
//! varints: seven bits to a byte, lowest first, with the top bit set in every byte but the last.
//! The ending length is one byte. So a short line with a short key has a header of three bytes.

use crate::encoding::Buffer;

/// The key of a *filler*, which is a blank line or an end mark in an export. Fillers go last,
/// because a loader stops at one.
pub(super) const FILLER_KEY: &[u8] = &[0xFF];

/// The key field of an entry that stores no key, because its content serves as one.
const OWN_KEY: usize = 0;

const SHORT_HEADER: usize = 3;

const VARINT_BITS: u32 = 7;

/// The bit that says that another byte of a varint follows. A smaller number takes one byte.
const VARINT_CONTINUES: u8 = 1 << VARINT_BITS;

/// The parts of one entry.
#[derive(Clone, Copy)]
pub(super) struct KeyedLine<'a> {
    /// The whole entry, with its header.
    pub(super) stored: &'a [u8],
    pub(super) key: &'a [u8],
    /// The line without its line end.
    pub(super) content: &'a [u8],
    /// The line with its line end.
    pub(super) line: &'a [u8],
}

impl<'a> KeyedLine<'a> {
    /// Appends an entry for `line`, which is its content and then at most 255 bytes of line end.
    /// `write_key` appends the key and returns true, or returns false if the content is its own
    /// key.
    #[inline]
    pub(super) fn push(
        write_key: impl FnOnce(&mut Buffer) -> bool,
        line: &[u8],
        content_length: usize,
        entries: &mut Buffer,
    ) {
        debug_assert!(line.len() - content_length <= usize::from(u8::MAX));
        // The key is made in place, so its length is known only afterwards. Room is left for the
        // short header, which most entries have.
        let start = entries.len();
        entries.push(&[0; SHORT_HEADER]);
        entries.push(line);
        let key_start = entries.len();
        let key_field = if write_key(entries) {
            entries.len() - key_start + 1
        } else {
            OWN_KEY
        };
        let ending_length = (line.len() - content_length) as u8;
        let both_fit_a_byte = (key_field | content_length) < usize::from(VARINT_CONTINUES);
        if both_fit_a_byte {
            let header = [key_field as u8, content_length as u8, ending_length];
            entries[start..][..SHORT_HEADER].copy_from_slice(&header);
        } else {
            // The long header is written after the key and rotated to before the line. Then the
            // entry moves down over the room that was left for a short one.
            let key_end = entries.len();
            push_varint(key_field, entries);
            push_varint(content_length, entries);
            entries.push_byte(ending_length);
            let header_length = entries.len() - key_end;
            entries[start + SHORT_HEADER..].rotate_right(header_length);
            entries.copy_within(start + SHORT_HEADER.., start);
            entries.truncate(entries.len() - SHORT_HEADER);
        }
    }

    /// Reads the entry that `bytes` begins with. Returns `None` unless all of it is there.
    #[inline(always)]
    pub(super) fn read(bytes: &'a [u8]) -> Option<Self> {
        let key_field;
        let content_length;
        let mut at = 0;
        if let [key @ 0..VARINT_CONTINUES, content @ 0..VARINT_CONTINUES, ..] = *bytes {
            key_field = usize::from(key);
            content_length = usize::from(content);
            at = 2;
        } else {
            key_field = read_varint(bytes, &mut at)?;
            content_length = read_varint(bytes, &mut at)?;
        }
        let ending_length = usize::from(*bytes.get(at)?);
        let line_start = at + 1;
        let line_end = line_start + content_length + ending_length;
        let stored_key_length = key_field.saturating_sub(1);

        let stored = bytes.get(..line_end + stored_key_length)?;
        let line = &stored[line_start..line_end];
        let content = &line[..content_length];
        let key = if key_field == OWN_KEY {
            content
        } else {
            &stored[line_end..]
        };
        Some(Self {
            stored,
            key,
            content,
            line,
        })
    }

    /// Reads each of the entries that lie end to end in `bytes`.
    pub(super) fn all(mut bytes: &'a [u8]) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || {
            let entry = Self::read(bytes)?;
            bytes = &bytes[entry.stored.len()..];
            Some(entry)
        })
    }
}

fn push_varint(mut number: usize, entries: &mut Buffer) {
    while number >= usize::from(VARINT_CONTINUES) {
        entries.push_byte(number as u8 | VARINT_CONTINUES);
        number >>= VARINT_BITS;
    }
    entries.push_byte(number as u8);
}

/// Reads the varint at `at`, and moves `at` past it.
fn read_varint(bytes: &[u8], at: &mut usize) -> Option<usize> {
    let mut number = 0;
    let mut shift = 0;
    loop {
        let byte = *bytes.get(*at)?;
        *at += 1;
        number |= usize::from(byte & !VARINT_CONTINUES).checked_shl(shift)?;
        if byte < VARINT_CONTINUES {
            return Some(number);
        }
        shift += VARINT_BITS;
    }
}
