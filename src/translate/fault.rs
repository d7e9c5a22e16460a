//! What stops a conversion, and the message that says so.

use super::plan::Plan;
use crate::diagnostic::{ConversionProblem, Error, NodePlace, Place, Problem, Remedy, Result};
use crate::encoding::{Encoding, Extent, Kernel, Shift, Step};

pub(super) struct Fault {
    /// Where it is in its chunk.
    pub(super) at: usize,
    pub(super) kind: FaultKind,
}

pub(crate) enum FaultKind {
    /// The first so many of the bytes `ahead` are not valid, perhaps only because no more follow.
    Invalid {
        ahead: [u8; 4],
        length: usize,
        is_incomplete: bool,
    },
    Unmappable(char),
    /// The line as a whole could not be converted, for this reason, which has no place yet.
    Failed(Error),
}

/// A fault, with its place in its input.
pub(crate) struct Finding {
    pub(crate) line: u64,
    pub(crate) column: u64,
    pub(crate) offset: Option<u64>,
    pub(crate) kind: FaultKind,
}

/// Nodes of one global that stand together in an export.
#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) global: Vec<u8>,
    pub(crate) nodes: u64,
    /// How many have a fault anywhere, how many in their values, and how many in their subscripts.
    pub(crate) faulty: u64,
    pub(crate) in_values: u64,
    pub(crate) in_subscripts: u64,
}

/// Hears of every fault, where a conversion would stop at the first.
pub(crate) trait Auditor: Send {
    /// `tried` names the encodings that the input is read in.
    fn find(&mut self, findings: &[Finding], tried: &[String]) -> Result<()>;

    fn tally(&mut self, tally: &Tally);

    /// The `later` node would overwrite the `earlier`. Each is its line and its reference.
    fn collide(&mut self, earlier: (u64, String), later: (u64, String)) -> Result<()>;
}

impl Fault {
    /// A whole line or record cannot be converted, because of this `problem`.
    pub(super) fn of_line(problem: impl Into<Problem>) -> Self {
        Self::of_error(Error::data(problem))
    }

    /// For a fault in text that was rewritten, whose place in the input is then not known.
    pub(super) fn at_start(self) -> Self {
        Self { at: 0, ..self }
    }

    pub(super) fn of_error(error: Error) -> Self {
        Self {
            at: 0,
            kind: FaultKind::Failed(error),
        }
    }
}

impl FaultKind {
    pub(super) fn invalid(bytes: &[u8], length: usize, is_incomplete: bool) -> Self {
        let ahead = std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(0));
        Self::Invalid {
            ahead,
            length: length.min(ahead.len()),
            is_incomplete,
        }
    }
}

impl Finding {
    /// `before` is the extent of all the input before it.
    pub(super) fn new(before: Extent, offset: Option<u64>, kind: FaultKind) -> Self {
        Self {
            line: before.lines + 1,
            column: before.columns + 1,
            offset,
            kind,
        }
    }

    /// The error that stops a conversion here. `is_last` says whether the input ends here.
    pub(super) fn into_error(
        self,
        name: &str,
        plan: &Plan,
        from: &Encoding,
        is_last: bool,
        node: Option<NodePlace>,
    ) -> Error {
        let tried = plan.tried(from);
        let error = match self.kind {
            FaultKind::Failed(error) => error,
            FaultKind::Invalid {
                ahead,
                length,
                is_incomplete: true,
            } if is_last => Error::data(ConversionProblem::Truncated {
                bytes: ahead[..length].to_vec(),
                tried,
            }),
            FaultKind::Invalid { ahead, length, .. } => {
                let mut error = Error::data(ConversionProblem::Invalid {
                    bytes: ahead[..length].to_vec(),
                    tried,
                });
                let reads = |wider: &Encoding| {
                    matches!(
                        wider.decoder(Kernel::PLAIN, Shift::default()).step(&ahead),
                        Step::Character(..)
                    )
                };
                if let Some(wider) = from.wider().find(reads) {
                    error = error.with_remedy(Remedy::ReadAsWider(wider.name().to_owned()));
                } else if !plan.is_detected {
                    error = error.with_remedy(Remedy::NameEncoding);
                }
                error.with_remedy(Remedy::AllowInvalid)
            }
            FaultKind::Unmappable(character) => {
                let wider = plan
                    .to
                    .wider()
                    .find(|wider| wider.has(character) && !wider.is_utf8());
                let problem = ConversionProblem::Unmappable {
                    character,
                    to: plan.to.name().to_owned(),
                    wider: wider.map(|wider| wider.name().to_owned()),
                };
                Error::data(problem).with_remedy(Remedy::AllowUnmappable)
            }
        };
        error.in_file(name).at(Place {
            offset: self.offset,
            node,
            ..Place::position(self.line, self.column)
        })
    }
}
