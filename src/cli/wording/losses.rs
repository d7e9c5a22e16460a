//! The words for what a conversion changed or lost because the options said so.

use crate::show::counted;
use crate::translate::{InvalidPolicy, Losses, Translator, UnmappablePolicy};

/// A sentence for each kind of loss that `translator` has had.
pub(in crate::cli) fn losses(losses: &Losses, translator: &Translator) -> Vec<String> {
    let invalid = match translator.options().invalid {
        InvalidPolicy::Error | InvalidPolicy::Skip => "skipped",
        InvalidPolicy::Replace => "replaced",
        InvalidPolicy::Escape => "escaped",
    };
    let unmappable = match translator.options().unmappable {
        UnmappablePolicy::Error | UnmappablePolicy::Skip => "skipped",
        UnmappablePolicy::Replace => "replaced",
        UnmappablePolicy::Transliterate => "transliterated",
        UnmappablePolicy::Escape | UnmappablePolicy::Xml => "escaped",
    };
    let lacked = format!(" that {} lacks", translator.target().name());
    let read_as = translator
        .fallback()
        .map_or(String::new(), |fallback| format!(" as {}", fallback.name()));
    let kinds = [
        ("read", losses.fallen_back, "line", &*read_as),
        ("repaired", losses.repaired, "double-encoded character", ""),
        (invalid, losses.invalid, "invalid byte", ""),
        (unmappable, losses.unmappable, "character", &lacked),
        ("deleted", losses.deleted, "character", ""),
    ];
    let lost = kinds.into_iter().filter(|&(_, count, ..)| count > 0);
    lost.map(|(verb, count, noun, rest)| format!("{verb} {}{rest}", counted(count, noun)))
        .collect()
}
