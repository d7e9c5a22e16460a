//! Counts findings by character and by global.

use std::collections::BTreeMap;

use crate::show::as_text;
use crate::translate::{FaultKind, Finding, Tally};

/// UTF-32 has billions of invalid units, so past this many kinds they are counted only in all.
const MOST_KINDS: usize = 65_536;

/// What was found.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Subject {
    /// The first so many of these.
    Bytes([u8; 4], usize),
    Character(char),
}

#[derive(Clone, Copy)]
pub(crate) struct Seen {
    pub(crate) count: u64,
    /// The line and column of the first.
    pub(crate) first: (u64, u64),
}

/// Counts of nodes.
#[derive(Default)]
pub(crate) struct Global {
    pub(crate) nodes: u64,
    pub(crate) clean: u64,
    pub(crate) in_values: u64,
    pub(crate) in_subscripts: u64,
    pub(crate) collisions: u64,
}

#[derive(Default)]
pub(crate) struct Summary {
    pub(crate) invalid: u64,
    pub(crate) unmappable: u64,
    /// Lines, records and nodes that cannot be read at all.
    pub(crate) broken: u64,
    pub(crate) collisions: u64,
    subjects: BTreeMap<Subject, Seen>,
    pub(crate) globals: BTreeMap<String, Global>,
}

impl Summary {
    pub(super) fn count(&mut self, finding: &Finding) {
        let subject = match finding.kind {
            FaultKind::Invalid {
                mut ahead, length, ..
            } => {
                self.invalid += length as u64;
                ahead[length..].fill(0);
                Subject::Bytes(ahead, length)
            }
            FaultKind::Unmappable(character) => {
                self.unmappable += 1;
                Subject::Character(character)
            }
            FaultKind::Failed(_) => return self.broken += 1,
        };
        if self.subjects.len() < MOST_KINDS || self.subjects.contains_key(&subject) {
            self.subjects
                .entry(subject)
                .or_insert(Seen {
                    count: 0,
                    first: (finding.line, finding.column),
                })
                .count += 1;
        }
    }

    pub(super) fn tally(&mut self, tally: &Tally) {
        let global = self.globals.entry(as_text(&tally.global)).or_default();
        global.nodes += tally.nodes;
        global.clean += tally.nodes - tally.faulty;
        global.in_values += tally.in_values;
        global.in_subscripts += tally.in_subscripts;
    }

    pub(super) fn collide(&mut self, reference: &str) {
        self.collisions += 1;
        self.globals
            .entry(reference.split('(').next().unwrap_or_default().to_owned())
            .or_default()
            .collisions += 1;
    }

    pub(crate) fn is_clean(&self) -> bool {
        self.invalid + self.unmappable + self.broken + self.collisions == 0
    }

    /// The commonest first.
    pub(crate) fn subjects(&self) -> Vec<(Subject, Seen)> {
        let mut subjects: Vec<(Subject, Seen)> = self
            .subjects
            .iter()
            .map(|(&subject, &seen)| (subject, seen))
            .collect();
        subjects.sort_by_key(|(_, seen)| std::cmp::Reverse(seen.count));
        subjects
    }
}
