//! `$TRANSLATE`'s second and third arguments, as a table.

use std::collections::HashMap;

use crate::m::fault::MResult;
use crate::m::limits::Meter;
use crate::m::repertoire::{Repertoire, StringForm};
use crate::m::scan::{self, Shift};

/// The quickest way through a string in which each byte can be looked up alone.
#[repr(u8)]
enum Method {
    /// One run of bytes moves by one distance, as in a change of case.
    Shift(Shift),
    Replace,
    ReplaceOrDelete,
    /// Some byte becomes several.
    None,
}

pub(in crate::m) struct Translation {
    /// What each one-byte character becomes, if that is a byte.
    bytes: [u16; 256],
    others: HashMap<Vec<u8>, Vec<u8>>,
    method: Method,
    /// Whether `method` does for a string that is not ASCII.
    suits_any_string: bool,
}

impl Translation {
    const DELETED: u16 = 0x100;
    const IN_OTHERS: u16 = 0x101;

    pub(in crate::m) fn new(repertoire: &Repertoire, old: &[u8], new: &[u8]) -> Self {
        let (mut bytes, mut others) = (std::array::from_fn(|byte| byte as u16), HashMap::new());
        let (mut partners, mut is_set, mut changed) =
            (repertoire.characters(new), [false; 256], Vec::new());
        for character in repertoire.characters(old) {
            let partner = partners.next().unwrap_or_default();
            if let &[byte] = character {
                if std::mem::replace(&mut is_set[usize::from(byte)], true) {
                    continue;
                }
                bytes[usize::from(byte)] = match *partner {
                    [] => Self::DELETED,
                    [image] => image.into(),
                    _ => Self::IN_OTHERS,
                };
                changed.push(byte);
            }
            if character.len() > 1 || partner.len() > 1 {
                others
                    .entry(character.to_vec())
                    .or_insert_with(|| partner.to_vec());
            }
        }
        let suits_any_string = repertoire.form == StringForm::Bytes || old.is_ascii();
        Self {
            method: Self::method(&bytes, &changed),
            bytes,
            others,
            suits_any_string,
        }
    }

    fn method(bytes: &[u16; 256], changed: &[u8]) -> Method {
        let distance = |byte: u8| (bytes[usize::from(byte)] as u8).wrapping_sub(byte);
        let (first, last) = (
            *changed.iter().min().unwrap_or(&0),
            *changed.iter().max().unwrap_or(&0),
        );
        match changed.iter().map(|&byte| bytes[usize::from(byte)]).max() {
            Some(Self::IN_OTHERS) => Method::None,
            Some(Self::DELETED) => Method::ReplaceOrDelete,
            _ if (first..=last).all(|byte| distance(byte) == distance(first)) => {
                Method::Shift(Shift::new(first..=last, distance(first)))
            }
            _ => Method::Replace,
        }
    }

    /// Translates the string that `text` ends in, from `start` on.
    #[inline(always)]
    pub(in crate::m) fn apply(
        &self,
        repertoire: &Repertoire,
        meter: &Meter,
        text: &mut Vec<u8>,
        start: usize,
    ) -> MResult<()> {
        meter.charge(text.len() - start);
        match &self.method {
            _ if !self.suits_any_string && !scan::is_ascii(&text[start..]) => {
                return self.apply_by_character(repertoire, meter, text, start);
            }
            Method::Shift(shift) => shift.apply(text, start),
            Method::Replace => text[start..]
                .iter_mut()
                .for_each(|byte| *byte = self.bytes[usize::from(*byte)] as u8),
            Method::ReplaceOrDelete => {
                let (part, mut kept) = (&mut text[start..], 0);
                for index in 0..part.len() {
                    let image = self.bytes[usize::from(part[index])];
                    if image != Self::DELETED {
                        part[kept] = image as u8;
                        kept += 1;
                    }
                }
                text.truncate(start + kept);
            }
            Method::None => return self.apply_by_character(repertoire, meter, text, start),
        }
        Ok(())
    }

    #[inline(never)]
    fn apply_by_character(
        &self,
        repertoire: &Repertoire,
        meter: &Meter,
        text: &mut Vec<u8>,
        start: usize,
    ) -> MResult<()> {
        let string = text.split_off(start);
        for character in repertoire.characters(&string) {
            match if let &[byte] = character {
                self.bytes[usize::from(byte)]
            } else {
                Self::IN_OTHERS
            } {
                Self::DELETED => {}
                Self::IN_OTHERS => text
                    .extend_from_slice(self.others.get(character).map_or(character, Vec::as_slice)),
                byte => text.push(byte as u8),
            }
        }
        meter.check_length(text.len() - start)
    }
}
