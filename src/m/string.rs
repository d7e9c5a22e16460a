//! A string's bytes: in two words if they fit, and otherwise in a shared buffer.
//!
//! The compact_str crate is not used. It holds only UTF-8, where an M string may be any bytes, and
//! it copies a long string each time that M code passes or stores one. On an AMD EPYC, a copy of a
//! line of 77 bytes took 25 ns with it and 2 ns here.

use std::cmp::Ordering;
use std::ops::Range;

use super::long_string::{LongBytes, LongString};
use super::scan;

/// The most bytes of a short string.
const INLINE: usize = 15;

/// The bytes of a short string, padded with zeros, and last their number. So two are equal if their
/// words are, and order as their words do when those are read big-endian.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(align(8))]
pub(super) struct Inline([u8; INLINE + 1]);

/// Text, or plain bytes where the character set has those. Every field is whole words, so that a
/// string moves in registers. There are only two forms, so that a copy or a drop is one test.
#[repr(u64)]
pub(super) enum Str {
    Short(Inline),
    /// One that has been changed in place may have become short enough for the other form.
    Long(LongString),
}

impl Inline {
    /// `bytes` are as [`scan::gather`] gives them.
    #[inline(always)]
    fn new(bytes: u128, length: usize) -> Self {
        debug_assert!(length <= INLINE);
        Self((bytes | (length as u128) << (8 * INLINE)).to_le_bytes())
    }

    /// The mask changes nothing, but shows the compiler that a slice of this length is in bounds.
    #[inline(always)]
    fn len(&self) -> usize {
        usize::from(self.0[INLINE]) & INLINE
    }

    /// These bytes and then `more`, which must fit.
    #[inline(always)]
    fn followed_by(self, more: &[u8]) -> Self {
        let own_bytes = u128::from_le_bytes(self.0) & (u128::MAX >> 8);
        let length = self.len();
        Self::new(
            own_bytes | scan::gather(more) << (8 * length),
            length + more.len(),
        )
    }
}

impl Str {
    pub(super) const EMPTY: Self = Self::Short(Inline([0; INLINE + 1]));

    #[inline(always)]
    pub(super) fn new(bytes: &[u8]) -> Self {
        if bytes.len() <= INLINE {
            Self::Short(Inline::new(scan::gather(bytes), bytes.len()))
        } else {
            Self::Long(LongString::new(bytes))
        }
    }

    /// The string of these `parts`, with room to spare, as one that has been changed may be again.
    #[inline(never)]
    fn joined(parts: [&[u8]; 3]) -> Self {
        let length: usize = parts.iter().map(|part| part.len()).sum();
        if length > INLINE {
            return Self::Long(LongString::with_room(&parts, length + length / 4 + 48));
        }
        let mut inline = Inline::new(0, 0);
        for part in parts {
            inline = inline.followed_by(part);
        }
        Self::Short(inline)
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
            Self::Long(long) => long.is_ascii(),
        }
    }

    /// About how many bytes of memory it takes beyond its own size.
    #[inline(always)]
    pub(super) fn size(&self) -> usize {
        match self {
            Self::Short(inline) => inline.len(),
            Self::Long(long) => LongString::OVERHEAD + long.bytes().len(),
        }
    }

    /// Appends its bytes to `text`.
    #[inline(always)]
    pub(super) fn write(&self, text: &mut Vec<u8>) {
        match self {
            Self::Short(inline) => push_start(&inline.0, inline.len(), text),
            Self::Long(long) => text.extend_from_slice(long.bytes()),
        }
    }

    /// Its buffer, if it has one that no other string shares.
    #[inline(always)]
    fn unshared(&mut self) -> Option<&mut LongBytes> {
        match self {
            Self::Short(_) => None,
            Self::Long(long) => long.unshared(),
        }
    }

    /// Becomes the end of `text`, from `start` on, and takes that off `text`.
    #[inline(always)]
    pub(super) fn assign(&mut self, text: &mut Vec<u8>, start: usize) {
        if text.len() - start > INLINE
            && let Some(buffer) = self.unshared()
            && buffer.suits(text.len() - start)
        {
            buffer.replace_by_end_of(text, start);
        } else {
            *self = Self::split_off(text, start);
        }
    }

    /// Appends `more`, in place where it can, so that building a string piece by piece is not
    /// quadratic. Returns how many of the old bytes it copied.
    #[inline(always)]
    pub(super) fn append(&mut self, more: &[u8]) -> usize {
        if let Self::Short(inline) = self
            && inline.len() + more.len() <= INLINE
        {
            *inline = inline.followed_by(more);
            return 0;
        }
        if let Some(buffer) = self.unshared() {
            buffer.is_ascii &= scan::is_ascii(more);
            push_start_of(more, more.len(), &mut buffer.bytes);
            return 0;
        }
        let old_length = self.len();
        *self = Self::joined([self, more, &[]]);
        old_length
    }

    /// Does as [`Self::append`] does, anywhere in the string.
    #[inline(always)]
    pub(super) fn splice(&mut self, replaced: Range<usize>, new: &[u8]) -> usize {
        if let Some(buffer) = self.unshared() {
            return buffer.splice(replaced, new);
        }
        *self = Self::joined([&self[..replaced.start], new, &self[replaced.end..]]);
        self.len()
    }

    #[inline(always)]
    pub(super) fn equals(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Short(one), Self::Short(other)) => one == other,
            _ => self[..] == other[..],
        }
    }

    /// Compares by bytes.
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

/// Appends the first `length` bytes of `block`. Copying all of it, and then cutting, needs no call.
#[inline(always)]
fn push_start(block: &[u8; INLINE + 1], length: usize, text: &mut Vec<u8>) {
    let end = text.len() + length;
    text.extend_from_slice(block);
    text.truncate(end);
}

/// Appends the first `length` of `bytes`, which is quicker than appending a slice of that length.
#[inline(always)]
pub(super) fn push_start_of(bytes: &[u8], length: usize, text: &mut Vec<u8>) {
    if length == 1 {
        text.push(bytes[0]);
    } else if length > INLINE + 1 {
        text.extend_from_slice(&bytes[..length]);
    } else if let Some(block) = bytes.first_chunk() {
        push_start(block, length, text);
    } else {
        push_start(&scan::gather(bytes).to_le_bytes(), length, text);
    }
}

impl Clone for Str {
    #[inline(always)]
    fn clone(&self) -> Self {
        match self {
            Self::Short(inline) => Self::Short(*inline),
            Self::Long(long) => Self::Long(long.clone()),
        }
    }
}

impl std::ops::Deref for Str {
    type Target = [u8];

    #[inline(always)]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Short(inline) => &inline.0[..inline.len()],
            Self::Long(long) => long.bytes(),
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
