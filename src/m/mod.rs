//! An evaluator for the M language: ANSI 1995, with parts of the draft, of GT.M and of Caché.
//!
//! `parse` turns each line, when it is first reached, into a `tree` of commands in which names are
//! slots, and has `compile` make a closure of each expression. A [`Machine`] runs that. It is handed
//! its character sets, routines and streams, and can reach nothing else.

mod array;
mod closure;
mod compile;
mod fault;
mod functions;
mod held;
mod machine;
mod numbered;
mod parse;
mod repertoire;
mod routine;
mod scan;
mod spelling;
mod string;
mod tree;
mod value;
mod variables;
pub(crate) mod zwrite;

use std::num::NonZeroUsize;
use std::sync::Arc;

pub(crate) use fault::Interrupt;
pub(crate) use machine::{Hook, Machine, Terminal};

use crate::charset::Charset;
use crate::diagnostic::Result;
use crate::stream::{memory_limit, thread_count};

/// Where a machine finds routines and character sets.
pub(crate) trait Library: Send + Sync {
    /// A routine's source as text, with a line feed after each line, or why there is none.
    fn routine(&self, name: &str) -> Result<Vec<u8>>;

    fn routine_names(&self) -> Vec<String>;

    fn charsets(&self) -> Vec<Arc<Charset>>;
}

/// What stops code that would never end, or would take all the memory.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// Of calls, XECUTEs and indirections within one another.
    pub(crate) depth: usize,
    /// Of parentheses, operators and blocks within one another.
    pub(crate) nesting: usize,
    /// In bytes.
    pub(crate) string: usize,
    /// For one line of a hook: rounds of loops, calls, and work on long strings.
    pub(crate) steps: u64,
    /// Bytes in arrays. Without it, half of this machine's share of the memory.
    pub(crate) arrays: Option<u64>,
    /// The threads that were asked for, each of which may have a machine. Without it, one for each core.
    pub(crate) threads: Option<NonZeroUsize>,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            depth: 10_000,
            nesting: 500,
            string: 1 << 20,
            steps: 20_000_000,
            arrays: None,
            threads: Some(NonZeroUsize::MIN),
        }
    }
}

impl Limits {
    /// For machines that run side by side, and share the memory.
    pub(crate) fn on_threads(self, threads: Option<NonZeroUsize>) -> Self {
        Self { threads, ..self }
    }

    /// The deepest nesting that the memory allows, as parsing and evaluating recurse on the stack.
    pub(crate) fn deepest_nesting(&self) -> usize {
        self.memory() / 8 / parse::STACK_FOR_NESTING
    }

    /// One machine's share of the memory.
    fn memory(&self) -> usize {
        usize::try_from(memory_limit()).unwrap_or(usize::MAX) / thread_count(self.threads)
    }
}
