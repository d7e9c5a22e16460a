//! The words for inputs that cannot be sorted or merged, or that are out of order.

use super::exports;
use super::remedies::flag;
use crate::diagnostic::{InputDifference, SortProblem};

pub(super) fn problem(problem: &SortProblem) -> String {
    match problem {
        SortProblem::NoMemory { needed, reason } => {
            format!("cannot get {needed} bytes of memory to sort in: {reason}")
        }
        SortProblem::NotForExports(setting, kind) => format!(
            "{} does not apply to {}, whose nodes go by their subscripts; --format text sorts its \
             lines",
            flag(*setting),
            exports::kind_name(*kind)
        ),
        SortProblem::CannotMix {
            first,
            later,
            difference,
        } => {
            let difference = match difference {
                InputDifference::EncodingOrLineEnds => {
                    "differ in encoding or line ends, so their lines cannot be mixed; convert one \
                     with 'mcharset translate'"
                }
                InputDifference::OnlyOneIsExport => {
                    "cannot be mixed, as only one has an export's header; --format says what both \
                     are"
                }
                InputDifference::FormatOrMode => {
                    "are exports of different formats or modes; convert one with 'mcharset \
                     translate'"
                }
            };
            format!("{first} and {later} {difference}")
        }
        SortProblem::OutOfOrder {
            line,
            is_repeat,
            is_merging,
        } => {
            let fault = if *is_repeat {
                "a repeated key"
            } else {
                "out of order"
            };
            let advice = if *is_merging {
                ", so -m cannot merge it (sort without -m)"
            } else {
                ""
            };
            format!("{fault}{advice}: {line}")
        }
    }
}
