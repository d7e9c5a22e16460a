//! What one thread makes of a chunk of an export, and the buffers that it reuses.

use super::limits::OutgrownParts;
use super::strings::StringWork;
use crate::diagnostic::Error;
use crate::export::{Node, ReferenceBatch};
use crate::lines::TextBuffers;
use crate::profile::LineCodeRunner;
use crate::translate::auditor::GlobalTally;
use crate::translate::clues::EncodingClues;
use crate::translate::finding::Finding;
use crate::translate::policy::Losses;
use crate::translate::workspace::TextWorkspace;

/// A line of the input, for saying where a fault is.
#[derive(Clone, Copy)]
pub(super) struct SourceLine<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) number: u64,
    /// Where it begins in the input. That is not known once the file has been decoded.
    pub(super) offset: Option<u64>,
}

impl<'a> SourceLine<'a> {
    pub(super) fn without_offset(bytes: &'a [u8], number: u64) -> Self {
        Self {
            bytes,
            number,
            offset: None,
        }
    }
}

/// A node before and after its conversion.
#[derive(Default)]
pub(super) struct NodePair {
    pub(super) old: Node,
    pub(super) new: Node,
}

#[derive(Default)]
pub(super) struct ChunkWork {
    /// Its `output` is the converted chunk. The rest serves to convert runs of nodes as text.
    pub(super) text: TextWorkspace,
    /// How much of the output comes before its final fillers. Whether those stay depends on what
    /// the next chunk holds, so they are written apart.
    pub(super) body_length: usize,
    /// Whether the chunk ends inside a routine, without the empty line that closes one.
    pub(super) is_in_routine: bool,
    /// What stopped the conversion. The output holds every record before it.
    pub(super) failure: Option<Error>,
    /// The nodes that might collide with others.
    pub(super) references: ReferenceBatch,
    pub(super) outgrown: OutgrownParts,
    /// The places, among the globals that are to be skipped, of those that were seen.
    pub(super) skipped: Vec<usize>,
    /// In a survey: every fault, and the counts for each stretch of nodes of one global.
    pub(super) findings: Vec<Finding>,
    pub(super) tallies: Vec<GlobalTally>,

    // The rest are buffers, which hold nothing of use between records.
    pub(super) strings: StringWork,
    /// The M machines that are not in use: those for subscripts while values are converted, and the
    /// reverse.
    idle_runners: Vec<LineCodeRunner>,
    pub(super) parsable: TextBuffers,
    pub(super) nodes: NodePair,
    /// The record that is being written.
    pub(super) line: Vec<u8>,
    pub(super) old_reference: Vec<u8>,
}

impl ChunkWork {
    /// Forgets the last chunk. `clues` says what to look for in the strings of the next.
    pub(super) fn begin(&mut self, clues: EncodingClues) {
        self.text.clear();
        self.body_length = 0;
        self.references.clear();
        self.outgrown = OutgrownParts::default();
        self.skipped.clear();
        self.findings.clear();
        self.tallies.clear();
        self.strings.changed_lists = 0;
        self.strings.clues = clues;
    }

    pub(super) fn push_line(&mut self, line: &[u8], ending: &[u8]) {
        self.text.output.push(line);
        self.text.output.push(ending);
    }

    /// Notes that the output so far ends in something that is not a filler.
    #[inline]
    pub(super) fn end_body_here(&mut self) {
        self.body_length = self.text.output.len();
    }

    #[inline]
    pub(super) fn swap_runners(&mut self) {
        let in_use = &mut self.strings.workspace.lines.runners;
        std::mem::swap(in_use, &mut self.idle_runners);
    }

    /// What converting strings has lost since this was last asked. A run of plain nodes loses
    /// nothing.
    pub(super) fn take_losses(&mut self) -> Losses {
        std::mem::take(&mut self.strings.workspace.losses)
    }

    /// Counts a node of `global`, and whether it has faults in its subscripts and in its value.
    pub(super) fn count_node(&mut self, global: &[u8], in_subscripts: bool, in_value: bool) {
        let tally = match self.tallies.last_mut() {
            Some(last) if last.global == global => last,
            _ => self.tallies.push_mut(GlobalTally {
                global: global.into(),
                ..GlobalTally::default()
            }),
        };
        tally.nodes += 1;
        tally.faulty += u64::from(in_subscripts || in_value);
        tally.in_subscripts += u64::from(in_subscripts);
        tally.in_values += u64::from(in_value);
    }
}
