//! Finds the options of a sort that others override or leave with nothing to do.

use super::key_spec::KeySpec;
use super::options::SortOptions;
use crate::diagnostic::{Concern, Setting};

/// Gives a concern for each such option. `specs` are the keys that `options` give.
pub(super) fn idle_options(options: &SortOptions, specs: &[KeySpec]) -> Vec<Concern> {
    let mut concerns = Vec::new();
    let any_key = |has_letter: fn(&KeySpec) -> bool| specs.iter().any(has_letter);
    let any_key_folds_case = any_key(|spec| spec.folds_case);

    // As in GNU sort, a key with a letter of its own inherits none of these.
    if options.reverse && !any_key(|spec| spec.is_reversed) {
        concerns.push(Concern::OverriddenByKeys(Setting::Reverse));
    }
    if options.numeric && !any_key(|spec| spec.is_numeric) {
        concerns.push(Concern::OverriddenByKeys(Setting::Numeric));
    }
    if options.ignore_case && !any_key_folds_case {
        concerns.push(Concern::OverriddenByKeys(Setting::IgnoreCase));
    }
    if options.ignore_leading_blanks && !any_key(KeySpec::passes_over_blanks) {
        concerns.push(Concern::OverriddenByKeys(Setting::IgnoreBlanks));
    }

    // These say only how text compares.
    if specs.iter().all(|spec| spec.is_numeric) {
        if options.locale.is_some() {
            concerns.push(Concern::UnusedByNumbers(Setting::Locale));
        }
        if options.numbers_first {
            concerns.push(Concern::UnusedByNumbers(Setting::NumbersFirst));
        }
        if options.ignore_case && any_key_folds_case {
            concerns.push(Concern::UnusedByNumbers(Setting::IgnoreCase));
        }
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
