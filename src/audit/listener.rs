//! Passes the faults of a check on to whoever prints them, and counts them on the way.

use std::io;

use super::summary::Summary;
use crate::diagnostic::{Error, Result};
use crate::translate::{Auditor, Finding, GlobalTally};

/// Collisions are found in no order, so they are sorted in batches of this many. A larger batch
/// puts more of them in order, and holds more memory.
const COLLISION_BATCH_SIZE: usize = 10_000;

/// The number of a node's line, and its reference.
pub(crate) type NodeAtLine = (u64, String);

/// Receives each fault as it is found, so that none need be held.
pub(crate) trait Listener: Send {
    /// Receives the next `findings`. `tried` names the encodings that the input is read in.
    fn findings(&mut self, findings: &[Finding], tried: &[String]) -> io::Result<()>;

    /// Receives a `later` node that would overwrite an `earlier` one.
    fn collision(&mut self, earlier: &NodeAtLine, later: &NodeAtLine) -> io::Result<()>;
}

/// The order of the fields makes collisions sort by the line of the later node.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Collision {
    later: NodeAtLine,
    earlier: NodeAtLine,
}

/// Stands between the conversion of one input and a [`Listener`].
pub(super) struct FaultRelay<'a> {
    listener: &'a mut dyn Listener,
    summary: Summary,
    /// The collisions that the listener has yet to receive.
    collisions: Vec<Collision>,
}

impl<'a> FaultRelay<'a> {
    pub(super) fn new(listener: &'a mut dyn Listener) -> Self {
        Self {
            listener,
            summary: Summary::default(),
            collisions: Vec::new(),
        }
    }

    /// Passes on what is still held, and returns the counts.
    pub(super) fn finish(mut self) -> Result<Summary> {
        self.flush_collisions()?;
        Ok(self.summary)
    }

    fn flush_collisions(&mut self) -> Result<()> {
        self.collisions.sort_unstable();
        for Collision { earlier, later } in self.collisions.drain(..) {
            self.listener
                .collision(&earlier, &later)
                .map_err(Error::write)?;
        }
        Ok(())
    }
}

impl Auditor for FaultRelay<'_> {
    fn take_findings(&mut self, findings: &[Finding], tried: &[String]) -> Result<()> {
        self.summary.add_findings(findings);
        self.listener
            .findings(findings, tried)
            .map_err(Error::write)
    }

    fn take_tally(&mut self, tally: &GlobalTally) {
        self.summary.add_nodes(tally);
    }

    fn take_collision(&mut self, earlier: NodeAtLine, later: NodeAtLine) -> Result<()> {
        let (_, reference) = &later;
        self.summary.add_collision(reference);
        self.collisions.push(Collision { later, earlier });
        if self.collisions.len() >= COLLISION_BATCH_SIZE {
            self.flush_collisions()?;
        }
        Ok(())
    }
}
