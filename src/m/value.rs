//! M's one type, the string, which is held as a number when it came from arithmetic.

use super::fault::MResult;
use super::string::Str;
use crate::number::Decimal;

pub(super) enum Value {
    Number(Decimal),
    String(Str),
}

#[inline(never)]
fn spelled(number: Decimal) -> Str {
    if let Some((digits, length)) = number.to_ascii_word() {
        return Str::new(&digits.to_le_bytes()[..length]);
    }
    if let Some(integer) = number.as_integer() {
        return Str::new(itoa::Buffer::new().format(integer).as_bytes());
    }
    let mut text = Vec::with_capacity(32);
    number.write(&mut text);
    Str::new(&text)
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

    #[inline(always)]
    pub(super) fn into_string(self) -> Str {
        match self {
            Self::String(string) => string,
            Self::Number(number) => spelled(number),
        }
    }

    #[inline]
    pub(super) fn string(&self) -> std::borrow::Cow<'_, Str> {
        match self {
            Self::String(string) => std::borrow::Cow::Borrowed(string),
            Self::Number(number) => std::borrow::Cow::Owned(spelled(*number)),
        }
    }

    #[inline(always)]
    pub(super) fn write(&self, text: &mut Vec<u8>) {
        match self {
            Self::String(string) => string.write(text),
            Self::Number(number) => number.write(text),
        }
    }

    #[inline(always)]
    pub(super) fn number(&self) -> MResult<Decimal> {
        match self {
            Self::Number(number) => Ok(*number),
            Self::String(string) => Ok(Decimal::read(string)?),
        }
    }

    #[inline]
    pub(super) fn to_integer(&self) -> MResult<i64> {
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

    /// About how many bytes of memory a string takes. A number takes none worth counting.
    #[inline(always)]
    pub(super) fn size(&self) -> usize {
        match self {
            Self::String(string) => string.size(),
            Self::Number(_) => 0,
        }
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        matches!(self, Self::String(string) if string.is_empty())
    }

    #[inline(always)]
    pub(super) fn equals(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::String(one), Self::String(other)) => one.equals(other),
            (Self::Number(one), Self::Number(other)) => one == other,
            (Self::Number(number), Self::String(string))
            | (Self::String(string), Self::Number(number)) => {
                Decimal::canonic(string) == Some(*number)
            }
        }
    }

    /// For names and messages.
    pub(super) fn to_words(&self) -> String {
        crate::encoding::text::show(&self.string())
    }
}

impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Self {
        match self {
            Self::Number(number) => Self::Number(*number),
            Self::String(string) => Self::String(string.clone()),
        }
    }
}

impl From<bool> for Value {
    #[inline]
    fn from(truth: bool) -> Self {
        Self::integer(truth)
    }
}
