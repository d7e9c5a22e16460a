//! A line with its key, as both are kept in memory and in spilled runs.
//!
//! ```text
//! key length + 1, or 0 if the line is its own key | content length | ending length | line | key
//! ```
//!
//! The first two are variable-length numbers, seven bits to a byte.

use std::cmp::Ordering;

use crate::encoding::Buffer;

/// The key of a blank line or an end mark in an export. Those go last, as a loader stops at one.
pub(super) const FILLER_KEY: &[u8] = &[0xFF];

/// Entries one after another.
#[derive(Clone, Copy)]
pub(super) struct Block<'a> {
    pub(super) entries: &'a [u8],
    /// For each, its record with its offset here as its place.
    pub(super) records: &'a [u128],
}

#[derive(Clone, Copy, Default)]
pub(super) struct KeyedLine<'a> {
    /// All of it, as it is stored.
    pub(super) stored: &'a [u8],
    pub(super) key: &'a [u8],
    /// The line without its line end.
    pub(super) content: &'a [u8],
    pub(super) line: &'a [u8],
}

fn push_number(mut number: usize, entries: &mut Buffer) {
    while number >= 0x80 {
        entries.push_byte(number as u8 | 0x80);
        number >>= 7;
    }
    entries.push_byte(number as u8);
}

fn read_number(bytes: &[u8], at: &mut usize) -> Option<usize> {
    let (mut number, mut shift) = (0, 0);
    loop {
        let byte = *bytes.get(*at)?;
        *at += 1;
        number |= usize::from(byte & 0x7F).checked_shl(shift)?;
        if byte < 0x80 {
            return Some(number);
        }
        shift += 7;
    }
}

impl<'a> KeyedLine<'a> {
    /// `write_key` appends the key, or returns false if the line is its own. `line` is its content,
    /// then at most 255 bytes of line end.
    #[inline]
    pub(super) fn push(
        write_key: impl FnOnce(&mut Buffer) -> bool,
        line: &[u8],
        content_length: usize,
        entries: &mut Buffer,
    ) {
        const SHORT_HEADER: usize = 3;
        let start = entries.len();
        entries.push(&[0; SHORT_HEADER]);
        entries.push(line);
        let key_start = entries.len();
        let key_field = if write_key(entries) {
            entries.len() - key_start + 1
        } else {
            0
        };
        let ending_length = (line.len() - content_length) as u8;
        if key_field | content_length < 0x80 {
            entries[start..][..SHORT_HEADER].copy_from_slice(&[
                key_field as u8,
                content_length as u8,
                ending_length,
            ]);
        } else {
            let key_end = entries.len();
            push_number(key_field, entries);
            push_number(content_length, entries);
            entries.push_byte(ending_length);
            let header_length = entries.len() - key_end;
            entries[start + SHORT_HEADER..].rotate_right(header_length);
            entries.copy_within(start + SHORT_HEADER.., start);
            entries.truncate(entries.len() - SHORT_HEADER);
        }
    }

    /// The entry that `bytes` begins with, if all of it is there.
    #[inline(always)]
    pub(super) fn read(bytes: &'a [u8]) -> Option<Self> {
        let (key_field, content_length, at) = match *bytes {
            [key @ 0..0x80, content @ 0..0x80, ..] => (key.into(), content.into(), 2),
            _ => {
                let mut at = 0;
                (
                    read_number(bytes, &mut at)?,
                    read_number(bytes, &mut at)?,
                    at,
                )
            }
        };
        let key_length = key_field.checked_sub(1);
        let line_end = at + 1 + content_length + usize::from(*bytes.get(at)?);
        let stored = bytes.get(..line_end + key_length.unwrap_or(0))?;
        let line = &stored[at + 1..line_end];
        let content = &line[..content_length];
        Some(Self {
            stored,
            key: if key_length.is_some() {
                &stored[line_end..]
            } else {
                content
            },
            content,
            line,
        })
    }

    pub(super) fn all(mut bytes: &'a [u8]) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || {
            Self::read(bytes).inspect(|entry| bytes = &bytes[entry.stored.len()..])
        })
    }
}

/// What orders lines whose keys are equal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ties {
    InputOrder,
    /// As `InputOrder`, and only the first is kept.
    KeepFirst,
    /// As `InputOrder`, and a line is dropped only if the one before it is the same.
    KeepDistinct,
    Bytes,
    ReversedBytes,
}

impl Ties {
    #[inline]
    pub(super) fn drops_any(self) -> bool {
        matches!(self, Self::KeepFirst | Self::KeepDistinct)
    }

    /// Whether `entry` is dropped after `previous`, if any is.
    #[inline]
    pub(super) fn repeats(self, previous: &KeyedLine, entry: &KeyedLine) -> bool {
        previous.key == entry.key && (self == Self::KeepFirst || previous.content == entry.content)
    }

    #[inline]
    pub(super) fn compare(self, one: &KeyedLine, other: &KeyedLine) -> Ordering {
        one.key.cmp(other.key).then_with(|| match self {
            Self::InputOrder | Self::KeepFirst | Self::KeepDistinct => Ordering::Equal,
            Self::Bytes => one.content.cmp(other.content),
            Self::ReversedBytes => other.content.cmp(one.content),
        })
    }
}
