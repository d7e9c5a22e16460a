//! Converts one string of an export. A list is converted item by item.

use crate::encoding::{Encoding, Shift};
use crate::export::{DEEPEST_LIST, GtmMode, as_bytes, as_characters, is_list};
use crate::list::{self, Item};
use crate::translate::converter::Converter;
use crate::translate::fault::Fault;
use crate::translate::plan::Plan;
use crate::translate::scratch::Scratch;
use crate::translate::suspicion::Signs;

#[derive(Default)]
pub(super) struct StringWork {
    pub(super) scratch: Scratch,
    /// In a survey, the faults of the last string.
    pub(super) faults: Vec<Fault>,
    pub(super) signs: Signs,
    /// How many lists have changed.
    pub(super) lists: u64,
}

pub(super) struct StringConverter<'p> {
    converter: Converter<'p>,
    utf8: Encoding,
    mode: GtmMode,
    surveys: bool,
}

/// A string that is a list.
pub(super) struct List {
    bytes: Vec<u8>,
    /// Whether the bytes of its items are characters of Latin-1, and not the export's own.
    is_unicode: bool,
}

impl List {
    /// One that `is_declared` came from `$lb()`, which holds characters wherever it can.
    pub(super) fn find(
        string: &[u8],
        from: &Encoding,
        holds_characters: bool,
        is_declared: bool,
    ) -> Option<Self> {
        // Either its length or its flag is a control character.
        (is_declared || string.iter().take(3).any(|&byte| byte < b' ')).then_some(())?;
        let fits = |list: &Self| {
            if is_declared {
                list::items(&list.bytes).is_some()
            } else {
                is_list(&list.bytes)
            }
        };
        let of_characters = || {
            as_bytes(string)
                .map(|bytes| Self {
                    bytes,
                    is_unicode: true,
                })
                .filter(fits)
        };
        let of_bytes = || {
            Some(Self {
                bytes: string.into(),
                is_unicode: false,
            })
            .filter(fits)
        };
        match (from.is_utf8(), is_declared) {
            (true, true) => of_characters().or_else(of_bytes),
            (true, false) if holds_characters => of_characters(),
            _ => of_bytes(),
        }
    }
}

impl<'p> StringConverter<'p> {
    pub(super) fn new(plan: &'p Plan, from: &'p Encoding, mode: GtmMode, surveys: bool) -> Self {
        Self {
            converter: Converter::new(plan, from),
            utf8: Encoding::utf8(),
            mode,
            surveys,
        }
    }

    /// Leaves the converted `string` in `converted`.
    pub(super) fn text(
        &self,
        string: &[u8],
        work: &mut StringWork,
        converted: &mut Vec<u8>,
    ) -> Result<(), Fault> {
        let Converter { plan, from, .. } = self.converter;
        work.signs.look(plan.kernel, string);
        let is_valid = |work: &mut StringWork| {
            from.decoder(plan.kernel, Shift::default())
                .text(string, &mut work.scratch.decoded)
                .1
                == string.len()
        };
        let Some(fallback) = plan.fallback.as_ref().filter(|_| !is_valid(work)) else {
            return self.read_in(from, string, work, converted);
        };
        work.scratch.losses.fallen_back += 1;
        if from.is_utf8()
            && let Some(text) = half_converted(string, fallback)
        {
            return self
                .read_in(from, text.as_bytes(), work, converted)
                .map_err(Fault::at_start);
        }
        match self.converter.unmixed(string, 0, &mut work.scratch) {
            Some(text) => self
                .read_in(from, &text, work, converted)
                .map_err(Fault::at_start),
            None => self.read_in(fallback, string, work, converted),
        }
    }

    fn read_in(
        &self,
        from: &Encoding,
        string: &[u8],
        work: &mut StringWork,
        converted: &mut Vec<u8>,
    ) -> Result<(), Fault> {
        let (converter, scratch) = (&self.converter, &mut work.scratch);
        let faults_before = scratch.losses.invalid + scratch.losses.unmappable;
        scratch.output.clear();
        if converter.plan.codes().next().is_some() {
            let decoder = from.decoder(converter.plan.kernel, Shift::default());
            converter.decode_line(decoder, string, scratch)?;
            converter.finish_line(decoder, string, "", scratch)?;
        } else {
            converter.through_unicode(from, string, Shift::default(), scratch)?;
        }
        if self.surveys && scratch.losses.invalid + scratch.losses.unmappable > faults_before {
            converter.each_fault(from, string, Shift::default(), |fault| {
                work.faults.push(fault)
            });
        }
        scratch.output[..].clone_into(converted);
        Ok(())
    }

    pub(super) fn list(
        &self,
        list: &List,
        work: &mut StringWork,
        converted: &mut Vec<u8>,
    ) -> Result<(), Fault> {
        let found_before = work.faults.len();
        let bytes = self
            .items(&list.bytes, list.is_unicode, 1, work)
            .map_err(Fault::at_start)?;
        work.faults[found_before..]
            .iter_mut()
            .for_each(|fault| fault.at = 0);
        work.lists += u64::from(bytes != list.bytes);
        *converted = if self.mode == GtmMode::Utf8 {
            as_characters(&bytes)
        } else {
            bytes
        };
        Ok(())
    }

    fn items(
        &self,
        bytes: &[u8],
        is_unicode: bool,
        depth: usize,
        work: &mut StringWork,
    ) -> Result<Vec<u8>, Fault> {
        let (mut list, mut converted) = (Vec::new(), Vec::new());
        for (item, own) in list::items(bytes).unwrap_or_default() {
            match item {
                Item::Narrow(inner) if depth < DEEPEST_LIST && is_list(inner) => {
                    list::push_in_place_of(
                        own,
                        &self.items(inner, is_unicode, depth + 1, work)?,
                        &mut list,
                    );
                    continue;
                }
                Item::Narrow(text) if is_unicode => {
                    self.read_in(&self.utf8, &as_characters(text), work, &mut converted)?
                }
                Item::Narrow(text) => self.text(text, work, &mut converted)?,
                Item::Wide(units)
                    if let Some(text) =
                        list::wide_text(units).filter(|text| text.chars().any(|c| c > 'ÿ')) =>
                {
                    self.read_in(&self.utf8, text.as_bytes(), work, &mut converted)?;
                }
                _ => {
                    list.extend_from_slice(own);
                    continue;
                }
            }
            match if self.mode == GtmMode::Utf8 {
                as_bytes(&converted)
            } else {
                Some(converted.clone())
            } {
                Some(narrow) => list::push_in_place_of(own, &narrow, &mut list),
                None => list::push_string(
                    &String::from_utf8_lossy(&converted)
                        .encode_utf16()
                        .collect::<Vec<_>>(),
                    &mut list,
                ),
            }
        }
        Ok(list)
    }
}

/// The text of a string that iconv has been over: its literals are UTF-8 now, but the bytes that
/// were in `$C()` are still in the `old` encoding.
fn half_converted(string: &[u8], old: &Encoding) -> Option<String> {
    let mut text = String::new();
    for piece in string.utf8_chunks() {
        text.push_str(piece.valid());
        for &byte in piece.invalid() {
            text.push(
                old.decode_character(&[byte])
                    .filter(|_| matches!(byte, 0x80..=0x9F | 0xFF))?,
            );
        }
    }
    old.byte_characters().map(|_| text)
}
