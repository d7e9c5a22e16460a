//! Makes one string of bytes from all of a line's keys.

use std::sync::Arc;

use super::SortOptions;
use super::key_spec::{KeySpec, count_blanks};
use crate::charset::Charset;
use crate::collate::{Collator, seal};
use crate::encoding::{Buffer, text};
use crate::error::{Result, printable};
use crate::lines::Separator;
use crate::number::Numeral;

pub(super) struct KeyMaker {
    specs: Vec<KeySpec>,
    separator: Option<Separator>,
    pub(super) collator: Collator,
    charset: Arc<Charset>,
    /// Whether ASCII letters have their usual capitals, as they do but in Turkish.
    folds_ascii_plainly: bool,
    /// Whether the one key is the line as it stands.
    is_plain: bool,
}

#[derive(Default)]
pub(super) struct KeyScratch {
    folded: Buffer,
    units: Vec<u32>,
}

impl KeyMaker {
    pub(super) fn new(options: &SortOptions, charset: &Arc<Charset>, separator: Option<Separator>) -> Result<Self> {
        let collator = options.locale.as_deref().map_or_else(|| Ok(Collator::new(charset)), Collator::for_locale)?;
        let specs = KeySpec::all(options)?;
        Ok(Self {
            is_plain: specs == [KeySpec::default()],
            specs,
            separator,
            collator: collator.with_numbers_first(options.numbers_first),
            folds_ascii_plainly: (0..0x80)
                .all(|byte: u8| charset.to_upper(byte.into()) == u32::from(byte.to_ascii_uppercase())),
            charset: Arc::clone(charset),
        })
    }

    #[inline]
    pub(super) fn is_own_key(&self, text: &[u8]) -> bool {
        self.is_plain && self.collator.is_own_key(text)
    }

    #[inline]
    pub(super) fn push_key(&self, text: &[u8], key: &mut Buffer, scratch: &mut KeyScratch) {
        for (index, spec) in self.specs.iter().enumerate() {
            let (start, field) = (key.len(), self.field(spec, text, &mut scratch.folded));
            if spec.is_numeric {
                Numeral::leading(&field[count_blanks(field)..]).push_key(key);
            } else {
                self.collator.push_key(field, key, &mut scratch.units);
            }
            if spec.is_reversed || index + 1 < self.specs.len() {
                seal(key, start, spec.is_reversed);
            }
        }
    }

    /// Whether any key takes in characters beyond ASCII.
    pub(super) fn reaches_beyond_ascii(&self, text: &[u8]) -> bool {
        self.specs.iter().any(|spec| !spec.is_numeric && !spec.extract(text, self.separator.as_ref()).is_ascii())
    }

    #[inline]
    fn field<'a>(&self, spec: &KeySpec, text: &'a [u8], folded: &'a mut Buffer) -> &'a [u8] {
        let mut field = spec.extract(text, self.separator.as_ref());
        if !spec.folds_case {
            return field;
        }
        folded.clear();
        if self.folds_ascii_plainly && field.is_ascii() {
            folded.push(field);
            folded.make_ascii_uppercase();
            return folded;
        }
        while !field.is_empty() {
            let (unit, length) = text::first(field);
            match self.charset.to_upper(unit) {
                same if same == unit => folded.push(&field[..length]),
                capital => text::push(folded, capital),
            }
            field = &field[length..];
        }
        folded
    }

    /// Each key of a line, for people to read.
    pub(super) fn describe(&self, text: &[u8]) -> String {
        let (mut lines, mut folded) = (String::new(), Buffer::default());
        for (index, spec) in self.specs.iter().enumerate() {
            let field = self.field(spec, text, &mut folded);
            let manner = [(spec.is_numeric, ", by its leading number"), (spec.is_reversed, ", reversed")];
            let manner: String = manner.iter().filter(|(applies, _)| *applies).map(|(_, words)| *words).collect();
            lines += &format!("  key {}: \"{}\"{manner}\n", index + 1, printable(text::show(field)));
            if !spec.is_numeric {
                lines.extend(self.collator.describe(field).iter().map(|level| format!("    {level}\n")));
            }
        }
        lines
    }
}
