//! Turns the settings of a language tag, such as the `ks-level1` of `de-u-ks-level1`, into the
//! options of ICU4X.

use icu_collator::CollatorPreferences;
use icu_collator::options::{AlternateHandling, CaseLevel, CollatorOptions, MaxVariable, Strength};
use icu_collator::preferences::{CollationCaseFirst, CollationNumericOrdering, CollationType};
use icu_collator::provider::{Baked, CollationMetadataV1};
use icu_locale::Locale;
use icu_locale::extensions::unicode::Value;
use icu_provider::prelude::*;

/// What ICU is asked for. It takes some settings as preferences, and others as options.
pub(super) struct IcuSettings {
    pub(super) preferences: CollatorPreferences,
    pub(super) options: CollatorOptions,
}

impl IcuSettings {
    pub(super) fn new(locale: &Locale) -> Self {
        Self {
            preferences: CollatorPreferences::from(locale),
            options: CollatorOptions::default(),
        }
    }

    /// Applies one setting, and returns whether it is honoured.
    ///
    /// | Key | What it chooses |
    /// |---|---|
    /// | `co` | One of the language's orders, such as that of a phone book |
    /// | `ks` | The strength, which is how many levels count |
    /// | `ka` | Whether spaces and signs are ignored ("shifted") |
    /// | `kv` | Which signs those are |
    /// | `kc` | Whether case has a level of its own |
    /// | `kf` | Which case comes first |
    /// | `kn` | Whether digits are ordered by their value as a number |
    /// | `kk` | Whether text is normalized |
    pub(super) fn set(&mut self, key: &str, value: &str) -> bool {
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

    /// Asks for the order with this `name`, and returns whether the language has it.
    fn set_collation(&mut self, name: &str) -> bool {
        let Ok(value) = Value::try_from_str(name) else {
            return false;
        };
        let Ok(collation_type) = CollationType::try_from(&value) else {
            return false;
        };
        self.preferences.collation_type = Some(collation_type);
        self.has_collation(name)
    }

    /// In place of an order that it lacks, ICU uses the language's usual one and does not say so.
    /// So this looks in ICU's data itself.
    fn has_collation(&self, name: &str) -> bool {
        let locale = CollationMetadataV1::make_locale(self.preferences.locale_preferences);

        // These two are usual orders, and so are stored under no name.
        if name == "standard" || (name == "reformed" && locale.language.as_str() == "sv") {
            return true;
        }
        let Ok(attributes) = DataMarkerAttributes::try_from_str(name) else {
            return false;
        };
        let request = DataRequest {
            id: DataIdentifierBorrowed::for_marker_attributes_and_locale(attributes, &locale),
            ..DataRequest::default()
        };
        DataProvider::<CollationMetadataV1>::load(&Baked, request).is_ok()
    }
}
