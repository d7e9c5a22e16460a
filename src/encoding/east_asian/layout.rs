//! The shape of a code in each family of multi-byte encodings.
//!
//! A code is one byte, or a *lead* byte and a *trail* byte. Two families have longer codes too:
//!
//! ```text
//! EUC-JP    8F    trail  trail            JIS X 0212
//! GB18030   lead  digit  lead   digit     the rest of Unicode
//! ```

use crate::encoding::step::Step;

/// A byte below this is never a later byte of a code, so it is a whole character wherever it
/// stands. The lowest later bytes are the digits in GB18030's codes of four.
pub(in crate::encoding) const LOWEST_TRAIL: u8 = b'0';

// EUC-JP's leads for half-width katakana and for JIS X 0212.
const SINGLE_SHIFT_2: u8 = 0x8E;
const SINGLE_SHIFT_3: u8 = 0x8F;

/// A family of encodings whose leads and trails have the same ranges.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    ShiftJis,
    Euc,
    EucJp,
    Gbk,
    Gb18030,
    Big5,
    Cp949,
}

impl Layout {
    pub(super) fn is_lead(self, byte: u8) -> bool {
        match self {
            Self::ShiftJis => matches!(byte, 0x81..=0x9F | 0xE0..=0xFC),
            Self::Euc => matches!(byte, 0xA1..=0xFE),
            Self::EucJp => matches!(byte, SINGLE_SHIFT_2 | SINGLE_SHIFT_3 | 0xA1..=0xFE),
            Self::Gbk | Self::Gb18030 | Self::Big5 | Self::Cp949 => matches!(byte, 0x81..=0xFE),
        }
    }

    fn is_trail(self, byte: u8) -> bool {
        match self {
            Self::ShiftJis => matches!(byte, 0x40..=0x7E | 0x80..=0xFC),
            Self::Euc | Self::EucJp => matches!(byte, 0xA1..=0xFE),
            Self::Gbk | Self::Gb18030 => matches!(byte, 0x40..=0x7E | 0x80..=0xFE),
            Self::Big5 => matches!(byte, 0x40..=0x7E | 0xA1..=0xFE),
            Self::Cp949 => matches!(byte, 0x41..=0x5A | 0x61..=0x7A | 0x81..=0xFE),
        }
    }

    /// Returns the length of the well-formed code that `bytes` begin with, or else the fault.
    ///
    /// The code need not have a character. One that has none is thus dropped whole, and its trail
    /// never turns into a `^` or a `\`. Of an ill-formed code only the lead is invalid, as the byte
    /// that does not fit may be a line end or a delimiter.
    pub(super) fn code_length(self, bytes: &[u8]) -> Result<usize, Step> {
        let require = |index: usize, fits: &dyn Fn(u8) -> bool| match bytes.get(index) {
            None => Err(Step::Incomplete),
            Some(&byte) if fits(byte) => Ok(()),
            Some(_) => Err(Step::Invalid(1)),
        };
        let is_trail = |byte: u8| self.is_trail(byte);
        match (self, bytes) {
            (_, &[first, ..]) if !self.is_lead(first) => Ok(1),
            (Self::EucJp, [SINGLE_SHIFT_3, ..]) => {
                require(1, &is_trail)?;
                require(2, &is_trail)?;
                Ok(3)
            }
            (Self::Gb18030, [_, b'0'..=b'9', ..]) => {
                require(2, &|byte| self.is_lead(byte))?;
                require(3, &|byte| byte.is_ascii_digit())?;
                Ok(4)
            }
            _ => {
                require(1, &is_trail)?;
                Ok(2)
            }
        }
    }
}
