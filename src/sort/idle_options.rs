//! Finds the options of a sort that others override or leave with nothing to do.

use super::SortOptions;
use super::key_spec::KeySpec;
use crate::diagnostic::{Concern, Setting};

/// `specs` are the keys that `options` give.
pub(super) fn idle_options(options: &SortOptions, specs: &[KeySpec]) -> Vec<Concern> {
    let mut concerns = Vec::new();
    // As in GNU sort, a key with a letter of its own inherits none of these.
    let for_keys = [
        (
            Setting::Reverse,
            options.reverse,
            specs.iter().any(|spec| spec.is_reversed),
        ),
        (
            Setting::Numeric,
            options.numeric,
            specs.iter().any(|spec| spec.is_numeric),
        ),
        (
            Setting::IgnoreCase,
            options.ignore_case,
            specs.iter().any(|spec| spec.folds_case),
        ),
        (
            Setting::IgnoreBlanks,
            options.ignore_leading_blanks,
            specs.iter().any(KeySpec::passes_over_blanks),
        ),
    ];
    for (setting, is_given, is_in_a_key) in for_keys {
        if is_given && !is_in_a_key {
            concerns.push(Concern::OverriddenByKeys(setting));
        }
    }
    if specs.iter().all(|spec| spec.is_numeric) {
        let for_text = [
            (Setting::Locale, options.locale.is_some()),
            (Setting::NumbersFirst, options.numbers_first),
            (
                Setting::IgnoreCase,
                options.ignore_case && specs.iter().any(|spec| spec.folds_case),
            ),
        ];
        let given = for_text.into_iter().filter(|&(_, is_given)| is_given);
        concerns.extend(given.map(|(setting, _)| Concern::UnusedByNumbers(setting)));
    }
    if options.separator.is_some() && options.keys.is_empty() {
        concerns.push(Concern::SeparatorWithoutKeys);
    }
    for (key, spec) in options.keys.iter().zip(specs) {
        if spec.is_always_empty() {
            concerns.push(Concern::KeyIsAlwaysEmpty { key: key.clone() });
        }
    }
    concerns
}
