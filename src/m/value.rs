//! M's one type, the string, which is held as a number when it came from arithmetic.

use std::rc::Rc;

use super::fault::Run;
use crate::number::Decimal;

const INLINE: usize = 22;

/// Text, or plain bytes where the character set has those.
#[derive(Clone)]
pub(super) enum Str {
    /// Padded with zeros.
    Short(u8, [u8; INLINE]),
    /// With whether it is all ASCII.
    Long(bool, Rc<[u8]>),
    /// One that has been appended to, and so may be again.
    Growing(bool, Rc<Vec<u8>>),
}

#[derive(Clone)]
pub(super) enum Value {
    Number(Decimal),
    String(Str),
}

impl Str {
    pub(super) const EMPTY: Self = Self::Short(0, [0; INLINE]);

    #[inline]
    pub(super) fn new(bytes: &[u8]) -> Self {
        if bytes.len() > INLINE {
            return Self::Long(bytes.is_ascii(), bytes.into());
        }
        let mut inline = [0; INLINE];
        inline[..bytes.len()].copy_from_slice(bytes);
        Self::Short(bytes.len() as u8, inline)
    }

    #[inline]
    pub(super) fn is_ascii(&self) -> bool {
        match self {
            Self::Short(_, bytes) => bytes.iter().fold(0, |all, byte| all | byte) < 0x80,
            Self::Long(is_ascii, _) | Self::Growing(is_ascii, _) => *is_ascii,
        }
    }

    /// Whether appending to it would copy it.
    pub(super) fn is_shared(&self) -> bool {
        !matches!(self, Self::Growing(_, bytes) if Rc::strong_count(bytes) == 1)
    }

    /// In place where it can be, so that building a string piece by piece is not quadratic.
    pub(super) fn append(&mut self, more: &[u8]) {
        match self {
            Self::Short(length, bytes) if usize::from(*length) + more.len() <= INLINE => {
                bytes[usize::from(*length)..][..more.len()].copy_from_slice(more);
                *length += more.len() as u8;
            }
            Self::Growing(is_ascii, bytes) => {
                Rc::make_mut(bytes).extend_from_slice(more);
                *is_ascii &= more.is_ascii();
            }
            _ => *self = Self::Growing(self.is_ascii() && more.is_ascii(), Rc::new([&self[..], more].concat())),
        }
    }
}

impl std::ops::Deref for Str {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Short(length, bytes) => &bytes[..usize::from(*length).min(INLINE)],
            Self::Long(_, bytes) => bytes,
            Self::Growing(_, bytes) => bytes,
        }
    }
}

impl Value {
    pub(super) const EMPTY: Self = Self::String(Str::EMPTY);

    #[inline]
    pub(super) fn text(bytes: impl AsRef<[u8]>) -> Self {
        Self::String(Str::new(bytes.as_ref()))
    }

    #[inline]
    pub(super) fn integer(integer: impl TryInto<i64>) -> Self {
        Self::Number(integer.try_into().unwrap_or(i64::MAX).into())
    }

    #[inline]
    pub(super) fn into_string(self) -> Str {
        match self {
            Self::String(string) => string,
            Self::Number(number) if let Some(integer) = number.as_integer() => {
                Str::new(itoa::Buffer::new().format(integer).as_bytes())
            }
            Self::Number(number) => {
                let mut text = Vec::new();
                number.write(&mut text);
                Str::new(&text)
            }
        }
    }

    #[inline]
    pub(super) fn string(&self) -> std::borrow::Cow<'_, Str> {
        match self {
            Self::String(string) => std::borrow::Cow::Borrowed(string),
            Self::Number(number) => std::borrow::Cow::Owned(Self::Number(*number).into_string()),
        }
    }

    #[inline]
    pub(super) fn write(&self, text: &mut Vec<u8>) {
        match self {
            Self::String(string) => text.extend_from_slice(string),
            Self::Number(number) => number.write(text),
        }
    }

    #[inline]
    pub(super) fn number(&self) -> Run<Decimal> {
        match self {
            Self::Number(number) => Ok(*number),
            Self::String(string) => Ok(Decimal::read(string)?),
        }
    }

    #[inline]
    pub(super) fn to_integer(&self) -> Run<i64> {
        Ok(self.number()?.to_integer())
    }

    /// The number, if this is a number's canonic form.
    #[inline]
    pub(super) fn canonic(&self) -> Option<Decimal> {
        match self {
            Self::Number(number) => Some(*number),
            Self::String(string) => Decimal::canonic(string),
        }
    }

    /// Becomes a copy of `bytes`, in the room that it has if nothing shares that.
    #[inline]
    pub(super) fn assign(slot: &mut Option<Self>, bytes: &[u8]) {
        if let Some(Self::String(Str::Growing(is_ascii, old))) = slot
            && let Some(old) = Rc::get_mut(old).filter(|old| old.capacity() <= 4 * bytes.len() + 256)
        {
            old.clear();
            old.extend_from_slice(bytes);
            *is_ascii = bytes.is_ascii();
        } else {
            let is_reused = bytes.len() > INLINE && slot.is_some();
            *slot = Some(if is_reused {
                Self::String(Str::Growing(bytes.is_ascii(), Rc::new(bytes.to_vec())))
            } else {
                Self::text(bytes)
            });
        }
    }

    /// The bytes that a string takes. A number takes none worth counting.
    #[inline]
    pub(super) fn size(&self) -> usize {
        if let Self::String(string) = self { string.len() } else { 0 }
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        matches!(self, Self::String(string) if string.is_empty())
    }

    #[inline]
    pub(super) fn equals(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::String(one), Self::String(other)) => one[..] == other[..],
            (Self::Number(number), either) | (either, Self::Number(number)) => either.canonic() == Some(*number),
        }
    }

    /// For names and messages.
    pub(super) fn to_words(&self) -> String {
        crate::encoding::text::show(&self.string())
    }
}

impl From<bool> for Value {
    #[inline]
    fn from(truth: bool) -> Self {
        Self::integer(truth)
    }
}
