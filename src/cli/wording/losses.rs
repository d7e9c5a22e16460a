//! The words for what a conversion changed or lost because the options said so.

use crate::show::counted;
use crate::translate::{InvalidPolicy, Losses, Translator, UnmappablePolicy};

/// A phrase such as "skipped 3 invalid bytes" for each kind of loss that is counted in `losses`.
pub(in crate::cli) fn losses(losses: &Losses, translator: &Translator) -> Vec<String> {
    let invalid_verb = match translator.options().invalid {
        InvalidPolicy::Error | InvalidPolicy::Skip => "skipped",
        InvalidPolicy::Replace => "replaced",
        InvalidPolicy::Escape => "escaped",
    };
    let unmappable_verb = match translator.options().unmappable {
        UnmappablePolicy::Error | UnmappablePolicy::Skip => "skipped",
        UnmappablePolicy::Replace => "replaced",
        UnmappablePolicy::Transliterate => "transliterated",
        UnmappablePolicy::Escape | UnmappablePolicy::Xml => "escaped",
    };
    let mut phrases = Vec::new();
    if losses.fallen_back > 0 {
        let mut phrase = format!("read {}", counted(losses.fallen_back, "line"));
        if let Some(fallback) = translator.fallback() {
            phrase += &format!(" as {}", fallback.name());
        }
        phrases.push(phrase);
    }
    if losses.repaired > 0 {
        let characters = counted(losses.repaired, "double-encoded character");
        phrases.push(format!("repaired {characters}"));
    }
    if losses.invalid > 0 {
        let bytes = counted(losses.invalid, "invalid byte");
        phrases.push(format!("{invalid_verb} {bytes}"));
    }
    if losses.unmappable > 0 {
        let characters = counted(losses.unmappable, "character");
        let target = translator.target().name();
        phrases.push(format!(
            "{unmappable_verb} {characters} that {target} lacks"
        ));
    }
    if losses.deleted > 0 {
        phrases.push(format!("deleted {}", counted(losses.deleted, "character")));
    }
    phrases
}
