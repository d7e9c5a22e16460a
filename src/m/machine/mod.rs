//! The last stage: an M process, which runs compiled code.
//!
//! `program` has the types of compiled code. A [`Machine`] is made of the parts in `state`, each of
//! which owns its data and knows nothing of the others. The remaining files are what the machine
//! does with several parts at once, such as a call, a SET or an error.

mod assign;
mod borrow;
mod calls;
mod collation;
mod compiling;
mod entries;
mod errors;
mod evaluate;
mod indirection;
mod input_output;
mod inspect;
mod loops;
mod matching;
mod nodes;
mod process;
mod program;
mod rules;
mod scoping;
mod special;
mod state;
mod structured;
mod transactions;
mod typed_code;
mod view;
mod zprint;
mod zshow;
mod ztrap;
mod zwrite;

pub(crate) use process::Machine;
pub(crate) use state::Terminal;

pub(super) use borrow::Borrowed;
pub(super) use program::{
    Actual, Base, Block, Branch, Call, Choice, Closure, Command, CompileScope, Compiler, DotBlock,
    EntryReference, Flow, ForLoop, ForParameter, LoopBody, MaybeIndirect, Operand, PatternSite,
    Read, Reference, ResultStack, Subscript, SubscriptRange, Target, Zwrite, plain_command,
};
pub(super) use state::{RestartedLocals, Routine};
