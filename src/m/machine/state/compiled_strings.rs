//! Strings that have been used as code, so that a loop does not parse one again at each round.

use std::rc::Rc;

use foldhash::HashMap;

use super::routines::Routine;
use crate::m::machine::program::{
    Command, EntryReference, MaybeIndirect, Operand, PatternSite, Reference, Target,
};
use crate::m::syntax::Verb;
use crate::m::variables::Symbol;

/// Code that builds endless different strings must not fill the memory with what they compile to.
const MOST_SOURCE_BYTES: usize = 1 << 20;

/// What each string counts for besides its bytes, so that short ones are limited too.
const BYTES_PER_STRING: usize = 64;

pub(in crate::m) type BySource<T> = HashMap<Vec<u8>, Rc<T>>;

/// One string may be used as several things, so there is a table for each.
#[derive(Default)]
pub(in crate::m) struct CompiledStrings {
    pub(in crate::m) lines: BySource<Routine>,
    pub(in crate::m) arguments: HashMap<Verb, BySource<Vec<Command>>>,
    pub(in crate::m) expressions: BySource<Operand>,
    pub(in crate::m) references: BySource<Reference>,
    pub(in crate::m) targets: BySource<Target>,
    pub(in crate::m) entries: BySource<EntryReference>,
    pub(in crate::m) names: BySource<MaybeIndirect<Symbol>>,
    pub(in crate::m) patterns: BySource<MaybeIndirect<PatternSite>>,
    source_bytes: usize,
}

impl CompiledStrings {
    /// Counts a string of this `length` that is about to be added. If the tables are full, it first
    /// empties them all.
    pub(in crate::m) fn make_room(&mut self, length: usize) {
        if self.source_bytes > MOST_SOURCE_BYTES {
            *self = Self::default();
        }
        self.source_bytes += BYTES_PER_STRING + length;
    }
}
