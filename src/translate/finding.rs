//! A fault with its place in the input, and the error that reports it.

use super::fault::FaultKind;
use super::plan::Plan;
use crate::diagnostic::{ConversionProblem, Error, FilePosition, NodeContext, Remedy};
use crate::encoding::{Encoding, Extent, Kernel, Shift, Step};

/// A fault, with its place in its input. Lines and columns count from 1.
pub(crate) struct Finding {
    pub(crate) line: u64,
    pub(crate) column: u64,
    /// The offset in the input, which is not known in an export that was decoded to be parsed.
    pub(crate) offset: Option<u64>,
    pub(crate) kind: FaultKind,
}

impl Finding {
    /// `before` is the extent of all the input before the fault.
    pub(super) fn new(before: Extent, offset: Option<u64>, kind: FaultKind) -> Self {
        Self {
            line: before.lines + 1,
            column: before.columns + 1,
            offset,
            kind,
        }
    }

    /// Makes the error that stops a conversion here. `is_at_end` says whether the input ends here,
    /// in which case an incomplete character suggests that the file was truncated.
    pub(super) fn into_error(
        self,
        name: &str,
        plan: &Plan,
        from: &Encoding,
        is_at_end: bool,
        node: Option<NodeContext>,
    ) -> Error {
        let error = match self.kind {
            FaultKind::Failed(error) => error,
            FaultKind::Unmappable(character) => unmappable_error(character, &plan.to),
            FaultKind::Invalid {
                ahead,
                length,
                is_incomplete,
            } => {
                let bytes = ahead[..length].to_vec();
                let tried = plan.tried(from);
                if is_incomplete && is_at_end {
                    Error::data(ConversionProblem::Truncated { bytes, tried })
                } else {
                    let error = Error::data(ConversionProblem::Invalid { bytes, tried });
                    with_remedies_for_invalid(error, &ahead, plan, from)
                }
            }
        };
        error.in_file(name).at(FilePosition {
            offset: self.offset,
            node,
            ..FilePosition::position(self.line, self.column)
        })
    }
}

/// Adds advice to the `error` for the invalid sequence that `ahead` begins with. The best advice is
/// a superset of `from` that can read it.
fn with_remedies_for_invalid(
    mut error: Error,
    ahead: &[u8],
    plan: &Plan,
    from: &Encoding,
) -> Error {
    let can_read = |wider: &Encoding| {
        let mut decoder = wider.decoder(Kernel::PLAIN, Shift::default());
        matches!(decoder.step(ahead), Step::Character(..))
    };
    if let Some(wider) = from.wider().find(can_read) {
        error = error.with_remedy(Remedy::ReadAsWider(wider.name().to_owned()));
    } else if !plan.is_detected {
        error = error.with_remedy(Remedy::NameEncoding);
    }
    error.with_remedy(Remedy::AllowInvalid)
}

fn unmappable_error(character: char, to: &Encoding) -> Error {
    let wider = to
        .wider()
        .find(|wider| wider.has(character) && !wider.is_utf8());
    let problem = ConversionProblem::Unmappable {
        character,
        to: to.name().to_owned(),
        wider: wider.map(|wider| wider.name().to_owned()),
    };
    Error::data(problem).with_remedy(Remedy::AllowUnmappable)
}
