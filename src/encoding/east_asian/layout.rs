//! Which bytes lead and trail in each family of multi-byte encodings.

use crate::encoding::Step;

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
            Self::EucJp => matches!(byte, 0x8E | 0x8F | 0xA1..=0xFE),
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

    /// The length of the well-formed code that `bytes` begins with, assigned or not. An unassigned
    /// code is thus dropped whole, and its trail byte never turns into a `^` or a `\`.
    pub(super) fn measure(self, bytes: &[u8]) -> Result<usize, Step> {
        let expect = |index: usize, fits: &dyn Fn(u8) -> bool| match bytes.get(index) {
            None => Err(Step::Incomplete),
            Some(&byte) if fits(byte) => Ok(index + 1),
            Some(_) => Err(Step::Invalid(1)),
        };
        let trail = |byte: u8| self.is_trail(byte);
        match (self, bytes) {
            (_, &[first, ..]) if !self.is_lead(first) => Ok(1),
            (Self::EucJp, [0x8F, ..]) => expect(1, &trail).and(expect(2, &trail)),
            (Self::Gb18030, [_, b'0'..=b'9', ..]) => {
                expect(2, &|byte| self.is_lead(byte)).and(expect(3, &|byte| byte.is_ascii_digit()))
            }
            _ => expect(1, &trail),
        }
    }
}
