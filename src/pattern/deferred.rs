//! Decides when a pattern that began without a DFA has been used enough to be worth one.
//!
//! What a DFA costs is not known until it is built: `3N1"-"4N` has ten states, and
//! `1.60E1","1.60E` too many to build. But the time that a build takes goes with the memory it
//! uses, and that can be capped. So the time spent on matching without a DFA is added up, and now
//! and then a build is tried with as much memory as that time pays for. Each try waits for several
//! times the work of the one before, so those that fail cost little beside the matching.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::determinize::memory_limit;
use super::tree::{Atom, Body};

/// Work is counted in units of one atom on one byte, which take a few nanoseconds. Besides its
/// bytes, a match costs this much for each atom, to allocate sets of positions.
const WORK_FOR_EACH_MATCH: usize = 16;

/// Building a DFA takes about as long as this much work for each byte of memory that it uses.
const WORK_FOR_EACH_BYTE: usize = 4;

/// The memory for the first try, which is enough for the short patterns that most code has.
const FIRST_ALLOWANCE: usize = 4 << 10;

/// Each try is allowed this many times the memory of the one before.
const GROWTH: usize = 4;

/// No work ever pays for this allowance.
const NEVER: usize = usize::MAX;

/// The counts are atomic only so that a pattern can be shared. If threads race, a try comes sooner
/// or later than it should, and no match changes.
pub(super) struct BuildSchedule {
    atom_count: usize,
    /// A DFA that needs more memory than this is never built.
    most_memory: usize,
    work_done: AtomicUsize,
    /// The least memory that is worth another try, or [`NEVER`].
    next_allowance: AtomicUsize,
}

fn count_atoms(atoms: &[Atom]) -> usize {
    let mut count = atoms.len();
    for atom in atoms {
        if let Body::Group { branches, .. } = &atom.body {
            for branch in branches {
                count += count_atoms(branch);
            }
        }
    }
    count
}

impl BuildSchedule {
    pub(super) fn new(atoms: &[Atom]) -> Self {
        Self {
            atom_count: count_atoms(atoms),
            most_memory: memory_limit(atoms),
            work_done: AtomicUsize::new(0),
            next_allowance: AtomicUsize::new(FIRST_ALLOWANCE),
        }
    }

    /// Counts a match of a text of this `length` that is about to be made. If a build is now worth
    /// a try, it returns the memory to allow for that.
    pub(super) fn count_match(&self, length: usize) -> Option<usize> {
        let work = self.atom_count.saturating_mul(length + WORK_FOR_EACH_MATCH);
        let work_done = self.work_done.load(Relaxed).saturating_add(work);
        self.work_done.store(work_done, Relaxed);

        let allowance = work_done / WORK_FOR_EACH_BYTE;
        if allowance < self.next_allowance.load(Relaxed) {
            return None;
        }
        if allowance >= self.most_memory {
            self.next_allowance.store(NEVER, Relaxed);
        } else {
            let next = allowance.saturating_mul(GROWTH).min(self.most_memory);
            self.next_allowance.store(next, Relaxed);
        }
        Some(allowance)
    }
}
