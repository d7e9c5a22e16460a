//! CLDR's collations, through ICU4X. Its keys change between versions, so they are never kept.

use icu_collator::{Collator, CollatorBorrowed};

use crate::diagnostic::{Error, OptionProblem, Result};
use crate::encoding::Buffer;

/// What ICU puts between the levels of a key.
const LEVEL_END: u8 = 1;

pub(super) struct Locale(CollatorBorrowed<'static>);

impl Locale {
    /// Takes a language tag, or a POSIX name such as `sv_SE.UTF-8`.
    pub(super) fn new(tag: &str) -> Result<Self> {
        let refusal = || Error::usage(OptionProblem::BadLanguageTag { tag: tag.to_owned() });
        let language = tag.split(['.', '@']).next().unwrap_or_default().replace('_', "-");
        let locale = icu_locale::Locale::try_from_str(&language).map_err(|_| refusal())?;
        Collator::try_new(locale.into(), Default::default()).map(Self).map_err(|_| refusal())
    }

    pub(super) fn push_key(&self, text: &[u8], key: &mut Buffer) {
        let mut bytes = Vec::with_capacity(2 * text.len() + 16);
        let Ok(()) = self.0.write_sort_key_utf8_to(text, &mut bytes);
        key.push(&bytes);
        // ICU reads every bad byte as U+FFFD, and lines that differ in them must not be equal.
        if str::from_utf8(text).is_err() {
            key.push_byte(LEVEL_END);
            key.push(text);
        }
    }

    pub(super) fn describe(&self, text: &[u8]) -> Vec<String> {
        let mut key = Buffer::default();
        self.push_key(text, &mut key);
        let hex = |bytes: &[u8]| bytes.iter().map(|byte| format!(" {byte:02X}")).collect::<String>();
        key.split(|&byte| byte == LEVEL_END)
            .enumerate()
            .map(|(level, bytes)| format!("level {}:{}", level + 1, hex(bytes)))
            .collect()
    }
}
