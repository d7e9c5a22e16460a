//! The Japanese, Chinese and Korean encodings: encoding_rs's tables, corrected to glibc's.
//!
//! Each answer is remembered in a direct table, so a short input pays for few characters
//! and a long one runs at the speed of a lookup.

mod iso_2022_jp;
mod layout;
mod web;

use encoding_rs::{BIG5, EUC_JP, EUC_KR, GB18030, GBK, SHIFT_JIS};

pub(crate) use iso_2022_jp::{Shift, ShiftWriter};

use super::kernel::{ByteSet, Memo, MemoEntry, Recoding};
use super::tables::{self, Runs};
use super::{Encoded, Step, code_of, utf8};
use layout::Layout;

pub(super) struct EastAsian {
    base: &'static encoding_rs::Encoding,
    layout: Layout,
    decoding_corrections: Runs,
    encoding_corrections: Runs,
    /// By the next two bytes.
    pub(super) decoded: Memo,
    /// By code point.
    pub(super) encoded: Memo,
    pub(super) decoding: Recoding,
    pub(super) encoding: Recoding,
}

impl EastAsian {
    pub(super) fn named(name: &str) -> Option<Self> {
        let (base, layout) = match name {
            "SHIFT_JIS" | "CP932" => (SHIFT_JIS, Layout::ShiftJis),
            "EUC-JP" => (EUC_JP, Layout::EucJp),
            "GB2312" => (GBK, Layout::Euc),
            "GBK" => (GBK, Layout::Gbk),
            "GB18030" => (GB18030, Layout::Gb18030),
            "BIG5" => (BIG5, Layout::Big5),
            "EUC-KR" => (EUC_KR, Layout::Euc),
            "CP949" => (EUC_KR, Layout::Cp949),
            _ => return None,
        };
        let (decoding_corrections, encoding_corrections) = tables::mapping(name)?;
        let keeps = |runs: &Runs, byte: u8| {
            byte.is_ascii() && runs.get_or(byte.into(), || Some(byte.into())) == Some(byte.into())
        };
        let changed = ByteSet::new(|byte| !keeps(&decoding_corrections, byte));
        let decoding = Recoding::of_pairs(changed, ByteSet::new(|byte| layout.is_lead(byte)));
        let encoding = Recoding::of_utf8(|byte| keeps(&encoding_corrections, byte).then_some(byte));
        let (decoded, encoded) = Default::default();
        Some(Self {
            base,
            layout,
            decoding_corrections,
            encoding_corrections,
            decoded,
            encoded,
            decoding,
            encoding,
        })
    }

    fn character_of(&self, code: u32) -> Option<char> {
        char::from_u32(
            self.decoding_corrections
                .get_or(code, || web::decode(self.base, code).map(u32::from))?,
        )
    }

    fn code_of(&self, character: char) -> Option<u32> {
        let uncorrected = || web::encode(self.base, character, |code| self.character_of(code));
        self.encoding_corrections
            .get_or(character.into(), uncorrected)
    }

    fn look_up(&self, bytes: &[u8]) -> Step {
        match self.layout.measure(bytes) {
            Ok(length) => match self.character_of(code_of(&bytes[..length])) {
                Some(character) => Step::Character(character, length),
                None => Step::Invalid(length),
            },
            Err(fault) => fault,
        }
    }

    pub(super) fn decoded_entry(&self, pair: u16) -> MemoEntry {
        match self.look_up(&pair.to_le_bytes()) {
            Step::Character(character, length) => {
                MemoEntry::new(length, character.encode_utf8(&mut [0; 4]).as_bytes())
            }
            _ => MemoEntry::DECLINED,
        }
    }

    pub(super) fn encoded_entry(&self, key: u16) -> MemoEntry {
        MemoEntry::of_code_point(key, |character| {
            self.code_of(character).map_or(MemoEntry::DECLINED, |code| {
                MemoEntry::new(character.len_utf8(), &Encoded::from_code(code))
            })
        })
    }

    #[inline]
    pub(super) fn step(&self, bytes: &[u8]) -> Step {
        if !self.decoding.looks_up(bytes[0]) {
            return Step::Character(bytes[0].into(), 1);
        }
        let remembered = |&pair| {
            self.decoded
                .table()
                .get(u16::from_le_bytes(pair), |pair| self.decoded_entry(pair))
        };
        match bytes.first_chunk().map(remembered) {
            Some(entry) if entry != MemoEntry::DECLINED => {
                Step::Character(utf8::first(&entry.bytes()).0, entry.read())
            }
            _ => self.look_up(bytes),
        }
    }

    #[inline]
    pub(super) fn encode(&self, character: char) -> Option<Encoded> {
        if character.is_ascii() && !self.encoding.looks_up(character as u8) {
            return Some(Encoded::from_code(character.into()));
        }
        match u16::try_from(character)
            .map(|key| self.encoded.table().get(key, |key| self.encoded_entry(key)))
        {
            Ok(entry) if entry != MemoEntry::DECLINED => {
                Some(Encoded::new(&entry.bytes()[..entry.written()]))
            }
            _ => self.code_of(character).map(Encoded::from_code),
        }
    }

    /// Bytes below this are whole characters wherever they stand.
    pub(super) const LOWEST_TRAIL: u8 = 0x30;
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn remembered_answers_are_the_looked_up_ones() {
        for name in ["SHIFT_JIS", "EUC-JP", "GB18030"] {
            let codec = EastAsian::named(name).unwrap();
            for key in (0..=u16::MAX).chain(0..=u16::MAX) {
                assert_eq!(
                    codec.step(&key.to_be_bytes()),
                    codec.look_up(&key.to_be_bytes()),
                    "{name} {key:X}"
                );
                if let Some(character) = char::from_u32(key.into()) {
                    assert_eq!(
                        codec.encode(character),
                        codec.code_of(character).map(Encoded::from_code)
                    );
                }
            }
        }
    }
}
