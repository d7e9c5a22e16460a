//! Counts the faults of a conversion: in all, by character and by global.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::show::as_text;
use crate::translate::{FaultKind, Finding, GlobalTally};

/// UTF-32 has billions of invalid units. To bound the memory, a subject that comes after this many
/// others is counted only in the totals.
const MOST_SUBJECTS: usize = 65_536;

/// What a fault is about.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Subject {
    /// An invalid sequence: an array that begins with its bytes, and how many those are.
    Bytes([u8; 4], usize),
    /// A character that the target encoding lacks.
    Character(char),
}

/// The faults that have one subject.
#[derive(Clone, Copy)]
pub(crate) struct Occurrences {
    pub(crate) count: u64,
    /// The line and column of the first.
    pub(crate) first: (u64, u64),
}

/// How many nodes one global of an export has, and how many of those have faults.
#[derive(Default)]
pub(crate) struct GlobalCounts {
    pub(crate) nodes: u64,
    /// The nodes with no fault.
    pub(crate) clean: u64,
    /// The nodes with a fault in their value.
    pub(crate) in_values: u64,
    /// The nodes with a fault in a subscript. A node may count both here and in `in_values`.
    pub(crate) in_subscripts: u64,
    /// The nodes that would overwrite an earlier one.
    pub(crate) collisions: u64,
}

impl GlobalCounts {
    pub(super) fn faulty(&self) -> u64 {
        self.nodes - self.clean
    }
}

/// The faults of one conversion of one input.
#[derive(Default)]
pub(crate) struct Summary {
    /// Bytes that are not valid in the source encoding.
    pub(crate) invalid: u64,
    /// Characters that the target encoding lacks.
    pub(crate) unmappable: u64,
    /// Lines, records and nodes that cannot be read at all.
    pub(crate) broken: u64,
    /// Nodes that would overwrite an earlier one.
    pub(crate) collisions: u64,
    subjects: BTreeMap<Subject, Occurrences>,
    /// Every global of an export, by its name with the `^`.
    pub(crate) globals: BTreeMap<String, GlobalCounts>,
}

impl Summary {
    pub(super) fn add_findings(&mut self, findings: &[Finding]) {
        for finding in findings {
            match finding.kind {
                FaultKind::Invalid {
                    mut ahead, length, ..
                } => {
                    self.invalid += length as u64;
                    // The bytes that follow a sequence must not make it another subject.
                    ahead[length..].fill(0);
                    self.add_occurrence(Subject::Bytes(ahead, length), finding);
                }
                FaultKind::Unmappable(character) => {
                    self.unmappable += 1;
                    self.add_occurrence(Subject::Character(character), finding);
                }
                FaultKind::Failed(_) => self.broken += 1,
            }
        }
    }

    fn add_occurrence(&mut self, subject: Subject, finding: &Finding) {
        if self.subjects.len() >= MOST_SUBJECTS && !self.subjects.contains_key(&subject) {
            return;
        }
        let occurrences = self.subjects.entry(subject).or_insert(Occurrences {
            count: 0,
            first: (finding.line, finding.column),
        });
        occurrences.count += 1;
    }

    /// Counts some nodes of one global.
    pub(super) fn add_nodes(&mut self, tally: &GlobalTally) {
        let global = self.globals.entry(as_text(&tally.global)).or_default();
        global.nodes += tally.nodes;
        global.clean += tally.nodes - tally.faulty;
        global.in_values += tally.in_values;
        global.in_subscripts += tally.in_subscripts;
    }

    /// Counts a node that would overwrite another. Its `reference` is such as `^A(1,"x")`.
    pub(super) fn add_collision(&mut self, reference: &str) {
        let name = reference
            .split_once('(')
            .map_or(reference, |(name, _)| name);
        self.collisions += 1;
        self.globals.entry(name.to_owned()).or_default().collisions += 1;
    }

    pub(crate) fn is_clean(&self) -> bool {
        self.invalid + self.unmappable + self.broken + self.collisions == 0
    }

    /// Whether there are invalid bytes or unmappable characters. Either may mean that the source
    /// encoding is wrong.
    pub(super) fn has_encoding_faults(&self) -> bool {
        self.invalid + self.unmappable > 0
    }

    /// Whether the input has shown itself to be an export of globals.
    pub(super) fn is_of_export(&self) -> bool {
        !self.globals.is_empty()
    }

    /// Each subject with its faults, the commonest first.
    pub(crate) fn subjects(&self) -> Vec<(Subject, Occurrences)> {
        let mut subjects: Vec<(Subject, Occurrences)> = self
            .subjects
            .iter()
            .map(|(&subject, &occurrences)| (subject, occurrences))
            .collect();
        subjects.sort_by_key(|(_, occurrences)| Reverse(occurrences.count));
        subjects
    }
}
