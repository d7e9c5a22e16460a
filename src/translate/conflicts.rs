//! Finds options that make sense one by one, but cannot be honoured together.

use super::options::{BomPolicy, TranslateOptions};
use super::plan::Plan;
use crate::diagnostic::{OptionProblem, Setting};
use crate::encoding::{BOM, Encoding};
use crate::export::Format;
use crate::lines::is_auto;

/// Fails with the first conflict among the `options` that `plan` was made from.
pub(super) fn check(plan: &Plan, options: &TranslateOptions) -> Result<(), OptionProblem> {
    let from = plan.from.clone().unwrap_or_else(Encoding::utf8);
    if let Some(size) = plan.from_records {
        check_records(plan, options, Setting::FromRecords, size, &from)?;
    }
    if let Some(size) = plan.to_records {
        check_records(plan, options, Setting::ToRecords, size, &plan.to)?;
    }
    if let Some(fallback) = &plan.fallback {
        check_fallback(options, &from, fallback)?;
    }
    if options.bom == BomPolicy::Add && !plan.to.has(BOM) {
        let to = plan.to.name().to_owned();
        return Err(OptionProblem::BomLacking { to });
    }
    match options.to_format {
        Some(format) if !format.has_nodes() => Err(OptionProblem::FormatNotWritable),
        Some(_) if options.format == Format::Text => Err(OptionProblem::FormatChangeOfText),
        _ => Ok(()),
    }
}

/// Fails if there cannot be records of `size` bytes in `encoding`, as `setting` asks.
fn check_records(
    plan: &Plan,
    options: &TranslateOptions,
    setting: Setting,
    size: usize,
    encoding: &Encoding,
) -> Result<(), OptionProblem> {
    if options.format.kind().is_some() {
        return Err(OptionProblem::RecordsOfExport(setting));
    }
    let limit = plan.line_limit(options);
    if limit.is_exceeded_by(size) {
        let limit = limit.bytes();
        return Err(OptionProblem::RecordTooLong { setting, limit });
    }
    // Each record must be readable alone, and blanks must be able to fill it exactly.
    if encoding.is_stateful() || !encoding.has(' ') || !size.is_multiple_of(encoding.unit_size()) {
        return Err(OptionProblem::RecordsDoNotFit {
            setting,
            encoding: encoding.name().to_owned(),
            length: size,
        });
    }
    Ok(())
}

/// Fails if lines that are not valid in `from` cannot be read in `fallback`.
fn check_fallback(
    options: &TranslateOptions,
    from: &Encoding,
    fallback: &Encoding,
) -> Result<(), OptionProblem> {
    // A line's end is found before its encoding is known, and no shift is carried between the two.
    let can_mix = from.encode_character('\n') == fallback.encode_character('\n')
        && !from.is_stateful()
        && !fallback.is_stateful();
    let takes_every_byte = from
        .byte_characters()
        .is_some_and(|page| page.iter().all(Option::is_some));
    let from = from.name().to_owned();
    let fallback = fallback.name().to_owned();
    if is_auto(options.from.as_deref()) {
        Err(OptionProblem::FallbackWithDetection)
    } else if !can_mix {
        Err(OptionProblem::FallbackCannotMix { from, fallback })
    } else if takes_every_byte {
        Err(OptionProblem::FallbackUnreachable { from, fallback })
    } else {
        Ok(())
    }
}
