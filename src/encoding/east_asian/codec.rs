//! The codec for the multi-byte encodings that have no state: encoding_rs's tables, corrected to
//! glibc's.
//!
//! A character is found by a *search*: first in the corrections, and then in encoding_rs. The
//! answer is kept in a [`Memo`], so a short input pays for few characters and a long one runs at
//! the speed of a lookup. What a memo cannot hold is searched for each time: faults, codes of
//! three or four bytes when decoding, codes of four when encoding, and characters past U+FFFF.

use encoding_rs::{BIG5, EUC_JP, EUC_KR, GB18030, GBK, SHIFT_JIS};

use super::layout::Layout;
use super::web;
use crate::encoding::code::{Encoded, code_of};
use crate::encoding::kernel::{ByteSet, Converted, Kernel, Memo, MemoEntry, Recoding};
use crate::encoding::step::Step;
use crate::encoding::tables::{self, RangeMap};
use crate::encoding::utf8;

/// A Japanese, Chinese or Korean encoding.
pub(in crate::encoding) struct EastAsian {
    /// The nearest encoding that encoding_rs has.
    base: &'static encoding_rs::Encoding,
    layout: Layout,
    /// This memo's key is the next two bytes of input, read as a little-endian number.
    decoding: Direction,
    /// This memo's key is a code point.
    encoding: Direction,
}

/// The tables for decoding, or those for encoding.
struct Direction {
    /// Where glibc differs from encoding_rs.
    corrections: RangeMap,
    /// Which bytes need the memo. The others are ASCII that stays as it is.
    recoding: Recoding,
    memo: Memo,
}

/// Returns whether `byte` is ASCII that the corrections leave alone. In glibc's Shift_JIS, for
/// example, they turn 5C into `¥`.
fn is_unchanged_ascii(corrections: &RangeMap, byte: u8) -> bool {
    let itself = Some(u32::from(byte));
    byte.is_ascii() && corrections.get_or(byte.into(), || itself) == itself
}

impl Direction {
    fn for_decoding(corrections: RangeMap, layout: Layout) -> Self {
        let starts = ByteSet::new(|byte| !is_unchanged_ascii(&corrections, byte));
        let leads = ByteSet::new(|byte| layout.is_lead(byte));
        Self {
            corrections,
            recoding: Recoding::of_pairs(starts, leads),
            memo: Memo::default(),
        }
    }

    fn for_encoding(corrections: RangeMap) -> Self {
        let recoding =
            Recoding::of_utf8(|byte| is_unchanged_ascii(&corrections, byte).then_some(byte));
        Self {
            corrections,
            recoding,
            memo: Memo::default(),
        }
    }
}

impl EastAsian {
    /// Loads the encoding whose main name is `name`, if it is one of these.
    pub(in crate::encoding) fn named(name: &str) -> Option<Self> {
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
        let corrections = tables::mapping(name)?;
        Some(Self {
            base,
            layout,
            decoding: Direction::for_decoding(corrections.decoding, layout),
            encoding: Direction::for_encoding(corrections.encoding),
        })
    }

    /// Decodes the start of `bytes`, which must not be empty.
    #[inline]
    pub(in crate::encoding) fn step(&self, bytes: &[u8]) -> Step {
        if !self.decoding.recoding.looks_up(bytes[0]) {
            return Step::Character(bytes[0].into(), 1);
        }
        if let Some(&pair) = bytes.first_chunk() {
            let memo = self.decoding.memo.table();
            let entry = memo.get(u16::from_le_bytes(pair), |key| self.decoding_entry(key));
            if entry != MemoEntry::DECLINED {
                let (character, _) = utf8::first(&entry.bytes());
                return Step::Character(character, entry.read());
            }
        }
        self.decode_by_search(bytes)
    }

    #[inline]
    pub(in crate::encoding) fn encode(&self, character: char) -> Option<Encoded> {
        if character.is_ascii() && !self.encoding.recoding.looks_up(character as u8) {
            return Some(Encoded::from_code(character.into()));
        }
        if let Ok(key) = u16::try_from(character) {
            let memo = self.encoding.memo.table();
            let entry = memo.get(key, |key| self.encoding_entry(key));
            if entry != MemoEntry::DECLINED {
                return Some(Encoded::new(&entry.bytes()[..entry.written()]));
            }
        }
        self.encode_by_search(character)
    }

    #[inline]
    pub(in crate::encoding) fn decode_blocks(
        &self,
        kernel: Kernel,
        bytes: &[u8],
        room: &mut [u8],
    ) -> Converted {
        let Direction { recoding, memo, .. } = &self.decoding;
        kernel.recode(recoding, memo, &|key| self.decoding_entry(key), bytes, room)
    }

    #[inline]
    pub(in crate::encoding) fn encode_blocks(
        &self,
        kernel: Kernel,
        text: &[u8],
        room: &mut [u8],
    ) -> Converted {
        let Direction { recoding, memo, .. } = &self.encoding;
        kernel.recode(recoding, memo, &|key| self.encoding_entry(key), text, room)
    }

    /// Works out what the memo keeps for two bytes. A longer code is incomplete in those, so it is
    /// declined along with the faults.
    fn decoding_entry(&self, key: u16) -> MemoEntry {
        match self.decode_by_search(&key.to_le_bytes()) {
            Step::Character(character, length) => {
                MemoEntry::new(length, character.encode_utf8(&mut [0; 4]).as_bytes())
            }
            _ => MemoEntry::DECLINED,
        }
    }

    /// Works out what the memo keeps for a code point.
    fn encoding_entry(&self, key: u16) -> MemoEntry {
        MemoEntry::of_code_point(key, |character| match self.encode_by_search(character) {
            Some(encoded) => MemoEntry::new(character.len_utf8(), &encoded),
            None => MemoEntry::DECLINED,
        })
    }

    fn decode_by_search(&self, bytes: &[u8]) -> Step {
        match self.layout.code_length(bytes) {
            Ok(length) => {
                let character = self.character_of(code_of(&bytes[..length]));
                Step::character_or_invalid(character, length)
            }
            Err(fault) => fault,
        }
    }

    fn character_of(&self, code: u32) -> Option<char> {
        let uncorrected = || web::decode(self.base, code).map(u32::from);
        let code_point = self.decoding.corrections.get_or(code, uncorrected)?;
        char::from_u32(code_point)
    }

    fn encode_by_search(&self, character: char) -> Option<Encoded> {
        let uncorrected = || web::encode(self.base, character, |code| self.character_of(code));
        let corrections = &self.encoding.corrections;
        let code = corrections.get_or(character.into(), uncorrected)?;
        Some(Encoded::from_code(code))
    }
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
                    codec.decode_by_search(&key.to_be_bytes()),
                    "{name} {key:X}"
                );
                if let Some(character) = char::from_u32(key.into()) {
                    assert_eq!(codec.encode(character), codec.encode_by_search(character));
                }
            }
        }
    }
}
