//! What stops a conversion, and the message that says so.

use super::plan::Plan;
use crate::encoding::{Encoding, Extent, Kernel, Shift, Step};
use crate::error::{Error, Result, byte_names, character_name};

pub(super) struct Fault {
    /// Where it is in its chunk.
    pub(super) at: usize,
    pub(super) problem: Problem,
}

pub(crate) enum Problem {
    /// The first so many of the bytes `ahead` are not valid, perhaps only because no more follow.
    Invalid {
        ahead: [u8; 4],
        length: usize,
        is_incomplete: bool,
    },
    Unmappable(char),
    /// The line as a whole could not be converted, for this reason.
    Failed(String),
}

/// A fault, with its place in its input.
pub(crate) struct Finding {
    pub(crate) line: u64,
    pub(crate) column: u64,
    pub(crate) offset: Option<u64>,
    pub(crate) problem: Problem,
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
    /// `from` names what the input is read as.
    fn find(&mut self, findings: &[Finding], from: &str) -> Result<()>;

    fn tally(&mut self, tally: &Tally);

    /// The `later` node would overwrite the `earlier`. Each is its line and its reference.
    fn collide(&mut self, earlier: (u64, String), later: (u64, String)) -> Result<()>;
}

impl Fault {
    /// A whole line or record cannot be converted, for this `reason`.
    pub(super) fn of_line(reason: String) -> Self {
        Self { at: 0, problem: Problem::Failed(reason) }
    }
}

impl Problem {
    pub(super) fn invalid(bytes: &[u8], length: usize, is_incomplete: bool) -> Self {
        let ahead = std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(0));
        Self::Invalid { ahead, length: length.min(ahead.len()), is_incomplete }
    }

    /// What was found: `byte 0xFF`, `U+20AC '€'`.
    pub(crate) fn subject(&self) -> String {
        match self {
            Self::Invalid { ahead, length, .. } => byte_names(&ahead[..*length]),
            Self::Unmappable(character) => character_name(*character),
            Self::Failed(reason) => reason.clone(),
        }
    }
}

impl Finding {
    /// `before` is the extent of all the input before it.
    pub(super) fn new(before: Extent, offset: Option<u64>, problem: Problem) -> Self {
        Self { line: before.lines + 1, column: before.columns + 1, offset, problem }
    }

    /// `is_last` says whether the input ends here, and `more` is further advice.
    pub(super) fn report(&self, name: &str, plan: &Plan, from: &Encoding, is_last: bool, more: &str) -> Error {
        const INVALID: &str = "--invalid skip, replace or escape";
        let offset = self.offset.map_or(String::new(), |offset| format!(" at offset {offset}"));
        let (found, to) = (self.problem.subject() + &offset, &plan.to);
        let tried = plan.tried(from);
        let message = match self.problem {
            Problem::Failed(ref reason) => reason.clone(),
            Problem::Invalid { is_incomplete: true, .. } if is_last => format!(
                "the input ends in the middle of a {tried} character, with {found}; \
                 it may be truncated or in another encoding (-f), or pass {INVALID}",
            ),
            Problem::Invalid { ahead, length, .. } => {
                let reads = |wider: &Encoding| {
                    matches!(wider.decoder(Kernel::PLAIN, Shift::default()).step(&ahead), Step::Character(..))
                };
                let advice = match from.wider().find(reads) {
                    Some(wider) => format!("{0} has this code, so try -f {0}", wider.name()),
                    None => "name the input's encoding with -f ('mcharset detect' finds it)".to_owned(),
                };
                let verb = if length == 1 { "is" } else { "are" };
                format!("{found} {verb} not valid {tried}; {advice}, or pass {INVALID}")
            }
            Problem::Unmappable(character) => {
                let wider = to.wider().find(|wider| wider.has(character) && !wider.is_utf8());
                format!(
                    "{found} is not in {}{}; pass --unmappable translit, replace, skip, escape or xml",
                    to.name(),
                    wider.map_or(String::new(), |wider| format!(" ({} has it)", wider.name())),
                )
            }
        };
        Error::data(format!("{name}:{}:{}: {message}{more}", self.line, self.column))
    }
}
