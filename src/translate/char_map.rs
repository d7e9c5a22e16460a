//! Makes every edit to single characters in one pass over the text.
//!
//! The tables here are filled by asking the [`CharRules`], so they give what the rules give.

use super::char_rules::{CharRules, NonAsciiEffect};
use crate::encoding::kernel::{self, ByteMap, Memo, MemoEntry, Recoding};
use crate::encoding::{Buffer, Kernel, utf8};

/// The most times longer that a kernel makes a character's UTF-8.
const MAX_GROWTH: usize = 3;

pub(super) struct CharMap {
    rules: CharRules,
    table: EditTable,
}

/// The rules in the form that a kernel takes.
enum EditTable {
    /// ASCII stays ASCII, and all else is kept or all else is deleted, so nothing need be decoded.
    Bytes {
        map: Box<ByteMap>,
        keeps_non_ascii: bool,
    },
    /// ASCII is tabulated at once, and any other character when it is first met.
    Characters { ascii: Box<Recoding>, others: Memo },
}

impl EditTable {
    fn fastest_for(rules: &CharRules) -> Self {
        let ascii_outputs: Vec<Vec<u8>> = ('\0'..='\x7F')
            .map(|character| rules.output_of(character))
            .collect();
        let ascii_stays_ascii = ascii_outputs.iter().all(|output| output.len() <= 1);
        let effect = rules.non_ascii_effect();
        if ascii_stays_ascii && effect != NonAsciiEffect::Varies {
            let keeps_non_ascii = effect == NonAsciiEffect::KeepsAll;
            let output_of = |byte: u8| match ascii_outputs.get(usize::from(byte)) {
                Some(output) => output.clone(),
                None if keeps_non_ascii => vec![byte],
                None => Vec::new(),
            };
            return Self::Bytes {
                map: Box::new(ByteMap::new(|byte| Some(output_of(byte)))),
                keeps_non_ascii,
            };
        }
        let single_byte_of = |byte: u8| match ascii_outputs[usize::from(byte)][..] {
            [output] => Some(output),
            _ => None,
        };
        Self::Characters {
            ascii: Box::new(Recoding::of_utf8(single_byte_of)),
            others: Memo::default(),
        }
    }
}

impl CharMap {
    /// Returns `None` if the rules make no edit.
    pub(super) fn new(rules: CharRules) -> Option<Self> {
        if rules.is_empty() {
            return None;
        }
        let table = EditTable::fastest_for(&rules);
        Some(Self { rules, table })
    }

    /// Appends the edited `text`, which must be valid, and returns how many characters were
    /// deleted.
    pub(super) fn apply(&self, kernel: Kernel, text: &[u8], output: &mut Buffer) -> usize {
        match &self.table {
            EditTable::Bytes {
                map,
                keeps_non_ascii,
            } if !kernel.is_plain() => {
                let written = map
                    .apply(kernel, text, output)
                    .expect("no byte becomes more than one, so none is refused");
                // In the first case each deleted character is one byte, and in the second each
                // character that is left is.
                if *keeps_non_ascii {
                    text.len() - written
                } else {
                    utf8::count_characters(text) - written
                }
            }
            _ => self.apply_by_characters(kernel, text, output),
        }
    }

    /// Takes turns between the kernel and the rules, which deal with whatever the kernel stops at.
    fn apply_by_characters(&self, kernel: Kernel, text: &[u8], output: &mut Buffer) -> usize {
        let mut deleted_by_kernel = 0;
        let mut deleted_by_rules = 0;
        let entry_of = |character: char| {
            MemoEntry::new(character.len_utf8(), &self.rules.output_of(character))
        };
        let fast = |text: &[u8], room: &mut [u8]| {
            let EditTable::Characters { ascii, others } = &self.table else {
                return kernel::Converted::NOTHING;
            };
            let look_up = |key| MemoEntry::of_code_point(key, entry_of);
            let converted = kernel.recode(ascii, others, &look_up, text, room);
            deleted_by_kernel += converted.dropped;
            converted
        };
        let plain = |text: &[u8], output: &mut Buffer| {
            let (character, length) = utf8::first(text);
            let length_before = output.len();
            self.rules.apply(character, output);
            deleted_by_rules += usize::from(output.len() == length_before);
            Some(length)
        };
        kernel::alternate(text, output, MAX_GROWTH, fast, plain);
        deleted_by_kernel + deleted_by_rules
    }
}
