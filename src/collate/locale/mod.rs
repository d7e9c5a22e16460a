//! CLDR's collations, through ICU4X. Its keys change between versions, so they are never kept.

mod tag;

use icu_collator::options::{AlternateHandling, CaseLevel, CollatorOptions, MaxVariable, Strength};
use icu_collator::preferences::{CollationCaseFirst, CollationNumericOrdering, CollationType};
use icu_collator::provider::{Baked, CollationMetadataV1};
use icu_collator::{Collator, CollatorBorrowed, CollatorPreferences};
use icu_locale::extensions::unicode::Value;
use icu_locale::subtags::Region;
use icu_locale::{LanguageIdentifier, LocaleExpander};
use icu_provider::prelude::*;

use crate::diagnostic::{Concern, Error, OptionProblem, Result};
use crate::encoding::Buffer;
use tag::Tag;

/// What ICU puts between the levels of a key.
const LEVEL_END: u8 = 1;

pub(super) struct Locale {
    collator: CollatorBorrowed<'static>,
    /// Whether the tag says which differences count, so that keys which it calls equal are meant to be.
    pub(super) has_own_strength: bool,
    /// About the parts of the tag that are not honoured.
    pub(super) concerns: Vec<Concern>,
}

/// What a tag asks of ICU.
struct Request {
    preferences: CollatorPreferences,
    options: CollatorOptions,
}

impl Request {
    /// Returns whether the setting is honoured.
    fn set(&mut self, key: &str, value: &str) -> bool {
        let Self {
            preferences,
            options,
        } = self;
        match (key, value) {
            ("co", _) => return self.set_collation(value),
            ("ks", "level1") => options.strength = Some(Strength::Primary),
            ("ks", "level2") => options.strength = Some(Strength::Secondary),
            ("ks", "level3") => options.strength = Some(Strength::Tertiary),
            ("ks", "level4") => options.strength = Some(Strength::Quaternary),
            ("ks", "identic") => options.strength = Some(Strength::Identical),
            ("ka", "shifted") => options.alternate_handling = Some(AlternateHandling::Shifted),
            ("ka", "noignore") => {
                options.alternate_handling = Some(AlternateHandling::NonIgnorable)
            }
            ("kc", "true") => options.case_level = Some(CaseLevel::On),
            ("kc", "false") => options.case_level = Some(CaseLevel::Off),
            ("kv", "space") => options.max_variable = Some(MaxVariable::Space),
            ("kv", "punct") => options.max_variable = Some(MaxVariable::Punctuation),
            ("kv", "symbol") => options.max_variable = Some(MaxVariable::Symbol),
            ("kv", "currency") => options.max_variable = Some(MaxVariable::Currency),
            ("kf", "upper") => preferences.case_first = Some(CollationCaseFirst::Upper),
            ("kf", "lower") => preferences.case_first = Some(CollationCaseFirst::Lower),
            ("kf", "false") => preferences.case_first = Some(CollationCaseFirst::False),
            ("kn", "true") => preferences.numeric_ordering = Some(CollationNumericOrdering::True),
            ("kn", "false") => preferences.numeric_ordering = Some(CollationNumericOrdering::False),
            // ICU4X always normalizes.
            ("kk", "true") => {}
            _ => return false,
        }
        true
    }

    /// ICU would use the language's usual order, and not say so, in place of one that it lacks.
    fn set_collation(&mut self, name: &str) -> bool {
        let Some(kind) = Value::try_from_str(name)
            .ok()
            .and_then(|value| CollationType::try_from(&value).ok())
        else {
            return false;
        };
        self.preferences.collation_type = Some(kind);
        let locale = CollationMetadataV1::make_locale(self.preferences.locale_preferences);
        let Ok(attributes) = DataMarkerAttributes::try_from_str(name) else {
            return false;
        };
        let id = DataIdentifierBorrowed::for_marker_attributes_and_locale(attributes, &locale);
        let request = DataRequest {
            id,
            ..DataRequest::default()
        };
        // These two are usual orders, and so are stored under no name.
        let is_usual = name == "standard" || name == "reformed" && locale.language.as_str() == "sv";
        is_usual || DataProvider::<CollationMetadataV1>::load(&Baked, request).is_ok()
    }
}

/// Something if CLDR knows nothing of the language of `id`. People often give a country's code, such as `dk`.
fn unknown_language(id: &LanguageIdentifier) -> Option<Concern> {
    let expander = LocaleExpander::new_extended();
    let mut language = LanguageIdentifier::from(id.language);
    expander.maximize(&mut language);
    if id.language.is_unknown() || language.script.is_some() {
        return None;
    }
    let code = id.language.to_string();
    let mut country = LanguageIdentifier {
        region: Region::try_from_str(&code).ok(),
        ..LanguageIdentifier::UNKNOWN
    };
    if country.region.is_some() {
        expander.maximize(&mut country);
    }
    let language = (!country.language.is_unknown()).then(|| country.language.to_string());
    Some(Concern::UnknownLanguage { code, language })
}

impl Locale {
    pub(super) fn new(written: &str) -> Result<Self> {
        let refusal = || {
            Error::usage(OptionProblem::BadLanguageTag {
                tag: written.to_owned(),
            })
        };
        let Tag {
            locale,
            settings,
            mut unread,
        } = Tag::parse(written).ok_or_else(refusal)?;
        let mut request = Request {
            preferences: CollatorPreferences::from(&locale),
            options: CollatorOptions::default(),
        };
        for (key, value) in settings {
            if !request.set(&key, &value) {
                unread.push(format!("{key}-{value}"));
            }
        }
        let collator =
            Collator::try_new(request.preferences, request.options).map_err(|_| refusal())?;
        // This setting only says which signs `ka-shifted` passes over.
        if request.options.max_variable.is_some()
            && collator.resolved_options().alternate_handling != AlternateHandling::Shifted
        {
            unread.push("kv without ka-shifted".to_owned());
        }
        let mut concerns: Vec<Concern> = unknown_language(&locale.id).into_iter().collect();
        concerns.extend(
            unread
                .into_iter()
                .map(|setting| Concern::LocaleSettingIgnored { setting }),
        );
        Ok(Self {
            collator,
            has_own_strength: request.options.strength.is_some(),
            concerns,
        })
    }

    pub(super) fn push_key(&self, text: &[u8], key: &mut Buffer) {
        let mut bytes = Vec::with_capacity(2 * text.len() + 16);
        let Ok(()) = self.collator.write_sort_key_utf8_to(text, &mut bytes);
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
        let hex = |bytes: &[u8]| {
            bytes
                .iter()
                .map(|byte| format!(" {byte:02X}"))
                .collect::<String>()
        };
        key.split(|&byte| byte == LEVEL_END)
            .enumerate()
            .map(|(level, bytes)| format!("level {}:{}", level + 1, hex(bytes)))
            .collect()
    }
}
