//! The receiver of what a survey finds.

use super::finding::Finding;
use crate::diagnostic::Result;

/// Is told of every fault, where a conversion would stop at the first. An error ends the survey.
pub(crate) trait Auditor: Send {
    /// Takes the next `findings` in input order. `tried` names the encodings that the input is
    /// read in.
    fn take_findings(&mut self, findings: &[Finding], tried: &[String]) -> Result<()>;

    /// Takes the counts for some nodes of an export. One global may have many tallies.
    fn take_tally(&mut self, tally: &GlobalTally);

    /// Is told that the `later` node would overwrite the `earlier`. Each is given as its line
    /// number and its reference.
    fn take_collision(&mut self, earlier: (u64, String), later: (u64, String)) -> Result<()>;
}

/// The counts for nodes of one global that stand together in an export.
#[derive(Default)]
pub(crate) struct GlobalTally {
    pub(crate) global: Vec<u8>,
    pub(crate) nodes: u64,
    /// How many of the nodes have a fault anywhere.
    pub(crate) faulty: u64,
    /// How many have one in their value.
    pub(crate) in_values: u64,
    /// How many have one in a subscript.
    pub(crate) in_subscripts: u64,
}
