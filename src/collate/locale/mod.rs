//! Makes sort keys by the orders that CLDR, Unicode's locale data, gives each language.
//!
//! The keys come from ICU4X. They change between its versions, so they are never stored.

mod name;
mod settings;

use icu_collator::options::AlternateHandling;
use icu_collator::{Collator, CollatorBorrowed};
use icu_locale::subtags::Region;
use icu_locale::{LanguageIdentifier, LocaleExpander};

use crate::diagnostic::{Concern, Error, OptionProblem, Result};
use crate::encoding::Buffer;
use name::{LocaleName, Setting};
use settings::IcuSettings;

/// ICU puts this byte between the levels of a key.
const ICU_LEVEL_END: u8 = 1;

pub(super) struct LocaleCollator {
    collator: CollatorBorrowed<'static>,
    /// Whether the locale's name says which differences count. If so, texts that have equal keys
    /// are meant to be equal.
    pub(super) has_own_strength: bool,
    /// A warning for each part of the name that is not honoured.
    pub(super) concerns: Vec<Concern>,
}

impl LocaleCollator {
    /// By default ICU compares letters, accents and case.
    pub(super) const USUAL_LEVEL_COUNT: usize = 3;

    pub(super) fn new(written: &str) -> Result<Self> {
        let bad_tag = || {
            Error::usage(OptionProblem::BadLanguageTag {
                tag: written.to_owned(),
            })
        };
        let name = LocaleName::parse(written).ok_or_else(bad_tag)?;

        let mut ignored = name.ignored;
        let mut icu = IcuSettings::new(&name.locale);
        for Setting { key, value } in name.settings {
            if !icu.set(&key, &value) {
                ignored.push(format!("{key}-{value}"));
            }
        }
        let collator = Collator::try_new(icu.preferences, icu.options).map_err(|_| bad_tag())?;

        // `kv` only says which signs `ka-shifted` ignores. A language may shift them by default, so
        // it is the collator that is asked, and not the name.
        if icu.options.max_variable.is_some()
            && collator.resolved_options().alternate_handling != AlternateHandling::Shifted
        {
            ignored.push("kv without ka-shifted".to_owned());
        }

        let mut concerns = Vec::new();
        concerns.extend(unknown_language(&name.locale.id));
        for setting in ignored {
            concerns.push(Concern::LocaleSettingIgnored { setting });
        }
        Ok(Self {
            collator,
            has_own_strength: icu.options.strength.is_some(),
            concerns,
        })
    }

    pub(super) fn push_key(&self, text: &[u8], key: &mut Buffer) {
        // The capacity is a guess that saves most keys from growing.
        let mut icu_key = Vec::with_capacity(2 * text.len() + 16);
        let Ok(()) = self.collator.write_sort_key_utf8_to(text, &mut icu_key);
        key.push(&icu_key);

        // ICU reads every bad byte as U+FFFD, and texts that differ in them must not be equal. So
        // the text itself becomes a last level.
        if str::from_utf8(text).is_err() {
            key.push_byte(ICU_LEVEL_END);
            key.push(text);
        }
    }

    /// Returns the key of `text` in hexadecimal, with a line for each level.
    pub(super) fn describe(&self, text: &[u8]) -> Vec<String> {
        let mut key = Buffer::default();
        self.push_key(text, &mut key);

        let mut lines = Vec::new();
        for (index, level) in key.split(|&byte| byte == ICU_LEVEL_END).enumerate() {
            let hex: String = level.iter().map(|byte| format!(" {byte:02X}")).collect();
            lines.push(format!("level {}:{hex}", index + 1));
        }
        lines
    }
}

/// Returns a warning if `id` names a language of which CLDR knows nothing.
fn unknown_language(id: &LanguageIdentifier) -> Option<Concern> {
    // The root locale, `und`, names no language on purpose.
    if id.language.is_unknown() {
        return None;
    }
    // CLDR has a likely script for every language that it knows.
    let expander = LocaleExpander::new_extended();
    let mut expanded = LanguageIdentifier::from(id.language);
    expander.maximize(&mut expanded);
    if expanded.script.is_some() {
        return None;
    }

    // People often give a country's code, such as `dk` for `da`.
    let code = id.language.to_string();
    let language = language_of_country(&expander, &code);
    Some(Concern::UnknownLanguage { code, language })
}

/// Returns the main language of the country with this `code`, if there is such a country.
fn language_of_country(expander: &LocaleExpander, code: &str) -> Option<String> {
    let mut country = LanguageIdentifier {
        region: Some(Region::try_from_str(code).ok()?),
        ..LanguageIdentifier::UNKNOWN
    };
    expander.maximize(&mut country);
    if country.language.is_unknown() {
        return None;
    }
    Some(country.language.to_string())
}
