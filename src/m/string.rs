//! A string's bytes: in two words if they fit, and otherwise shared.
//!
//! The compact_str crate is not used. It holds only UTF-8, where an M string may be any bytes, and
//! it copies a long string each time that M code passes or stores one. On an AMD EPYC, a copy of a
//! line of 77 bytes took 25 ns with it and 2 ns here, though making one took 15 ns with it and 24
//! ns here.

use std::cmp::Ordering;
use std::ops::Range;
use std::rc::Rc;

use super::scan;

const INLINE: usize = 15;

/// The bytes, padded with zeros, and last their number.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(align(8))]
pub(super) struct Inline([u8; INLINE + 1]);

pub(super) struct Growing {
    bytes: Vec<u8>,
    is_ascii: bool,
}

/// Text, or plain bytes where the character set has those. Every field is whole words, so that a
/// string moves in registers.
#[repr(u64)]
pub(super) enum Str {
    Short(Inline),
    /// One that has been changed in place, and so may be again.
    Growing(Rc<Growing>),
    Ascii(Rc<[u8]>),
    Other(Rc<[u8]>),
}

impl Inline {
    #[inline(always)]
    fn new(bytes: u128, length: usize) -> Self {
        Self((bytes | (length as u128) << (8 * INLINE)).to_le_bytes())
    }

    #[inline(always)]
    fn len(&self) -> usize {
        usize::from(self.0[INLINE]) & INLINE
    }
}

impl Growing {
    /// Says how many of the old bytes it moved.
    #[inline(always)]
    fn splice(&mut self, replaced: Range<usize>, new: &[u8]) -> usize {
        let (moved, end) = (replaced.end..self.bytes.len(), replaced.start + new.len());
        if end > replaced.end {
            self.bytes.resize(end + moved.len(), 0);
        }
        let bytes = &mut self.bytes[..];
        if end != replaced.end {
            bytes.copy_within(moved.clone(), end);
        }
        bytes[replaced.start..end].copy_from_slice(new);
        self.bytes.truncate(end + moved.len());
        self.is_ascii = if self.is_ascii {
            scan::is_ascii(new)
        } else {
            self.bytes.is_ascii()
        };
        moved.len()
    }
}

impl Str {
    pub(super) const EMPTY: Self = Self::Short(Inline([0; INLINE + 1]));

    #[inline(always)]
    pub(super) fn new(bytes: &[u8]) -> Self {
        if bytes.len() <= INLINE {
            Self::Short(Inline::new(scan::gather(bytes), bytes.len()))
        } else {
            Self::long(bytes)
        }
    }

    #[inline(never)]
    fn long(bytes: &[u8]) -> Self {
        if scan::is_ascii(bytes) {
            Self::Ascii(bytes.into())
        } else {
            Self::Other(bytes.into())
        }
    }

    /// With room to spare, unless it is short.
    #[inline(never)]
    fn growing(parts: [&[u8]; 3]) -> Self {
        let length: usize = parts.iter().map(|part| part.len()).sum();
        if length <= INLINE {
            let bytes = parts.iter().rfold(0, |after, part| {
                after << (8 * part.len()) | scan::gather(part)
            });
            return Self::Short(Inline::new(bytes, length));
        }
        let mut bytes = Vec::with_capacity(length + length / 4 + 48);
        parts.iter().for_each(|part| bytes.extend_from_slice(part));
        Self::Growing(Rc::new(Growing {
            is_ascii: scan::is_ascii(&bytes),
            bytes,
        }))
    }

    /// Takes the end of `text`, from `start` on.
    #[inline(always)]
    pub(super) fn split_off(text: &mut Vec<u8>, start: usize) -> Self {
        let string = Self::new(&text[start..]);
        text.truncate(start);
        string
    }

    #[inline(always)]
    pub(super) fn is_ascii(&self) -> bool {
        match self {
            Self::Short(inline) => scan::is_ascii_block(u128::from_le_bytes(inline.0)),
            Self::Growing(growing) => growing.is_ascii,
            _ => matches!(self, Self::Ascii(_)),
        }
    }

    #[inline(always)]
    pub(super) fn write(&self, text: &mut Vec<u8>) {
        match self {
            Self::Short(inline) => push_start(&inline.0, inline.len(), text),
            _ => text.extend_from_slice(self),
        }
    }

    #[inline(always)]
    fn unshared(&mut self) -> Option<&mut Growing> {
        if let Self::Growing(growing) = self {
            Rc::get_mut(growing)
        } else {
            None
        }
    }

    /// Becomes the end of `text`, from `start` on. If nothing shares its room it keeps that, or
    /// trades it for `text`'s.
    #[inline(always)]
    pub(super) fn assign(&mut self, text: &mut Vec<u8>, start: usize) {
        let new = &text[start..];
        let fits = |room: &Vec<u8>| room.capacity() / 4 <= new.len() + 64;
        if new.len() <= INLINE {
            *self = Self::new(new);
        } else if let Some(growing) = self.unshared().filter(|growing| fits(&growing.bytes)) {
            growing.is_ascii = scan::is_ascii(new);
            growing.bytes.clear();
            if start == 0 && fits(text) {
                return std::mem::swap(&mut growing.bytes, text);
            }
            growing.bytes.extend_from_slice(new);
        } else {
            // One that is shared is likely to be again, as when each value of it is stored in an
            // array.
            *self = if let Self::Short(_) = self {
                Self::growing([new, &[], &[]])
            } else {
                Self::long(new)
            };
        }
        text.truncate(start);
    }

    /// In place where it can be, so that building a string piece by piece is not quadratic. Says
    /// how many of the old bytes it copied.
    #[inline(always)]
    pub(super) fn append(&mut self, more: &[u8]) -> usize {
        if let Some(growing) = self.unshared() {
            growing.is_ascii &= scan::is_ascii(more);
            push_start_of(more, more.len(), &mut growing.bytes);
            return 0;
        }
        let length = self.len();
        match self {
            Self::Short(inline) if length + more.len() <= INLINE => {
                let bytes = u128::from_le_bytes(inline.0) & (u128::MAX >> 8)
                    | scan::gather(more) << (8 * length);
                *inline = Inline::new(bytes, length + more.len());
            }
            _ => *self = Self::growing([self, more, &[]]),
        }
        length
    }

    /// As [`Self::append`], anywhere in the string.
    #[inline(always)]
    pub(super) fn splice(&mut self, replaced: Range<usize>, new: &[u8]) -> usize {
        if let Some(growing) = self.unshared() {
            return growing.splice(replaced, new);
        }
        *self = Self::growing([&self[..replaced.start], new, &self[replaced.end..]]);
        self.len()
    }

    #[inline(always)]
    pub(super) fn equals(&self, other: &Self) -> bool {
        if let (Self::Short(one), Self::Short(other)) = (self, other) {
            one == other
        } else {
            self[..] == other[..]
        }
    }

    /// By bytes.
    #[inline(always)]
    pub(super) fn compare(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Short(one), Self::Short(other)) => {
                u128::from_be_bytes(one.0).cmp(&u128::from_be_bytes(other.0))
            }
            _ => self[..].cmp(&other[..]),
        }
    }
}

/// Appends the first `length` bytes of `block`. Copying all of it needs no call.
#[inline(always)]
fn push_start(block: &[u8; INLINE + 1], length: usize, text: &mut Vec<u8>) {
    let end = text.len() + length;
    text.extend_from_slice(block);
    text.truncate(end);
}

/// Appends the first `length` of `bytes`, which is quicker than appending a slice of that length.
#[inline(always)]
pub(super) fn push_start_of(bytes: &[u8], length: usize, text: &mut Vec<u8>) {
    match bytes.first_chunk() {
        _ if length == 1 => text.push(bytes[0]),
        Some(block) if length <= INLINE + 1 => push_start(block, length, text),
        _ => text.extend_from_slice(&bytes[..length]),
    }
}

impl Clone for Str {
    #[inline(always)]
    fn clone(&self) -> Self {
        match self {
            Self::Short(inline) => Self::Short(*inline),
            Self::Growing(growing) => Self::Growing(Rc::clone(growing)),
            Self::Ascii(bytes) => Self::Ascii(Rc::clone(bytes)),
            Self::Other(bytes) => Self::Other(Rc::clone(bytes)),
        }
    }
}

impl std::ops::Deref for Str {
    type Target = [u8];

    #[inline(always)]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Short(inline) => &inline.0[..inline.len()],
            Self::Growing(growing) => &growing.bytes,
            Self::Ascii(bytes) | Self::Other(bytes) => bytes,
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::encoding::testing::seeded(500))]

        #[test]
        fn every_form_of_string_behaves_as_a_vector_does(
            changes in prop::collection::vec((0..4, 0..40usize, 0..40usize, "[a-c]{0,20}|[aé\0]{0,5}", any::<bool>()), 1..12),
        ) {
            let (mut string, mut plain) = (Str::EMPTY, Vec::new());
            for (change, start, count, new, is_shared) in changes {
                let (shared, before, mut text) = (is_shared.then(|| string.clone()), plain.clone(), Vec::new());
                let part = start.min(plain.len())..(start + count * count / 80).min(plain.len());
                push_start_of(&string[part.start..], part.len(), &mut text);
                string.write(&mut text);
                prop_assert_eq!(text, [&plain[part.clone()], &plain].concat());
                let replaced = match change {
                    0 => (string.assign(&mut [&"-"[..start % 2], &new].concat().into_bytes(), start % 2), 0..plain.len()).1,
                    1 => (string.append(new.as_bytes()), plain.len()..plain.len()).1,
                    _ => (string.splice(part.clone(), new.as_bytes()), part).1,
                };
                plain.splice(replaced, new.bytes());
                prop_assert!(string[..] == plain && string.equals(&Str::new(&plain)));
                prop_assert_eq!(string.is_ascii(), plain.is_ascii());
                prop_assert_eq!(string.compare(&Str::new(&before)), plain.cmp(&before));
                prop_assert!(shared.is_none_or(|shared| shared[..] == before));
            }
        }
    }
}
