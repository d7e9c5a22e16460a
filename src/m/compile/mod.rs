//! The third stage: turns each command, operator and function of a tree into a closure.
//!
//! What can be decided once is decided here: which slot a name has, what a literal is in the
//! process's character set, and which of the machine's ways suits these operands. `specialize`
//! makes a copy of a closure for the kinds of operand that are commonest, so that it need not ask
//! what it was given.

mod assignments;
mod commands;
mod expressions;
mod functions;
mod operators;
mod references;
mod specialize;
mod strings;

use super::machine::Compiler;

pub(super) static COMPILER: Compiler = Compiler {
    commands: commands::commands,
    expression: expressions::expression,
    reference: references::reference,
    target: assignments::target,
    entry: references::entry,
    name: references::local_name,
    pattern: operators::pattern,
};
