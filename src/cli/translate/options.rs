//! Turns the arguments of `mcharset translate` into the translator's options.

use super::arguments::TranslateArguments;
use super::iconv_name::{EncodingNames, IconvName};
use crate::diagnostic::Result;
use crate::export::Format;
use crate::translate::{
    BomPolicy, Case, InvalidPolicy, Newline, Normalization, TranslateOptions, UnmappablePolicy,
};

pub(super) fn encoding_names(arguments: &TranslateArguments) -> Result<EncodingNames> {
    Ok(EncodingNames {
        from: IconvName::parse(arguments.conversion.from.as_deref())?,
        to: IconvName::parse(arguments.conversion.to.as_deref())?,
    })
}

pub(super) fn translate_options(
    arguments: &TranslateArguments,
    names: &EncodingNames,
) -> Result<TranslateOptions> {
    Ok(TranslateOptions {
        from: names.from.name.clone(),
        to: names.to.name.clone(),
        invalid: invalid_policy(arguments, names),
        unmappable: unmappable_policy(arguments, names),
        bom: arguments.bom.map_or(BomPolicy::Strip, BomPolicy::from),
        newline: arguments.newline.map(Newline::from),
        map: map_pairs(&arguments.map),
        delete: arguments.delete.clone(),
        keep: arguments.keep.clone(),
        case: letter_case(arguments),
        repair: arguments.repair,
        normalization: arguments.normalize.map(Normalization::from),
        to_records: arguments.to_records,
        to_format: arguments.to_format.map(Format::from),
        expression: arguments.expr.clone(),
        routines: arguments.code.routine_folders()?,
        tables: arguments.tables.read()?,
        ..arguments.conversion.options()
    })
}

/// `--invalid` takes precedence over iconv's ways to ask, which are `-c` and `//IGNORE`.
fn invalid_policy(arguments: &TranslateArguments, names: &EncodingNames) -> InvalidPolicy {
    if let Some(value) = arguments.invalid {
        value.into()
    } else if arguments.discard || names.from.has_ignore || names.to.has_ignore {
        InvalidPolicy::Skip
    } else {
        InvalidPolicy::Error
    }
}

/// `--unmappable` takes precedence over `//TRANSLIT`, and that over `-c` and `//IGNORE`.
fn unmappable_policy(arguments: &TranslateArguments, names: &EncodingNames) -> UnmappablePolicy {
    if let Some(value) = arguments.unmappable {
        value.into()
    } else if names.to.has_translit {
        UnmappablePolicy::Transliterate
    } else if arguments.discard || names.to.has_ignore {
        UnmappablePolicy::Skip
    } else {
        UnmappablePolicy::Error
    }
}

/// Pairs up the sets of each `--map OLD NEW`, which clap gives as one flat list.
fn map_pairs(sets: &[String]) -> Vec<(String, String)> {
    let (pairs, rest) = sets.as_chunks::<2>();
    debug_assert!(rest.is_empty(), "each --map takes two values");
    pairs
        .iter()
        .map(|[old, new]| (old.clone(), new.clone()))
        .collect()
}

fn letter_case(arguments: &TranslateArguments) -> Option<Case> {
    if arguments.upper {
        Some(Case::Upper)
    } else if arguments.lower {
        Some(Case::Lower)
    } else {
        None
    }
}
