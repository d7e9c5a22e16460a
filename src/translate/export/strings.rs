//! Converts one unquoted string of an export. A Caché list is converted item by item, because each
//! item has its length in front, which must be written anew.

use crate::encoding::{Encoding, Shift};
use crate::export::{DEEPEST_LIST, Export, GtmMode, as_bytes, as_characters, is_list};
use crate::list::{self, Item};
use crate::translate::clues::EncodingClues;
use crate::translate::converter::Converter;
use crate::translate::fault::Fault;
use crate::translate::plan::Plan;
use crate::translate::workspace::TextWorkspace;

/// One thread's buffers for converting strings, and what it has found in them.
#[derive(Default)]
pub(super) struct StringWork {
    pub(super) workspace: TextWorkspace,
    /// In a survey: the faults of the last string, which were passed over.
    pub(super) faults: Vec<Fault>,
    /// What the strings show of their real encoding.
    pub(super) clues: EncodingClues,
    pub(super) changed_lists: u64,
}

impl StringWork {
    /// The string that was converted last.
    #[inline]
    pub(super) fn converted(&self) -> &[u8] {
        &self.workspace.output
    }
}

/// A string that is a list.
pub(super) struct ListValue {
    bytes: Vec<u8>,
    /// Whether the bytes of its items are characters of Latin-1, and not of the export's encoding.
    is_unicode: bool,
}

impl ListValue {
    fn of_bytes(string: &[u8]) -> Self {
        Self {
            bytes: string.into(),
            is_unicode: false,
        }
    }

    fn of_characters(string: &[u8]) -> Option<Self> {
        Some(Self {
            bytes: as_bytes(string)?,
            is_unicode: true,
        })
    }

    /// The list that `$lb()` made. In a UTF-8 export that holds characters wherever it can.
    pub(super) fn declared(string: &[u8], export: &Export) -> Option<Self> {
        let is_whole = |list: &Self| list::items(&list.bytes).is_some();
        if export.strings.encoding.is_utf8()
            && let Some(list) = Self::of_characters(string).filter(is_whole)
        {
            return Some(list);
        }
        Some(Self::of_bytes(string)).filter(is_whole)
    }

    /// The list that `string` is, if its bytes show that beyond doubt.
    #[inline]
    pub(super) fn guessed(string: &[u8], export: &Export) -> Option<Self> {
        // Most text is ruled out at once, as the first item's length or type is a control
        // character.
        if !string.iter().take(3).any(|&byte| byte < b' ') {
            return None;
        }
        let list = if export.strings.encoding.is_utf8() && export.holds_characters() {
            Self::of_characters(string)?
        } else {
            Self::of_bytes(string)
        };
        is_list(&list.bytes).then_some(list)
    }
}

pub(super) struct StringConverter<'p> {
    converter: Converter<'p>,
    utf8: Encoding,
    mode: GtmMode,
    is_survey: bool,
}

impl<'p> StringConverter<'p> {
    pub(super) fn new(plan: &'p Plan, from: &'p Encoding, mode: GtmMode, is_survey: bool) -> Self {
        Self {
            converter: Converter::new(plan, from),
            utf8: Encoding::utf8(),
            mode,
            is_survey,
        }
    }

    /// Converts `string` as text, and leaves the result in `work`.
    pub(super) fn convert_text(&self, string: &[u8], work: &mut StringWork) -> Result<(), Fault> {
        let Converter { plan, from, .. } = self.converter;
        work.clues.scan(plan.kernel, string);
        match &plan.fallback {
            Some(fallback) if !self.is_valid(string, work) => {
                self.fall_back(fallback, string, work)
            }
            _ => self.convert_from(from, string, work),
        }
    }

    fn is_valid(&self, string: &[u8], work: &mut StringWork) -> bool {
        let Converter { plan, from, .. } = self.converter;
        let mut decoder = from.decoder(plan.kernel, Shift::default());
        let (_, valid_length) = decoder.text(string, &mut work.workspace.decoded);
        valid_length == string.len()
    }

    /// Converts a `string` that is not valid in the export's encoding. It may be partly so.
    fn fall_back(
        &self,
        fallback: &Encoding,
        string: &[u8],
        work: &mut StringWork,
    ) -> Result<(), Fault> {
        let from = self.converter.from;
        work.workspace.losses.fallen_back += 1;
        if from.is_utf8()
            && let Some(text) = mend_half_converted(string, fallback)
        {
            return self
                .convert_from(from, text.as_bytes(), work)
                .map_err(Fault::at_start);
        }
        match self
            .converter
            .repair_mixed_line(string, 0, &mut work.workspace)
        {
            Some(text) => self
                .convert_from(from, &text, work)
                .map_err(Fault::at_start),
            None => self.convert_from(fallback, string, work),
        }
    }

    fn convert_from(
        &self,
        from: &Encoding,
        string: &[u8],
        work: &mut StringWork,
    ) -> Result<(), Fault> {
        let converter = &self.converter;
        let workspace = &mut work.workspace;
        let losses_before = workspace.losses.invalid + workspace.losses.unmappable;
        workspace.output.clear();
        if converter.plan.has_line_code() {
            // M code is given the whole string, as it is given a whole line of a text.
            let decoder = from.decoder(converter.plan.kernel, Shift::default());
            converter.decode_line(decoder, string, workspace)?;
            converter.finish_line(decoder, string, "", workspace)?;
        } else {
            converter.run_stages(from, string, Shift::default(), workspace)?;
        }
        // A survey's policies pass over every fault, so a new loss shows that there are some to
        // find.
        if self.is_survey && workspace.losses.invalid + workspace.losses.unmappable > losses_before
        {
            let collect = |fault| work.faults.push(fault);
            if converter.plan.has_line_code() {
                converter.each_fault_with_code(from, string, Shift::default(), workspace, collect);
            } else {
                converter.each_fault(from, string, Shift::default(), collect);
            }
        }
        Ok(())
    }

    /// Converts each item of `list`, and leaves the new list in `work`. Its faults are all placed
    /// at its start, as a place in an item is not mapped back to the file.
    pub(super) fn convert_list(
        &self,
        list: &ListValue,
        work: &mut StringWork,
    ) -> Result<(), Fault> {
        let faults_before = work.faults.len();
        let bytes = self
            .convert_items(&list.bytes, list.is_unicode, 1, work)
            .map_err(Fault::at_start)?;
        for fault in &mut work.faults[faults_before..] {
            fault.at = 0;
        }
        work.changed_lists += u64::from(bytes != list.bytes);
        work.workspace.output.clear();
        match self.mode {
            GtmMode::Utf8 => work.workspace.output.push(&as_characters(&bytes)),
            GtmMode::M => work.workspace.output.push(&bytes),
        }
        Ok(())
    }

    /// Converts the list of these `bytes`, which is `depth` lists deep. Numbers keep their bytes.
    fn convert_items(
        &self,
        bytes: &[u8],
        is_unicode: bool,
        depth: usize,
        work: &mut StringWork,
    ) -> Result<Vec<u8>, Fault> {
        let Some(items) = list::items(bytes) else {
            debug_assert!(false, "the bytes have been seen to be a list");
            return Ok(bytes.into());
        };
        let mut list = Vec::new();
        for (item, old_bytes) in items {
            match item {
                Item::Narrow(inner) if depth < DEEPEST_LIST && is_list(inner) => {
                    let inner = self.convert_items(inner, is_unicode, depth + 1, work)?;
                    list::push_in_place_of(old_bytes, &inner, &mut list);
                    continue;
                }
                Item::Narrow(text) if is_unicode => {
                    self.convert_from(&self.utf8, &as_characters(text), work)?;
                }
                Item::Narrow(text) => self.convert_text(text, work)?,
                // Caché writes a wide item only for text that needs one. Any other is left alone.
                Item::Wide(units)
                    if let Some(text) = list::wide_text(units)
                        && text.chars().any(|character| character > '\u{FF}') =>
                {
                    self.convert_from(&self.utf8, text.as_bytes(), work)?;
                }
                _ => {
                    list.extend_from_slice(old_bytes);
                    continue;
                }
            }
            self.push_item(work.converted(), old_bytes, &mut list);
        }
        Ok(list)
    }

    /// Appends `converted` text to `list`, in place of the item that had `old_bytes`. In UTF-8 mode
    /// an item is Latin-1 if it can be, and otherwise UTF-16.
    fn push_item(&self, converted: &[u8], old_bytes: &[u8], list: &mut Vec<u8>) {
        if self.mode == GtmMode::M {
            list::push_in_place_of(old_bytes, converted, list);
        } else if let Some(latin1) = as_bytes(converted) {
            list::push_in_place_of(old_bytes, &latin1, list);
        } else {
            let units: Vec<u16> = String::from_utf8_lossy(converted).encode_utf16().collect();
            list::push_string(&units, list);
        }
    }
}

/// The text of a string that iconv has been over: its literals have become UTF-8, but the bytes
/// that were in `$C()` are still in the `old` code page. Returns nothing for any other string.
fn mend_half_converted(string: &[u8], old: &Encoding) -> Option<String> {
    let page = old.byte_characters()?;
    let mut text = String::new();
    for piece in string.utf8_chunks() {
        text.push_str(piece.valid());
        for &byte in piece.invalid() {
            // Of the bytes past ASCII, GT.M writes only these as `$C()`.
            if !matches!(byte, 0x80..=0x9F | 0xFF) {
                return None;
            }
            text.push(page[usize::from(byte)]?);
        }
    }
    Some(text)
}
