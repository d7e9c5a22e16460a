//! Finds the options of `mcharset translate` that have no effect, and words a note for each.

use super::arguments::TranslateArguments;
use super::iconv_name::EncodingNames;
use super::values::BomValue;
use crate::encoding::BOM;
use crate::translate::{InvalidPolicy, TranslateOptions, Translator, UnmappablePolicy};

/// A note for each option that another overrides, that has nothing to work on, or that means
/// something else in tr.
pub(super) fn no_effect_notes(
    arguments: &TranslateArguments,
    names: &EncodingNames,
    translator: &Translator,
) -> Vec<String> {
    let mut notes: Vec<String> = policy_notes(arguments, names, translator.options())
        .into_iter()
        .chain(output_notes(arguments, translator))
        .map(str::to_owned)
        .collect();
    notes.extend(arguments.code.no_effect_notes(translator.runs_code(), ""));
    notes.extend(arguments.tables.no_effect_note(translator.runs_code()));
    notes.extend(arguments.destination.no_effect_note());
    notes
}

/// The notes about the ways to say what becomes of invalid bytes and unmappable characters.
fn policy_notes(
    arguments: &TranslateArguments,
    names: &EncodingNames,
    options: &TranslateOptions,
) -> Vec<&'static str> {
    let mut notes = Vec::new();
    if names.from.has_translit {
        notes.push("//TRANSLIT has no effect after FROM; put it after TO");
    }
    if names.to.has_translit && options.unmappable != UnmappablePolicy::Transliterate {
        notes.push("//TRANSLIT has no effect, as --unmappable takes its place");
    }
    let skips_anything =
        options.invalid == InvalidPolicy::Skip || options.unmappable == UnmappablePolicy::Skip;
    if (names.to.has_ignore || names.from.has_ignore) && !skips_anything {
        notes.push("//IGNORE has no effect, as --invalid and --unmappable take its place");
    }
    if arguments.discard && !skips_anything {
        notes.push("-c has no effect, as --invalid and --unmappable take its place");
    }
    // A command with sets and no encodings was likely written with tr in mind.
    let has_sets = !arguments.delete.is_empty() || !arguments.map.is_empty();
    if arguments.discard && has_sets && !arguments.conversion.names_encoding() {
        notes.push(
            "-c skips invalid bytes, as in iconv, and does not complement a set; \
             for tr -cd, use --keep",
        );
    }
    if arguments.unmappable.is_some() && names.to.name.is_none() {
        notes.push("--unmappable has no effect without -t, as UTF-8 has every character");
    }
    notes
}

/// The notes about the output's byte order mark and line ends.
fn output_notes(arguments: &TranslateArguments, translator: &Translator) -> Vec<&'static str> {
    let target = translator.target();
    let mut notes = Vec::new();
    if arguments.bom == Some(BomValue::Keep) && !target.has(BOM) {
        notes.push("--bom keep has no effect, as TO has no byte order mark");
    }
    if arguments.bom == Some(BomValue::Strip) && target.needs_bom() {
        notes.push(
            "--bom strip has no effect, as plain UTF-16 and UTF-32 always get a BOM; \
             name the byte order, as in UTF-16LE",
        );
    }
    if arguments.newline.is_some() && arguments.to_records.is_some() {
        notes.push("--newline ends no lines with --to-records, as records have no line ends");
    }
    notes
}
