//! The words for text that cannot be converted.

use crate::diagnostic::ConversionProblem;
use crate::show::{byte_names, character_name, counted};

/// `offset` is the byte of the input at which the problem is, if that is known.
pub(super) fn problem(problem: &ConversionProblem, offset: Option<u64>) -> String {
    let at_offset = offset.map_or(String::new(), |offset| format!(" at offset {offset}"));
    match problem {
        ConversionProblem::Invalid { bytes, tried } => {
            let verb = if bytes.len() == 1 { "is" } else { "are" };
            format!(
                "{}{at_offset} {verb} not valid {}",
                byte_names(bytes),
                tried.join(" or ")
            )
        }
        ConversionProblem::Truncated { bytes, tried } => format!(
            "the input ends in the middle of a {} character, with {}{at_offset}; it may be \
             truncated or in another encoding (-f), or pass --invalid skip, replace or escape",
            tried.join(" or "),
            byte_names(bytes)
        ),
        ConversionProblem::Unmappable {
            character,
            to,
            wider,
        } => {
            let wider = wider
                .as_ref()
                .map_or(String::new(), |wider| format!(" ({wider} has it)"));
            format!(
                "{}{at_offset} is not in {to}{wider}",
                character_name(*character)
            )
        }
        ConversionProblem::CodeGaveBadByte(byte) => {
            format!("the M code gave byte 0x{byte:02X}, which is no character")
        }
        ConversionProblem::ShortLastRecord { length, size } => format!(
            "the last record has {} of its {size}; the file may be truncated, or its records of \
             another length",
            counted(*length as u64, "byte")
        ),
        ConversionProblem::LineExceedsRecord { length, size, to } => format!(
            "this line takes {length} bytes in {to}, and a record has {size}; shorten it, or \
             raise --to-records"
        ),
    }
}
